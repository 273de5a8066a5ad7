"""What the simple books do to resting complex orders: a class opens, or a leg's market moves to an order."""

from operator import attrgetter

from matching.events import OrderEvent, PhaseChanged
from matching.market import Market
from matching.orders import Order
from matching.spreads import executions, trading
from matching.states import Phase
from matching.strategy import Strategy, reaches
from matching.timers import TimerKind

_BY_TIME = attrgetter("priority")


def review(market: Market) -> None:
    """Follow up the events of one command or timer, and those that this adds."""
    seen = 0
    moved, market.requoted = market.requoted, set()
    while True:
        while seen < len(market.events):
            event = market.events[seen]
            seen += 1
            if isinstance(event, OrderEvent):
                moved.add(event.terms.series)
            elif isinstance(event, PhaseChanged) and event.phase is Phase.OPEN:
                _start_openings(market, event.underlying)
        if not _leg_earliest(market, moved):
            return


def open_strategy(market: Market, name: str) -> None:
    """Phlx 1047(f)(i): it goes on in a Limit or Straddle State, as long as its legs are open."""
    strategy = market.strategies.get(name)
    if strategy is None or not trading.is_open(market, strategy):
        return
    for order in sorted(strategy.market_orders.values(), key=_BY_TIME):
        strategy.remove(order)
        trading.work(market, strategy, order)
    limits = sorted([*strategy.bids.orders(), *strategy.asks.orders()], key=_BY_TIME)
    for order in limits:
        strategy.remove(order)
    for order in limits:
        trading.work(market, strategy, order)


def _start_openings(market: Market, underlying: str) -> None:
    for name, strategy in sorted(market.strategies.items()):
        if strategy.option_class.underlying != underlying or strategy.is_empty:
            continue
        if market.rulebook.strategy_opening_ms:
            market.timers.set(TimerKind.STRATEGY_OPENING, name, market.now + market.rulebook.strategy_opening_ms)
        else:
            open_strategy(market, name)


def _leg_earliest(market: Market, moved: set[str]) -> bool:
    """Of the orders at the head of a complex book that can now leg in, the earliest does."""
    able: list[tuple[Order, Strategy, int]] = []
    for strategy in {strategy for series in moved for strategy in market.strategies_by_leg.get(series, ())}:
        for way in (1, -1):
            if (level := strategy.side(way).best) is not None and trading.is_open(market, strategy):
                net, units = next(executions.legging_depth(strategy, way), (0, 0))
                if units and reaches(level.first(), net):
                    able.append((level.first(), strategy, units))
    if not able:
        return False
    order, strategy, units = min(able, key=lambda each: each[0].priority)
    executions.leg_in(market, strategy, order, min(units, order.leaves))
    trading.settle_legs(market, strategy)
    return True
