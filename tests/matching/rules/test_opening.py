"""In each trade of the cross, the later of the two orders is reported first."""

import pytest

from matching.model.prices import Increments
from matching.model.rulebook import Listing
from tests.matching.harness import OTHER_CLASS, PUT

OPENED = ["XYZ opening", "XYZ open"]


@pytest.fixture
def x(make):
    return make(start_open=False)


def traded(quantity, price):
    return [f"S sold {quantity} @ {price}", f"B bought {quantity} @ {price}"]


def test_before_the_opening_orders_wait_and_immediate_ones_are_rejected(x):
    assert x.buy("B", 1, "2.00") == ["B accepted"]
    assert x.sell("S", 1, "1.00") == ["S accepted"]
    assert x.sell("M", 1) == ["M accepted"]
    assert x.replace("M", "M2", 2) == ["M2 replaced M"]
    assert x.cancel("M2", "C") == ["C cancelled M2"]
    for tif in ("ioc", "fok"):
        assert x.buy(tif, 1, "2.00", tif=tif) == [f"{tif} rejected NOT_OPEN"]


def test_a_book_that_does_not_cross_opens_without_a_trade(x):
    x.buy("B", 5, "0.95")
    x.sell("S", 5, "1.00")
    assert x.open() == OPENED


def test_the_most_contracts_come_first(x):
    """At 1.00, 10 trade with an imbalance of 20. At 1.20, 9 trade with an imbalance of 1."""
    x.buy("HIGH", 9, "1.20")
    x.buy("LOW", 21, "1.00")
    x.sell("S", 10, "1.00")
    assert x.open() == [
        *OPENED,
        "S sold 9 @ 1.00, 1 left",
        "HIGH bought 9 @ 1.00",
        "S sold 1 @ 1.00",
        "LOW bought 1 @ 1.00, 20 left",
    ]


@pytest.mark.parametrize(("side", "limit", "price"), [("buy", "1.00", "1.05"), ("sell", "1.05", "1.00")])
def test_then_the_least_imbalance(x, side, limit, price):
    x.buy("B", 10, "1.05")
    x.sell("S", 10, "1.00")
    x.order("EXTRA", side, 1, limit)
    assert x.open() == OPENED + traded(10, price)


@pytest.mark.parametrize(
    ("increments", "low", "high", "price"),
    [
        ("standard", "1.00", "1.20", "1.10"),
        ("standard", "1.00", "1.15", "1.10"),
        ("standard", "2.95", "3.00", "3.00"),
        ("standard", "2.90", "3.20", "3.10"),
        ("standard", "2.80", "3.10", "2.95"),
        ("penny", "1.00", "1.15", "1.08"),
        ("penny", "2.99", "3.05", "3.05"),
        ("penny_all", "2.99", "3.05", "3.02"),
    ],
)
def test_then_the_midpoint_rounded_up_to_the_increment(make, increments, low, high, price):
    x = make(start_open=False, classes={"XYZ": Listing(Increments(increments))})
    x.buy("B", 10, high)
    x.sell("S", 10, low)
    assert x.open() == OPENED + traded(10, price)


@pytest.mark.parametrize(
    ("bid", "ask", "price"), [("1.00", "1.20", "1.10"), (None, "1.00", "1.00"), ("1.20", None, "1.20")]
)
def test_the_price_is_never_through_an_away_quote(x, bid, ask, price):
    x.away_quote(bid, ask)
    x.buy("B", 10, "1.20")
    x.sell("S", 10, "1.00")
    assert x.open() == OPENED + traded(10, price)


@pytest.mark.parametrize(
    ("routable", "fate"), [(True, "B bought 10 @ 0.95 on AWAY"), (False, "B cancelled AWAY_MARKET_BETTER")]
)
def test_orders_that_could_cross_only_through_an_away_quote_do_not(x, routable, fate):
    x.away_quote(ask="0.95")
    x.buy("B", 10, "1.20", routable=routable)
    x.sell("S", 10, "1.00")
    assert x.open() == [*OPENED, fate]
    assert (x.bids(), x.asks()) == ([], ["S 10 @ 1.00"])


