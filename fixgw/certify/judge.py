"""Runs a plan's tests in turn, on a thread of its own, and leaves the FIX session clean between them."""

import time
from dataclasses import replace

from fixgw.certify.attempt import Attempt
from fixgw.certify.board import State
from fixgw.certify.conversation import Conversation, GivenUp
from fixgw.certify.plan import PlanTest
from fixgw.reports.results import CaseResult, Outcome


class Judge:
    def __init__(self, conversation: Conversation, drop_copy: Conversation) -> None:
        self._copy = drop_copy
        self._talk = conversation
        self._board = conversation.board
        self._oms = conversation.oms
        self._venue = conversation.venue

    def run(self) -> None:
        board = self._board
        try:
            while not board.ending:
                if test := board.next_test():
                    self._record(self._attempt(test))
                while board.state is State.REVIEW and not board.ending:
                    self._talk.take_in(None)
                    self._copy.start_afresh()
                    self._talk.start_afresh()
        finally:
            with board.changing():
                board.ending = board.ending or "the run met an internal error"
                board.scores.close(board.ending)
                board.state, board.test, board.prompt = State.FINISHED, None, None

    def _attempt(self, test: PlanTest) -> CaseResult:
        talk = self._talk
        attempt = Attempt(test, talk, self._copy)
        started = None
        case = self._board.scores.blank(test)
        try:
            self._prepare(attempt)
            self._venue.call(lambda venue: self._oms.set_auction_notices(venue, test.auction_notices))
            self._copy.start_afresh()
            talk.start_afresh(test.opens_with_logon)
            started = time.monotonic()
            failure = attempt.run()
            case = replace(case, outcome=Outcome.FAILED if failure else Outcome.PASSED, failure=failure)
        except GivenUp as reason:
            case = replace(case, reason=self._why_not_done(str(reason), attempt))
        if started is not None:
            case = replace(case, seconds=time.monotonic() - started, ladder=tuple(talk.ladder))
            self._venue.call(lambda venue: self._oms.set_auction_notices(venue, False))
            self._venue.call(self._oms.clear_faults)
            self._venue.call(self._copy.oms.clear_faults)
            if test.performs("set_seqnums"):  # At once, or the next message would end the connection.
                self._venue.call(self._oms.mend_numbers)
            talk.settled = attempt.unanswered
        return case

    def _prepare(self, attempt: Attempt) -> None:
        """Wait for the OMS, let it finish what the last test or its Logon began, and empty the market."""
        talk = self._talk
        while True:
            talk.catch_up()
            if not talk.logon:
                attempt.awaited = "a Logon"
                self._enter(State.WAITING_FOR_LOGON)
                talk.await_logon()
            self._enter(State.RUNNING)
            attempt.awaited = "the OMS's answer to a TestRequest"
            if not talk.settled:
                talk.round_trip(talk.patience, gap_closed=False)
            self._venue.call(self._oms.mend_numbers)
            if self._venue.call(self._oms.reset_market):
                return

    def _enter(self, state: State) -> None:
        with self._board.changing():
            self._board.state, self._board.prompt = state, None

    def _why_not_done(self, reason: str, attempt: Attempt) -> str:
        parts = [f"{reason} while it waited for {attempt.awaited}"]
        if self._board.notice and not self._talk.logon:
            parts.append(self._board.notice)
        if attempt.step and attempt.step.hint and self._board.ending:
            parts.append(f"hint: {attempt.step.hint}")
        return "; ".join(parts)

    def _record(self, case: CaseResult) -> None:
        board = self._board
        findings = self._venue.call(lambda venue: venue.findings.all())
        with board.changing():
            names = (self._oms.name, self._copy.oms.name)
            board.scores.findings = [finding for finding in findings if finding.session in names]
            board.scores.record(case)
            board.test = board.prompt = None
