"""Pairs the log's answers with the venue's, order by order, so that one missing answer does not shift all the rest."""

from collections import deque
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from fixgw.logs.comparison import mismatches
from fixgw.logs.conversation import Session
from fixgw.logs.message import LoggedMessage
from fixgw.reports.results import Mismatch
from fixgw.wire.tags import Tag

WINDOW = 20_000
_MOST_CANDIDATES = 200


class Subject(NamedTuple):
    """What an answer is about. The name is usually the first ClOrdID(11) of an order."""

    session: Session
    name: str


class Verdict(NamedTuple):
    """The outcome for one answer, which the log, the venue or both gave.

    `line` is the answer's line in the log or, if only the venue gave it, the line of its request.
    """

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
    """Pairs answers of the same kind about the same order, first with first.

    An answer that finds no such partner within WINDOW answers pairs with any other about its order, or else is reported
    as missing or unexpected.
    """

    def __init__(self, ignored: Collection[int], report: Callable[[Verdict], None]) -> None:
        self.awaited = 0  # The log's answers that have no partner yet.
        self._ignored = ignored
        self._report = report
        self._queue: deque[_Answer] = deque()
        self._unpaired: dict[tuple[Subject, bool], deque[_Answer]] = {}

    def add(self, subject: Subject, message: LoggedMessage, is_logged: bool) -> bool:
        """Take an answer from the log or from the venue. Returns whether its partner had come already."""
        answer = _Answer(subject, message, is_logged)
        self._queue.append(answer)
        self._unpaired.setdefault((subject, is_logged), deque()).append(answer)
        self.awaited += is_logged
        self._pair(answer, (Tag.MSG_TYPE, Tag.EXEC_TYPE, Tag.MULTI_LEG_REPORTING_TYPE, Tag.CL_ORD_ID))
        paired = answer.partner is not None
        while self._queue and (self._queue[0].partner or len(self._queue) > WINDOW):
            self._conclude(self._queue.popleft())
        return paired

    def finish(self) -> None:
        while self._queue:
            self._conclude(self._queue.popleft())

    def _conclude(self, answer: _Answer) -> None:
        self._pair(answer, (Tag.MSG_TYPE, Tag.EXEC_TYPE, Tag.MULTI_LEG_REPORTING_TYPE))
        self._pair(answer, (Tag.CL_ORD_ID,))
        self._pair(answer, ())
        message, partner = answer.message, answer.partner
        if partner is None:
            self._remove(answer)
            logged, actual = (message, None) if answer.is_logged else (None, message)
            self._report(Verdict(message.line, answer.subject, logged, actual, ()))
        elif answer.is_logged:
            found = mismatches(message, partner.message, self._ignored)
            self._report(Verdict(message.line, answer.subject, message, partner.message, found))
            answer.partner = None  # Break the reference cycle, so that both are freed at once.

    def _pair(self, answer: _Answer, alike: tuple[int, ...]) -> None:
        """Pair it with the other side's first unpaired answer that has the same values for these tags."""
        if answer.partner:
            return
        for other in islice(self._unpaired.get((answer.subject, not answer.is_logged), ()), _MOST_CANDIDATES):
            if all(other.message.get(tag) == answer.message.get(tag) for tag in alike):
                answer.partner, other.partner = other, answer
                self._remove(answer)
                self._remove(other)
                return

    def _remove(self, answer: _Answer) -> None:
        key = answer.subject, answer.is_logged
        self._unpaired[key].remove(answer)
        self.awaited -= answer.is_logged
        if not self._unpaired[key]:
            del self._unpaired[key]
