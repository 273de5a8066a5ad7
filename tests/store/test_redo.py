"""Small commits wait in the redo log. Nothing may be lost, repeated or reordered on their way out of it."""

import shutil
import sqlite3

import pytest

from fixgw.store import redo, store
from fixgw.store.batch import Batch
from fixgw.store.errors import StoreError
from fixgw.store.store import Store
from fixgw.venue import views
from fixgw.venue.errors import VenueFailed
from tests.store.test_commit import sql
from tests.support.broker import SERIES, expect


def waiting(harness):
    return len(redo.read((harness.directory / redo.FILE_NAME).read_bytes()).batches)


def records(log):
    """The log's bytes without the filler that follows its last record."""
    return log.read_bytes().rstrip(b"~")


def stored(harness):
    return [each["cl_ord_id"] for each in views.orders(harness.venue, None, 99, None, None, None)["items"]]


def send(broker, msg_type, text, large):
    """Heartbeats in the same read make the commit too large for the redo log."""
    padding = b"".join(broker.encode("0") for _ in range(300 if large else 0))
    broker.send_bytes(padding + broker.encode(msg_type, broker.terms(text)))


def test_small_and_large_commits_keep_their_order_through_crashes(harness, broker, monkeypatch):
    monkeypatch.setattr(store, "_FULL_LOG", 1500)  # a replace weighs over 700
    broker.order("11=0")
    for number in range(1, 40):
        send(broker, "G", f"11={number}|41={number - 1}|38={number}", large=number % 5 == 0)
        assert waiting(harness) <= 3
        if number % 7 == 0:
            harness.crash()
            harness.crash()
            broker.log_on()
    assert waiting(harness)
    harness.crash()
    broker.log_on()
    assert [each[11] for each in broker.resend(1) if 11 in each] == [str(number) for number in range(40)]
    expect(broker.status("11=0"), "37=1|38=39")


@pytest.mark.parametrize(
    "tear",
    [lambda last: last[:7], lambda last: last[:16], lambda last: last[:-1], lambda last: last[:-9] + bytes(9)],
    ids=["in the head", "after the head", "a byte short", "zeroed"],
)
@pytest.mark.parametrize("length", [0, 9000], ids=["at the end of the file", "over erased records"])
def test_a_torn_last_record_is_a_commit_that_never_happened(start, harness, broker, tmp_path, tear, length):
    log = harness.directory / redo.FILE_NAME
    harness.venue.store.counters()
    broker.order("11=A")
    whole = records(log)
    broker.order("11=B")
    assert waiting(harness) == 2
    copy = shutil.copytree(harness.directory, tmp_path / "copy")
    (copy / redo.FILE_NAME).write_bytes((whole + tear(records(log).removeprefix(whole))).ljust(length, b"~"))
    again = start(copy, **harness.settings)
    again.broker("OTHER").order("11=C")
    again.crash()
    assert stored(again) == ["A", "C"]


def test_a_new_store_ignores_the_log_of_an_erased_one(start, harness, broker, tmp_path):
    broker.order("11=A")
    (tmp_path / "copy").mkdir()
    shutil.copy(harness.directory / redo.FILE_NAME, tmp_path / "copy")
    assert stored(start(tmp_path / "copy", **harness.settings)) == []


def test_a_stop_leaves_one_file_and_a_second_close_touches_none(start, harness, broker):
    broker.order("11=A")
    harness.close()
    assert [path.name for path in harness.directory.iterdir()] == ["venue.sqlite3"]
    successor = start(**harness.settings)
    successor.broker("OTHER").order("11=B")
    harness.close()
    successor.crash()
    assert stored(successor) == ["A", "B"]


def test_a_stop_that_cannot_write_keeps_the_log(harness, broker):
    broker.order("11=A")
    sql(harness, "PRAGMA query_only = ON")
    harness.close()
    harness.open()
    assert stored(harness) == ["A"]


def test_a_waiting_record_is_not_changed_by_what_comes_later(harness):
    harness.act("halt", underlying="XYZ")
    harness.act("away_quote", series=SERIES, bid="1.00")
    records = Batch.merged(harness.venue.store._writer.log.waiting).records
    before = repr(records)
    harness.act("resume", underlying="XYZ")
    harness.act("away_quote", series=SERIES, bid="1.05")
    harness.act("luld", underlying="XYZ", state="limit")
    assert records
    assert repr(records) == before


def test_waiting_rows_do_not_outlive_a_reset(harness, broker):
    gone = harness.broker("GONE")
    gone.order("11=A")
    gone.hang_up()
    last = harness.venue.store.journal.last_id
    assert waiting(harness)
    harness.act("reset")
    harness.crash()
    assert views.orders(harness.venue, None, 9, None, None, None)["items"] == []
    broker.log_on()
    assert views.messages(harness.venue, None, 1, None, None, newest_first=True)["items"][0]["id"] == f"{last + 1}.2"


def test_waiting_clordids_do_not_outlive_their_day(harness, broker):
    broker.order("11=DAY")
    broker.order("11=GTC|59=1")
    harness.act("close")
    assert waiting(harness)
    harness.act("open")
    harness.crash()
    broker.log_on()
    expect(broker.order("11=DAY"), "150=0")
    expect(broker.order("11=GTC"), "150=8|103=6")


@pytest.mark.parametrize("fault", ["PRAGMA query_only = ON", "ALTER TABLE orders RENAME TO hidden"])
def test_a_request_that_a_failed_read_cuts_short_is_asked_for_again(harness, broker, fault):
    broker.order("11=A|59=3")
    if "hidden" in fault:  # with nothing waiting, so that the read itself fails
        harness.venue.store.counters()
    sql(harness, fault)
    with pytest.raises(StoreError):
        broker.status("11=A")
    sql(harness, "ALTER TABLE hidden RENAME TO orders" if "hidden" in fault else "PRAGMA query_only = OFF")
    with pytest.raises(VenueFailed):
        broker.order("11=B")
    with pytest.raises(StoreError):
        harness.venue.store.check()
    assert broker.take() == []
    harness.crash()
    expect(broker.log_on(), "35=A|34=4", "35=2|7=3")


@pytest.mark.parametrize(("owner", "step", "large"), [(redo, "to_json", False), (Batch, "write", True)])
def test_a_commit_that_runs_out_of_memory_is_never_sent(harness, broker, monkeypatch, owner, step, large):
    def fail(*_):
        raise MemoryError

    with monkeypatch.context() as patch:
        patch.setattr(owner, step, fail)
        with pytest.raises(StoreError, match="MemoryError"):
            send(broker, "D", "11=A", large)
    with pytest.raises(VenueFailed):
        harness.wait(1)
    assert broker.take() == []


def test_recovery_on_a_full_disk_loses_nothing_and_does_not_advise_erasing(start, harness, broker, tmp_path):
    for number in range(90):
        broker.order(f"11={number}|1={'x' * 400}")
    assert waiting(harness) > 90
    copy = shutil.copytree(harness.directory, tmp_path / "copy")
    connection = sqlite3.connect(copy / "venue.sqlite3", isolation_level=None)
    connection.execute("PRAGMA max_page_count = 1")
    with pytest.raises(StoreError, match=r"disk is full.*Free some space") as refusal:
        Store(connection, copy)
    connection.close()
    assert "--fresh" not in str(refusal.value)
    assert len(views.orders(start(copy, **harness.settings).venue, None, 99, None, None, None)["items"]) == 90
