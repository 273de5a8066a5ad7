"""Hands admitted requests to the exchange, and sends each of its events to the FIX sessions as a report."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import structlog

from fixgw.dialects import exec_ids, reports
from fixgw.dialects.reports import BusinessRejectReason, ExecutionReport, MassStatusPlace, OrderStatus, Pending, Report
from fixgw.dialects.requests import REPLACES, MassStatusRequest, Request, StatusRequest
from fixgw.session.session import reverse_route
from fixgw.settings.model import Settings
from fixgw.venue.faults.holds import Holds
from fixgw.venue.findings.detector import Detector
from fixgw.venue.jobs import LEAD_BYTES, REPORTS_A_STEP, Pace, ReportingJob
from fixgw.venue.log_lines import log_event
from fixgw.venue.publishing.publisher import Publisher
from fixgw.venue.reactions import Reactions
from fixgw.venue.scheduler import Scheduler
from fixgw.venue.sessions import Link, SessionContext, Sessions
from fixgw.wire.message import Message
from fixgw.wire.tags import MsgType, Tag
from matching.exchange import Exchange
from matching.jobs import Job
from matching.model import events
from matching.model.commands import Command, NewOrder
from matching.model.events import (
    Accepted,
    CancelRefused,
    Event,
    MassCancelAnswered,
    OrderEvent,
    Rejected,
    Restated,
    Traded,
)
from matching.model.orders import Order, Status
from matching.model.reasons import Explanation, Reason

# These answer a request, so they go back the way that it came. Whoever sent it may not have entered the order.
_ANSWERS = frozenset({events.Cancelled, Rejected, reports.RequestPending})
_PENDING: dict[type[OrderEvent], Pending] = {events.Cancelled: "cancel", events.Replaced: "replace"}
_OF_TRADES = (events.Busted, events.Corrected)
_EXECUTION_REPORT = MsgType.EXECUTION_REPORT

Execute = Callable[[SessionContext, Request | None, Message], None]

log = structlog.get_logger()


class OrderEntry:
    """Works with requests, events and reports, and leaves their FIX form to each session's dialect.

    Every ExecID(17) is new: that of a fill, a bust or a correction is made from its trade, and any other is counted.
    """

    def __init__(
        self,
        settings: Settings,
        exchange: Exchange,
        sessions: Sessions,
        publisher: Publisher,
        scheduler: Scheduler,
        detector: Detector,
        last_exec_id: int,
        store_is_behind: Callable[[], bool],
    ) -> None:
        self.exchange = exchange
        self.ids = exchange.query.counters
        self.last_exec_id = last_exec_id
        self.now = 0  # the wall clock, for SendingTime(52)
        self.market_time = exchange.query.now  # of what is being reported, for TransactTime(60)
        self.holds = Holds()
        self.publisher = publisher
        self._reactions = Reactions(settings.reactions or ())
        self._reports_conversions = settings.rules.zero_bid.report
        self._pace = Pace(min(LEAD_BYTES, settings.limits.unsent_bytes // 4), store_is_behind)
        self._sessions = sessions
        self._scheduler = scheduler
        self._detector = detector
        self._releasing = False
        # The events that some session's dialect announces with a pending report.
        named = {kind for definition in settings.dialects() for kind in definition.pending_reports}
        self._announced = {kind for kind, name in _PENDING.items() if name in named}
        sessions.find_order = self.find_order

    def set_time(self, now: int, market_time: int) -> None:
        """Take the time for what follows, after reporting what the timers did on the way to it."""
        self.now = now
        for due, fired in self.exchange.advance(market_time):
            self.market_time = due
            self.publish(fired)
        self.market_time = market_time

    def apply(self, command: Command) -> None:
        """Carry out a command that no FIX message stands behind."""
        self.publish(self.exchange.apply(command))

    def execute(self, context: SessionContext, request: Request | None, message: Message) -> None:
        if context.is_drop_copy or not isinstance(request, Command):
            self._serve_query(context, request, message)
            return
        if self._reactions.configured and type(request) is NewOrder and request.terms.legs is None:
            request = self._reactions.attach(request, message)
        self.publish(self.exchange.apply(request), message, context.link)

    def intercept(self, interceptor: Execute) -> Execute:
        """Give each admitted request to `interceptor`, which hands it on to the function that this returns.

        It takes the method's place, so that a venue without one does no work for it.
        """
        execute, self.execute = self.execute, interceptor  # type: ignore[method-assign, assignment]
        return execute

    def execute_held(self, context: SessionContext, message: Message) -> None:
        """The client could not know what the wait would bring, so a refusal is not held against it as a finding."""
        self._releasing = True
        read = context.dialect.readers.get(message.msg_type)
        if read is None or (context.has_new_dialect and not message.raw and message.msg_type in REPLACES):
            self._refuse_unreadable(context.session.name, message)
        else:
            self.execute(context, read(message), message)
        self._releasing = False

    def _refuse_unreadable(self, owner: str, held: Message) -> None:
        """A request that was stored while its session had another dialect may mean something else in this one."""
        cl_ord_id, orig = held.fields[Tag.CL_ORD_ID], held.fields[Tag.ORIG_CL_ORD_ID]
        why = Explanation(Reason.UNSUPPORTED_ORDER, "the FIX session's dialect changed while the request was pending")
        order = self.find_order(owner, orig)
        self.publish([CancelRefused.of(order, owner, cl_ord_id, orig, held.msg_type in REPLACES, why)], held)

    def find_order(self, owner: str, cl_ord_id: str) -> Order | None:
        """By any ClOrdID(11) that it has had, or that a held request for it has."""
        if held := self.holds.find(owner, cl_ord_id):
            return self.exchange.query.order(held.order_id, owner)
        return self.exchange.find_order(owner, cl_ord_id)

    def start_over(self, exchange: Exchange) -> None:
        """Take a new exchange. What the old one still had to report goes unreported."""
        for key, job in list(self._scheduler.jobs.items()):
            if isinstance(job, ReportingJob):
                job.finish()
                del self._scheduler.jobs[key]
        self.exchange, self.ids, self.market_time = exchange, exchange.query.counters, exchange.query.now
        self.holds.clear()
        self.publisher.start_over(exchange, self.now)

    # Reports

    def publish(self, happened: list[Event], request: Message | None = None, requester: Link | None = None) -> None:
        """Tell the owners and their drop copies, and then the subscribers. `request` is what caused the events."""
        self._report(happened, request)
        if self.exchange.jobs:
            self.start_jobs(requester)
        if self.publisher.active:
            self.publisher.publish(self.exchange, happened, self.now)

    def _report(self, happened: list[Event], request: Message | None) -> None:
        held = self.holds.pending
        for event in happened:
            if not isinstance(event, OrderEvent):
                self._announce(event, request)
                continue
            if not (name := event.owner):
                continue  # the house has no FIX session
            kind, route, owner = type(event), event.terms.reply_to, self._sessions.by_name[name]
            if kind is Accepted:
                self.last_exec_id += 1
                exec_id = f"E{self.last_exec_id}"
            elif type(event) is Traded:
                exec_id = exec_ids.of_fill(event.trade_id, event.terms.side)
            elif kind is Restated and self._is_unreported(event):
                continue
            else:
                exec_id = self._exec_id(event)
                if request is not None and kind in _ANSWERS:
                    route = reverse_route(request) or ("" if kind is reports.RequestPending else route)
                if type(event) is Rejected:
                    self._note_refusal("order_rejected", event, event.terms.cl_ord_id, event.why, request)
                if kind in self._announced and not self._releasing:  # a request that was held has had its own
                    self._send_pending(owner, event, exec_id, route)
            pending = held.get(event.order_id) if held else None
            for body in owner.dialect.executions[kind](event, exec_id, self.market_time, pending):
                owner.session.send(_EXECUTION_REPORT, body, self.now, route)
            if owner.copied_to:
                self._copy(owner.copied_to, ExecutionReport(event, exec_id, self.market_time, pending))

    def _copy(self, copies: list[SessionContext], report: ExecutionReport) -> None:
        for copy in copies:
            for body in copy.dialect.writer.drop_copies(report):
                copy.session.send(_EXECUTION_REPORT, body, self.now)

    def _send_pending(self, owner: SessionContext, done: OrderEvent, exec_id: str, route: str) -> None:
        """It shows the order as it stood just before its cancel or replace."""
        assert isinstance(done, events.Cancelled | events.Replaced)
        kind, exec_id = _PENDING[type(done)], exec_ids.of_pending(exec_id)
        terms = done.previous.named(done.terms.cl_ord_id) if isinstance(done, events.Replaced) else done.terms
        status: Status = "partially_filled" if done.filled else "new"
        event = reports.RequestPending(
            done.order_id, done.owner, terms, status, done.filled, done.notional, done.orig_cl_ord_id, kind
        )
        if kind in owner.dialect.definition.pending_reports:
            for body in owner.dialect.executions[reports.RequestPending](event, exec_id, self.market_time, kind):
                owner.session.send(_EXECUTION_REPORT, body, self.now, route)
        if owner.copied_to:
            copies = [each for each in owner.copied_to if kind in each.dialect.definition.pending_reports]
            self._copy(copies, ExecutionReport(event, exec_id, self.market_time, kind))

    def execution_report(self, event: Rejected) -> ExecutionReport:
        return ExecutionReport(event, self._exec_id(event), self.market_time, self.holds.pending.get(event.order_id))

    def _exec_id(self, event: OrderEvent) -> str:
        """For any report but a simple order's fill."""
        if isinstance(event, _OF_TRADES):
            return exec_ids.of_amendment(event)
        self.last_exec_id += 1
        return f"E{self.last_exec_id}"

    def cancel_reject(self, event: CancelRefused) -> reports.CancelReject:
        echoes = self._sessions.by_name[event.owner].dialect.writer.echoes_on_cancel_rejects
        order = self.exchange.query.order(event.order_id, event.owner) if echoes and event.order_id else None
        pending = self.holds.pending.get(event.order_id)
        return reports.CancelReject(event, self.market_time, pending, order.terms if order else None)

    def answer(self, context: SessionContext, request: Message, report: Report) -> None:
        context.send(report, self.now, reverse_route(request))

    def _is_unreported(self, event: OrderEvent) -> bool:
        assert isinstance(event, Restated)
        return event.why.reason is Reason.ZERO_BID_CONVERTED and not self._reports_conversions

    def _announce(self, event: Event, request: Message | None) -> None:
        by_name, time = self._sessions.by_name, self.market_time
        match event:
            case CancelRefused() if request is not None:
                self._note_refusal("cancel_rejected", event, event.cl_ord_id, event.why, request)
                self.answer(by_name[event.owner], request, self.cancel_reject(event))
            case MassCancelAnswered() if request is not None:
                if event.refusal is not None:
                    self._note_refusal("mass_cancel_rejected", event, event.cl_ord_id, event.refusal, request)
                self.last_exec_id += 1
                report = reports.MassCancelReport(request, event, f"M{self.last_exec_id}", time)
                self.answer(by_name[event.owner], request, report)
            case events.QuotesAnswered() if request is not None:
                if event.refusal is not None:
                    _log_refusal("quote_rejected", event.owner, request.fields.get(Tag.QUOTE_ID, ""), event.refusal)
                self.answer(by_name[event.owner], request, reports.QuoteAcknowledgement(request, event, time))
            case events.QuotePurged():
                by_name[event.owner].send(reports.QuoteRemoval(event, time), self.now, event.terms.reply_to)
            case events.AuctionStarted() | events.AuctionEnded():
                for context in by_name.values():
                    if context.link and context.settings.auction_notices:  # a late notice would be of no use
                        context.send(reports.AuctionNotice(event, time), self.now)
            case _:
                log_event(event)

    def _note_refusal(
        self,
        name: str,
        event: Rejected | CancelRefused | MassCancelAnswered,
        cl_ord_id: str,
        why: Explanation,
        request: Message | None,
    ) -> None:
        _log_refusal(name, event.owner, cl_ord_id, why)
        if request is not None and not self._releasing:
            self._detector.refused(self._sessions.by_name[event.owner], request, event, self.now)

    # Messages that change nothing in the exchange

    def _serve_query(self, context: SessionContext, request: Request | None, message: Message) -> None:
        session = context.session
        if message.msg_type == MsgType.BUSINESS_MESSAGE_REJECT:
            # It is never answered, or two engines could reject each other for ever.
            log.warning("business_reject_received", session=session.name, text=message.fields.get(Tag.TEXT, ""))
            self._detector.rejected_by(session, message, self.now)
        elif context.dialect.publishing.serves(message.msg_type) and context.dialect.definition.serves(
            message.msg_type
        ):
            self.publisher.serve(self.exchange, context, message, self.now)
        elif context.is_drop_copy:
            self._refuse(context, message, BusinessRejectReason.NOT_AUTHORIZED, "a drop copy session cannot trade")
        elif isinstance(request, StatusRequest):
            self._send_status(context, request, message)
        elif isinstance(request, MassStatusRequest):
            self._send_mass_status(context, request, message)
        else:
            text = f"this venue does not serve {context.dialect.dictionary.message_label(message.msg_type)}"
            self._refuse(context, message, BusinessRejectReason.UNSUPPORTED_MESSAGE_TYPE, text)

    def _send_status(self, context: SessionContext, request: StatusRequest, message: Message) -> None:
        if (order := self.find_order(context.session.name, request.cl_ord_id)) is not None:
            self.answer(context, message, self.status_report(order, request.request_id))
            return
        why = Explanation(Reason.UNKNOWN_ORDER, f"this FIX session has no order with ClOrdID {request.cl_ord_id}")
        self.answer(context, message, reports.NoSuchOrder(message, why, self.market_time, request.request_id))

    def _send_mass_status(self, context: SessionContext, request: MassStatusRequest, message: Message) -> None:
        scope, link = request.scope, context.link
        if isinstance(scope, Explanation):
            self._refuse(context, message, BusinessRejectReason.OTHER, f"{scope.reason}: {scope.text}")
            return
        if not (orders := self.exchange.working_orders(context.session.name, scope)):
            why = Explanation(Reason.UNKNOWN_ORDER, "no working order matches the request")
            place = MassStatusPlace(request.request_id, 0, True)
            self.answer(context, message, reports.NoSuchOrder(message, why, self.market_time, place=place))
            return
        unsent = enumerate(orders, 1)

        def step() -> bool:
            if context.link is not link:
                return False  # the client has gone, and can ask again
            for number, order in islice(unsent, REPORTS_A_STEP):
                place = MassStatusPlace(request.request_id, len(orders), number == len(orders))
                self.answer(context, message, self.status_report(order, place=place))
            return not place.is_last

        job = ReportingJob(step, self._sessions, self._pace, link, private=True)
        self._scheduler.start(job, job, self.now)

    def status_report(
        self, order: Order, request_id: str | None = None, place: MassStatusPlace | None = None
    ) -> ExecutionReport:
        status = OrderStatus(*order.state(), order.why, request_id, place)
        return ExecutionReport(status, exec_ids.OF_STATUS, self.market_time, self.holds.pending.get(status.order_id))

    def _refuse(self, context: SessionContext, request: Message, reason: BusinessRejectReason, text: str) -> None:
        log.warning("message_refused", session=context.session.name, msg_type=request.msg_type, text=text)
        self.answer(context, request, reports.BusinessReject(request, reason, text))

    # The exchange's jobs: a mass cancel, a cancel on disconnect or a close, of very many orders

    def jobs(self) -> Iterator[ReportingJob]:
        return (job for job in self._scheduler.jobs.values() if isinstance(job, ReportingJob))

    def start_jobs(self, requester: Link | None = None) -> None:
        """Give the scheduler each job of the exchange's that it does not have yet."""
        for job in list(self.exchange.jobs):
            if job not in self._scheduler.jobs:
                work = ReportingJob(partial(self._work, job), self._sessions, self._pace, requester, private=False)
                self._scheduler.start(job, work, self.now)

    def _work(self, job: Job) -> bool:
        if job in self.exchange.jobs:  # a new trading day makes the exchange finish a close by itself
            # The orders ended, and left the published book, when the job began. Only their reports are late.
            present, self.market_time = self.market_time, job.time
            self._report(self.exchange.work(job, REPORTS_A_STEP), None)
            self.market_time = present
        return job in self.exchange.jobs


def _log_refusal(name: str, session: str, cl_ord_id: str, why: Explanation) -> None:
    log.info(name, session=session, cl_ord_id=cl_ord_id, reason=why.reason.value, text=why.text)
