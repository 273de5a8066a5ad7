"""Stands before the desk for a FIX session that has a throttle or a fault, or is near a limit. Others pass it by."""

import structlog

from fixgw.dialects import pending, status
from fixgw.dialects.requests import AMENDMENTS, NEW_ORDERS, REPLACES
from fixgw.dialects.status import BusinessRejectReason
from fixgw.settings.sessions import Limits
from fixgw.venue.faults.active import FaultKind
from fixgw.venue.faults.holds import Held
from fixgw.venue.order_entry import OrderEntry
from fixgw.venue.session_limits import SessionLimits
from fixgw.venue.sessions import SessionContext
from fixgw.wire.message import Message
from matching.model.events import CancelRefused, Event, MassCancelAnswered, Rejected, turned_away
from matching.model.orders import Order
from matching.model.reasons import Explanation, Reason

log = structlog.get_logger()


class Admission:
    def __init__(self, order_entry: OrderEntry, limits: Limits) -> None:
        self.limits = SessionLimits(limits)
        self._order_entry = order_entry
        self._limits = limits

    def stops(self, context: SessionContext, message: Message) -> bool:
        """Whether the message has been dealt with here, and so is not for the desk."""
        if message.msg_type == "j" or context.settings.role == "drop_copy":
            return False
        return (
            self._throttles(context, message)
            or self._is_over_limit(context, message)
            or self._is_duplicate(context, message)
            or self._holds(context, message)
        )

    def release(self, context: SessionContext) -> None:
        """Hand the held requests to the exchange, which judges them as if they had just come."""
        holds, name = self._order_entry.holds, context.session.name
        for cl_ord_id in list(holds.by_session.get(name, ())):
            self._order_entry.serve_held(context, holds.remove(name, cl_ord_id))

    def _throttles(self, context: SessionContext, message: Message) -> bool:
        order_entry, throttle, name = self._order_entry, context.throttle, context.session.name
        if throttle is None or not (wait_ms := throttle.wait_ms(order_entry.exchange.market.now)):
            return False
        text = (
            f"THROTTLED: this FIX session may send {throttle.rate} a second, and this message is over that rate; "
            f"send it again in {wait_ms} ms"
        )
        log.info("message_throttled", session=name, msg_type=message.msg_type, text=text)
        self._turn_away(context, message, text)
        return True

    def _is_over_limit(self, context: SessionContext, message: Message) -> bool:
        name = context.session.name
        participant = self._order_entry.exchange.market.participants[name]
        if message.fields.get(97) == "Y" and message.fields.get(11, "?") in participant.cl_ord_ids:
            return False  # the exchange will ignore it, and a reject would deny an order that stands
        if text := self.limits.refusal(participant, message.msg_type):
            log.warning("limit_reached", session=name, msg_type=message.msg_type, text=text)
            self._turn_away(context, message, text)
        return text is not None

    def _turn_away(self, context: SessionContext, message: Message, text: str) -> None:
        """The exchange never sees the message, so its ClOrdID(11) stays free."""
        order_entry, name = self._order_entry, context.session.name
        if message.msg_type in NEW_ORDERS:
            for terms in context.requests.orders_in(message):
                order = order_entry.find_order(name, terms.cl_ord_id)
                order_entry.answer(
                    context, message, "8", pending.order_reject(order_entry.reporter, name, terms, order, text)
                )
        elif message.msg_type in AMENDMENTS:
            order = order_entry.find_order(name, message.fields[41])
            order_entry.answer(context, message, "9", pending.cancel_reject(order_entry.reporter, message, order, text))
        else:
            order_entry.answer(context, message, "j", status.business_reject(message, BusinessRejectReason.OTHER, text))

    def _is_duplicate(self, context: SessionContext, message: Message) -> bool:
        """A held request's ClOrdID(11) is taken, though the exchange does not know it yet."""
        order_entry, name = self._order_entry, context.session.name
        if message.msg_type not in (*NEW_ORDERS, *AMENDMENTS, "q"):
            return False
        cl_ord_ids = (part.fields[11] for part in message.groups.get(552, (message,)))
        if (taken := next((each for each in cl_ord_ids if order_entry.holds.find(name, each)), None)) is None:
            return False
        if message.fields.get(97) != "Y":
            why = Explanation(Reason.DUPLICATE_CLORDID, f"ClOrdID {taken} belongs to a request that is pending")
            order_entry.publish(self._refusals(context, message, why), message)
        return True

    def _refusals(self, context: SessionContext, message: Message, why: Explanation) -> list[Event]:
        name, fields, find = context.session.name, message.fields, self._order_entry.find_order
        if message.msg_type in NEW_ORDERS:
            orders = context.requests.orders_in(message)
            return [Rejected(*turned_away(name, terms, find(name, terms.cl_ord_id)), why) for terms in orders]
        if message.msg_type == "q":
            return [MassCancelAnswered(name, fields[11], 0, why)]
        is_replace = message.msg_type in REPLACES
        return [CancelRefused.of(find(name, fields[41]), name, fields[11], fields[41], is_replace, why)]

    def _holds(self, context: SessionContext, message: Message) -> bool:
        order_entry = self._order_entry
        if (order := self._target(context.session.name, message)) is None:
            return False
        queued = order.id in order_entry.holds.statuses  # no request overtakes another for the same order
        if not (queued or (order.leaves and context.faults.take(FaultKind.HOLD, message.msg_type))):
            return False
        waiting = [held.request for held in order_entry.holds.by_session.get(order.owner, {}).values()]
        size = sum(len(request.raw) for request in (*waiting, message))
        if len(waiting) >= self._limits.queued_messages or size > self._limits.queued_bytes:
            text = "PENDING_LIMIT: no more requests can be pending, by limits.queued_messages and limits.queued_bytes"
            self._turn_away(context, message, text)
            return True
        order_entry.holds.add(order.owner, Held(order.id, message))
        if order.leaves:
            order_entry.report(context, message, pending.pending_report(order_entry.reporter, message, order))
        return True

    def _target(self, name: str, message: Message) -> Order | None:
        """The order that a cancel or replace with a new ClOrdID(11) is about."""
        if message.msg_type not in AMENDMENTS:
            return None
        if message.fields[11] in self._order_entry.exchange.market.participants[name].cl_ord_ids:
            return None
        return self._order_entry.find_order(name, message.fields[41])
