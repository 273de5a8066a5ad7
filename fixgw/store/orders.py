"""Reads stored orders: the working ones for a restart, and the finished ones, which live only here."""

import sqlite3
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from fixgw.store.order_row import COLUMN_NAMES, order_from
from matching.model.orders import HOUSE, Order

_LOADED_AT_ONCE = 10_000
_MANUAL_INDEX = "orders_manual"
_IS_MANUAL = "place = 'manual'"  # SQLite uses the partial index only if a query repeats this text


class OrderFilter(NamedTuple):
    """What to look for among the orders. A field of None matches any order."""

    owner: str | None
    series: str | None
    status: str | None
    place: str | None
    cl_ord_id: str | None  # a part of it, in either case


_TESTS = ("owner = ?", "series = ?", "status = ?", "place = ?", "instr(lower(cl_ord_id), lower(?))")


class StoredOrders:
    """Queries on the committed orders. Each result is a new object, and never the one that the exchange holds."""

    def __init__(self, settled: Callable[[], sqlite3.Connection], read: Callable[..., list[Any]]) -> None:
        self._settled = settled
        self._read = read

    def find(self, order_id: int) -> Order | None:
        found = self._select("id = ?", order_id)
        return found[0] if found else None

    def last_row_of(self, order_id: int) -> int:
        """The journal's last row when the order last changed."""
        rows = self._read("SELECT last_row FROM orders WHERE id = ?", order_id)
        return int(rows[0][0]) if rows else 0

    def working(self) -> Iterator[Order]:
        after = 0
        while found := self._select("id > ? AND leaves > 0 ORDER BY id LIMIT ?", after, _LOADED_AT_ONCE):
            yield from found
            after = found[-1].id

    def span(self) -> range:
        query = "SELECT (SELECT min(id) FROM orders), (SELECT max(id) FROM orders)"
        ((first, last),) = self._read(query)
        return range(0) if first is None else range(first, last + 1)

    def index_manual(self) -> None:
        """Index the orders that wait in "manual". It slows every write, so only a venue that can have them asks."""
        self._settled().execute(f"CREATE INDEX IF NOT EXISTS {_MANUAL_INDEX} ON orders (id) WHERE {_IS_MANUAL}")

    def within_reach(self, ids: range, place: str | None, rows: int) -> range:
        """The leading part of `ids` that `among` can search for this place by reading at most `rows` rows."""
        manual = place == "manual"
        if len(ids) <= rows or (manual and not self._indexes_manual()):
            return ids
        # Rows are counted, not IDs, since pruning leaves wide gaps after an old order that still works.
        tests = [*([_IS_MANUAL] if manual else []), _in_order(ids)]
        found = self._read(f"SELECT id FROM orders WHERE {' AND '.join(tests)} LIMIT 1 OFFSET ?", rows - 1)
        return ids[: ids.index(found[0][0]) + 1] if found else ids

    def among(self, ids: range, wanted: OrderFilter, limit: int) -> list[Order]:
        """The first orders with these IDs that match, in the range's direction. The house's are left out."""
        manual = wanted.place == "manual"
        if not ids or (manual and not self._indexes_manual()):
            return []
        given = {test: value for test, value in zip(_TESTS, wanted, strict=True) if value is not None}
        tests = ["owner != ?", *([_IS_MANUAL] if manual else []), *given, _in_order(ids)]
        return self._select(f"{' AND '.join(tests)} LIMIT ?", HOUSE, *given.values(), limit)

    def _indexes_manual(self) -> bool:
        return bool(self._read("SELECT 1 FROM sqlite_master WHERE name = ?", _MANUAL_INDEX))

    def _select(self, condition: str, *values: object) -> list[Order]:
        rows = self._read(f"SELECT {COLUMN_NAMES} FROM orders WHERE {condition}", *values)
        return list(map(order_from, rows))


def _in_order(ids: range) -> str:
    low, high = sorted((ids[0], ids[-1]))
    return f"id BETWEEN {low} AND {high} ORDER BY id {'DESC' if ids.step < 0 else 'ASC'}"
