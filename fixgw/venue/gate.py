"""Stands before the desk for a FIX session that has a throttle or a fault. Others never pass through it."""

import structlog

from fixgw.dialect import pending, status
from fixgw.dialect.requests import AMENDMENTS, NEW_ORDERS, REPLACES
from fixgw.dialect.status import BusinessRejectReason
from fixgw.venue.desk import Desk
from fixgw.venue.faults import FaultKind
from fixgw.venue.holds import Held
from fixgw.venue.members import Member
from fixgw.wire.message import Message
from matching.events import CancelRefused, Event, MassCancelAnswered, Rejected
from matching.orders import Order
from matching.reasons import Reason, Why

log = structlog.get_logger()


class Gate:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk

    def stops(self, member: Member, message: Message) -> bool:
        """Whether the message has been dealt with here, and so is not for the desk."""
        if message.msg_type == "j" or member.settings.role == "drop_copy":
            return False
        return self._throttles(member, message) or self._is_duplicate(member, message) or self._holds(member, message)

    def release(self, member: Member) -> None:
        """Hand the held requests to the exchange, which judges them as if they had just come."""
        holds, name = self._desk.holds, member.session.name
        for client_id in list(holds.by_session.get(name, ())):
            self._desk.serve_held(member, holds.remove(name, client_id))

    def _throttles(self, member: Member, message: Message) -> bool:
        desk, throttle, name = self._desk, member.throttle, member.session.name
        if throttle is None or not (wait_ms := throttle.wait_ms(desk.exchange.market.now)):
            return False
        text = (
            f"THROTTLED: this FIX session may send {throttle.rate} a second, and this message is over that rate; "
            f"send it again in {wait_ms} ms"
        )
        log.info("message_throttled", session=name, msg_type=message.msg_type, text=text)
        if message.msg_type in NEW_ORDERS:
            terms = member.requests.new_order(message).terms
            order = desk.find_order(name, terms.client_id)
            msg_type, body = "8", pending.order_reject(desk.reporter, name, terms, order, text)
        elif message.msg_type in AMENDMENTS:
            order = desk.find_order(name, message.fields[41])
            msg_type, body = "9", pending.cancel_reject(desk.reporter, message, order, text)
        else:
            msg_type, body = "j", status.business_reject(message, BusinessRejectReason.OTHER, text)
        desk.answer(member, message, msg_type, body)
        return True

    def _is_duplicate(self, member: Member, message: Message) -> bool:
        """A held request's ClOrdID(11) is taken, though the exchange does not know it yet."""
        desk, name, client_id = self._desk, member.session.name, message.fields.get(11, "")
        if message.msg_type not in (*NEW_ORDERS, *AMENDMENTS, "q") or not desk.holds.find(name, client_id):
            return False
        if message.fields.get(97) != "Y":
            desk.publish([self._duplicate_refusal(name, client_id, message)], message)
        return True

    def _duplicate_refusal(self, name: str, client_id: str, message: Message) -> Event:
        why = Why(Reason.DUPLICATE_CLORDID, f"ClOrdID {client_id} belongs to a request that is pending")
        if message.msg_type == "q":
            return MassCancelAnswered(name, client_id, 0, why)
        order = self._desk.find_order(name, message.fields.get(41, client_id))
        is_replace = message.msg_type in REPLACES
        if order is None:
            return CancelRefused(0, name, client_id, message.fields[41], "rejected", is_replace, why)
        if message.msg_type in AMENDMENTS:
            return CancelRefused(order.id, name, client_id, order.terms.client_id, order.status, is_replace, why)
        rejected = Rejected(*order.state(), why)
        rejected.terms = order.terms.named(client_id)
        return rejected

    def _holds(self, member: Member, message: Message) -> bool:
        desk = self._desk
        if (order := self._target(member.session.name, message)) is None:
            return False
        queued = order.id in desk.holds.statuses  # no request overtakes another for the same order
        if not (queued or (order.leaves and member.faults.take(FaultKind.HOLD, message.msg_type))):
            return False
        desk.holds.add(order.owner, Held(order.id, message))
        if order.leaves:
            desk.report(member, message, pending.pending_report(desk.reporter, message, order))
        return True

    def _target(self, name: str, message: Message) -> Order | None:
        """The order that a cancel or replace with a new ClOrdID(11) is about."""
        if message.msg_type not in AMENDMENTS:
            return None
        if message.fields[11] in self._desk.exchange.market.participants[name].client_ids:
            return None
        return self._desk.find_order(name, message.fields[41])
