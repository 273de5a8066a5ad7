"""A connection's output on its way to the socket, with faults done to it. The journal keeps what was meant."""

from collections import deque
from typing import NamedTuple

from fixgw.session import tampering
from fixgw.session.resend import take_apart
from fixgw.session.session import Session
from fixgw.venue.faults.active import FaultKind, Faults
from fixgw.wire.tags import MsgType

# The pause between fragments lets the client's read return. It is wall-clock time, so a manual clock cannot hold it up.
FRAGMENT_PAUSE_MS = 5


class _Piece(NamedTuple):
    data: bytes
    due: int  # market time, or 0 to go as soon as the pieces before it have
    pause_after: bool


class FaultyLine:
    """Keeps the order: all that follows a delayed or fragmented message waits behind it."""

    def __init__(self, session: Session, faults: Faults, capacity: int) -> None:
        self._session = session
        self._faults = faults
        self._capacity = capacity
        self._pieces: deque[_Piece] = deque()
        self._bytes = 0
        self._paused_at: int | None = None
        self._hurried = 0  # how many of the first pieces wait no longer

    @property
    def waiting(self) -> bool:
        return bool(self._pieces)

    def take_in(self, outbox: list[bytes], market_time: int, now: int) -> None:
        """Empty the outbox. This may add to the journal, so it comes before the commit."""
        for raw in outbox:  # it grows by each copy that poss_resend sends
            if tampering.is_repeat(raw):  # so that a resend always recovers
                self._add(raw)
            else:
                self._tamper(raw, market_time, now)
        outbox.clear()
        if self._bytes > self._capacity:
            self.hurry()

    def hurry(self) -> None:
        self._hurried = len(self._pieces)

    def take_due(self, market_time: int, now: int) -> bytes:
        due = []
        while self._pieces and (self._hurried or not (self._pause_left(now) or self._pieces[0].due > market_time)):
            piece = self._pieces.popleft()
            due.append(piece.data)
            self._bytes -= len(piece.data)
            self._paused_at = now if piece.pause_after else None
            self._hurried = max(0, self._hurried - 1)
        return b"".join(due)

    def wait_ms(self, market_time: int | None, now: int) -> int | None:
        """How long until more is due, or None if time alone will not bring that. A manual clock passes no time."""
        if not self._pieces:
            return None
        if self._paused_at is not None:
            return self._pause_left(now)
        return None if market_time is None else max(0, self._pieces[0].due - market_time)

    def _pause_left(self, now: int) -> int:
        if self._paused_at is None or not 0 <= now - self._paused_at < FRAGMENT_PAUSE_MS:
            return 0
        return self._paused_at + FRAGMENT_PAUSE_MS - now

    def _tamper(self, raw: bytes, market_time: int, now: int) -> None:
        msg_type, take = tampering.msg_type_of(raw), self._faults.take
        delay = take(FaultKind.DELAY, msg_type)
        due = market_time + delay.delay_ms if delay else 0
        data = self._damaged(raw, msg_type)
        *first, last = tampering.in_pieces(data) if take(FaultKind.FRAGMENT, msg_type) else [data]
        if msg_type == MsgType.LOGON:  # silence stands for a dead connection, and this is a new one
            self._faults.pop(FaultKind.SILENCE, None)
        if not (drop := take(FaultKind.DROP, msg_type) or FaultKind.SILENCE in self._faults):
            for piece in first:
                self._add(piece, due, pause_after=True)
            self._add(last, due)
        if repeat := take(FaultKind.REPEAT, msg_type):
            self._add(raw, due)
        if drop or delay or repeat or data != raw:
            self._session.spoiled.append(take_apart(raw).seq)
        if take(FaultKind.DUPLICATE, msg_type):
            self._add(tampering.duplicate(self._session, raw, now), due)
        if take(FaultKind.POSS_RESEND, msg_type):
            tampering.send_as_poss_resend(self._session, raw, now)
        if msg_type == MsgType.LOGOUT and not delay:  # the connection is about to close
            self.hurry()

    def _damaged(self, raw: bytes, msg_type: str) -> bytes:
        take = self._faults.take
        if unknown := take(FaultKind.UNKNOWN_TAG, msg_type):
            raw = tampering.with_field(raw, unknown.tag, unknown.value)
        if change := take(FaultKind.SET_FIELD, msg_type):
            raw = tampering.with_value(self._session, raw, change.tag, change.value)
        if take(FaultKind.MISSTATE, msg_type):
            raw = tampering.misstated(self._session, raw)
        if take(FaultKind.WRONG_LENGTH, msg_type):
            raw = tampering.with_wrong_length(raw)
        return tampering.with_wrong_checksum(raw) if take(FaultKind.GARBLE, msg_type) else raw

    def _add(self, data: bytes, due: int = 0, pause_after: bool = False) -> None:
        self._pieces.append(_Piece(data, due, pause_after))
        self._bytes += len(data)
