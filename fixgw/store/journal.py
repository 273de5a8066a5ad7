"""Every FIX message in and out. Messages stay on disk; only those of the latest commits are in memory."""

import sqlite3
from bisect import bisect_left
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import Any, NamedTuple

from fixgw.session.journal import Page
from fixgw.wire.framing import split_frames

_ROW_FRAMES = 2048  # so that a resend never has to read much more than it sends
LAST_ID_RECORD = "last_journal_row"


class Row(NamedTuple):
    id: int
    session: str
    time: int
    kinds: str
    blob: bytes

    def frames(self) -> list[bytes]:
        return split_frames(self.blob)


class StoredJournal:
    def __init__(self, settled: Callable[[], sqlite3.Connection]) -> None:
        self._settled = settled
        self.pages: list[Page] = []  # not yet committed
        self.last_id = 0

    def add(self, page: Page) -> None:
        self.pages.append(page)

    def take_pages(self, now: int, last_order: int) -> tuple[list[bytes], list[Sequence[Any]]]:
        """The open pages as rows: the frames of each, and its other columns."""
        blobs: list[bytes] = []
        rows: list[Sequence[Any]] = []
        for page in self.pages:
            first_seq = page.first_seq
            for start in range(0, len(page.frames), _ROW_FRAMES):
                kinds = "".join(page.kinds[start : start + _ROW_FRAMES])
                next_seq = first_seq + kinds.count("o")
                self.last_id += 1
                rows.append((self.last_id, page.session, page.epoch, first_seq, next_seq, now, last_order, kinds))
                blobs.append(b"".join(page.frames[start : start + _ROW_FRAMES]))
                first_seq = next_seq
        self.pages = []
        return blobs, rows

    def sent(self, session: str, epoch: int, begin: int, end: int) -> list[bytes]:
        found: list[bytes] = []
        query = (
            "SELECT first_seq, kinds, frames FROM journal"
            " WHERE session = ? AND epoch = ? AND next_seq > ? AND next_seq > first_seq ORDER BY next_seq"
        )
        with closing(self._settled().execute(query, (session, epoch, begin))) as rows:
            for first_seq, kinds, frames in rows:
                if first_seq > end:
                    break
                found += _numbered(first_seq, kinds, split_frames(frames), begin, end)
        for page in self.pages:
            if page.session == session and page.epoch == epoch:
                found += _numbered(page.first_seq, page.kinds, page.frames, begin, end)
        return found

    def rows(self, first_id: int, backwards: bool = False, session: str | None = None) -> Generator[Row, None, None]:
        """From this ID on, or from it back. Close it, or its cursor keeps the file locked.

        With a session, the others' rows come without their frames, so that the reader still sees how far it has come.
        """
        way = "id <= ? ORDER BY id DESC" if backwards else "id >= ? ORDER BY id"
        frames = "CASE session WHEN coalesce(?, session) THEN frames ELSE x'' END"
        query = f"SELECT id, session, time, kinds, {frames} FROM journal WHERE {way}"
        with closing(self._settled().execute(query, (session, first_id))) as rows:
            yield from map(Row._make, rows)

    def has_sent_to_other_than(self, session: str) -> bool:
        sent = "EXISTS (SELECT 1 FROM journal WHERE next_seq > first_seq AND session {} :session)"
        pruned = "EXISTS (SELECT 1 FROM sessions WHERE name != :session AND next_in > 1 AND next_out > 1)"
        # Two seeks in the index, where != would scan it.
        query = f"SELECT {sent.format('<')} OR {sent.format('>')} OR {pruned}"
        return bool(self._settled().execute(query, {"session": session}).fetchall()[0][0])

    def first_row_of(self, order_id: int) -> int:
        """No row before this one mentions the order."""
        connection = self._settled()

        def last_order(row_id: int) -> int:
            rows = connection.execute("SELECT last_order FROM journal WHERE id >= ? LIMIT 1", (row_id,)).fetchall()
            return int(rows[0][0]) if rows else order_id

        return bisect_left(range(self.last_id + 1), order_id, key=last_order)


def write(connection: sqlite3.Connection, rows: list[Sequence[Any]], frames: list[bytes]) -> None:
    whole = ((*row, blob) for row, blob in zip(rows, frames, strict=True))
    connection.executemany("INSERT INTO journal VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", whole)


def last_id(connection: sqlite3.Connection) -> int:
    """The highest ID that a row has ever had."""
    noted = "SELECT json_extract(value, '$.id') FROM records WHERE kind = ?"
    query = f"SELECT max(coalesce((SELECT max(id) FROM journal), 0), coalesce(({noted}), 0))"
    return int(connection.execute(query, (LAST_ID_RECORD,)).fetchall()[0][0])


def delete(connection: sqlite3.Connection, condition: str, *values: object) -> None:
    """The last ID is noted first, so that no message's ID is used again after a restart."""
    note = "INSERT OR REPLACE INTO records VALUES (?, '', json_object('id', ?))"
    connection.execute(note, (LAST_ID_RECORD, last_id(connection)))
    connection.execute(f"DELETE FROM journal WHERE {condition}", values)


def _numbered(first_seq: int, kinds: str | list[str], frames: list[bytes], begin: int, end: int) -> list[bytes]:
    sent = [frame for kind, frame in zip(kinds, frames, strict=True) if kind == "o"]
    return sent[max(begin - first_seq, 0) : max(end + 1 - first_seq, 0)]
