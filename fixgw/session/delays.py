"""The allowance on SendingTime(52) for messages that waited in the socket because the venue was not reading."""

CATCH_UP_MS = 30_000


class VenueDelay:
    """The span of time in which the messages that are now being read may have been waiting.

    It opens when the venue reports a wait, and later waits extend it. It closes at the first message that was sent
    after it, as all that waited came before that one. A client whose clock has stopped never sends such a message, so
    it also closes once the venue has been reading again for as long as it did not, and CATCH_UP_MS more.
    """

    __slots__ = ("_closes_at", "_since", "_until", "is_open")

    def __init__(self) -> None:
        self.is_open = False
        self._since = self._until = self._closes_at = 0

    def add(self, since: int, now: int) -> int:
        """Take in a wait. Returns the start of the part of it that no earlier wait has covered."""
        if since >= now:
            return now
        # An earlier wait that ends in the future means that the wall clock has been set back.
        new_from = max(since, self._until) if self._until <= now else since
        if self.is_open and since <= self._closes_at and self._until <= now:
            self._since = min(since, self._since)
        else:
            self.is_open, self._since, self._closes_at = True, since, new_from + CATCH_UP_MS
        self._until = now
        self._closes_at += 2 * (now - new_from)  # once for the wait itself, and once to read what it held up
        return new_from

    def explains(self, sent: int, limit: int, read_at: int) -> bool:
        """Whether a message was within `limit` of the venue's clock at some moment of the span before it was read."""
        until = min(self._until, read_at)
        return (
            self.is_open and self._since <= read_at <= self._closes_at and self._since - limit <= sent <= until + limit
        )

    def close_if_fresh(self, sent: int, read_at: int) -> None:
        """Is told of each message that needed no allowance."""
        if min(sent, read_at) >= self._until:
            self.is_open = False
