import pytest

from fixgw.reports.html_report import html_report
from tests.certify.bench import BUY, FILL_AND_ASK, SERIES, BareOms, bench

PASSED = ("passed", None)


def test_an_oms_that_does_as_told_passes(tmp_path):
    with bench(tmp_path, one=BUY + FILL_AND_ASK) as run:
        assert run.until(lambda state: state["prompt"])["state"] == "waiting_for_logon"
        run.oms.log_on()
        instruction = run.buy("one")
        question = run.prompt("one")
        run.post("/answer", id=question["id"], status="Partially filled", cum_qty="4.0", avg_px=1.1000000000000001)
        assert run.outcomes() == {"one": PASSED}
        assert run.post("/finish")["verdict"] == "passed"
    common = {"test": "one", "attempt": 1, "order": "A"}
    assert instruction == common | {
        **{"id": 2, "kind": "instruction", "text": f"Buy 10 {SERIES}.", "do": "new_order"},
        **{"series": SERIES, "quantity": 10, "price": "1.10"},
    }
    assert question == common | {
        **{"id": 3, "kind": "question", "text": "What does the OMS show for order A (ClOrdID O1)?"},
        **{"about": "order", "cl_ord_id": "O1", "fields": ["status", "cum_qty", "avg_px"]},
    }


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({54: "2"}, "Side(54) is sell (2), expected buy (1).\nHint: Check the order ticket."),
        ({55: "XYZ351221P00050000"}, f"Symbol(55) is XYZ351221P00050000, expected {SERIES}"),
        ({54: None}, "breaks FIX 4.4, and the venue rejected it"),
        ({44: "1.11"}, "ExecType(150) is rejected (8), expected new (0)"),
    ],
)
def test_a_wrong_order_fails_its_test_and_not_the_next(tmp_path, changes, words):
    with bench(tmp_path, one=BUY, two=BUY) as run:
        run.oms.log_on()
        run.buy("one", changes)
        run.buy("two")
        outcomes = run.outcomes()
    assert outcomes["one"][0] == "failed"
    assert words in outcomes["one"][1]
    assert outcomes["two"] == PASSED


def test_a_series_may_be_named_by_its_parts(tmp_path):
    with bench(tmp_path, one=BUY) as run:
        run.oms.log_on()
        run.buy("one", {55: "XYZ", 541: "20351221", 201: "1", 202: "50"})
        assert run.outcomes() == {"one": PASSED}


def test_a_wrong_answer_fails_and_a_retry_can_pass(tmp_path):
    with bench(tmp_path, one=BUY + FILL_AND_ASK) as run:
        run.oms.log_on()
        run.buy("one")
        run.answer("one", cum_qty=8)
        reason = "The OMS shows order A wrongly: cum_qty is 8, expected 4.\nHint: The OMS miscounts fills."
        assert run.outcomes() == {"one": ("failed", reason)}
        run.post("/retry", test="one")
        run.prompt("one", "new_order")
        run.post("/skip")
        assert run.outcomes() == {"one": ("failed", reason)}
        run.post("/retry", test="one")
        assert run.buy("one")["attempt"] == 3
        run.answer("one")
        assert run.outcomes() == {"one": PASSED}
        assert "Retried: one (3 attempts)." in run.certification.result().notes


def test_a_message_that_no_step_received_fails_the_test(tmp_path):
    with bench(tmp_path, one=BUY + FILL_AND_ASK) as run:
        run.oms.log_on()
        run.buy("one")
        run.oms.buy()
        run.answer("one")
        assert "did not ask for: NewOrderSingle ClOrdID=O2" in run.outcomes()["one"][1]


def test_a_finding_fails_a_test_unless_it_is_allowed(tmp_path):
    twice = BUY + "- instruct: {text: Again., do: again}\n- receive: {MsgType: NewOrderSingle}"
    with bench(tmp_path, one=twice, two=("allow_findings: [reused_clordid]", twice)) as run:
        run.oms.log_on()
        for test in ("one", "two"):
            run.buy(test, {11: test})
            run.prompt(test, "again")
            run.oms.buy({11: test})
        outcomes = run.outcomes()
        assert [(each.kind, each.count) for each in run.certification.result().findings] == [("reused_clordid", 2)]
    assert outcomes["one"][1].startswith("Finding reused_clordid: ")
    assert outcomes["two"] == PASSED


