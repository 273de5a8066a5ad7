import pytest

from matching.model.rulebook import Listing
from tests.matching.harness import PUT, SERIES


@pytest.fixture
def away(x):
    assert x.away_quote("0.90", "1.10", bid_size=5, ask_size=5) == []
    return x


@pytest.mark.parametrize("routable", [True, False])
@pytest.mark.parametrize(("side", "price"), [("buy", "1.05"), ("sell", "0.95")])
def test_an_order_inside_the_away_quote_rests(away, side, price, routable):
    assert away.order("A", side, 5, price, routable=routable) == ["A accepted"]
    assert away.bids() + away.asks() == [f"A 5 @ {price}"]


@pytest.mark.parametrize(
    ("side", "price", "fill"),
    [("buy", price, "bought 5 @ 1.10") for price in ("1.10", "1.15", None)]
    + [("sell", price, "sold 5 @ 0.90") for price in ("0.90", "0.85")],
)
def test_one_that_locks_or_crosses_it_is_routed_or_cancelled(away, side, price, fill):
    assert away.order("DNR", side, 5, price, routable=False) == ["DNR accepted", "DNR cancelled AWAY_MARKET_BETTER"]
    assert away.order("A", side, 5, price) == ["A accepted", f"A {fill} on AWAY"]
    assert away.events[1].liquidity == "routed"


def test_a_fill_uses_up_the_away_size(away):
    assert away.buy("A", 3) == ["A accepted", "A bought 3 @ 1.10 on AWAY"]
    assert away.buy("B", 3, "1.10") == ["B accepted", "B bought 2 @ 1.10 on AWAY, 1 left"]
    assert away.bids() == ["B 1 @ 1.10"]
    assert away.buy("C", 1) == ["C accepted", "C cancelled NO_OFFER"]


def test_the_best_price_trades_first_and_this_exchange_wins_a_tie(away):
    away.away_quote(ask="1.05", ask_size=1, market="BEST")
    away.sell("SAME", 1, "1.10")
    away.sell("WORSE", 1, "1.15")
    assert away.buy("B", 8) == [
        "B accepted",
        "B bought 1 @ 1.05 on BEST, 7 left",
        "B bought 1 @ 1.10, 6 left",
        "SAME sold 1 @ 1.10",
        "B bought 5 @ 1.10 on AWAY, 1 left",
        "B bought 1 @ 1.15",
        "WORSE sold 1 @ 1.15",
    ]


def test_a_do_not_route_order_trades_here_up_to_the_away_price(away):
    away.buy("SAME", 1, "0.90")
    away.buy("WORSE", 1, "0.85")
    assert away.sell("S", 2, routable=False) == [
        "S accepted",
        "S sold 1 @ 0.90, 1 left",
        "SAME bought 1 @ 0.90",
        "S cancelled AWAY_MARKET_BETTER",
    ]


def test_a_converted_do_not_route_order_does_not_rest_across_an_away_bid(away):
    assert away.sell("S", 1, routable=False) == [
        "S accepted",
        "S restated ZERO_BID_CONVERTED 0.05",
        "S cancelled AWAY_MARKET_BETTER",
    ]


def test_immediate_orders_are_routed_too(away):
    assert away.buy("SHORT", 6, "1.10", tif="fok") == ["SHORT accepted", "SHORT cancelled NO_LIQUIDITY"]
    assert away.buy("FOK", 5, "1.10", tif="fok") == ["FOK accepted", "FOK bought 5 @ 1.10 on AWAY"]
    assert away.sell("I", 6, tif="ioc") == ["I accepted", "I sold 5 @ 0.90 on AWAY, 1 left", "I cancelled NO_LIQUIDITY"]


def test_a_replace_is_routed_as_a_new_order_is(away):
    away.buy("A", 5, "1.05")
    assert away.replace("A", "A2", 5, "1.10") == ["A2 replaced A", "A2 bought 5 @ 1.10 on AWAY"]


def test_an_away_quote_replaces_that_markets_last(away):
    away.away_quote("0.90")
    assert away.buy("B", 1) == ["B accepted", "B cancelled NO_OFFER"]


def test_nothing_is_routed_in_a_halt(away):
    away.halt()
    assert away.buy("B", 5, "1.10") == ["B accepted"]
    assert away.resume() == ["XYZ halt ended", "XYZ open", "B bought 5 @ 1.10 on AWAY"]


def test_a_series_that_is_not_listed_here_is_never_routed(make):
    x = make(classes={"XYZ": Listing(series=frozenset({SERIES}))})
    x.away_quote("0.90", "1.10")
    assert x.buy("B", 1, series=PUT) == ["B rejected UNKNOWN_SERIES"]


def test_a_resting_order_does_not_trade_through_an_away_quote_that_came_later(x):
    x.sell("LOW", 5, "1.00")
    x.sell("HIGH", 5, "1.50")
    assert x.away_quote("1.05", "1.20", bid_size=5) == []
    assert x.buy("B", 5, "1.50") == ["B accepted", "LOW sold 5 @ 1.05 on AWAY", "B bought 5 @ 1.20 on AWAY"]
