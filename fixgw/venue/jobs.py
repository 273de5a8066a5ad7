"""The kinds of job that the scheduler runs."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from fixgw.store.pruner import PAUSE_MS, Pruner
from fixgw.venue.links import Links
from fixgw.venue.scheduler import TICK_MS
from fixgw.venue.sessions import Link, Sessions

REPORTS_A_STEP = 100
LEAD_BYTES = 1024 * 1024  # how far a job may get ahead of a client that reads its reports
PATIENCE_MS = 10_000  # a client that reads nothing for so long no longer holds up a job that others wait for
_POLL_MS = 2


class Pace(NamedTuple):
    """What holds a job back once it has begun."""

    lead_bytes: int
    store_is_behind: Callable[[], bool]


@dataclass(slots=True)
class _Reader:
    """A client that was sent some of a job's last reports."""

    link: Link
    owed: int | None = None  # how many bytes the link had been given once those reports were committed
    taken: float = -inf  # how many of its bytes had left when the job last looked
    taken_at: int = 0  # when that last grew


class ReportingJob:
    """Sends many reports, a step at a time, and no faster than the disk stores them and the clients read them.

    `step` sends up to REPORTS_A_STEP reports, and says whether more are to come. The `requester`'s next messages wait
    for the job, so that its answers stay in order. A job that is `private` to its requester waits for it without limit.
    """

    def __init__(
        self, step: Callable[[], bool], sessions: Sessions, pace: Pace, requester: Link | None, private: bool
    ) -> None:
        self.messages_sent = 0
        self.finished = False
        self._step = step
        self._sessions = sessions
        self._lead_bytes, self._store_is_behind = pace
        self._requester = requester
        self._patience_ms = inf if private else PATIENCE_MS
        self._readers: dict[Link, _Reader] = {}
        self._given_up: set[Link] = set()

    def take_turn(self, now: int, has_time: Callable[[], bool]) -> int | None:
        self._readers = {link: reader for link, reader in self._readers.items() if self._waits_for(reader, now)}
        self._excuse_requester(now)
        if self._readers or (self.messages_sent and self._store_is_behind()):
            return _POLL_MS
        sent_before = self._sessions.count_uncommitted()
        while (more := self._step()) and has_time():
            pass
        self.messages_sent += self._sessions.count_uncommitted() - sent_before
        if not more:
            self.finish()
            return None
        self._readers = {link: _Reader(link) for link in self._sessions.links_with_uncommitted()}
        if (link := self._requester) and link.paused_at is None:
            link.paused_at = now
            link.connection.end_turn()
        return 0

    def finish(self) -> None:
        self.finished = True
        if (link := self._requester) and link.paused_at is not None:
            link.paused_at = None
            link.transport.resume()

    def _waits_for(self, reader: _Reader, now: int) -> bool:
        link = reader.link
        if link.connection.closed:
            return False
        if reader.owed is None:
            reader.owed = link.bytes_written
        taken = link.bytes_written - link.transport.unsent_bytes()
        if reader.owed - taken <= self._lead_bytes:
            self._given_up.discard(link)
            return False
        if taken > reader.taken:
            reader.taken, reader.taken_at = taken, now
        elif now - reader.taken_at >= self._patience_ms:
            self._given_up.add(link)
        return link not in self._given_up

    def _excuse_requester(self, now: int) -> None:
        """The venue is not reading the requester, so its silence counts only once it has stopped reading too."""
        if (link := self._requester) is None or link.paused_at is None:
            return
        reader = self._readers.get(link)
        if reader is None or reader.taken_at == now:
            link.connection.excuse(link.paused_at, now)
            link.paused_at = now


class ResendJob:
    """Sends a connection's backlog, one chunk a turn, while its socket has room."""

    def __init__(self, link: Link, links: Links) -> None:
        self._link = link
        self._links = links

    def take_turn(self, now: int, has_time: Callable[[], bool]) -> int | None:
        link = self._link
        if link.writable:
            link.connection.pump(now)
            self._links.touched.add(link)
        if not link.connection.backlog:
            return None
        return 0 if link.writable else TICK_MS


class PruningJob:
    """Deletes old data. It never finishes, since each midnight makes more data old."""

    def __init__(self, pruner: Pruner) -> None:
        self._pruner = pruner

    def take_turn(self, now: int, has_time: Callable[[], bool]) -> int:
        return PAUSE_MS if self._pruner.take_turn(now) else TICK_MS
