import pytest

from fixgw.agents.house import House
from matching.model.commands import Impossible
from tests.matching.harness import OTHER_CLASS, PUT, house_quote

FULL = (["house 100 @ 1.00"], ["house 100 @ 1.10"])


@pytest.fixture
def standing(make):
    return make(house=House(house_quote("1.00", "1.10"), {PUT: house_quote(ask="0.50")}))


def test_a_quote_trades_and_is_used_up(x):
    assert x.quote("1.00", "1.10", ask_size=5) == []
    assert x.buy("B", 5) == ["B accepted", "B bought 5 @ 1.10", "house sold 5 @ 1.10"]
    assert (x.bids(), x.asks()) == (["house 100 @ 1.00"], [])


def test_a_quote_replaces_the_last_and_queues_behind_orders(x):
    x.quote("1.00", "1.10")
    x.buy("B", 5, "1.00")
    assert x.quote("1.00", bid_size=7) == []
    assert (x.bids(), x.asks()) == (["B 5 @ 1.00", "house 7 @ 1.00"], [])


def test_a_quote_that_crosses_an_order_trades_at_the_orders_price(x):
    x.sell("S", 10)
    assert x.quote("1.00", "1.10") == ["house bought 10 @ 0.05, 90 left", "S sold 10 @ 0.05"]


@pytest.mark.parametrize(
    ("quote", "words"),
    [
        ({"bid": "1.10", "ask": "1.10"}, "must be below the ask"),
        ({"bid": "1.01"}, "minimum increment"),
        ({"ask": "-1"}, "above zero"),
        ({"bid": "1.00", "bid_size": -1}, "bid size is -1"),
        ({"ask": "1.00", "ask_size": 1_000_000}, "ask size is 1000000"),
    ],
)
def test_an_impossible_quote_changes_nothing(x, quote, words):
    x.quote("1.00", "1.10")
    with pytest.raises(Impossible, match=words):
        x.quote(**quote)
    assert x.exchange.take_changes() is None
    assert (x.bids(), x.asks()) == FULL


@pytest.mark.parametrize(("quantity", "left"), [(30, ", 70 left"), (100, "")])
def test_the_standing_house_quotes_a_new_series_and_replenishes(standing, quantity, left):
    for name in "AB":
        assert standing.buy(name, quantity, series=OTHER_CLASS) == [
            f"{name} accepted",
            f"{name} bought {quantity} @ 1.10",
            f"house sold {quantity} @ 1.10{left}",
        ]
    assert (standing.bids(OTHER_CLASS), standing.asks(OTHER_CLASS)) == FULL


@pytest.mark.parametrize("limit", ["1.10", None])
def test_it_replenishes_until_a_large_order_is_filled(standing, limit):
    assert standing.buy("B", 150, limit) == [
        "B accepted",
        "B bought 100 @ 1.10, 50 left",
        "house sold 100 @ 1.10",
        "B bought 50 @ 1.10",
        "house sold 50 @ 1.10, 50 left",
    ]
    assert (standing.bids(), standing.asks()) == FULL


def test_a_large_market_sell_never_finds_the_standing_bid_gone(standing):
    assert standing.sell("S", 150) == [
        "S accepted",
        "S sold 100 @ 1.00, 50 left",
        "house bought 100 @ 1.00",
        "S sold 50 @ 1.00",
        "house bought 50 @ 1.00, 50 left",
    ]


def test_a_series_can_have_a_standing_quote_of_its_own(standing):
    assert standing.sell("S", 1, series=PUT) == ["S accepted", "S restated ZERO_BID_CONVERTED 0.05"]
    assert standing.asks(PUT) == ["S 1 @ 0.05", "house 100 @ 0.50"]


def test_a_quote_that_is_set_ends_the_replenishing(standing):
    standing.quote(ask="2.00", ask_size=5)
    assert standing.buy("B", 5) == ["B accepted", "B bought 5 @ 2.00", "house sold 5 @ 2.00"]
    assert (standing.bids(), standing.asks()) == ([], [])


def test_the_standing_house_leaves_for_a_halt_and_returns(standing):
    standing.buy("B", 1)
    standing.halt()
    assert (standing.bids(), standing.asks()) == ([], [])
    assert standing.resume() == ["XYZ halt ended", "XYZ open"]
    assert (standing.bids(), standing.asks()) == FULL
