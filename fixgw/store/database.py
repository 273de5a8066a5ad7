"""The SQLite file: its tables, its lock, and opening it."""

import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import structlog

from fixgw.store import order_row, redo
from fixgw.store.errors import START_OVER, Locked, StoreError, advice, result_code

FILE_NAME = "venue.sqlite3"
SALVAGED_LOG = f"{redo.FILE_NAME}.salvaged"  # a copy of the redo log that a salvage could not use whole
FORMAT_VERSION = 2
_APPLICATION_ID = int.from_bytes(b"FXGW")
# SQLite checkpoints by itself at this many pages, inside the commit. The writer usually starts one sooner, outside it.
_CHECKPOINT_PAGES = 192
_KEPT_WAL_BYTES = 16 * 1024 * 1024  # the file shrinks to this after a very large commit

log = structlog.get_logger()

# docs/store.md has the rule for changing any table.
CREATE_SESSIONS = """CREATE TABLE sessions (
    name TEXT PRIMARY KEY, client_comp_id TEXT NOT NULL, venue_comp_id TEXT NOT NULL, epoch INTEGER NOT NULL,
    next_in INTEGER NOT NULL, next_out INTEGER NOT NULL, dialect TEXT NOT NULL) WITHOUT ROWID"""
# One row. `id` is 0 unless a run is under way or has died. No ID that has been given out is above `reserved`.
CREATE_RUN = """CREATE TABLE run (
    id INTEGER NOT NULL, boot TEXT NOT NULL, synced INTEGER NOT NULL, reserved INTEGER NOT NULL)"""
INSERT_RUN = "INSERT INTO run VALUES (0, '', 0, 0)"
_SCHEMA = (
    # A row holds one session's frames from one commit. Those of kind "o" are numbered first_seq to next_seq - 1.
    """CREATE TABLE journal (
    id INTEGER PRIMARY KEY, session TEXT NOT NULL, epoch INTEGER NOT NULL, first_seq INTEGER NOT NULL,
    next_seq INTEGER NOT NULL, time INTEGER NOT NULL, last_order INTEGER NOT NULL, kinds TEXT NOT NULL,
    frames BLOB NOT NULL)""",
    "CREATE INDEX journal_sent ON journal (session, epoch, next_seq) WHERE next_seq > first_seq",
    CREATE_SESSIONS,
    order_row.CREATE_TABLE,
    """CREATE TABLE trades (
    id INTEGER PRIMARY KEY, time INTEGER, series TEXT, quantity INTEGER, price INTEGER, buy_order INTEGER,
    sell_order INTEGER, away_market TEXT, corrections INTEGER, busted INTEGER)""",
    # A row holds some of today's ClOrdIDs, as a JSON list of [owner, ClOrdID, order].
    "CREATE TABLE client_ids (id INTEGER PRIMARY KEY, used TEXT NOT NULL)",
    "CREATE TABLE records (kind TEXT, key TEXT, value TEXT NOT NULL, PRIMARY KEY (kind, key)) WITHOUT ROWID",
    # One row. `serial` counts transactions, so that the redo log can say which one it follows.
    """CREATE TABLE counters (
    order_id INTEGER NOT NULL, priority INTEGER NOT NULL, trade_id INTEGER NOT NULL, exec_id INTEGER NOT NULL,
    clock INTEGER NOT NULL, serial INTEGER NOT NULL)""",
    "INSERT INTO counters VALUES (0, 0, 0, 0, 0, 0)",
    CREATE_RUN,
    INSERT_RUN,
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT_VERSION}",
)


def create_tables(connection: sqlite3.Connection) -> None:
    """Make the tables of a new store, inside the caller's transaction."""
    for statement in _SCHEMA:
        connection.execute(statement)


def version(connection: sqlite3.Connection) -> int:
    """The file's format, or 0 if it has no tables yet."""
    return int(connection.execute("PRAGMA user_version").fetchall()[0][0])


def wal_path(directory: Path) -> Path:
    return directory / f"{FILE_NAME}-wal"


def wal_has_data(directory: Path) -> bool:
    """SQLite makes an empty write-ahead log as it opens the file, so an empty one counts as none."""
    path = wal_path(directory)
    return path.exists() and path.stat().st_size > 0


