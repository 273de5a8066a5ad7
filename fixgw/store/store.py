"""A venue's stored state. It holds outcomes, so a restart never judges or matches an order again."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple, Self

from fixgw.session.session import Session
from fixgw.store.database import START_OVER, open_database
from fixgw.store.errors import StoreError
from fixgw.store.journal import StoredJournal
from fixgw.store.orders import StoredOrders
from fixgw.store.trades import StoredTrades
from matching.snapshot import Record, State

_SETTINGS = "settings"
_SEQUENCE_RESET = "sequence_reset"
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class StoredSession(NamedTuple):
    name: str
    client_comp_id: str
    venue_comp_id: str
    epoch: int
    next_in: int
    next_out: int


class StoredCounters(NamedTuple):
    order_id: int
    priority: int
    trade_id: int
    exec_id: int
    clock: int
    sequence_reset: int | None = None  # the market time of the next one


class Store:
    def __init__(self, connection: sqlite3.Connection, directory: Path | None) -> None:
        self._connection = connection
        self.directory = directory
        self.journal = StoredJournal(connection)
        self.orders = StoredOrders(connection)
        self.trades = StoredTrades(connection)

    @classmethod
    def open(cls, directory: Path | None, fresh: bool = False) -> Self:
        """Open a data directory and lock it. With None, the data stays in memory."""
        return cls(open_database(directory, fresh), directory)

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def reading(self) -> Iterator[None]:
        """For loading. SQLite has no checksums, so damage may show only as a value that makes no sense."""
        try:
            yield
        except (sqlite3.Error, ValueError, LookupError, TypeError) as error:
            raise StoreError(f"The data in {self.directory} cannot be read: {error}. {START_OVER}") from error

    def settings(self) -> dict[str, Any] | None:
        """The settings that the data was made under. None for a new store."""
        row = self._connection.execute("SELECT value FROM records WHERE kind = ?", (_SETTINGS,)).fetchone()
        return None if row is None else dict(json.loads(row[0]))

    def sessions(self) -> list[StoredSession]:
        return [StoredSession(*row) for row in self._connection.execute("SELECT * FROM sessions")]

    def counters(self) -> StoredCounters:
        counters = StoredCounters(*self._connection.execute("SELECT * FROM counters").fetchone())
        row = self._connection.execute("SELECT value FROM records WHERE kind = ?", (_SEQUENCE_RESET,)).fetchone()
        return counters if row is None else counters._replace(sequence_reset=int(json.loads(row[0])["due"]))

    def state(self) -> State:
        query = "SELECT * FROM records WHERE kind NOT IN (?, ?)"
        records = self._connection.execute(query, (_SETTINGS, _SEQUENCE_RESET)).fetchall()
        batches = self._connection.execute("SELECT used FROM client_ids ORDER BY id").fetchall()
        return State(
            self.orders.working(),
            (used for (batch,) in batches for used in json.loads(batch)),
            ((kind, key, json.loads(value)) for kind, key, value in records),
        )

    def commit(
        self,
        now: int,
        sessions: Iterable[Session],
        changes: State | None,
        counters: StoredCounters | None,
        settings: dict[str, Any] | None = None,
        keep_only: list[str] | None = None,
    ) -> None:
        """Write the journal's open pages and these changes, all or nothing.

        `keep_only` first erases the whole market, and every FIX session that it does not name.
        """
        execute = self._connection.execute
        try:
            execute("BEGIN")
            if keep_only is not None:
                self._erase(keep_only)
            self.journal.write(now)
            for each in sessions:
                row = (each.name, each.client_comp_id, each.venue_comp_id, each.epoch, each.next_in, each.next_out)
                execute("INSERT OR REPLACE INTO sessions VALUES (?, ?, ?, ?, ?, ?)", row)
            if changes is not None:
                self._write_changes(changes)
            if counters is not None:
                *ids, due = counters
                execute("UPDATE counters SET order_id = ?, priority = ?, trade_id = ?, exec_id = ?, clock = ?", ids)
                if due is not None or settings is not None:  # only new settings can switch the reset off
                    self._write_records([(_SEQUENCE_RESET, "", None if due is None else {"due": due})])
            if settings is not None:
                self._write_records([(_SETTINGS, "", settings)])
            execute("COMMIT")
        except sqlite3.Error as error:
            with suppress(sqlite3.Error):  # SQLite rolls back by itself on some errors
                execute("ROLLBACK")
            raise StoreError(
                f"The venue cannot write to {self.directory or 'memory'}: {error}. It has acknowledged nothing that "
                "it could not store. Free some space or mend the disk, and start it again."
            ) from None

    def _write_changes(self, changes: State) -> None:
        if changes.new_day:
            self._connection.execute("DELETE FROM client_ids")
        if changes.client_ids:
            self._connection.execute("INSERT INTO client_ids VALUES (NULL, ?)", (_encode(changes.client_ids),))
        self.orders.write(changes.orders)
        if changes.trades:
            self.trades.write(changes.trades)
        self._write_records(changes.records)

    def _write_records(self, records: Iterable[Record]) -> None:
        for kind, key, value in records:
            if value is None:
                self._connection.execute("DELETE FROM records WHERE kind = ? AND key = ?", (kind, key))
            else:
                self._connection.execute("INSERT OR REPLACE INTO records VALUES (?, ?, ?)", (kind, key, _encode(value)))

    def _erase(self, kept_sessions: list[str]) -> None:
        execute = self._connection.execute
        execute("DELETE FROM orders")
        execute("DELETE FROM trades")
        execute("DELETE FROM client_ids")
        execute("DELETE FROM records WHERE kind NOT IN (?, ?)", (_SETTINGS, _SEQUENCE_RESET))
        execute("DELETE FROM sessions WHERE name NOT IN (SELECT value FROM json_each(?))", (_encode(kept_sessions),))
        execute("DELETE FROM journal WHERE session NOT IN (SELECT name FROM sessions)")
