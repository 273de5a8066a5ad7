import pytest

from matching.model.rulebook import Listing
from tests.matching.harness import HIGHER, OTHER_CLASS, PUT, SERIES

CALLS = [f"XYZ351221C000{strike}0000" for strike in range(1, 8)]


def answer(x, legs, price="1.00"):
    """An IOC order, which starts no COLA."""
    lines = x.spread("A", "buy", 1, price, legs=legs, tif="ioc")
    return None if lines == ["A accepted", "A cancelled NO_LIQUIDITY"] else lines


@pytest.mark.parametrize(("count", "taken"), [(0, False), (1, False), (2, True), (6, True), (7, False)])
def test_a_strategy_has_two_to_six_legs(x, count, taken):
    assert answer(x, [(series, 1) for series in CALLS[:count]]) == (None if taken else ["A rejected INVALID_LEG_COUNT"])


@pytest.mark.parametrize("ratio", [(1, 3), (3, 1), (2, 3), (3, 8), (9, 10)])
def test_ratios_run_from_one_to_three_to_three_to_one(x, ratio):
    assert answer(x, [(SERIES, ratio[0]), (HIGHER, -ratio[1])]) is None


@pytest.mark.parametrize("ratio", [(1, 4), (4, 1), (3, 10), (10, 11), (2, 2), (0, 1), (0, 0)])
def test_other_ratios_are_rejected(x, ratio):
    assert answer(x, [(SERIES, ratio[0]), (HIGHER, -ratio[1])]) == ["A rejected INVALID_RATIO"]


@pytest.mark.parametrize(("second", "reason"), [(SERIES, "DUPLICATE_LEG"), (OTHER_CLASS, "MIXED_UNDERLYINGS")])
def test_the_legs_are_different_series_of_one_underlying(x, second, reason):
    assert answer(x, [(SERIES, 1), (second, -1)]) == [f"A rejected {reason}"]


@pytest.mark.parametrize(
    ("ratio", "price", "taken"),
    [
        (-1, "0.01", True),
        (-1, "0", True),
        (-1, "-0.01", True),
        (-1, "0.015", False),
        (1, "0.02", True),
        (1, "0.01", False),
    ],
)
def test_the_net_price_is_in_pennies_that_positive_leg_prices_add_up_to(x, ratio, price, taken):
    assert answer(x, [(SERIES, 1), (PUT, ratio)], price) == (None if taken else ["A rejected INVALID_PRICE"])


def test_a_profile_may_lack_complex_orders(make):
    assert make(complex_orders=False).spread("A", "buy", 1, "1.00") == ["A rejected UNSUPPORTED_ORDER"]


@pytest.mark.parametrize("state", ["limit", "straddle"])
def test_luld_rejects_a_market_order_and_lets_a_limit_order_trade(quoted, state):
    quoted.luld(state)
    assert quoted.spread("A", "buy", 1) == [f"A rejected LULD_{state.upper()}_STATE"]
    assert quoted.spread("B", "buy", 1, "1.20", tif="ioc")[:2] == ["B accepted", "B bought 1 units @ 1.20"]


def test_a_halt_rejects_market_and_immediate_orders_and_starts_no_cola(x):
    x.halt()
    assert x.spread("A", "buy", 1) == ["A rejected TRADING_HALTED"]
    assert x.spread("B", "buy", 1, "1.00", tif="ioc") == ["B rejected TRADING_HALTED"]
    assert x.spread("C", "buy", 1, "1.00") == ["C accepted"]


def test_no_leg_is_listed_unless_all_can_be(make):
    x = make(max_series=2)
    assert answer(x, [(series, 1) for series in CALLS[:3]]) == ["A rejected UNKNOWN_SERIES"]
    assert not x.market.books
    x = make(classes={"XYZ": Listing(series=frozenset({SERIES}))})
    assert x.spread("A", "buy", 1, "1.00") == ["A rejected UNKNOWN_SERIES"]


def test_only_strategies_with_working_orders_count_against_the_limit(make):
    x = make(max_series=2, start_open=False)
    for name, ratio in (("A", -1), ("B", -2)):
        assert x.spread(name, "buy", 1, "1.00", legs=[(SERIES, 1), (HIGHER, ratio)]) == [f"{name} accepted"]
    third = [(SERIES, 1), (HIGHER, -3)]
    assert x.spread("C", "buy", 1, "1.00", legs=third) == ["C rejected UNKNOWN_SERIES"]
    x.cancel("A", "A2")
    assert x.spread("D", "buy", 0, "1.00", legs=third) == ["D rejected INVALID_QUANTITY"]
    assert len(x.market.strategies) == 1
    assert x.spread("E", "buy", 1, "1.00", legs=third) == ["E accepted"]
