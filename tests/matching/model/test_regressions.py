"""Faults of the order path that random runs can find, each as a plain case."""

from fixgw.agents.house import House
from tests.matching.harness import SERIES, house_quote
from tests.matching.model.venues import rulebook_of

STANDING = House(quotes={SERIES: house_quote("1.00", "1.10")})


def test_the_away_offer_is_still_protected_once_the_last_away_bid_is_used_up(x):
    x.sell("A", 5, "1.00")
    x.sell("B", 5, "1.20")
    x.away_quote("1.05", "1.10", bid_size=5)
    assert x.buy("C", 5, "1.20") == ["C accepted", "A sold 5 @ 1.05 on AWAY", "C bought 5 @ 1.10 on AWAY"]


def test_a_stop_that_lowers_its_quantity_lowers_its_level(x):
    x.buy("A", 10, stop="1.00")
    assert x.replace("A", "B", 4, stop="1.00") == ["B replaced A"]
    assert [level.quantity for level in x.market.books[SERIES].stops.buys] == [4]


def test_an_elected_stop_is_not_replaced_while_market_orders_are_barred(make):
    x = make(rulebook_of("phlx-2006"), luld=True)
    x.sell("A", 10, stop="1.00")
    assert x.quote(ask="1.00") == ["A restated STOP_ELECTED", "A restated MANUAL_HANDLING"]
    x.luld("limit")
    assert x.replace("A", "B", 20, stop="1.00") == ["B replace refused LULD_LIMIT_STATE"]
    x.halt()
    assert x.replace("A", "C", 20, stop="1.00") == ["C replace refused TRADING_HALTED"]


def test_a_market_sell_that_outlasts_the_opening_finds_the_standing_bid(make):
    x = make(house=STANDING, start_open=False)
    x.sell("A", 150)
    assert x.open() == [
        "XYZ opening",
        "XYZ open",
        "A sold 100 @ 1.00, 50 left",
        "house bought 100 @ 1.00",
        "A sold 50 @ 1.00",
        "house bought 50 @ 1.00, 50 left",
    ]
    assert x.bids() == ["house 100 @ 1.00"]


def test_the_opening_brings_back_a_standing_side_that_an_away_quote_took_off(make):
    x = make(house=STANDING)
    x.away_quote(ask="0.95")
    assert x.sell("A", 1, "1.00", tif="ioc") == ["A accepted", "A cancelled NO_LIQUIDITY"]
    x.away_quote()
    x.pre_open()
    x.open()
    assert (x.bids(), x.asks()) == (["house 100 @ 1.00"], ["house 100 @ 1.10"])


def test_yesterdays_clordid_stays_used_after_its_order_ends_today(x):
    x.buy("A", 1, "1.00", tif="gtc")
    x.close()
    x.open()
    x.cancel("A", "B")
    assert x.buy("A", 1, "1.00") == ["A rejected DUPLICATE_CLORDID"]
