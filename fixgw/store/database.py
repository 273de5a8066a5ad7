"""The SQLite file: its format, its lock, and opening it."""

import sqlite3
from contextlib import closing
from pathlib import Path

from fixgw.store import redo
from fixgw.store.errors import START_OVER, Locked, StoreError, advice, result_code

FILE_NAME = "venue.sqlite3"
FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"FXGW")

# docs/store.md has the rule for changing this.
_SCHEMA = f"""
BEGIN;
-- A row holds one session's frames from one commit. Those of kind "o" are numbered first_seq to next_seq - 1.
CREATE TABLE journal (
    id INTEGER PRIMARY KEY, session TEXT NOT NULL, epoch INTEGER NOT NULL, first_seq INTEGER NOT NULL,
    next_seq INTEGER NOT NULL, time INTEGER NOT NULL, last_order INTEGER NOT NULL, kinds TEXT NOT NULL,
    frames BLOB NOT NULL);
CREATE INDEX journal_sent ON journal (session, epoch, next_seq) WHERE next_seq > first_seq;
CREATE TABLE sessions (
    name TEXT PRIMARY KEY, client_comp_id TEXT NOT NULL, venue_comp_id TEXT NOT NULL, epoch INTEGER NOT NULL,
    next_in INTEGER NOT NULL, next_out INTEGER NOT NULL) WITHOUT ROWID;
-- The columns from `reason` on are all null for a plain order. `extra` is empty, or JSON:
-- [legs, leg notionals, auction, whether to re-enter].
CREATE TABLE orders (
    id INTEGER PRIMARY KEY, last_row INTEGER, owner TEXT, received INTEGER, priority INTEGER, leaves INTEGER,
    status TEXT, filled INTEGER, notional TEXT, place TEXT, client_id TEXT, series TEXT, side TEXT, type TEXT,
    time_in_force TEXT, quantity INTEGER, price INTEGER, echo TEXT, reason TEXT, explanation TEXT, reply_to TEXT,
    routable INTEGER, stop_price INTEGER, elected INTEGER, expire_time INTEGER, expire_date INTEGER, role TEXT,
    extra TEXT);
CREATE TABLE trades (
    id INTEGER PRIMARY KEY, time INTEGER, series TEXT, quantity INTEGER, price INTEGER, buy_order INTEGER,
    sell_order INTEGER, away_market TEXT, corrections INTEGER, busted INTEGER);
-- A row holds some of today's ClOrdIDs, as a JSON list of [owner, ClOrdID, order].
CREATE TABLE client_ids (id INTEGER PRIMARY KEY, used TEXT NOT NULL);
CREATE TABLE records (kind TEXT, key TEXT, value TEXT NOT NULL, PRIMARY KEY (kind, key)) WITHOUT ROWID;
-- `serial` counts transactions, for redo.py. It starts at random, so that no other store's redo log fits this one.
CREATE TABLE counters (
    order_id INTEGER NOT NULL, priority INTEGER NOT NULL, trade_id INTEGER NOT NULL, exec_id INTEGER NOT NULL,
    clock INTEGER NOT NULL, serial INTEGER NOT NULL);
INSERT INTO counters VALUES (0, 0, 0, 0, 0, random() / 2);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


def open_database(directory: Path | None, fresh: bool) -> sqlite3.Connection:
    if directory is None:
        connection = sqlite3.connect(":memory:", isolation_level=None)
        connection.executescript(_SCHEMA)
        return connection
    path = directory / FILE_NAME
    try:
        directory.mkdir(0o700, parents=True, exist_ok=True)  # it will hold every client's orders
        if fresh and path.exists():
            _erase(path)
        return _open_file(path)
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
    connection = sqlite3.connect(path, timeout=0, isolation_level=None)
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
    path.with_name(redo.FILE_NAME).unlink(missing_ok=True)
    for suffix in ("-wal", "-shm", "-journal", ""):
        _beside(path, suffix).unlink(missing_ok=True)


def _beside(path: Path, suffix: str) -> Path:
    return path.with_name(path.name + suffix)


def _open_file(path: Path) -> sqlite3.Connection:
    if path.exists() and _beside(path, "-wal").exists():
        _check_without_writing(path)
    connection = _lock(path)
    try:
        is_new = _is_new(connection)
        if not is_new:
            _check_format(connection, path)
        # A commit reaches the operating system before any reply leaves, so it survives the death of the process.
        # It is not synced to the disk each time, so a power cut may lose the last ones, though not the file.
        connection.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = OFF;")
        if is_new:
            connection.executescript(_SCHEMA)
    except BaseException:
        connection.close()
        raise
    return connection


def _is_new(connection: sqlite3.Connection) -> bool:
    return connection.execute("SELECT count(*) FROM sqlite_master").fetchall() == [(0,)]


def _check_without_writing(path: Path) -> None:
    """A connection that may write folds the write-ahead log into the file as it closes, even if it only looked."""
    index = _beside(path, "-shm")  # a reader makes one, and cannot remove it
    had_index = index.exists()
    try:
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", timeout=0, uri=True)) as connection:
            if not _is_new(connection):
                _check_format(connection, path)
    finally:
        if not had_index:
            index.unlink(missing_ok=True)


def _check_format(connection: sqlite3.Connection, path: Path) -> None:
    if connection.execute("PRAGMA application_id").fetchone() != (_APPLICATION_ID,):
        raise StoreError(f"{path} was not written by fixgw. {START_OVER}")
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > FORMAT_VERSION:
        raise StoreError(
            f"{path} has store format {version}, and this fixgw reads up to {FORMAT_VERSION}. "
            "Upgrade fixgw, or use another --data-dir."
        )
