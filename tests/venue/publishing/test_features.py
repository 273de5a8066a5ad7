"""What the feed shows of quotes, complex orders and auctions, and what it keeps back."""

from decimal import Decimal

import pytest

from tests.support.broker import SERIES, expect
from tests.support.subscriber import PUT, Subscriber, expect_entries

NO_BID = "269=0|270=0.00|271=0|346=0"
QUOTE = f"117=Q|55={SERIES}|132=1.00|134=10|133=1.10|135=20"


@pytest.fixture
def broker(harness):
    return Subscriber(harness, "BROKER1")


def quote_both(harness, watcher):
    harness.act("quote", series=SERIES, bid="2.00", ask="2.20")
    harness.act("quote", series=PUT, bid="0.50", ask="0.60")
    expect(watcher.request(series=(SERIES, PUT)), "35=W", "35=W")


@pytest.mark.parametrize(
    "take_down",
    [
        lambda harness, broker: broker.send("Z", "117=Z|298=4"),
        lambda harness, broker: harness.act("halt", underlying="XYZ"),
        lambda harness, broker: harness.act("close"),
    ],
    ids=["cancel", "halt", "close"],
)
def test_a_quote_is_shown_until_it_is_taken_down_and_then_the_bid_is_zero(harness, broker, watcher, take_down):
    expect_entries(watcher.request(), "35=W", NO_BID)
    broker.send("S", QUOTE)
    shown = ("279=0|269=0|270=1.00|271=10", "279=0|269=1|270=1.10|271=20")
    expect_entries(watcher.take(), "35=X", "279=2|269=0|270=0.00", *shown)
    take_down(harness, broker)
    expect_entries(watcher.take(), "35=X", "279=2|269=0|270=1.00", "279=2|269=1|270=1.10", f"279=0|{NO_BID}")


def test_legging_prints_each_leg_and_takes_from_its_book(harness, broker, watcher):
    quote_both(harness, watcher)
    broker.send_bytes(broker.encode_spread("11=A|54=1|38=10|44=1.20|59=3", ratio=2))
    call, put = watcher.take()
    expect_entries([call], f"35=X|55={SERIES}", "279=0|269=2|270=2.20|271=10", "279=1|269=1|270=2.20|271=90")
    expect_entries([put], f"35=X|55={PUT}", "279=0|269=2|270=0.50|271=20", "279=1|269=0|270=0.50|271=80")


def test_a_complex_order_is_never_shown_but_the_legs_of_its_trade_are(harness, broker, watcher):
    quote_both(harness, watcher)
    broker.send_bytes(broker.encode_spread("11=A|54=1|38=10|44=1.55"))
    harness.wait(1)
    assert (broker.working(), watcher.take()) == (["A"], [])
    broker.send_bytes(broker.encode_spread("11=B|54=2|38=4|44=1.55|59=3"))
    call, put = watcher.take()
    expect_entries([call], f"35=X|55={SERIES}", "279=0|269=2|271=4")
    expect_entries([put], f"35=X|55={PUT}", "279=0|269=2|271=4")
    assert Decimal(call[270]) - Decimal(put[270]) == Decimal("1.55")


def test_an_auction_shows_nothing_but_its_trades(start):
    harness = start(sessions=[{"comp_id": "BROKER1", "auction_notices": True}, {"comp_id": "WATCHER"}])
    broker, watcher = harness.broker(), Subscriber(harness)
    quote_both(harness, watcher)
    harness.act("start_auction", series=SERIES, side="buy", quantity=10, price="2.15")
    auction_id = expect(broker.take(), "35=6")[23]
    expect(broker.order(f"11=R|54=2|38=25|44=2.10|23={auction_id}"), "150=0")
    expect_entries(watcher.request("263=0|264=0", request_id="ONCE"), "35=W", "269=0|270=2.00", "269=1|270=2.20")
    harness.wait(1)
    expect_entries(watcher.take(), "35=X", "279=0|269=2|270=2.10|271=10")


def test_an_order_in_market_exhaust_is_not_shown(start):
    harness = start(extends="phlx-2008")
    broker, watcher = harness.broker(), Subscriber(harness)
    broker.order("11=A|54=2|38=4")
    watcher.request()
    expect(broker.order("11=B|38=4"), "150=0")
    expect_entries(watcher.request("263=0|264=0", request_id="ONCE"), "35=W", NO_BID, "269=1|270=1.00|271=4")
    harness.wait(1)
    expect_entries(watcher.take(), "35=X", "279=0|269=2|270=1.00|271=4", "279=2|269=1|270=1.00")


@pytest.mark.parametrize("held", ["40=4|99=1.50|44=1.50", "40=1|44="], ids=["stop limit", "market"])
def test_an_order_that_is_held_for_later_is_not_shown(harness, broker, watcher, held):
    harness.act("close")
    harness.act("pre_open")
    watcher.request()
    expect(broker.order(f"11=A|{held}"), "150=0")
    expect_entries(watcher.request("263=0|264=0", request_id="ONCE"), "35=W", NO_BID)