def open_database(
    directory: Path, fresh: bool, synced: bool, inspect: Callable[[sqlite3.Connection], object]
) -> sqlite3.Connection:
    """Open and lock the file. If it has a write-ahead log, `inspect` may first refuse it, with both unchanged."""
    path = directory / FILE_NAME
    try:
        directory.mkdir(0o700, parents=True, exist_ok=True)  # it will hold every client's orders
        if fresh and path.exists():
            _erase(path)
        if not path.exists():
            _remove_stray_log(directory)
        elif wal_path(directory).exists():
            _check_without_writing(path, inspect)
        return _open_file(path, synced)
    except OSError as error:
        cause = "it is a file" if directory.is_file() else error.strerror
        raise StoreError(f"The data directory {directory} cannot be used: {cause}. Use another --data-dir.") from None
    except sqlite3.Error as error:
        if _is_locked(error):
            remedy = "Stop that one, or use another --data-dir, or --memory."
            raise Locked(f"The data directory {directory} is locked by another venue. {remedy}") from None
        raise StoreError(f"{path} cannot be opened: {error}. {advice(error)}") from None


def _is_locked(error: sqlite3.Error) -> bool:
    return result_code(error) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)


def _lock(path: Path) -> sqlite3.Connection:
    """SQLite's own lock is held until the connection closes, and ends with the process however that ends."""
    connection = sqlite3.connect(path, timeout=0, isolation_level=None, check_same_thread=False)
    try:
        # Large pages halve the cost of a busy commit. Only a new file takes the size.
        connection.execute("PRAGMA page_size = 16384")
        connection.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT;")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def _erase(path: Path) -> None:
    try:
        _lock(path).close()
    except sqlite3.Error as error:
        if _is_locked(error):
            raise
    for name in (redo.FILE_NAME, SALVAGED_LOG):
        path.with_name(name).unlink(missing_ok=True)
    for suffix in ("-wal", "-shm", "-journal", ""):
        _beside(path, suffix).unlink(missing_ok=True)


def _remove_stray_log(directory: Path) -> None:
    """Removing the SQLite file by hand is a way to start afresh, and may leave a killed venue's redo log behind."""
    if (path := directory / redo.FILE_NAME).exists():
        log.warning("starting_empty", cause=f"{path} is there without {FILE_NAME}", log_kept_as=SALVAGED_LOG)
        path.replace(directory / SALVAGED_LOG)


def _beside(path: Path, suffix: str) -> Path:
    return path.with_name(path.name + suffix)


def _open_file(path: Path, synced: bool) -> sqlite3.Connection:
    connection = _lock(path)
    try:
        _check_format(connection, path)
        # With NORMAL a transaction reaches the operating system, so it outlives the process, but only a checkpoint
        # syncs it. `fullfsync` matters on macOS alone.
        connection.executescript(
            f"PRAGMA journal_mode = WAL; PRAGMA synchronous = {'FULL' if synced else 'NORMAL'};"
            f"PRAGMA fullfsync = {int(synced)}; PRAGMA secure_delete = OFF;"
            f"PRAGMA wal_autocheckpoint = {_CHECKPOINT_PAGES}; PRAGMA journal_size_limit = {_KEPT_WAL_BYTES};"
        )
    except BaseException:
        connection.close()
        raise
    return connection


def _check_without_writing(path: Path, inspect: Callable[[sqlite3.Connection], object]) -> None:
    """A connection that may write folds the write-ahead log into the file as it closes, even if it only looked."""
    index = _beside(path, "-shm")  # a reader makes one, and cannot remove it
    had_index = index.exists()
    try:
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", timeout=0, uri=True)) as connection:
            _check_format(connection, path)
            inspect(connection)
    finally:
        if not had_index:
            index.unlink(missing_ok=True)


def _check_format(connection: sqlite3.Connection, path: Path) -> None:
    found = version(connection)
    if not found and connection.execute("SELECT count(*) FROM sqlite_master").fetchall() == [(0,)]:
        return
    if found < 1 or connection.execute("PRAGMA application_id").fetchall() != [(_APPLICATION_ID,)]:
        raise StoreError(f"{path} was not written by fixgw. {START_OVER}")
    if found > FORMAT_VERSION:
        raise StoreError(
            f"{path} has store format {found}, and this fixgw reads up to {FORMAT_VERSION}. "
            "Upgrade fixgw, or use another --data-dir."
        )
