"""A venue's stored state. It holds outcomes, so a restart never judges or matches an order again."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from itertools import repeat, starmap
from pathlib import Path
from typing import Any, NamedTuple, Self

from pydantic_core import to_json

from fixgw.dialects.definition import STANDARD
from fixgw.session.journal import Page
from fixgw.session.session import Session
from fixgw.store import database, journal, recovery
from fixgw.store.batch import Batch, Row
from fixgw.store.errors import StoreError, unreadable
from fixgw.store.journal import StoredJournal
from fixgw.store.order_row import row_of
from fixgw.store.orders import StoredOrders
from fixgw.store.pruning import Pruning
from fixgw.store.trades import StoredTrades, amendments
from fixgw.store.writer import CHECKPOINT_WEIGHT, Writer
from matching.snapshot import State

_SETTINGS = "settings"
_HELD = "held_requests"
_SEQUENCE_RESET = "sequence_reset"
# The kinds of record that are not the market's, as an SQL list.
_OWN_RECORDS = repr((_SETTINGS, _HELD, _SEQUENCE_RESET, journal.LAST_ID_RECORD))

_FRAMES_PER_ROW = 2048  # so that a resend never has to read much more than it sends
# A commit's weight estimates the work of writing it to the tables: its bytes of FIX messages, plus this for each row.
_ROW_WEIGHT = 128
SMALL_COMMIT = 16 * 1024  # a heavier commit goes straight to the tables
_FULL_LOG = 384 * 1024  # bounds the wait of the commit that has to move the redo log to the tables


class StoredSession(NamedTuple):
    name: str
    client_comp_id: str
    venue_comp_id: str
    epoch: int
    next_in: int
    next_out: int
    dialect: str = STANDARD  # as fixgw/dialects/history.py writes it


class StoredCounters(NamedTuple):
    order_id: int
    priority: int
    trade_id: int
    exec_id: int
    clock: int
    sequence_reset: int | None = None  # the market time of the next one


class Store:
    """One venue's data. It changes only by `commit`, which is all or nothing, and by pruning.

    Reads see every commit. Once a write has failed, no other is taken, so the data stays as of the last whole commit.
    """

    def __init__(
        self, connection: sqlite3.Connection, directory: Path | None, synced: bool = False, salvage: bool = False
    ) -> None:
        self.directory = directory
        self._writer = writer = Writer(connection, directory, synced)
        self.journal = StoredJournal(writer.settled)
        self.orders = StoredOrders(writer.settled, writer.read)
        self.trades = StoredTrades(writer.read)
        with self.reading():
            if directory and (findings := recovery.examine(connection, directory, salvage)):
                recovery.recover(writer, directory, findings)
            elif not database.version(connection):
                with writer.transaction():
                    database.create_tables(connection)
            self.journal.last_id = journal.last_id(connection)
            self._counters = self.counters()

    @classmethod
    def open(cls, directory: Path | None, fresh: bool = False, synced: bool = False, salvage: bool = False) -> Self:
        """Open a data directory and lock it. With None, the data stays in memory.

        `fresh` erases the data first. `synced` makes each commit wait for the disk. `salvage` opens a directory that
        has lost commits, which is otherwise refused.
        """
        if directory is None:
            return cls(sqlite3.connect(":memory:", isolation_level=None), None)

        def inspect(connection: sqlite3.Connection) -> None:
            with _reading(directory):
                recovery.examine(connection, directory, salvage)

        connection = database.open_database(directory, fresh, synced, inspect)
        try:
            return cls(connection, directory, synced, salvage)
        except BaseException:
            connection.close()
            raise

    def close(self) -> None:
        """Whatever has not been committed is dropped."""
        self._writer.close()

    def check(self) -> None:
        """Raise the store's failure again, if it has had one."""
        if self._writer.failure is not None:
            raise self._writer.failure

    def is_behind(self) -> bool:
        """Whether commits are piling up while the disk syncs. Work that can wait should, so that clients need not."""
        return self._writer.log.weight > _FULL_LOG and self._writer.is_syncing()

    def reading(self) -> AbstractContextManager[None]:
        """For loading: turns what damaged data raises into a StoreError."""
        return _reading(self.directory)

    def settings(self) -> dict[str, Any] | None:
        """The settings that the data was made under. None for a new store."""
        settings = self._record(_SETTINGS)
        return None if settings is None else dict(settings)

    def held_requests(self) -> list[Any]:
        """The cancel and replace requests that a fault holds back."""
        return list(self._record(_HELD) or ())

    def sessions(self) -> list[StoredSession]:
        return [StoredSession(*row) for row in self._writer.read("SELECT * FROM sessions")]

    def counters(self) -> StoredCounters:
        (row,) = self._writer.read("SELECT order_id, priority, trade_id, exec_id, clock FROM counters")
        counters, reset = StoredCounters(*row), self._record(_SEQUENCE_RESET)
        return counters if reset is None else counters._replace(sequence_reset=int(reset["due"]))

    def state(self) -> State:
        records = self._writer.read(f"SELECT * FROM records WHERE kind NOT IN {_OWN_RECORDS}")
        batches = self._writer.read("SELECT used FROM client_ids ORDER BY id")
        return State(
            self.orders.working(),
            (used for (batch,) in batches for used in json.loads(batch)),
            ((kind, key, json.loads(value)) for kind, key, value in records),
        )

    def _record(self, kind: str) -> Any:
        rows = self._writer.read("SELECT value FROM records WHERE kind = ?", kind)
        return json.loads(rows[0][0]) if rows else None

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
        """Write the journal's open pages and these changes, all or nothing. An argument of None is unchanged.

        `keep_only` first erases the whole market, and every FIX session that it does not name. `held` is the whole
        list of held requests.
        """
        writer = self._writer
        if writer.failure is not None:
            raise writer.failure
        try:
            batch = self._batch(now, sessions, changes, counters)
            # Only new settings can switch the sequence reset off.
            if counters is not None and ((due := counters.sequence_reset) is not None or settings is not None):
                batch.records.append(_record_row(_SEQUENCE_RESET, "", None if due is None else {"due": due}))
            if settings is not None:
                batch.records.append(_record_row(_SETTINGS, "", settings))
            if held is not None:
                batch.records.append(_record_row(_HELD, "", held or None))

            ids = self._counters
            highest_id = max(self.journal.last_id, ids.order_id, ids.priority, ids.trade_id, ids.exec_id)
            if reserves := highest_id > writer.reserved:
                writer.reserve(highest_id)
            erases = keep_only is not None or (changes is not None and changes.new_day)
            amends = batch.trades and any(map(any, map(amendments, batch.trades)))
            rows = 1 + len(batch.orders) + len(batch.cl_ord_ids) + len(batch.records)
            weight = sum(map(len, batch.frames)) + rows * _ROW_WEIGHT
            if writer.checkpointing and writer.is_syncing():
                fits_log = writer.log.weight + weight <= CHECKPOINT_WEIGHT
            else:
                fits_log = weight <= SMALL_COMMIT and writer.log.weight <= _FULL_LOG
            if fits_log and not (reserves or erases or amends):
                writer.log.append(batch, weight)
                return
            weight += writer.log.weight
            with writer.transaction() as connection:
                if erases:
                    _erase(connection, keep_only)
                batch.write(connection)
            if amends:  # the ExecID of a bust or a correction is made from its trade's ID, so no block covers it
                writer.checkpoint()
            else:
                writer.checkpoint_when_due(weight, highest_id)
        except BaseException as error:
            writer.fail(error)
            raise

    def _batch(
        self, now: int, sessions: Iterable[Session], changes: State | None, counters: StoredCounters | None
    ) -> Batch:
        """Turn a commit into rows, and take the journal's open pages for it."""
        if counters is not None:
            self._counters = counters
        session_rows: list[Row] = []
        for each in sessions:
            client, venue = each.client_comp_id, each.venue_comp_id
            session_rows.append((each.name, client, venue, each.epoch, each.next_in, each.next_out, each.dialect))
        frames: list[bytes] = []
        journal_rows: list[Row] = []
        stored, last_order = self.journal, self._counters.order_id
        last_row = stored.last_id
        for page in stored.pages:
            for part in (page,) if 0 < len(page.frames) <= _FRAMES_PER_ROW else _split(page):
                kinds, first_seq = "".join(part.kinds), part.first_seq
                next_seq = first_seq + kinds.count("o")
                last_row += 1
                journal_rows.append((last_row, page.session, page.epoch, first_seq, next_seq, now, last_order, kinds))
                frames.append(b"".join(part.frames))
        stored.last_id, stored.pages = last_row, []
        stored.add = stored.pages.append
        counter_row = () if counters is None else counters[:-1]
        if changes is None:
            return Batch(frames, journal_rows, session_rows, counter_row, [], [], [], [])
        orders: list[Row] = list(map(row_of, changes.orders, repeat(last_row)))
        records = list(starmap(_record_row, changes.records)) if changes.records else []
        return Batch(
            frames, journal_rows, session_rows, counter_row, orders, [*changes.trades], [*changes.cl_ord_ids], records
        )


