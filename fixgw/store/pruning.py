"""Removes the messages, trades and finished orders of old days, a slice at a time.

Age is by the wall clock, which only the journal has: market time may stand still, or leap. So an order is old if its
last change came before the oldest message that is kept, and a trade is old if one of its orders is.
"""

import json
import sqlite3
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from fixgw.store import journal
from fixgw.store.writer import Writer

_SLICE_ROWS = 250
_SLICE_BYTES = 512 * 1024


def first_kept_moment(now: int, keep_days: int, time_zone: str) -> int:
    """The midnight that leaves today and so many days before it."""
    zone = ZoneInfo(time_zone)
    day = datetime.fromtimestamp(now // 1000, zone).date() - timedelta(days=keep_days)
    return int(datetime.combine(day, time(), zone).timestamp()) * 1000


@dataclass(slots=True)
class Tally:
    """What a pass has removed, or in a dry run would remove."""

    messages: int = 0
    trades: int = 0
    orders: int = 0
    orders_in_use: int = 0  # old and finished, but a ClOrdID of the present trade date names them


class _Edge(NamedTuple):
    """Where the days that are kept begin."""

    row: int  # of the journal
    order: int  # the last OrderID at that row: every later order is too new to remove


class Pruning:
    """One pass. Each of its `slices` is a short transaction, and the venue may work, stop or die between any two."""

    def __init__(self, writer: Writer, before: int, dry_run: bool) -> None:
        self.tally = Tally()
        self._writer = writer
        self._before = before
        self._dry_run = dry_run
        self.slices = self._slices()

    def _slices(self) -> Iterator[None]:
        edge = yield from self._messages()
        yield from self._trades(edge)  # before the orders, so that no trade is left without a side
        named = yield from self._named_orders(edge)
        yield from self._orders(edge, named)

    def _messages(self) -> Generator[None, None, _Edge]:
        query = "SELECT id, time, last_order, length(kinds), length(frames) FROM journal WHERE id > ? LIMIT ?"
        last, edge = 0, None
        while edge is None:
            with self._writer.transaction() as connection:
                rows = connection.execute(query, (last, _SLICE_ROWS)).fetchall()
                if not rows:
                    ((last_order,),) = connection.execute("SELECT order_id FROM counters").fetchall()
                    edge = _Edge(journal.last_id(connection) + 1, last_order)
                start, room = last, _SLICE_BYTES
                for row_id, written, last_order, messages, size in rows:
                    if written >= self._before:
                        edge = _Edge(row_id, last_order)
                    if edge or room <= 0:
                        break
                    last, room = row_id, room - size
                    self.tally.messages += messages
                if last > start and not self._dry_run:
                    journal.delete(connection, "id <= ?", last)
            yield
        return edge

    def _trades(self, edge: _Edge) -> Iterator[None]:
        """IDs rise with time, so every trade before an old one is old too, and goes with it."""
        query = (
            "SELECT id, max(buy_order, sell_order),"
            " EXISTS (SELECT 1 FROM orders WHERE orders.id IN (buy_order, sell_order) AND last_row < ?)"
            " FROM trades WHERE id > ? LIMIT ?"
        )
        next_slice = "SELECT max(id) FROM (SELECT id FROM trades WHERE id > ? AND id <= ? ORDER BY id LIMIT ?)"
        old = seen = gone = 0
        # A pass ends at the first trade that is known to be new, or when there are no more.
        while rows := self._writer.read(query, edge.row, seen, _SLICE_ROWS):
            old, seen = max((trade_id for trade_id, _, is_old in rows if is_old), default=old), rows[-1][0]
            yield
            while last := self._writer.read(next_slice, gone, old, _SLICE_ROWS)[0][0]:
                first, gone = gone + 1, last
                with self._writer.transaction() as connection:
                    self.tally.trades += self._remove(connection, "trades", "id BETWEEN ? AND ?", first, gone)
                yield
            if any(newest_order > edge.order for _, newest_order, _ in rows):
                return

    def _named_orders(self, edge: _Edge) -> Generator[None, None, bytearray]:
        """A bitmap of the orders that today's ClOrdIDs name, by OrderID.

        It stays valid while the venue works: a later ClOrdID names a new order, or one that is already marked.
        """
        named = bytearray(edge.order // 8 + 1)
        ((last,),) = self._writer.read("SELECT coalesce(max(id), 0) FROM client_ids")
        for row_id in range(1, last + 1):
            for (used,) in self._writer.read("SELECT used FROM client_ids WHERE id = ?", row_id):
                for _, _, number in json.loads(used):
                    if (order_id := abs(number)) <= edge.order:
                        named[order_id >> 3] |= 1 << (order_id & 7)
            yield
        return named

    def _orders(self, edge: _Edge, named: bytearray) -> Iterator[None]:
        query = "SELECT id, leaves = 0 AND last_row < ? FROM orders WHERE id > ? AND id <= ? LIMIT ?"
        seen = 0
        while rows := self._writer.read(query, edge.row, seen, edge.order, _SLICE_ROWS):
            seen = rows[-1][0]
            old = [order_id for order_id, is_old in rows if is_old]
            if unused := [each for each in old if not named[each >> 3] >> (each & 7) & 1]:
                with self._writer.transaction() as connection:
                    among = "id IN (SELECT value FROM json_each(?))"
                    self.tally.orders += self._remove(connection, "orders", among, json.dumps(unused))
            self.tally.orders_in_use += len(old) - len(unused)
            yield

    def _remove(self, connection: sqlite3.Connection, table: str, condition: str, *values: object) -> int:
        if self._dry_run:
            return int(connection.execute(f"SELECT count(*) FROM {table} WHERE {condition}", values).fetchall()[0][0])
        return connection.execute(f"DELETE FROM {table} WHERE {condition}", values).rowcount
