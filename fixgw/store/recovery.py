"""Opening a data directory that a venue did not close: what is whole, what is lost, and which IDs are safe."""

import shutil
import sqlite3
from datetime import UTC, datetime
from pathlib import Path

import structlog

from fixgw.store import boot, database, journal, migration, redo
from fixgw.store.batch import Batch
from fixgw.store.errors import START_OVER, StoreError
from fixgw.store.findings import Findings, damaged_log, lost_wal, missing_log
from fixgw.store.writer import Writer

log = structlog.get_logger()


def examine(connection: sqlite3.Connection, directory: Path, salvage: bool) -> Findings | None:
    """Look at the files, and change none. None if they are as a clean stop leaves them.

    Raises StoreError if commits are lost, unless `salvage` is set.
    """
    findings = _findings(connection, directory)
    if findings is None:
        return None
    if findings.loss and not salvage:
        raise StoreError(
            f"{findings.loss} Restore the whole directory, or use `fixgw serve --salvage` to start with what is whole."
        )
    # A checkpoint that was cut short leaves a file that is sound only together with its write-ahead log.
    at_risk = findings.loss or (database.version(connection) > 1 and not database.wal_has_data(directory))
    if at_risk and connection.execute("PRAGMA quick_check(1)").fetchall() != [("ok",)]:
        raise StoreError(
            f"{directory / database.FILE_NAME} is damaged, or needs a {database.wal_path(directory).name} that is "
            f"lost. It cannot be salvaged. {START_OVER}"
        )
    return findings


def _findings(connection: sqlite3.Connection, directory: Path) -> Findings | None:
    path, version = directory / redo.FILE_NAME, database.version(connection)
    if version == 0:  # a young store of format 1 has even its tables in the write-ahead log
        return lost_wal(directory) if path.exists() else None
    if version == 1:
        return migration.examine(connection, directory)
    query = "SELECT run.id, boot, synced, serial FROM run, counters"
    ((run, run_boot, synced, serial),) = connection.execute(query).fetchall()
    if not run:
        return None
    if not path.exists():
        return missing_log(directory)
    unsynced_lost = not (synced or boot.is_current(run_boot))
    data = path.read_bytes()
    contents = redo.read(data)
    if contents is None:
        return damaged_log(directory, [], len(data))
    if contents.run != run or (contents.serial < serial - 1 and not unsynced_lost):
        return Findings(loss=f"{path} is not the one that the venue wrote last, so the last commits are lost.")
    if contents.serial > serial:
        return lost_wal(directory)
    doubt = "the machine has restarted, or the data has moved to another" if unsynced_lost else None
    if contents.serial < serial:  # the tables took its commits in, and the venue died before it could cut the log
        return Findings(doubt=doubt)
    if not contents.rest:
        return Findings(contents.batches, doubt=doubt)
    if contents.torn or (contents.ends_unwritten and not boot.is_current(run_boot)):
        return Findings(contents.batches, doubt=f"the last record of {path} is torn")
    return damaged_log(directory, contents.batches, len(contents.rest))


def recover(writer: Writer, directory: Path, findings: Findings) -> None:
    """Bring the directory to the state that a clean stop leaves, in one transaction."""
    path = directory / redo.FILE_NAME
    version = database.version(writer.settled())
    if findings.loss and path.exists():
        shutil.copyfile(path, directory / database.SALVAGED_LOG)
    if version == 1:
        log.info("migrating_store", directory=str(directory), from_format=version, to_format=database.FORMAT_VERSION)
        if not findings.loss and not path.exists():
            path.touch()  # or else a migration that is killed would leave what looks like a copy without its log
            redo.sync_directory(directory)
    with writer.ending_run() as connection:
        if version == 0:
            database.create_tables(connection)
        elif version == 1:
            migration.migrate(connection, findings.batches)
        else:
            Batch.merged(findings.batches).write(connection)
        if not (findings.loss or findings.doubt):
            return
        kept = _what_is_kept(connection)
        last_id = _skip_ids(connection, were_reserved=version > 1)
    if findings.loss:
        log.error("salvaged", lost=findings.loss, **kept, next_id=last_id + 1)
    else:
        log.warning("last_commits_may_be_lost", cause=findings.doubt, **kept, next_id=last_id + 1)


def _what_is_kept(connection: sqlite3.Connection) -> dict[str, object]:
    ((order_id, trade_id),) = connection.execute("SELECT order_id, trade_id FROM counters").fetchall()
    last = connection.execute("SELECT time FROM journal ORDER BY id DESC LIMIT 1").fetchone()
    until = last and datetime.fromtimestamp(last[0] / 1000, UTC).isoformat(timespec="milliseconds")
    return {"kept_until": until, "last_order_kept": order_id, "last_trade_kept": trade_id}


def _skip_ids(connection: sqlite3.Connection, were_reserved: bool) -> int:
    """Move every counter past all that a lost commit can have used, and give the value that they now have."""
    query = "SELECT max(order_id, priority, trade_id, exec_id, ?), reserved FROM counters, run"
    ((highest, reserved),) = connection.execute(query, (journal.last_id(connection),)).fetchall()
    last_id: int = max(highest, reserved) if were_reserved else highest + migration.UNRESERVED_IDS
    connection.execute(
        "UPDATE counters SET order_id = :id, priority = :id, trade_id = :id, exec_id = :id", {"id": last_id}
    )
    journal.note_last_id(connection, last_id)
    return last_id
