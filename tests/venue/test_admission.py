"""Held requests and the throttle."""

import pytest

from tests.support.broker import expect
from tests.venue.test_faults import fault, shown


def hold_a_cancel(harness, broker):
    broker.order("11=A")
    fault(harness, "hold")
    expect(broker.cancel("11=B|41=A"), "150=6|39=6|11=B|41=A|151=10")


def test_a_hold_counts_and_leaves_other_orders_alone(harness, broker):
    hold_a_cancel(harness, broker)
    expect(broker.order("11=X") + broker.cancel("11=Y|41=X"), "39=0", "150=4")
    assert shown(harness)["held"] == ["B"]


def test_a_request_with_no_working_order_or_a_used_id_is_refused_at_once(harness, broker):
    broker.order("11=A|59=3")
    broker.order("11=W")
    fault(harness, "hold")
    expect(broker.cancel("11=B|41=A"), "35=9|102=0")
    expect(broker.cancel("11=C|41=NONE"), "35=9|102=1")
    expect(broker.cancel("11=A|41=W"), "35=9|102=6")
    expect(broker.cancel("11=D|41=W"), "150=6")


def test_later_requests_for_the_order_wait_their_turn(harness, broker):
    broker.order("11=A")
    fault(harness, "hold")
    expect(broker.replace("11=B|41=A|38=8"), "150=E|39=E|38=10")
    expect(broker.replace("11=C|41=B|38=6"), "150=E|39=E|41=A")
    fault(harness, "release")
    expect(broker.take(), "150=5|11=B|41=A|39=E|38=8", "150=5|11=C|41=B|39=0|38=6")


@pytest.mark.parametrize(("request_kind", "pending"), [("cancel", "6"), ("replace", "E")])
def test_a_pending_status_outranks_filled_until_the_request_is_refused(harness, broker, request_kind, pending):
    """As in FIX 4.4's order state matrix B.1.c."""
    broker.order("11=A")
    fault(harness, "hold")
    getattr(broker, request_kind)("11=B|41=A")
    harness.act("fill", order_id=1)
    expect(broker.take(), f"150=F|11=A|39={pending}|14=10|151=0")
    expect(broker.status("11=A"), f"150=I|39={pending}")
    fault(harness, "release")
    expect(broker.take() + broker.status("11=A"), "35=9|11=B|41=A|39=2|102=0", "150=I|39=2")


def test_a_held_request_has_taken_its_id(harness, broker):
    hold_a_cancel(harness, broker)
    expect(broker.cancel("11=B|41=A|97=Y"))
    expect(broker.cancel("11=B|41=A"), "35=9|102=6|39=6")
    expect(broker.order("11=B"), "150=8|103=6|39=6")
    expect(broker.mass_cancel("11=B|530=7"), "35=r|531=0")
    fault(harness, "clear")
    expect(broker.take(), "150=4|11=B")


def test_status_reports_say_pending(harness, broker):
    hold_a_cancel(harness, broker)
    expect(broker.status("11=A") + broker.status("11=B") + broker.send("AF", "584=M|585=7"), *["150=I|39=6"] * 3)


def test_a_drop_copy_sees_the_pending_report(start):
    harness = start(sessions=[{"comp_id": "BROKER1"}, {"comp_id": "COPY", "role": "drop_copy"}])
    copy = harness.broker("COPY")
    hold_a_cancel(harness, harness.broker())
    expect(copy.take(), "150=0", "150=6|39=6|797=Y")


@pytest.mark.parametrize("end", ["hang_up", "restart", "crash"])
def test_a_held_request_is_answered_once_however_the_connection_ends(start, end):
    harness = start(session_defaults={"cancel_on_disconnect": True})
    broker = harness.broker()
    hold_a_cancel(harness, broker)
    getattr(broker if end == "hang_up" else harness, end)()
    harness.crash()
    broker.log_on()
    expect([each for each in broker.resend(4) if each[35] != "4"], "150=4|11=B|41=A")


@pytest.mark.parametrize(("held", "report"), [(True, "11=B|41=A"), (False, "11=A|58=CANCEL_ON_DISCONNECT*")])
def test_a_crash_ends_the_connection_before_an_opening_that_the_venue_was_down_for(start, held, report):
    harness = start(hours={}, start_time="2026-01-05 09:00", session_defaults={"cancel_on_disconnect": not held})
    broker = harness.broker()
    harness.broker("BROKER2").order("11=S|54=2")
    if held:
        hold_a_cancel(harness, broker)
    else:
        broker.order("11=A")
    harness.now += 3_600_000
    harness.crash()
    broker.log_on()
    expect([each for each in broker.resend(3 + held) if each[35] != "4"], f"150=4|14=0|{report}")


def test_a_reset_forgets_held_requests_with_their_orders(harness, broker):
    hold_a_cancel(harness, broker)
    harness.act("reset")
    harness.crash()
    expect(broker.log_on(), "35=A|34=4")


def test_a_request_that_a_hold_made_too_late_is_no_finding(harness, broker):
    hold_a_cancel(harness, broker)
    harness.act("fill", order_id=1)
    harness.wait(10)
    fault(harness, "release")
    expect(broker.take(), "150=F|39=6", "35=9|39=2|102=0")
    assert not harness.venue.findings.all()


def test_the_throttle_counts_any_second_and_not_what_it_refuses(harness, broker):
    harness.act("throttle", session="BROKER1", messages_per_second=2)
    expect(broker.order("11=A"), "150=0")
    harness.wait(0.6)
    expect(broker.order("11=B"), "150=0")
    harness.wait(0.399)
    assert expect(broker.order("11=C"), "150=8|39=8|37=NONE|103=99|58=THROTTLED*")[58].endswith("in 1 ms")
    harness.wait(0.001)
    expect(broker.order("11=C") + broker.order("11=D"), "150=0", "150=8")
    harness.act("throttle", session="BROKER1", messages_per_second=0)
    expect(broker.order("11=D"), "150=0")


def test_each_message_over_the_rate_gets_the_reject_of_its_kind(start):
    harness = start(session_defaults={"throttle": 1})
    broker = harness.broker()
    broker.order("11=A")
    expect(broker.cancel("11=B|41=A"), "35=9|37=1|39=0|434=1|102=99|58=THROTTLED*")
    expect(broker.replace("11=B|41=X"), "35=9|37=NONE|41=X|39=8|434=2|102=99")
    expect(broker.order("11=A"), "150=8|37=1|39=0")
    expect(broker.status("11=A"), "35=j|372=H|379=A|380=0|58=THROTTLED*")
    expect(broker.send("1", "112=T"), "35=0")
    expect(broker.send("j", "372=8|380=0"))
    expect(harness.broker("BROKER2").order("11=A"), "150=0")
