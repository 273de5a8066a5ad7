"""A venue's sockets."""

from collections.abc import Iterator

from fixgw.session.session import Session
from fixgw.venue.faults.line import FaultyLine
from fixgw.venue.sessions import Link, SessionContext


class Links:
    def __init__(self, unsent_bytes: int) -> None:
        self.open: set[Link] = set()
        self.touched: set[Link] = set()  # those that this turn may have given something to write, or closed
        self.faulty: dict[Link, FaultyLine] = {}
        self._waiting: list[Link] = []  # those whose Logon waits for another connection to end, oldest first
        self._unsent_bytes = unsent_bytes

    def __iter__(self) -> Iterator[Link]:
        return iter(self.open)

    def pause_logon(self, link: Link, now: int) -> None:
        """Read no more of a link until the session that its Logon asks for is free."""
        link.paused_at = now
        self._waiting = [each for each in self._waiting if each.connection.awaited and each is not link] + [link]

    def resume_logons(self, session: Session) -> None:
        for link in self._waiting:
            if link.connection.awaited is session:
                link.paused_at = None
                link.transport.resume()

    def fit_line(self, context: SessionContext) -> None:
        """Pass the session's output through its faults, if it has any and is connected."""
        if context.faults and (link := context.link) and link.line is None:
            link.line = self.faulty[link] = FaultyLine(context.session, context.faults, self._unsent_bytes)

    def apply_faults(self, market_time: int, now: int) -> None:
        for link, line in self.faulty.items():
            line.take_in(link.connection.outbox, market_time, now)
            self.touched.add(link)

    def take_due(self, link: Link, line: FaultyLine, market_time: int, now: int) -> bytes:
        """What a faulty line lets through now. The line is taken out once it has nothing more to do."""
        data = line.take_due(market_time, now)
        # What still waits for a client that has gone is in the journal, for a resend.
        if link.context is None or not (link.context.faults or line.waiting):
            link.line = None
            del self.faulty[link]
        return data
