"""Runs a plan's tests in turn, on a thread of its own."""

import threading
import time
from dataclasses import replace

from fixgw.certify.attempt import Attempt
from fixgw.certify.certification import TIMED_OUT, State
from fixgw.certify.conversation import Abandoned, Conversation
from fixgw.certify.dialect import NotApplicable
from fixgw.certify.plan import PlanTest
from fixgw.reports.results import CaseResult, Outcome

# Each further test of an OMS that has stopped answering would only wait as long, and fail in the same way.
MOST_UNANSWERED = 3


class PlanRunner:
    """Runs each test that is due, on an empty market, and undoes its faults and sequence changes afterwards."""

    def __init__(self, conversation: Conversation, drop_copy: Conversation, test_timeout: float | None) -> None:
        self._test_timeout = test_timeout
        self._unanswered = 0  # How many tests in a row have ended on a TestRequest with no answer.
        self._timer: threading.Timer | None = None
        self._has_logged_on = False  # The wait for the first Logon is no test's time.
        self._drop_copy = drop_copy
        self._session = conversation
        self._certification = conversation.certification
        self._oms = conversation.oms
        self._venue = conversation.venue

    def run(self) -> None:
        certification = self._certification
        while not certification.end_reason:
            if test := certification.next_test():
                try:
                    self._record(self._attempt(test))
                finally:
                    self._stop_timer()
                if self._unanswered >= MOST_UNANSWERED and not (certification.attended or certification.held_open):
                    certification.finish(
                        f"the OMS answered no TestRequest in {MOST_UNANSWERED} tests, so the run ended"
                    )
            while certification.state is State.REVIEW and not certification.end_reason:
                self._session.read_events(None)
                self._drop_copy.clear()
                self._session.clear()

    def _start_timer(self, test: PlanTest) -> None:
        if self._test_timeout and self._timer is None:
            arguments = test, self._certification.scores.attempts[test.id], self._test_timeout
            self._timer = threading.Timer(self._test_timeout, self._certification.time_out, arguments)
            self._timer.start()

    def _stop_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _attempt(self, test: PlanTest) -> CaseResult:
        session = self._session
        attempt = Attempt(test, session, self._drop_copy)
        started = None
        case = self._certification.scores.blank(test)
        try:
            self._prepare(test, attempt)
            if lack := self._oms.dialect.lack(test):  # The first test is chosen before the OMS has logged on.
                raise NotApplicable(lack)
            self._venue.call(lambda venue: self._oms.set_auction_notices(venue, test.auction_notices))
            self._drop_copy.clear()
            session.clear(self._oms.dialect.fitted(test).opens_with_logon)
            started = time.monotonic()
            failure = attempt.run()
            case = replace(case, outcome=Outcome.FAILED if failure else Outcome.PASSED, failure=failure)
        except NotApplicable as reason:
            case = replace(case, outcome=Outcome.SKIPPED, reason=str(reason))
        except Abandoned as reason:
            case = replace(case, reason=self._why_not_done(str(reason), attempt))
        if started is not None:
            case = replace(case, seconds=time.monotonic() - started, ladder=tuple(session.ladder))
            case = replace(case, warnings=tuple(attempt.warnings))
            self._venue.call(lambda venue: self._oms.set_auction_notices(venue, False))
            self._venue.call(self._oms.clear_faults)
            self._venue.call(self._drop_copy.oms.clear_faults)
            if test.performs("set_seqnums"):  # At once, or the next message would end the connection.
                self._venue.call(self._oms.adopt_sequence_numbers)
            session.settled = attempt.unanswered
            self._unanswered = self._unanswered + 1 if attempt.unanswered else 0
        return case

    def _prepare(self, test: PlanTest, attempt: Attempt) -> None:
        """Wait for the OMS, let it finish what the last test or its Logon began, and empty the market."""
        session = self._session
        while True:
            session.catch_up()
            if not session.logon:
                if self._has_logged_on:
                    self._start_timer(test)
                attempt.awaited = "a Logon"
                self._enter(State.WAITING_FOR_LOGON)
                session.await_logon()
            self._has_logged_on = True
            self._start_timer(test)
            self._enter(State.RUNNING)
            attempt.awaited = "the OMS's answer to a TestRequest"
            if not session.settled:
                session.round_trip(session.timeout, gap_closed=False)
            self._venue.call(self._oms.adopt_sequence_numbers)
            if self._venue.call(self._oms.reset_market):
                return

    def _enter(self, state: State) -> None:
        with self._certification.changing():
            self._certification.state, self._certification.prompt = state, None

    def _why_not_done(self, reason: str, attempt: Attempt) -> str:
        parts = [f"{reason} while it waited for {attempt.awaited}"]
        if not self._session.logon:  # The step's hint would blame the OMS for something else.
            absence = "the OMS was disconnected" if self._has_logged_on else None
            parts += filter(None, [self._certification.notice or absence])
        elif attempt.step and attempt.step.hint and (self._certification.end_reason or reason.startswith(TIMED_OUT)):
            parts.append(f"hint: {attempt.step.hint}")
        return "; ".join(parts)

    def _record(self, case: CaseResult) -> None:
        certification = self._certification
        findings = self._venue.call(lambda venue: venue.findings.all())
        with certification.changing():
            names = (self._oms.name, self._drop_copy.oms.name)
            certification.scores.findings = [finding for finding in findings if finding.session in names]
            certification.end_test(case)
