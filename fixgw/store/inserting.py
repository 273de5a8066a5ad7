"""Inserts many rows with each statement, because running a statement costs sqlite3 more than a row does."""

import sqlite3
from collections.abc import Sequence
from functools import reduce
from operator import iadd
from typing import Any

_ROWS_AT_ONCE = 32  # older SQLite takes 999 values in a statement


def replace_rows(connection: sqlite3.Connection, table: str, rows: Sequence[Sequence[Any]]) -> None:
    """Insert or replace rows that all have the same columns. `table` may be followed by a list of them."""
    if not rows:
        return
    head, marks = f"INSERT OR REPLACE INTO {table} VALUES ", f"({','.join('?' * len(rows[0]))})"
    in_bulk = len(rows) - len(rows) % _ROWS_AT_ONCE
    if in_bulk:
        bulk = (_joined(rows[start : start + _ROWS_AT_ONCE]) for start in range(0, in_bulk, _ROWS_AT_ONCE))
        connection.executemany(head + ",".join([marks] * _ROWS_AT_ONCE), bulk)
    if in_bulk < len(rows):
        connection.executemany(head + marks, rows[in_bulk:])


def _joined(rows: Sequence[Sequence[Any]]) -> list[Any]:
    """Adding a whole row at a time is several times faster than `itertools.chain`."""
    return reduce(iadd, rows, [])
