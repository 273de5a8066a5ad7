import pytest

from tests.matching.harness import PUT, px


@pytest.fixture
def offers(x):
    x.sell("HIGH", 5, "1.10")
    x.sell("LOW", 5, "1.00")
    return x


@pytest.mark.parametrize("tif", ["day", "gtc"])
def test_an_order_that_crosses_nothing_rests(offers, tif):
    assert offers.buy("B", 3, "0.95", tif=tif) == ["B accepted"]
    assert offers.bids() == ["B 3 @ 0.95"]


def test_a_buy_trades_by_price_then_time_at_the_resting_price(offers):
    offers.sell("LATE", 5, "1.00")
    assert offers.buy("B", 12, "1.50") == [
        "B accepted",
        "B bought 5 @ 1.00, 7 left",
        "LOW sold 5 @ 1.00",
        "B bought 5 @ 1.00, 2 left",
        "LATE sold 5 @ 1.00",
        "B bought 2 @ 1.10",
        "HIGH sold 2 @ 1.10, 3 left",
    ]
    trades = offers.events[1:]
    assert [trade.liquidity for trade in trades] == ["removed", "added"] * 3
    assert [trade.trade_id for trade in trades] == [1, 1, 2, 2, 3, 3]
    assert [trade.notional for trade in trades[::2]] == [px("5"), px("10"), px("12.20")]


def test_a_sell_takes_the_highest_bid_and_rests_at_its_limit(x):
    x.buy("LOW", 5, "0.90")
    x.buy("HIGH", 5, "1.00")
    assert x.sell("S", 8, "0.95") == ["S accepted", "S sold 5 @ 1.00, 3 left", "HIGH bought 5 @ 1.00"]
    assert (x.bids(), x.asks()) == (["LOW 5 @ 0.90"], ["S 3 @ 0.95"])


def test_series_do_not_trade_with_each_other(offers):
    assert offers.buy("B", 5, "2.00", series=PUT) == ["B accepted"]


def test_an_ioc_order_cancels_what_it_cannot_fill(offers):
    assert offers.buy("B", 8, "1.05", tif="ioc") == [
        "B accepted",
        "B bought 5 @ 1.00, 3 left",
        "LOW sold 5 @ 1.00",
        "B cancelled NO_LIQUIDITY",
    ]
    assert offers.bids() == []


@pytest.mark.parametrize(("quantity", "price"), [(11, "1.10"), (6, "1.05"), (11, None)])
def test_a_fok_order_that_is_one_short_trades_nothing(offers, quantity, price):
    assert offers.buy("B", quantity, price, tif="fok") == ["B accepted", "B cancelled NO_LIQUIDITY"]
    assert offers.asks() == ["LOW 5 @ 1.00", "HIGH 5 @ 1.10"]


@pytest.mark.parametrize("price", ["1.10", None])
def test_a_fok_order_fills_across_prices(offers, price):
    assert offers.buy("B", 10, price, tif="fok") == [
        "B accepted",
        "B bought 5 @ 1.00, 5 left",
        "LOW sold 5 @ 1.00",
        "B bought 5 @ 1.10",
        "HIGH sold 5 @ 1.10",
    ]


@pytest.mark.parametrize("tif", ["day", "gtc", "ioc", "fok"])
def test_a_market_buy_with_no_offer_is_acknowledged_then_cancelled(x, tif):
    assert x.buy("B", 5, tif=tif) == ["B accepted", "B cancelled NO_OFFER"]


def test_so_is_what_is_left_of_one_that_took_the_last_offer(x):
    x.sell("S", 2, "1.00")
    assert x.buy("B", 5) == ["B accepted", "B bought 2 @ 1.00, 3 left", "S sold 2 @ 1.00", "B cancelled NO_OFFER"]
