"""Orders as rows: the working ones for a restart, and the finished ones, which live only here."""

import json
import sqlite3
from collections.abc import Callable, Collection, Iterator, Sequence
from sys import intern
from typing import Any, NamedTuple

from fixgw.store.inserting import replace_rows
from matching.model.legs import Leg
from matching.model.orders import HOUSE, Order, Terms
from matching.model.reasons import Explanation, Reason

# Most orders need only these columns, and binding a value is most of what a row costs.
_USUAL = (
    "id, last_row, owner, received, priority, leaves, status, filled, notional, place, client_id, series, side, type,"
    " time_in_force, quantity, price, echo"
)
_RARE = "reason, explanation, reply_to, routable, stop_price, elected, expire_time, expire_date, role, extra"
_TABLES = {columns.count(",") + 1: f"orders ({columns})" for columns in (_USUAL, f"{_USUAL}, {_RARE}")}
_USUAL_WIDTH = min(_TABLES)
_LOADED_AT_ONCE = 10_000
_MANUAL_INDEX = "orders_manual"
_IS_MANUAL = "place = 'manual'"  # a query says this in full to be sure of the index


class OrderFilter(NamedTuple):
    """None matches any."""

    owner: str | None
    series: str | None
    status: str | None
    place: str | None
    cl_ord_id: str | None  # a part of it, in either case


_TESTS = ("owner = ?", "series = ?", "status = ?", "place = ?", "instr(lower(client_id), lower(?))")


class StoredOrders:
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
        """Call it before any order can wait in "manual". Every order pays a little for it, so it is not a given."""
        self._settled().execute(f"CREATE INDEX IF NOT EXISTS {_MANUAL_INDEX} ON orders (id) WHERE {_IS_MANUAL}")

    def within_reach(self, ids: range, place: str | None, rows: int) -> range:
        """The first of these IDs, as far as `among` can go for this place by reading so many rows."""
        manual = place == "manual"
        if len(ids) <= rows or (manual and not self._indexes_manual()):
            return ids
        # Rows are counted, not IDs, since pruning leaves wide gaps after an old order that still works.
        tests = [*([_IS_MANUAL] if manual else []), _in_order(ids)]
        found = self._read(f"SELECT id FROM orders WHERE {' AND '.join(tests)} LIMIT 1 OFFSET ?", rows - 1)
        return ids[: ids.index(found[0][0]) + 1] if found else ids

    def among(self, ids: range, wanted: OrderFilter, limit: int) -> list[Order]:
        """The first participants' orders with these IDs, in the range's direction."""
        manual = wanted.place == "manual"
        if not ids or (manual and not self._indexes_manual()):
            return []
        given = {test: value for test, value in zip(_TESTS, wanted, strict=True) if value is not None}
        tests = ["owner != ?", *([_IS_MANUAL] if manual else []), *given, _in_order(ids)]
        return self._select(f"{' AND '.join(tests)} LIMIT ?", HOUSE, *given.values(), limit)

    def _indexes_manual(self) -> bool:
        return bool(self._read("SELECT 1 FROM sqlite_master WHERE name = ?", _MANUAL_INDEX))

    def _select(self, condition: str, *values: object) -> list[Order]:
        rows = self._read(f"SELECT {_USUAL}, {_RARE} FROM orders WHERE {condition}", *values)
        return list(map(_order, rows))


def _in_order(ids: range) -> str:
    low, high = sorted((ids[0], ids[-1]))
    return f"id BETWEEN {low} AND {high} ORDER BY id {'DESC' if ids.step < 0 else 'ASC'}"


def write(connection: sqlite3.Connection, rows: Collection[Sequence[Any]]) -> None:
    for width, table in _TABLES.items():
        replace_rows(connection, table, [row for row in rows if len(row) == width])


def row_of(order: Order, last_row: int) -> tuple[int | str, ...]:
    """Only plain int and str, which sqlite3 binds several times faster than None, bool or an enum."""
    terms, why = order.terms, order.why
    usual = (
        order.id,
        last_row,
        order.owner,
        order.received,
        order.priority,
        order.leaves,
        order.status,
        order.filled,
        f"{order.notional}",  # it can outgrow 64 bits
        order.place,
        terms.cl_ord_id,
        terms.series,
        terms.side,
        terms.type,
        terms.time_in_force,
        terms.quantity,
        terms.price,
        terms.echo,
    )
    has_extra = terms.legs is not None or terms.auction_id or terms.reenter
    is_plain = why is None and terms.routable and terms.role == "order" and not has_extra
    if is_plain and not (terms.reply_to or terms.stop_price or terms.expire_time or terms.expire_date):
        return usual
    return (
        *usual,
        "" if why is None else why.reason.value,
        "" if why is None else why.text,
        terms.reply_to,
        1 if terms.routable else 0,
        terms.stop_price,
        1 if terms.elected else 0,
        terms.expire_time,
        terms.expire_date,
        terms.role,
        json.dumps([terms.legs, order.leg_notionals, terms.auction_id, terms.reenter]) if has_extra else "",
    )


def _order(row: Any) -> Order:
    order_id, _, owner, received, priority, leaves, status, filled, notional, place = row[:10]
    cl_ord_id, series, side, order_type, time_in_force, quantity, price, echo = row[10:_USUAL_WIDTH]
    # A million orders share a handful of these strings.
    shared: Any = intern
    terms = Terms(
        cl_ord_id, series, shared(side), shared(order_type), shared(time_in_force), quantity, price, shared(echo)
    )
    order = Order(
        order_id, shared(owner), terms, received, priority, leaves, shared(status), filled, int(notional), shared(place)
    )
    if row[_USUAL_WIDTH] is not None:
        _add_rare(order, *row[_USUAL_WIDTH:])
    return order


def _add_rare(order: Order, reason: str, explanation: str, reply_to: str, *rest: Any) -> None:
    terms = order.terms
    routable, terms.stop_price, elected, terms.expire_time, terms.expire_date, role, extra = rest
    shared: Any = intern
    terms.reply_to, terms.routable, terms.elected, terms.role = (
        shared(reply_to),
        routable == 1,
        elected == 1,
        shared(role),
    )
    order.why = Explanation(Reason(reason), explanation) if reason else None
    if extra:
        legs, leg_notionals, terms.auction_id, terms.reenter = json.loads(extra)
        terms.legs = None if legs is None else tuple(Leg(*leg) for leg in legs)
        order.leg_notionals = tuple(leg_notionals)
