"""Kills a real venue again and again in mixed traffic. CRASH_KILLS and CRASH_SEED change the run."""

import os
import signal
import sqlite3
from collections import Counter
from contextlib import closing
from decimal import Decimal
from random import Random
from threading import Timer

import pytest

from fixgw.store.database import FILE_NAME
from fixgw.store.store import SMALL_COMMIT
from tests.crash.traffic import Traffic
from tests.crash.witness import Witness
from tests.interop.initiator import Engine
from tests.interop.messages import BUY, SETTINGS
from tests.support.process import VenueProcess
from tests.support.quickfix import needs_quickfix

pytestmark = needs_quickfix

KILLS = int(os.environ.get("CRASH_KILLS", "6"))
SEED = int(os.environ.get("CRASH_SEED", "1"))
VENUE = SETTINGS | {
    "start_time": "2035-06-01 10:00:00",  # far from the midnight that frees ClOrdIDs
    "auctions": {"cola_seconds": 0.1, "price_improvement_seconds": 0.1},
}
WORKING = ("0", "1")  # OrdStatus(39)
LEG, WHOLE_SPREAD = "2", "3"  # MultiLegReportingType(442)


class Run:
    def __init__(self, venue, clients):
        self.venue = venue
        self.clients = clients
        self.random = Random(SEED)
        self.traffic = {client: Traffic(self.random, client) for client in clients}

    def send(self, count):
        return [(client, self.traffic[client].send()) for client in self.random.choices(self.clients, k=count)]

    def one_by_one(self, count):
        for _ in range(count):
            ((client, request_id),) = self.send(1)
            client.wait_for_answer(request_id)

    def catch_up(self):
        for client in 2 * self.clients:  # twice, since each one's orders trade with the other's
            client.catch_up()

    def kill_in_a_burst(self):
        """The venue is held still while the requests pile up, so that it reads hundreds at once."""
        self.catch_up()
        self.one_by_one(20)
        self.venue.process.send_signal(signal.SIGSTOP)
        sent = self.send(self.random.randint(200, 900))
        for client, last in dict(sent).items():
            client.wait_until_sent(last)
        self.venue.process.send_signal(signal.SIGCONT)
        client, request_id = sent[self.random.randrange(10)]
        client.wait_for_answer(request_id)
        self.venue.kill()

    def kill_in_a_stream(self):
        self.catch_up()
        self.one_by_one(self.random.randint(20, 100))
        killer = Timer(self.random.uniform(0.001, 0.01), self.venue.process.kill)
        killer.start()
        self.send(150)
        killer.join()
        self.venue.wait()

    def kill_in_recovery(self):
        self.random.choice(self.clients).wait_for_connection()
        self.venue.kill()


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kills")
    with VenueProcess(folder / "venue", VENUE) as venue, Engine() as engine:
        run = Run(venue, [Witness(engine, name, venue.port, folder) for name in ("ONE", "TWO")])
        kinds = (run.kill_in_a_burst, run.kill_in_a_stream, run.kill_in_a_burst, run.kill_in_recovery)
        for number in range(KILLS):
            kinds[number % len(kinds)]()
            run.send(5)  # with no venue to send them to
            venue.start()
        run.catch_up()
        venue.perform("advance", seconds=10)  # ends the auctions
        run.catch_up()
        for client in run.clients:
            client.send("2", {7: 1, 16: 0})
        run.catch_up()
        run.orders, after = [], "0"
        while after:
            page = venue.get("orders", limit=1000, after=after)
            run.orders += page["items"]
            after = page["next"]
    run.reports = [message for client in run.clients for message in client.received if message[35] == "8"]
    return run


def test_each_request_is_answered_once(run):
    for client, traffic in run.traffic.items():
        assert client.answers == Counter(traffic.asked)
        assert not [message for message in client.received if "DUPLICATE" in message.get(58, "")]
    assert "Traceback" not in run.venue.log


def test_each_report_can_be_had_again_just_as_it_was(run):
    for client in run.clients:
        copies = client.copies()
        assert copies.keys() == {message[34] for message in client.received}
        for first, *later in copies.values():
            assert later
            assert later == [first] * len(later)


def test_no_exec_id_or_order_id_is_used_twice(run):
    assert max(Counter(report[17] for report in run.reports).values()) == 1
    assert max(Counter(report[37] for report in run.reports if report[150] in "08").values()) == 1


def test_each_orders_reports_add_up_to_what_the_venue_holds(run):
    latest, filled = {}, Counter()
    for report in (each for each in run.reports if each.get(442) != LEG):
        order_id = report[37]
        assert order_id not in latest or latest[order_id][39] in WORKING, f"after the order's end: {report}"
        latest[order_id] = report
        filled[order_id] += int(report[32]) if report[150] == "F" else 0
        assert int(report[14]) == filled[order_id] <= int(report[38])
        assert int(report[151]) == (int(report[38]) - filled[order_id] if report[39] in WORKING else 0)
    for order in run.orders:
        assert order["cum_qty"] == filled[order["order_id"]]
        if order["role"] != "quote":  # which comes and goes with no report
            report = latest[order["order_id"]]
            assert (order["leaves_qty"], Decimal(order["avg_px"])) == (int(report[151]), Decimal(report[6]))
    assert latest.keys() <= {order["order_id"] for order in run.orders}


def test_as_much_was_bought_as_sold_at_each_price(run):
    bought, sold = Counter(), Counter()
    for report in run.reports:
        if report[150] == "F" and report.get(442) != WHOLE_SPREAD:
            (bought if report[54] == BUY else sold)[report[55], Decimal(report[31])] += int(report[32])
    assert bought == sold


def test_the_run_met_all_that_it_is_meant_to(run):
    fills = [report for report in run.reports if report[150] == "F"]
    assert {"4", "5"} <= {report[150] for report in run.reports if 41 in report}
    assert all(any(tag in report for report in fills) for tag in (99, 442, 548))  # a stop, a spread, an auction
    assert any(order["role"] == "quote" and order["cum_qty"] for order in run.orders)
    for client in run.clients:
        assert any(message.get(43) == "Y" and message[35] == "D" for message in client.sent)
    assert any(report.get(43) == "Y" for report in run.reports)
    with closing(sqlite3.connect(run.venue.data_dir / FILE_NAME)) as store:
        sizes = [size for (size,) in store.execute("SELECT length(frames) FROM journal WHERE kinds LIKE 'io%'")]
    assert min(sizes) < SMALL_COMMIT / 2 < SMALL_COMMIT < max(sizes)