def test_market_orders_go_first_then_price_then_time(x):
    x.sell("S", 3, "1.00")
    x.buy("EARLY", 1, "1.00")
    x.buy("LATE", 1, "1.00")
    x.buy("HIGH", 1, "1.10")
    x.buy("MARKET", 1)
    assert x.open() == [
        *OPENED,
        "MARKET bought 1 @ 1.00",
        "S sold 1 @ 1.00, 2 left",
        "HIGH bought 1 @ 1.00",
        "S sold 1 @ 1.00, 1 left",
        "EARLY bought 1 @ 1.00",
        "S sold 1 @ 1.00",
    ]
    assert x.bids() == ["LATE 1 @ 1.00"]


def test_with_no_limit_price_there_is_no_cross_and_the_rest_goes_in_turn(x):
    x.buy("B", 8)
    x.sell("S", 5)
    x.sell("OPG", 5, tif="opening")
    assert x.open() == [
        *OPENED,
        "OPG cancelled UNFILLED_AT_OPENING",
        "S restated ZERO_BID_CONVERTED 0.05",
        "B bought 5 @ 0.05, 3 left",
        "S sold 5 @ 0.05",
        "B cancelled NO_OFFER",
    ]


def test_what_is_left_of_a_market_sell_is_posted_at_the_minimum_increment(x):
    x.buy("B", 4, "1.00")
    x.sell("S", 10)
    assert x.open() == [*OPENED, "S sold 4 @ 1.00, 6 left", "B bought 4 @ 1.00", "S restated ZERO_BID_CONVERTED 0.05"]


def test_an_at_the_opening_order_trades_in_the_opening_only(x):
    x.buy("B", 4, "1.00")
    assert x.sell("S", 10, "1.00", tif="opening") == ["S accepted"]
    assert x.open() == [*OPENED, "S sold 4 @ 1.00, 6 left", "B bought 4 @ 1.00", "S cancelled UNFILLED_AT_OPENING"]
    assert x.sell("LATE", 1, "1.00", tif="opening") == ["LATE rejected OPENING_OVER"]


def test_each_series_has_its_own_price_and_each_class_its_own_opening(x):
    for name, quantity, price, more in (("", 1, "1.00", {}), ("P", 2, "2.00", {"series": PUT})):
        x.buy(f"{name}B", quantity, price, **more)
        x.sell(f"{name}S", quantity, price, **more)
    assert x.open("XYZ") == [*OPENED, *traded(1, "1.00"), "PS sold 2 @ 2.00", "PB bought 2 @ 2.00"]
    assert x.buy("A", 1, "1.00", tif="ioc", series=OTHER_CLASS) == ["A rejected NOT_OPEN"]


@pytest.mark.parametrize("state", ["limit", "straddle"])
def test_a_series_does_not_open_in_a_luld_state_and_still_takes_market_orders(x, state):
    x.luld(state)
    assert x.buy("B", 5) == ["B accepted"]
    assert x.open() == ["XYZ opening"]
    assert x.sell("S", 5, "1.00") == ["S accepted"]
    assert x.luld("normal") == ["XYZ luld normal", "XYZ open", *traded(5, "1.00")]


@pytest.fixture
def under_way(make):
    x = make(start_open=False, opening_ms=10_000)
    x.buy("B", 5, "1.00")
    assert x.open() == ["XYZ opening"]
    assert x.sell("S", 5) == ["S accepted"]
    assert x.advance(9.999) == []
    return x


def test_the_opening_takes_its_time(under_way):
    assert under_way.advance(0.001) == ["XYZ open", *traded(5, "1.00")]


@pytest.mark.parametrize(
    ("stop", "go", "words"),
    [
        (lambda x: x.luld("limit"), lambda x: x.luld("normal"), "XYZ luld normal"),
        (lambda x: x.luld("straddle"), lambda x: x.luld("normal"), "XYZ luld normal"),
        (lambda x: x.halt(), lambda x: x.resume(), "XYZ halt ended"),
        (lambda x: x.pre_open(), lambda x: x.open(), "XYZ opening"),
    ],
)
def test_an_opening_that_is_stopped_starts_from_the_beginning(under_way, stop, go, words):
    stop(under_way)
    assert under_way.advance(60) == []
    assert go(under_way) == [words]
    assert under_way.advance(9.999) == []
    assert under_way.advance(0.001) == ["XYZ open", *traded(5, "1.00")]


def test_a_reopening_takes_as_long(make):
    x = make(opening_ms=10_000)
    x.halt()
    assert x.resume() == ["XYZ halt ended"]
    assert x.advance(9.999) == []
    assert x.advance(0.001) == ["XYZ open"]
