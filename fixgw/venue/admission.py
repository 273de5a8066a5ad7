"""What stands between a FIX session and the exchange: its throttle, its limits, and requests that a fault holds."""

import structlog

from fixgw.dialects.reports import BusinessReject, BusinessRejectReason, Pending, RequestPending
from fixgw.dialects.requests import Request
from fixgw.session.rejects import reject_body
from fixgw.session.session import reverse_route
from fixgw.session.tampering import is_poss_dup
from fixgw.settings.sessions import Limits
from fixgw.venue.faults.active import REFUSALS, FaultKind, Throttle
from fixgw.venue.faults.holds import Held
from fixgw.venue.order_entry import OrderEntry
from fixgw.venue.sessions import SessionContext
from fixgw.wire.message import Message, Problem, RejectReason
from fixgw.wire.tags import MsgType, Tag
from matching.model.commands import Cancel, MassCancel, NewCross, NewOrder, Replace, SetQuotes
from matching.model.events import CancelRefused, Event, MassCancelAnswered, Rejected, turned_away
from matching.model.reasons import Explanation, Reason

_Numbered = NewOrder | NewCross | Replace | Cancel | MassCancel  # the requests that use up a ClOrdID(11)

log = structlog.get_logger()


class Admission:
    """Every application message passes through here. The exchange never sees one that is refused."""

    def __init__(self, order_entry: OrderEntry, limits: Limits) -> None:
        self._order_entry = order_entry
        self._limits = limits
        self._most_orders = limits.working_orders
        self._most_cl_ord_ids = limits.client_order_ids

    def admits(self, context: SessionContext, request: Request | None, message: Message) -> bool:
        """If not, the message has been answered or held here. `request` is None if it is about no order."""
        if context.is_drop_copy or (request is None and message.msg_type == MsgType.BUSINESS_MESSAGE_REJECT):
            return True
        if context.throttle is not None and self._throttles(context, context.throttle, request, message):
            return False
        name = context.session.name
        orders, cl_ord_ids = self._order_entry.exchange.usage(name)
        if (orders >= self._most_orders or cl_ord_ids >= self._most_cl_ord_ids) and (
            why := self._over_limit(name, request, orders, cl_ord_ids)
        ):
            log.warning("limit_reached", session=name, msg_type=message.msg_type, text=f"{why.reason}: {why.text}")
            self._refuse(context, request, message, why)
            return False
        if self._order_entry.holds.pending or context.faults:
            return not self._meets_fault(context, request, message)
        return True

    def release(self, context: SessionContext) -> None:
        """Hand the held requests to the exchange, which judges them as if they had just come."""
        holds, name = self._order_entry.holds, context.session.name
        for cl_ord_id in list(holds.by_session.get(name, ())):
            self._order_entry.execute_held(context, holds.remove(name, cl_ord_id))

    def _meets_fault(self, context: SessionContext, request: Request | None, message: Message) -> bool:
        if self._refuses_for_fault(context, request, message):
            return True
        return isinstance(request, _Numbered) and (
            self._repeats_held(context, request, message) or self._holds(context, request, message)
        )

    def _refuses_for_fault(self, context: SessionContext, request: Request | None, message: Message) -> bool:
        if is_poss_dup(message.raw) or (isinstance(request, _Numbered) and request.possible_resend):
            return False  # a reject could deny an order that stands
        if (kind := next((each for each in REFUSALS if context.faults.take(each, message.msg_type)), None)) is None:
            return False
        why = Explanation(Reason.REJECTED_BY_EXCHANGE, f"the fault {kind} was set for this message")
        if kind is FaultKind.SESSION_REJECT:
            problem, seq = Problem(RejectReason.OTHER, None, why.text), int(message.fields[Tag.MSG_SEQ_NUM])
            body = reject_body(context.session.dictionary, message, seq, problem)
            context.session.send(MsgType.REJECT, body, self._order_entry.now, reverse_route(message))
        else:
            self._refuse(context, request if kind is FaultKind.REFUSE else None, message, why)
        return True

    def _throttles(
        self, context: SessionContext, throttle: Throttle, request: Request | None, message: Message
    ) -> bool:
        if not (wait_ms := throttle.wait_ms(self._order_entry.market_time)):
            return False
        why = Explanation(
            Reason.THROTTLED,
            f"this FIX session may send {throttle.rate} a second, and this message is over that rate; "
            f"send it again in {wait_ms} ms",
        )
        name = context.session.name
        log.info("message_throttled", session=name, msg_type=message.msg_type, text=f"{why.reason}: {why.text}")
        self._refuse(context, request, message, why)
        return True

    def _over_limit(self, name: str, request: Request | None, orders: int, cl_ord_ids: int) -> Explanation | None:
        if isinstance(request, NewOrder | Replace | Cancel | MassCancel) and request.possible_resend:
            used = self._order_entry.exchange.query.cl_ord_ids(name)
            if _cl_ord_ids(request)[0] in used:
                return None  # the exchange will ignore it, and a reject would deny an order that stands
        if orders >= self._most_orders and isinstance(request, NewOrder | NewCross | SetQuotes):
            return Explanation(
                Reason.ORDER_LIMIT,
                f"this FIX session has {self._most_orders} working orders and quote sides, "
                "which is limits.working_orders; cancel some first",
            )
        # Cancels go on for longer, so that a session can always take its orders back.
        spare = self._most_orders if isinstance(request, Cancel | MassCancel) else 0
        if cl_ord_ids >= self._most_cl_ord_ids + spare and isinstance(request, _Numbered):
            return Explanation(
                Reason.CLORDID_LIMIT,
                f"this FIX session has used {self._most_cl_ord_ids} ClOrdIDs today, "
                "which is limits.client_order_ids; the next trading day frees them",
            )
        return None

    def _refuse(self, context: SessionContext, request: Request | None, message: Message, why: Explanation) -> None:
        """Only the sender is told. The request's ClOrdID(11) stays free, and no drop copy hears of it."""
        order_entry = self._order_entry
        if not isinstance(request, NewOrder | NewCross | Replace | Cancel):
            order_entry.answer(context, message, BusinessReject(message, BusinessRejectReason.OTHER, why))
            return
        for event in self._refusals(request, why):
            if isinstance(event, Rejected):
                order_entry.answer(context, message, order_entry.execution_report(event))
            elif isinstance(event, CancelRefused):
                order_entry.answer(context, message, order_entry.cancel_reject(event))

    def _refusals(self, request: _Numbered, why: Explanation) -> list[Event]:
        """What the exchange would have said, had it refused the request for this reason."""
        name, find = request.owner, self._order_entry.find_order
        if isinstance(request, MassCancel):
            return [MassCancelAnswered(name, request.cl_ord_id, 0, why)]
        if isinstance(request, Cancel | Replace):
            (cl_ord_id,), orig = _cl_ord_ids(request), request.orig_cl_ord_id
            return [CancelRefused.of(find(name, orig), name, cl_ord_id, orig, isinstance(request, Replace), why)]
        orders = request.sides if isinstance(request, NewCross) else (request.terms,)
        return [Rejected(*turned_away(name, terms, find(name, terms.cl_ord_id)), why) for terms in orders]

    def _repeats_held(self, context: SessionContext, request: _Numbered, message: Message) -> bool:
        """A held request's ClOrdID(11) is taken, though the exchange does not know it yet."""
        holds, name = self._order_entry.holds, context.session.name
        if (taken := next((each for each in _cl_ord_ids(request) if holds.find(name, each)), None)) is None:
            return False
        if not request.possible_resend:
            why = Explanation(Reason.DUPLICATE_CLORDID, f"ClOrdID {taken} belongs to a request that is pending")
            self._order_entry.publish(self._refusals(request, why), message)
        return True

    def _holds(self, context: SessionContext, request: _Numbered, message: Message) -> bool:
        """Keep back a cancel or replace that a fault holds, or that would overtake a held one for the same order."""
        if not isinstance(request, Cancel | Replace):
            return False
        order_entry, name, (cl_ord_id,) = self._order_entry, context.session.name, _cl_ord_ids(request)
        if cl_ord_id in order_entry.exchange.query.cl_ord_ids(name):
            return False
        if (order := order_entry.find_order(name, request.orig_cl_ord_id)) is None:
            return False
        queued = order.id in order_entry.holds.pending
        if (
            order_entry.holds.pending.get(order.id) == "cancel"
            and context.dialect.definition.refuses_after_pending_cancel
        ):
            why = Explanation(Reason.CANCEL_PENDING, "a cancel of the order is already pending")
            self._refuse(context, request, message, why)
            return True
        if not (queued or (order.leaves and context.faults.take(FaultKind.HOLD, message.msg_type))):
            return False
        waiting = [held.request for held in order_entry.holds.by_session.get(name, {}).values()]
        size = sum(len(each.raw) for each in (*waiting, message))
        if len(waiting) >= self._limits.queued_messages or size > self._limits.queued_bytes:
            text = "no more requests can be pending, by limits.queued_messages and limits.queued_bytes"
            self._refuse(context, request, message, Explanation(Reason.PENDING_LIMIT, text))
            return True
        order_entry.holds.add(name, Held(order.id, message))
        if order.leaves:
            kind: Pending = "cancel" if isinstance(request, Cancel) else "replace"
            event = RequestPending(*order.state(), order.terms.cl_ord_id, kind)
            event.terms = order.terms.named(cl_ord_id)
            order_entry.publish([event], message)
        return True


def _cl_ord_ids(request: _Numbered) -> tuple[str, ...]:
    """A cross has one for each side."""
    if isinstance(request, NewCross):
        return tuple(terms.cl_ord_id for terms in request.sides)
    return (request.cl_ord_id if isinstance(request, Cancel | MassCancel) else request.terms.cl_ord_id,)
