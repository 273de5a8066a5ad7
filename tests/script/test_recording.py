"""Records runs of a real venue, and plays each recording."""

import random
from contextlib import suppress

import pytest

from fixgw.bundled import bundled_directory
from fixgw.script.client import Client
from fixgw.script.loading import load_cases
from fixgw.script.recording import recording
from fixgw.script.recording_venue import typed_venue
from fixgw.script.runner import run_case
from fixgw.script.target import Target
from fixgw.server.embedded import EmbeddedVenue
from fixgw.settings.loading import settings_from
from fixgw.venue.errors import ActionRefused
from fixgw.wire.framing import frame
from fixgw.wire.standard import FIX44
from tests.support.broker import SERIES, Broker, expect, timestamp
from tests.support.harness import START_MS, start  # noqa: F401
from tests.support.process import VenueProcess, run_fixgw


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.yaml"


@pytest.fixture
def record(start, path):  # noqa: F811
    def record(**settings):
        harness = start(**settings)
        with recording(path, FIX44) as attach:
            attach(harness.venue)
        return harness

    return record


def played(path):
    """The recording's text, once it has passed."""
    (case,) = load_cases([path], FIX44)
    result = run_case(case)
    assert result.outcome == "passed", (result.failure, path.read_text("utf-8"))
    return path.read_text("utf-8")


def test_a_run_in_which_nothing_happened_is_a_scenario(record, path):
    record()
    played(path)


def test_a_recording_fails_under_other_rules(record, path):
    record().broker().market("11=A|54=2")
    path.write_text(played(path).replace("phlx-2018", "phlx-2006"), encoding="utf-8")
    assert run_case(*load_cases([path], FIX44)).outcome == "failed"


def test_sessions_and_actions(record, path):
    harness = record(comp_id=None)
    harness.act("quote", series=SERIES, ask="1.10", ask_size=3)
    buyer, seller, twin = harness.broker("BUYER"), harness.broker("buyer"), harness.broker("BUYER", "OTHER")
    order_id = buyer.order("11=A|50=DESK|453=1|448=FIRM|447=D|452=1")[0][37]
    seller.order("11=B|54=2|38=4")
    twin.market("11=C")
    harness.act("fill", order_id=order_id, quantity=1, price="0.95")
    with pytest.raises(ActionRefused):
        harness.act("resume", underlying="XYZ")
    harness.act("close")
    text = played(path)
    assert text.count("ExecType: trade") == 4
    assert 'fill: {order_id: "${order1}", quantity: 1, price: 0.95}' in text
    assert "refused: 409" in text


def test_a_bust_and_a_correction_find_their_trade_on_a_venue_that_has_been_in_use(record, path):
    harness = record()
    harness.act("quote", series=SERIES, ask="1.00")
    broker = harness.broker()
    harness.act("correct", exec_id=broker.order("11=A")[-1][17], price="0.95")
    harness.act("bust", exec_id=broker.take()[-1][17])
    assert "ExecType: trade_cancel" in played(path)
    (case,) = load_cases([path], FIX44)
    with EmbeddedVenue(case.settings) as venue:  # A reset uses no ID again.
        target = Target(venue.host, venue.port, venue.perform, case.settings)
        assert [run_case(case, target).outcome for _ in range(2)] == ["passed", "passed"]


@pytest.mark.parametrize("reset", [False, True])
def test_reports_made_while_the_client_was_away(record, path, reset):
    harness = record()
    broker = harness.broker()
    broker.order("11=A")
    broker.hang_up()
    harness.act("quote", series=SERIES, ask="1.00", ask_size=4)
    broker.log_on("34=1|141=Y" if reset else "")
    broker.next_out = 2 if reset else broker.next_out
    broker.resend(1)
    expect(broker.cancel("11=B|41=A"), "150=4|14=4")
    broker.send("5")
    assert played(path).count("PossDupFlag: Y") == (0 if reset else 1)


