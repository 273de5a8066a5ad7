"""The sending half of a connection."""

from fixgw.session.resend import CHUNK, Resend
from fixgw.session.session import Session


class Outflow:
    """Keeps frames in order: while a resend is under way, new messages wait in the journal behind it."""

    def __init__(self, now: int) -> None:
        self.outbox: list[bytes] = []
        self.flowing = True  # whether a new message goes straight to the outbox
        self.last_sent = now
        self._resend: Resend | None = None
        self._said_logout = False

    @property
    def backlog(self) -> bool:
        return self._resend is not None

    def pump(self, now: int) -> None:
        """Put the next chunk of the backlog in the outbox."""
        if self._resend is None:
            return
        if frames := self._resend.chunk(now):
            self.outbox += frames
            self.last_sent = now
        if self._resend.done:
            self.drop_backlog()

    def drop_backlog(self) -> None:
        self._resend, self.flowing = None, not self._said_logout

    def _send_again(self, session: Session, begin: int, end: int, now: int) -> None:
        if self._resend is not None:
            self._resend.widen(begin, end)
            return
        self._resend, self.flowing = Resend(session, begin, end), False
        if len(self.outbox) < CHUNK:  # or one read full of requests would make a chunk for each
            self.pump(now)

    def _send_logout(self, session: Session, body: str, now: int) -> None:
        """The Logout passes any backlog, and nothing new follows it. The client recovers both by resend."""
        self.drop_backlog()
        session.send("5", body, now)
        self._said_logout, self.flowing = True, False
