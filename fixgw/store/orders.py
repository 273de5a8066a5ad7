"""Orders as rows: the working ones for a restart, and the finished ones, which live only here."""

import json
import sqlite3
from collections.abc import Callable, Collection, Iterator, Sequence
from sys import intern
from typing import Any

from matching.legs import Leg
from matching.orders import HOUSE, Order, Terms
from matching.reasons import Reason, Why

# Most orders need only these columns, and binding a value is most of what a row costs.
_USUAL = (
    "id, last_row, owner, received, priority, leaves, status, filled, notional, place, client_id, series, side, type,"
    " time_in_force, quantity, price, echo"
)
_RARE = "reason, explanation, reply_to, routable, stop_price, elected, expire_time, expire_date, role, extra"
_WRITES = {
    columns.count(",") + 1: f"INSERT OR REPLACE INTO orders ({columns}) VALUES (?{', ?' * columns.count(',')})"
    for columns in (_USUAL, f"{_USUAL}, {_RARE}")
}
_USUAL_WIDTH = min(_WRITES)
_LOADED_AT_ONCE = 10_000


class StoredOrders:
    def __init__(self, settled: Callable[[], sqlite3.Connection]) -> None:
        self._settled = settled

    def find(self, order_id: int) -> Order | None:
        found = self._select("id = ?", order_id)
        return found[0] if found else None

    def last_row_of(self, order_id: int) -> int:
        """The journal's last row when the order last changed."""
        rows = self._settled().execute("SELECT last_row FROM orders WHERE id = ?", (order_id,)).fetchall()
        return int(rows[0][0]) if rows else 0

    def working(self) -> Iterator[Order]:
        after = 0
        while found := self._select("id > ? AND leaves > 0 ORDER BY id LIMIT ?", after, _LOADED_AT_ONCE):
            yield from found
            after = found[-1].id

    def page(self, after: int, limit: int, owner: str | None, series: str | None, status: str | None) -> list[Order]:
        """Participants' orders by ID. None matches any."""
        condition = (
            "id > ? AND owner != ? AND owner = coalesce(?, owner) AND series = coalesce(?, series)"
            " AND status = coalesce(?, status) ORDER BY id LIMIT ?"
        )
        return self._select(condition, after, HOUSE, owner, series, status, limit)

    def _select(self, condition: str, *values: object) -> list[Order]:
        """Reads to the end: a cursor that is left open keeps the file locked after the store is closed."""
        rows = self._settled().execute(f"SELECT {_USUAL}, {_RARE} FROM orders WHERE {condition}", values).fetchall()
        return list(map(_order, rows))


def write(connection: sqlite3.Connection, rows: Collection[Sequence[Any]]) -> None:
    for width, statement in _WRITES.items():
        connection.executemany(statement, [row for row in rows if len(row) == width])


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
        terms.client_id,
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
    client_id, series, side, order_type, time_in_force, quantity, price, echo = row[10:_USUAL_WIDTH]
    # A million orders share a handful of these strings.
    shared: Any = intern
    terms = Terms(
        client_id, series, shared(side), shared(order_type), shared(time_in_force), quantity, price, shared(echo)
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
    order.why = Why(Reason(reason), explanation) if reason else None
    if extra:
        legs, leg_notionals, terms.auction_id, terms.reenter = json.loads(extra)
        terms.legs = None if legs is None else tuple(Leg(*leg) for leg in legs)
        order.leg_notionals = tuple(leg_notionals)
