"""The expectations follow from what formats/make.py sent, and stand for as long as users have such data."""

import json
import shutil
import sqlite3
import struct
from contextlib import closing
from zipfile import ZipFile
from zlib import crc32

import pytest

from fixgw.store import boot
from fixgw.store.database import FILE_NAME, FORMAT_VERSION
from fixgw.store.errors import StoreError
from fixgw.store.store import Store
from fixgw.venue import views
from tests.store.formats.make import CROSSED, HALTED, HOUSED, SETTINGS, make, sample_path
from tests.support.broker import SERIES, Broker, expect
from tests.support.trader import HIGHER


def sample(version):
    with ZipFile(sample_path(version)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def unpack(files, directory):
    directory.mkdir()
    for name, data in files.items():
        (directory / name).write_bytes(data)
    return directory


@pytest.fixture(params=["1", "1-killed", "2"])
def harness(request, start, tmp_path, monkeypatch):
    """At the moment when the sample was made, and on the machine that made it."""
    monkeypatch.setattr(boot, "is_current", lambda _: True)
    harness = start(unpack(sample(request.param), tmp_path / "data"), **SETTINGS)
    harness.wait(1)
    return harness


def log_on(harness, comp_id, next_out, expected):
    client = Broker(harness, comp_id, "PHLX")
    client.next_out = next_out
    expect(client.log_on(), f"35=A|34={expected}")
    return client


@pytest.fixture
def broker(harness):
    """It sent 12 messages and had 17. The restart answers its held cancel."""
    return log_on(harness, "BROKER1", 13, 19)


@pytest.fixture
def maker(harness):
    return log_on(harness, "MAKER", 6, 13)


def test_orders(harness):
    found = views.orders(harness.venue, None, 99, None, None, None)["items"]
    keys = ("cl_ord_id", "status", "quantity", "cum_qty", "leaves_qty", "waits_in")
    assert [tuple(order[key] for key in keys) for order in found] == [
        ("FIRST", "partially_filled", 9, 4, 5, "book"),
        ("SECOND2", "new", 8, 0, 8, "book"),
        ("HIT", "filled", 4, 4, 0, None),
        ("WRONG", "cancelled", 1, 0, 0, None),
        ("BAD", "rejected", 0, 0, 0, None),
        ("GTD", "new", 10, 0, 10, "book"),
        ("HELD", "cancelled", 1, 0, 0, None),
        ("REACTS", "new", 10, 0, 10, "manual"),
        ("SPREAD", "new", 10, 0, 10, "book"),
        ("QUOTE", "partially_filled", 5, 2, 3, "book"),
        ("LIFT", "filled", 2, 2, 0, None),
        ("AGENCY", "new", 10, 0, 10, "auction"),
        ("FIRM", "new", 10, 0, 10, "auction"),
        ("RESPONSE", "new", 2, 0, 2, "auction"),
    ]
    assert (found[4]["reason"], found[6]["stop_price"], found[8]["price"]) == ("INVALID_QUANTITY", "0.60", "-0.25")
    assert [(leg["series"], leg["side"]) for leg in found[8]["legs"]] == [(SERIES, "buy"), (HIGHER, "sell")]


def test_trades(harness):
    found = views.trades(harness.venue, None, 9, None, False)["items"]
    assert [(each["quantity"], each["price"], each["status"], each["sell"]["cl_ord_id"]) for each in found] == [
        (4, "1.00", "traded", "HIT"),
        (1, "1.00", "busted", "WRONG"),
        (2, "2.00", "traded", "QUOTE"),
    ]


def test_messages_and_clordids(broker):
    expect(broker.send("2", "7=2|16=2"), "11=FIRST|150=0|43=Y|122=20260105-15:00:00.000|1=ACCT|57=DESK")
    expect(broker.resend(17), "11=HELD|150=6", "11=HELD|150=4", "35=4|36=20")
    for used in ("BAD", "SECOND", "LIFT"):
        expect(broker.order(f"11={used}"), "150=8|103=6")


def test_priority_and_ids(broker, maker):
    expect(maker.order("11=NEXT|54=2|38=6"), "150=0", "17=T4S|32=5", "17=T5S|32=1")
    expect(broker.take(), "11=FIRST|39=2|14=9|1=ACCT|57=DESK", "11=SECOND2|14=1")


def test_the_market(harness, broker):
    expect(broker.market(f"11=A|55={HALTED}"), "58=TRADING_HALTED: *|60=20260105-15:00:06.000")
    expect(broker.market(f"11=B|55={HOUSED}|38=1"), "150=0", "31=3.20")
    assert [(each["price"], each["size"]) for each in views.book(harness.venue, HIGHER, 9)["away_bids"]] == [
        ("0.10", 7)
    ]
    harness.act("underlying_quote", underlying="XYZ", bid="44.00", ask="45.00")
    assert views.book(harness.venue, CROSSED, 1)["luld"] == "limit"


def test_timers(harness, broker):
    harness.wait(1)
    expect(broker.take(), "11=AGENCY|32=2|31=1.04", "11=AGENCY|32=8|31=1.05", "11=FIRM|32=8", "11=FIRM|150=4")
    harness.wait(120)
    expect(broker.take(), "11=REACTS|32=3|60=20260105-15:01:00.000", "11=GTD|150=C|60=20260105-15:02:00.000")


def shape(value):
    if isinstance(value, dict):
        return {key: shape(each) for key, each in value.items()}
    return [shape(each) for each in value] if isinstance(value, list) else type(value).__name__


def redo_rows(data, run, serial):
    """Reads the redo log as docs/store.md describes it."""
    checksum = crc32(data[:24])
    assert struct.unpack("<8sqqI", data[:28]) == (b"FXGWREDO", run, serial, checksum)
    data = data[28:].rstrip(b"~")
    while data:
        rows, frames, *checksums = struct.unpack("<IIII", data[:16])
        checksum, body, data = crc32(data[:12], checksum), data[16 : 16 + rows + frames], data[16 + rows + frames :]
        assert checksums == [crc32(body), checksum]
        yield json.loads(body[:rows])


def layout(files, directory):
    """The tables, and the shape of the JSON in them. The settings may gain keys."""
    with closing(sqlite3.connect(unpack(files, directory) / FILE_NAME)) as connection:
        query = connection.execute
        tables = query("SELECT name, sql FROM sqlite_master WHERE type = 'table'")
        records = query("SELECT kind, value FROM records WHERE kind != 'settings' ORDER BY kind, key")
        redo = list(redo_rows(files["venue.redo"], *query("SELECT run.id, serial FROM run, counters").fetchone()))
        texts = query("SELECT extra FROM orders WHERE extra != '' UNION ALL SELECT used FROM client_ids")
        return {
            "tables": {name: sql.split() for name, sql in tables},
            "records": [(kind, shape(json.loads(value))) for kind, value in records],
            "redo": [shape(parts[:-1]) for parts in redo],
            "deferred records": sorted(
                repr((kind, value and shape(json.loads(value)))) for parts in redo for kind, _, value in parts[-1]
            ),
            "orders and ClOrdIDs": [shape(json.loads(text)) for (text,) in texts],
        }


def test_the_format_does_not_change_under_one_version(tmp_path):
    stored = layout(sample(FORMAT_VERSION), tmp_path / "stored")
    assert all(stored.values())
    assert layout(make(), tmp_path / "now") == stored, "see Format in docs/store.md"


@pytest.mark.parametrize("version_is_in", ["the file", "the log"])
def test_a_newer_store_that_was_killed_is_refused_untouched(tmp_path, version_is_in):
    directory = unpack(sample(1), tmp_path / "running")
    with closing(sqlite3.connect(directory / FILE_NAME, isolation_level=None)) as newer:
        newer.executescript(f"PRAGMA locking_mode = EXCLUSIVE; PRAGMA user_version = {FORMAT_VERSION + 1};")
        if version_is_in == "the file":
            newer.executescript("PRAGMA wal_checkpoint(TRUNCATE);")
        newer.executescript("CREATE TABLE novelties (name);")
        directory = shutil.copytree(directory, tmp_path / "killed 100% #1")
    before = {path.name: path.read_bytes() for path in directory.iterdir()}
    assert before[f"{FILE_NAME}-wal"]
    with pytest.raises(StoreError, match=f"store format {FORMAT_VERSION + 1}.*Upgrade fixgw"):
        Store.open(directory)
    assert {path.name: path.read_bytes() for path in directory.iterdir()} == before
