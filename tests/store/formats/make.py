"""Writes a sample of the present store format: `python -m tests.store.formats.make`.

The sample has every kind of state, and is left as a killed venue leaves it, with commits in the redo log.
"""

import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from fixgw.store import redo
from fixgw.store.database import FILE_NAME, FORMAT_VERSION
from tests.support.harness import VenueHarness
from tests.support.trader import HIGHER, Trader

CROSSED = "XYZ351221C00060000"
HOUSED = "XYZ351221C00065000"
HALTED = "ABC351221C00050000"
SETTINGS = {
    "extends": "phlx-2018",
    "hours": {},
    "classes": [{"underlying": "XYZ"}, {"underlying": "ABC"}],
    "house": {"quotes": {HOUSED: {"bid": "3.00", "ask": "3.20"}}},
    "sessions": [{"comp_id": "BROKER1"}, {"comp_id": "MAKER", "auction_notices": True}],
    "reactions": [{"when": {"Account": "SLOW"}, "then": [{"do": "fill", "quantity": 3, "after": 60}]}],
}


def sample_path(version):
    return Path(__file__).with_name(f"{version}.zip")


def trade(harness):
    harness.act("reset")
    broker, maker = Trader(harness), Trader(harness, "MAKER")
    broker.order("11=FIRST|59=1|1=ACCT|50=DESK")
    broker.order("11=SECOND")
    maker.order("11=HIT|54=2|38=4")
    maker.order("11=WRONG|54=2|38=1")
    harness.act("bust", exec_id="T2S")
    broker.order("11=BAD|38=0")
    broker.order("11=GTD|44=0.50|59=6|126=20260105-15:02:00")
    broker.order("11=STOP|54=2|40=3|44=|99=0.60|38=1")
    broker.order("11=REACTS|44=0.40|1=SLOW")
    broker.spread("11=SPREAD", price="-0.25")
    harness.wait(1)
    harness.act("away_quote", series=HIGHER, bid="0.10", bid_size=7)
    harness.act("price_bands", underlying="XYZ", lower="45", upper="55")
    harness.act("halt", underlying="ABC")
    harness.act("advance", seconds=5)
    harness.venue.store.counters()  # A read empties the redo log. All that follows stays in it.
    maker.quote("117=QUOTE|133=2.00|135=5", HIGHER)
    broker.order(f"11=LIFT|55={HIGHER}|44=2.00|38=2")
    broker.replace("11=SECOND2|41=SECOND|38=8")
    broker.cross("AGENCY", "FIRM", instrument=f"55={CROSSED}")
    maker.order(f"11=RESPONSE|55={CROSSED}|54=2|38=2|44=1.04|23={maker.take()[-1][23]}")
    harness.act("fault", session="BROKER1", kind="hold")
    broker.cancel("11=HELD|41=STOP|54=2")


def make():
    """The files of a new sample, by name."""
    with TemporaryDirectory() as folder:
        harness = VenueHarness(Path(folder, "data"), **SETTINGS)
        trade(harness)
        with closing(sqlite3.connect(Path(folder, FILE_NAME))) as copy:
            harness.venue.store._writer._connection.backup(copy)
            copy.executescript("PRAGMA secure_delete = ON; UPDATE run SET boot = 'a boot'; VACUUM;")
        waiting = (harness.directory / redo.FILE_NAME).read_bytes()
        harness.close()
        return {FILE_NAME: Path(folder, FILE_NAME).read_bytes(), redo.FILE_NAME: waiting}


if __name__ == "__main__":
    path = sample_path(FORMAT_VERSION)
    if path.exists():
        sys.exit(f"{path} exists. A sample stands for the data that users have, so it is never made again.")
    with ZipFile(path, "w") as archive:
        for name, data in make().items():
            archive.writestr(ZipInfo(name), data, ZIP_DEFLATED)
