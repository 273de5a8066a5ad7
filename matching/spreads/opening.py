"""A strategy opens after its class: market orders first, then by price and time, with no COLA."""

from matching.book import OptionClass
from matching.market import Market
from matching.model.orders import BY_TIME
from matching.spreads import executions, trading
from matching.strategy import Strategy, turned
from matching.timers import TimerKind


def start(market: Market, option_class: OptionClass) -> None:
    names: set[str] = set()
    for series in option_class.books:
        names.update(market.strategies_by_leg.get(series, ()))
        market.leg_tops.pop(series, None)  # the house's quotes have come back with no event
    for name in sorted(names):
        if market.strategies[name].is_idle:
            continue
        if market.rulebook.strategy_opening_ms:
            market.timers.set(TimerKind.STRATEGY_OPENING, name, market.now + market.rulebook.strategy_opening_ms)
        else:
            complete(market, name)


def complete(market: Market, name: str) -> None:
    """Phlx 1047(f)(i): it goes on in a Limit or Straddle State, as long as its legs are open."""
    strategy = market.strategies.get(name)
    if strategy is None or not trading.is_open(market, strategy):
        return
    for order in sorted(strategy.market_orders.values(), key=BY_TIME):
        strategy.remove(order)
        trading.work(market, strategy, order)
    while _cross_heads(market, strategy) or _leg_head(market, strategy):
        pass


def _cross_heads(market: Market, strategy: Strategy) -> bool:
    """The best bid and offer trade, unless the legs do as well for either: at the earlier's price, inside the legs'."""
    bid, ask = strategy.bids.best, strategy.asks.best
    if bid is None or ask is None or bid.price < ask.price:
        return False
    earlier, later = sorted((bid.first(), ask.first()), key=BY_TIME)
    net = turned(earlier, earlier.terms.price)
    for way, contra in ((1, ask), (-1, bid)):
        from_legs, units = executions.legging_top(strategy, way)
        if units and way * from_legs <= way * contra.price:
            return False
        if units and way * from_legs < way * net:
            net = from_legs
    executions.cross(market, strategy, earlier, later, min(earlier.leaves, later.leaves), net)
    return True


def _leg_head(market: Market, strategy: Strategy) -> bool:
    heads = [head for way in (1, -1) if (head := trading.head_that_can_leg(strategy, way))]
    if heads:
        trading.leg_resting(market, strategy, min(heads, key=BY_TIME))
    return bool(heads)
