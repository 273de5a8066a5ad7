"""`fixgw serve` with data that has lost a file, with synced commits, and with a fault in its own code."""

import json
import sqlite3
import sys
from contextlib import closing

import pytest

from tests.crash.test_stops import ORDER, stored_orders
from tests.server.client import Client
from tests.support import process
from tests.support.process import VenueProcess, run_fixgw

# The fixgw command, but one order cannot be turned into a row.
FAULTY = """
import runpy
from fixgw.store import store

def row_of(order, last_row, plain=store.row_of):
    return 1 / 0 if order.terms.cl_ord_id == "FAILS" else plain(order, last_row)

store.row_of = row_of
runpy.run_module("fixgw", run_name="__main__")
"""


def test_a_lost_redo_log_stops_serve_and_prune_until_a_salvage(tmp_path):
    with VenueProcess(tmp_path, "phlx-2018", options=["--log-format", "json"]) as venue:
        with Client(venue) as client:
            client.log_on().order("KEPT")
            assert stored_orders(venue) == [("1", "KEPT")]  # and the read moves it to the tables
            client.order("LOST")
            venue.kill()
        (venue.data_dir / "venue.redo").unlink()
        serve = ("serve", "--port=0", "--control-port=0", *venue.options)
        for command in (serve, ("prune", "--keep-days=1", "--data-dir", venue.data_dir)):
            result = run_fixgw(*command)
            assert (result.returncode, result.stdout) == (2, "")
            assert result.stderr.startswith(f"fixgw: {venue.data_dir / 'venue.redo'} is missing")
        with Client(venue.start("--salvage"), "OTHER") as client:
            client.log_on().order("NEW")
        assert stored_orders(venue) == [("1", "KEPT"), ("1000001", "NEW")]
        (said,) = [each for each in map(json.loads, venue.log.splitlines()) if each["event"] == "salvaged"]
        assert (said["level"], said["last_order_kept"], said["next_id"]) == ("error", 1, 1_000_001)


@pytest.mark.parametrize("option", ["--fresh", "--memory"])
def test_a_salvage_needs_data_to_keep(tmp_path, option):
    result = run_fixgw("serve", "--salvage", option, cwd=tmp_path)
    assert (result.returncode, option in result.stderr) == (2, True)


def test_the_venue_file_sets_the_durability(tmp_path):
    with VenueProcess(tmp_path, {"durability": "synced"}) as venue:
        with Client(venue) as client:
            client.log_on().order("A")
            venue.kill()
        with closing(sqlite3.connect(venue.data_dir / "venue.sqlite3")) as connection:
            assert connection.execute("SELECT synced FROM run").fetchall() == [(1,)]
        assert stored_orders(venue.start()) == [("1", "A")]


def test_an_internal_error_ends_the_process_with_its_traceback_and_stores_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(process, "FIXGW", (sys.executable, "-c", FAULTY))
    with VenueProcess(tmp_path, "phlx-2018") as venue:
        with Client(venue) as client:
            client.log_on().order("A")
            client.socket.sendall(client.encode("D", {11: "FAILS"} | ORDER))
            assert client.receive() is None
        assert venue.wait() == 1
        *_, logged, said = venue.log.splitlines()
        assert (venue.log.count("internal_error"), "Traceback" in logged, "row_of" in logged) == (1, True, True)
        assert said.startswith("fixgw: The venue has stopped on an internal error: ZeroDivisionError(")
        assert stored_orders(venue.start()) == [("1", "A")]
