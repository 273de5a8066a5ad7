"""The record of trades, which lives only here."""

import sqlite3
from collections.abc import Callable, Sequence
from typing import Any

from fixgw.store.inserting import replace_rows
from matching.model.trades import Trade


class StoredTrades:
    def __init__(self, read: Callable[..., list[Any]]) -> None:
        self._read = read

    def find(self, trade_id: int) -> Trade | None:
        found = self._select("id = ?", trade_id)
        return found[0] if found else None

    def span(self) -> range:
        """The IDs on record. They have no gaps, and after a reset or pruning they do not start from 1."""
        query = "SELECT (SELECT min(id) FROM trades), (SELECT max(id) FROM trades)"
        ((first, last),) = self._read(query)
        return range(0) if first is None else range(first, last + 1)

    def among(self, ids: range, series: str | None, limit: int) -> list[Trade]:
        """The first trades with these IDs, in the range's direction. A series of None matches any."""
        if not ids:
            return []
        condition = f"id BETWEEN ? AND ? AND series = coalesce(?, series) ORDER BY id {'DESC' * (ids.step < 0)} LIMIT ?"
        return self._select(condition, *sorted((ids[0], ids[-1])), series, limit)

    def latest(self, after: int, limit: int) -> list[tuple[int, str]]:
        """The ID and the series of the last trades whose IDs are above `after`, newest first."""
        return self._read("SELECT id, series FROM trades WHERE id > ? ORDER BY id DESC LIMIT ?", after, limit)

    def _select(self, condition: str, *values: object) -> list[Trade]:
        rows = self._read(f"SELECT * FROM trades WHERE {condition}", *values)
        return list(map(Trade._make, rows))


def write(connection: sqlite3.Connection, rows: list[Sequence[Any]]) -> None:
    replace_rows(connection, "trades", rows)
