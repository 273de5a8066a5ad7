"""Runs own flow, on a thread of its own: it scores the checks as orders come, and brings the flow to its end."""

import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from fixgw.certify.blotter import Blotter, BlotterError, Row, read_blotter
from fixgw.certify.certification import State
from fixgw.certify.conversation import LEAST_TIMEOUT_SECONDS, Conversation
from fixgw.certify.flow.checks import CHECKS, NO_DUPLICATES, WANTED
from fixgw.certify.flow.evidence import EXPORT_SECONDS, Evidence, Exercise, Reading
from fixgw.certify.flow.export import Export
from fixgw.certify.flow.following import Follower
from fixgw.certify.flow.staging import Stager
from fixgw.certify.flow.wire import RACE_SECONDS
from fixgw.reports.results import CaseResult, Outcome
from fixgw.server.errors import ControlError
from fixgw.settings.loading import load_settings
from fixgw.settings.model import Settings
from fixgw.venue.sessions import SessionContext
from fixgw.venue.venue import Venue

MOST_MESSAGES = 200_000  # The requests and reports that a run holds in memory.
# How long a blotter's file may take to come up to date: before the Logout, to be saved after it, and then at rest.
TRADING_SECONDS = 5.0
SAVING_SECONDS = 60.0
SETTLE_SECONDS = 3.0
_READING_SECONDS = 1.5
_TICK_SECONDS = 0.05
_TIMES_UNATTENDED = 3
_ASKED = ("status", "cum_qty", "leaves_qty", "avg_px", "price")
_CONFIRMATION = "the OMS's blotter (POST it to /api/v1/certification/blotter), answers to the questions, or finish"


def flow_settings(settings: Settings) -> Settings:
    """Only the checks act on orders. No tester ends an auction or an opening, and the last Logout cancels nothing."""
    profile, kept = load_settings(settings.profile), {"cancel_on_disconnect": False}
    changes = {
        "reactions": None,
        "auctions": profile.auctions,
        "opening": profile.opening,
        "session_defaults": settings.session_defaults.model_copy(update=kept),
        "sessions": settings.sessions and tuple(each.model_copy(update=kept) for each in settings.sessions),
    }
    return settings.model_copy(update=changes)


