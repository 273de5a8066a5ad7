import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

from fixgw.store.errors import StoreError
from fixgw.venue import views
from fixgw.venue.errors import VenueFailed
from tests.support.broker import SERIES, expect


def sql(harness, statement):
    """The file is locked against any other connection."""
    writer = harness.venue.store._writer
    writer._await_checkpoint()
    return writer._connection.execute(statement)


@contextmanager
def read_only(harness):
    """Neither of the store's files takes a write."""
    log = harness.venue.store._writer.log._file
    writable = os.dup(log.fileno())
    with Path(os.devnull).open("rb") as unwritable:
        os.dup2(unwritable.fileno(), log.fileno())
    sql(harness, "PRAGMA query_only = ON")
    yield
    sql(harness, "PRAGMA query_only = OFF")
    os.dup2(writable, log.fileno())
    os.close(writable)


def test_all_that_a_read_causes_is_on_disk_before_a_byte_is_sent(start, harness, broker, tmp_path):
    # A second write would find the copy already there, and fail.
    broker.write = lambda data: shutil.copytree(harness.directory, tmp_path / "at-write")
    broker.send_bytes(broker.encode("D", broker.terms("11=A")) + broker.encode("D", broker.terms("11=B|54=2|38=4")))
    venue = start(tmp_path / "at-write", **harness.settings).venue
    orders = views.orders(venue, None, 9, None, None, None)["items"]
    assert [(order["cl_ord_id"], order["cum_qty"]) for order in orders] == [("A", 4), ("B", 4)]
    (session,) = views.sessions(venue, None, 9)["items"]
    assert (session["next_in"], session["next_out"]) == (4, 6)


def test_on_a_full_disk_nothing_is_sent_or_kept(harness, broker):
    other = harness.broker("BROKER2")
    other.order("11=A|54=2")
    sql(harness, "PRAGMA max_page_count = 1")
    with pytest.raises(StoreError, match=r"cannot write .* disk is full"):
        broker.order(f"11=B|1={'x' * 20_000}")
    assert broker.take() == other.take() == []
    harness.crash()
    expect(other.log_on(), "35=A|34=3")
    expect(other.status("11=A"), "39=0|14=0")
    expect(broker.log_on(), "35=A|34=2", "35=2|7=2")


def test_after_a_failed_commit_nothing_is_sent_though_the_disk_recovers(harness, broker):
    broker.order("11=A")
    with read_only(harness), pytest.raises(StoreError):
        harness.act("quote", series=SERIES, ask="1.00")
    for call in (lambda: harness.wait(1), lambda: broker.order("11=B"), harness.restart):
        with pytest.raises(VenueFailed):
            call()
    with pytest.raises(StoreError):
        harness.venue.store.commit(harness.now, [], None, None)
    assert broker.take() == []


def test_a_venue_in_memory_resends_too(start):
    broker = start(None).broker()
    broker.order("11=A")
    expect(broker.resend(2), "11=A|43=Y")
