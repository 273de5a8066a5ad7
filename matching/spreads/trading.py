"""A complex order trades against its strategy's book or legs into the simple books, at the better net price."""

from matching.market import Market
from matching.orders import IMMEDIATE, Order
from matching.reasons import Reason, Why
from matching.rules import cascade, quotes
from matching.rules.wording import luld_state
from matching.spreads import executions
from matching.states import Phase
from matching.strategy import Strategy, direction, reaches
from matching.timers import TimerKind


def is_open(market: Market, strategy: Strategy) -> bool:
    opening = market.timers.due(TimerKind.STRATEGY_OPENING, strategy.name)
    return strategy.option_class.phase is Phase.OPEN and opening is None


def work(market: Market, strategy: Strategy, order: Order) -> None:
    """Take an order that is off the book as far as it can go now."""
    if is_open(market, strategy):
        trade(market, strategy, order)
        place_rest(market, strategy, order)
    else:
        strategy.hold(order)


def trade(market: Market, strategy: Strategy, order: Order) -> None:
    """At the same net price the simple books go first."""
    if why := barred(strategy, order):
        market.end(strategy, order, why)
        return
    all_or_none = order.terms.time_in_force == "fok"
    if all_or_none and _available(strategy, order) < order.leaves:
        return
    way = direction(order.terms)
    while order.leaves:
        level = strategy.side(-way).best
        net, units = next(executions.legging_depth(strategy, way), (0, 0))
        if units and reaches(order, net) and (level is None or way * net <= way * level.price):
            executions.leg_in(market, strategy, order, min(units, order.leaves))
            for book in () if all_or_none else strategy.books:  # a FOK order must find the books as it counted them
                quotes.replenish(market, book)
        elif level is not None and reaches(order, level.price):
            resting = level.first()
            executions.cross(market, strategy, resting, order, min(order.leaves, resting.leaves), level.price)
        else:
            break


def barred(strategy: Strategy, order: Order) -> Why | None:
    """Phlx 1047(f)(ii): a complex market order that is about to execute is cancelled in either state."""
    if order.terms.type != "market":
        return None
    return luld_state(strategy.option_class, "a complex market order cannot execute")


def place_rest(market: Market, strategy: Strategy, order: Order) -> None:
    """Rest or cancel what is left of an order that has traded all that it can."""
    market.unsaved.orders[order.id] = order
    if order.leaves and order.terms.type == "limit" and order.terms.time_in_force not in IMMEDIATE:
        strategy.hold(order)
    elif order.leaves:
        text = f"{order.leaves} of the complex order cannot be filled at once"
        market.end(strategy, order, Why(Reason.NO_LIQUIDITY, text))
    settle_legs(market, strategy)


def settle_legs(market: Market, strategy: Strategy) -> None:
    for book in strategy.books:
        cascade.settle(market, book)


def _available(strategy: Strategy, order: Order) -> int:
    way, found = direction(order.terms), 0
    book_depth = ((level.price, level.quantity) for level in strategy.side(-way))
    for depth in (executions.legging_depth(strategy, way), book_depth):
        for net, units in depth:
            if found >= order.leaves or not reaches(order, net):
                break
            found += units
    return found
