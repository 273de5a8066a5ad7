"""The split of a net price, against every sum that leg prices can make."""

from itertools import product
from math import gcd
from operator import mul

from hypothesis import given, settings
from hypothesis import strategies as st

from matching.model.prices import CENT
from matching.spreads.leg_prices import split

THOROUGH = settings(max_examples=150, derandomize=True, database=None, deadline=None)
HIGHEST = 400  # cents: far more than any leg needs to reach the net prices below


@st.composite
def ratios(draw):
    least = draw(st.integers(1, 9))
    sizes = [least, *draw(st.lists(st.integers(least, min(3 * least, 10)), min_size=1, max_size=5))]
    return [size // gcd(*sizes) * draw(st.sampled_from((1, -1))) for size in draw(st.permutations(sizes))]


def can_add_up(legs, net, ranges):
    """Tries every price of every leg. The sums so far are the bits of one integer."""
    zero = 60 * HIGHEST
    sums = 1 << zero
    for ratio, prices in zip(legs, ranges, strict=True):
        earlier, sums = sums, 0
        for price in prices:
            sums |= earlier << ratio * price if ratio > 0 else earlier >> -ratio * price
    return bool(sums >> zero + net & 1)


def check(legs, net, markets):
    found = split(legs, net * CENT, [(bid * CENT, ask * CENT) for bid, ask in markets])
    assert (found is not None) == can_add_up(legs, net, [range(1, HIGHEST)] * len(legs))
    if found is None:
        return
    assert sum(map(mul, legs, found)) == net * CENT
    assert all(price > 0 and price % CENT == 0 for price in found)
    if markets and can_add_up(legs, net, [range(bid or 1, (ask or HIGHEST) + 1) for bid, ask in markets]):
        assert all(bid <= price // CENT <= (ask or price) for price, (bid, ask) in zip(found, markets, strict=True))


@THOROUGH
@given(ratios(), st.integers(-120, 120))
def test_there_are_prices_whenever_any_add_up(legs, net):
    check(legs, net, [])


@THOROUGH
@given(ratios(), st.data())
def test_they_are_inside_the_markets_whenever_any_are(legs, data):
    market = st.tuples(st.integers(0, 20), st.none() | st.integers(0, 12))
    markets = [(bid, 0 if width is None else bid + width) for bid, width in (data.draw(market) for _ in legs)]
    near = sum(
        ratio * data.draw(st.integers(bid, ask or bid + 5)) for ratio, (bid, ask) in zip(legs, markets, strict=True)
    )
    check(legs, near + data.draw(st.integers(-15, 15)), markets)


def test_every_small_two_leg_case():
    for legs in ([1, 1], [1, -1], [1, -3], [2, 3], [-2, 3], [-3, -2]):
        for net, *markets in product(range(-8, 9), [(0, 0), (2, 3)], [(0, 2), (4, 0)]):
            check(legs, net, markets)
