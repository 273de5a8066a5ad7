"""Which of the venue's messages a client has surely had time to read."""

from fixgw.dialects.journal import seq_of, shows_finished
from fixgw.session.session import Session

IN_FLIGHT_MS = 1000  # a message that was written this long ago counts as read
_MOST_IN_FLIGHT = 200  # a client that has lately been sent more messages than this may well be behind
_MOST_SEARCHED = 1000  # messages, back from the last that counts as read


class Delivery:
    """How far a client has surely read, in one run of its sequence numbers. When in doubt, it has not.

    The venue's tick samples the session, so that sending a message costs nothing more.
    """

    def __init__(self, session: Session) -> None:
        self.epoch = session.epoch
        self._session = session
        self._read_before = 1  # the first MsgSeqNum(34) that the client may not have read
        # A message that a fault lost or garbled blocks all that follow, unless it is below this MsgSeqNum(34).
        self.mended_before = 1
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
        """Messages are not reaching the client, so the time since the last sample does not count."""
        self._written = None

    def mended(self) -> None:
        """A resend or a reset has made up for whatever faults did to the messages so far."""
        self.mended_before = self._session.next_out

    def told_of_end(self, order_id: int) -> int | None:
        """The MsgSeqNum(34) of the report that ended an order, if the client has surely had it."""
        session = self._session
        if session.next_out - self._read_before > _MOST_IN_FLIGHT:
            return None
        first = max(1, self._read_before - _MOST_SEARCHED)
        for raw in session.journal.sent(session.name, session.epoch, first, self._read_before - 1):
            if shows_finished(raw, order_id):
                seq = seq_of(raw)
                return None if seq in session.spoiled else seq
        return None
