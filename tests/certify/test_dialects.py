"""A plan, which is written in FIX 4.4's terms, with an OMS that speaks another dialect."""

import pytest

from fixgw.certify.dialect import SessionDialect
from fixgw.certify.loading import check_against, load_plan, select
from fixgw.certify.running import settings_for
from fixgw.settings.errors import InputError
from fixgw.wire.standard import FIX42, FIX44
from tests.certify.bench import BUY, FILL_AND_ASK, BareOms, bench, write_plan

PHLX_ORDER = {55: "XYZ", 541: "20351221", 201: "1", 202: "50.00", 59: "0", 204: "0", 77: "O"}
MASS_CANCEL = """
- instruct: {text: Cancel all., do: mass_cancel}
- receive: {MsgType: OrderMassCancelRequest}
"""


def dialect(name, config=None):
    return SessionDialect.foreseen(settings_for(config, dialect=name))


def standard_test(test_id):
    return select(load_plan(None, FIX44), [], [test_id]).tests[0]


def log_on(run, venue="VENUE"):
    run.oms.dictionary, run.oms.venue = FIX42, venue
    run.oms.log_on()


def buy_at_phlx(run, test):
    prompt = run.prompt(test, "new_order")
    run.oms.send("D", {50: "FIRM", 11: test, 54: "1", 38: "10", 40: "2", 44: "1.10", **PHLX_ORDER})
    return prompt


@pytest.mark.parametrize(
    ("name", "test", "lack"),
    [
        ("fix44", "mass-cancel", None),
        ("fix42", "bust", None),
        ("fix42", "mass-cancel", "fix42 has no OrderMassCancelRequest(q)"),
        ("phlx", "bust", "phlx sends no report of a bust"),
        ("phlx", "fok-order", "phlx has no fok orders"),
        ("phlx", "zero-bid-fill", None),
        ("bx", "gtd-order", "bx has no gtd orders"),
        ("bx", "order-status", "bx has no OrderStatusRequest(H)"),
        (
            "phlx",
            "day-order",
            "phlx sends no report of an order that expires, unless the session has `optional_reports: true`",
        ),
    ],
)
def test_what_a_test_needs_is_read_from_its_steps(name, test, lack):
    assert dialect(name).lack(standard_test(test)) == lack


def test_a_session_that_asks_for_done_for_day_may_show_an_expiry_as_that(tmp_path):
    (config := tmp_path / "venue.yaml").write_text("session_defaults: {optional_reports: true}", encoding="utf-8")
    phlx = dialect("phlx", str(config))

    assert phlx.lack(standard_test("day-order")) is None
    assert phlx.acceptable("status", ["expired"]) == ["expired", "done_for_day"]
    assert dialect("fix42").acceptable("status", ["expired"]) == ["expired"]


def test_a_users_dialect_and_a_users_plan_are_fitted_too(tmp_path):
    (file := tmp_path / "mine.yaml").write_text("extends: nom\nreports: {corrected: none}", encoding="utf-8")
    [reset] = load_plan(write_plan(tmp_path, reset="- receive: {MsgType: Logon, ResetSeqNumFlag: Y}"), FIX44).tests

    assert dialect(str(file)).lack(standard_test("correction")) == "mine.yaml sends no report of a correction"
    assert dialect(str(file)).lack(reset) == "mine.yaml has no ResetSeqNumFlag(141)"
    assert dialect("phlx").lack(reset) is None


def test_a_run_in_which_no_test_applies_is_refused():
    with pytest.raises(InputError, match="none of these tests applies: phlx sends no report of a bust"):
        check_against(select(load_plan(None, FIX44), [], ["bust"]), settings_for(None, dialect="phlx"))


@pytest.mark.parametrize(
    ("test", "words"),
    [
        ("limit-order", "which is 150=1 or 150=2."),
        ("partial-fills", "LastShares(32) is this fill"),
        ("order-status", "a status report (20=3)"),
    ],
)
def test_a_hint_has_the_dialects_tags_and_values(test, words):
    assert any(words in (step.hint or "") for step in dialect("fix42").fitted(standard_test(test)).steps)


