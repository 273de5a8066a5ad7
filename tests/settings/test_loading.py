from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from fixgw.agents.house import House
from fixgw.session.options import ConnectionLimits, SessionOptions
from fixgw.settings.errors import InputError
from fixgw.settings.loading import bundled_profiles, load_settings, settings_from
from fixgw.settings.reader import parse_yaml
from fixgw.wire.parser import Validation
from matching.model.prices import Increments
from matching.model.reasons import Reason
from matching.model.rulebook import BidTest, HouseQuote, Listing, Rulebook, Unconverted, ZeroBidRule

SERIES = "XYZ351221C00050000"


@pytest.fixture
def load(tmp_path):
    """Load venue.yaml with the given text, beside other files given by their stem."""

    def write_and_load(text, **others):
        for stem, content in {"venue": text, **others}.items():
            (tmp_path / f"{stem}.yaml").write_text(content, encoding="utf-8")
        return load_settings(tmp_path / "venue.yaml")

    return write_and_load


def test_with_no_extends_the_rules_are_those_of_phlx_2018():
    settings = settings_from({})
    assert settings == load_settings("PHLX-2018")
    assert settings.profile == "phlx-2018"
    assert settings.rulebook() == Rulebook(
        zero_bid=ZeroBidRule(BidTest.OWN, max_spread=None, price=None),
        luld=True,
        stops=True,
        queue_market_orders_in_halt=False,
        max_quantity=999_999,
        time_zone=ZoneInfo("America/New_York"),
    )


@pytest.mark.parametrize("name", sorted(set(bundled_profiles()) - {"demo"}))
def test_a_profile_holds_rules_only(name):
    assert load_settings(name).model_fields_set == {"extends", "rules"}


def test_the_demo_venue_needs_no_set_up():
    demo = load_settings(None)
    assert (demo.profile, demo.comp_id, demo.rulebook().classes) == ("phlx-2018", None, None)
    assert demo.session("ANYONE").options() == SessionOptions()
    house = demo.rulebook().house
    assert house.default.bid
    assert house.quotes[SERIES] == HouseQuote(10_000, 11_000)
    assert house.quotes["XYZ351221C00200000"].bid == 0


def test_a_bundled_profile_is_parsed_once():
    assert load_settings("demo") is load_settings(None)


def test_every_market_key_reaches_the_rulebook_in_any_letter_case(load):
    settings = load(f"""
        Start: PRE_OPEN
        time_zone: america/chicago
        OPENING: {{Seconds: 1.5}}
        rules:
          zero_bid: {{bid: NBBO, max_spread: 0.25, price: 0.05, otherwise: Manual}}
          luld: NO
          stops: false
          market_orders_in_halt: Queue
          max_quantity: 010
          require_position_effect: Y
        classes:
          - {{underlying: xyz, increments: Penny, multiply_listed: off, series: [XYZ   351221C00050000]}}
          - underlying: ON
        house: {{quotes: {{{SERIES.lower()}: {{bid: 1.01, ask: 1.10, bid_size: 5, ask_size: 7}}}}}}
        limits: {{series: 9}}
    """)
    assert settings.rules.require_position_effect
    assert settings.rulebook() == Rulebook(
        zero_bid=ZeroBidRule(BidTest.NBBO, 2_500, 500, Unconverted.MANUAL),
        luld=False,
        stops=False,
        queue_market_orders_in_halt=True,
        max_quantity=10,
        start_open=False,
        opening_ms=1_500,
        time_zone=ZoneInfo("America/Chicago"),
        classes={"XYZ": Listing(Increments.PENNY, False, frozenset([SERIES])), "ON": Listing()},
        max_series=9,
        house=House(quotes={SERIES: HouseQuote(10_100, 11_000, 5, 7)}),
    )


@pytest.mark.parametrize(
    ("typed", "hour"), [("2035-06-01 09:30", 13), ("2035-06-01T09:30:00Z", 9), ("2035-06-01T09:30:00-05:00", 14)]
)
def test_start_time_is_in_the_venues_zone_unless_it_says_otherwise(load, typed, hour):
    assert load(f"start_time: {typed}").start_ms == datetime(2035, 6, 1, hour, 30, tzinfo=UTC).timestamp() * 1000


