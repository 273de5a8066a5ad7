"""Pairs the log's answers with the venue's by the order that they concern, so that one difference stays one."""

from collections import deque
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from fixgw.logs.comparison import mismatches
from fixgw.logs.conversation import Session
from fixgw.logs.message import LoggedMessage
from fixgw.reports.results import Mismatch

WINDOW = 20_000
_MOST_CANDIDATES = 200


class Subject(NamedTuple):
    """What an answer is about: as a rule, the first ClOrdID(11) of an order."""

    session: Session
    name: str


class Verdict(NamedTuple):
    """An answer of the log, of the venue, or of both. `line` is the log's; for the venue's alone, its request's."""

    line: int
    subject: Subject
    logged: LoggedMessage | None
    actual: LoggedMessage | None
    mismatches: Sequence[Mismatch]

    @property
    def same(self) -> bool:
        return bool(self.logged and self.actual and not self.mismatches)


@dataclass(slots=True, eq=False)
class _Answer:
    subject: Subject
    message: LoggedMessage
    is_logged: bool
    partner: "_Answer | None" = None


class Pairing:
    """Answers of one kind pair in turn. One that finds none within WINDOW answers pairs with any of its order's."""

    def __init__(self, ignored: Collection[int], judge: Callable[[Verdict], None]) -> None:
        self.awaited = 0  # The log's answers that have no partner yet.
        self._ignored = ignored
        self._judge = judge
        self._queue: deque[_Answer] = deque()
        self._single: dict[tuple[Subject, bool], deque[_Answer]] = {}

    def add(self, subject: Subject, message: LoggedMessage, is_logged: bool) -> bool:
        """Whether its partner had come already."""
        answer = _Answer(subject, message, is_logged)
        self._queue.append(answer)
        self._single.setdefault((subject, is_logged), deque()).append(answer)
        self.awaited += is_logged
        self._pair(answer, (35, 150, 442, 11))
        paired = answer.partner is not None
        while self._queue and (self._queue[0].partner or len(self._queue) > WINDOW):
            self._settle(self._queue.popleft())
        return paired

    def finish(self) -> None:
        while self._queue:
            self._settle(self._queue.popleft())

    def _settle(self, answer: _Answer) -> None:
        self._pair(answer, (35, 150, 442))
        self._pair(answer, (11,))
        self._pair(answer, ())
        message, partner = answer.message, answer.partner
        if partner is None:
            self._remove(answer)
            logged, actual = (message, None) if answer.is_logged else (None, message)
            self._judge(Verdict(message.line, answer.subject, logged, actual, ()))
        elif answer.is_logged:
            found = mismatches(message, partner.message, self._ignored)
            self._judge(Verdict(message.line, answer.subject, message, partner.message, found))
            answer.partner = None  # No cycle is left for the collector.

    def _pair(self, answer: _Answer, alike: tuple[int, ...]) -> None:
        """With the first single answer from the other side that has the same values for these tags."""
        if answer.partner:
            return
        for other in islice(self._single.get((answer.subject, not answer.is_logged), ()), _MOST_CANDIDATES):
            if all(other.message.get(tag) == answer.message.get(tag) for tag in alike):
                answer.partner, other.partner = other, answer
                self._remove(answer)
                self._remove(other)
                return

    def _remove(self, answer: _Answer) -> None:
        key = answer.subject, answer.is_logged
        self._single[key].remove(answer)
        self.awaited -= answer.is_logged
        if not self._single[key]:
            del self._single[key]
