"""Files that are damaged, missing or out of date, and the power failing. No loss is silent, and no ID is used twice."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from structlog.testing import capture_logs

from fixgw.store import boot, pruning, writer
from fixgw.store.errors import StoreError
from fixgw.store.store import Store
from fixgw.venue import views
from tests.store.test_pruning import prune, trades, turn_the_day
from tests.store.test_redo import records, send, stored
from tests.support.broker import SERIES, expect

DATABASE, WAL, LOG = "venue.sqlite3", "venue.sqlite3-wal", "venue.redo"
BLOCK = 1_000_000
IN_TABLES, IN_LOG = [f"T{number}" for number in range(10)], [f"L{number}" for number in range(20)]


def files(directory):
    return {path.name: path.read_bytes() for path in directory.iterdir()}


def trade(broker, names):
    """Every second order trades with the one before it. Gives the reports."""
    return [report for turn, name in enumerate(names) for report in broker.order(f"11={name}|54={1 + turn % 2}")]


def ids(reports):
    return {(tag, report[tag]) for report in reports for tag in (17, 37)}


def message_rows(harness):
    return {each["id"].split(".")[0] for each in views.messages(harness.venue, None, 999, None, None)["items"]}


def salvage(directory):
    with capture_logs() as logs:
        Store.open(directory, salvage=True).close()
    return logs


def change(path, edit):
    path.write_bytes(edit(path.read_bytes()))


def overwrite(data, at, junk):
    return data[:at] + junk + data[at + len(junk) :]


def reboot(monkeypatch):
    monkeypatch.setattr(boot, "current", lambda: "another-boot")


@pytest.fixture
def reports(harness, broker):
    first = trade(broker, IN_TABLES)
    harness.venue.store.counters()  # A read moves the redo log to the tables.
    return first + trade(broker, IN_LOG)


@pytest.fixture
def killed(harness, reports, tmp_path):
    return shutil.copytree(harness.directory, tmp_path / "killed")


def zero_the_second_half(folder):
    data = records(folder / LOG)
    (folder / LOG).write_bytes(data[: len(data) // 2].ljust(len(data), b"\0"))


# The file to be named, what happens to the folder, and the fewest and most orders that can be whole after it.
LOSSES = {
    "no redo log": (LOG, lambda folder: (folder / LOG).unlink(), 10, 10),
    "empty redo log": (LOG, lambda folder: (folder / LOG).write_bytes(b""), 10, 10),
    "header": (LOG, lambda folder: change(folder / LOG, lambda data: overwrite(data, 9, b"junk")), 10, 10),
    "first head": (LOG, lambda folder: change(folder / LOG, lambda data: overwrite(data, 28, b"junk")), 10, 10),
    "middle": (LOG, lambda folder: change(folder / LOG, lambda data: overwrite(data, len(data) // 2, b"\xff")), 18, 21),
    "second half": (LOG, zero_the_second_half, 18, 21),
    "no wal": (WAL, lambda folder: (folder / WAL).unlink(), 0, 0),
    "wal cut short": (WAL, lambda folder: change(folder / WAL, lambda data: data[:-100]), 0, 0),
    "wal damaged": (WAL, lambda folder: change(folder / WAL, lambda data: overwrite(data, 999, b"junk")), 0, 0),
    "database alone": (LOG, lambda folder: [(folder / name).unlink() for name in (WAL, LOG)], 0, 0),
}


@pytest.mark.parametrize("moved", [False, True], ids=["same boot", "another machine"])
@pytest.mark.parametrize("kind", LOSSES)
def test_a_loss_is_refused_by_name_and_a_salvage_uses_no_id_again(
    start, harness, reports, killed, monkeypatch, kind, moved
):
    name, damage, fewest, most = LOSSES[kind]
    damage(killed)
    if moved:
        reboot(monkeypatch)
    before = files(killed)
    with pytest.raises(StoreError, match="--salvage") as refusal:
        Store.open(killed)
    assert str(refusal.value).startswith(f"{killed / name} is ")
    assert files(killed) == before

    (said,) = salvage(killed)
    assert (said["event"], said["lost"].split()[0]) == ("salvaged", str(killed / name))
    assert files(killed).get(f"{LOG}.salvaged") == before.get(LOG)
    again = start(killed, **harness.settings)
    kept, kept_rows = stored(again), message_rows(again)
    assert fewest <= len(kept) == said["last_order_kept"] <= most
    assert kept == (IN_TABLES + IN_LOG)[: len(kept)]
    later = trade(again.broker("OTHER"), ["X", "Y"])
    assert any(report[150] == "F" for report in later)
    assert not ids(later) & ids(reports)
    assert not (message_rows(again) - kept_rows) & message_rows(harness)


def test_damage_to_any_byte_before_the_last_record_is_refused(harness, broker, tmp_path):
    broker.order("11=A")
    length = len(records(harness.directory / LOG))
    broker.order("11=B")
    killed = shutil.copytree(harness.directory, tmp_path / "killed")
    whole = (killed / LOG).read_bytes()
    for at in [*range(50), *range(50, length, 23), length - 1]:
        (killed / LOG).write_bytes(overwrite(whole, at, bytes([whole[at] ^ 1])))
        with pytest.raises(StoreError, match=f"{LOG} is damaged"):
            Store.open(killed)


def test_a_damaged_database_is_not_salvaged(killed):
    (killed / WAL).unlink()
    with closing(sqlite3.connect(killed / DATABASE)) as connection:
        ((page,),) = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = 'trades'")
    change(killed / DATABASE, lambda data: overwrite(data, (page - 1) * 16384, b"junk" * 9))
    with pytest.raises(StoreError, match="--fresh"):
        salvage(killed)


def test_a_salvage_of_whole_data_changes_no_id(start, harness, killed):
    assert salvage(killed) == []
    expect(start(killed, **harness.settings).broker("OTHER").order("11=X"), "37=31|17=E31")


def test_a_folder_whose_wal_sqlite_has_folded_in_is_whole(start, harness, killed):
    with closing(sqlite3.connect(killed / DATABASE)) as connection:
        connection.execute("SELECT * FROM orders").fetchall()
    assert not (killed / WAL).exists()
    assert stored(start(killed, **harness.settings)) == IN_TABLES + IN_LOG


def test_the_log_is_cut_by_recovery(harness, killed):
    with closing(Store.open(killed)):
        assert not (killed / LOG).exists()


def test_the_log_of_an_earlier_run_is_never_applied(start, harness, broker, killed):
    """The second run starts from a loss, so it comes to the serial numbers that the first run's log follows."""
    earlier = (killed / LOG).read_bytes()
    (killed / WAL).unlink()
    salvage(killed)
    second = start(killed, **harness.settings)
    other, sent = second.broker("OTHER"), []
    for number in range(4):
        sent.append(f"N{number}")
        send(other, "D", f"11={sent[-1]}", large=True)
        copy = shutil.copytree(killed, f"{killed}{number}")
        Path(copy, LOG).write_bytes(earlier)
        with pytest.raises(StoreError, match=f"{LOG} is not the one"):
            Store.open(Path(copy))
        salvage(Path(copy))
        assert stored(start(Path(copy), **harness.settings)) == sent


