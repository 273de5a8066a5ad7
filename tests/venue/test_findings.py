"""Each finding, and beside it the good conduct that looks like it."""

import pytest
from structlog.testing import capture_logs

from fixgw.server.queries import QUERIES
from fixgw.venue.findings import MOST_FINDINGS, FindingKind, Findings
from tests.support.broker import Broker, expect, timestamp


def page(floor, **arguments):
    return QUERIES["findings"](**arguments).read(floor.venue, floor.now)


def found(floor):
    return [(each["kind"], each["count"]) for each in page(floor)["items"]]


def happened(floor):
    [finding] = page(floor)["items"]
    return finding["happened"]


def idle(floor, seconds):
    for _ in range(seconds * 2):
        floor.wait(0.5)


def fault(floor, kind, **arguments):
    floor.act("fault", session="BROKER1", kind=kind, **arguments)


@pytest.fixture
def order_id(broker):
    return int(expect(broker.order("11=A"), "150=0")[37])


@pytest.fixture
def beating(floor):
    broker = Broker(floor, "BROKER1", "PHLX")
    expect(broker.log_on("108=10"), "35=A")
    return broker


def test_a_reused_clordid_is_counted_whatever_message_has_it(floor, broker, order_id):
    broker.order("11=A")
    floor.wait(1)
    broker.cancel("11=A|41=A")
    broker.mass_cancel("11=A|530=7")
    [finding] = page(floor)["items"]
    assert (finding["session"], finding["kind"], finding["count"]) == ("BROKER1", "reused_clordid", 3)
    assert (finding["time"], finding["last_time"]) == ("2026-01-05T15:00:00.000Z", "2026-01-05T15:00:01.000Z")
    assert finding["happened"].startswith("OrderMassCancelRequest(q) with MsgSeqNum(34)=5 had ClOrdID(11) A")
    assert "PossResend(97)=Y" in finding["change"]


def test_a_resend_is_not_a_reuse(floor, broker, order_id):
    broker.order("11=A|97=Y")
    broker.order(f"11=A|43=Y|122={timestamp(floor.now)}")
    assert found(floor) == []


def test_a_stale_origclordid(floor, broker, order_id):
    broker.replace("11=B|41=A|38=5")
    broker.cancel("11=C|41=A")
    assert found(floor) == [("stale_origclordid", 1)]
    assert "OrigClOrdID(41) A, but a replace had made that B" in happened(floor)


def test_a_cancel_long_after_the_fill(floor, broker, order_id):
    floor.act("fill", order_id=order_id)
    idle(floor, 3)
    broker.cancel("11=B|41=A")
    assert found(floor) == [("cancel_of_finished_order", 1)]
    assert "the order A, which was filled" in happened(floor)
    assert "MsgSeqNum(34)=3" in happened(floor)


@pytest.mark.parametrize("age", range(4))
def test_a_cancel_may_cross_a_fill(floor, broker, order_id, age):
    idle(floor, 3)
    for _ in range(age):
        floor.wait(0.3)
    floor.act("fill", order_id=order_id)
    for _ in range(9):
        floor.wait(0.1)
    expect(broker.cancel("11=B|41=A"), "150=F", "35=9|102=0")
    assert found(floor) == []


def test_a_held_cancel_came_in_time(floor, broker, order_id):
    fault(floor, "hold")
    expect(broker.cancel("11=B|41=A"), "150=6")
    floor.act("fill", order_id=order_id)
    idle(floor, 3)
    fault(floor, "release")
    expect(broker.take(), "150=F", "35=9|102=0")
    assert found(floor) == []


@pytest.mark.parametrize(("kind", "arguments"), [("drop", {}), ("delay", {"seconds": 60})])
def test_a_client_cannot_know_of_a_fill_at_or_behind_a_fault(floor, broker, order_id, kind, arguments):
    fault(floor, kind, **arguments)
    floor.act("fill", order_id=order_id, quantity=4)
    floor.act("fill", order_id=order_id)
    idle(floor, 3)
    broker.cancel("11=B|41=A")
    assert found(floor) == []


@pytest.mark.parametrize("logon", ["", "141=Y|34=1"])
def test_a_client_cannot_know_of_a_fill_while_it_was_away(floor, broker, order_id, logon):
    broker.hang_up()
    floor.act("fill", order_id=order_id)
    idle(floor, 3)
    broker.log_on(logon)
    broker.next_out = 2 if logon else broker.next_out
    floor.wait(0.1)
    expect(broker.cancel("11=B|41=A"), "35=9|102=0")
    assert found(floor) == []


def test_a_late_heartbeat_counts_once_a_silence(floor, beating):
    idle(floor, 11)
    beating.send("0")
    assert found(floor) == []
    idle(floor, 30)
    assert not beating.connected
    assert found(floor) == [("late_heartbeat", 1)]
    assert "12.0 s with HeartBtInt(108)=10" in happened(floor)


