"""Price improvement (PIXL, PRISM): an agency order is exposed, with its initiator's guarantee at a stop price."""

from collections.abc import Iterable, Sequence
from itertools import chain

from matching.auctions import mechanism
from matching.book import Book
from matching.market import Market
from matching.model.orders import Auction, AuctionKind, Order, Terms
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason
from matching.rules import cascade, routing

SHARE_PERCENT = 40
SHARE_AGAINST_ONE_PERCENT = 50


def pairing_fault(market: Market, sides: Sequence[Terms]) -> Explanation | None:
    if not market.rulebook.price_improvement:
        return Explanation(Reason.UNSUPPORTED_ORDER, "this exchange has no price-improvement auction")
    if sides[0].type != "limit" or sides[0].time_in_force not in ("day", "ioc"):
        return Explanation(
            Reason.UNSUPPORTED_ORDER, "a cross must be a Day or IOC limit order, whose price is the stop price"
        )
    if sorted(terms.side for terms in sides) != ["buy", "sell"]:
        return Explanation(Reason.INVALID_CROSS, "a cross must have two sides, one to buy and one to sell")
    if sides[0].quantity != sides[1].quantity:
        return Explanation(Reason.UNEQUAL_SIDES, f"the sides are for {sides[0].quantity} and {sides[1].quantity}")
    return None


def stop_price_fault(book: Book, stop: int) -> Explanation | None:
    bid, ask = book.national_bid, book.national_ask
    if bid <= stop <= (ask or stop):
        return None
    nbbo = f"{format_price(bid)} by {format_price(ask) if ask else 'no offer'}"
    return Explanation(Reason.OUTSIDE_NBBO, f"the stop price {format_price(stop)} is outside the NBBO of {nbbo}")


def begin(market: Market, agency: Order, initiator: Order) -> None:
    mechanism.start(market, AuctionKind.PRICE_IMPROVEMENT, agency, market.rulebook.price_improvement_ms, initiator)


def finish(market: Market, auction: Auction) -> None:
    order, initiator = auction.order, auction.initiator
    assert initiator is not None
    book, stop = market.books[order.terms.series], order.terms.price
    routing.clear_crossed(market, book, order)
    interest = _interest(book, auction)
    rivals = [rival for price, rival in interest if price == stop]
    owners = _count_owners(chain(rivals, (book.asks if order.terms.side == "buy" else book.bids).levels.get(stop, ())))
    for price, improver in interest:
        if price != stop and order.leaves:
            market.cross(book, improver, order, min(order.leaves, improver.leaves), price)
    percent = SHARE_AGAINST_ONE_PERCENT if owners == 1 else SHARE_PERCENT
    share = max(order.leaves * percent // 100, order.leaves - sum(rival.leaves for rival in rivals))
    if share:
        market.cross(book, initiator, order, share, stop)
    for rival in rivals:
        if order.leaves:
            market.cross(book, rival, order, min(order.leaves, rival.leaves), stop)
    mechanism.close(market, auction)
    cascade.settle(market, book)


def cut_short(market: Market, auction: Auction) -> None:
    """Trading is about to stop, so the order gets its guarantee, and that trade elects no stop."""
    order, initiator = auction.order, auction.initiator
    assert initiator is not None
    book = market.books[order.terms.series]
    market.cross(book, initiator, order, order.leaves, order.terms.price)
    if book.stops is not None:
        book.stops.high = book.stops.low = 0
    mechanism.close(market, auction)


def _count_owners(orders: Iterable[Order]) -> int:
    """As far as 2."""
    owners = set()
    for order in orders:
        owners.add(order.owner)
        if len(owners) > 1:
            break
    return len(owners)


def _interest(book: Book, auction: Auction) -> list[tuple[int, Order]]:
    """The responses and resting orders at the stop price or better, with their prices, by price and then time.

    Of a deep book it takes only as many orders as would fill the agency order.
    """
    order = auction.order
    buying = order.terms.side == "buy"
    within_stop = min if buying else max
    found = [
        (within_stop(mechanism.response_price(book, order, response), order.terms.price), response)
        for response in mechanism.live_responses(auction)
    ]
    wanted = order.leaves
    for resting in (book.asks if buying else book.bids).orders():
        if wanted <= 0 or not order.accepts(resting.terms.price):
            break
        found.append((resting.terms.price, resting))
        wanted -= resting.leaves
    return sorted(found, key=lambda each: (each[0] if buying else -each[0], each[1].priority))
