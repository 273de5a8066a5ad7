"""Follows the OMS's own sequence numbers, and checks its resends."""

from collections import deque
from dataclasses import dataclass
from itertools import islice

from fixgw.certify.past import checks
from fixgw.certify.past.connection import Connection
from fixgw.certify.past.entries import Entry
from fixgw.certify.past.marks import Marks
from fixgw.certify.past.timing import MOST_WAITING, Clocks, Due, is_new_day
from fixgw.script.lru import DEFAULT_SIZE, LruCache
from fixgw.wire.tags import ADMIN_TYPES, MsgType, Tag
from fixgw.wire.timestamps import parse_timestamp

_NEVER_RESENT = ADMIN_TYPES - {MsgType.REJECT, MsgType.SEQUENCE_RESET}


@dataclass(slots=True)
class _Request:
    """A ResendRequest of the venue. The numbers from `next` to `last` are still to come."""

    due: Due
    next: int
    last: int
    first_answer: Entry | None = None


@dataclass(slots=True)
class _Hole:
    """Numbers that the OMS skipped, or that the log lacks."""

    numbers: range
    after: Entry
    left: int

    def __str__(self) -> str:
        return f"MsgSeqNum(34) jumps from {self.numbers.start - 1} to {self.numbers.stop}"


class Outbound:
    def __init__(self, marks: Marks, clocks: Clocks) -> None:
        self.has_holes = False  # Whether numbers are missing that the venue did not miss: the log is not whole.
        self.is_whole = False  # Whether the log has every message since number 1.
        self.messages: LruCache[int, Entry] = LruCache()
        self.withdrawn: LruCache[int, bool] = LruCache()  # The lines of messages that a gap fill replaced.
        self._marks = marks
        self._clocks = clocks
        self._next: int | None = None
        self._last: Entry | None = None
        self._holes: deque[_Hole] = deque()
        self._requests: deque[_Request] = deque()
        self._last_request: Entry | None = None
        self._restart: tuple[Entry, Entry] | None = None  # A Logon that went back to 1 unasked, and the last before it.

    def is_wanted(self, seq: int) -> bool:
        return any(request.next <= seq <= request.last for request in self._requests)

    def was_asked_for(self, entry: Entry) -> bool:
        """Whether the venue's last ResendRequest came after this message, and covers it."""
        asked = self._last_request
        return asked is not None and asked.line > entry.line and asked.number(Tag.BEGIN_SEQ_NO) <= entry.seq

    def just_asked_for(self) -> list[Entry]:
        """The first messages that a ResendRequest among the log's latest lines asks for, and has not got."""
        asked = self._last_request
        if asked is None or asked not in self._marks.recent:
            return []
        begin = asked.number(Tag.BEGIN_SEQ_NO)
        found = filter(None, map(self.messages.get, range(begin, begin + MOST_WAITING)))
        resent = {sent.seq for sent in self._marks.recently_sent() if sent.is_resend and sent.get(Tag.CL_ORD_ID)}
        return [entry for entry in found if entry.line < asked.line and entry.seq not in resent]

    def is_repeat(self, entry: Entry) -> bool:
        """Whether the log has shown the message before, under this number."""
        original = self.messages.get(entry.seq)
        return original is not None and original is not entry and original.body == entry.body

    def sent(self, entry: Entry, may_lack: bool) -> bool:
        """Whether the log lacks no number just before it. `may_lack`: a line since the last could not be read."""
        expected, last = self._next, self._last
        if may_lack:
            self._requests.clear()
        if entry.msg_type == MsgType.SEQUENCE_RESET:
            self._take_reset(entry)
        elif entry.is_resend or self._is_unmarked_resend(entry):
            self._take_resend(entry)
        else:
            self._take_new(entry, may_lack)
            for request in self._requests:
                request.due.note(entry, self._clocks)
            if last and is_new_day(last, entry) and entry.seq != expected:
                return False
        return not may_lack and (expected is None or entry.seq <= expected)

    def requested(self, request: Entry) -> None:
        begin, end = request.number(Tag.BEGIN_SEQ_NO), request.number(Tag.END_SEQ_NO)
        self._last_request = request
        highest = self._next - 1 if self._next else begin
        wanted = _Request(Due(request), begin, min(end or highest, highest))
        for hole in [hole for hole in self._holes if begin in hole.numbers]:
            self._holes.remove(hole)
            self._marks.warn(checks.NUMBERS, f"{hole}, and the venue asked for a resend", hole.after, request)
        if not 0 < begin <= wanted.last:
            return
        self._requests.append(wanted)
        for sent in self._marks.recently_sent():
            if sent.is_resend or sent.msg_type == MsgType.SEQUENCE_RESET:
                self._answer(sent, [wanted])
        if len(self._requests) > MOST_WAITING:
            self._judge(self._requests.popleft())

    def close(self, connection: Connection) -> None:
        while self._requests:
            self._judge(self._requests.popleft())
        while self._holes:
            self._judge_hole(self._holes.popleft())
        if self._restart:
            logon, last = self._restart
            text = f"this Logon goes back to number 1 from {last.seq} on the same day, with no ResetSeqNumFlag(141)"
            answer = connection.refusal or connection.logons.get(False)
            if answer is None:
                self._marks.warn(checks.RECONNECTS, text, logon, last)
            elif answer.seq > 1:
                self._marks.fail(checks.RECONNECTS, f"{text}, and the venue did not reset", logon, last, answer)
            self._restart = None

    def _is_unmarked_resend(self, entry: Entry) -> bool:
        return entry.msg_type != MsgType.LOGON and self.is_wanted(entry.seq) and self.is_repeat(entry)

    def _take_new(self, entry: Entry, may_lack: bool) -> None:
        expected, last = self._next, self._last
        if expected is None or last is None:
            self.is_whole = entry.seq == 1
        elif entry.msg_type == MsgType.LOGON:
            self._take_logon(entry, last, expected)
        elif (entry.seq != expected and is_new_day(last, entry)) or (entry.seq < expected and may_lack):
            self.messages, self.is_whole = LruCache(), False
        elif entry.seq > expected:
            self.is_whole = False
            self._requests.clear()
            if not may_lack:
                self._add_hole(range(expected, entry.seq), entry)
        elif entry.seq < expected:
            if self._fill_hole(entry):
                self.messages.put(entry.seq, entry)
                return
            text = f"MsgSeqNum(34) is {entry.seq} with no PossDupFlag(43), and {expected} was next"
            self._marks.fail(checks.NUMBERS, text, entry, last)
        else:
            self._marks.exercise(checks.NUMBERS)
        self._next, self._last = entry.seq + 1, entry
        self.messages.put(entry.seq, entry)

    def _take_logon(self, logon: Entry, last: Entry, expected: int) -> None:
        """A higher number is usual: an engine numbers the messages that it could not send."""
        self._marks.exercise(checks.RECONNECTS)
        if logon.seq > expected:
            self.is_whole = False
        if logon.seq >= expected or (last.msg_type == MsgType.LOGON and last.seq == logon.seq):
            return
        self.messages = LruCache()
        if logon.get(Tag.RESET_SEQ_NUM_FLAG) == "Y" or not last.is_same_day(logon):
            return
        if logon.seq == 1:
            self._restart = logon, last
        else:
            text = f"this Logon has MsgSeqNum(34) {logon.seq}, and {expected} was next"
            self._marks.fail(checks.RECONNECTS, text, logon, last)

    def _take_resend(self, entry: Entry) -> None:
        self._check_flags(entry)
        self._answer(entry, list(self._requests))
        original = self.messages.get(entry.seq)
        if entry.msg_type in _NEVER_RESENT:
            text = f"a {entry.name} is resent; a SequenceReset with GapFillFlag(123) must take its place"
            self._marks.fail(checks.GAP_FILLS, text, entry)
        if original is None:
            self.messages.put(entry.seq, entry)
            if self._next and entry.seq >= self._next:
                self._next = entry.seq + 1
            return
        self._marks.exercise(checks.RESEND_CONTENT)
        if original.msg_type != entry.msg_type:
            text = f"message {entry.seq} is resent as a {entry.name}, and was a {original.name} on line {original.line}"
            self._marks.fail(checks.RESEND_CONTENT, text, entry, original)
        elif changed := sorted({tag for tag, _ in set(original.body) ^ set(entry.body)}):
            labels = ", ".join(map(entry.dictionary.label, changed))
            text = f"the resend of message {entry.seq} differs from line {original.line} in {labels}"
            self._marks.fail(checks.RESEND_CONTENT, text, entry, original)

    def _check_flags(self, entry: Entry) -> None:
        marks, check = self._marks, checks.RESEND_FLAGS
        marks.exercise(check)
        stated, original = entry.get(Tag.ORIG_SENDING_TIME), self.messages.get(entry.seq)
        first_sent = parse_timestamp(stated)
        is_gap_fill = entry.msg_type == MsgType.SEQUENCE_RESET
        if not entry.is_resend:
            marks.fail(check, f"this {entry.name} repeats number {entry.seq} with no PossDupFlag(43)", entry)
        elif not stated:  # A gap fill was never sent before, and many venues take one without it.
            (marks.warn if is_gap_fill else marks.fail)(check, f"this {entry.name} has no OrigSendingTime(122)", entry)
        elif first_sent is None or entry.time is None:
            return
        elif first_sent // 1000 > entry.time // 1000:
            marks.fail(check, f"OrigSendingTime(122), {stated}, is later than SendingTime(52)", entry)
        elif original and not (is_gap_fill or original.is_resend) and abs(first_sent - (original.time or 0)) >= 1000:
            text = f"OrigSendingTime(122), {stated}, is not the SendingTime(52) of line {original.line}"
            marks.warn(check, text, entry, original)

    def _take_reset(self, entry: Entry) -> None:
        marks, new, expected = self._marks, entry.number(Tag.NEW_SEQ_NO), self._next or 0
        marks.exercise(checks.GAP_FILLS)
        if entry.get(Tag.GAP_FILL_FLAG) != "Y":
            if new < expected and not self._requests:
                marks.fail(checks.GAP_FILLS, f"NewSeqNo(36) is {new}, and may not go back from {expected}", entry)
            else:
                text = "a SequenceReset with no GapFillFlag(123) may lose messages, and is meant for a disaster"
                marks.warn(checks.GAP_FILLS, text, entry)
        elif new <= entry.seq:
            marks.fail(checks.GAP_FILLS, f"NewSeqNo(36) is {new}, and must be above MsgSeqNum(34), {entry.seq}", entry)
        else:
            if entry.seq < expected:
                self._check_flags(entry)
            self._withdraw(entry, range(entry.seq, min(new, expected)))
        self._answer(entry, list(self._requests))
        self._next = self._next and max(expected, new)

    def _withdraw(self, gap_fill: Entry, numbers: range) -> None:
        for seq in islice(reversed(numbers), DEFAULT_SIZE):
            original = self.messages.get(seq)
            if original and original.get(Tag.CL_ORD_ID):
                self.withdrawn.put(original.line, True)
                text = f"this gap fill skips the {original.name} on line {original.line}, which the venue may not have"
                self._marks.warn(checks.GAP_FILLS, text, gap_fill, original)

    def _answer(self, entry: Entry, requests: list[_Request]) -> None:
        is_reset = entry.msg_type == MsgType.SEQUENCE_RESET
        for request in requests:
            if request in self._requests and (
                entry.seq <= request.next or (is_reset and entry.get(Tag.GAP_FILL_FLAG) != "Y")
            ):
                request.next = max(request.next, entry.number(Tag.NEW_SEQ_NO) if is_reset else entry.seq + 1)
                request.first_answer = request.first_answer or entry
                # What the OMS sent after it began to answer is no part of the answer.
                following = self.messages.get(request.next)
                if request.next > request.last or (following and following.line > request.first_answer.line):
                    self._requests.remove(request)
                    self._marks.exercise(checks.RESENDS)

    def _judge(self, request: _Request) -> None:
        if later := request.due.ignored_by:
            text = (
                f"message {request.next}, which this ResendRequest asks for, was neither resent nor gap-filled, "
                f"though the OMS went on with a {later.name} on line {later.line}"
            )
            self._marks.fail(checks.RESENDS, text, request.due.cause, later)

    def _add_hole(self, numbers: range, after: Entry) -> None:
        self._holes.append(_Hole(numbers, after, numbers.stop - numbers.start))
        if len(self._holes) > MOST_WAITING:
            self._judge_hole(self._holes.popleft())

    def _fill_hole(self, entry: Entry) -> bool:
        """Two threads may log their messages in the other order than they were numbered."""
        hole = next((hole for hole in self._holes if entry.seq in hole.numbers), None)
        if hole is None or self.messages.get(entry.seq):
            return False
        hole.left -= 1
        return True

    def _judge_hole(self, hole: _Hole) -> None:
        if hole.left:
            self.has_holes = True
            self._marks.warn(checks.NUMBERS, f"{hole}; the log may lack messages", hole.after)
