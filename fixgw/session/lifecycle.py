"""A connection's state, its notices, and the ways in which it rejects and ends."""

from enum import Enum, auto

from fixgw.session.gaps import Gap
from fixgw.session.notices import Cause, Kind, Notice, Violation
from fixgw.session.options import ConnectionLimits
from fixgw.session.outflow import Outflow
from fixgw.session.rejects import reject_body
from fixgw.session.session import Session, reverse_route
from fixgw.wire.encoding import clean
from fixgw.wire.message import Message, Problem

LOGOUT_WAIT_MS = 2_000


class State(Enum):
    AWAITING_LOGON = auto()
    LOGGED_ON = auto()
    LOGGING_OUT = auto()
    CLOSED = auto()


class Lifecycle(Outflow):
    def __init__(self, now: int, limits: ConnectionLimits) -> None:
        super().__init__(now)
        self.session: Session | None = None
        self.state = State.AWAITING_LOGON
        self.closed = False
        self.cause: Cause | None = None
        self._deadline = now + limits.logon_ms
        self._limits = limits
        self._gap = Gap(limits)
        self._notices: list[Notice] = []

    def logout(self, text: str, now: int) -> list[Notice]:
        """Send a Logout, and close when the client answers or after LOGOUT_WAIT_MS."""
        if self.state is State.LOGGED_ON and self.session:
            self._send_logout(self.session, f"58={clean(text)}\x01" if text else "", now)
            self.state, self._deadline = State.LOGGING_OUT, now + LOGOUT_WAIT_MS
        elif self.state is State.AWAITING_LOGON:
            self._end(Kind.ENDED, Cause.VENUE_DISCONNECT, text)
        return self._take_notices()

    def close(self, cause: Cause = Cause.CONNECTION_LOST, text: str = "the socket closed") -> list[Notice]:
        """The socket is gone, or the venue drops it for `cause`."""
        if self.state is State.LOGGING_OUT:
            self._end(Kind.LOGGED_OUT, Cause.VENUE_LOGOUT, f"{text} after the venue's Logout")
        elif not self.closed:
            self._end(Kind.ENDED, cause, text)
        return self._take_notices()

    def drop_gap(self) -> None:
        self._gap = Gap(self._limits)

    def _reject(self, session: Session, message: Message, seq: int, problem: Problem, now: int) -> None:
        session.send("3", reject_body(message, seq, problem), now, reverse_route(message))
        self._note(Kind.REJECTED, f"MsgSeqNum(34) {seq}: {problem.text}")

    def _on_logout(self, session: Session, message: Message, now: int) -> None:
        if self.state is State.LOGGING_OUT:
            self._end(Kind.LOGGED_OUT, Cause.VENUE_LOGOUT, "the client answered the venue's Logout")
        else:
            self._send_logout(session, "", now)
            self._end(Kind.LOGGED_OUT, Cause.CLIENT_LOGOUT, message.fields.get(58) or "the client logged out")

    def _abort(self, session: Session, violation: Violation, now: int) -> None:
        if self.state is State.LOGGED_ON:
            self._send_logout(session, f"58={clean(violation.text)}\x01", now)
        self._end(Kind.ENDED, violation.cause, violation.text)

    def _end(self, kind: Kind, cause: Cause, text: str) -> None:
        self._finish(Notice(kind, clean(text), cause))

    def _finish(self, notice: Notice) -> None:
        self.state, self.closed, self.cause = State.CLOSED, True, notice.cause
        self.drop_backlog()
        self.drop_gap()
        if self.session is not None:
            self.session.connection = None
        self._notices.append(notice)

    def _note(self, kind: Kind, text: str) -> None:
        self._notices.append(Notice(kind, clean(text)))

    def _take_notices(self) -> list[Notice]:
        notices, self._notices = self._notices, []
        return notices
