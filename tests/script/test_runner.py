import pytest
import structlog

from fixgw.reports.results import Mismatch, Outcome
from tests.script.playing import assert_passes, play, steps

NEW = "expect: {ExecType: new}"
MANUAL = "sessions: {RAW: {manual: true}}\n"
TOO_LOW = "send: {MsgType: Heartbeat, MsgSeqNum: 1}"


def test_two_sessions_trade_with_captures_and_variables(tmp_path):
    text = """
        name: A trade
        variables: {qty: 10}
        sessions: {BUYER: {}, SELLER: {comp_id: S1}}
        steps:
          - send: BUY
          - {session: seller, send: "35=D|11=B|54=sell|40=market|38=${qty - 6}"}
          - expect: {ExecType: new, OrderID: {capture: id}, TransactTime: 20300107-15:00:00.000}
          - expect: {ExecType: trade, OrderID: "${id}", LastQty: 4, Symbol: "${series}"}
          - {session: SELLER, expect: {ExecType: new, TargetCompID: S1}}
          - {session: SELLER, expect: {OrdStatus: filled}}
          - cancel_order: {order_id: "${id}"}
          - expect: {ExecType: cancelled, CumQty: 4}
          - {cancel_order: {order_id: "${id}"}, refused: 409}
    """
    assert_passes(play(tmp_path, text))


def test_a_wrong_field_is_shown_with_its_step_and_its_line(tmp_path):
    text = """
        name: Wrong
        steps:
          - send: BUY
          - expect:
              ExecType: new
              LeavesQty: 9
          # the end
    """
    result = play(tmp_path, text)
    failure = result.failure
    assert (result.outcome, failure.line, failure.mismatch_line) == (Outcome.FAILED, 4, 6)
    assert failure.source == ("  - expect:", "      ExecType: new", "      LeavesQty: 9")
    assert failure.mismatches == (Mismatch("LeavesQty(151)", "9", "10"),)
    assert [rung.text.split("\x01")[2] for rung in result.ladder] == ["35=A", "35=A", "35=D", "35=8"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (steps(NEW), "expected a message, but the venue sent nothing more"),
        (steps("send: BUY", "expect_nothing"), "no step expects: ExecutionReport (8) with ClOrdID(11) A"),
        (steps("send: BUY", NEW, "close"), "after the last step, CLIENT got a message that no step expects"),
        (steps("expect_nothing", "send: 35=D|11=A"), "no step expects: Reject (3)"),
        (steps("expect_nothing", "{session: B, send: 35=D}", head="sessions: [A, B]\n"), "B got a message"),
        (steps("send: BUY", "expect: {MsgType: Logout}"), "expected Logout (5), but the venue sent only Exec"),
        (steps("expect_disconnect"), "still open"),
        (steps("hang_up", "expect_disconnect"), "CLIENT is not connected"),
        (steps(TOO_LOW, "expect: {MsgType: Logout}"), "did not expect a disconnect, but the venue closed"),
        (steps(TOO_LOW, NEW), "the venue closed the connection, saying: "),
        (steps(TOO_LOW, "log_on", "expect_nothing"), "did not expect a disconnect"),
        (steps("fill: {order_id: 77}", "expect_nothing"), "the venue refused fill with 4"),
        (steps("{halt: , refused: 409}"), "the venue did halt, and was expected to refuse it"),
        (steps(NEW, head="venue: {sessions: [{comp_id: OTHER}]}\n"), "CLIENT could not start: the venue refused"),
        (steps("log_on", "expect_nothing", "send: 35=1|112=T", head=MANUAL), "no step expects: Heartbeat (0)"),
        (steps("expect_nothing", "send: 35=0", head=MANUAL), "RAW did not expect a disconnect"),
        (steps("send: BUY", "expect: {11: {capture: id}}", "send: 35=0|112=${id + 1}"), "needs a whole number"),
    ],
)
def test_what_fails(tmp_path, text, cause):
    result = play(tmp_path, text)
    assert result.outcome is Outcome.FAILED
    assert cause in result.failure.cause


def test_a_manual_session_has_exactly_its_scripted_numbers(tmp_path):
    text = steps(
        "send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}",
        "expect: {MsgType: Logon, MsgSeqNum: 1}",
        "send: {MsgType: TestRequest, TestReqID: garbled, CheckSum: 999}",
        "send_raw: noise|",
        "send: {MsgType: TestRequest, TestReqID: '$${T}', MsgSeqNum: '${next_out - 1}'}",
        "expect: {MsgType: Heartbeat, TestReqID: '$${T}', MsgSeqNum: 2}",
        "send: {MsgType: Heartbeat, SendingTime: '${now - 600}'}",
        "expect: {MsgType: Reject, RefSeqNum: 3, MsgSeqNum: '${next_in}'}",
        "expect: {MsgType: Logout}",
        "expect_disconnect",
        head=MANUAL,
    )
    assert_passes(play(tmp_path, text))


@pytest.mark.parametrize("head", ["", MANUAL])
def test_an_action_waits_for_what_was_sent_before_it(tmp_path, head):
    first = ["log_on"] if head else []
    assert_passes(play(tmp_path, steps(*first, "send: BUY", "close", NEW, "expect: 150=expired", head=head)))


def test_a_variable_may_hold_a_matcher_or_steps(tmp_path):
    head = "variables: {stop: {absent: true}, order: [{send: '35=D|11=A|54=1|40=2|44=1|38=1'}]}\n"
    assert_passes(play(tmp_path, steps("${order}", "expect: {StopPx: '${stop}'}", head=head)))


def test_the_venues_log_is_not_printed(tmp_path, capfd):
    structlog.reset_defaults()
    assert_passes(play(tmp_path, steps("hang_up", "log_on", "log_out", "expect_nothing")))
    assert capfd.readouterr() == ("", "")
    assert not structlog.is_configured()
