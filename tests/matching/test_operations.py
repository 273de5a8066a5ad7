"""Manual handling, the `fill` and `cancel_order` actions, and actions that are refused."""

import pytest

from matching.model.commands import CancelOrder, FillOrder, Forbidden, Impossible
from matching.model.rulebook import BidTest, Listing, Unconverted, ZeroBidRule
from matching.operations import MAX_AWAY_MARKETS
from tests.matching.harness import OTHER_CLASS, PUT, SERIES, px

MANUAL = ZeroBidRule(BidTest.NBBO, px("0.25"), px("0.05"), Unconverted.MANUAL)


@pytest.fixture
def waiting(make):
    x = make(zero_bid=MANUAL)
    assert x.sell("S", 10) == ["S accepted MANUAL_HANDLING"]
    return x


def test_an_order_in_manual_handling_is_off_the_book(waiting):
    assert waiting.buy("B", 10, "1.00") == ["B accepted"]
    assert waiting.asks() == []


def test_it_is_filled_in_parts(waiting):
    assert waiting.fill("S", 4, "0.10") == ["S sold 4 @ 0.10, 6 left"]
    assert waiting.fill("S", price="0.05") == ["S sold 6 @ 0.05"]
    assert waiting.cancel("S", "C") == ["C cancel refused TOO_LATE"]


def test_the_exchange_can_cancel_it(waiting):
    assert waiting.cancel_order("S") == ["S cancelled CANCELLED_BY_EXCHANGE"]


def test_its_owner_can_cancel_it(waiting):
    assert waiting.cancel("S", "C") == ["C cancelled S"]


def test_its_owner_can_give_it_a_limit(waiting):
    assert waiting.replace("S", "S2", 10, "0.10") == ["S2 replaced S"]
    assert waiting.asks() == ["S2 10 @ 0.10"]


def test_it_waits_through_a_halt_and_ends_with_the_day(waiting):
    waiting.halt()
    assert waiting.resume() == ["XYZ halt ended", "XYZ open"]
    assert waiting.close() == ["XYZ closed", "S expired EXPIRED"]


@pytest.mark.parametrize("state", ["limit", "straddle"])
def test_a_market_order_already_in_the_system_is_handled_as_usual_in_a_luld_state(waiting, state):
    assert waiting.luld(state) == [f"XYZ luld {state}"]
    assert waiting.fill("S", price="0.05") == ["S sold 10 @ 0.05"]


def test_what_is_left_after_the_last_bid_is_handed_over(make):
    x = make(zero_bid=MANUAL)
    x.buy("B", 4, "1.00")
    assert x.sell("S", 10) == [
        "S accepted",
        "S sold 4 @ 1.00, 6 left",
        "B bought 4 @ 1.00",
        "S restated MANUAL_HANDLING",
    ]


def test_a_resting_order_is_filled_at_its_limit_or_better_and_keeps_its_place(x):
    x.buy("A", 10, "1.00")
    x.buy("B", 10, "1.00")
    assert x.fill("A", 1) == ["A bought 1 @ 1.00, 9 left"]
    assert x.fill("A", 1, "0.95") == ["A bought 1 @ 0.95, 8 left"]
    assert x.bids() == ["A 8 @ 1.00", "B 10 @ 1.00"]


@pytest.mark.parametrize("price", ["0.10", "0.50"])
def test_a_fill_may_be_at_an_away_quote(waiting, price):
    waiting.away_quote("0.10", "0.50")
    assert waiting.fill("S", price=price) == [f"S sold 10 @ {price}"]


def test_the_number_of_away_markets_has_a_bound(x):
    for number in range(MAX_AWAY_MARKETS):
        assert x.away_quote("1.00", market=f"M{number}") == []
    with pytest.raises(Forbidden, match="which is the limit"):
        x.away_quote("1.05", market="MORE")
    assert x.sell("S", 1, "1.00") == ["S accepted", "S sold 1 @ 1.00 on M0"]


