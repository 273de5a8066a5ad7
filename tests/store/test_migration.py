"""Format 1 becomes format 2. test_format.py checks what a venue then does with the same samples."""

import shutil
import sqlite3
import struct
import subprocess
import sys
from contextlib import closing

import pytest

from fixgw.store.errors import StoreError
from fixgw.store.store import Store
from tests.store.formats.make import SETTINGS
from tests.store.test_format import sample, unpack
from tests.store.test_losses import DATABASE, LOG, WAL, change, files, overwrite, salvage
from tests.support.broker import expect

# Opens a folder, and dies without tidying up at the given step: an SQL statement, or a call in fixgw/store.
DIE_AT_STEP = """
import itertools, os, pathlib, shutil, sqlite3, sys
from fixgw.store.store import Store

def step(*_):
    if next(steps) == last:
        os._exit(9)

def connect(*arguments, plain=sqlite3.connect, **keywords):
    connection = plain(*arguments, **keywords)
    connection.execute("PRAGMA cache_size = 1")  # so that a transaction writes pages before it commits
    connection.set_trace_callback(step)
    return connection

def profile(frame, event, _):
    if event == "return" and frame.f_code.co_name in ("sync_directory", "checkpoint", "close", "unlink"):
        step()

source, target = map(pathlib.Path, sys.argv[1:])
for last in itertools.count():
    folder = shutil.copytree(source, target / str(last))
    if not os.fork():
        steps, sqlite3.connect = itertools.count(), connect
        sys.setprofile(profile)
        Store.open(folder).close()
        os._exit(0)
    if (status := os.waitstatus_to_exitcode(os.wait()[1])) != 9:
        sys.exit(status)
"""


def closed_sample(directory):
    """As format 1 is after a clean stop: one file. It lacks the commits of the sample's redo log."""
    return unpack({DATABASE: sample(1)[DATABASE]}, directory)


def contents(directory):
    with closing(Store.open(directory)) as store:
        return list(store._writer.settled().iterdump())


@pytest.fixture
def killed(tmp_path):
    return unpack(sample("1-killed"), tmp_path / "killed")


def test_the_tables_become_those_of_a_new_store(killed, tmp_path):
    def schema(directory):
        with closing(Store.open(directory)) as store:
            query = "SELECT name, sql FROM sqlite_master"
            return {name: sql.split() for name, sql in store._writer.read(query)}

    migrated = schema(killed)
    assert migrated.pop("orders_manual")
    assert migrated == schema(tmp_path / "new")
    assert list(files(killed)) == [DATABASE]


def test_orders_get_a_firm_and_a_capacity_and_sessions_a_dialect(tmp_path):
    directory = closed_sample(tmp_path / "data")
    with closing(sqlite3.connect(directory / DATABASE)) as connection, connection:
        connection.execute("UPDATE sessions SET client_comp_id = 'ITS COMPID' WHERE name = 'MAKER'")
        connection.execute("UPDATE orders SET owner = '' WHERE client_id = 'SECOND'")
    with closing(Store.open(directory)) as store:
        orders = filter(None, map(store.orders.find, store.orders.span()))
        assert {(order.owner, order.terms.firm, order.terms.capacity) for order in orders} == {
            ("BROKER1", "BROKER1", "customer"),
            ("MAKER", "ITS COMPID", "customer"),
            ("", "", "market_maker"),
        }
        assert [each.dialect for each in store.sessions()] == ["fix44", "fix44"]
        assert store._writer.read("SELECT DISTINCT notes FROM orders") == [("",)]  # as a plain fix44 order has


def test_held_requests_leave_the_settings(killed):
    with closing(Store.open(killed)) as store:
        ((session, _, msg_type, fields, _),) = store.held_requests()
        assert (session, msg_type, dict(fields)[11]) == ("BROKER1", "F", "HELD")
        assert "held_requests" not in store.settings()


@pytest.mark.skipif(sys.platform == "win32", reason="forks")
@pytest.mark.parametrize("state", ["killed", "closed"])
def test_a_migration_that_is_killed_at_any_step_loses_nothing(killed, tmp_path, state):
    source = killed if state == "killed" else closed_sample(tmp_path / "closed")
    subprocess.run([sys.executable, "-c", DIE_AT_STEP, source, tmp_path / "steps"], check=True, capture_output=True)
    whole = without_serial(contents(source))
    folders = list((tmp_path / "steps").iterdir())
    assert len(folders) > 30
    for folder in folders:
        assert without_serial(contents(folder)) == whole, folder.name
        shutil.rmtree(folder)


def without_serial(dump):
    """The number of transactions may differ."""
    return [line.rpartition(",")[0] if line.startswith('INSERT INTO "counters"') else line for line in dump]


def second_record(data):
    return 20 + sum(struct.unpack_from("<II", data, 8))


LOSSES = {
    "no redo log": (LOG, lambda folder: (folder / LOG).unlink()),
    "first head": (LOG, lambda folder: change(folder / LOG, lambda data: overwrite(data, 0, bytes(20)))),
    "body": (LOG, lambda folder: change(folder / LOG, lambda data: overwrite(data, second_record(data) + 30, b"\xff"))),
    "no wal": (WAL, lambda folder: (folder / WAL).unlink()),
    "wal cut short": (WAL, lambda folder: change(folder / WAL, lambda data: data[:-100])),
}


@pytest.mark.parametrize("kind", LOSSES)
def test_a_loss_in_format_1_is_refused_and_can_be_salvaged(start, killed, kind):
    name, damage = LOSSES[kind]
    damage(killed)
    before = files(killed)
    with pytest.raises(StoreError, match=f"{name} is .*--salvage"):
        Store.open(killed)
    assert files(killed) == before
    assert name in salvage(killed)[-1]["lost"]
    harness = start(killed, **SETTINGS | {"sessions": [*SETTINGS["sessions"], {"comp_id": "OTHER"}]})
    report = expect(harness.broker("OTHER").order("11=A|44=0.05"), "150=0")
    assert min(int(report[37]), int(report[17][1:])) > 10_000_000
