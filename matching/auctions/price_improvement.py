"""Price improvement (PIXL, PRISM): an agency order is exposed, with its initiator's guarantee at a stop price."""

from collections.abc import Iterable, Sequence
from itertools import chain

from matching.allocation import allocate
from matching.auctions import mechanism
from matching.book import Book, BookSide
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
    """Better prices go first. At the stop price the initiator gets its share, and what its rivals cannot take."""
    order, initiator = auction.order, auction.initiator
    assert initiator is not None
    book, stop = market.books[order.terms.series], order.terms.price
    routing.clear_crossed(market, book, order)
    contra = book.asks if order.terms.side == "buy" else book.bids
    responses = _responses_by_price(book, auction)
    rivals, level = responses.pop(stop, []), contra.levels.get(stop)
    _improve(market, book, order, responses, contra)
    owners = chain((rival.owner for rival in rivals), level.owners() if level else ())
    percent = SHARE_AGAINST_ONE_PERCENT if _is_one(owners) else SHARE_PERCENT
    rival_size = sum(rival.leaves for rival in rivals) + (level.quantity if level else 0)
    if share := max(order.leaves * percent // 100, order.leaves - rival_size):
        market.cross(book, initiator, order, share, stop)
    for rival, quantity in allocate(mechanism.interest(rivals, level), order.leaves):
        market.cross(book, rival, order, quantity, stop)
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


def _responses_by_price(book: Book, auction: Auction) -> dict[int, list[Order]]:
    """None trades at a price worse than the stop price."""
    order = auction.order
    within_stop = min if order.terms.side == "buy" else max
    found: dict[int, list[Order]] = {}
    for response in mechanism.live_responses(auction):
        price = within_stop(mechanism.response_price(book, order, response), order.terms.price)
        found.setdefault(price, []).append(response)
    return found


def _improve(market: Market, book: Book, order: Order, responses: dict[int, list[Order]], contra: BookSide) -> None:
    """Trade with the responses and the resting orders that beat the stop price, from the best price on."""
    stop, best_of = order.terms.price, min if order.terms.side == "buy" else max
    while order.leaves and (price := best_of(stop, contra.best_price or stop, *responses)) != stop:
        interest = mechanism.interest(responses.pop(price, []), contra.levels.get(price))
        for improver, quantity in allocate(interest, order.leaves):
            market.cross(book, improver, order, quantity, price)


def _is_one(owners: Iterable[str]) -> bool:
    """Whether there is exactly one owner, however often it comes."""
    rest = iter(owners)
    first = next(rest, None)
    return first is not None and all(owner == first for owner in rest)
