"""A venue's sockets, and what waits to be written to them."""

from collections.abc import Iterator

from fixgw.venue.faults.line import FaultyLine
from fixgw.venue.sessions import Link, SessionContext


class Links:
    def __init__(self, unsent_bytes: int) -> None:
        self.touched: set[Link] = set()  # those that may have something to write, or be closed
        self.faulty: dict[Link, FaultyLine] = {}
        self._open: set[Link] = set()
        self._resending: set[Link] = set()
        self._unsent_bytes = unsent_bytes

    def __iter__(self) -> Iterator[Link]:
        return iter(self._open)

    def add(self, link: Link) -> None:
        self._open.add(link)

    def fit_line(self, context: SessionContext) -> None:
        if context.faults and (link := context.link) and link.line is None:
            link.line = self.faulty[link] = FaultyLine(context.session, context.faults, self._unsent_bytes)

    def apply_faults(self, market_time: int, now: int) -> None:
        for link, line in self.faulty.items():
            line.take_in(link.connection.outbox, market_time, now)
            self.touched.add(link)

    def resend_more(self, now: int) -> None:
        for link in self._resending:
            if link.writable:
                link.connection.pump(now)
                self.touched.add(link)

    @property
    def can_resend_more(self) -> bool:
        return any(link.writable for link in self._resending)

    def write(self, market_time: int, now: int) -> bool:
        """Empty the outboxes, which must have been committed. True if one of them has more of a resend to come."""
        unfinished = False
        while self.touched:
            link = self.touched.pop()
            connection = link.connection
            if link.line:
                self._write_faulty(link, link.line, market_time, now)
            if connection.outbox:
                data = b"".join(connection.outbox)
                connection.outbox.clear()
                link.transport.write(data)
            if connection.backlog:
                self._resending.add(link)
                unfinished = True
            else:
                self._resending.discard(link)
            if connection.closed and link in self._open:
                self._open.remove(link)
                link.transport.close()
        return unfinished

    def _write_faulty(self, link: Link, line: FaultyLine, market_time: int, now: int) -> None:
        if data := line.take_due(market_time, now):
            link.transport.write(data)
        if link.context is None or not (link.context.faults or line.waiting):  # what still waits is in the journal
            link.line = None
            del self.faulty[link]