class FlowRunner:
    def __init__(self, conversation: Conversation, venue: Venue) -> None:
        """On the venue's thread, before any client is served."""
        self._certification = conversation.certification
        self._scores = self._certification.scores
        self._oms = conversation.oms
        self._venue = conversation.venue
        self._follower = Follower(conversation)
        self._settings = venue.settings
        self._due: set[str] | None = None  # The checks that apply, once the OMS's dialect is known.
        self._posted: list[tuple[Blotter, Future[dict[str, Any]]]] | None = []  # None once the run takes no more.
        self._posting = threading.Lock()
        self._open_until = 0.0
        self._last_news = time.monotonic()
        self._asking: Exercise | None = None
        self._asked: set[str] = set()
        path, columns = self._certification.blotter_path, self._scores.plan.blotter_columns
        self._export = path and Export(path, columns, self._scores.resumed is not None)  # None once it has been read.
        self._trial: Counter[str] | None = None  # How the file's latest version would fare.
        self._certification.on_blotter = self._take_blotter
        self._stager = self._attach(venue)

    def run(self) -> None:
        certification, follower = self._certification, self._follower
        try:
            self._await_logon()
            has_asked_again = NO_DUPLICATES not in self._checks_due()
            while not certification.end_reason:
                follower.catch_up(_TICK_SECONDS)
                has_asked_again = has_asked_again or follower.ask_for_an_order_again()
                follower.wire.check_recovery(LEAST_TIMEOUT_SECONDS)
                self._compare_posted()
                self._ask()
                self._score()
                if follower.ledger.size > MOST_MESSAGES:
                    certification.finish(f"the run reached its limit of {MOST_MESSAGES:,} requests and reports")
                elif self._is_covered():
                    self._on_coverage()
            self._bring_to_rest()
        finally:
            with self._posting:
                posted, self._posted = self._posted or [], None
            for _, answer in posted:
                answer.set_exception(ControlError(409, "The run has ended."))
        follower.wire.check_recovery(RACE_SECONDS)
        self._score(is_over=True)

    # On the venue's thread

    def _attach(self, venue: Venue) -> Stager:
        self._follower.attach(venue)
        # A person confirms one order for each check, and needs the rest left alone, to cancel and replace.
        times = 1 if self._certification.attended else _TIMES_UNATTENDED
        return Stager(venue, self._due_for, self._follower.applied, times)

    def _due_for(self, context: SessionContext) -> set[str]:
        if self._oms.name is None:  # The Logon came in this very turn, whose events are told only at its end.
            self._oms.adopts(context)
        return self._checks_due() if context.session.name == self._oms.name else set()

    def _checks_due(self) -> set[str]:
        """Either thread may work it out, since both get the same."""
        if self._due is None:
            plan, dialect = self._scores.plan, self._oms.dialect
            chosen = (test.id for test in plan.tests if not plan.excuse(test.id))
            self._due = {check for check in chosen if not CHECKS[check].why_skipped(dialect, self._settings)}
        return self._due

    # On the thread of whoever gives a blotter

    def _take_blotter(self, export: bytes) -> dict[str, Any]:
        answer: Future[dict[str, Any]] = Future()
        try:
            blotter = read_blotter(export, self._scores.plan.blotter_columns)
            with self._posting:
                if self._posted is None:
                    raise ControlError(409, "The run has ended.")
                self._posted.append((blotter, answer))
            self._certification.inbox.put(None)
            return answer.result()
        except BlotterError as error:
            raise ControlError(422, f"The blotter cannot be read: {error}.") from None

    # On the runner's thread

    @property
    def _evidence(self) -> Evidence:
        return self._follower.evidence

    @property
    def _has_session(self) -> bool:
        """The party is set only after the session's dialect, which its name is not."""
        return self._scores.party is not None

    def _await_logon(self) -> None:
        certification = self._certification
        if not self._has_session:
            certification.show("instruction", text="Log on, and send whatever orders you like.", do=self._oms.log_on)
            while not (self._has_session or certification.end_reason):
                self._follower.catch_up(_TICK_SECONDS)
                self._compare_posted()
            with certification.changing():
                certification.prompt = None

    def _compare_posted(self) -> None:
        while self._posted:
            blotter, answer = self._posted[0]
            try:
                counts = self._follower.compare(blotter)
            except BlotterError as error:
                answer.set_exception(error)
            else:
                # An export that was taken between two reports looks wrong, so the next one gets time to put it right.
                if not counts["wrong"]:
                    self._open_until = 0.0
                elif not self._open_until:
                    self._open_until = time.monotonic() + EXPORT_SECONDS
                self._score()
                answer.set_result(self._summary(blotter, counts))
            del self._posted[0]

    def _summary(self, blotter: Blotter, counts: Counter[str]) -> dict[str, Any]:
        differences = [each.text for each in self._evidence.wrong.values()]
        told = f"Orders that the blotter has right: {counts['right']}. Wrong: {counts['wrong']}."
        keys = ("right", "wrong", "in_flight", "absent", "unknown", "not_compared")
        return {
            "text": " ".join([told, *self._follower.grader.remarks]),
            "rows": len(blotter.rows),
            **{key: counts[key] for key in keys},
            "differences": differences,
            "skipped": blotter.skipped,
        }

    def _ask(self) -> None:
        """Keep one question open while there is something to confirm. Nothing waits for its answer."""
        certification, follower = self._certification, self._follower
        if asking := self._asking:
            with certification.lock:
                is_open, given = certification.prompt is not None, certification.given
            if is_open and not self._is_decided(asking.check):
                return
            self._asking = None
            if is_open:
                with certification.changing():
                    certification.prompt = None
            elif given:
                follower.catch_up()
                order, read = follower.ledger.by_cl_ord_id[asking.order], follower.wire.probes.read()
                row = Row(0, order.name, {key: value for key, value in given.items() if value is not None})
                self._evidence.weigh({order: row}, Reading(read, is_current=True), self._oms.dialect)
        if not self._export:
            self._open_question()

    def _open_question(self) -> None:
        certification, follower = self._certification, self._follower
        for exercise in self._evidence.exercises:
            order = follower.ledger.by_cl_ord_id[exercise.order]
            is_read = order.entries[exercise.last].number <= follower.wire.probes.read()
            if is_read and exercise.check not in self._asked and not self._is_decided(exercise.check):
                self._asked.add(exercise.check)
                self._asking, latest = exercise, order.chain[-1]
                now = f", whose latest ClOrdID is {latest}" if latest != order.name else ""
                text = f"What does the OMS show for order {order.name}{now}?"
                details = {"about": "order", "order": order.name, "cl_ord_id": order.name, "fields": list(_ASKED)}
                certification.show("question", text=text, test=exercise.check, **details)
                return

    def _is_decided(self, check: str) -> bool:
        """Whether no blotter or answer is still needed for it."""
        exercises, wrong = self._evidence.of(check), self._evidence.wrong
        if self._scores.cases[check].outcome is not Outcome.NOT_DONE:
            return True
        return bool(exercises) and all(each.order in wrong for each in exercises)

    def _wanted(self) -> list[str]:
        applied = {each.check for each in self._evidence.exercises}
        due = self._checks_due() if self._has_session else set()
        unmet = {CHECKS[check].wanted for check in due - applied}
        return [kind for kind in WANTED if kind in unmet]

    def _awaited(self) -> list[str]:
        """What the run waits for, once it wants no more orders."""
        if self._export:
            return [f"the OMS's blotter, up to date, in {self._export.path}"]
        can_confirm = self._certification.attended or not self._certification.blotter_path
        return [_CONFIRMATION] if can_confirm and not self._is_confirmed() else []

    def _is_covered(self) -> bool:
        """With only checks of the whole flow chosen, there is nothing to cover."""
        return bool(self._evidence.exercises) and not self._wanted()

    def _is_confirmed(self) -> bool:
        return all(self._is_decided(each.check) for each in self._evidence.exercises)

    def _on_coverage(self) -> None:
        certification = self._certification
        self._stager.acting = False
        if self._export:
            self._bring_to_rest()
        if not (certification.held_open or self._awaited() or time.monotonic() < self._open_until):
            certification.finish("every check had been applied")

    def _bring_to_rest(self) -> None:
        """Stop acting, let the OMS read all that it has been sent, and then read its blotter's file."""
        certification, follower, export = self._certification, self._follower, self._export
        self._stager.acting = False
        follower.await_reading(_READING_SECONDS if certification.end_reason else LEAST_TIMEOUT_SECONDS)
        self._compare_posted()
        if export and self._has_session:
            # One OMS saves its blotter as it trades, another when the session ends, and a third when it exits.
            self._wait(lambda: self._has_caught_up(export, at_rest=False), TRADING_SECONDS)
            stamp = export.stamp()
            follower.tell("logout", text="the certification is over")
            self._wait(lambda: self._is_saved(export, stamp), SAVING_SECONDS)
            self._wait(lambda: self._has_caught_up(export, at_rest=True), SETTLE_SECONDS, despite_the_end=True)
            self._compare_file(export)
        self._export = None

    def _wait(self, holds: Callable[[], bool], seconds: float, despite_the_end: bool = False) -> None:
        deadline = time.monotonic() + seconds
        while (despite_the_end or not self._certification.end_reason) and not holds() and time.monotonic() < deadline:
            self._follower.catch_up()
            self._compare_posted()
            self._score()
            time.sleep(_TICK_SECONDS)

    def _has_caught_up(self, export: Export, at_rest: bool) -> bool:
        """While orders flow, some are always in flight. At rest, only a file that is right in full ends the wait."""
        if blotter := export.look():
            self._trial = self._follower.try_out(blotter)
        if (counts := self._trial) is None:
            return False
        if at_rest:
            return not any(counts[key] for key in ("unconfirmed", "wrong", "in_flight", "absent"))
        return bool(counts["wrong"]) or not counts["unconfirmed"]

    def _is_saved(self, export: Export, at_logout: tuple[int, int] | None) -> bool:
        """A file that is merely old is worth waiting for, since the OMS may save it only now and then."""
        return self._has_caught_up(export, at_rest=False) or export.is_written_since(at_logout) or export.is_refused

    def _compare_file(self, export: Export) -> None:
        try:
            if export.blotter:
                self._follower.compare(export.blotter)
            if export.is_unreadable:
                raise BlotterError(export.problem)
        except BlotterError as error:
            self._follower.grader.problem = f"the blotter {export.path} cannot be read: {error}"
        self._score()

    def _score(self, is_over: bool = False) -> None:
        certification, follower, scores = self._certification, self._follower, self._scores
        findings = self._venue.call(lambda venue: venue.findings.all())
        findings = [each for each in findings if each.session == self._oms.name]
        follower.wire.found(findings)
        cases = (self._case(scores.blank(test), is_over) for test in scores.plan.tests)
        changed = [case for case in cases if _gist(case) != _gist(scores.cases[case.id])]
        state = State.RUNNING if follower.wire.logged_on or self._is_covered() else State.WAITING_FOR_LOGON
        wanted = [] if is_over else self._awaited() if self._is_covered() else self._wanted()
        now = (state, wanted, findings, follower.as_json())
        if changed or now != (certification.state, certification.wanted, scores.findings, certification.saved):
            with certification.changing():
                certification.state, certification.wanted, scores.findings, certification.saved = now
                for case in map(self._timed, changed):
                    scores.attempts[case.id] = int(case.outcome is not Outcome.SKIPPED)
                    scores.cases[case.id] = case  # A later blotter may take a failure back.
                    scores.record(case)

    def _timed(self, case: CaseResult) -> CaseResult:
        """The checks overlap, so each is given the wait for its own news. Together they make the run's length."""
        since, self._last_news = self._last_news, time.monotonic()
        return replace(case, seconds=self._scores.cases[case.id].seconds + self._last_news - since)

    def _case(self, blank: CaseResult, is_over: bool) -> CaseResult:
        if blank.outcome is Outcome.SKIPPED or not self._has_session:
            return blank
        if blank.id not in self._checks_due():
            reason = CHECKS[blank.id].why_skipped(self._oms.dialect, self._settings)
            return replace(blank, outcome=Outcome.SKIPPED, reason=reason)
        return self._follower.grader.grade(blank, is_over)


def _gist(case: CaseResult) -> tuple[object, ...]:
    """A ladder that has only grown is no news."""
    return case.outcome, case.reason, case.failure and case.failure.cause, *case.warnings
