"""Clients that ask for far more than they send, against a real process under a memory cap."""

import pytest

from tests.limits.client import Client, order
from tests.support.process import FIXGW, VenueProcess


def order_id(client, name):
    return int(client.ask("D", order(name, price="0.05"))[37])


def test_mass_status_goes_out_in_order_as_it_is_read(capped):
    venue = capped(unsent_bytes=2_000_000)
    greedy, other = venue.connect("GREEDY").log_on(), venue.connect("OTHER").log_on()
    count = 5000
    for start in range(0, count, 1000):
        greedy.send("D", *map(order, range(start, start + 1000)))
        greedy.sync()
    greedy.send("AF", *(f"584={number}|585=7|" for number in range(500)))  # 2,500,000 reports
    for request in "01":
        reports = [greedy.receive() for _ in range(count)]
        assert [(each[584], each[11]) for each in reports] == [(request, str(number)) for number in range(count)]
        assert [each[912] for each in reports] == ["N"] * (count - 1) + ["Y"]
        assert other.is_served()


def test_another_client_gets_in_between_orders_that_make_thousands_of_trades(capped):
    venue = capped("demo")
    greedy, other = venue.connect("GREEDY").log_on(), venue.connect("OTHER").log_on()
    greedy.send("D", *(order(number, quantity=999_999, price="5.00") for number in range(100)))
    assert greedy.receive()[11] == "0"
    # Each of the house's 10,000 quotes for one order takes an OrderID.
    assert order_id(other, "A") < 50 * 10_000


def test_a_resend_of_more_than_the_memory_goes_out_as_it_is_read(capped):
    venue = capped(unsent_bytes=4_000_000, value_bytes=1_000_000)
    client, other = venue.connect().log_on(), venue.connect("OTHER").log_on()
    client.send("D", order("A", f"1={'x' * 900_000}|"))
    client.frame()
    for _ in range(75):
        client.send("H", "11=A|55=XYZ|54=1|")
        client.frame()
    client.send("2", "7=2|16=0|")
    assert other.is_served()
    for seq in range(2, 78):
        assert b"\x0134=%d\x01" % seq in (head := client.frame()[:200])
        assert b"\x0143=Y\x01" in head
    assert client.is_served()


def test_long_values_of_finished_orders_are_not_remembered(capped):
    client = capped(value_bytes=1_000_000).connect().log_on()
    for number in range(40):  # An order's form would hold its account twice.
        assert client.ask("D", order(number, f"1={number}{'x' * 900_000}|", price="0.51"))[39] == "8"


def test_a_flood_does_not_fill_the_log(capped):
    venue = capped(log_lines=5)
    client, other = venue.connect().log_on(), venue.connect("OTHER").log_on()
    client.socket.sendall(b"8=FIX.4.4\x019=5\x0135=0\x0110=000\x01" * 2000)
    client.send("D", *(order(number, price="0.51") for number in range(500)))
    client.send("3", *[f"45=1|58={'x' * 50_000}|"] * 20)
    assert len(client.sync()) == 500
    assert other.ask("D", order("theirs", price="0.51"))[39] == "8"
    assert [venue.log.count(f"] {event} ") for event in ("garbled", "order_rejected", "reject_received")] == [5, 6, 5]
    assert venue.log.count("limits.log_lines (5) is reached") == 3
    assert len(venue.log) < 30_000


@pytest.mark.parametrize(("hard", "served"), [(100, 26), (1000, 120)])
def test_clients_cannot_take_the_last_file_descriptors(tmp_path, monkeypatch, hard, served):
    pytest.importorskip("resource")
    limited = ("sh", "-c", f'ulimit -Sn 100 && ulimit -Hn {hard} && exec "$@"', "sh", *FIXGW)
    monkeypatch.setattr("tests.support.process.FIXGW", limited)
    with VenueProcess(tmp_path, {"limits": {"http_connections": 10}}) as venue:
        clients = [Client(venue, f"C{number}").log_on() for number in range(served)]
        for _ in range(120 - served):
            with Client(venue) as refused:
                assert refused.is_closed()
        assert venue.get("status")["sessions_logged_on"] == served
        assert ("the limit on open files leaves room for 26 connections" in venue.log) == (served < 120)
        for client in clients:
            with client:
                assert client.ask("D", order("A"))[39] == "0"