def test_an_old_log_beside_a_database_that_was_closed_is_not_applied(harness, broker, killed):
    broker.order("11=LAST")
    harness.close()
    shutil.copy(killed / LOG, harness.directory)
    harness.open()
    assert stored(harness) == [*IN_TABLES, *IN_LOG, "LAST"]
    expect(broker.log_on(), "35=A|34=63")


@pytest.mark.parametrize("rebooted", [False, True])
def test_a_log_that_the_tables_have_left_behind_is_normal_only_after_a_reboot(
    start, harness, broker, killed, tmp_path, monkeypatch, rebooted
):
    for name in ("A", "B"):
        send(broker, "D", f"11={name}", large=True)
    later = shutil.copytree(harness.directory, tmp_path / "later")
    shutil.copy(killed / LOG, later)
    if rebooted:
        reboot(monkeypatch)
        assert stored(start(later, **harness.settings)) == [*IN_TABLES, *IN_LOG, "A", "B"]
    else:
        with pytest.raises(StoreError, match=f"{LOG} is not the one"):
            Store.open(later)


def test_a_kill_between_a_transaction_and_the_cut_loses_nothing(start, harness, broker, killed, tmp_path):
    send(broker, "D", "11=A", large=True)
    later = shutil.copytree(harness.directory, tmp_path / "later")
    shutil.copy(killed / LOG, later)
    again = start(later, **harness.settings)
    assert stored(again) == [*IN_TABLES, *IN_LOG, "A"]
    expect(again.broker("OTHER").order("11=X"), "37=32")


@pytest.mark.parametrize("block", [1, 3, BLOCK])
def test_after_a_power_loss_no_id_is_used_again(start, tmp_path, monkeypatch, block):
    """The disk is left with the SQLite file as last synced, and a redo log with no commits."""
    monkeypatch.setattr(writer, "ID_BLOCK", block)
    checkpoint, synced = writer.Writer.checkpoint, {}

    def note_what_is_synced(self):
        checkpoint(self)
        synced.update(files(self._directory))

    monkeypatch.setattr(writer.Writer, "checkpoint", note_what_is_synced)
    harness, used = start(), set()
    for life in range(3):
        later = ids(trade(harness.broker(f"CLIENT{life}"), IN_TABLES))
        assert not later & used
        used |= later
        folder = tmp_path / f"life{life}"
        folder.mkdir()
        for name, data in synced.items():
            (folder / name).write_bytes(data)
        monkeypatch.setattr(boot, "current", f"boot-{life}".__str__)
        with capture_logs() as logs:
            harness = start(folder)
        assert logs[0]["event"] == "last_commits_may_be_lost"


