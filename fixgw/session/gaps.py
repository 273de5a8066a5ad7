"""A gap in the client's sequence, and the messages that wait behind it."""

from fixgw.wire.message import Message


class Gap:
    """Holds at most `capacity` messages. The rest are dropped: a ResendRequest to infinity covers them."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._early: dict[int, Message | None] = {}
        self.highest = 0  # the gap is open until the session has counted this MsgSeqNum(34)
        self._asked_through = 0
        self._waiting_for = 0
        self._waiting_since = 0

    def hold(self, seq: int, message: Message | None) -> None:
        """Keep a message for its turn. None stands for one that was acted on at once and only needs counting."""
        self.highest = max(self.highest, seq)
        if len(self._early) < self._capacity:
            self._early.setdefault(seq, message)

    def put_first(self, seq: int, message: Message) -> None:
        """There is always room for the message whose turn it is."""
        self._early[seq] = message

    def has(self, seq: int) -> bool:
        return seq in self._early

    def take(self, seq: int) -> Message | None:
        return self._early.pop(seq)

    def skip_to(self, seq: int) -> None:
        """Drop what a SequenceReset has passed over."""
        self._early = {early: message for early, message in self._early.items() if early >= seq}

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
