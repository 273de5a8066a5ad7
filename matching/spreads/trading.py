"""A complex order trades against its strategy's book or legs into the simple books, at the better net price."""

from matching.allocation import allocate
from matching.market import Market
from matching.model.orders import IMMEDIATE, Order
from matching.model.reasons import Explanation, Reason
from matching.model.states import Phase
from matching.rules import cascade, quotes
from matching.rules.wording import luld_state
from matching.spreads import executions
from matching.strategy import Strategy, direction, reaches, turned
from matching.timers import TimerKind


def is_open(market: Market, strategy: Strategy) -> bool:
    opening = market.timers.due(TimerKind.STRATEGY_OPENING, strategy.name)
    return strategy.option_class.phase is Phase.OPEN and opening is None


def work(market: Market, strategy: Strategy, order: Order) -> None:
    """Trade an order that is off the book, and then rest or cancel what is left of it."""
    if is_open(market, strategy):
        trade(market, strategy, order)
        place_rest(market, strategy, order)
    else:
        strategy.hold(order)


def trade(market: Market, strategy: Strategy, order: Order) -> None:
    """At the same net price the simple books go first."""
    if why := barred(strategy, order):
        market.end(order, why)
        return
    all_or_none = order.terms.time_in_force == "fok"
    if all_or_none and _available(strategy, order) < order.leaves:
        return
    way = direction(order.terms)
    while order.leaves:
        level = strategy.side(-way).best
        net, units = executions.legging_top(strategy, way)
        if units and reaches(order, net) and (level is None or way * net <= way * level.price):
            executions.leg_in(market, strategy, order, min(units, order.leaves))
            for book in () if all_or_none else strategy.books:  # a FOK order must find the books as it counted them
                quotes.replenish(market, book)
        elif level is not None and reaches(order, level.price):
            net = _crossing_price(strategy, order, level.price)
            for resting, units in allocate(level, order.leaves):
                executions.cross(market, strategy, resting, order, units, net)
        else:
            break


def best_prices(strategy: Strategy, way: int) -> list[int]:
    """The best net bid (1) or offer (-1) in the complex book, and as the legs' books make it, where there is one."""
    level, (net, units) = strategy.side(way).best, executions.legging_top(strategy, -way)
    return ([level.price] if level else []) + ([net] if units else [])


def _crossing_price(strategy: Strategy, order: Order, net: int) -> int:
    """A response, or an order that waited for the opening, may be priced through the best price on the other side.

    It then trades at that best price, or at the incoming order's limit if that is nearer.
    """
    way = direction(order.terms)
    edge = max([net, *best_prices(strategy, way)], key=lambda price: way * price)
    return edge if reaches(order, edge) else turned(order, order.terms.price)


def head_that_can_leg(strategy: Strategy, way: int) -> Order | None:
    """The first order on one side of the complex book, if the legs' books have reached its limit."""
    if (level := strategy.side(way).best) is None:
        return None
    # The best prices alone rule most orders out, and are quicker to read than the depth.
    net = 0
    for book, (_, ratio) in zip(strategy.books, strategy.legs, strict=True):
        if (facing := executions.facing(book, way * ratio).best) is None:
            return None
        net += ratio * facing.price
    reached = way * net <= way * level.price
    return level.first() if reached and executions.legging_top(strategy, way)[1] else None


def leg_resting(market: Market, strategy: Strategy, order: Order) -> None:
    _, units = executions.legging_top(strategy, direction(order.terms))
    executions.leg_in(market, strategy, order, min(units, order.leaves))
    _settle_legs(market, strategy)


def barred(strategy: Strategy, order: Order) -> Explanation | None:
    """Phlx 1047(f)(ii): a complex market order that is about to execute is cancelled in either state."""
    if order.terms.type != "market":
        return None
    return luld_state(strategy.option_class, "a complex market order cannot execute")


def place_rest(market: Market, strategy: Strategy, order: Order) -> None:
    """Rest or cancel what is left of an order that has traded all that it can."""
    if order.leaves and order.terms.type == "limit" and order.terms.time_in_force not in IMMEDIATE:
        strategy.hold(order)
    elif order.leaves:
        text = f"{order.leaves} of the complex order cannot be filled at once"
        market.end(order, Explanation(Reason.NO_LIQUIDITY, text))
    _settle_legs(market, strategy)


def _settle_legs(market: Market, strategy: Strategy) -> None:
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
