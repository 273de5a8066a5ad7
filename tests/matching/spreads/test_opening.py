import pytest

from tests.matching.harness import HIGHER, without_legs

OPENS = ["XYZ opening", "XYZ open"]


@pytest.fixture
def x(make):
    return make(start_open=False)


def legged(name):
    return [f"{name} bought 1 units @ 1.20", "house sold 1 @ 2.20", "house bought 1 @ 1.00, 99 left"]


def offer_one_unit(x):
    x.quote(ask="2.20", ask_size=1)
    x.quote("1.00", series=HIGHER)


@pytest.mark.parametrize(("price", "winner"), [("1.25", "A"), ("1.26", "B"), (None, "B")])
def test_the_legs_go_to_market_orders_then_by_price_and_time(x, price, winner):
    offer_one_unit(x)
    x.spread("A", "buy", 1, "1.25")
    x.spread("B", "buy", 1, price)
    assert without_legs(x.open()) == [*OPENS, *legged(winner)]


def test_the_best_bid_trades_even_if_it_came_last(x):
    x.spread("A", "buy", 1, "1.00")
    x.spread("S", "sell", 1, "1.00")
    x.spread("B", "buy", 1, "1.10")
    assert without_legs(x.open()) == [*OPENS, "B bought 1 units @ 1.00", "S sold 1 units @ 1.00"]


@pytest.mark.parametrize(
    ("offer", "trade"), [("1.19", ["S sold 1 units @ 1.20", "B bought 1 units @ 1.20"]), ("1.20", legged("B"))]
)
def test_orders_that_cross_trade_inside_the_legs_market(x, offer, trade):
    offer_one_unit(x)
    x.spread("B", "buy", 1, "1.50")
    x.spread("S", "sell", 1, offer)
    assert without_legs(x.open()) == [*OPENS, *trade]


@pytest.mark.parametrize("state", ["limit", "straddle"])
def test_it_goes_on_in_either_state_without_its_market_orders(make, state):
    x = make(start_open=False, strategy_opening_ms=5000)
    offer_one_unit(x)
    x.spread("M", "buy", 1)
    x.spread("A", "buy", 1, "1.20")
    assert x.open() == OPENS
    x.luld(state)
    assert x.advance(4.999) == []
    assert x.spread("I", "buy", 1, "1.20", tif="ioc") == ["I rejected NOT_OPEN"]
    assert without_legs(x.advance(0.001)) == [f"M cancelled LULD_{state.upper()}_STATE", *legged("A")]


def test_it_starts_again_after_a_halt(make):
    x = make(start_open=False, strategy_opening_ms=5000)
    x.spread("B", "buy", 1, "1.00")
    x.open()
    x.advance(4)
    x.halt()
    assert x.spread("S", "sell", 1, "1.00") == ["S accepted"]
    assert x.advance(2) == []
    x.resume()
    assert x.advance(4.999) == []
    assert without_legs(x.advance(0.001)) == ["S sold 1 units @ 1.00", "B bought 1 units @ 1.00"]
