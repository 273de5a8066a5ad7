"""One or more commits, as the rows that they write."""

import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from pydantic_core import to_json

from fixgw.store import order_row
from fixgw.store.inserting import replace_rows

Row = Sequence[Any]

_CL_ORD_IDS_PER_ROW = 2048  # so that pruning reads a row in a short time


@dataclass(slots=True)
class Batch:
    """It holds only values that cannot change, so it can wait in memory while the venue goes on."""

    frames: list[bytes]  # the last column of each journal row, apart because JSON cannot hold bytes
    journal: list[Row]
    sessions: list[Row]
    counters: Row  # empty if they have not changed
    orders: list[Row]
    trades: list[Row]
    cl_ord_ids: list[Row]
    records: list[Row]  # kind, key, and the value as JSON text, or None to remove the record

    @classmethod
    def merged(cls, batches: Sequence[Self]) -> Self:
        """Of several rows for one session or one order, only the last is kept."""
        whole = cls([], [], [], (), [], [], [], [])
        for later in batches:
            whole.frames += later.frames
            whole.journal += later.journal
            whole.sessions += later.sessions
            whole.counters = later.counters or whole.counters
            whole.orders += later.orders
            whole.trades += later.trades
            whole.cl_ord_ids += later.cl_ord_ids
            whole.records += later.records
        whole.sessions, whole.orders = _latest(whole.sessions), _latest(whole.orders)
        return whole

    def write(self, connection: sqlite3.Connection) -> None:
        """Write the rows to their tables, inside the caller's transaction."""
        execute = connection.execute
        # sqlite3 binds a bytearray at once, but first looks for an adapter for bytes.
        journal = [(*row, bytearray(frames)) for row, frames in zip(self.journal, self.frames, strict=True)]
        replace_rows(connection, "journal", journal)
        replace_rows(connection, "sessions", self.sessions)
        if self.counters:
            execute(
                "UPDATE counters SET order_id = ?, priority = ?, trade_id = ?, exec_id = ?, clock = ?", self.counters
            )
        replace_rows(connection, f"orders ({order_row.COLUMN_NAMES})", self.orders)
        replace_rows(connection, "trades", self.trades)
        for start in range(0, len(self.cl_ord_ids), _CL_ORD_IDS_PER_ROW):
            used = to_json(self.cl_ord_ids[start : start + _CL_ORD_IDS_PER_ROW]).decode()
            execute("INSERT INTO client_ids VALUES (NULL, ?)", (used,))
        for kind, key, value in self.records:
            if value is None:
                execute("DELETE FROM records WHERE kind = ? AND key = ?", (kind, key))
            else:
                execute("INSERT OR REPLACE INTO records VALUES (?, ?, ?)", (kind, key, value))


def _latest(rows: list[Row]) -> list[Row]:
    """The last row for each key, which is a row's first value."""
    return list({row[0]: row for row in rows}.values())
