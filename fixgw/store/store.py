"""A venue's stored state. It holds outcomes, so a restart never judges or matches an order again."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Self

from fixgw.session.session import Session
from fixgw.store import journal
from fixgw.store.batch import Batch, encode
from fixgw.store.database import open_database
from fixgw.store.errors import StoreError, unreadable
from fixgw.store.journal import StoredJournal
from fixgw.store.orders import StoredOrders, row_of
from fixgw.store.pruning import Pruning
from fixgw.store.trades import StoredTrades
from fixgw.store.writer import Writer
from matching.snapshot import State

_SETTINGS = "settings"
_HELD = "held_requests"
_SEQUENCE_RESET = "sequence_reset"
_OWN_RECORDS = (_SETTINGS, _SEQUENCE_RESET, journal.LAST_ID_RECORD)  # the others are the market's


class StoredSession(NamedTuple):
    name: str
    client_comp_id: str
    venue_comp_id: str
    epoch: int
    next_in: int
    next_out: int
    dialect: str = "fix44"


class StoredCounters(NamedTuple):
    order_id: int
    priority: int
    trade_id: int
    exec_id: int
    clock: int
    sequence_reset: int | None = None  # the market time of the next one


class Store:
    def __init__(self, connection: sqlite3.Connection, directory: Path | None) -> None:
        self.directory = directory
        self._writer = Writer(connection, directory)
        self.check = self._writer.check
        self.journal = StoredJournal(self._writer.settled)
        self.orders = StoredOrders(self._writer.settled, self._writer.read)
        self.trades = StoredTrades(self._writer.read)
        with self.reading():
            self._writer.recover()
            self.journal.last_id = journal.last_id(self._writer.settled())
            self._last_order = self.counters().order_id
            self._record = self._settings_record()

    @classmethod
    def open(cls, directory: Path | None, fresh: bool = False) -> Self:
        """Open a data directory and lock it. With None, the data stays in memory."""
        connection = open_database(directory, fresh)
        try:
            return cls(connection, directory)
        except StoreError:
            connection.close()
            raise

    def close(self) -> None:
        self._writer.close()

    @contextmanager
    def reading(self) -> Iterator[None]:
        """For loading. SQLite has no checksums, so damage may show only as a value that makes no sense."""
        try:
            yield
        except (sqlite3.Error, OSError, ValueError, LookupError, TypeError) as error:
            raise unreadable(str(self.directory), error) from error

    def settings(self) -> dict[str, Any] | None:
        """The settings that the data was made under. None for a new store."""
        return {key: value for key, value in self._settings_record().items() if key != _HELD} or None

    def held_requests(self) -> list[Any]:
        """The cancel and replace requests that a fault holds back, as last committed."""
        return list(self._settings_record().get(_HELD, ()))

    def _settings_record(self) -> dict[str, Any]:
        row = self._writer.settled().execute("SELECT value FROM records WHERE kind = ?", (_SETTINGS,)).fetchone()
        return {} if row is None else dict(json.loads(row[0]))

    def sessions(self) -> list[StoredSession]:
        return [StoredSession(*row) for row in self._writer.settled().execute("SELECT * FROM sessions")]

    def counters(self) -> StoredCounters:
        query = "SELECT order_id, priority, trade_id, exec_id, clock FROM counters"
        counters = StoredCounters(*self._writer.settled().execute(query).fetchone())
        row = self._writer.settled().execute("SELECT value FROM records WHERE kind = ?", (_SEQUENCE_RESET,)).fetchone()
        return counters if row is None else counters._replace(sequence_reset=int(json.loads(row[0])["due"]))

    def state(self) -> State:
        records = self._writer.read("SELECT * FROM records WHERE kind NOT IN (?, ?, ?)", *_OWN_RECORDS)
        batches = self._writer.read("SELECT used FROM client_ids ORDER BY id")
        return State(
            self.orders.working(),
            (used for (batch,) in batches for used in json.loads(batch)),
            ((kind, key, json.loads(value)) for kind, key, value in records),
        )

    def pruning(self, before: int, dry_run: bool = False) -> Pruning:
        """A pass over all that is older than this time on the wall clock."""
        return Pruning(self._writer, before, dry_run)

    def compact(self) -> None:
        """Give free pages back to the disk. It copies all that is kept, so it is not for a running venue."""
        connection = self._writer.settled()
        try:
            if connection.execute("PRAGMA freelist_count").fetchall() != [(0,)]:
                connection.execute("VACUUM")
        except sqlite3.Error as error:
            raise StoreError(
                f"The file in {self.directory} cannot be made smaller: {error}. That takes room for two copies of "
                "what is kept. The data is sound, and the venue will use the freed space again."
            ) from None

    def commit(
        self,
        now: int,
        sessions: Iterable[Session],
        changes: State | None,
        counters: StoredCounters | None,
        settings: dict[str, Any] | None = None,
        keep_only: list[str] | None = None,
        held: list[Any] | None = None,
    ) -> None:
        """Write the journal's open pages and these changes, all or nothing.

        `keep_only` first erases the whole market, and every FIX session that it does not name.
        `held` is the whole list of held requests, or None if it is unchanged.
        """
        if counters is not None:
            self._last_order = counters.order_id
        batch = Batch(*self.journal.take_pages(now, self._last_order))
        for each in sessions:
            batch.sessions.append(
                (each.name, each.client_comp_id, each.venue_comp_id, each.epoch, each.next_in, each.next_out)
            )
        if changes is not None:
            last_row = self.journal.last_id
            batch.orders = [row_of(order, last_row) for order in changes.orders]
            batch.trades += changes.trades
            batch.cl_ord_ids += changes.cl_ord_ids
            batch.records += changes.records
        if counters is not None:
            batch.counters, due = counters[:-1], counters.sequence_reset
            if due is not None or settings is not None:  # only new settings can switch the reset off
                batch.records.append((_SEQUENCE_RESET, "", None if due is None else {"due": due}))
        if settings is not None or held is not None:
            self._record = self._record | (settings or {}) | ({} if held is None else {_HELD: held})
            batch.records.append((_SETTINGS, "", self._record))
        if keep_only is None and not (changes is not None and changes.new_day):
            self._writer.commit(batch)
            return
        with self._writer.transaction() as connection:
            connection.execute("DELETE FROM client_ids")
            if keep_only is not None:
                _erase(connection, keep_only)
            batch.write(connection)


def _erase(connection: sqlite3.Connection, kept_sessions: list[str]) -> None:
    execute = connection.execute
    execute("DELETE FROM orders")
    execute("DELETE FROM trades")
    execute("DELETE FROM records WHERE kind NOT IN (?, ?, ?)", _OWN_RECORDS)
    execute("DELETE FROM sessions WHERE name NOT IN (SELECT value FROM json_each(?))", (encode(kept_sessions),))
    journal.delete(connection, "session NOT IN (SELECT name FROM sessions)")