def test_a_question_waits_until_a_lost_fill_is_recovered(tmp_path):
    with bench(tmp_path, one=BUY + "- fault: {kind: drop}" + FILL_AND_ASK) as run:
        run.oms.log_on()
        run.buy("one")
        run.prompt("one")
        assert [message.get(43) for message in run.oms.received if message.get(150) == "F"] == ["Y"]


@pytest.mark.parametrize(
    "mess",
    [
        "- fault: {kind: drop, count: 0}\n- fault: {kind: drop_inbound, count: 0}",
        "- fault: {kind: delay, seconds: 600}\n- halt",
        "- set_seqnums: {next_in: 900}",
        "- set_seqnums: {next_out: 1}",
    ],
)
def test_a_skipped_test_is_not_done_and_leaves_nothing_behind(tmp_path, mess):
    with bench(tmp_path, one=mess + BUY, two=BUY + FILL_AND_ASK) as run:
        run.oms.log_on()
        run.prompt("one", "new_order")
        run.post("/skip")
        run.buy("two")
        run.answer("two")
        skipped = ("not_done", "the tester skipped it while it waited for the OMS's NewOrderSingle")
        assert run.outcomes() == {"one": skipped, "two": PASSED}
        assert [message.get(150) for message in run.oms.received if message.msg_type == "8"] == ["0", "F"]
        assert run.post("/finish")["verdict"] == "failed"


@pytest.mark.parametrize(
    ("ignored", "steps", "words"),
    [
        ("2", "- fault: {kind: drop_inbound, msg_type: Heartbeat}\n- test_request\n- sync:\n  within: 0.2", "Resend"),
        ("", "- receive: {MsgType: Heartbeat}\n  within: 0.05", "The OMS sent no Heartbeat within 0.05 s."),
    ],
)
def test_a_bounded_wait_fails_and_the_next_test_starts_clean(tmp_path, ignored, steps, words):
    with bench(tmp_path, one=steps, two=BUY) as run:
        run.oms.ignores.add(ignored)
        run.oms.log_on()
        run.buy("two")
        outcomes = run.outcomes()
    assert outcomes["one"][0] == "failed"
    assert words in outcomes["one"][1]
    assert outcomes["two"] == PASSED


@pytest.mark.parametrize("reset", [False, True])
def test_the_oms_may_come_back_after_a_planned_disconnect(tmp_path, reset):
    with bench(tmp_path, one=BUY + "- disconnect" + FILL_AND_ASK + "- disconnect", two=BUY) as run:
        run.oms.log_on()
        run.buy("one")
        run.prompt("one", "log_on")
        run.oms.log_on(reset)
        run.answer("one")
        run.prompt("two", "log_on")
        run.oms.log_on(reset)
        run.buy("two")
        assert run.outcomes() == {"one": PASSED, "two": PASSED}


@pytest.mark.parametrize("with_logout", [False, True])
@pytest.mark.parametrize("planned_before", [False, True])
def test_an_unplanned_disconnect_fails_its_test_and_not_the_next(tmp_path, with_logout, planned_before):
    with bench(tmp_path, one="- disconnect\n- sync" * planned_before + BUY, two=BUY) as run:
        run.oms.log_on()
        if planned_before:
            run.until(lambda state: state["state"] == "running" and (state["prompt"] or {}).get("do") == "log_on")
            run.oms.log_on()
        run.prompt("one", "new_order")
        if with_logout:
            run.oms.ignores.add("5")
            run.oms.send("5", {})
        run.oms.log_on()
        run.buy("two")
        outcomes = run.outcomes()
    assert outcomes["one"][0] == "failed"
    assert outcomes["one"][1].startswith("The OMS was disconnected during the test, which no step called for: ")
    assert outcomes["two"] == PASSED


