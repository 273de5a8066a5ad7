"""Each finding, and beside it the good conduct that looks like it."""

import pytest
from structlog.testing import capture_logs

from fixgw.server.queries import QUERIES
from fixgw.venue.findings.record import MOST_FINDINGS, FindingKind, Findings
from tests.support.broker import Broker, expect, timestamp
from tests.support.speaker import speakers


def page(harness, **arguments):
    return QUERIES["findings"](**arguments).read(harness.venue, harness.now)


def found(harness):
    return [(each["kind"], each["count"]) for each in page(harness)["items"]]


def happened(harness):
    [finding] = page(harness)["items"]
    return finding["happened"]


def idle(harness, seconds):
    for _ in range(seconds * 2):
        harness.wait(0.5)


def fault(harness, kind, **arguments):
    harness.act("fault", session="BROKER1", kind=kind, **arguments)


@pytest.fixture
def order_id(broker):
    return int(expect(broker.order("11=A"), "150=0")[37])


@pytest.fixture
def beating(harness):
    broker = Broker(harness, "BROKER1", "PHLX")
    expect(broker.log_on("108=10"), "35=A")
    return broker


def test_a_reused_clordid_is_counted_whatever_message_has_it(harness, broker, order_id):
    broker.order("11=A")
    harness.wait(1)
    broker.cancel("11=A|41=A")
    broker.mass_cancel("11=A|530=7")
    [finding] = page(harness)["items"]
    assert (finding["session"], finding["kind"], finding["count"]) == ("BROKER1", "reused_clordid", 3)
    assert (finding["time"], finding["last_time"]) == ("2026-01-05T15:00:00.000Z", "2026-01-05T15:00:01.000Z")
    assert finding["happened"].startswith("OrderMassCancelRequest(q) with MsgSeqNum(34)=5 had ClOrdID(11) A")
    assert "PossResend(97)=Y" in finding["change"]


def test_a_resend_is_not_a_reuse(harness, broker, order_id):
    broker.order("11=A|97=Y")
    broker.order(f"11=A|43=Y|122={timestamp(harness.now)}")
    assert found(harness) == []


def test_a_stale_origclordid(harness, broker, order_id):
    broker.replace("11=B|41=A|38=5")
    broker.cancel("11=C|41=A")
    assert found(harness) == [("stale_origclordid", 1)]
    assert "OrigClOrdID(41) A, but a replace had made that B" in happened(harness)


def test_a_cancel_long_after_the_fill(harness, broker, order_id):
    harness.act("fill", order_id=order_id)
    idle(harness, 3)
    broker.cancel("11=B|41=A")
    assert found(harness) == [("cancel_of_finished_order", 1)]
    assert "the order A, which was filled" in happened(harness)
    assert "MsgSeqNum(34)=3" in happened(harness)


@pytest.mark.parametrize("age", range(4))
def test_a_cancel_may_cross_a_fill(harness, broker, order_id, age):
    idle(harness, 3)
    for _ in range(age):
        harness.wait(0.3)
    harness.act("fill", order_id=order_id)
    for _ in range(9):
        harness.wait(0.1)
    expect(broker.cancel("11=B|41=A"), "150=F", "35=9|102=0")
    assert found(harness) == []


def test_a_held_cancel_came_in_time(harness, broker, order_id):
    fault(harness, "hold")
    expect(broker.cancel("11=B|41=A"), "150=6")
    harness.act("fill", order_id=order_id)
    idle(harness, 3)
    fault(harness, "release")
    expect(broker.take(), "150=F", "35=9|102=0")
    assert found(harness) == []


@pytest.mark.parametrize(("kind", "arguments"), [("drop", {}), ("delay", {"seconds": 60})])
def test_a_client_cannot_know_of_a_fill_at_or_behind_a_fault(harness, broker, order_id, kind, arguments):
    fault(harness, kind, **arguments)
    harness.act("fill", order_id=order_id, quantity=4)
    harness.act("fill", order_id=order_id)
    idle(harness, 3)
    broker.cancel("11=B|41=A")
    assert found(harness) == []


@pytest.mark.parametrize("logon", ["", "141=Y|34=1"])
def test_a_client_cannot_know_of_a_fill_while_it_was_away(harness, broker, order_id, logon):
    broker.hang_up()
    harness.act("fill", order_id=order_id)
    idle(harness, 3)
    broker.log_on(logon)
    broker.next_out = 2 if logon else broker.next_out
    harness.wait(0.1)
    expect(broker.cancel("11=B|41=A"), "35=9|102=0")
    assert found(harness) == []


def test_a_late_heartbeat_counts_once_a_silence(harness, beating):
    idle(harness, 11)
    beating.send("0")
    assert found(harness) == []
    idle(harness, 30)
    assert not beating.connected
    assert found(harness) == [("late_heartbeat", 1)]
    assert "12.0 s with HeartBtInt(108)=10" in happened(harness)


def test_a_very_short_interval_is_judged_only_by_the_timeout(harness):
    broker = Broker(harness, "BROKER1", "PHLX")
    broker.log_on("108=1")
    idle(harness, 2)
    assert found(harness) == []
    idle(harness, 2)
    assert found(harness) == [("late_heartbeat", 1)]


