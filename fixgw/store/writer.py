"""Makes each commit durable, by the shortest way.

Writing a lone order to its tables would touch six pages. So a small commit is one row of the redo table, and those
rows are moved to their tables in bulk: when there are many, before any read, and when the store is opened or closed.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from fixgw.store.batch import Batch
from fixgw.store.errors import MEND_THE_DISK, StoreError, unreadable

_SMALL_BYTES = 8192  # of FIX messages
_SMALL_ORDERS = 32
_MOST_DEFERRED = 1000


class Writer:
    def __init__(self, connection: sqlite3.Connection, place: str) -> None:
        self._connection = connection
        self._place = place
        self._insert = connection.cursor().execute
        self._deferred: list[Batch] = []
        self._failure: StoreError | None = None

    def recover(self) -> None:
        """Take up what a venue that died left in the redo table."""
        for rows, frames in self._connection.execute("SELECT rows, frames FROM redo ORDER BY id").fetchall():
            self._deferred.append(Batch.unpack(rows, frames))

    def check(self) -> None:
        """A failure is final: it is raised again."""
        if self._failure is not None:
            raise self._failure

    def commit(self, batch: Batch) -> None:
        self.check()
        small = sum(map(len, batch.frames)) <= _SMALL_BYTES and len(batch.orders) <= _SMALL_ORDERS
        if not small or len(self._deferred) >= _MOST_DEFERRED:
            with self.transaction() as connection:
                batch.write(connection)
            return
        try:
            self._insert("INSERT INTO redo VALUES (NULL, ?, ?)", batch.pack())
        except Exception as error:
            raise self._fail(error) from None
        self._deferred.append(batch)

    def settled(self) -> sqlite3.Connection:
        """The connection, with every commit in its tables."""
        if self._deferred:
            with self.transaction():
                pass
        return self._connection

    def read(self, query: str, *values: object) -> list[Any]:
        """All rows, since an open cursor keeps the file locked. A failure is final: it may cut a request short."""
        try:
            return self.settled().execute(query, values).fetchall()
        except sqlite3.Error as error:
            self._failure = unreadable(self._place, error)
            raise self._failure from None

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, and after all earlier commits."""
        self.check()
        connection = self._connection
        try:
            connection.execute("BEGIN")
            if self._deferred:
                Batch.merged(self._deferred).write(connection)
                connection.execute("DELETE FROM redo")
            yield connection
            connection.execute("COMMIT")
        except Exception as error:
            raise self._fail(error) from None
        finally:
            if connection.in_transaction:  # SQLite rolls back by itself on some errors
                with suppress(sqlite3.Error):
                    connection.execute("ROLLBACK")
        self._deferred = []

    def _fail(self, error: Exception) -> StoreError:
        """Memory may now be ahead of the store, so nothing more is written."""
        self._failure = StoreError(
            f"The venue cannot write to {self._place}: {str(error) or type(error).__name__}. "
            f"It has acknowledged nothing that it could not store. {MEND_THE_DISK}"
        )
        return self._failure