def test_queries_that_no_step_asked_for_fail_nothing(tmp_path):
    def query():
        run.oms.send("H", {11: "OTHER", 55: SERIES, 54: "1"})
        run.oms.send("AF", {584: "M", 585: "7"})
        run.oms.send("V", {262: "V", 263: "0", 264: "1", 267: "1", 269: "0", 146: "1", 55: SERIES})
        run.oms.send("x", {320: "X", 559: "4"})
        run.oms.send("e", {324: "E", 55: SERIES, 263: "0"})
        run.oms.send("g", {335: "G", 263: "0"})

    status = "- instruct: {text: Ask., do: status}\n- receive: {MsgType: OrderStatusRequest, ClOrdID: O1}"
    with bench(tmp_path, one=BUY + status + FILL_AND_ASK) as run:
        run.oms.log_on()
        run.prompt("one", "new_order")
        query()
        run.oms.buy()
        run.prompt("one", "status")
        query()
        run.oms.send("H", {11: "O1", 55: SERIES, 54: "1"})
        query()
        run.answer("one")
        assert run.outcomes() == {"one": PASSED}


def test_another_query_does_not_pass_for_the_one_that_was_asked_for(tmp_path):
    with bench(tmp_path, one=BUY + "- receive: {MsgType: OrderStatusRequest, ClOrdID: O1}\n  within: 0.01") as run:
        run.oms.log_on()
        run.prompt("one", "new_order")
        run.oms.send("H", {11: "OTHER", 55: SERIES, 54: "1"})
        run.oms.buy()
        reason = (
            "The OMS sent no OrderStatusRequest within 0.01 s (it sent one in which ClOrdID(11) is OTHER, expected O1)."
        )
        assert run.outcomes() == {"one": ("failed", reason)}


def test_any_of_a_fields_choices_passes(tmp_path):
    steps = BUY + "- ask: {order: A, status: {one_of: [new, pending_cancel]}}"
    with bench(tmp_path, one=steps, two=steps, three=steps) as run:
        run.oms.log_on()
        for test, status in (("one", "new"), ("two", "pending_cancel"), ("three", "cancelled")):
            run.buy(test)
            run.answer(test, status=status)
        reason = "The OMS shows order A wrongly: status is cancelled, expected new or pending_cancel."
        assert run.outcomes() == {"one": PASSED, "two": PASSED, "three": ("failed", reason)}


def test_only_the_first_session_is_judged(tmp_path):
    with bench(tmp_path, one=BUY) as run:
        run.oms.log_on()
        run.prompt("one", "new_order")
        other = BareOms(run.oms.port, "OTHER").log_on()
        other.buy({55: "ABC351221C00050000"})
        other.close()
        run.oms.buy()
        assert run.outcomes() == {"one": PASSED}
        assert run.request("GET")[1]["session"] == "OMS"


def test_a_test_may_judge_the_logon_that_came_before_it(tmp_path):
    logon = "- receive: {MsgType: Logon, HeartBtInt: %d}\n- expect: {MsgType: Logon}"
    with bench(tmp_path, one=logon % 30, two=logon % 20) as run:
        run.oms.log_on()
        outcomes = run.outcomes()
        report = html_report(run.certification.result())
    assert outcomes["one"] == PASSED
    assert "HeartBtInt(108) is 30, expected 20" in outcomes["two"][1]
    assert "HeartBtInt" in report
    assert "hunter2" not in report


def test_a_refused_logon_is_explained(tmp_path):
    (tmp_path / "venue.yaml").write_text("comp_id: PHLX", encoding="utf-8")
    with bench(tmp_path, str(tmp_path / "venue.yaml"), one=BUY) as run:
        run.oms.log_on()
        run.until(lambda state: state["notice"])
        state = run.post("/finish")
    assert (state["verdict"], state["session"]) == ("failed", None)
    assert "a Logon was refused: TargetCompID(56) is 'VENUE'" in state["tests"][0]["reason"]


def test_optional_and_inapplicable_tests_do_not_decide_the_verdict(tmp_path):
    tests = {"one": BUY, "two": ("mandatory: false", BUY), "three": ("profiles: [nom-2018]", BUY)}
    with bench(tmp_path, "demo", **tests) as run:  # The demo's house would trade with the order at once.
        run.oms.log_on()
        run.buy("one")
        run.buy("two", {38: "1"})
        assert [outcome for outcome, _ in run.outcomes().values()] == ["passed", "failed", "skipped"]
        assert run.post("/finish")["verdict"] == "passed"
        assert not any(message.get(150) == "F" for message in run.oms.received)
