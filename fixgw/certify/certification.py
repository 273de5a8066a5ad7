"""The state of a certification, which the plan runner, the terminal and the HTTP routes share."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import StrEnum, auto
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from fixgw.certify import answers
from fixgw.certify.plan import PlanTest
from fixgw.certify.scores import Scores
from fixgw.reports.results import CaseResult, Outcome, RunResult
from fixgw.script.naming import NamingError
from fixgw.server.arguments import suggest
from fixgw.server.errors import ControlError
from fixgw.settings.values import shown
from fixgw.venue.events import VenueEvent

Prompt = dict[str, Any]
TIMED_OUT = "the test timed out"


class State(StrEnum):
    WAITING_FOR_LOGON = auto()
    RUNNING = auto()
    REVIEW = auto()
    FINISHED = auto()


class Certification:
    """The test under way, its prompt, the scores, and the commands that a tester can give.

    Any thread may use it, since every change holds `lock`. The plan runner waits on `inbox` alone: it brings the
    venue's events in order, and a None whenever a tester's command needs its attention.
    """

    def __init__(
        self,
        scores: Scores,
        held_open: bool = False,
        attended: bool = False,
        own_flow: bool = False,
        blotter_path: Path | None = None,
    ) -> None:
        self.inbox: SimpleQueue[list[VenueEvent] | None] = SimpleQueue()
        self.lock = threading.RLock()
        self.scores = scores
        self.revision = 0
        self.state = State.WAITING_FOR_LOGON
        self.prompt: Prompt | None = None
        self.test: PlanTest | None = None
        self.notice: str | None = None  # Why the OMS is not logged on.
        self.given: answers.Shown | None = None  # The answer to the last question.
        self.abandon_reason: str | None = None  # Why the test under way is to be abandoned.
        self.end_reason: str | None = None  # Why the run is to end.
        self.followed = False  # Someone has read the state by HTTP.
        self.report_read = False  # The console has fetched a report, and will fetch the final one too.
        self.end_fetched = threading.Event()
        self.held_open = held_open  # After the last test, wait for retries until told to finish.
        self.attended = attended  # A person is at the terminal.
        self.own_flow = own_flow
        self.wanted: list[str] = []  # In own flow, the kinds of order that a check still waits for.
        self.blotter_path = blotter_path
        self.on_blotter: Callable[[bytes], dict[str, Any]] | None = None  # Set while own flow can take one.
        self.saved: dict[str, Any] = {}  # What own flow needs to go on after a restart, as JSON values.
        self._retries: set[str] = set()  # The tests whose retry waits for its turn.
        self._due = list(scores.plan.tests)
        self._prompts = 0
        self._watchers: list[Callable[[], object]] = []

    @property
    def finished(self) -> bool:
        return self.state is State.FINISHED

    @contextmanager
    def watching(self, on_change: Callable[[], object]) -> Iterator[None]:
        """`on_change` is called with the lock held, on the thread that made the change."""
        with self.lock:
            self._watchers.append(on_change)
        try:
            yield
        finally:
            with self.lock:
                self._watchers.remove(on_change)

    @contextmanager
    def changing(self) -> Iterator[None]:
        with self.lock:
            yield
            self.revision += 1
            for on_change in self._watchers:
                on_change()

    # For the tester

    def view(self) -> dict[str, Any]:
        with self.lock:
            return {
                "revision": self.revision,
                "state": self.state.value,
                "plan": self.scores.plan.name,
                "session": self.scores.party and self.scores.party.name,
                "notice": self.notice,
                "test": self.test and self.test.id,
                "verdict": self.result().verdict if self.state in (State.REVIEW, State.FINISHED) else None,
                "tests": [test | {"queued": test["id"] in self._retries} for test in self.scores.listed()],
                "mode": "own_flow" if self.own_flow else "plan",
                "wanted": list(self.wanted),
                "prompt": self.prompt,
            }

    def fetch(self) -> dict[str, Any]:
        """The view, for an HTTP client.

        It notes that one is polling, so that the port stays open until it sees the end.
        """
        with self.lock:
            self.followed = True
            if self.finished:
                self.end_fetched.set()
            return self.view()

    def result(self) -> RunResult:
        with self.lock:
            return self.scores.result()

    def report(self) -> str:
        from fixgw.reports.html_report import html_report

        self.report_read = True
        return html_report(self.result())

    def answer(self, answer: Mapping[str, object]) -> None:
        with self._commanding():
            question = self.prompt
            if "id" not in answer:
                raise ControlError(422, "An answer needs the 'id' of its question.")
            if question is None or question["kind"] != "question":
                raise ControlError(409, "No question is open.")
            if str(answer["id"]) != str(question["id"]):
                raise ControlError(409, f"The open question is {question['id']}, not {shown(str(answer['id']))}.")
            self.given, self.prompt = _read_answer(answer, question["fields"]), None

    def skip(self, test_id: str | None = None, attempt: int | None = None) -> None:
        """Leave the test under way not done. With an ID or an attempt, only if that is still the one under way."""
        with self._commanding():
            test = self.test if test_id is None else self._find(test_id)
            if test is self.test and (test is None or self._is_at(test, attempt)):
                self._abandon("the tester skipped it")

    def retry(self, test_id: str | None, attempt: int | None = None) -> None:
        """Run a test next. With no ID, or the ID of the test under way, that test is abandoned and starts again.

        With `attempt`, nothing happens once a later attempt has begun, so a request that is repeated acts once.
        """
        with self._commanding():
            if self.own_flow:
                raise ControlError(409, "In own flow there is no retry, since the OMS's orders choose the checks.")
            test = self.test if test_id is None else self._find(test_id)
            if test is not None and not self._is_at(test, attempt):
                return
            if test is None or test is self.test:
                self._abandon("the tester started it again")
            if test is not None:
                self._due = [test, *(each for each in self._due if each is not test)]
                self._retries.add(test.id)
            if self.state is State.REVIEW:
                self.state = State.RUNNING

    def take_blotter(self, export: bytes) -> dict[str, Any]:
        """Hold the OMS's own book against the venue's. It may take a while, so it is not for the venue's thread."""
        if not self.own_flow:
            raise ControlError(409, "Only `fixgw certify --own-flow` takes a blotter.")
        if self.finished:
            raise ControlError(409, "The run has ended.")
        if self.on_blotter is None:
            raise ControlError(409, "The run has not begun. Log the OMS on first.")
        return self.on_blotter(export)

    def finish(self, reason: str = "the tester ended the run") -> None:
        with self.changing():
            self.end_reason, self.prompt = self.end_reason or reason, None
        self.inbox.put(None)

    # For the plan runner

    def next_test(self) -> PlanTest | None:
        """Start the next test. With none due, the run is under review, or it is to end."""
        with self.changing():
            self.abandon_reason = None
            self._due = [test for test in self._due if self.scores.cases[test.id].outcome is not Outcome.SKIPPED]
            self.test = self._due.pop(0) if self._due and not self.end_reason else None
            if self.test:
                self.scores.attempts[self.test.id] += 1
                self._retries.discard(self.test.id)
            elif not self.end_reason and (self.held_open or (self.attended and self.scores.not_passed())):
                self.state = State.REVIEW
            else:
                self.end_reason = self.end_reason or "the plan ended"
            return self.test

    def end_test(self, case: CaseResult) -> None:
        with self.changing():
            self.scores.record(case)
            if self.test and self.end_reason and case.outcome is Outcome.NOT_DONE:
                self._due.insert(0, self.test)  # A run that goes on from its data directory starts with it.
            self.test = self.prompt = None

    def time_out(self, test: PlanTest, attempt: int, seconds: float) -> None:
        with self.changing():
            if self.test is test and self._is_at(test, attempt) and not self.abandon_reason:
                self.abandon_reason, self.prompt = f"{TIMED_OUT} after {seconds:g} s", None
        self.inbox.put(None)

    def due(self) -> list[str]:
        """The IDs of the test under way and of those to come, in turn."""
        return list(dict.fromkeys(test.id for test in (self.test, *self._due) if test))

    def resume(self, due: Sequence[str]) -> None:
        """Go on with these tests, and with any other that has no result, as one that --skip no longer names."""
        tests, cases = {test.id: test for test in self.scores.plan.tests}, self.scores.cases
        unrun = (key for key in tests if cases[key].outcome is Outcome.NOT_DONE and cases[key].reason is None)
        self._due = [tests[key] for key in dict.fromkeys((*due, *unrun))]

    def show(self, kind: str, **details: object) -> None:
        """Put an instruction or a question before the tester."""
        with self.changing():
            if self.own_flow:  # There a skip is about one question, and not about all that follow.
                self.abandon_reason = None
            if (self.test or self.own_flow) and not (self.abandon_reason or self.end_reason):
                self._prompts += 1
                test_id = self.test and self.test.id
                attempt = self.scores.attempts[test_id] if test_id else 1
                self.prompt = {"id": self._prompts, "test": test_id, "attempt": attempt, "kind": kind, **details}
                self.given = None

    @contextmanager
    def _commanding(self) -> Iterator[None]:
        with self.changing():
            if self.end_reason:
                raise ControlError(409, "The run has ended.")
            yield
        self.inbox.put(None)

    def _is_at(self, test: PlanTest, attempt: int | None) -> bool:
        return attempt in (None, self.scores.attempts[test.id])

    def _abandon(self, reason: str) -> None:
        if self.test is None and not (self.own_flow and self.prompt):
            raise ControlError(409, "No test is under way.")
        self.abandon_reason, self.prompt = reason, None

    def _find(self, test_id: str) -> PlanTest:
        tests = {test.id.casefold(): test for test in self.scores.plan.tests}
        if (test := tests.get(test_id.casefold())) is None:
            hint = suggest(test_id, [each.id for each in tests.values()], "The tests are")
            raise ControlError(404, f"This run has no test {shown(test_id)}. {hint}")
        if not test.applies_under(self.scores.profile):
            raise ControlError(409, f"The test {test.id} does not apply under {self.scores.profile}.")
        if (case := self.scores.cases[test.id]).outcome is Outcome.SKIPPED:
            raise ControlError(409, f"The test {test.id} is skipped: {case.reason}.")
        return test


def _read_answer(answer: Mapping[str, object], asked: list[str]) -> answers.Shown:
    """A program may send all that it knows. Only what was asked is read."""
    if unknown := [key for key in answer if key not in ("id", *answers.FIELDS)]:
        hint = suggest(unknown[0], answers.FIELDS, "It takes")
        raise ControlError(422, f"An answer has no field {shown(unknown[0])}. {hint}")
    if missing := [field for field in asked if field not in answer]:
        raise ControlError(422, f"The answer lacks {', '.join(missing)}. Send null for what the OMS does not show.")
    try:
        return {field: answers.read_value(field, answer[field]) for field in asked}
    except NamingError as error:
        raise ControlError(422, f"Bad answer: {error}") from None