@pytest.mark.parametrize(
    ("steps", "error"),
    [
        ("- sync\n- {sync: {}, if_reported: restate}", "there is no event 'restate'; did you mean 'restated'"),
        ("- {sync: {}, unless_reported: busted}", "in some dialects the test might judge nothing"),
    ],
)
def test_a_wrong_condition_is_refused(tmp_path, steps, error):
    with pytest.raises(InputError, match=error):
        load_plan(write_plan(tmp_path, wrong=steps), FIX44)


def test_the_logon_settles_the_dialect_and_the_report_shows_the_wire(tmp_path):
    with bench(tmp_path, first=MASS_CANCEL, fill=BUY + FILL_AND_ASK, last=MASS_CANCEL) as run:
        log_on(run)
        run.buy("fill", {21: "1"})
        run.answer("fill")

        skipped = ("skipped", "it does not apply, since fix42 has no OrderMassCancelRequest(q)")
        assert run.outcomes() == {"first": skipped, "fill": ("passed", None), "last": skipped}
        assert run.request("POST", "/retry", {"test": "last"})[0] == 409
        result = run.certification.result()
    assert (result.passed, result.facts["Dialect"]) == (True, "fix42")
    assert any("\x01150=1\x01" in rung.text for rung in result.cases[1].ladder)


def test_where_avg_px_is_always_zero_an_oms_may_show_that_or_the_truth_but_nothing_else(tmp_path):
    averages = {"zero": 0, "exact": "1.10", "wrong": "1.20"}
    with bench(tmp_path, dialect="phlx", **dict.fromkeys(averages, BUY + FILL_AND_ASK)) as run:
        log_on(run, "PHLX")
        for test, average in averages.items():
            prompt = buy_at_phlx(run, test)
            run.answer(test, avg_px=average)

        assert [outcome for outcome, _ in run.outcomes().values()] == ["passed", "passed", "failed"]
    assert {f"{tag}={value}" for tag, value in PHLX_ORDER.items()} <= set(prompt["example"].split())
    assert prompt["text"].endswith(f"In phlx, for example: {prompt['example']}")


def test_an_average_of_zero_is_wrong_where_the_dialect_gives_the_true_one(tmp_path):
    with bench(tmp_path, fill=BUY + FILL_AND_ASK) as run:
        log_on(run)
        run.buy("fill", {21: "1"})
        run.answer("fill", avg_px=0)

        assert run.outcomes()["fill"][0] == "failed"


def test_a_drop_copy_has_a_dialect_of_its_own(tmp_path):
    sessions = "sessions: [{comp_id: OMS}, {comp_id: COPY, role: drop_copy, dialect: phlx}]"
    (config := tmp_path / "venue.yaml").write_text(sessions, encoding="utf-8")
    steps = "- {session: drop_copy, sync: {}}\n- {session: drop_copy, expect: {ExecType: H}}"
    with bench(tmp_path, str(config), copied=steps) as run:
        run.oms.log_on()
        run.prompt("copied", "log_on_drop_copy")
        copy = BareOms(run.oms.port, "COPY")
        copy.dictionary, copy.venue = FIX42, "PHLX"
        copy.log_on()

        assert run.outcomes() == {"copied": ("skipped", "it does not apply, since phlx sends no report of a bust")}
        assert run.certification.result().facts["Dialect"] == "fix44"
    copy.close()


def test_an_unexpected_tag_fails_only_the_test_that_its_reject_fails(tmp_path):
    with bench(tmp_path, rejected=("mandatory: false", BUY), later=BUY) as run:
        run.oms.log_on()
        run.buy("rejected", {4999: "X"})
        run.buy("later")

        outcomes, result = run.outcomes(), run.certification.result()
    assert "breaks FIX 4.4, and the venue rejected it" in outcomes["rejected"][1]
    assert (outcomes["later"][0], result.passed) == ("passed", True)
    assert [finding.kind for finding in result.findings] == ["unexpected_tag"]
