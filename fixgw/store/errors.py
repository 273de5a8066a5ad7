"""The store's errors, and their wording."""

import sqlite3

START_OVER = "Use another --data-dir, or --fresh to erase it."
MEND_THE_DISK = "Free some space or mend the disk, and start it again."
_DISK_FAULTS = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY)


class StoreError(Exception):
    """The data cannot be opened, read or written. Its text is the whole message for a person."""


class Locked(StoreError):
    """Another venue has the data open."""


def result_code(error: Exception) -> int:
    """SQLite's primary result code, or 0 for an error that did not come from it."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def advice(error: Exception) -> str:
    """Sound data on a full disk must not be taken for damaged data, and erased."""
    return MEND_THE_DISK if isinstance(error, OSError) or result_code(error) in _DISK_FAULTS else START_OVER


def unreadable(place: str, error: Exception) -> StoreError:
    return StoreError(f"The data in {place} cannot be read: {error}. {advice(error)}")
