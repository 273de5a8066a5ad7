"""An auction holds one order off the book, announces it, gathers responses for a time, and cancels those unfilled."""

from collections.abc import Iterable
from heapq import merge

from matching.book import Book, Level
from matching.market import Market
from matching.model.events import AuctionEnded, AuctionStarted
from matching.model.orders import BY_TIME, Auction, AuctionKind, Order, Terms
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason
from matching.rules.acceptance import price_fault
from matching.strategy import direction
from matching.timers import TimerKind


def start(
    market: Market, kind: AuctionKind, order: Order, duration: int, initiator: Order | None = None, reference: int = 0
) -> None:
    auction = Auction(market.next_priority(), kind, order, market.now + duration, initiator, reference)
    market.add_auction(auction)
    for held in filter(None, (order, initiator)):
        held.move("auction")
    market.timers.set(TimerKind.AUCTION, str(auction.id), auction.ends)
    market.events.append(AuctionStarted(auction.id, kind, order.terms, order.leaves, auction.ends))


def response_fault(market: Market, terms: Terms) -> Explanation | None:
    auction = market.auctions.get(terms.auction_id)
    if auction is None:
        return Explanation(Reason.NO_AUCTION, "the auction that the response names is not running")
    order = auction.order
    if terms.type != "limit" or terms.series != order.terms.series:
        return Explanation(Reason.INVALID_RESPONSE, f"a response must be a limit order in {order.terms.series}")
    if _way(terms) == _way(order.terms):
        return Explanation(Reason.INVALID_RESPONSE, "a response must be on the other side from the auctioned order")
    if auction.kind is AuctionKind.PRICE_IMPROVEMENT:
        if not order.accepts(terms.price):
            stop = format_price(order.terms.price)
            return Explanation(
                Reason.INVALID_PRICE, f"{format_price(terms.price)} is worse than the stop price of {stop}"
            )
    elif terms.legs is None:
        increments = market.books[terms.series].option_class.listing.increments
        if fault := price_fault("limit price", terms.price, increments):
            return Explanation(Reason.INVALID_PRICE, fault)
    return None


def add_response(market: Market, response: Order) -> None:
    response.move("auction")
    market.auctions[response.terms.auction_id].responses.append(response)


def live_responses(auction: Auction) -> list[Order]:
    return sorted((each for each in auction.responses if each.leaves and each.group.ending is None), key=BY_TIME)


def response_price(book: Book, order: Order, response: Order) -> int:
    """A response trades at its own price, but not through the NBBO on the auctioned order's side."""
    price = response.terms.price
    return max(price, book.national_bid) if order.terms.side == "buy" else min(price, book.national_ask or price)


def interest(responses: list[Order], level: Level | None) -> Iterable[Order]:
    """The responses and the resting orders at one price, together in time order."""
    return merge(responses, level or (), key=BY_TIME)


def close(market: Market, auction: Auction) -> None:
    """End the auction. What is left of its order is then off the book, for the caller to rest or cancel."""
    order = auction.order
    market.remove_auction(auction)
    market.timers.cancel(TimerKind.AUCTION, str(auction.id))
    for unfilled in filter(None, (auction.initiator, *live_responses(auction))):
        if unfilled.leaves:
            why = Explanation(Reason.AUCTION_OVER, f"the auction has ended, with {unfilled.leaves} unfilled")
            market.end(unfilled, why)
    order.move()
    market.events.append(AuctionEnded(auction.id, auction.kind, order.terms))


def _way(terms: Terms) -> int:
    return direction(terms) if terms.legs else 1 if terms.side == "buy" else -1
