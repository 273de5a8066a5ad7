"""Transactions on the SQLite file, and keeping the redo log in step with them.

Writing a lone order to its tables would touch six pages. So a small commit goes to the redo log, and each transaction
first moves the log's commits to their tables. One runs for a large commit, when the log is full, before any read, and
when the store is opened or closed. While a checkpoint has the tables, a large commit goes to the redo log too.
"""

import secrets
import sqlite3
import sys
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from fixgw.store import boot, redo
from fixgw.store.batch import Batch
from fixgw.store.errors import MEND_THE_DISK, StoreError, result_code, unreadable

ID_BLOCK = 1_000_000  # large, because each reservation waits for the disk
CHECKPOINT_WEIGHT = 1536 * 1024  # of the transactions between two checkpoints, roughly the bytes that they write
_TRANSACTION_WEIGHT = 128 * 1024  # each also rewrites about eight pages that it does not fill


class Writer:
    """The only way to the tables. Its first failure is final, because memory may then be ahead of the store.

    A run lasts from the first commit to a clean close. The `run` table says that one is under way, which tells the next
    start that the redo log must be there.
    """

    def __init__(self, connection: sqlite3.Connection, directory: Path | None, synced: bool) -> None:
        self.log = redo.RedoLog(synced)
        self.failure: StoreError | None = None
        self.reserved = sys.maxsize if directory is None else -1  # no ID above this may be committed
        self._connection = connection
        self._directory = directory
        self._place = str(directory or "memory")
        self._synced = synced
        self._unsynced = 0  # the weight of the transactions since the last checkpoint
        self._background = ThreadPoolExecutor(1, "fixgw-checkpoint")
        self.checkpointing: Future[None] | None = None  # until it has ended, the connection is that thread's
        self._reserving = -1  # the reservation in the tables, which counts once a checkpoint has synced it
        self._run = 0  # its ID, once it has started
        self._serial = 0  # of the run's last transaction

    def reserve(self, highest_id: int) -> None:
        """Reserve the next block of IDs. The first call starts the run."""
        if self._directory is not None and not self._run:
            self._run = 1 + secrets.randbits(62)
            ((self._serial,),) = self._connection.execute("SELECT serial FROM counters").fetchall()
            self.log.start(self._directory, self._run, self._serial)
        with self.transaction() as connection:
            values = self._run, boot.current(), self._synced, highest_id + ID_BLOCK
            connection.execute("UPDATE run SET id = ?, boot = ?, synced = ?, reserved = ?", values)
        self.checkpoint()
        self.reserved = self._reserving = highest_id + ID_BLOCK

    def checkpoint(self) -> None:
        """Sync all transactions into the SQLite file itself, where they outlast even the loss of the other files."""
        self._connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()

    def checkpoint_when_due(self, weight: int, highest_id: int) -> None:
        """Count a commit's transaction, and start a checkpoint on another thread if enough has been written.

        A checkpoint mostly waits for the disk. The venue works meanwhile, until it next needs the tables.
        """
        self._unsynced += weight + _TRANSACTION_WEIGHT
        if self._unsynced >= CHECKPOINT_WEIGHT and self._directory is not None:
            self._unsynced = 0
            self.checkpointing = self._background.submit(self._checkpoint_if_free, highest_id + ID_BLOCK)

    def is_syncing(self) -> bool:
        """Whether a transaction would have to wait for the disk. Raises the failure of a checkpoint that has ended."""
        if self.checkpointing is not None and self.checkpointing.done():
            self._await_checkpoint()
        return self.checkpointing is not None

    def _checkpoint_if_free(self, reservation: int) -> None:
        """It also renews the reservation of IDs, so that a busy venue never has to stop for one.

        That write comes second, because SQLite waits for the disk once more in the first write after a checkpoint.
        """
        try:
            self._connection.executescript(f"PRAGMA wal_checkpoint; UPDATE run SET reserved = {reservation}")
        except sqlite3.Error as error:
            if result_code(error) != sqlite3.SQLITE_LOCKED:  # a reader's cursor is open, so the next one does the work
                raise
        else:
            self.reserved, self._reserving = self._reserving, reservation

    def _await_checkpoint(self) -> None:
        if (checkpointing := self.checkpointing) is None:
            return
        try:
            checkpointing.result()
        except BaseException as error:
            self.fail(error)
            raise
        self.checkpointing = None

    @contextmanager
    def ending_run(self) -> Iterator[sqlite3.Connection]:
        """A transaction after which the SQLite file holds everything, and the redo log is removed."""
        with self.transaction() as connection:
            yield connection
            connection.execute("UPDATE run SET id = 0")
        self.checkpoint()
        self.log.close()
        if self._directory is not None:
            (self._directory / redo.FILE_NAME).unlink(missing_ok=True)

    def close(self) -> None:
        """Write nothing but whole commits. After a failure the redo log stays, for the next start to recover."""
        try:
            if self._run and self.failure is None:
                with suppress(StoreError, OSError, sqlite3.Error), self.ending_run():
                    pass
        finally:
            self.failure = self.failure or StoreError(f"The data in {self._place} has been closed.")
            self._background.shutdown()
            self._connection.close()
            self.log.close()

    def settled(self) -> sqlite3.Connection:
        """The connection, with every commit in its tables."""
        self._await_checkpoint()
        if self.log.waiting:
            with self.transaction():
                pass
        return self._connection

    def read(self, query: str, *values: object) -> list[Any]:
        """All rows at once, since an open cursor locks the file. A failure may cut a turn short, so it is final."""
        try:
            return self.settled().execute(query, values).fetchall()
        except sqlite3.Error as error:
            self.failure = unreadable(self._place, error)
            raise self.failure from None

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, and after all earlier commits."""
        if self.failure is not None:
            raise self.failure
        self._await_checkpoint()
        connection = self._connection
        try:
            changes = connection.total_changes
            connection.execute("BEGIN")
            if self.log.waiting:
                Batch.merged(self.log.waiting).write(connection)
            yield connection
            if not self.log.waiting and connection.total_changes == changes:  # a dry run leaves the files as they are
                connection.execute("COMMIT")
                return
            connection.execute("UPDATE counters SET serial = serial + 1")
            connection.execute("COMMIT")
            self._serial += 1
            self.log.cut(self._serial)
        except BaseException as error:
            self.fail(error)
            raise

    def fail(self, error: BaseException) -> None:
        """Roll back, and refuse all further writes.

        Raises StoreError if the disk or the memory has failed. The caller re-raises any other error.
        """
        self._background.shutdown()
        with suppress(sqlite3.Error):  # there may be no transaction, or SQLite may have rolled it back itself
            self._connection.execute("ROLLBACK")
        if self.failure is not None:
            return
        cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
        message = (
            f"The venue cannot write to {self._place}: {cause}. It has acknowledged nothing that it could not store."
        )
        if isinstance(error, OSError | sqlite3.Error):
            self.failure = StoreError(f"{message} {MEND_THE_DISK}")
            raise self.failure from None
        self.failure = StoreError(message)
        if isinstance(error, MemoryError):
            raise self.failure from None