def test_orders_stand_where_they_were_served_and_duplicates_are_left_out(record, path):
    broker = record().broker()
    again = f"34=2|43=Y|122={timestamp(START_MS)}|11=FIRST"
    broker.order("34=3|11=SECOND")
    broker.order("34=4|11=BAD|38=ten")
    expect(broker.order(again), "11=FIRST", "11=SECOND", "35=3")
    broker.order(again)
    text = played(path)
    assert text.count("send:") == 3
    assert text.index("FIRST") < text.index("SECOND") < text.index("BAD")


@pytest.mark.parametrize(
    ("body", "kept"),
    [
        ("54=1", True),
        ("54=1|60=noon", True),
        ("54=Z|60={now}", True),
        ("54=1|54=1|60={now}", True),
        ("54=1|1=|60={now}", True),
        ("54=1|60={now}|5001=x", True),
        ("54=1|60={now}|453=1|448=X|452=1|447=D", True),
        ("54=1|60={now}|50=DESK", False),
        ("54=1|60={now}|-1=x", False),
        ("54=1|60={now}|554=sesame", False),
    ],
)
def test_a_rejected_message(record, path, body, kept):
    broker = record(session_defaults={"validation": "strict"}).broker()
    text = f"35=D|49=BROKER1|56=PHLX|34=2|52={{now}}|11=A|55={SERIES}|38=1|40=1|{body}|"
    expect(
        broker.send_bytes(frame(FIX44.begin_string, text.format(now=timestamp(START_MS)).replace("|", "\x01"))), "35=3"
    )
    text = played(path)
    assert ("MsgType: Reject" in text, "# Left out" in text) == (kept, not kept)
    assert "sesame" not in text


@pytest.mark.parametrize("cl_ord_id", ["${series}", "$${x}", "$$", "a|b", " é: #", "010", "none"])
def test_a_clients_text_stays_text(record, path, cl_ord_id):
    broker = record().broker()
    stamp = timestamp(START_MS)
    text = f"35=D|49=BROKER1|56=PHLX|34=2|52={stamp}|11=@|55={SERIES}|54=1|38=1|40=2|44=1|60={stamp}|"
    broker.send_bytes(frame(FIX44.begin_string, text.replace("|", "\x01").replace("@", cl_ord_id)))
    played(path)
    ladder = run_case(*load_cases([path], FIX44)).ladder
    assert any(f"11={cl_ord_id}" in rung.text for rung in ladder)


def test_timers_that_fired_on_a_real_clock(record, path):
    harness = record(opening={"seconds": "0.5"})
    broker = harness.broker()
    broker.order(f"11=A|59=6|126={timestamp(START_MS + 2000)}")
    harness.wait(1.999)
    expect(broker.status("11=A"), "39=0")
    harness.wait(0.001)
    harness.act("circuit_breaker", level=1)
    harness.act("advance", seconds=900)
    expect(broker.market("11=B|59=3"), "150=C", "150=8")
    harness.wait(0.5)
    expect(broker.market("11=C|59=3"), "150=0", "150=4")
    assert "advance: {seconds: 900}" in played(path)


def test_the_midnight_reset_and_a_drop_copy(record, path):
    sessions = [{"comp_id": "BROKER1", "cancel_on_disconnect": True}, {"comp_id": "RISK", "role": "drop_copy"}]
    harness = record(hours={"close": "16:15"}, sessions=sessions)
    harness.broker().order("11=A|59=1")
    harness.broker("RISK")
    harness.act("advance", seconds=86_400)
    broker = Broker(harness, "BROKER1", "PHLX")
    broker.log_on()
    expect(broker.status("11=A"), "150=I")
    assert "ResetSeqNumFlag: Y" in played(path)


