"""Reads a data directory of format 1, and brings it to the present format."""

import json
import sqlite3
import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from zlib import crc32

from pydantic_core import to_json

from fixgw.dialects.definition import STANDARD
from fixgw.store import database, order_row, redo
from fixgw.store.batch import Batch
from fixgw.store.findings import Findings, damaged_log, lost_wal, missing_log
from matching.model.orders import HOUSE

# Format 1 reserved no IDs. After a loss they skip this far, which is more than its two logs have room for.
UNRESERVED_IDS = 10_000_000

_HEAD = struct.Struct("<qIII")  # of a record: the serial number that it follows, two sizes, and the body's CRC-32
_SAME_STORE = 2**32  # a store's serial numbers start at random, so those that differ by more are another store's
_ORDER_WIDTH = 28  # a plain order's row stops after 18 columns

_COPY_ORDERS = """
INSERT INTO orders (
    id, received, priority, leaves, filled, owner, status, place, cl_ord_id, series, side, type, time_in_force,
    quantity, price, firm, capacity, echo, reply_to, last_row, notional, extra)
SELECT
    id, received, priority, leaves, filled, owner, status, place, client_id, series, side, type, time_in_force,
    quantity, price, coalesce(client_comp_id, owner), CASE owner WHEN ? THEN 'market_maker' ELSE 'customer' END, echo,
    coalesce(reply_to, ''), last_row, notional, CASE WHEN reason IS NULL THEN '' ELSE extra_by_name(
        reason, explanation, routable, stop_price, elected, expire_time, expire_date, role, extra) END
FROM old_orders LEFT JOIN sessions ON name = owner ORDER BY id
"""


def examine(connection: sqlite3.Connection, directory: Path) -> Findings:
    """Format 1 does not record whether it was closed, so that is judged by which files are there."""
    path, has_wal = directory / redo.FILE_NAME, database.wal_has_data(directory)
    if not path.exists():
        return missing_log(directory) if has_wal else Findings()
    ((serial,),) = connection.execute("SELECT serial FROM counters").fetchall()
    data = path.read_bytes()
    if (first := _record(data, 0)) and 0 < first[0] - serial < _SAME_STORE:
        return lost_wal(directory)
    batches, start = [], 0
    while (record := _record(data, start)) and record[0] == serial:
        _, batch, start = record
        batches.append(batch)
    # The log was written over from its start, so old bytes may follow its end. A record of this serial number may not.
    if any(_record(data, later) for later in _places(data, struct.pack("<q", serial), start)):
        return damaged_log(directory, batches, len(data) - start)
    if data and not batches and not has_wal:
        return Findings(doubt=f"{database.wal_path(directory)} is missing")
    return Findings(batches)


def _record(data: bytes, start: int) -> tuple[int, Batch, int] | None:
    """The serial number, the commit and the end of the whole record that starts here, if one does."""
    if (body_start := start + _HEAD.size) > len(data):
        return None
    serial, rows_size, frames_size, checksum = _HEAD.unpack_from(data, start)
    body = data[body_start : body_start + rows_size + frames_size]
    if not rows_size or crc32(body) != checksum:
        return None
    return serial, redo.unpack(body[:rows_size], body[rows_size:]), body_start + len(body)


def _places(data: bytes, wanted: bytes, start: int) -> Iterator[int]:
    while (start := data.find(wanted, start)) >= 0:
        yield start
        start += 1


def migrate(connection: sqlite3.Connection, batches: list[Batch]) -> None:
    """Take in the redo log's commits and change the format, all inside the caller's transaction."""
    execute = connection.execute
    _write(connection, Batch.merged(batches))
    execute("ALTER TABLE sessions RENAME TO old_sessions")
    execute(database.CREATE_SESSIONS)
    execute("INSERT INTO sessions SELECT *, ? FROM old_sessions", (STANDARD,))
    execute("DROP TABLE old_sessions")

    indexes = execute("SELECT sql FROM sqlite_master WHERE type = 'index' AND tbl_name = 'orders'").fetchall()
    execute("ALTER TABLE orders RENAME TO old_orders")
    execute(order_row.CREATE_TABLE)
    connection.create_function("extra_by_name", -1, _extra_by_name)
    execute(_COPY_ORDERS, (HOUSE,))
    execute("DROP TABLE old_orders")
    for (index,) in indexes:
        execute(index)

    for (text,) in execute("SELECT value FROM records WHERE kind = 'settings'").fetchall():
        settings = json.loads(text)
        if held := settings.pop("held_requests", None):
            execute("INSERT INTO records VALUES ('held_requests', '', ?)", (to_json(held).decode(),))
        execute("UPDATE records SET value = ? WHERE kind = 'settings'", (to_json(settings).decode(),))

    execute(database.CREATE_RUN)
    execute(database.INSERT_RUN)
    execute(f"PRAGMA user_version = {database.FORMAT_VERSION}")


def _write(connection: sqlite3.Connection, batch: Batch) -> None:
    """Write rows of format 1 to its tables. Only the orders and the records differ from a batch of today."""
    orders = ([*row, *[None] * (_ORDER_WIDTH - len(row))] for row in batch.orders)
    connection.executemany(f"INSERT OR REPLACE INTO orders VALUES ({','.join('?' * _ORDER_WIDTH)})", orders)
    records = [(kind, key, None if value is None else to_json(value).decode()) for kind, key, value in batch.records]
    replace(batch, orders=[], records=list(records)).write(connection)


def _extra_by_name(reason: str, explanation: str, routable: int, *columns: Any) -> str:
    """The column `extra` of today, from the last columns of format 1."""
    stop_price, elected, expire_time, expire_date, role, extra = columns
    legs, leg_notionals, auction_id, reenter = json.loads(extra) if extra else (None, [], 0, False)
    fields = {
        "stop_price": stop_price,
        "elected": elected == 1,
        "expire_time": expire_time,
        "expire_date": expire_date,
        "reenter": reenter,
        "role": role != "order" and role,
        "auction_id": auction_id,
        "why": reason and (reason, explanation),
        "leg_notionals": leg_notionals,
    }
    given = {name: value for name, value in fields.items() if value}
    if not routable:
        given["routable"] = False
    if legs is not None:  # a rejected complex order may have an empty list of them
        given["legs"] = legs
    return to_json(given).decode() if given else ""
