"""Phlx 1035 as SR-Phlx-2018-35 has it."""

import pytest

from matching.model.prices import Increments
from matching.model.rulebook import Listing

CONVERTED = "S restated ZERO_BID_CONVERTED 0.05"


@pytest.mark.parametrize("ask", [None, "0.05", "0.30", "5.00"])
@pytest.mark.parametrize("tif", ["day", "gtc"])
def test_a_market_sell_with_no_bid_is_converted_whatever_the_spread(x, ask, tif):
    x.quote(ask=ask)
    assert x.sell("S", 10, tif=tif) == ["S accepted", CONVERTED]
    assert [(event.terms.type, event.terms.time_in_force) for event in x.events] == [("market", tif), ("limit", tif)]


@pytest.mark.parametrize(("name", "price"), [("standard", "0.05"), ("penny", "0.01"), ("penny_all", "0.01")])
def test_the_price_is_the_lowest_increment_of_the_class(make, name, price):
    x = make(classes={"XYZ": Listing(Increments(name))})
    assert x.sell("S", 10) == ["S accepted", f"S restated ZERO_BID_CONVERTED {price}"]
    assert x.buy("B", 10) == ["B accepted", f"B bought 10 @ {price}", f"S sold 10 @ {price}"]


def test_a_market_sell_that_just_takes_the_last_bid_is_not_converted(x):
    x.buy("B", 10, "0.05")
    assert x.sell("S", 10) == ["S accepted", "S sold 10 @ 0.05", "B bought 10 @ 0.05"]


def test_what_is_left_after_the_last_bid_is_converted(x):
    x.buy("B", 4, "1.00")
    assert x.sell("S", 10) == ["S accepted", "S sold 4 @ 1.00, 6 left", "B bought 4 @ 1.00", CONVERTED]
    assert x.asks() == ["S 6 @ 0.05"]


def test_it_queues_by_time_of_receipt(x):
    x.sell("EARLY", 1, "0.05")
    x.sell("S", 1)
    x.sell("LATE", 1, "0.05")
    assert x.asks() == ["EARLY 1 @ 0.05", "S 1 @ 0.05", "LATE 1 @ 0.05"]


def test_one_that_outlasts_the_opening_keeps_its_time_of_receipt(make):
    x = make(start_open=False)
    x.sell("EARLY", 1, "0.05")
    assert x.sell("S", 1) == ["S accepted"]
    x.sell("LATE", 1, "0.05")
    assert x.open() == ["XYZ opening", "XYZ open", CONVERTED]
    x.buy("B", 1)
    assert x.buy("C", 1) == ["C accepted", "C bought 1 @ 0.05", "S sold 1 @ 0.05"]


def test_a_converted_order_can_be_replaced_and_cancelled(x):
    x.sell("S", 10)
    x.sell("LATE", 1, "0.05")
    assert x.replace("S", "S2", 5, "0.05") == ["S2 replaced S"]
    assert x.asks() == ["S2 5 @ 0.05", "LATE 1 @ 0.05"]
    assert x.cancel("S2", "C") == ["C cancelled S2"]


@pytest.mark.parametrize("state", ["limit", "straddle"])
def test_a_converted_order_trades_on_in_a_later_luld_state(x, state):
    x.sell("S", 10)
    assert x.luld(state) == [f"XYZ luld {state}"]
    assert x.buy("B", 10, "0.05") == ["B accepted", "B bought 10 @ 0.05", "S sold 10 @ 0.05"]


def test_a_converted_order_outlasts_a_halt(x):
    x.sell("S", 10)
    assert x.halt() == ["XYZ halt began", "XYZ opening"]
    assert x.resume() == ["XYZ halt ended", "XYZ open"]
    assert x.asks() == ["S 10 @ 0.05"]


@pytest.mark.parametrize("tif", ["ioc", "fok"])
def test_an_immediate_market_sell_is_cancelled_instead(x, tif):
    assert x.sell("S", 10, tif=tif) == ["S accepted", "S cancelled NO_LIQUIDITY"]
    assert x.asks() == []