def test_a_heartbeat_that_a_fault_lost_was_not_late(harness, beating):
    fault(harness, "drop_inbound", msg_type="0")
    idle(harness, 10)
    beating.send("0")
    idle(harness, 5)
    assert "1" in [message[35] for message in beating.take()]
    assert found(harness) == []


@pytest.mark.parametrize("answers", [True, False])
def test_an_ignored_resend_request(harness, beating, answers):
    beating.next_out = 3
    expect(beating.send("0"), "35=2|7=2")
    idle(harness, 6)
    beating.send("0")
    if answers:
        beating.send("4", f"34=2|43=Y|122={timestamp(harness.now)}|123=Y|36=5")
    idle(harness, 6)
    assert found(harness) == ([] if answers else [("ignored_resend_request", 1)])


def test_a_resend_request_that_a_fault_dropped_was_not_ignored(harness, beating):
    fault(harness, "drop", msg_type="2")
    beating.next_out = 3
    expect(beating.send("0"))
    idle(harness, 11)
    assert "2" in [message[35] for message in beating.take()]
    assert found(harness) == []


@pytest.mark.parametrize(("msg_type", "text"), [("3", "45=2|371=151|373=2"), ("j", "45=2|372=8|380=0")])
def test_a_reject_of_a_valid_message(harness, broker, order_id, msg_type, text):
    broker.send(msg_type, f"{text}|58=no thanks")
    assert found(harness) == [("rejected_valid_message", 1)]
    assert "MsgSeqNum(34)=2" in happened(harness)
    assert "Text(58)=no thanks" in happened(harness)


def test_a_spoiled_message_may_be_rejected_but_not_the_next(harness, broker, order_id):
    broker.write = lambda data: None  # it would find the spoiled message invalid
    fault(harness, "unknown_tag")
    harness.act("fill", order_id=order_id, quantity=4)
    harness.act("fill", order_id=order_id)
    broker.send("3", "45=3|373=0")
    assert found(harness) == []
    broker.send("3", "45=4|373=0")
    assert found(harness) == [("rejected_valid_message", 1)]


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
def test_a_reject_loop_is_one_order_again_and_again_in_haste(harness, broker, pause, quantities, expected):
    harness.act("luld", underlying="XYZ", state="limit")
    for number, quantity in enumerate(quantities):
        expect(broker.market(f"11=A{number}|38={quantity}"), "150=8")
        harness.wait(pause)
    assert found(harness) == expected


def test_pages_and_what_a_reset_keeps(harness):
    brokers = [harness.broker(name) for name in "ABC"]
    for broker in brokers * 2:
        broker.order("11=A")
    first = page(harness, limit=2)
    rest = page(harness, after=first["next"])
    assert [each["session"] for each in first["items"] + rest["items"]] == ["A", "B", "C"]
    assert (len(first["items"]), rest["next"]) == (2, None)
    assert [each["id"] for each in page(harness, session="B")["items"]] == [2]
    brokers[1].hang_up()
    harness.act("reset")
    assert [each["session"] for each in page(harness)["items"]] == ["A", "C"]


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


def test_a_reject_for_an_unknown_tag_names_the_settings_that_would_let_it_in(harness, broker):
    expect(broker.order("11=A|59=x"), "35=3")
    assert found(harness) == []
    reject = expect(broker.order("11=A|1057=Y"), "35=3|373=0")
    assert reject[58] == "tag 1057 is not a field of FIX 4.4; leave it out, or list it in the session's extra_tags"
    assert found(harness) == [("unexpected_tag", 1)]
    for words in ("add 1057 to the session's `extra_tags`", "`validation: lenient`", "`dictionary`"):
        assert words in happened(harness)


@pytest.mark.parametrize("dialect", ["fix42", "phlx", "nom"])
def test_misuse_of_ids_and_a_late_cancel_are_found_in_every_dialect(start, dialect):
    harness, speaker = speakers(start, dialect)
    speaker.order("11=A")
    speaker.replace("11=B|41=A|44=1.05")
    speaker.cancel("11=C|41=B")
    idle(harness, 3)
    assert found(harness) == []

    speaker.order("11=A")
    speaker.cancel("11=D|41=C")
    speaker.order("11=E")
    speaker.replace("11=F|41=E|44=1.05")
    speaker.cancel("11=G|41=E")

    assert found(harness) == [("reused_clordid", 1), ("cancel_of_finished_order", 1), ("stale_origclordid", 1)]


@pytest.mark.parametrize(("dialect", "findings"), [("fix42", [("cancel_of_finished_order", 1)]), ("phlx", [])])
def test_a_cancel_is_not_late_if_the_dialect_never_told_of_the_end(start, dialect, findings):
    harness, speaker = speakers(start, dialect)
    speaker.order("11=A")
    harness.act("close")
    idle(harness, 3)

    speaker.cancel("11=B|41=A")

    assert found(harness) == findings


@pytest.mark.parametrize(("dialect", "loops"), [("phlx", [("reject_loop", 1)]), ("nom", [])])
def test_duplicates_that_a_dialect_ignores_are_no_reject_loop(start, dialect, loops):
    harness, speaker = speakers(start, dialect)
    for _ in range(6):
        speaker.order("11=A")
        harness.wait(0.1)

    assert found(harness) == [("reused_clordid", 5), *loops]