@pytest.mark.parametrize("seed", range(8))
def test_a_random_run(record, path, seed):
    pick = random.Random(seed).choice
    harness = record(extends="demo", session_defaults={"cancel_on_disconnect": seed % 2, "reset_on_logon": seed == 3})
    brokers = [harness.broker(name) for name in "XY"]
    actions = [("halt", "XYZ"), ("resume", "XYZ"), ("close", None), ("pre_open", None), ("open", None), ("open", None)]
    for number in range(60):
        broker, kind = pick(brokers), pick("ooooorcahwR" if seed > 4 else "ooooorcahw")
        terms = f"11={number}|54={pick('12')}|44={pick(['1.00', '1.05', '1.10'])}|59={pick('0013')}"
        if not broker.connected:
            broker.next_out = 1 if seed == 3 else broker.next_out
            broker.log_on()
        elif kind in "orc":
            request = {"o": broker.order, "r": broker.replace, "c": broker.cancel}[kind]
            request(terms if kind == "o" else f"{terms}|41={pick(range(number + 1))}")
        elif kind == "a":
            name, underlying = pick(actions)
            with suppress(ActionRefused):
                harness.act(name, underlying=underlying)
        elif kind == "h":
            broker.hang_up()
        elif kind == "w":
            harness.wait(pick([0.003, 20]))
        else:
            harness.act("reset")
            for each in brokers:
                each.next_out = each.next_out if each.connected else 1
    assert played(path).count("expect:") > 10


def test_a_full_recording_stops_and_still_plays(record, path, monkeypatch):
    monkeypatch.setattr("fixgw.script.recording.MAX_BYTES", 2000)
    broker = record().broker()
    for number in range(10):
        expect(broker.order(f"11={number}"), "150=0")
    assert 0 < played(path).count("send:") < 10


@pytest.mark.parametrize("profile", sorted(bundled_directory("config").glob("*.yaml")), ids=lambda path: path.stem)
def test_the_settings_read_back(profile):
    settings = settings_from(
        {
            "extends": profile.stem,
            "start_time": "2026-01-05T15:00:00Z",
            "opening": {"seconds": "1.5"},
            "hours": {"days": ["mon"], "open": "09:45", "sequence_reset": False},
            "rules": {"zero_bid": {"max_spread": "0.30", "price": None}, "max_quantity": 50},
            "reasons": {"TOO_LATE": {"text": "Gone", "code": 7}},
            "session_defaults": {"validation": "strict", "max_clock_skew_seconds": 5},
            "sessions": [{"comp_id": "A", "validation": "standard", "extra_tags": [9001]}],
            "classes": [{"underlying": "XYZ", "increments": "penny", "series": [SERIES]}],
        }
    )
    again = settings_from(typed_venue(settings, START_MS))
    assert again.model_dump(exclude={"house"}) == settings.model_dump(exclude={"house"})
    assert again.rulebook() == settings.rulebook()


def test_serve_records_without_credentials_and_survives_a_kill(tmp_path, path):
    config = {"extends": "demo", "sessions": [{"comp_id": "CLIENT", "username": "someone", "password_env": "SECRET"}]}
    with (
        VenueProcess(tmp_path, config, options=["--record", str(path)], env={"SECRET": "sesame"}) as venue,
        Client(venue.host, venue.port, series=SERIES) as client,
    ):
        client.log_on({"Username": "someone", "Password": "sesame"})
        client.send("35=D|11=A|54=1|38=10|40=1")
        assert [message[150] for message in client.drain()] == ["0", "F"]
        venue.perform("luld", underlying="XYZ", state="limit")
        client.send("35=D|11=B|54=1|38=10|40=1")
        client.receive()
        venue.kill()
    text = played(path)
    assert "LULD_LIMIT_STATE" in text
    assert not any(secret in text for secret in ("sesame", "SECRET", "someone"))


def test_serve_refuses_an_earlier_run_and_a_file_that_exists(tmp_path, path):
    with VenueProcess(tmp_path) as venue:
        venue.stop()
    serve = ("serve", "--port", 0, "--control-port", 0, "--data-dir", venue.data_dir, "--record")
    refused = run_fixgw(*serve, path)
    assert (refused.returncode, path.exists()) == (2, False)
    assert "holds an earlier run" in refused.stderr

    path.write_text("mine", encoding="utf-8")
    refused = run_fixgw(*serve, path, "--fresh")
    assert (refused.returncode, path.read_text(encoding="utf-8")) == (2, "mine")
    assert "exists" in refused.stderr
    assert "cannot be written" in run_fixgw(*serve, tmp_path / "missing" / "run.yaml").stderr
    assert "holds an earlier run" in run_fixgw(*serve, tmp_path / "other.yaml").stderr  # --fresh erased nothing
