"""Publishing costs what has changed, however much else the venue holds. Work is counted in lines of Python run."""

import sys
from itertools import count

import pytest

from fixgw.server.queries import QUERIES
from fixgw.venue.publishing.trades import RECENT_TRADES
from tests.support.broker import SERIES, Broker, expect, timestamp
from tests.support.subscriber import PUT, Subscriber, expect_entries


def work_of(call):
    """The lines that run in the feeds, and in all that they call."""
    lines = depth = 0

    def trace(frame, event, _):
        nonlocal lines, depth
        if event == "call":
            if not depth and not frame.f_globals.get("__name__", "").startswith("fixgw.venue.publishing"):
                return None
            depth += 1
        depth -= event == "return"
        lines += event == "line"
        return trace

    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        call()
    finally:
        sys.settrace(earlier)
    assert lines
    return lines


class Sender(Broker):
    """Sends many orders in one read, and does not look at its reports."""

    def __init__(self, harness):
        super().__init__(harness, "SENDER", "PHLX")
        self.log_on()

    def orders(self, texts):
        data = b"".join(self.encode("D", self.terms(f"11=O{self.next_out}|{text}")) for text in texts)
        self.send_bytes(data)
        while self.link.connection.behind:
            self.send_bytes(b"")

    def write(self, data):
        pass


@pytest.fixture
def growth(start, tmp_path):
    """How many times more work a scenario is at ten times the size. A scenario prepares, and gives what to count."""

    def growth(scenario, size):
        small, large = (work_of(scenario(start(tmp_path / str(n), clock="manual"), n)) for n in (size, 10 * size))
        return large / small

    return growth


def test_timers_that_fall_due_together_cost_one_update_each(growth):
    def scenario(harness, size):
        Sender(harness).orders([f"59=6|126={timestamp(harness.now + 1000)}"] * size)
        watcher = Subscriber(harness)
        watcher.request()
        watcher.write = lambda data: None
        return lambda: harness.act("advance", seconds=2)

    assert 9 < growth(scenario, 50) < 11


@pytest.mark.parametrize("depth", ["264=0", "264=40"])
def test_an_update_of_a_deep_book_costs_only_its_level(growth, depth):
    def scenario(harness, size):
        sender = Sender(harness)
        sender.orders(f"44={price}" for price in range(1, size + 1))
        Subscriber(harness).request(f"263=1|{depth}|265=1")
        return lambda: sender.orders(["44=5000", "44=5000|38=1", "54=2|44=5000|38=11"])

    assert growth(scenario, 50) < 1.2


@pytest.mark.parametrize("text", ["44=1.00", "54=2|38=1"], ids=["orders", "trades"])
def test_a_snapshot_costs_only_its_own_series(growth, text):
    def scenario(harness, size):
        sender, watcher = Sender(harness), Subscriber(harness)
        sender.orders(["54=1", "54=2|38=4", f"55={PUT}|38=9999", *[f"55={PUT}|{text}"] * size])
        watcher.request("263=0|264=0")  # the first snapshot after a trade indexes that trade, once
        return lambda: expect_entries(watcher.request("263=0|264=0"), "35=W", "269=0|271=6", "269=2|271=4")

    assert growth(scenario, 50) < 1.2


def test_the_list_of_one_class_costs_only_that_class(growth):
    def scenario(harness, size):
        Sender(harness).orders(["", *(f"55=ABC351221C{strike:05}000" for strike in range(1, size + 1))])
        watcher = Subscriber(harness)
        return lambda: expect(watcher.send("x", "320=L|559=0|55=XYZ"), f"35=y|393=1|55={SERIES}")

    assert growth(scenario, 20) < 1.2


@pytest.mark.parametrize("ending", ["mass cancel", "close"])
def test_orders_that_end_together_leave_the_book_in_one_update(harness, watcher, ending):
    sender = Sender(harness)
    sender.orders(["44=1.00", "44=1.05", "54=2|44=1.10"] * 1000)
    sender.send("S", f"117=Q|55={PUT}|132=1|134=5|133=2|135=5")
    watcher.request()
    harness.stopwatch = count().__next__  # so that each turn of a job ends after one step
    if ending == "close":
        harness.act("close")
    else:
        sender.mass_cancel("11=ALL|530=7")
    deleted = ("279=2|269=0|270=1.05", "279=2|269=0|270=1.00", "279=2|269=1|270=1.10")
    expect_entries(watcher.take(), "35=X", *deleted, "279=0|269=0|270=0.00")
    assert QUERIES["status"]().read(harness.venue, harness.now)["working_orders"] == 0
    assert harness.venue.store.orders.find(3000).leaves, "all were reported at once, so this shows nothing"
    for _ in range(100):
        harness.wait(0.01)
    assert not harness.venue.store.orders.find(3000).leaves
    assert watcher.take() == []


def test_a_last_sale_is_shown_while_it_is_among_the_recent_trades(harness, watcher, monkeypatch):
    assert RECENT_TRADES == 10_000  # as docs/market-data.md says
    monkeypatch.setattr("fixgw.venue.publishing.trades.RECENT_TRADES", 5)
    sender = Sender(harness)
    sender.orders(["54=1|38=3", "54=2|38=3", f"55={PUT}", *[f"55={PUT}|54=2|38=1"] * 4])
    expect_entries(watcher.request("263=0|264=0", types="2"), "35=W", "269=2|271=3")
    sender.orders([f"55={PUT}|54=2|38=1"])
    expect_entries(watcher.request("263=0|264=0", types="2"), "35=W")


def test_a_snapshot_has_the_trade_of_the_same_read(watcher):
    data = b"".join(watcher.encode("D", watcher.terms(f"11=O{side}|54={side}")) for side in "12")
    data += watcher.encode_groups("V", f"262=M|263=0|264=0|267=1|269=2|146=1|55={SERIES}")
    expect_entries(watcher.send_bytes(data)[-1:], "35=W", "269=2|271=10")
