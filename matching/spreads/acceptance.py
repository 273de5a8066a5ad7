"""The checks that a complex order passes, besides those of any order."""

from math import gcd

from matching.market import Market
from matching.model.legs import Legs, canonical
from matching.model.orders import IMMEDIATE, Terms
from matching.model.prices import CENT, format_price
from matching.model.reasons import Explanation, Reason
from matching.model.series import underlying_of
from matching.rules import acceptance, listing
from matching.spreads import leg_prices
from matching.strategy import Strategy
from matching.timers import TimerKind

FEWEST_LEGS, MOST_LEGS = 2, 6
WIDEST_RATIO = 3
LARGEST_RATIO = 10


def judge(
    market: Market, owner: str, terms: Terms, legs: Legs, decode_error: Explanation | None
) -> Strategy | Explanation:
    """The strategy that may take the order, or why it is refused."""
    if not market.rulebook.complex_orders:
        return Explanation(Reason.UNSUPPORTED_ORDER, "this exchange takes no complex orders")
    if decode_error is not None and not legs:  # the gateway could not read them
        return decode_error
    if why := _unsupported(terms) or _misshapen(legs):
        return acceptance.earliest(decode_error, why)
    strategy = _find_strategy(market, terms.series, legs)
    if isinstance(strategy, Explanation):
        return strategy
    if terms.type == "limit" and (fault := price_fault(legs, terms.price)):
        decode_error = acceptance.earliest(decode_error, Explanation(Reason.INVALID_PRICE, fault))
    if why := acceptance.judge(acceptance.Context(market, owner, strategy, terms), decode_error):
        return why
    if terms.time_in_force in IMMEDIATE and market.timers.due(TimerKind.STRATEGY_OPENING, strategy.name) is not None:
        return Explanation(
            Reason.NOT_OPEN,
            f"{terms.time_in_force.upper()} orders are not accepted until the strategy opens",
            terms.time_in_force,
        )
    return strategy


def _find_strategy(market: Market, name: str, legs: Legs) -> Strategy | Explanation:
    if name in market.strategies:
        return market.strategies[name]
    if len(market.strategies) >= (limit := market.rulebook.max_series):
        return Explanation(Reason.UNKNOWN_SERIES, f"the exchange already has its limit of {limit} strategies")
    legs = canonical(legs)
    if why := next(filter(None, listing.refusals(market, [leg.series for leg in legs])), None):
        return why
    books = [listing.add_book(market, leg.series) for leg in legs]
    return market.add_strategy(Strategy(legs, books))


def _unsupported(terms: Terms) -> Explanation | None:
    if terms.type in ("stop", "stop_limit") or terms.time_in_force == "opening":
        return Explanation(Reason.UNSUPPORTED_ORDER, "a complex order cannot be a stop, a stop-limit or at the opening")
    return None


def _misshapen(legs: Legs) -> Explanation | None:
    if not FEWEST_LEGS <= len(legs) <= MOST_LEGS:
        return Explanation(
            Reason.INVALID_LEG_COUNT, f"the order has {len(legs)} legs, and needs {FEWEST_LEGS} to {MOST_LEGS}"
        )
    names = [leg.series for leg in legs]
    if repeated := [name for name in names if names.count(name) > 1]:
        return Explanation(Reason.DUPLICATE_LEG, f"{repeated[0]} is in more than one leg")
    sizes = [abs(leg.ratio) for leg in legs]
    ratio = ":".join(map(str, sizes))
    if max(sizes) > min(WIDEST_RATIO * min(sizes), LARGEST_RATIO) or not min(sizes):
        text = f"the ratio {ratio} must be from 1:{WIDEST_RATIO} to {WIDEST_RATIO}:1, in terms up to {LARGEST_RATIO}"
        return Explanation(Reason.INVALID_RATIO, text)
    if gcd(*sizes) > 1:
        return Explanation(Reason.INVALID_RATIO, f"the ratio {ratio} is not in its lowest terms")
    if len(underlyings := sorted(set(map(underlying_of, names)))) > 1:
        return Explanation(Reason.MIXED_UNDERLYINGS, f"the legs are on {' and '.join(underlyings)}, and must be on one")
    return None


def price_fault(legs: Legs, net: int) -> str | None:
    if net % CENT:
        return f"the net price {format_price(net)} is not in whole pennies"
    if leg_prices.split([leg.ratio for leg in legs], net) is None:
        return f"no positive leg prices add up to the net price {format_price(net)}"
    return None
