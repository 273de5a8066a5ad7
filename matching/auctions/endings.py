"""The three ways in which an auction ends: its time is up, its order is gone, or trading stops."""

from matching.auctions import cola, exhaust, mechanism, price_improvement
from matching.book import OptionClass
from matching.market import Market
from matching.model.events import OrderEvent
from matching.model.orders import AuctionKind

_FINISH = {
    AuctionKind.PRICE_IMPROVEMENT: price_improvement.finish,
    AuctionKind.COLA: cola.finish,
    AuctionKind.MARKET_EXHAUST: exhaust.finish,
    AuctionKind.PROVISIONAL_AUCTION: exhaust.finish,
}


def time_up(market: Market, auction_id: str) -> None:
    auction = market.auctions[int(auction_id)]
    _FINISH[auction.kind](market, auction)


def close_orphans(market: Market) -> None:
    """End the auctions whose orders the latest command or timer has finished."""
    for event in list(market.events):
        auction = market.auctioned.get(event.order_id) if isinstance(event, OrderEvent) else None
        if auction is not None and not auction.order.leaves:
            mechanism.close(market, auction)


def interrupt(market: Market, option_class: OptionClass) -> None:
    """The class is about to stop trading. An agency order gets its guarantee, and any other waits to reopen."""
    for auction in list(option_class.auctions.values()):
        order = auction.order
        if auction.kind is AuctionKind.PRICE_IMPROVEMENT:
            price_improvement.cut_short(market, auction)
            continue
        mechanism.close(market, auction)
        if order.leaves:
            market.book_of(order).hold(order)