def test_connection_limits(load):
    limits = load("limits: {message_bytes: 2048, logon_seconds: 0.5, queued_messages: 3}").limits
    assert limits.connection() == ConnectionLimits(message_bytes=2048, logon_ms=500, queued_messages=3)


def test_mappings_merge_deeply_and_lists_are_replaced(load):
    settings = load(
        """
        extends: base.yaml
        rules: {Zero_Bid: {max_spread: none, report: false}}
        reasons: {no_offer: {code: 7}}
        classes: [{underlying: ABC}]
        """,
        base="""
        extends: demo
        rules: {luld: false, zero_bid: {max_spread: 0.25, price: 0.05}}
        reasons: {NO_OFFER: {text: No market}}
        classes: [{underlying: XYZ}]
        """,
    )
    rulebook = settings.rulebook()
    assert (settings.profile, settings.rules.zero_bid.report) == ("phlx-2018", False)
    assert (rulebook.luld, rulebook.zero_bid) == (False, ZeroBidRule(price=500))
    assert (settings.reasons[Reason.NO_OFFER].text, settings.reasons[Reason.NO_OFFER].code) == ("No market", 7)
    assert list(rulebook.classes) == ["ABC"]
    assert rulebook.house == House(default=HouseQuote(10_000, 11_000))
    assert load_settings("demo").rulebook().luld


def test_a_heading_with_nothing_under_it_changes_nothing(load):
    assert not load("extends: base.yaml\nrules:\n#  luld: true\nreasons:", base="rules: {luld: false}").rules.luld


def test_defaults_reach_listed_sessions_even_inherited_ones(load):
    settings = load(
        "extends: base.yaml\nsession_defaults: {validation: strict, extra_tags: [9001], cancel_on_disconnect: yes}",
        base="""
        sessions:
          - {comp_id: NO}
          - {comp_id: 007, validation: standard, role: drop_copy, reset_on_logon: true, max_clock_skew_seconds: 2}
        """,
    )
    assert settings.session("NO").options() == SessionOptions(Validation.STRICT, frozenset([9001]))
    assert settings.session("007").options() == SessionOptions(Validation.STANDARD, frozenset([9001]), True, 2_000)
    assert [(each.role, each.cancel_on_disconnect) for each in settings.sessions] == [
        ("order_entry", True),
        ("drop_copy", True),
    ]
    assert settings.session("no") is None


