"""Which of the venue's messages a client has surely had time to read."""

from fixgw.session.session import Session

IN_FLIGHT_MS = 1000
_MOST_IN_FLIGHT = 200  # a client that is sent more than this may well be behind
_MOST_SEARCHED = 1000


class Delivery:
    """Follows one epoch of one FIX session from the tick, so that sending a message costs nothing more."""

    def __init__(self, session: Session) -> None:
        self.epoch = session.epoch
        self._session = session
        self._read_before = 1
        self.mended_before = 1  # what a fault spoiled below this MsgSeqNum(34) no longer holds the client up
        self._written: tuple[int, int] | None = None  # a time, and the next MsgSeqNum(34) at that time

    def flowing(self, now: int) -> None:
        """The client is logged on, and all that was sent has been written."""
        if self._written is not None:
            time, seq = self._written
            if now - time < IN_FLIGHT_MS:
                return
            self._read_before = seq
        spoiled = (seq for seq in self._session.spoiled if seq >= self.mended_before)
        self._written = now, min(spoiled, default=self._session.next_out)

    def interrupted(self) -> None:
        self._written = None

    def mended(self) -> None:
        self.mended_before = self._session.next_out

    def told_of_end(self, order_id: int) -> int | None:
        """The MsgSeqNum(34) of the report that ended an order, if the client has surely had it."""
        session = self._session
        if session.next_out - self._read_before > _MOST_IN_FLIGHT:
            return None
        first = max(1, self._read_before - _MOST_SEARCHED)
        about = b"\x0137=%d\x01" % order_id
        for raw in session.journal.sent(session.name, session.epoch, first, self._read_before - 1):
            if about in raw and b"\x01151=0\x01" in raw:
                seq = int(raw.partition(b"\x0134=")[2].partition(b"\x01")[0])
                return None if seq in session.spoiled else seq
        return None
