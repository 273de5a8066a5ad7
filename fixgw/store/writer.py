"""Makes each commit durable, by the shortest way.

Writing a lone order to its tables would touch six pages. So a small commit goes to the redo log, and such commits are
moved to their tables in bulk: when there are many, before any read, and when the store is opened or closed.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from fixgw.store.batch import Batch
from fixgw.store.errors import MEND_THE_DISK, StoreError, unreadable
from fixgw.store.redo import RedoLog

_SMALL_BYTES = 8192  # of FIX messages
_SMALL_ORDERS = 32
_MOST_DEFERRED = 1000


class Writer:
    def __init__(self, connection: sqlite3.Connection, directory: Path | None) -> None:
        self._connection = connection
        self._place = str(directory or "memory")
        self._redo = None if directory is None else RedoLog(directory)
        self._serial = 0  # of the last transaction
        self._deferred: list[Batch] = []
        self._failure: StoreError | None = None

    def recover(self) -> None:
        """Take in what a venue that died left in the redo log."""
        ((self._serial,),) = self._connection.execute("SELECT serial FROM counters").fetchall()
        if self._redo:
            self._deferred += self._redo.read(self._serial)
            self.settled()

    def close(self) -> None:
        """The redo log goes, unless it still has commits that the tables lack."""
        if redo := self._redo:
            self._redo = None  # after this, the file may be another venue's
            with suppress(StoreError, OSError):
                redo.close()
                self.settled()
                redo.remove()
        self._failure = self._failure or StoreError(f"The data in {self._place} has been closed.")
        self._connection.close()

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
            if self._redo:
                self._redo.append(self._serial, batch)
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
            changes = connection.total_changes
            connection.execute("BEGIN")
            if self._deferred:
                Batch.merged(self._deferred).write(connection)
            yield connection
            if self._deferred or connection.total_changes != changes:  # a dry run leaves the file as it is
                self._serial += 1
                connection.execute("UPDATE counters SET serial = ?", (self._serial,))
            connection.execute("COMMIT")
            if self._redo:
                self._redo.rewind()
        except Exception as error:
            raise self._fail(error) from None
        finally:
            if connection.in_transaction:  # SQLite rolls back by itself on some errors
                with suppress(sqlite3.Error):
                    connection.execute("ROLLBACK")
        self._deferred = []

    def _fail(self, error: Exception) -> StoreError:
        """Memory may now be ahead of the store, so nothing more is written."""
        cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
        self._failure = StoreError(
            f"The venue cannot write to {self._place}: {cause}. "
            f"It has acknowledged nothing that it could not store. {MEND_THE_DISK}"
        )
        return self._failure
