import pytest

from fixgw.agents.house import House
from matching.model.commands import Forbidden, HouseCross, Impossible
from tests.matching.harness import SERIES, house_quote, px

BEGINS = ["A accepted", "I accepted", "price_improvement began"]
ENDED = "price_improvement ended"


def rejected(reason):
    return [f"A rejected {reason}", f"I rejected {reason}"]


@pytest.mark.parametrize(("stop", "inside"), [("0.99", False), ("1.00", True), ("1.10", True), ("1.11", False)])
def test_the_stop_price_is_at_or_inside_the_nbbo(x, stop, inside):
    x.quote("1.00", "1.20")
    x.away_quote("0.90", "1.10")
    assert x.cross("buy", 10, stop) == (BEGINS if inside else rejected("OUTSIDE_NBBO"))


def test_both_sides_of_a_bad_cross_are_rejected(make):
    assert make().cross("buy", 10, "1.00", against=9) == rejected("UNEQUAL_SIDES")
    assert make(price_improvement=False).cross("buy", 10, "1.00") == rejected("UNSUPPORTED_ORDER")
    assert make(start_open=False).cross("buy", 10, "1.00") == rejected("NOT_OPEN")


def test_with_no_response_the_initiator_gets_all_when_the_time_is_up(x):
    x.cross("sell", 10, "1.07")
    assert x.advance(0.999) == []
    assert x.advance(0.001) == ["A sold 10 @ 1.07", "I bought 10 @ 1.07", ENDED]


def test_better_responses_trade_first_and_unfilled_ones_are_cancelled(x):
    x.cross("buy", 10, "1.07")
    assert x.respond("WORSE", "sell", 6, "1.08") == ["WORSE rejected INVALID_PRICE"]
    x.respond("R", "sell", 6, "1.06")
    x.respond("BEST", "sell", 6, "1.05")
    assert x.advance(1) == [
        "A bought 6 @ 1.05, 4 left",
        "BEST sold 6 @ 1.05",
        "A bought 4 @ 1.06",
        "R sold 4 @ 1.06, 2 left",
        "I cancelled AUCTION_OVER",
        "R cancelled AUCTION_OVER",
        ENDED,
    ]


@pytest.mark.parametrize(
    ("rivals", "size", "share"),
    [("M", 100, 50), ("MM", 100, 50), ("MN", 100, 40), ("MNO", 100, 40), ("M", 49, 51), ("MN", 30, 40), ("MN", 29, 42)],
)
def test_the_initiator_gets_its_share_at_the_stop_price_and_whatever_is_left(x, rivals, size, share):
    x.cross("buy", 100, "1.07")
    for number, owner in enumerate(rivals):
        x.respond(f"R{number}", "sell", size, "1.07", owner=owner)
    assert x.advance(1)[:2] == [
        f"A bought {share} @ 1.07, {100 - share} left",
        f"I sold {share} @ 1.07, {100 - share} left",
    ]


@pytest.mark.parametrize(("last_owner", "share"), [("M", 5), ("N", 4)])
def test_a_rival_counts_though_it_is_too_far_back_to_trade(x, last_owner, share):
    x.cross("buy", 10, "1.10")
    for number, owner in enumerate(["M", "M", "M", last_owner]):
        x.sell(f"S{number}", 10, "1.10", owner=owner)
    assert x.advance(1) == [
        f"A bought {share} @ 1.10, {10 - share} left",
        f"I sold {share} @ 1.10, {10 - share} left",
        f"A bought {10 - share} @ 1.10",
        f"S0 sold {10 - share} @ 1.10, {share} left",
        "I cancelled AUCTION_OVER",
        ENDED,
    ]


def test_a_resting_order_that_an_away_quote_has_crossed_is_not_traded_through(x):
    x.cross("buy", 10, "1.10")
    x.sell("S", 4, "1.00")
    x.away_quote("1.05")
    assert x.advance(1) == ["S sold 4 @ 1.05 on AWAY", "A bought 10 @ 1.10", "I sold 10 @ 1.10", ENDED]


def test_a_halt_ends_it_at_the_stop_price_and_no_other_starts(x):
    x.buy("STOP", 1, stop="1.05")
    x.cross("buy", 10, "1.07")
    x.respond("R", "sell", 10, "1.05")
    cut_short = ["A bought 10 @ 1.07", "I sold 10 @ 1.07", "R cancelled AUCTION_OVER", ENDED]
    assert x.halt() == [*cut_short, "XYZ halt began", "XYZ opening"]
    assert x.cross("buy", 10, "1.07", names=("B", "J")) == ["B rejected TRADING_HALTED", "J rejected TRADING_HALTED"]
    assert x.respond("R2", "sell", 10, "1.05") == ["R2 rejected TRADING_HALTED"]
    assert x.resume() == ["XYZ halt ended", "XYZ open"]


@pytest.mark.parametrize(
    ("rules", "quantity", "refusal"),
    [
        ({"price_improvement": False}, 1, Impossible),
        ({}, 0, Impossible),
        ({"start_open": False}, 1, Forbidden),
        ({"house": House(house_quote("1.05", "1.10"))}, 1, Forbidden),
    ],
)
def test_a_house_cross_that_is_refused_lists_nothing(make, rules, quantity, refusal):
    x = make(**rules)
    with pytest.raises(refusal):
        x.apply(HouseCross(SERIES, "buy", quantity, px("1.00")))
    assert (x.market.classes, x.market.books) == ({}, {})
