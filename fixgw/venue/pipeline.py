"""The way from a socket to the exchange and back, one turn at a time."""

from collections.abc import Callable, Iterable

import structlog

from fixgw.session.connection import Connection
from fixgw.session.notices import Cause, Kind, Notice, Violation
from fixgw.session.session import Session
from fixgw.settings.sessions import Limits
from fixgw.venue.admission import Admission
from fixgw.venue.clock import Clock
from fixgw.venue.commit import Commit
from fixgw.venue.events import EventStream, Noticed, Served, party_of
from fixgw.venue.findings.detector import Detector
from fixgw.venue.jobs import ResendJob
from fixgw.venue.links import Links
from fixgw.venue.log_lines import log_notice
from fixgw.venue.order_entry import OrderEntry
from fixgw.venue.refusals import Refusals
from fixgw.venue.scheduler import TICK_MS, Scheduler
from fixgw.venue.sessions import Link, SessionContext, Sessions, Transport
from fixgw.wire.encoding import mask_secrets
from fixgw.wire.message import Message
from fixgw.wire.standard import FIX44, STANDARDS
from fixgw.wire.tags import Tag
from matching.model.commands import CancelOnDisconnect

# A connection that is accepted so soon after a stall was probably waiting in the listener's queue during it.
_ACCEPT_AFTER_STALL_MS = 1000
# A Logon in a version that is not among these is refused in the first.
_OFFERED = (FIX44, *(each for each in STANDARDS.values() if each is not FIX44))

log = structlog.get_logger()


