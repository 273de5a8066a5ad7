"""Sending from the journal: a resend, and then the new messages that waited behind it."""

from typing import NamedTuple

from fixgw.session.session import Session
from fixgw.wire.encoding import SOH, TRAILER_BYTES, encoded
from fixgw.wire.framing import frame
from fixgw.wire.tags import MsgType, Tag

CHUNK = 500  # the most messages that one step of a resend sends
_CHUNK_BYTES = 4 * 1024 * 1024
_LONGEST_STRIDE = 32  # in chunks
# A gap fill stands in for the session's own messages other than Reject(3), and for market data, which is stale by now.
_GAP_FILLED = frozenset(
    f"{Tag.MSG_TYPE}={msg_type}"
    for msg_type in (
        MsgType.HEARTBEAT,
        MsgType.TEST_REQUEST,
        MsgType.RESEND_REQUEST,
        MsgType.SEQUENCE_RESET,
        MsgType.LOGOUT,
        MsgType.LOGON,
        MsgType.MARKET_DATA_SNAPSHOT_FULL_REFRESH,
        MsgType.MARKET_DATA_INCREMENTAL_REFRESH,
    )
)


class Sent(NamedTuple):
    """A frame from `Session.send`, taken apart."""

    kind: str  # MsgType(35) with its tag, as in the frame
    seq: int
    sending_time: str
    rest: str  # every field after SendingTime(52) but for CheckSum(10)


class Resend:
    """A resend under way. It holds only positions in the journal, so its memory does not grow with its length."""

    def __init__(self, session: Session, begin: int, end: int) -> None:
        self._session = session
        self._held_from = session.next_out  # from here on, nothing has been written to the socket yet
        self._next = begin
        self._end = min(end, self._held_from - 1)
        self._told = begin  # the client has had a message or a gap fill for every number below this
        self._stride = 1  # how many chunks' worth of numbers the next read of the journal covers

    @property
    def done(self) -> bool:
        return self._next > self._end and self._held_from >= self._session.next_out

    def widen(self, begin: int, end: int) -> None:
        """Take in one more request. What is still held will go out anyway, so it is not resent."""
        end = min(end, self._held_from - 1)
        if begin > end:
            return
        if self._next <= self._end:
            begin, end = min(begin, self._told), max(end, self._end)
        self._next = self._told = begin
        self._end = end

    def chunk(self, now: int) -> list[bytes]:
        stamp = self._session.timestamp(now)
        frames = self._duplicates(stamp) if self._next <= self._end else []
        if self._next > self._end and self._held_from < self._session.next_out:
            held, self._held_from = self._read(self._held_from, self._session.next_out - 1)
            frames += [_frame(self._session, kind, seq, stamp, rest) for kind, seq, _, rest in held]
        return frames

    def _duplicates(self, stamp: str) -> list[bytes]:
        frames = []
        sent, self._next = self._read(self._next, self._end)
        for message in sent:
            if is_resent(message):
                frames += self._gap_fill(message.seq, stamp)
                frames.append(poss_dup(self._session, message, stamp))
                self._told = message.seq + 1
        if self._next > self._end:
            frames += self._gap_fill(self._end + 1, stamp)
        for raw in frames:
            self._session.record(raw, "r")
        return frames

    def _gap_fill(self, new_seq: int, stamp: str) -> list[bytes]:
        if self._told >= new_seq:
            return []
        body = encoded((Tag.GAP_FILL_FLAG, "Y"), (Tag.NEW_SEQ_NO, new_seq))
        gap_fill = Sent(f"{Tag.MSG_TYPE}={MsgType.SEQUENCE_RESET}", self._told, stamp, body)
        return [poss_dup(self._session, gap_fill, stamp)]

    def _read(self, begin: int, end: int) -> tuple[list[Sent], int]:
        """Up to a chunk of messages, taken apart, and the number to read from next."""
        session = self._session
        chunk = max(1, min(CHUNK, _CHUNK_BYTES // (session.longest_frame or 1)))
        end = min(end, begin + chunk * self._stride - 1)
        frames = session.journal.sent(session.name, session.epoch, begin, end)
        # Numbers that an operator has skipped leave a hole in the journal: cross it in longer strides.
        self._stride = 1 if frames else min(2 * self._stride, _LONGEST_STRIDE)
        messages = [take_apart(raw) for raw in frames[:chunk]]
        return messages, (messages[-1].seq if len(frames) > chunk else end) + 1


def take_apart(raw: bytes) -> Sent:
    _, _, kind, _, _, seq, sent, rest = raw[:-TRAILER_BYTES].decode("latin-1").split(SOH, 7)
    return Sent(kind, int(seq[3:]), sent[3:], rest)


def is_resent(message: Sent) -> bool:
    """Whether a resend brings this message again, and not a gap fill in its place."""
    return message.kind not in _GAP_FILLED


def poss_dup(session: Session, message: Sent, stamp: str) -> bytes:
    """The message again, under its own MsgSeqNum(34)."""
    kind, seq, first_sent, rest = message
    # The clock may have been set back since, and OrigSendingTime(122) must not be later than SendingTime(52).
    flags = f"{Tag.POSS_DUP_FLAG}=Y\x01{Tag.ORIG_SENDING_TIME}={min(first_sent, stamp)}\x01"
    return _frame(session, kind, seq, stamp, flags + rest)


def _frame(session: Session, kind: str, seq: int, stamp: str, rest: str) -> bytes:
    text = f"{kind}\x01{session.comp_ids}{Tag.MSG_SEQ_NUM}={seq}\x01{Tag.SENDING_TIME}={stamp}\x01{rest}"
    return frame(session.dictionary.begin_string, text)