def _split(page: Page) -> Iterator[Page]:
    """A page in parts that each fit a row. An empty page has none."""
    first_seq = page.first_seq
    for start in range(0, len(page.frames), _FRAMES_PER_ROW):
        kinds = page.kinds[start : start + _FRAMES_PER_ROW]
        yield Page(page.session, page.epoch, first_seq, page.frames[start : start + _FRAMES_PER_ROW], kinds)
        first_seq += kinds.count("o")


def _record_row(kind: str, key: str, value: object) -> Row:
    return kind, key, None if value is None else to_json(value).decode()


@contextmanager
def _reading(directory: Path | None) -> Iterator[None]:
    """SQLite has no checksums, so damage may show only as a value that makes no sense."""
    try:
        yield
    except (sqlite3.Error, OSError, ValueError, LookupError, TypeError) as error:
        raise unreadable(str(directory), error) from error


def _erase(connection: sqlite3.Connection, kept_sessions: list[str] | None) -> None:
    """Erase the day's ClOrdIDs. With a list of sessions, erase the market and all other sessions too."""
    execute = connection.execute
    execute("DELETE FROM client_ids")
    if kept_sessions is None:
        return
    execute("DELETE FROM orders")
    execute("DELETE FROM trades")
    execute(f"DELETE FROM records WHERE kind NOT IN {_OWN_RECORDS}")
    execute("DELETE FROM sessions WHERE name NOT IN (SELECT value FROM json_each(?))", (json.dumps(kept_sessions),))
    journal.delete(connection, "session NOT IN (SELECT name FROM sessions)")
