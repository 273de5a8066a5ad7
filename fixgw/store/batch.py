"""One or more commits, as the rows that they write."""

import json
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from pydantic_core import to_json  # the standard library's encoder would be a seventh of a lone order's work

from fixgw.store import journal, orders, trades
from fixgw.store.inserting import replace_rows
from matching.snapshot import Record

Row = Sequence[Any]

_ROW_CLIENT_IDS = 2048  # so that pruning reads a row in a short time


def encode(value: object) -> str:
    return to_json(value).decode()


@dataclass(slots=True)
class Batch:
    frames: list[bytes] = field(default_factory=list)  # the last column of each journal row, which JSON cannot hold
    journal: list[Row] = field(default_factory=list)
    sessions: list[Row] = field(default_factory=list)
    counters: Row = ()
    orders: list[Row] = field(default_factory=list)
    trades: list[Row] = field(default_factory=list)
    cl_ord_ids: list[Row] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)

    def pack(self) -> tuple[bytes, bytes]:
        """For the redo log: the rows as JSON, and the frames."""
        rows = (self.journal, self.sessions, self.counters, self.orders, self.trades, self.cl_ord_ids, self.records)
        return to_json((list(map(len, self.frames)), *rows)), b"".join(self.frames)

    @classmethod
    def unpack(cls, rows: bytes, frames: bytes) -> Self:
        sizes, *rest = json.loads(rows)
        batch, start = cls([], *rest), 0
        for size in sizes:
            batch.frames.append(frames[start : start + size])
            start += size
        return batch

    @classmethod
    def merged(cls, batches: list[Self]) -> Self:
        whole = cls()
        for later in batches:
            whole.frames += later.frames
            whole.journal += later.journal
            whole.sessions += later.sessions
            whole.counters = later.counters or whole.counters
            whole.orders += later.orders
            whole.trades += later.trades
            whole.cl_ord_ids += later.cl_ord_ids
            whole.records += later.records
        return whole

    def write(self, connection: sqlite3.Connection) -> None:
        """Inside the caller's transaction."""
        execute = connection.execute
        journal.write(connection, self.journal, self.frames)
        replace_rows(connection, "sessions", _latest(self.sessions))
        if self.counters:
            execute(
                "UPDATE counters SET order_id = ?, priority = ?, trade_id = ?, exec_id = ?, clock = ?", self.counters
            )
        orders.write(connection, _latest(self.orders))
        trades.write(connection, self.trades)
        for start in range(0, len(self.cl_ord_ids), _ROW_CLIENT_IDS):
            execute(
                "INSERT INTO client_ids VALUES (NULL, ?)", (encode(self.cl_ord_ids[start : start + _ROW_CLIENT_IDS]),)
            )
        for kind, key, value in self.records:
            if value is None:
                execute("DELETE FROM records WHERE kind = ? AND key = ?", (kind, key))
            else:
                execute("INSERT OR REPLACE INTO records VALUES (?, ?, ?)", (kind, key, encode(value)))


def _latest(rows: list[Row]) -> list[Row]:
    return list({row[0]: row for row in rows}.values())
