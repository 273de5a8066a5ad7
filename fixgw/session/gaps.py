"""A gap in the client's sequence, and the messages that wait behind it."""

from fixgw.session.options import ConnectionLimits
from fixgw.wire.message import Message


class Gap:
    """Holds what the limits allow. The rest is dropped: a ResendRequest to infinity covers it.

    A message waits as its frame, because it may be fifty times larger once it is parsed.
    """

    def __init__(self, limits: ConnectionLimits) -> None:
        self._limits = limits
        self._early: dict[int, Message | bytes | None] = {}
        self._bytes = 0
        self.highest = 0  # the gap is open until the session has counted this MsgSeqNum(34)
        self._asked_through = 0
        self._waiting_for = 0
        self._waiting_since = 0

    def hold(self, seq: int, frame: bytes | None) -> None:
        """Keep a message for its turn. None stands for one that was acted on at once and only needs counting."""
        self.highest = max(self.highest, seq)
        size, limits = self._bytes + _size(frame), self._limits
        if seq not in self._early and len(self._early) < limits.queued_messages and size <= limits.queued_bytes:
            self._early[seq], self._bytes = frame, size

    def put_first(self, seq: int, message: Message) -> None:
        """There is always room for the message whose turn it is."""
        self._bytes -= _size(self._early.get(seq))
        self._early[seq] = message

    def has(self, seq: int) -> bool:
        return seq in self._early

    def take(self, seq: int) -> Message | bytes | None:
        self._bytes -= _size(self._early[seq])
        return self._early.pop(seq)

    def skip_to(self, seq: int) -> None:
        """Drop what a SequenceReset has passed over."""
        self._early = {early: message for early, message in self._early.items() if early >= seq}
        self._bytes = sum(map(_size, self._early.values()))

    def asked(self, next_in: int, now: int) -> None:
        self._asked_through = self.highest
        self._waiting_for, self._waiting_since = next_in, now

    def is_asked_for(self, next_in: int) -> bool:
        return next_in <= self._asked_through

    def stalled_ms(self, next_in: int, now: int) -> int:
        """For how long the gap has been seen open at this same number."""
        if next_in > self.highest or next_in != self._waiting_for:
            self._waiting_for, self._waiting_since = next_in, now
        return now - self._waiting_since


def _size(held: Message | bytes | None) -> int:
    return len(held) if isinstance(held, bytes) else 0
