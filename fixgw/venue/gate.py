"""Stands before the desk for a FIX session that has a throttle or a fault, or is near a limit. Others pass it by."""

import structlog

from fixgw.dialect import pending, status
from fixgw.dialect.requests import AMENDMENTS, NEW_ORDERS, REPLACES
from fixgw.dialect.status import BusinessRejectReason
from fixgw.settings.sessions import Limits
from fixgw.venue.allowance import Allowance
from fixgw.venue.desk import Desk
from fixgw.venue.faults import FaultKind
from fixgw.venue.holds import Held
from fixgw.venue.members import Member
from fixgw.wire.message import Message
from matching.events import CancelRefused, Event, MassCancelAnswered, Rejected, turned_away
from matching.orders import Order
from matching.reasons import Reason, Why

log = structlog.get_logger()


class Gate:
    def __init__(self, desk: Desk, limits: Limits) -> None:
        self.allowance = Allowance(limits)
        self._desk = desk
        self._limits = limits

    def stops(self, member: Member, message: Message) -> bool:
        """Whether the message has been dealt with here, and so is not for the desk."""
        if message.msg_type == "j" or member.settings.role == "drop_copy":
            return False
        return (
            self._throttles(member, message)
            or self._is_over_limit(member, message)
            or self._is_duplicate(member, message)
            or self._holds(member, message)
        )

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
        self._turn_away(member, message, text)
        return True

    def _is_over_limit(self, member: Member, message: Message) -> bool:
        name = member.session.name
        participant = self._desk.exchange.market.participants[name]
        if message.fields.get(97) == "Y" and message.fields.get(11, "?") in participant.client_ids:
            return False  # the exchange will ignore it, and a reject would deny an order that stands
        if text := self.allowance.refusal(participant, message.msg_type):
            log.warning("limit_reached", session=name, msg_type=message.msg_type, text=text)
            self._turn_away(member, message, text)
        return text is not None

    def _turn_away(self, member: Member, message: Message, text: str) -> None:
        """The exchange never sees the message, so its ClOrdID(11) stays free."""
        desk, name = self._desk, member.session.name
        if message.msg_type in NEW_ORDERS:
            for terms in member.requests.orders_in(message):
                order = desk.find_order(name, terms.client_id)
                desk.answer(member, message, "8", pending.order_reject(desk.reporter, name, terms, order, text))
        elif message.msg_type in AMENDMENTS:
            order = desk.find_order(name, message.fields[41])
            desk.answer(member, message, "9", pending.cancel_reject(desk.reporter, message, order, text))
        else:
            desk.answer(member, message, "j", status.business_reject(message, BusinessRejectReason.OTHER, text))

    def _is_duplicate(self, member: Member, message: Message) -> bool:
        """A held request's ClOrdID(11) is taken, though the exchange does not know it yet."""
        desk, name = self._desk, member.session.name
        if message.msg_type not in (*NEW_ORDERS, *AMENDMENTS, "q"):
            return False
        client_ids = (part.fields[11] for part in message.groups.get(552, (message,)))
        if (taken := next((each for each in client_ids if desk.holds.find(name, each)), None)) is None:
            return False
        if message.fields.get(97) != "Y":
            why = Why(Reason.DUPLICATE_CLORDID, f"ClOrdID {taken} belongs to a request that is pending")
            desk.publish(self._refusals(member, message, why), message)
        return True

    def _refusals(self, member: Member, message: Message, why: Why) -> list[Event]:
        name, fields, find = member.session.name, message.fields, self._desk.find_order
        if message.msg_type in NEW_ORDERS:
            orders = member.requests.orders_in(message)
            return [Rejected(*turned_away(name, terms, find(name, terms.client_id)), why) for terms in orders]
        if message.msg_type == "q":
            return [MassCancelAnswered(name, fields[11], 0, why)]
        is_replace = message.msg_type in REPLACES
        return [CancelRefused.of(find(name, fields[41]), name, fields[11], fields[41], is_replace, why)]

    def _holds(self, member: Member, message: Message) -> bool:
        desk = self._desk
        if (order := self._target(member.session.name, message)) is None:
            return False
        queued = order.id in desk.holds.statuses  # no request overtakes another for the same order
        if not (queued or (order.leaves and member.faults.take(FaultKind.HOLD, message.msg_type))):
            return False
        waiting = [held.request for held in desk.holds.by_session.get(order.owner, {}).values()]
        size = sum(len(request.raw) for request in (*waiting, message))
        if len(waiting) >= self._limits.queued_messages or size > self._limits.queued_bytes:
            text = "PENDING_LIMIT: no more requests can be pending, by limits.queued_messages and limits.queued_bytes"
            self._turn_away(member, message, text)
            return True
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
