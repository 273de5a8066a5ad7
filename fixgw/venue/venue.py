"""One venue: its parts, put together from its settings and its store, and the control actions on them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fixgw.settings.model import Settings
from fixgw.store.pruner import Pruner
from fixgw.store.store import Store
from fixgw.venue import fingerprint
from fixgw.venue.actions import Action
from fixgw.venue.admission import Admission
from fixgw.venue.clock import Clock, iso_time
from fixgw.venue.commit import Commit
from fixgw.venue.errors import CONFLICT, ActionRefused
from fixgw.venue.events import EventStream, Performed
from fixgw.venue.faults.active import Fault, FaultKind
from fixgw.venue.faults.reports import fit_reports
from fixgw.venue.findings.detector import Detector
from fixgw.venue.findings.record import Findings
from fixgw.venue.jobs import PruningJob, ReportingJob
from fixgw.venue.links import Links
from fixgw.venue.order_entry import OrderEntry
from fixgw.venue.pipeline import Pipeline
from fixgw.venue.publishing.publisher import Publisher
from fixgw.venue.scheduler import Scheduler
from fixgw.venue.sessions import SessionContext, Sessions
from matching.exchange import Exchange
from matching.market import Counters
from matching.model.commands import Forbidden, Impossible
from matching.model.rulebook import Unconverted
from matching.snapshot import State


@dataclass(slots=True)
class Outcome:
    """Of a control action. One that ends very many orders leaves jobs, and is finished when they are."""

    market_time: int
    own_messages: int
    jobs: list[ReportingJob]

    @property
    def finished(self) -> bool:
        return all(job.finished for job in self.jobs)

    def as_json(self) -> dict[str, Any]:
        sent = self.own_messages + sum(job.messages_sent for job in self.jobs)
        return {"market_time": iso_time(self.market_time), "messages_sent": sent}


class Venue:
    """It has no socket, thread or clock of its own: a server calls it, always with the wall clock's milliseconds.

    Each call is one or more turns, and a turn is stored before any of it is sent. After a call has raised anything
    but ActionRefused, the venue has `failed` and takes no more turns. `stopwatch` is the scheduler's.
    """

    def __init__(self, settings: Settings, store: Store, now: int, stopwatch: Callable[[], float] = float) -> None:
        self.settings = settings
        self.store = store
        self.hosting: Callable[[], dict[str, Any]] = dict  # gives the server's part of the status, such as its port
        self.links = Links(settings.limits.unsent_bytes)
        self.findings = Findings()
        self.scheduler = Scheduler(stopwatch)
        self._detector = detector = Detector(self.findings)
        current = fingerprint.fingerprint(settings)
        with store.reading():
            earlier, stored = store.settings(), store.counters()
            if earlier is not None:
                fingerprint.check(store, earlier, current)
            if settings.reactions or settings.rules.zero_bid.otherwise is Unconverted.MANUAL:
                store.orders.index_manual()
            self.sessions = sessions = Sessions(settings, store.journal, store.sessions())
            self.clock = clock = Clock(settings, now, None if earlier is None else stored.clock)
            ids = Counters(stored.order_id, stored.priority, stored.trade_id)
            exchange = self._exchange(None if earlier is None else store.state(), ids, now)
            publisher = Publisher(settings.limits, store.trades)
            self.order_entry = OrderEntry(
                settings, exchange, sessions, publisher, self.scheduler, detector, stored.exec_id, store.is_behind
            )
            self.order_entry.holds.load(store.held_requests())
            self.events = EventStream(store.journal, sessions)
            self._commit = commit = Commit(store, sessions, self.links, self.order_entry, self.events, clock)
        self.admission = Admission(self.order_entry, settings.limits)
        self.pipeline = pipeline = Pipeline(
            settings.limits,
            clock,
            sessions,
            self.links,
            self.admission,
            self.order_entry,
            self.scheduler,
            commit,
            self.events,
            detector,
        )
        # What a server calls. They are the pipeline's own methods, which saves every message a call.
        self.connect, self.receive, self.lost = pipeline.connect, pipeline.receive, pipeline.lost
        self.writable, self.excuse = pipeline.writable, pipeline.excuse
        self.tick, self.shut_down = pipeline.tick, pipeline.shut_down
        self.refusals = pipeline.refusals
        self._actions = 0
        if settings.pruning:
            self.scheduler.add("pruning", PruningJob(Pruner(store, settings.pruning.keep_days, settings.time_zone)))
        commit.begin()
        pipeline.catch_up(stored.sequence_reset, now)
        commit.settings = current
        commit.finish(now)

    @property
    def failed(self) -> bool:
        """Only meaningful between calls."""
        return self._commit.in_turn

    @property
    def changes(self) -> int:
        """Grows whenever a view may have changed, for those who only need to know when to look again."""
        return self._commit.count + self.pipeline.notice_count + self._actions

    def perform(self, action: Action, now: int) -> dict[str, Any]:
        """The answer so far. A caller that must wait for the action's jobs uses `start`."""
        return self.start(action, now).as_json()

    def start(self, action: Action, now: int) -> Outcome:
        self._commit.begin()
        earlier_jobs = set(self.order_entry.jobs())
        self.pipeline.set_time(now)
        self._actions += 1
        self.events.note(performed := Performed(self.events.market_time, action))
        self.scheduler.wants_tick = True
        if refusal := self._run(action, now):
            performed.refused = refusal.status
            self._commit.finish(now)  # timers may have fired before it
            raise refusal
        jobs = [job for job in self.order_entry.jobs() if job not in earlier_jobs]
        own_messages = self.sessions.count_uncommitted() - sum(job.messages_sent for job in jobs)
        self._commit.finish(now)
        return Outcome(self.clock.market_time(now), own_messages, jobs)

    def advance(self, ms: int, now: int) -> None:
        self.clock.offset += ms
        self.pipeline.set_time(now)

    def reset(self, now: int) -> None:
        """Start afresh. A client that is logged on stays so, with its sequence numbers, and no ID is used again."""
        self._commit.finish(now)  # what the timers have just done belongs to the market that is about to go
        self._commit.begin()
        self.sessions.forget_disconnected()
        self.refusals.latest.clear()
        self._detector.reset(self.sessions)
        self.clock.restart(now)
        self.order_entry.start_over(self._exchange(None, self.order_entry.ids, now))
        self.events.market_time = self.clock.market_time(now)
        self._commit.erases_market = True

    def add_fault(self, context: SessionContext, kind: FaultKind, fault: Fault) -> None:
        context.faults[kind] = fault
        self.links.fit_line(context)
        fit_reports(context.dialect, context.faults)

    def _exchange(self, state: State | None, ids: Counters, now: int) -> Exchange:
        store, market_time = self.store, self.clock.market_time(now)
        return Exchange(self.settings.rulebook(), market_time, state, store.orders.find, ids, store.trades.find)

    def _run(self, action: Action, now: int) -> ActionRefused | None:
        """An action refuses before it changes anything, so a refusal is no failure."""
        try:
            action.run(self, now)
        except ActionRefused as refusal:
            return refusal
        except Impossible as error:
            return ActionRefused(str(error))
        except Forbidden as error:
            return ActionRefused(str(error), CONFLICT)
        return None
