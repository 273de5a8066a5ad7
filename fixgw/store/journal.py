"""Every FIX message in and out. Messages stay on disk; only those of the commit under way are in memory."""

import sqlite3
from collections.abc import Iterator
from typing import NamedTuple

from fixgw.session.journal import Page
from fixgw.wire.framing import split_frames

_ROW_FRAMES = 2048  # so that a resend never has to read much more than it sends


class Row(NamedTuple):
    id: int
    session: str
    time: int
    kinds: str
    frames: list[bytes]


class StoredJournal:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self.pages: list[Page] = []  # not yet committed

    def add(self, page: Page) -> None:
        self.pages.append(page)

    def sent(self, session: str, epoch: int, begin: int, end: int) -> list[bytes]:
        found: list[bytes] = []
        rows = self._connection.execute(
            "SELECT first_seq, kinds, frames FROM journal"
            " WHERE session = ? AND epoch = ? AND next_seq > ? AND next_seq > first_seq ORDER BY next_seq",
            (session, epoch, begin),
        )
        for first_seq, kinds, frames in rows:
            if first_seq > end:
                break
            found += _numbered(first_seq, kinds, split_frames(frames), begin, end)
        rows.close()
        for page in self.pages:
            if page.session == session and page.epoch == epoch:
                found += _numbered(page.first_seq, page.kinds, page.frames, begin, end)
        return found

    def write(self, now: int) -> None:
        """Write the open pages, inside the caller's transaction."""
        for page in self.pages:
            first_seq = page.first_seq
            for start in range(0, len(page.frames), _ROW_FRAMES):
                kinds = "".join(page.kinds[start : start + _ROW_FRAMES])
                frames = b"".join(page.frames[start : start + _ROW_FRAMES])
                next_seq = first_seq + kinds.count("o")
                self._connection.execute(
                    "INSERT INTO journal VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
                    (page.session, page.epoch, first_seq, next_seq, now, kinds, frames),
                )
                first_seq = next_seq
        self.pages = []

    def rows(self, first_id: int, limit: int) -> Iterator[Row]:
        query = "SELECT id, session, time, kinds, frames FROM journal WHERE id >= ? ORDER BY id LIMIT ?"
        for row_id, session, time, kinds, frames in self._connection.execute(query, (first_id, limit)):
            yield Row(row_id, session, time, kinds, split_frames(frames))


def _numbered(first_seq: int, kinds: str | list[str], frames: list[bytes], begin: int, end: int) -> list[bytes]:
    sent = [frame for kind, frame in zip(kinds, frames, strict=True) if kind == "o"]
    return sent[max(begin - first_seq, 0) : max(end + 1 - first_seq, 0)]
