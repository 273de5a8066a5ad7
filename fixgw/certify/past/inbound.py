"""Follows the venue's sequence numbers, and checks what the OMS does when they jump or fall."""

from collections import deque
from dataclasses import dataclass

from fixgw.certify.past import checks
from fixgw.certify.past.entries import Entry
from fixgw.certify.past.marks import Marks
from fixgw.certify.past.timing import MOST_WAITING, Clocks, Due, is_new_day, seconds_between
from fixgw.wire.tags import MsgType, Tag


@dataclass(slots=True)
class _Gap:
    due: Due
    first: int
    last: int
    is_asked: bool
    seconds_each: float


@dataclass(slots=True)
class _Reset:
    entry: Entry
    skipped: range
    was_asked: bool


class Inbound:
    def __init__(self, marks: Marks, clocks: Clocks) -> None:
        self.recovery: Entry | None = None  # The venue's last message that opened, filled or stood behind a gap.
        self.shortest_gap = float("inf")  # The seconds for each missing message, in the gaps that were ignored.
        self._marks = marks
        self._clocks = clocks
        self._next: int | None = None
        self._last: Entry | None = None
        self._gaps: deque[_Gap] = deque()
        self._reset: _Reset | None = None
        self._too_low: Due | None = None

    @property
    def is_behind(self) -> bool:
        """Whether the OMS is waiting for a resend, and so holds back what the venue sends."""
        return any(gap.is_asked for gap in self._gaps)

    def received(self, entry: Entry, may_lack: bool) -> bool:
        """Whether its number follows the one before. `may_lack`: a line since then could not be read."""
        expected, last = self._next, self._last
        is_reset = entry.msg_type == MsgType.SEQUENCE_RESET
        following = max(entry.number(Tag.NEW_SEQ_NO), entry.seq + 1) if is_reset else entry.seq + 1
        self._last = entry
        if entry.is_resend or self.is_behind:
            self.recovery = entry
        if is_reset and entry.get(Tag.GAP_FILL_FLAG) != "Y":
            self._take_reset(entry, expected or 0)
            return True
        if expected is None or last is None or _starts_again(entry, last, expected, may_lack):
            self._next = None if entry.is_resend else following
            return False
        if is_reset and entry.seq <= expected:
            self._reset = _Reset(entry, range(entry.seq, following), entry.seq < expected or entry.is_resend)
        if entry.seq > expected and not may_lack:
            self._open_gap(entry, expected, last)
        elif entry.seq < expected and not self._fill(entry.seq, following) and not entry.is_resend:
            self._take_too_low(entry)
        self._next = max(expected, following)
        return entry.seq <= expected

    def sent(self, entry: Entry, follows: bool) -> None:
        if not follows:  # What was due may be among the messages that the log lacks.
            self._too_low = None
            for gap in self._gaps:
                gap.is_asked = True
        if entry.msg_type == MsgType.RESEND_REQUEST:
            self._take_request(entry)
        elif entry.msg_type == MsgType.LOGOUT and self._too_low and not self._too_low.ignored_by:
            self._marks.exercise(checks.TOO_LOW)
            self._too_low = None
        elif self._reset and self._last is not self._reset.entry:
            self._marks.exercise(checks.RESETS)
        for due in (*(gap.due for gap in self._gaps), *filter(None, [self._too_low])):
            due.note(entry, self._clocks)

    def close(self) -> None:
        """The connection has ended."""
        while self._gaps:
            self._judge(self._gaps.popleft())
        if self._too_low and (later := self._too_low.ignored_by):
            low = self._too_low.cause
            text = (
                f"the venue's MsgSeqNum(34) {low.seq} is too low and has no PossDupFlag(43), which ends a session; "
                f"the OMS went on with a {later.name} on line {later.line}"
            )
            self._marks.fail(checks.TOO_LOW, text, low, later)
        self._too_low = self._reset = None

    def _take_too_low(self, entry: Entry) -> None:
        if any(sent.msg_type == MsgType.LOGOUT for sent in self._marks.recently_sent()[-2:]):
            return  # The OMS's Logout was logged first, or crossed it.
        self._too_low = self._too_low or Due(entry)

    def _take_reset(self, entry: Entry, expected: int) -> None:
        if (new := entry.number(Tag.NEW_SEQ_NO)) >= expected:
            self._reset = _Reset(entry, range(expected or new, new), bool(self._gaps))
            self._next = new
            self._gaps.clear()

    def _open_gap(self, entry: Entry, expected: int, last: Entry) -> None:
        # An engine asks once, for everything, and does not ask again until that has come.
        seconds_each = seconds_between(last, entry) / (entry.seq - expected)
        gap = _Gap(Due(entry), expected, entry.seq - 1, self.is_behind, seconds_each)
        self._gaps.append(gap)
        self.recovery = entry
        for sent in self._marks.recently_sent():
            if sent.msg_type == MsgType.RESEND_REQUEST and sent.number(Tag.BEGIN_SEQ_NO) == expected:
                self._ask(gap)
        if len(self._gaps) > MOST_WAITING:
            self._judge(self._gaps.popleft())

    def _fill(self, first: int, following: int) -> bool:
        """Whether these numbers were missing."""
        filled = [gap for gap in self._gaps if first <= gap.last and gap.first < following]
        for gap in filled:
            if first <= gap.first:
                gap.first = following
            elif following > gap.last:
                gap.last = first - 1
            if gap.first > gap.last:
                self._gaps.remove(gap)
        return bool(filled)

    def _ask(self, gap: _Gap) -> None:
        gap.is_asked = True
        self._marks.exercise(checks.GAPS)

    def _take_request(self, request: Entry) -> None:
        begin, end = request.number(Tag.BEGIN_SEQ_NO), request.number(Tag.END_SEQ_NO)
        if 0 < end < begin:
            text = f"this ResendRequest asks for {begin} to {end}, which is no range"
            self._marks.fail(checks.GAPS, text, request)
        for gap in self._gaps:
            if begin <= gap.first and (not end or end >= gap.first):
                self._ask(gap)
        reset = self._reset
        if reset and begin in reset.skipped and (not reset.was_asked or self._clocks.had_time(reset.entry, request)):
            text = (
                f"the OMS asks for a resend from {begin}, though the SequenceReset on line {reset.entry.line} "
                f"moved the venue's number on to {reset.skipped.stop}"
            )
            self._marks.fail(checks.RESETS, text, request, reset.entry)

    def _judge(self, gap: _Gap) -> None:
        if not gap.is_asked and (later := gap.due.ignored_by):
            numbers = f"message {gap.first}" if gap.first == gap.last else f"messages {gap.first} to {gap.last}"
            text = (
                f"the OMS did not ask for the venue's {numbers}, missing before this one, "
                f"and went on with a {later.name} on line {later.line}"
            )
            self._marks.fail(checks.GAPS, text, gap.due.cause, later)
            self.shortest_gap = min(self.shortest_gap, gap.seconds_each)


def _starts_again(entry: Entry, last: Entry, expected: int, may_lack: bool) -> bool:
    """A reset, or a new day. Numbers may also have started again, and passed the old ones, while nothing was logged."""
    if entry.is_resend:
        return False
    may_be_reset = may_lack or entry.msg_type == MsgType.LOGON
    return (may_be_reset and entry.seq < expected) or (entry.seq != expected and is_new_day(last, entry))
