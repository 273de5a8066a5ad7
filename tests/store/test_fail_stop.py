"""A commit that is cut short by any exception stores nothing, and closing the store does not finish it."""

import shutil
import sqlite3
import sys
from concurrent.futures import wait
from contextlib import closing
from itertools import cycle
from pathlib import Path
from types import SimpleNamespace

import pytest

import fixgw.store
from fixgw.session.journal import Page
from fixgw.store.errors import StoreError
from fixgw.store.store import Store, StoredCounters
from fixgw.store.writer import Writer
from matching.model.orders import Order, Terms
from matching.snapshot import State
from tests.support.disk import slow_disk

PACKAGE = str(Path(fixgw.store.__file__).parent)


def commit(store, number, size=100):
    session = SimpleNamespace(
        name="A", client_comp_id="A", venue_comp_id="V", epoch=0, next_in=1, next_out=number + 1, dialect="fix44"
    )
    session.dialect = "fix44"
    order = Order(number, "A", Terms(f"{number}", "XYZ351221C00050000", "buy", "limit", "day", 1), 0, number, 1)
    store.journal.add(Page("A", 0, number, [b"x" * size], ["o"]))
    changes = State([order], [("A", f"{number}", number)], [("job", "1", {"cursor": number})])
    store.commit(0, [session], changes, StoredCounters(number, number, 0, number, 0), held=[number])


def last_commit(directory):
    """Its number, on which every part of the store must agree."""
    with closing(Store.open(directory)) as store:
        state = store.state()
        (number,) = {
            store.journal.last_id,
            store.sessions()[0].next_out - 1,
            store.counters().exec_id,
            len(list(state.orders)),
            len(list(state.cl_ord_ids)),
            *(value["cursor"] for _, _, value in state.records),
            *store.held_requests(),
        }
    return number


def calls_of_a_commit(store, on_call, *arguments):
    """Commit, and tell `on_call` the name of each function that the store is about to call."""

    def profile(frame, event, function):
        if event == "c_call" and frame.f_code.co_filename.startswith(PACKAGE):
            on_call(function.__name__)
        elif event == "call" and frame.f_back.f_code.co_filename.startswith(PACKAGE):
            on_call(frame.f_code.co_name)

    sys.setprofile(profile)
    try:
        commit(store, *arguments)
    finally:
        sys.setprofile(None)


@pytest.mark.parametrize("size", [100, 100_000], ids=["to the redo log", "to the tables"])
def test_an_exception_at_any_step_of_a_commit(tmp_path, size):
    for last, (error, raised) in enumerate(cycle([(MemoryError, StoreError), (KeyboardInterrupt, KeyboardInterrupt)])):
        calls = []

        def on_call(name, calls=calls, last=last, error=error):
            calls.append(name)
            if len(calls) > last:
                raise error

        with closing(Store.open(tmp_path / str(last))) as store:
            commit(store, 1)
            commit(store, 2)
            try:
                calls_of_a_commit(store, on_call, 3, size)
            except raised:
                with pytest.raises(StoreError):
                    commit(store, 4)
            else:
                break
        # The log is cut only once SQLite has committed, and that cannot be taken back.
        assert last_commit(tmp_path / str(last)) == (3 if "cut" in calls else 2), calls
    assert last > 20
    assert last_commit(tmp_path / str(last)) == 3


def test_closing_does_not_store_an_abandoned_turn(tmp_path):
    with closing(Store.open(tmp_path)) as store:
        commit(store, 1)
        commit(store, 2)
        store.journal.add(Page("A", 0, 3, [b"never committed"], ["o"]))
    assert last_commit(tmp_path) == 2


def test_a_fault_in_the_program_is_not_blamed_on_the_disk(tmp_path):
    with closing(Store.open(tmp_path)) as store:
        commit(store, 1)
        store.journal.add(Page("A", 0, 2, [b"never committed"], ["o"]))
        with pytest.raises(AttributeError):
            store.commit(0, [], State(["not an order"], [], []), None)
        with pytest.raises(StoreError):
            store.check()
    assert last_commit(tmp_path) == 1


