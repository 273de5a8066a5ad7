"""A gap in the client's sequence, and the messages that wait behind it."""

from fixgw.session.options import ConnectionLimits


class Gap:
    """Keeps early messages for their turn, and knows how long the venue has waited for the missing ones.

    What exceeds the limits is dropped, which is safe because the venue's ResendRequest asks for everything from the
    gap on. A message waits as its frame, because it may be fifty times larger once it is parsed.
    """

    def __init__(self, limits: ConnectionLimits) -> None:
        self._limits = limits
        self.early: dict[int, bytes | None] = {}  # by MsgSeqNum(34)
        self._bytes = 0
        self.highest = 0  # the gap is open until the session has counted this MsgSeqNum(34)
        self._asked_through = 0
        self._waiting_for = 0
        self._waiting_since = 0

    def hold(self, seq: int, frame: bytes | None) -> None:
        """Keep a message for its turn. None stands for one that was acted on at once and only needs counting."""
        self.highest = max(self.highest, seq)
        size, limits = self._bytes + _size(frame), self._limits
        if seq not in self.early and len(self.early) < limits.queued_messages and size <= limits.queued_bytes:
            self.early[seq], self._bytes = frame, size

    def take(self, seq: int) -> bytes | None:
        self._bytes -= _size(self.early[seq])
        return self.early.pop(seq)

    def skip_to(self, seq: int) -> None:
        """Drop what a SequenceReset has passed over."""
        self.early = {early: frame for early, frame in self.early.items() if early >= seq}
        self._bytes = sum(map(_size, self.early.values()))

    def asked(self, next_in: int, now: int) -> None:
        """Note that the venue has just asked for a resend from `next_in` on."""
        self._asked_through = self.highest
        self._waiting_for, self._waiting_since = next_in, now

    def is_asked_for(self, next_in: int) -> bool:
        return next_in <= self._asked_through

    def excuse(self, since: int, now: int) -> None:
        """Leave out of the wait a time in which the venue was not reading."""
        self._waiting_since += max(0, now - max(since, self._waiting_since))

    def stalled_ms(self, next_in: int, now: int) -> int:
        """For how long the gap has been seen open at this same number."""
        if next_in > self.highest or next_in != self._waiting_for:
            self._waiting_for, self._waiting_since = next_in, now
        return now - self._waiting_since


def _size(frame: bytes | None) -> int:
    return len(frame) if frame else 0
