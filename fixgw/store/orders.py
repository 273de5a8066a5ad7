"""Orders as rows: the working ones for a restart, and the finished ones, which live only here."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from sys import intern
from typing import Any

from matching.legs import Leg
from matching.orders import HOUSE, Order, Terms
from matching.reasons import Reason, Why

_WRITE = f"INSERT OR REPLACE INTO orders VALUES ({', '.join('?' * 27)})"
_LOADED_AT_ONCE = 10_000


class StoredOrders:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def write(self, orders: Iterable[Order]) -> None:
        self._connection.executemany(_WRITE, map(_row, orders))

    def find(self, order_id: int) -> Order | None:
        found = self._select("id = ?", order_id)
        return found[0] if found else None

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
        rows = self._connection.execute(f"SELECT * FROM orders WHERE {condition}", values).fetchall()
        return list(map(_order, rows))


def _row(order: Order) -> tuple[int | str, ...]:
    """Only plain int and str, which sqlite3 binds several times faster than None, bool or an enum."""
    terms, why = order.terms, order.why
    return (
        order.id,
        order.owner,
        order.received,
        order.priority,
        order.leaves,
        order.status,
        order.filled,
        f"{order.notional}",  # it can outgrow 64 bits
        order.place,
        "" if why is None else why.reason.value,
        "" if why is None else why.text,
        terms.client_id,
        terms.series,
        terms.side,
        terms.type,
        terms.time_in_force,
        terms.quantity,
        terms.price,
        terms.echo,
        terms.reply_to,
        1 if terms.routable else 0,
        terms.stop_price,
        1 if terms.elected else 0,
        terms.expire_time,
        terms.expire_date,
        terms.role,
        _extra(order) if terms.legs is not None or terms.auction_id or terms.reenter else "",
    )


def _extra(order: Order) -> str:
    return json.dumps([order.terms.legs, order.leg_notionals, order.terms.auction_id, order.terms.reenter])


def _order(row: Any) -> Order:
    order_id, owner, received, priority, leaves, status, filled, notional, place, reason, explanation = row[:11]
    client_id, series, side, order_type, time_in_force, quantity, price, echo, reply_to = row[11:20]
    routable, stop_price, elected, expire_time, expire_date, role, extra = row[20:]
    # A million orders share a handful of these strings.
    shared: Any = intern
    terms = Terms(
        client_id,
        series,
        shared(side),
        shared(order_type),
        shared(time_in_force),
        quantity,
        price,
        shared(echo),
        shared(reply_to),
        routable == 1,
        stop_price,
        elected == 1,
        expire_time,
        expire_date,
        role=shared(role),
    )
    leg_notionals = ()
    if extra:
        legs, leg_notionals, terms.auction_id, terms.reenter = json.loads(extra)
        terms.legs = None if legs is None else tuple(Leg(*leg) for leg in legs)
    why = Why(Reason(reason), explanation) if reason else None
    return Order(
        order_id,
        shared(owner),
        terms,
        received,
        priority,
        leaves,
        shared(status),
        filled,
        int(notional),
        shared(place),
        why,
        tuple(leg_notionals),
    )
