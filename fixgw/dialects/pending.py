"""Answers to requests that the exchange has not seen: those that are held, and those that are throttled."""

from fixgw.dialects import codes
from fixgw.dialects.reports import Reporter
from fixgw.wire.encoding import clean
from fixgw.wire.message import Message
from matching.model.events import OrderEvent, turned_away
from matching.model.orders import Order, Terms

PENDING_CANCEL = "6"  # as ExecType(150) and as OrdStatus(39)
PENDING_REPLACE = "E"


def pending_report(reporter: Reporter, request: Message, order: Order) -> str:
    """It has the order's terms as they stand, since a replace has not changed them yet."""
    event = OrderEvent(*order.state())
    event.terms = order.terms.named(request.fields[11])
    exec_type = PENDING_CANCEL if request.msg_type == "F" else PENDING_REPLACE
    return reporter.report(event, exec_type, f"41={order.terms.cl_ord_id}\x01")


def order_id_of(body: str) -> int:
    """0 if the body is about no order. One that is starts with OrderID(37)."""
    order_id = body.partition("\x01")[0].removeprefix("37=")
    return int(order_id) if order_id.isdecimal() else 0


def with_pending_status(body: str, status: str) -> str:
    """A pending status outranks New, Partially Filled and Filled. An order that ends in any other way says so."""
    head, _, rest = body.partition("\x0139=")
    return f"{head}\x0139={status}{rest[1:]}" if rest[:1] in ("0", "1", "2") else body


def order_reject(reporter: Reporter, owner: str, terms: Terms, holder: Order | None, text: str) -> str:
    event = OrderEvent(*turned_away(owner, terms, holder))
    return reporter.report(event, "8", f"103={codes.OTHER}\x0158={clean(text)}\x01")


def cancel_reject(reporter: Reporter, request: Message, order: Order | None, text: str) -> str:
    fields = request.fields
    return (
        f"37={order.id if order else 'NONE'}\x0111={fields[11]}\x01"
        f"41={order.terms.cl_ord_id if order else fields[41]}\x01"
        f"39={codes.ORD_STATUS[order.status if order else 'rejected']}\x01"
        f"434={1 if request.msg_type == 'F' else 2}\x01102={codes.OTHER}\x01"
        f"60={reporter.transact_time}\x0158={clean(text)}\x01"
    )
