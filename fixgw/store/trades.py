"""The record of trades, which lives only here."""

from collections.abc import Callable
from operator import itemgetter
from typing import Any

from matching.model.trades import Trade

# Of a trade's row: values that are all 0 until the trade is corrected or busted.
amendments = itemgetter(Trade._fields.index("corrections"), Trade._fields.index("busted"))


class StoredTrades:
    """Queries on the committed trades. IDs rise with time, and have a wide gap wherever commits may have been lost."""

    def __init__(self, read: Callable[..., list[Any]]) -> None:
        self._read = read

    def find(self, trade_id: int) -> Trade | None:
        found = self._select("id = ?", trade_id)
        return found[0] if found else None

    def span(self) -> range:
        """From the first ID on record to the last. After a reset or pruning it does not start from 1."""
        query = "SELECT (SELECT min(id) FROM trades), (SELECT max(id) FROM trades)"
        ((first, last),) = self._read(query)
        return range(0) if first is None else range(first, last + 1)

    def within_reach(self, ids: range, rows: int) -> range:
        """The leading part of `ids` that holds at most `rows` trades."""
        if len(ids) <= rows:
            return ids
        query = f"SELECT id FROM trades WHERE id BETWEEN ? AND ? ORDER BY id {'DESC' * (ids.step < 0)} LIMIT 1 OFFSET ?"
        found = self._read(query, *sorted((ids[0], ids[-1])), rows - 1)
        return ids[: ids.index(found[0][0]) + 1] if found else ids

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