def test_a_very_short_interval_is_judged_only_by_the_timeout(floor):
    broker = Broker(floor, "BROKER1", "PHLX")
    broker.log_on("108=1")
    idle(floor, 2)
    assert found(floor) == []
    idle(floor, 2)
    assert found(floor) == [("late_heartbeat", 1)]


def test_a_heartbeat_that_a_fault_lost_was_not_late(floor, beating):
    fault(floor, "drop_inbound", msg_type="0")
    idle(floor, 10)
    beating.send("0")
    idle(floor, 5)
    assert "1" in [message[35] for message in beating.take()]
    assert found(floor) == []


@pytest.mark.parametrize("answers", [True, False])
def test_an_ignored_resend_request(floor, beating, answers):
    beating.next_out = 3
    expect(beating.send("0"), "35=2|7=2")
    idle(floor, 6)
    beating.send("0")
    if answers:
        beating.send("4", f"34=2|43=Y|122={timestamp(floor.now)}|123=Y|36=5")
    idle(floor, 6)
    assert found(floor) == ([] if answers else [("ignored_resend_request", 1)])


def test_a_resend_request_that_a_fault_dropped_was_not_ignored(floor, beating):
    fault(floor, "drop", msg_type="2")
    beating.next_out = 3
    expect(beating.send("0"))
    idle(floor, 11)
    assert "2" in [message[35] for message in beating.take()]
    assert found(floor) == []


@pytest.mark.parametrize(("msg_type", "text"), [("3", "45=2|371=151|373=2"), ("j", "45=2|372=8|380=0")])
def test_a_reject_of_a_valid_message(floor, broker, order_id, msg_type, text):
    broker.send(msg_type, f"{text}|58=no thanks")
    assert found(floor) == [("rejected_valid_message", 1)]
    assert "MsgSeqNum(34)=2" in happened(floor)
    assert "Text(58)=no thanks" in happened(floor)


def test_a_spoiled_message_may_be_rejected_but_not_the_next(floor, broker, order_id):
    broker.write = lambda data: None  # it would find the spoiled message invalid
    fault(floor, "unknown_tag")
    floor.act("fill", order_id=order_id, quantity=4)
    floor.act("fill", order_id=order_id)
    broker.send("3", "45=3|373=0")
    assert found(floor) == []
    broker.send("3", "45=4|373=0")
    assert found(floor) == [("rejected_valid_message", 1)]


@pytest.mark.parametrize(
    ("pause", "quantities", "expected"),
    [
        (0.01, [10] * 6, [("reject_loop", 2)]),
        (0.01, [10, 20] * 5, [("reject_loop", 2)]),
        (0.01, [10] * 4, []),
        (0.01, range(1, 9), []),
        (1, [10] * 8, []),
        (0, [10] * 8, []),
    ],
)
def test_a_reject_loop_is_one_order_again_and_again_in_haste(floor, broker, pause, quantities, expected):
    floor.act("luld", underlying="XYZ", state="limit")
    for number, quantity in enumerate(quantities):
        expect(broker.market(f"11=A{number}|38={quantity}"), "150=8")
        floor.wait(pause)
    assert found(floor) == expected


def test_pages_and_what_a_reset_keeps(floor):
    brokers = [floor.broker(name) for name in "ABC"]
    for broker in brokers * 2:
        broker.order("11=A")
    first = page(floor, limit=2)
    rest = page(floor, after=first["next"])
    assert [each["session"] for each in first["items"] + rest["items"]] == ["A", "B", "C"]
    assert (len(first["items"]), rest["next"]) == (2, None)
    assert [each["id"] for each in page(floor, session="B")["items"]] == [2]
    brokers[1].hang_up()
    floor.act("reset")
    assert [each["session"] for each in page(floor)["items"]] == ["A", "C"]


def test_a_repeat_is_news_but_is_seldom_logged():
    findings = Findings()
    findings.add("A", FindingKind.REJECT_LOOP, "once", 0)
    findings.add("B", FindingKind.REJECT_LOOP, "once", 0)
    mark = findings.raised
    with capture_logs() as logs:
        for _ in range(150):
            findings.add("A", FindingKind.REJECT_LOOP, "again", 0)
    assert [entry["count"] for entry in logs] == [10, 100]
    assert [(each.session, each.happened, each.count) for each in findings.since(mark)] == [("A", "again", 151)]


def test_findings_are_bounded():
    findings = Findings()
    with capture_logs():
        for number in range(MOST_FINDINGS + 1):
            findings.add(str(number), FindingKind.REJECT_LOOP, "x" * 5000, 0)
    assert (len(findings.all()), findings.all()[0].id, len(findings.all()[0].happened)) == (MOST_FINDINGS, 2, 500)
