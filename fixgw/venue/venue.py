"""One venue. Each call does its work, commits it, and only then writes to the sockets."""

from collections.abc import Callable, Iterable
from typing import Any

import structlog

from fixgw.dialects.reports import Reporter, Wording
from fixgw.session.connection import Connection
from fixgw.session.notices import Cause, Kind, Notice, Violation
from fixgw.session.session import Session
from fixgw.settings.model import Settings
from fixgw.store.pruner import PAUSE_MS, Pruner
from fixgw.store.store import Store, StoredCounters
from fixgw.venue import fingerprint
from fixgw.venue.actions import Action
from fixgw.venue.admission import Admission
from fixgw.venue.clock import Clock, iso_time, next_sequence_reset
from fixgw.venue.errors import CONFLICT, ActionRefused
from fixgw.venue.events import EventStream, Noticed, Performed, Served, party_of
from fixgw.venue.faults.active import Fault, FaultKind
from fixgw.venue.findings.record import Findings
from fixgw.venue.findings.watch import Watch
from fixgw.venue.links import Links
from fixgw.venue.notice_log import log_notice
from fixgw.venue.order_entry import OrderEntry
from fixgw.venue.publishing.publisher import Publisher
from fixgw.venue.reactions import Reactions
from fixgw.venue.refusals import Refusals
from fixgw.venue.sessions import Link, SessionContext, Sessions, Transport
from fixgw.wire.encoding import mask_secrets
from fixgw.wire.message import Message
from matching.exchange import Exchange
from matching.market import Counters
from matching.model.commands import CancelOnDisconnect, Forbidden, Impossible
from matching.model.rulebook import Unconverted

TICK_MS = 100

log = structlog.get_logger()