def test_a_correction_is_synced_since_no_block_covers_its_exec_id(start, harness, broker, tmp_path):
    trade(broker, ["A", "B"])
    harness.act("correct", exec_id="T1B", quantity=9)
    expect(broker.take(), "17=T1B-C1", "17=T1S-C1")
    (alone := tmp_path / "alone").mkdir()
    shutil.copy(harness.directory / DATABASE, alone)
    salvage(alone)
    assert start(alone, **harness.settings).venue.store.trades.find(1).corrections == 1


@pytest.mark.parametrize(
    ("closed", "synced", "rebooted", "skips"),
    [(True, False, True, False), (False, False, False, False), (False, True, True, False), (False, False, True, True)],
    ids=["clean stop and reboot", "kill", "power loss when synced", "power loss"],
)
def test_ids_skip_only_if_commits_may_be_lost(start, tmp_path, monkeypatch, closed, synced, rebooted, skips):
    opened = Store.open
    monkeypatch.setattr(Store, "open", lambda directory, fresh: opened(directory, fresh, synced))
    harness = start()
    trade(harness.broker(), ["A", "B"])
    if closed:
        harness.close()
    copy = shutil.copytree(harness.directory, tmp_path / "copy")
    if rebooted:
        reboot(monkeypatch)
    first, _, fill, _ = trade(start(copy).broker("OTHER"), ["C", "D"])
    expected = (f"{BLOCK + 1}", f"E{BLOCK + 1}", f"T{BLOCK + 1}S") if skips else ("3", "E3", "T2S")
    assert (first[37], first[17], fill[17]) == expected


@pytest.mark.parametrize("tail", [b"\x99" * 9, bytes(500), b"~" * 100 + b"a later page"], ids=["cut", "zeros", "hole"])
def test_after_a_torn_record_ids_skip_in_case_it_was_acknowledged(start, harness, killed, monkeypatch, tail):
    (killed / LOG).write_bytes(records(killed / LOG) + tail)
    if len(tail) > 16:  # only a power loss leaves these
        with pytest.raises(StoreError, match="damaged after 20 whole commits"):
            Store.open(killed)
        reboot(monkeypatch)
    again = start(killed, **harness.settings)
    assert stored(again) == IN_TABLES + IN_LOG
    expect(again.broker("OTHER").order("11=X"), f"37={BLOCK + 1}")


@pytest.mark.parametrize(("synced", "syncs"), [(False, 0), (True, 5)])
def test_only_synced_commits_wait_for_the_disk(tmp_path, monkeypatch, synced, syncs):
    calls = []
    with closing(Store.open(tmp_path, synced=synced)) as store:
        store.commit(0, [], None, None)
        monkeypatch.setattr("fixgw.store.redo._sync", lambda file: calls.append(os.fstat(file.fileno()).st_size))
        for number in range(5):
            store.commit(0, [], None, None, held=[number])
        assert len(set(calls)) == len(calls) == syncs
        assert store._writer.read("PRAGMA synchronous") == [(2 if synced else 1,)]  # FULL or NORMAL


def test_without_a_boot_id_a_reboot_shows_in_the_clocks(monkeypatch, tmp_path):
    def at(wall, uptime):
        monkeypatch.setattr(boot, "time", type("Clocks", (), {"time": lambda: wall, "monotonic": lambda: uptime}))

    monkeypatch.setattr(boot, "_BOOT_ID", tmp_path / "none")
    at(5000.0, 100.0)
    earlier = boot.current()
    for wall, uptime, same in [(5060.5, 160.0, True), (5200.0, 150.0, False), (4950.0, 50.0, False)]:
        at(wall, uptime)
        assert boot.is_current(earlier) is same
    assert not boot.is_current("an-id-from-another-system")


@pytest.fixture
def gap(harness, broker, monkeypatch):
    """Trades 1 and 2, a power loss that loses nothing, and a Logon."""
    trade(broker, ["A", "B", "C", "D"])
    reboot(monkeypatch)
    harness.crash()
    broker.log_on()


@pytest.mark.usefixtures("gap")
def test_a_gap_in_the_trade_ids_hides_no_last_sale(broker):
    expect(broker.send("V", f"262=R|263=0|264=1|267=1|269=2|146=1|55={SERIES}"), "35=W|269=2|270=1.00")


@pytest.mark.usefixtures("gap")
def test_a_gap_in_the_trade_ids_costs_no_empty_pages_and_no_slices(harness, broker):
    trade(broker, ["E", "F"])
    assert trades(harness) == ["1", "2", f"{BLOCK + 1}"]
    assert len(views.trades(harness.venue, None, 9, None, True)["items"]) == 3
    turn_the_day(harness)
    store = harness.venue.store
    assert len(list(store.pruning(harness.now, dry_run=True).slices)) < 20 < BLOCK / pruning._SLICE_ROWS
    assert prune(harness).trades == 3
    assert trades(harness) == []
