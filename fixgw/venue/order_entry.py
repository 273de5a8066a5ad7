"""The order desk: hands application messages to the exchange, and its events to the FIX sessions."""

from collections.abc import Iterator
from itertools import islice

import structlog

from fixgw.dialects import auctions, quoting, status
from fixgw.dialects.reports import Reporter
from fixgw.dialects.requests import read_scope
from fixgw.dialects.status import BusinessRejectReason
from fixgw.session.session import reverse_route
from fixgw.venue.faults.holds import Holds
from fixgw.venue.findings.watch import Watch
from fixgw.venue.publishing.publisher import Publisher
from fixgw.venue.reactions import Reactions
from fixgw.venue.sessions import SessionContext, Sessions
from fixgw.wire.message import Message
from fixgw.wire.standard import FIX44
from matching.exchange import Exchange
from matching.model.commands import Command, NewOrder
from matching.model.events import (
    AuctionEnded,
    AuctionStarted,
    Cancelled,
    CancelRefused,
    DayStarted,
    Event,
    HaltChanged,
    LuldChanged,
    MassCancelAnswered,
    OrderEvent,
    PhaseChanged,
    QuotePurged,
    QuotesAnswered,
    Rejected,
    StepSkipped,
)
from matching.model.orders import Order
from matching.model.reasons import Explanation

STATUSES_A_TURN = 2_000

log = structlog.get_logger()