class Venue:
    """`now` is always the wall clock, in milliseconds. Not thread-safe."""

    def __init__(self, settings: Settings, store: Store, now: int) -> None:
        self.settings = settings
        self.store = store
        self.links = Links(settings.limits.unsent_bytes)
        self.hosting: Callable[[], dict[str, Any]] = dict  # what its server adds to its status
        self.stopwatch: Callable[[], float] = float  # its server's, to time each client's turn
        self.refusals = Refusals()
        self.changes = 0  # counts commits, notices and actions, for those who only need to know when to look again
        self.wants_tick = False  # something may be due sooner than the last tick said
        self._limits = settings.limits.connection()
        self._now = now
        self._heartbeats_checked = now
        self._erased = False
        self._pruner = settings.pruning and Pruner(store, settings.pruning.keep_days, settings.time_zone)
        current = fingerprint.fingerprint(settings)
        with store.reading():
            earlier = store.settings()
            held = store.held_requests()
            if earlier is not None:
                fingerprint.check(store, earlier, current)
            if settings.reactions or settings.rules.zero_bid.otherwise is Unconverted.MANUAL:
                store.orders.index_manual()
            self._stored = stored = store.counters()
            self.sessions = Sessions(settings, store.journal, store.sessions())
            self.clock = (
                Clock.fresh(settings, now) if earlier is None else Clock(settings.clock == "manual", stored.clock)
            )
            exchange = Exchange(
                settings.rulebook(),
                self.clock.market_time(now),
                None if earlier is None else store.state(),
                store.orders.find,
                Counters(stored.order_id, stored.priority, stored.trade_id),
                store.trades.find,
            )
        self.findings = Findings()
        self._watch = Watch(self.findings)
        wordings = {reason: Wording(theirs.text, theirs.code) for reason, theirs in settings.reasons.items()}
        reporter = Reporter(wordings, settings.rules.zero_bid.report, stored.exec_id)
        reactions, publisher = Reactions(settings.reactions or ()), Publisher(settings.limits, store.trades)
        self.order_entry = OrderEntry(exchange, self.sessions, self._watch, reporter, reactions, publisher)
        self.order_entry.holds.load(held)
        self.admission = Admission(self.order_entry, settings.limits)
        self.events = EventStream(store.journal, self.sessions)
        market_time = self.clock.market_time(now)
        self._reset_due = next_sequence_reset(settings, market_time)
        if self._reset_due is not None and stored.sequence_reset is not None and stored.sequence_reset <= market_time:
            # Before the overdue timers fire, so that a client can still ask for their reports.
            self._reset_sequences(now)
        # A crash disconnects too, and it came before any timer that is overdue now.
        due = exchange.next_due
        self._run_timers(now, market_time if due is None else min(market_time, due - 1))
        for context in self.sessions.by_name.values():
            self._disconnected(context)
        self._set_time(now)
        self._flush(now, current)

    def connect(
        self, transport: Transport, peer: str, now: int, objection: Callable[[str], str | None] | None = None
    ) -> Link:
        """`objection` gives the transport's reason, if it has one, to refuse a SenderCompID(49)."""

        def find_session(logon: Message) -> Session | Violation:
            if objection and (text := objection(logon.fields[49])):
                return Violation(Cause.BAD_CREDENTIALS, text)
            return self.sessions.find_session(logon)

        link = Link(transport, peer, Connection(find_session, now, self._limits, self.stopwatch))
        self.links.add(link)
        return link

    def receive(self, link: Link, data: bytes, now: int) -> None:
        """One turn. While `link.connection.behind`, the link needs more turns, with no data."""
        if now != self._now or self.wants_tick:  # or else nothing can have fallen due
            self._set_time(now)
        self.links.touched.add(link)
        context, order_entry = link.context, self.order_entry
        plain = (
            context
            and not (self.links.faulty or context.throttle or order_entry.holds.statuses or self.events.listeners)
            and self.admission.limits.is_ample(
                order_entry.exchange.market.participants[context.session.name], len(data)
            )
        )
        serve = order_entry.serve if plain else self._serve_with_care
        try:
            if link.statuses and context:
                link.connection.silence.since = now
                order_entry.send_statuses(context, *link.statuses)
                return
            for item in link.connection.receive(data, now):
                if not isinstance(item, Message):  # quicker for an order than asking whether it is a Notice
                    self._notice(link, item)
                elif link.context is not None:
                    serve(link.context, item)
        finally:
            self._flush(now)

    def lost(self, link: Link, now: int) -> None:
        self._set_time(now)
        self.notices(link, link.connection.close())
        self._flush(now)

    def writable(self, link: Link, yes: bool, now: int) -> None:
        link.writable = yes
        self.wants_tick = True

    def tick(self, now: int) -> int:
        """Fire what is due. Returns the milliseconds until the next call."""
        self._set_time(now)
        if not 0 <= now - self._heartbeats_checked < TICK_MS // 2:
            self._heartbeats_checked = now
            for link in self.links:
                self.notices(link, link.connection.tick(now))
                self._watch.tick(link, now)
        self.links.resend_more(now)
        self._flush(now)
        self.wants_tick = False
        if self.links.can_resend_more:
            return 0
        market_time = None if self.clock.manual else self.clock.market_time(now)
        waits = [line.wait_ms(market_time, now) for line in self.links.faulty.values()]
        if market_time is not None and (due := self.order_entry.exchange.next_due) is not None:
            waits.append(max(0, due - market_time))
        if self._pruner and self._pruner.take_turn(now):
            waits.append(PAUSE_MS)
        return min(wait for wait in (TICK_MS, *waits) if wait is not None)

    def perform(self, action: Action, now: int) -> dict[str, Any]:
        self._set_time(now)
        self.changes += 1
        self.events.note(performed := Performed(self.events.market_time, action))
        try:
            self._run(action, now)
            sent = sum(page.kinds.count("o") for page in self.store.journal.pages)
        except ActionRefused as refusal:
            performed.refused = refusal.status
            raise
        finally:
            self._flush(now)
        return {"market_time": iso_time(self.clock.market_time(now)), "messages_sent": sent}

    def advance(self, ms: int, now: int) -> None:
        self.clock.offset += ms
        self._set_time(now)

    def reset(self, now: int) -> None:
        """Start afresh. A client that is logged on stays so, with its sequence numbers, and no ID is used again."""
        self._flush(now)
        self.sessions.forget_disconnected()
        self.order_entry.holds.clear()
        self.refusals.latest.clear()
        self._watch.reset(self.sessions)
        for link in self.links:
            link.statuses = None
        self.clock = Clock.fresh(self.settings, now)
        self._reset_due = next_sequence_reset(self.settings, self.clock.market_time(now))
        market = self.order_entry.exchange.market
        self.order_entry.exchange = Exchange(
            market.rulebook,
            self.clock.market_time(now),
            None,
            self.store.orders.find,
            market.counters,
            self.store.trades.find,
        )
        self.order_entry.publisher.start_over(self.order_entry.exchange, now)
        self._erased = True

    def add_fault(self, context: SessionContext, kind: FaultKind, fault: Fault) -> None:
        context.faults.active[kind] = fault
        self.links.fit_line(context)

    def shut_down(self, now: int) -> None:
        self._set_time(now)
        for link in self.links:
            self.notices(link, link.connection.logout("the venue is shutting down", now))
            self.notices(link, link.connection.close(Cause.VENUE_DISCONNECT, "the venue stopped"))
        self._flush(now)

    def notices(self, link: Link, notices: Iterable[Notice]) -> None:
        """Take note of what a call to the link's connection gave."""
        self.links.touched.add(link)
        for notice in notices:
            self._notice(link, notice)

    def _run(self, action: Action, now: int) -> None:
        try:
            action.run(self, now)
        except Impossible as error:
            raise ActionRefused(str(error)) from None
        except Forbidden as error:
            raise ActionRefused(str(error), CONFLICT) from None

    def _serve_with_care(self, context: SessionContext, message: Message) -> None:
        if tapped := bool(self.events.listeners):
            raw = mask_secrets(message.raw.decode("latin-1")).encode("latin-1")
            self.events.note(Served(self.events.market_time, party_of(context.session), raw))
        if not self.admission.stops(context, message):
            self.order_entry.serve(context, message)
        # Here, so that the outcome does not depend on how TCP cut the input.
        self.links.apply_faults(self.clock.market_time(self._now), self._now)
        if tapped:
            self.events.collect()

    def _set_time(self, now: int) -> None:
        self._now = now
        market_time = self.clock.market_time(now)
        if self._reset_due is not None and self._reset_due <= market_time:
            self._run_timers(now, self._reset_due - 1)  # the old day's reports go out before the Logout
            self._reset_sequences(now)
            self._reset_due = next_sequence_reset(self.settings, market_time)
        self._run_timers(now, market_time)

    def _run_timers(self, now: int, market_time: int) -> None:
        self.order_entry.set_time(now, market_time)
        self.events.market_time = market_time
        if self.events.listeners:
            self.events.collect()

    def _reset_sequences(self, now: int) -> None:
        ended = []
        for context in self.sessions.by_name.values():
            if link := context.link:
                notices = link.connection.logout("daily sequence reset; log on again with MsgSeqNum(34)=1", now)
                ended.append((link, notices + link.connection.close(Cause.VENUE_DISCONNECT, "the day ended")))
            context.session.reset()
        for link, notices in ended:  # last, so that what cancel_on_disconnect reports is in the new sequences
            self.notices(link, notices)
        log.info("daily_sequence_reset", sessions=len(self.sessions.by_name))

    def _notice(self, link: Link, notice: Notice) -> None:
        session = link.connection.session
        log_notice(link, notice)
        self.events.note(Noticed(self.events.market_time, party_of(session) if session else None, notice))
        self._watch.noticed(link, notice, self._now)
        self.changes += 1
        if notice.kind is Kind.LOGON_REFUSED:
            self.refusals.add(notice, link.peer, self._now)
        if notice.kind is Kind.LOGGED_ON and session is not None:
            link.context = self.sessions.by_name[session.name]
            link.context.link = link
            self.links.fit_line(link.context)
        elif notice.kind is Kind.RESEND_REQUESTED and link.context is not None:
            self.order_entry.publisher.show_again(self.order_entry.exchange, link.context, self._now)
        elif notice.cause is not None and link.context is not None:
            context, link.context = link.context, None
            context.link = None
            self._disconnected(context)

    def _disconnected(self, context: SessionContext) -> None:
        self.order_entry.publisher.forget(context)
        self.admission.release(context)  # first: they came before the disconnect
        if context.settings.cancel_on_disconnect:
            self.order_entry.apply(CancelOnDisconnect(context.session.name))

    def _flush(self, now: int, settings: dict[str, Any] | None = None) -> None:
        self.store.check()  # after a failure memory is ahead of the store, so nothing more may be sent
        links, market_time = self.links, self.clock.market_time(now)
        if links.faulty:
            links.apply_faults(market_time, now)
        held = None
        if (holds := self.order_entry.holds).changed:
            held, holds.changed = holds.dump(), False
        if tapped := bool(self.events.listeners):
            self.events.collect()
        exchange = self.order_entry.exchange
        sessions = {self.sessions.by_name[page.session] for page in self.store.journal.pages}
        if links.faulty or exchange.market.timers.changed:
            self.wants_tick = True
        changes = exchange.take_changes()
        ids = exchange.market.counters
        counters = StoredCounters(
            ids.order_id,
            ids.priority,
            ids.trade_id,
            self.order_entry.reporter.last_exec_id,
            self.clock.offset,
            self._reset_due,
        )
        moved = None if counters == self._stored else counters
        if sessions or changes or moved or settings or held is not None:
            kept = [name for name, context in self.sessions.by_name.items() if context.link] if self._erased else None
            self.store.commit(now, [context.session for context in sessions], changes, moved, settings, kept, held)
            self._stored, self._erased = counters, False
            self.changes += 1
        for context in sessions:
            context.session.page = None
            if context.link is not None:
                links.touched.add(context.link)
        if tapped:
            self.events.publish()
        if links.write(market_time, now):
            self.wants_tick = True
