import pytest

from tests.matching.harness import PUT

ELECTED = "STOP restated STOP_ELECTED"


def trade_at(x, price, **more):
    """The events that follow a trade of one contract, which leaves no quote behind."""
    x.sell(f"S{price}", 1, price, **more)
    events = x.buy(f"B{price}", 1, price, **more)
    assert events[:3] == [f"B{price} accepted", f"B{price} bought 1 @ {price}", f"S{price} sold 1 @ {price}"]
    return events[3:]


@pytest.mark.parametrize("price", ["1.00", "1.05"])
def test_a_trade_at_or_above_the_stop_price_elects_a_buy_stop(x, price):
    x.sell("OFFER", 5, "2.00")
    assert x.buy("STOP", 5, stop="1.00") == ["STOP accepted"]
    assert trade_at(x, "0.95") == []
    assert trade_at(x, price) == [ELECTED, "STOP bought 5 @ 2.00", "OFFER sold 5 @ 2.00"]


@pytest.mark.parametrize("price", ["1.00", "0.95"])
def test_a_trade_at_or_below_the_stop_price_elects_a_sell_stop(x, price):
    x.buy("BID", 5, "0.50")
    x.sell("STOP", 5, stop="1.00")
    assert trade_at(x, "1.05") == []
    assert x.buy("B", 1, price) == ["B accepted"]
    assert x.sell("S", 1, price) == [
        "S accepted",
        f"S sold 1 @ {price}",
        f"B bought 1 @ {price}",
        ELECTED,
        "STOP sold 5 @ 0.50",
        "BID bought 5 @ 0.50",
    ]


def test_the_bid_elects_a_buy_stop(x):
    x.buy("STOP", 100, stop="1.00")
    assert x.quote("0.95", "1.10") == []
    assert x.quote("1.00", "1.10") == [ELECTED, "STOP bought 100 @ 1.10", "house sold 100 @ 1.10"]


def test_the_offer_elects_a_sell_stop_which_is_converted_if_there_is_no_bid(x):
    x.sell("STOP", 5, stop="1.00")
    assert x.quote(ask="1.05") == []
    assert x.quote(ask="1.00") == [ELECTED, "STOP restated ZERO_BID_CONVERTED 0.05"]


def test_the_present_quote_elects_a_stop_on_arrival_and_an_earlier_trade_does_not(x):
    x.buy("FAR", 1, stop="5.00")
    trade_at(x, "2.00")
    x.quote("1.00")
    assert x.buy("WAITS", 1, stop="1.05") == ["WAITS accepted"]
    assert x.buy("STOP", 1, stop="1.00") == ["STOP accepted", ELECTED, "STOP cancelled NO_OFFER"]


def test_other_series_and_other_exchanges_elect_nothing(x):
    x.buy("STOP", 1, stop="1.00")
    assert trade_at(x, "2.00", series=PUT) == []
    assert x.away_quote("1.50", "2.00") == []
    assert x.buy("B", 1) == ["B accepted", "B bought 1 @ 2.00 on AWAY"]


def test_a_stop_limit_is_off_the_book_until_it_is_elected(x):
    x.buy("STOP", 5, "0.90", stop="1.00")
    assert x.sell("S", 1, "0.90", tif="ioc") == ["S accepted", "S cancelled NO_LIQUIDITY"]
    x.buy("LATER", 5, "0.90")
    assert trade_at(x, "1.00") == [f"{ELECTED} 0.90"]
    assert x.bids() == ["LATER 5 @ 0.90", "STOP 5 @ 0.90"]


def test_elections_go_in_order_of_receipt_and_cascade(x):
    x.buy("THIRD", 1, stop="1.20")
    x.buy("FIRST", 1, stop="1.00")
    x.buy("SECOND", 1, stop="0.90")
    x.buy("NEVER", 1, stop="1.35")
    for name, price in (("P", "1.10"), ("Q", "1.20"), ("R", "1.30")):
        x.sell(name, 1, price)
    assert trade_at(x, "1.00") == [
        "FIRST restated STOP_ELECTED",
        "FIRST bought 1 @ 1.10",
        "P sold 1 @ 1.10",
        "SECOND restated STOP_ELECTED",
        "SECOND bought 1 @ 1.20",
        "Q sold 1 @ 1.20",
        "THIRD restated STOP_ELECTED",
        "THIRD bought 1 @ 1.30",
        "R sold 1 @ 1.30",
    ]


def test_a_stop_can_be_replaced_and_cancelled(x):
    x.buy("OLD", 1, stop="1.00")
    x.buy("GONE", 1, stop="1.00")
    assert x.replace("OLD", "STOP", 1, stop="1.10") == ["STOP replaced OLD"]
    assert x.cancel("GONE", "C") == ["C cancelled GONE"]
    assert trade_at(x, "1.05") == []
    assert trade_at(x, "1.10") == [ELECTED, "STOP cancelled NO_OFFER"]


@pytest.mark.parametrize("tif", ["ioc", "fok", "opening"])
def test_a_stop_must_be_able_to_wait(x, tif):
    assert x.buy("STOP", 1, stop="1.00", tif=tif) == ["STOP rejected UNSUPPORTED_ORDER"]


@pytest.mark.parametrize("state", ["limit", "straddle"])
def test_in_a_luld_state_an_elected_stop_is_cancelled_and_a_stop_limit_trades(x, state):
    x.sell("OFFER", 5, "2.00")
    x.luld(state)
    assert x.buy("STOP", 5, stop="1.00") == ["STOP accepted"]
    assert x.buy("LIMIT", 5, "2.00", stop="1.00") == ["LIMIT accepted"]
    assert trade_at(x, "1.00") == [
        f"STOP cancelled LULD_{state.upper()}_STATE",
        "LIMIT restated STOP_ELECTED 2.00",
        "LIMIT bought 5 @ 2.00",
        "OFFER sold 5 @ 2.00",
    ]


def test_no_stop_is_elected_in_a_halt(x):
    x.halt()
    assert x.buy("STOP", 1, stop="1.00") == ["STOP accepted"]
    assert x.buy("B", 1, "1.00") == ["B accepted"]
    assert x.resume() == ["XYZ halt ended", "XYZ open", ELECTED, "STOP cancelled NO_OFFER"]


def test_the_opening_cross_elects(make):
    x = make(start_open=False)
    x.buy("STOP", 1, stop="1.00")
    x.buy("B", 1, "1.00")
    x.sell("S", 1, "1.00")
    assert x.open() == [
        "XYZ opening",
        "XYZ open",
        "S sold 1 @ 1.00",
        "B bought 1 @ 1.00",
        ELECTED,
        "STOP cancelled NO_OFFER",
    ]


def test_so_does_a_fill_by_the_exchange(x):
    x.buy("STOP", 1, stop="1.00")
    x.sell("S", 1, "1.00")
    assert x.fill("S") == ["S sold 1 @ 1.00", ELECTED, "STOP cancelled NO_OFFER"]
