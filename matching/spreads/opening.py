"""A strategy opens after its class: market orders first, then by price and time, with no COLA."""

from matching.allocation import allocate, pair_off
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
        market.reset_leg(series)  # the house's quotes have come back with no event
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
    for order in strategy.market_orders():
        order.move()
        trading.work(market, strategy, order)
    while _cross_best(market, strategy) or _leg_head(market, strategy):
        pass


def _cross_best(market: Market, strategy: Strategy) -> bool:
    """The best bids and offers trade with each other, unless the legs' books do as well for either side.

    Each trade is at the earlier order's price, brought inside the net market that the legs make.
    """
    bid, ask = strategy.bids.best, strategy.asks.best
    if bid is None or ask is None or bid.price < ask.price:
        return False
    tops = {way: executions.legging_top(strategy, way) for way in (1, -1)}
    from_legs = {way: net for way, (net, units) in tops.items() if units}  # what a buyer (1) or a seller (-1) gets
    if any(way * net <= way * (ask if way > 0 else bid).price for way, net in from_legs.items()):
        return False
    volume = min(bid.quantity, ask.quantity)
    for earlier, later, units in pair_off(allocate(bid, volume), allocate(ask, volume)):
        net = turned(earlier, earlier.terms.price)
        net = min(net, from_legs.get(1, net))
        net = max(net, from_legs.get(-1, net))
        executions.cross(market, strategy, earlier, later, units, net)
    return True


def _leg_head(market: Market, strategy: Strategy) -> bool:
    heads = [head for way in (1, -1) if (head := trading.head_that_can_leg(strategy, way))]
    if heads:
        trading.leg_resting(market, strategy, min(heads, key=BY_TIME))
    return bool(heads)