def test_a_small_commit_runs_in_two_files(tmp_path):
    names = set()
    with closing(Store.open(tmp_path)) as store:
        commit(store, 1)
        sys.setprofile(lambda frame, *_: names.add(frame.f_code.co_filename))
        commit(store, 2)
        sys.setprofile(None)
    assert {Path(name).name for name in names if name.startswith(PACKAGE)} == {"store.py", "redo.py"}


def test_a_checkpoint_that_fails_in_the_background_stops_the_store(tmp_path, monkeypatch):
    def fail(*_):
        raise sqlite3.OperationalError("disk I/O error")

    with closing(Store.open(tmp_path)) as store, monkeypatch.context() as patch:
        patch.setattr(Writer, "_checkpoint_if_free", fail)
        commit(store, 1, 2_000_000)
        wait([store._writer.checkpointing])
        with pytest.raises(StoreError, match=r"cannot write .* disk I/O error"):
            commit(store, 2)
    assert last_commit(tmp_path) == 1


def test_commits_go_on_while_a_checkpoint_waits_for_the_disk_and_outlast_a_kill(tmp_path):
    with closing(Store.open(tmp_path / "live")) as store:
        with slow_disk(store):
            commit(store, 1, 2_000_000)
            for number in range(2, 12):
                assert store.is_behind() == (number > 5)  # four of them fill the redo log
                commit(store, number, 100_000)
            killed = shutil.copytree(tmp_path / "live", tmp_path / "killed")
        assert not store.is_behind()
        commit(store, 12)
        assert store._writer.log.waiting == []
    assert (last_commit(killed), last_commit(tmp_path / "live")) == (11, 12)


def test_a_commit_waits_for_the_checkpoint_once_the_log_is_at_its_bound(tmp_path, monkeypatch):
    with closing(Store.open(tmp_path)) as store, slow_disk(store) as disk:
        commit(store, 1, 2_000_000)
        commit(store, 2, 1_000_000)
        checkpoint = store._writer.checkpointing
        monkeypatch.setattr(checkpoint, "result", lambda result=checkpoint.result: disk.set() or result())
        commit(store, 3, 1_000_000)
        assert disk.is_set()
    assert last_commit(tmp_path) == 3


def test_checkpoints_keep_the_synced_reservation_ahead_of_the_ids(tmp_path, monkeypatch):
    monkeypatch.setattr("fixgw.store.writer.ID_BLOCK", 4)
    with closing(Store.open(tmp_path / "live")) as store:
        commit(store, 1)
        monkeypatch.delattr(Writer, "reserve")  # which makes a commit wait for the disk
        for number in range(2, 12):
            commit(store, number, 2_000_000)
            store._writer._await_checkpoint()
            alone = shutil.copy(tmp_path / "live/venue.sqlite3", tmp_path / f"{number}.sqlite3")
            with closing(sqlite3.connect(alone)) as synced:
                assert number < store._writer.reserved <= synced.execute("SELECT reserved FROM run").fetchone()[0]


def test_an_open_cursor_only_puts_a_checkpoint_off(tmp_path):
    with closing(Store.open(tmp_path)) as store:
        for number in (1, 2, 3):
            commit(store, number)
        with closing(store.journal.rows(1)) as rows:
            next(rows)
            commit(store, 4, 2_000_000)
            commit(store, 5, 100_000)
    assert last_commit(tmp_path) == 5


@pytest.mark.parametrize(("disk_keeps_up", "most_logged"), [(True, 500_000), (False, 1_600_000)])
@pytest.mark.parametrize(("size", "commits"), [(10_000, 1500), (120_000, 150)])
def test_no_commit_has_a_large_log_to_move_or_to_sync(tmp_path, size, commits, disk_keeps_up, most_logged):
    """Each run writes 15 MB or more. A log's file is as long as the most that it has held."""
    with closing(Store.open(tmp_path)) as store:
        for number in range(1, commits):
            commit(store, number, size)
            if disk_keeps_up:
                store._writer._await_checkpoint()
        assert (tmp_path / "venue.redo").stat().st_size < most_logged
        assert (tmp_path / "venue.sqlite3-wal").stat().st_size < 4_000_000
