"""Jobs in a real venue, over real sockets."""

from concurrent.futures import ThreadPoolExecutor

from tests.limits.client import Client, order
from tests.support.process import VenueProcess

ORDERS = 20_000
SETTINGS = {
    "extends": "phlx-2018",
    "sessions": [{"comp_id": "BROKER1"}, {"comp_id": "RISK", "role": "drop_copy"}],
    "comp_id": "PHLX",
    "limits": {"unsent_bytes": 256 * 1024},  # far less than the reports of one mass cancel
}


def rest_orders(client):
    for first in range(0, ORDERS, 200):
        client.send("D", *(order(f"O{number}") for number in range(first, first + 200)))
        assert len(client.sync()) == 200


def test_a_drop_copy_gets_all_of_a_mass_cancel_that_is_larger_than_its_limit(tmp_path):
    with VenueProcess(tmp_path, SETTINGS) as venue, Client(venue) as owner, Client(venue, "RISK") as risk:
        rest_orders(owner.log_on())
        risk.log_on()
        owner.send("q", "11=M|530=7|60=20260105-14:30:00|")
        with ThreadPoolExecutor() as pool:
            copies = pool.submit(risk.frames_until, b"\x0111=O%d\x01" % (ORDERS - 1))
            assert len(owner.sync()) == ORDERS + 1  # the Heartbeat comes after them all
            assert len(copies.result()) == ORDERS
        assert "client_dropped" not in venue.log


def test_the_answer_to_a_close_waits_for_its_last_report(tmp_path):
    with VenueProcess(tmp_path, SETTINGS) as venue, Client(venue) as owner:
        rest_orders(owner.log_on())
        with ThreadPoolExecutor() as pool:
            reports = pool.submit(owner.frames_until, b"\x0111=O%d\x01" % (ORDERS - 1))
            assert venue.perform("close")["messages_sent"] == 2 * ORDERS
            assert len(reports.result()) == ORDERS
