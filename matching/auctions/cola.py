"""The Complex Order Live Auction (Phlx 1080.08), for a market order or one that improves the best net price."""

from matching.auctions import mechanism
from matching.market import Market
from matching.model.orders import IMMEDIATE, Auction, AuctionKind, Order
from matching.spreads import trading
from matching.strategy import Strategy, direction, turned


def arrive(market: Market, strategy: Strategy, order: Order) -> None:
    terms = order.terms
    may_wait = terms.time_in_force not in IMMEDIATE and trading.is_open(market, strategy)
    if may_wait and (terms.type == "market" or _improves(strategy, order)):
        mechanism.start(market, AuctionKind.COLA, order, market.rulebook.cola_ms)
    else:
        trading.work(market, strategy, order)


def finish(market: Market, auction: Auction) -> None:
    order = auction.order
    strategy = market.strategies[order.terms.series]
    for response in mechanism.live_responses(auction):
        strategy.hold(response)
    trading.trade(market, strategy, order)
    mechanism.close(market, auction)
    trading.place_rest(market, strategy, order)


def _improves(strategy: Strategy, order: Order) -> bool:
    """Whether it beats its own side's best net price, in the complex book and as the legs' books make it."""
    way = direction(order.terms)
    return all(way * turned(order, order.terms.price) > way * price for price in trading.best_prices(strategy, way))
