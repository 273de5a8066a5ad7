"""Splits a net price into leg prices: positive, in pennies, and inside each leg's market where that can be done."""

from collections.abc import Sequence
from operator import mul

from matching.model.prices import CENT

_NO_CEILING = 10**18
_OUTSIDE = 1000  # what a price outside its market costs, against 1 for each penny that a price moves


def split(ratios: Sequence[int], net: int, markets: Sequence[tuple[int, int]] = ()) -> list[int] | None:
    """`markets` has each leg's bid and offer, 0 for none. None if no such prices add up to the net price."""
    bounds = [_bounds(bid, ask) for bid, ask in markets or [(0, 0)] * len(ratios)]
    prices = [low if high == _NO_CEILING else (low + high) // 2 for low, high in bounds]
    target = net // CENT
    for limits in (bounds, [(1, _NO_CEILING)] * len(ratios)):
        for leg, (ratio, (low, high)) in enumerate(zip(ratios, limits, strict=True)):
            gap = target - sum(map(mul, ratios, prices))
            step = abs(gap) // abs(ratio) * (1 if gap * ratio > 0 else -1)
            prices[leg] = min(max(prices[leg] + step, low), high)
        gap = target - sum(map(mul, ratios, prices))
        if abs(gap) < max(map(abs, ratios)):
            break
    found = _close_gap(ratios, prices, bounds, gap) if gap else prices
    return found and [price * CENT for price in found]


def _bounds(bid: int, ask: int) -> tuple[int, int]:
    low = max(bid // CENT, 1)
    return low, max(ask // CENT, low) if ask else _NO_CEILING


def _close_gap(ratios: Sequence[int], prices: list[int], bounds: list[tuple[int, int]], gap: int) -> list[int] | None:
    """The cheapest small moves that make up what the ratios left over. If any prices will do, some are this near."""
    largest = max(map(abs, ratios))
    reach = 2 * largest + 2
    best: dict[int, tuple[int, list[int]]] = {0: (0, [])}  # by how much of the gap they make up
    for ratio, price, (low, high) in zip(ratios, prices, bounds, strict=True):
        earlier, best = best, {}
        for made_up, (cost, chosen) in earlier.items():
            for moved in range(max(price - reach, 1), price + reach + 1):
                total = made_up + ratio * (moved - price)
                dearer = cost + abs(moved - price) + (0 if low <= moved <= high else _OUTSIDE)
                if abs(total) <= reach * largest and (total not in best or dearer < best[total][0]):
                    best[total] = (dearer, [*chosen, moved])
    return best[gap][1] if gap in best else None