class Pipeline:
    """Takes each message through its session, its dialect, admission and order entry, and then commits.

    `receive`, `lost`, `tick` and `shut_down` each run whole turns. The other methods that change anything are for use
    inside a turn. `now` is always the wall clock, in milliseconds.
    """

    def __init__(
        self,
        limits: Limits,
        clock: Clock,
        sessions: Sessions,
        links: Links,
        admission: Admission,
        order_entry: OrderEntry,
        scheduler: Scheduler,
        commit: Commit,
        events: EventStream,
        detector: Detector,
    ) -> None:
        self.refusals = Refusals()
        self.notice_count = 0
        self._limits = limits.connection()
        self._clock = clock
        self._sessions = sessions
        self._links = links
        self._admission = admission
        self._order_entry = order_entry
        self._scheduler = scheduler
        self._commit = commit
        self._events = events
        self._detector = detector
        self._now = self._heartbeats_checked = 0
        self._last_stall: tuple[int, int] | None = None

    def connect(
        self, transport: Transport, peer: str, now: int, objection: Callable[[str], str | None] | None = None
    ) -> Link:
        """`objection` gives the transport's reason, if it has one, to refuse a SenderCompID(49)."""

        def find_session(logon: Message) -> Session | Violation:
            if objection and (text := objection(logon.fields[Tag.SENDER_COMP_ID])):
                return Violation(Cause.BAD_CREDENTIALS, text)
            return self._sessions.find_session(logon)

        connection = Connection(find_session, now, self._limits, self._scheduler.stopwatch, _OFFERED, self._known)
        link = Link(transport, peer, connection)
        if self._last_stall and 0 <= now - self._last_stall[1] < _ACCEPT_AFTER_STALL_MS:
            link.connection.excuse(self._last_stall[0], now)
        self._links.open.add(link)
        return link

    def receive(self, link: Link, data: bytes, now: int) -> None:
        """While `link.connection.behind`, the link needs more turns with no data, but none while it is paused."""
        self._commit.begin()
        links, events, scheduler = self._links, self._events, self._scheduler
        if now != self._now or scheduler.wants_tick:  # otherwise no timer can have fallen due
            self.set_time(now)
        links.touched.add(link)
        for item in link.connection.receive(data, now):
            if not isinstance(item, Message):
                self._notice(link, item)
            elif (context := link.context) is not None:
                if events.listeners:
                    raw = mask_secrets(item.raw.decode("latin-1")).encode("latin-1")
                    events.note(Served(events.market_time, party_of(context.session), raw))
                self.serve(context, item)
                # After each message, so that the outcome does not depend on how TCP cut the input.
                if links.faulty:
                    links.apply_faults(events.market_time, now)
                if events.listeners:
                    events.collect()
        if link.connection.backlog and link not in scheduler.jobs:
            scheduler.add(link, ResendJob(link, links))
        if links.faulty or self._order_entry.exchange.take_timers_changed():
            scheduler.wants_tick = True
        self._commit.finish(now)

    def serve(self, context: SessionContext, message: Message) -> None:
        """The one path of every application message."""
        read = context.dialect.readers.get(message.msg_type)
        request = None if read is None else read(message)
        if self._admission.admits(context, request, message):
            self._order_entry.execute(context, request, message)

    def lost(self, link: Link, now: int) -> None:
        self._commit.begin()
        self.set_time(now)
        self.notices(link, link.connection.close())
        self._scheduler.wants_tick = True
        self._commit.finish(now)

    def writable(self, link: Link, yes: bool, now: int) -> None:
        link.writable = yes
        self._scheduler.wants_tick = True

    def excuse(self, since: int, now: int) -> None:
        """The venue read no socket in this time, so no client is to be called late or silent for it."""
        self._last_stall = since, now
        for link in self._links:
            link.connection.excuse(since, now)

    def tick(self, now: int) -> int:
        """Fire what is due, and give the jobs their turns. Returns the milliseconds until the next call."""
        commit, scheduler = self._commit, self._scheduler
        commit.begin()
        self.set_time(now)
        if not 0 <= now - self._heartbeats_checked < TICK_MS // 2:
            self._heartbeats_checked = now
            for link in self._links:
                self.notices(link, link.connection.tick(now))
                self._detector.tick(link, now)
        commit.finish(now)
        if scheduler.jobs:
            commit.begin()
            for _ in scheduler.turns(now):
                commit.finish(now)
                commit.begin()
            commit.finish(now)
        scheduler.wants_tick = False
        return self._wait_ms(now)

    def shut_down(self, now: int) -> None:
        self._commit.begin()
        self.set_time(now)
        for link in self._links:
            self.notices(link, link.connection.logout("the venue is shutting down", now))
            self.notices(link, link.connection.close(Cause.VENUE_DISCONNECT, "the venue stopped"))
        self._commit.finish(now)

    def catch_up(self, reset_was_due: int | None, now: int) -> None:
        """The first turn after a start: do what fell due while the venue was down."""
        order_entry, market_time = self._order_entry, self._clock.market_time(now)
        if self._clock.reset_due is not None and reset_was_due is not None and reset_was_due <= market_time:
            # Before the overdue timers fire, so that a client can still ask for their reports.
            self._reset_sequences(now)
        order_entry.now = self._heartbeats_checked = now
        order_entry.start_jobs()
        # A crash disconnects too, and it came before any timer that is overdue now.
        due = order_entry.exchange.next_due
        self._run_timers(now, market_time if due is None else min(market_time, due - 1))
        for context in self._sessions.by_name.values():
            self._disconnected(context)
        self.set_time(now)

    def set_time(self, now: int) -> None:
        """Move market time to the clock's, and report what happens on the way."""
        self._now, clock = now, self._clock
        market_time = clock.market_time(now)
        if clock.reset_due is not None and clock.reset_due <= market_time:
            self._run_timers(now, clock.reset_due - 1)  # the old day's reports go out before the Logout
            self._reset_sequences(now)
            clock.plan_reset(now)
        self._run_timers(now, market_time)

    def notices(self, link: Link, notices: Iterable[Notice]) -> None:
        """Act on what a call to the link's connection gave."""
        self._links.touched.add(link)
        for notice in notices:
            self._notice(link, notice)

    def _known(self, sender: str, target: str) -> Session | None:
        sessions = (context.session for context in self._sessions.by_name.values() if not context.is_sample)
        return next((each for each in sessions if (each.client_comp_id, each.venue_comp_id) == (sender, target)), None)

    def _wait_ms(self, now: int) -> int:
        market_time = None if self._clock.manual else self._clock.market_time(now)
        waits = [line.wait_ms(market_time, now) for line in self._links.faulty.values()]
        if market_time is not None and (due := self._order_entry.exchange.next_due) is not None:
            waits.append(max(0, due - market_time))
        if self._scheduler.jobs:
            waits.append(self._scheduler.wait_ms)
        return min(wait for wait in (TICK_MS, *waits) if wait is not None)

    def _run_timers(self, now: int, market_time: int) -> None:
        self._order_entry.set_time(now, market_time)
        self._events.market_time = market_time
        if self._events.listeners:
            self._events.collect()

    def _reset_sequences(self, now: int) -> None:
        ended = []
        for context in self._sessions.by_name.values():
            if link := context.link:
                notices = link.connection.logout("daily sequence reset; log on again with MsgSeqNum(34)=1", now)
                ended.append((link, notices + link.connection.close(Cause.VENUE_DISCONNECT, "the day ended")))
            context.session.reset()
        for link, notices in ended:  # last, so that what cancel_on_disconnect reports is in the new sequences
            self.notices(link, notices)
        log.info("daily_sequence_reset", sessions=len(self._sessions.by_name))

    def _notice(self, link: Link, notice: Notice) -> None:
        if notice.kind is Kind.LOGON_WAITS:
            self._links.pause_logon(link, self._now)
            return
        session, order_entry = link.connection.session, self._order_entry
        log_notice(link, notice)
        self._events.note(Noticed(self._events.market_time, party_of(session) if session else None, notice))
        self._detector.noticed(link, notice, self._now)
        self.notice_count += 1
        if notice.kind is Kind.LOGON_REFUSED:
            self.refusals.add(notice, link.peer, self._now)
        if notice.kind is Kind.LOGGED_ON and session is not None:
            link.context = self._sessions.by_name[session.name]
            link.context.link = link
            self._sessions.logged_on(link.context)
            self._links.fit_line(link.context)
        elif notice.kind is Kind.RESEND_REQUESTED and link.context is not None:
            order_entry.publisher.show_again(order_entry.exchange, link.context, self._now)
        elif notice.cause is not None and link.context is not None:
            context, link.context = link.context, None
            context.link = None
            self._disconnected(context)
            self._links.resume_logons(context.session)

    def _disconnected(self, context: SessionContext) -> None:
        self._order_entry.publisher.forget(context)
        self._admission.release(context)  # first, since the held requests came before the disconnect
        if context.settings.cancel_on_disconnect:
            self._order_entry.apply(CancelOnDisconnect(context.session.name))
