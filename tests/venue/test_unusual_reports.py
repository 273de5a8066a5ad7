"""Faults that refuse a request or change a report's form, and the actions that restate or repeat."""

import re

import pytest
from pydantic import ValidationError

from fixgw.venue.errors import ActionRefused
from fixgw.venue.faults.reports import ID_PREFIX
from fixgw.wire.framing import frame
from tests.support.broker import SERIES, body, expect, timestamp
from tests.venue.test_faults import fault, raw_writes


@pytest.mark.parametrize(
    ("kind", "to_order", "to_cancel"),
    [
        ("session_reject", "35=3|45=2|372=D|373=99", "35=3|45=4|372=F"),
        ("business_reject", "35=j|45=2|372=D|379=A|380=0", "35=j|45=4|372=F|379=B"),
        ("refuse", "35=8|11=A|150=8|39=8", "35=9|11=B|41=A|39=0|434=1"),
    ],
)
def test_a_refused_request_changes_nothing_and_leaves_its_id_free(harness, broker, kind, to_order, to_cancel):
    fault(harness, kind)
    expect(broker.order("11=A"), to_order)
    fault(harness, kind, msg_type="F")
    expect(broker.order("11=A"), "150=0")
    expect(broker.cancel("11=B|41=A"), to_cancel)
    expect(broker.cancel("11=B|41=A"), "150=4")


def test_a_possible_resend_is_never_refused_and_a_heartbeat_cannot_be(harness, broker):
    broker.order("11=A")
    fault(harness, "refuse")
    assert all(each.get(150) != "8" for each in broker.order("11=A|97=Y"))
    with pytest.raises(ValidationError, match="answers only a request"):
        fault(harness, "session_reject", msg_type="Heartbeat")


def test_an_acknowledgement_is_skipped_with_no_gap(harness, broker):
    fault(harness, "skip_ack")
    expect(broker.order("11=A") + broker.order("11=B"), "11=B|150=0|34=2")
    dialect = harness.venue.sessions.by_name["BROKER1"].dialect
    assert dialect.executions is dialect.writer.executions


def test_a_late_acknowledgement_counts_the_fill_that_overtook_it(harness, broker):
    fault(harness, "late_ack")
    fault(harness, "pending_new")
    pending = expect(broker.order("11=A"), "150=A|39=A|151=10")
    harness.act("fill", order_id=pending[37], quantity=4)
    ack = expect(broker.take(), "150=F|14=4", "150=0|39=1|14=4|151=6|32=")
    assert ack[17] != pending[17]


def test_a_late_fill_follows_a_cancel_but_no_other_report(harness, broker):
    order_id = broker.order("11=A")[0][37]
    fault(harness, "late_fill", count=2)
    for quantity in (1, 2, 3):
        harness.act("fill", order_id=order_id, quantity=quantity)
    expect(broker.take(), "32=1|14=1", "32=2|14=3")
    expect(broker.cancel("11=B|41=A"), "150=4|11=B|14=3|6=1.00", "150=F|11=A|39=4|32=3|14=6|151=0")


def test_a_late_acknowledgement_does_not_follow_a_cancel(harness, broker):
    fault(harness, "late_ack")
    expect(broker.order("11=A") + broker.cancel("11=B|41=A"), "150=0|11=A", "150=4|11=B")


@pytest.mark.parametrize(
    ("kind", "wanted"),
    [
        ("long_ids", f"37={ID_PREFIX}1|17={ID_PREFIX}T1B-C1|19={ID_PREFIX}T1B|11=A"),
        ("omit_optional", "58=|60=|44=1.00|32=3"),
        ("pad_numbers", "32=3.00|31=1.0000|14=3.00|151=6.00|38=9.00|44=1.0000|6=1.0000"),
    ],
)
def test_a_report_is_rewritten_and_is_resent_so(harness, broker, kind, wanted):
    harness.act("fill", order_id=broker.order("11=A")[0][37], quantity=4)
    fault(harness, kind)
    harness.act("correct", exec_id=broker.take()[0][17], quantity=3)
    expect(broker.take() + broker.resend(4), wanted, wanted)


def test_whole_seconds(harness, broker):
    fault(harness, "whole_seconds")
    assert [len(broker.order(f"11={name}")[0][60]) for name in "AB"] == [17, 21]


def test_reversed_fields_leave_a_group_in_its_order(harness, broker):
    fault(harness, "reverse_fields")
    writes = raw_writes(broker)
    legs = f"555=2|600={SERIES}|623=1|624=1|600=XYZ351221C00055000|623=1|624=2"
    head = f"35=AB|49=BROKER1|56=PHLX|34=2|52={timestamp(harness.now)}|11=A|54=1|55=[N/A]"
    text = f"{head}|{legs}|60={timestamp(harness.now)}|38=1|40=2|44=0.10|"
    broker.send_bytes(frame("FIX.4.4", text.replace("|", "\x01")))
    text = b"".join(writes).decode().replace("\x01", "|")
    assert re.search(rf"\|555=2\|600={SERIES}\|.*624=1\|.*600=XYZ351221C00055000\|.*624=2\|", text), text
    assert text.index("|52=") < text.index("|14=") < text.index("|17=") < text.index("|11=") < text.index("|37=")


def test_a_reduced_order_is_restated_keeps_its_place_and_outlasts_a_restart(harness, broker):
    order_id = broker.order("11=A")[0][37]
    broker.order("11=B")
    harness.act("fill", order_id=order_id, quantity=4)
    for quantity in (4, 10):
        with pytest.raises(ActionRefused, match="must be below 10, and above the 4"):
            harness.act("reduce_order", order_id=order_id, quantity=quantity)
    harness.act("reduce_order", order_id=order_id, quantity=7)
    expect(broker.take(), "150=F", "150=D|378=5|39=1|38=7|14=4|151=3|58=QUANTITY_REDUCED*")
    harness.restart()
    broker.take()
    broker.log_on()
    reports = harness.broker("BROKER2").order("11=S|54=2|38=5")
    assert [each[32] for each in reports[1:]] == ["3", "2"]


def test_a_status_report_comes_unasked_to_the_owner_alone(harness, broker):
    order_id = broker.order("11=A")[0][37]
    harness.act("report_status", session="BROKER1", order_id=order_id)
    expect(broker.take(), "150=I|17=0|11=A|39=0|151=10")
    harness.broker("BROKER2")
    with pytest.raises(ActionRefused, match="BROKER2 has no order"):
        harness.act("report_status", session="BROKER2", order_id=order_id)


def test_an_earlier_report_is_repeated(harness, broker):
    first, _ = broker.order("11=A") + broker.order("11=B")
    harness.act("repeat_report", session="BROKER1", exec_id=first[17])
    assert body(expect(broker.take(), "34=4")) == body(first) | {97: "Y"}
    with pytest.raises(ActionRefused, match="none of the last 1000 messages"):
        harness.act("repeat_report", session="BROKER1", exec_id="E99")
