"""Answers that change nothing: an order's status, and the refusal of a message that the venue does not serve."""

from collections.abc import Iterator
from enum import IntEnum

from fixgw.dialects import instrument
from fixgw.dialects.reports import Reporter
from fixgw.wire.encoding import clean, copied
from fixgw.wire.message import Message
from fixgw.wire.standard import FIX44
from matching.model.events import OrderEvent
from matching.model.orders import Order
from matching.model.reasons import Explanation, Reason

_STATUS_EXEC_ID = "0"  # as FIX 4.4 asks of ExecType I
_UNDISCLOSED = "7"
# A message's own ID is the first that it requires, but for these.
_OWN_IDS = {"F": 11, "G": 11, "AC": 11, "8": 17, "9": 11, "Q": 17, "a": 649}


class BusinessRejectReason(IntEnum):
    OTHER = 0
    UNKNOWN_ID = 1
    UNSUPPORTED_MESSAGE_TYPE = 3
    NOT_AUTHORIZED = 6


def order_status(reporter: Reporter, request: Message, order: Order | None) -> str:
    fields = request.fields
    request_id = copied(fields, (790,))
    if order is not None:
        return _status(reporter, order, request_id)
    why = Explanation(Reason.UNKNOWN_ORDER, f"this FIX session has no order with ClOrdID {fields[11]}")
    return _no_order(reporter, request, f"11={fields[11]}\x01{request_id}{reporter.rejection(why)}")


def mass_status(reporter: Reporter, request: Message, orders: list[Order]) -> Iterator[str]:
    batch = f"584={request.fields[584]}\x01911={len(orders)}\x01"
    if not orders:
        why = Explanation(Reason.UNKNOWN_ORDER, "no working order matches the request")
        yield _no_order(reporter, request, f"{batch}912=Y\x01{reporter.text(why)}")
    for order in orders:
        yield _status(reporter, order, f"{batch}912={'Y' if order is orders[-1] else 'N'}\x01")


def business_reject(request: Message, reason: BusinessRejectReason, text: str) -> str:
    fields = request.fields
    reference = fields.get(_own_id(request.msg_type))
    about = f"379={reference}\x01" if reference else ""
    return f"45={fields[34]}\x01372={request.msg_type}\x01{about}380={reason}\x0158={clean(text)}\x01"


def _own_id(msg_type: str) -> int:
    required = (tag for tag in FIX44.body_layout(msg_type).required if FIX44.fields[tag].name.endswith("ID"))
    return _OWN_IDS.get(msg_type) or next(required, 0)


def _status(reporter: Reporter, order: Order, details: str) -> str:
    if order.why is not None:
        details += reporter.rejection(order.why) if order.status == "rejected" else reporter.text(order.why)
    return reporter.report(OrderEvent(*order.state()), "I", details, _STATUS_EXEC_ID)


def _no_order(reporter: Reporter, request: Message, details: str) -> str:
    return (
        f"37=NONE\x0117={_STATUS_EXEC_ID}\x01150=I\x0139=8\x01{instrument.echo(request.fields)}"
        f"54={request.fields.get(54, _UNDISCLOSED)}\x01151=0\x0114=0\x016=0\x0160={reporter.transact_time}\x01{details}"
    )
