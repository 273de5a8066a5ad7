import pytest

PROVISIONAL = ["market_exhaust ended", "provisional_auction began"]
OVER = "provisional_auction ended"


@pytest.fixture
def x(make):
    return make(market_exhaust=True)


def test_only_an_order_that_would_trade_where_no_market_maker_quotes_is_held(x):
    x.sell("S", 10, "1.10")
    assert x.buy("RESTS", 1, "1.05") == ["RESTS accepted"]
    assert x.buy("IOC", 1, "1.10", tif="ioc") == ["IOC accepted", "IOC bought 1 @ 1.10", "S sold 1 @ 1.10, 9 left"]
    x.maker_quote("0.50")
    assert x.buy("B", 1, "1.10") == ["B accepted", "B bought 1 @ 1.10", "S sold 1 @ 1.10, 8 left"]
    x.maker_quote()
    assert x.buy("A", 1, "1.10") == ["A accepted", "market_exhaust began"]


def test_it_takes_responses_away_markets_and_the_book_by_price(x):
    x.sell("S", 10, "1.10")
    x.away_quote(ask="1.05", ask_size=3)
    x.buy("A", 10)
    assert x.advance(0.999) == []
    x.respond("R", "sell", 2, "1.00")
    assert x.advance(0.001) == [
        "A bought 2 @ 1.00, 8 left",
        "R sold 2 @ 1.00",
        "A bought 3 @ 1.05 on AWAY, 5 left",
        "A bought 5 @ 1.10",
        "S sold 5 @ 1.10, 5 left",
        "market_exhaust ended",
    ]


@pytest.mark.parametrize(
    ("side", "other", "prices", "verbs"),
    [("buy", "sell", ("1.50", "1.55"), ("bought", "sold")), ("sell", "buy", ("0.50", "0.45"), ("sold", "bought"))],
)
def test_it_trades_to_the_edge_of_the_range_and_gets_one_provisional_auction(x, side, other, prices, verbs):
    (edge, beyond), (takes, gives) = prices, verbs
    for name, price in (("BEST", "1.00"), ("EDGE", edge), ("BEYOND", beyond)):
        x.order(name, other, 1, price)
    x.order("A", side, 5)
    assert x.advance(1) == [
        f"A {takes} 1 @ 1.00, 4 left",
        f"BEST {gives} 1 @ 1.00",
        f"A {takes} 1 @ {edge}, 3 left",
        f"EDGE {gives} 1 @ {edge}",
        *PROVISIONAL,
    ]
    x.respond("R", other, 1, edge)
    assert x.advance(0.999) == []
    assert x.advance(0.001) == [
        f"A {takes} 1 @ {edge}, 2 left",
        f"R {gives} 1 @ {edge}",
        OVER,
        "A cancelled MARKET_EXHAUST",
    ]


@pytest.mark.parametrize(("away", "trades"), [("1.50", True), ("1.55", False)])
def test_it_routes_only_within_the_range(x, away, trades):
    x.away_quote(ask="1.00")
    x.buy("A", 1)
    x.away_quote(ask=away)
    assert x.advance(1) == (["A bought 1 @ 1.50 on AWAY", "market_exhaust ended"] if trades else PROVISIONAL)


def test_a_response_beyond_the_range_trades_at_its_edge(x):
    x.away_quote(ask="1.00")
    x.buy("A", 1)
    x.respond("R", "sell", 1, "0.45")
    assert x.advance(1) == ["A bought 1 @ 0.50", "R sold 1 @ 0.50", "market_exhaust ended"]


def test_the_rest_is_entered_again_once(x):
    x.away_quote(ask="1.00")
    x.buy("A", 1, reenter=True)
    x.away_quote(ask="2.00")
    assert x.advance(2) == [*PROVISIONAL, OVER, "A restated ORDER_REENTERED", "market_exhaust began"]
    x.away_quote(ask="3.00")
    assert x.advance(2) == [*PROVISIONAL, OVER, "A cancelled MARKET_EXHAUST"]


@pytest.mark.parametrize(
    ("limit", "outcome"), [(None, "A rejected LULD_LIMIT_STATE"), ("1.00", "A restated ORDER_REENTERED 1.00")]
)
def test_luld_rejects_a_market_order_that_is_entered_again(x, limit, outcome):
    x.away_quote(ask="1.00")
    x.buy("A", 1, limit, reenter=True)
    x.away_quote()
    x.luld("limit")
    assert x.advance(2) == [*PROVISIONAL, OVER, outcome]


def test_a_halt_ends_it_and_the_order_waits_for_the_reopening(x):
    x.sell("S", 1, "1.00")
    x.buy("A", 1)
    assert x.halt() == ["market_exhaust ended", "XYZ halt began", "XYZ opening"]
    assert x.advance(2) == []
    assert x.resume() == ["XYZ halt ended", "XYZ open", "A bought 1 @ 1.00", "S sold 1 @ 1.00"]