@pytest.fixture
def busy(make):
    classes = {"XYZ": Listing(series=frozenset({SERIES})), "ABC": Listing(multiply_listed=False), "DEF": Listing()}
    x = make(zero_bid=MANUAL, classes=classes)
    x.sell("MANUAL", 10)
    x.buy("LIMIT", 10, "0.20")
    x.buy("STOP", 10, stop="2.00")
    x.buy("DONE", 1, "0.05", tif="ioc")
    x.buy("HALTED", 1, "1.00", series=OTHER_CLASS)
    x.away_quote("0.10", "0.50")
    x.halt("ABC")
    x.close("DEF")
    return x


@pytest.mark.parametrize(
    ("action", "error", "words"),
    [
        (lambda x: x.price_bands("10.50", "9.50"), Impossible, "below the upper band"),
        (lambda x: x.price_bands("9.50", "9.50"), Impossible, "below the upper band"),
        (lambda x: x.price_bands("0", "9.50"), Impossible, "above zero"),
        (lambda x: x.price_bands("9.50", "10.50", "NONE"), Impossible, "NONE is not listed"),
        (lambda x: x.underlying_quote("-0.01", "10"), Impossible, "negative"),
        (lambda x: x.underlying_quote("9", "10", "NONE"), Impossible, "NONE is not listed"),
        (lambda x: x.luld("limit", "NONE"), Impossible, "NONE is not listed"),
        (lambda x: x.halt("NONE"), Impossible, "NONE is not listed"),
        (lambda x: x.resume("NONE"), Impossible, "NONE is not listed"),
        (lambda x: x.close("NONE"), Impossible, "NONE is not listed"),
        (lambda x: x.circuit_breaker(0), Impossible, "no level 0"),
        (lambda x: x.circuit_breaker(4), Impossible, "no level 4"),
        (lambda x: x.open("XYZ"), Forbidden, "XYZ is already open"),
        (lambda x: x.close("DEF"), Forbidden, "DEF is already closed"),
        (lambda x: x.quote("1.00", series=PUT), Impossible, "not listed"),
        (lambda x: x.quote("1.00", series="DEF351221C00050000"), Forbidden, "is closed"),
        (lambda x: x.away_quote("1.00", series=PUT), Impossible, "not listed"),
        (lambda x: x.away_quote("1.00", series=OTHER_CLASS), Impossible, "listed only here"),
        (lambda x: x.away_quote("1.00", bid_size=-1), Impossible, "bid size is -1"),
        (lambda x: x.away_quote("1.10", "1.00"), Impossible, "below the ask"),
        (lambda x: x.fill("LIMIT", 11), Impossible, "has 10 left"),
        (lambda x: x.fill("LIMIT", 0), Impossible, "cannot fill 0"),
        (lambda x: x.fill("LIMIT", 1, "0.25"), Impossible, "beyond the order's limit"),
        (lambda x: x.fill("MANUAL"), Impossible, "needs a price"),
        (lambda x: x.fill("MANUAL", 1, "0"), Impossible, "nothing trades at 0.00"),
        (lambda x: x.fill("MANUAL", 1, "0.05"), Forbidden, "trade through AWAY's quote of 0.10"),
        (lambda x: x.fill("MANUAL", 1, "0.55"), Forbidden, "trade through AWAY's quote of 0.50"),
        (lambda x: x.fill("STOP", 1, "0.20"), Forbidden, "not been elected"),
        (lambda x: x.fill("HALTED"), Forbidden, "ABC is halted"),
        (lambda x: x.fill("DONE"), Forbidden, "already cancelled"),
        (lambda x: x.cancel_order("DONE"), Forbidden, "already cancelled"),
        (lambda x: x.apply(FillOrder(99)), Impossible, "no order 99"),
        (lambda x: x.apply(CancelOrder(99)), Impossible, "no order 99"),
    ],
)
def test_a_refused_action_says_why_and_changes_nothing(busy, action, error, words):
    def state():
        market = busy.market
        classes = [(name, each.phase, each.luld, each.stock) for name, each in market.classes.items()]
        return repr((classes, sorted(market.books), market.books[SERIES].away_bids, market.counters, busy.bids()))

    before = state()
    with pytest.raises(error, match=words):
        action(busy)
    assert busy.market.events == []
    assert busy.exchange.take_changes() is None
    assert state() == before