def test_passwords_come_from_outside_the_file_and_are_never_shown(load, tmp_path, monkeypatch):
    monkeypatch.setenv("SHARED", "secret-one")
    (tmp_path / "b.txt").write_bytes(b"secret-two\r\n")
    settings = load("""
        session_defaults: {username: desk, password_env: SHARED}
        sessions: [{comp_id: A}, {comp_id: B, password_file: b.txt}, {comp_id: C, password_file: none}]
    """)
    assert [each.options().password for each in settings.sessions] == ["secret-one", "secret-two", None]
    assert settings.session("B").options().username == "desk"
    assert "secret-" not in repr(settings) + settings.model_dump_json()
    with pytest.raises(InputError, match="not both"):
        load("session_defaults: {password_env: SHARED, password_file: b.txt}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nclok: manual", "line 2, column 1: unknown key 'clok'; did you mean 'clock'?"),
        ("clock: manul", "line 1, column 8: clock: 'manul' is not known; did you mean 'manual'?"),
        ("clock: fast", "the choices are real, manual"),
        ("opening: {duration_ms: 1}", "opening: unknown key 'duration_ms'; the choices are seconds"),
        ("Rules:\n  zero_bid:\n    pric: 1", "line 3, column 5: rules.zero_bid: unknown key 'pric'; did you mean"),
        ("rules: {zero_bid: {price: 0}}", "rules.zero_bid.price: it must be above zero"),
        ("rules: {luld: maybe}", "rules.luld: 'maybe' is not true or false"),
        ("rules: strict", "rules: expected a mapping of keys to values, but found 'strict'"),
        ("- a", "expected a mapping of keys to values, but found a list"),
        ("sessions: BROKER1", "sessions: expected a list"),
        ("sessions:\n#  - comp_id: A", "line 1, column 1: 'sessions' has no value"),
        ("session_defaults:\n  password_env:", "line 2, column 3: session_defaults: 'password_env' has no value"),
        ("sessions:\n  - role: drop_copy", "line 2, column 5: sessions[0]: the key 'comp_id' is missing"),
        ("sessions:\n  - comp_id: A\n  - comp_id: A", "line 3, column 5: sessions: 'A' is listed twice"),
        ('comp_id: "A\\x01B"', "'A\\x01B' is not a name"),
        ("session_defaults: {password_env: FIXGW_UNSET}", "'FIXGW_UNSET' holds no password"),
        ("session_defaults: {password_file: absent.txt}", "absent.txt: cannot read the file"),
        (
            "reasons:\n  NO_OFER: {code: 1}",
            "line 2, column 3: reasons: 'NO_OFER' is not known; did you mean 'NO_OFFER'",
        ),
        ("time_zone: America/NewYork", "did you mean 'America/New_York'?"),
        ("time_zone: America", "is not a time zone"),
        ("start_time: 01/06/2035", "is not a date and time such as"),
        ("classes: [{underlying: xyz}, {underlying: XYZ}]", "'XYZ' is listed twice"),
        (f"classes:\n  - underlying: ABC\n    series: [{SERIES}]", "line 3, column 14: classes[0].series[0]: XYZ"),
        ("house: {default: {bid: 1.01}}", "house.default.bid: 1.01 is not a multiple of 0.05"),
        ("house: {default: {bid: 1, ask: 1}}", "the bid 1.00 must be below the ask 1.00"),
        (f"classes: []\nhouse: {{quotes: {{{SERIES}: {{}}}}}}", "not listed under classes"),
        (f"house: {{quotes: {{{SERIES}: {{}}, XYZ   351221C00050000: {{}}}}}}", "quoted twice"),
        ("limits: {sessions: 1}\nsessions: [{comp_id: A}, {comp_id: B}]", "limits.sessions allows (1)"),
        ("extends: phlx2018", "neither a file nor a bundled profile; did you mean 'phlx-2018'?"),
        ("extends: venue.yaml", "line 1, column 10: extends: the files extend each other in a cycle"),
        ("# nothing", "the file holds no settings"),
    ],
)
def test_an_error_gives_file_line_and_cause(load, tmp_path, text, message):
    with pytest.raises(InputError) as caught:
        load(text)
    assert str(caught.value).startswith(str(tmp_path / "venue.yaml"))
    assert message in str(caught.value)


def test_a_password_typed_into_the_file_is_refused_and_not_repeated(load):
    with pytest.raises(InputError, match="did you mean 'password_env'") as caught:
        load("session_defaults: {password: hunter2}")
    assert "hunter2" not in str(caught.value)


def test_an_error_in_an_extended_file_names_that_file(load):
    with pytest.raises(InputError, match=r"b\.yaml, line 2, column 1: unknown key 'strat'; did you mean 'start'"):
        load("extends: a.yaml", a="extends: b.yaml", b="clock: real\nstrat: open")


def test_a_cycle_is_shown(load):
    with pytest.raises(InputError, match=r"cycle: .*venue\.yaml -> .*a\.yaml -> .*venue\.yaml"):
        load("extends: a.yaml", a="extends: venue.yaml")


def test_a_chain_is_bounded(load):
    with pytest.raises(InputError, match="longer than 16 files"):
        load("extends: f0.yaml", **{f"f{n}": f"extends: f{n + 1}.yaml" for n in range(20)})


def test_settings_from_python_values(tmp_path):
    (tmp_path / "base.yaml").write_text("comp_id: BX", encoding="utf-8")
    given = {"extends": "base.yaml", "house": None, "rules": {"luld": False, "zero_bid": {"price": 0.05}}}
    settings = settings_from(given, tmp_path)
    assert (settings.comp_id, settings.rules.luld, settings.rules.zero_bid.price) == ("BX", False, 500)
    with pytest.raises(InputError, match=r"^settings: rules: unknown key 'lulz'; did you mean 'luld'"):
        settings_from({"rules": {"lulz": True}})


def test_settings_inside_another_file_keep_its_lines():
    node = parse_yaml("name: x\nvenue:\n  clock: fast", "s.yaml").find(["venue"])
    with pytest.raises(InputError, match=r"^s\.yaml, line 3, column 10: clock"):
        settings_from(node)
