"""Every FIX message in and out. Messages stay on disk; only those of the latest commits are in memory."""

import sqlite3
from bisect import bisect_left
from collections.abc import Callable, Generator
from contextlib import closing
from typing import NamedTuple

from fixgw.session.journal import Page
from fixgw.wire.framing import split_frames
from fixgw.wire.tags import MsgType, Tag

LAST_ID_RECORD = "last_journal_row"


class Row(NamedTuple):
    """Messages of one FIX session from one commit. `kinds` has a letter for each, as in `Page`."""

    id: int
    session: str
    time: int
    kinds: str
    blob: bytes

    def frames(self) -> list[bytes]:
        return split_frames(self.blob)


class StoredJournal:
    """The committed messages, and the open pages that the next commit will take. Row IDs rise, and may have gaps."""

    def __init__(self, settled: Callable[[], sqlite3.Connection]) -> None:
        self._settled = settled
        self.pages: list[Page] = []
        self.add: Callable[[Page], None] = self.pages.append  # `Store.commit` replaces both
        self.last_id = 0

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
        """The rows from this ID on, or from it back. Close the generator, or its cursor keeps the file locked.

        With a session, the others' rows come without their frames, so that the reader still sees how far it has come.
        """
        way = "id <= ? ORDER BY id DESC" if backwards else "id >= ? ORDER BY id"
        frames = "CASE session WHEN coalesce(?, session) THEN frames ELSE x'' END"
        query = f"SELECT id, session, time, kinds, {frames} FROM journal WHERE {way}"
        with closing(self._settled().execute(query, (session, first_id))) as rows:
            yield from map(Row._make, rows)

    def has_sent_to_other_than(self, session: str) -> bool:
        """A Logout does not count, as it may be the answer to a refused Logon."""
        rows = "journal WHERE next_seq > first_seq AND NOT instr(frames, :logout)"
        sent = f"EXISTS (SELECT 1 FROM {rows} AND session {{}} :session)"
        pruned = "EXISTS (SELECT 1 FROM sessions WHERE name != :session AND next_in > 1 AND next_out > 1)"
        # Two seeks in the index, where != would scan it.
        query = f"SELECT {sent.format('<')} OR {sent.format('>')} OR {pruned}"
        logout = f"\x01{Tag.MSG_TYPE}={MsgType.LOGOUT}\x01".encode()
        return bool(self._settled().execute(query, {"session": session, "logout": logout}).fetchall()[0][0])

    def first_row_of(self, order_id: int) -> int:
        """The ID of the first row that can mention the order."""
        connection = self._settled()

        def last_order(row_id: int) -> int:
            rows = connection.execute("SELECT last_order FROM journal WHERE id >= ? LIMIT 1", (row_id,)).fetchall()
            return int(rows[0][0]) if rows else order_id

        return bisect_left(range(self.last_id + 1), order_id, key=last_order)


def last_id(connection: sqlite3.Connection) -> int:
    """The highest ID that a row has ever had."""
    noted = "SELECT json_extract(value, '$.id') FROM records WHERE kind = ?"
    query = f"SELECT max(coalesce((SELECT max(id) FROM journal), 0), coalesce(({noted}), 0))"
    return int(connection.execute(query, (LAST_ID_RECORD,)).fetchall()[0][0])


def note_last_id(connection: sqlite3.Connection, row_id: int) -> None:
    """Keep IDs up to this one from being used after a restart, though no row has them."""
    connection.execute("INSERT OR REPLACE INTO records VALUES (?, '', json_object('id', ?))", (LAST_ID_RECORD, row_id))


def delete(connection: sqlite3.Connection, condition: str, *values: object) -> None:
    note_last_id(connection, last_id(connection))
    connection.execute(f"DELETE FROM journal WHERE {condition}", values)


def _numbered(first_seq: int, kinds: str | list[str], frames: list[bytes], begin: int, end: int) -> list[bytes]:
    sent = [frame for kind, frame in zip(kinds, frames, strict=True) if kind == "o"]
    return sent[max(begin - first_seq, 0) : max(end + 1 - first_seq, 0)]