class OrderEntry:
    def __init__(
        self,
        exchange: Exchange,
        sessions: Sessions,
        watch: Watch,
        reporter: Reporter,
        reactions: Reactions,
        publisher: Publisher,
    ) -> None:
        self.exchange = exchange
        self.reporter = reporter
        self.holds = Holds()
        self.publisher = publisher
        self._reactions = reactions
        self._sessions = sessions
        self._watch = watch
        self._releasing = False
        self._now = 0

    def set_time(self, now: int, market_time: int) -> None:
        """Take the time for what follows, after reporting what the timers did on the way to it."""
        self._now = now
        for due, events in self.exchange.advance(market_time):
            self.reporter.set_time(due)
            self.publish(events)
        self.reporter.set_time(market_time)

    def apply(self, command: Command) -> None:
        self.publish(self.exchange.apply(command))

    def serve(self, context: SessionContext, message: Message) -> None:
        msg_type = message.msg_type
        if msg_type == "j":  # never answered, or two engines could reject each other for ever
            log.warning("business_reject_received", session=context.session.name, text=message.fields.get(58, ""))
            self._watch.rejected_by(context.session, message, self._now)
            return
        if context.is_drop_copy and msg_type not in self.publisher.services:
            self._refuse(context, message, BusinessRejectReason.NOT_AUTHORIZED, "a drop copy session cannot trade")
            return
        if (read := context.requests.readers.get(msg_type)) is None:
            self._serve_query(context, message)
            return
        command = read(message)
        if self._reactions.configured and msg_type == "D" and type(command) is NewOrder:
            command = self._reactions.attach(command, message)
        self.publish(self.exchange.apply(command), message)

    def serve_held(self, context: SessionContext, request: Message) -> None:
        """The client could not know what the wait would bring, so a refusal is no finding."""
        self._releasing = True
        try:
            self.serve(context, request)
        finally:
            self._releasing = False

    def find_order(self, owner: str, cl_ord_id: str) -> Order | None:
        """By any ClOrdID(11) that it has had, or that a held request for it has."""
        if held := self.holds.find(owner, cl_ord_id):
            return self.exchange.market.find(held.order_id, owner)
        return self.exchange.find_order(owner, cl_ord_id)

    def report(self, context: SessionContext, request: Message, body: str) -> None:
        """Answer with an ExecutionReport that no event stands behind."""
        body = self.holds.shown(body)
        self.answer(context, request, "8", body)
        for each in context.copied_to:
            each.session.send("8", f"{body}797=Y\x01", self._now)

    def send_statuses(self, context: SessionContext, request: Message, bodies: Iterator[str]) -> None:
        """A turn's worth. The rest go out as the client reads, and its next message waits for them."""
        batch = list(islice(bodies, STATUSES_A_TURN))
        for body in batch:
            self.answer(context, request, "8", body)
        if link := context.link:
            link.statuses = (request, bodies) if len(batch) == STATUSES_A_TURN else None
            if link.statuses:
                link.connection.end_turn()

    def _serve_query(self, context: SessionContext, message: Message) -> None:
        name = context.session.name
        if message.msg_type == "H":
            order = self.find_order(name, message.fields[11])
            self.answer(context, message, "8", status.order_status(self.reporter, message, order))
        elif message.msg_type == "AF":
            scope = read_scope(message.fields, 585)
            if isinstance(scope, Explanation):
                self._refuse(context, message, BusinessRejectReason.OTHER, f"{scope.reason}: {scope.text}")
                return
            orders = self.exchange.working_orders(name, scope)
            self.send_statuses(context, message, status.mass_status(self.reporter, message, orders))
        elif message.msg_type in self.publisher.services:
            self.publisher.serve(self.exchange, context, message, self._now)
        else:
            text = f"this venue does not serve {FIX44.message_names[message.msg_type]}({message.msg_type})"
            self._refuse(context, message, BusinessRejectReason.UNSUPPORTED_MESSAGE_TYPE, text)

    def answer(self, context: SessionContext, request: Message, msg_type: str, body: str) -> None:
        if self.holds.statuses:
            body = self.holds.shown(body)
        context.session.send(msg_type, body, self._now, reverse_route(request))

    def _refuse(self, context: SessionContext, request: Message, reason: BusinessRejectReason, text: str) -> None:
        log.warning("message_refused", session=context.session.name, msg_type=request.msg_type, text=text)
        self.answer(context, request, "j", status.business_reject(request, reason, text))

    def publish(self, events: list[Event], request: Message | None = None) -> None:
        reports, sessions, now = self.reporter.execution_reports, self._sessions, self._now
        pending = self.holds.statuses
        for event in events:
            if not isinstance(event, OrderEvent):
                self._announce(event, request)
            elif event.owner and (body := reports[kind := type(event)](event)):  # the house has no FIX session
                if pending:
                    body = self.holds.shown(body)
                route = event.terms.reply_to
                if (kind is Cancelled or kind is Rejected) and request is not None:
                    route = reverse_route(request) or route  # who asks may not be who entered the order
                owner = sessions.by_name[event.owner]
                owner.session.send("8", body, now, route)
                for context in owner.copied_to:
                    context.session.send("8", f"{body}797=Y\x01", now)
                if type(event) is Rejected:
                    _log_refusal("order_rejected", event.owner, event.terms.cl_ord_id, event.why)
                    self._watch_refusal(request, event)
        if self.publisher.active:
            self.publisher.publish(self.exchange, events, now)

    def _watch_refusal(self, request: Message | None, event: Rejected | CancelRefused | MassCancelAnswered) -> None:
        if request is not None and not self._releasing:
            self._watch.refused(self._sessions.by_name[event.owner].session, request, event, self._now)

    def _announce(self, event: Event, request: Message | None) -> None:
        match event:
            case CancelRefused() if request is not None:
                _log_refusal("cancel_rejected", event.owner, event.cl_ord_id, event.why)
                self._watch_refusal(request, event)
                self.answer(self._sessions.by_name[event.owner], request, "9", self.reporter.cancel_reject(event))
            case MassCancelAnswered() if request is not None:
                if event.refusal is not None:
                    _log_refusal("mass_cancel_rejected", event.owner, event.cl_ord_id, event.refusal)
                    self._watch_refusal(request, event)
                body = self.reporter.mass_cancel_report(event, request.fields[530])
                self.answer(self._sessions.by_name[event.owner], request, "r", body)
            case QuotesAnswered() if request is not None:
                if event.refusal is not None:
                    _log_refusal("quote_rejected", event.owner, request.fields[117], event.refusal)
                if answer := quoting.acknowledgement(self.reporter, request, event):
                    self.answer(self._sessions.by_name[event.owner], request, *answer)
            case QuotePurged():
                body = quoting.purge_report(self.reporter, event)
                self._sessions.by_name[event.owner].session.send("AI", body, self._now, event.terms.reply_to)
            case AuctionStarted() | AuctionEnded():
                body = auctions.announcement(event, self.reporter.transact_time)
                for context in self._sessions.by_name.values():
                    if context.link and context.settings.auction_notices:  # a late notice would be of no use
                        context.session.send("6", body, self._now)
            case PhaseChanged():
                log.info("phase", underlying=event.underlying, phase=event.phase.value)
            case LuldChanged():
                log.info("luld", underlying=event.underlying, state=event.state.value)
            case HaltChanged(halt):
                name = "halt_began" if halt.end is None else "halt_ended"
                log.info(name, underlying=halt.underlying or "all", cause=halt.cause.value)
            case StepSkipped():
                log.warning("reaction_step_skipped", order_id=event.order_id, step=event.kind, text=event.text)
            case DayStarted():
                log.info("day_started", trade_date=event.trade_date.isoformat())


def _log_refusal(name: str, session: str, cl_ord_id: str, why: Explanation) -> None:
    log.info(name, session=session, cl_ord_id=cl_ord_id, reason=why.reason.value, text=why.text)
