"""Market Exhaust (SR-Phlx-2018-35, note 9), and order re-entry (Phlx 1082; SR-Phlx-2013-20, note 14)."""

from dataclasses import replace

from matching.allocation import allocate
from matching.auctions import mechanism
from matching.book import Book
from matching.market import Market
from matching.model.orders import IMMEDIATE, Auction, AuctionKind, Order
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason
from matching.model.states import Phase
from matching.rules import acceptance, cascade, continuous, routing


def arrive(market: Market, book: Book, order: Order) -> None:
    if reference := _first_price(book, order):
        mechanism.start(market, AuctionKind.MARKET_EXHAUST, order, market.rulebook.exhaust_ms, reference=reference)
    else:
        continuous.work(market, book, order)


def finish(market: Market, auction: Auction) -> None:
    order = auction.order
    book = market.books[order.terms.series]
    width = market.rulebook.auction_quote_range
    low, high = max(auction.reference - width, 0), auction.reference + width
    routing.clear_crossed(market, book, order)
    while order.leaves and _trade_once(market, book, auction, low, high):
        pass
    mechanism.close(market, auction)
    if order.leaves and auction.kind is AuctionKind.MARKET_EXHAUST:
        duration = market.rulebook.exhaust_ms
        mechanism.start(market, AuctionKind.PROVISIONAL_AUCTION, order, duration, reference=auction.reference)
    elif order.leaves and order.terms.reenter:
        _reenter(market, book, order)
    elif order.leaves:
        quote_range = f"{format_price(low)} to {format_price(high)}"
        text = f"{order.leaves} did not trade within the Auction Quote Range of {quote_range}"
        market.end(order, Explanation(Reason.MARKET_EXHAUST, text))
    cascade.settle(market, book)


def _first_price(book: Book, order: Order) -> int:
    """The price at which the order would trade or route, if no market maker quotes the series. Otherwise 0."""
    terms = order.terms
    if book.option_class.phase is not Phase.OPEN or terms.time_in_force in IMMEDIATE or terms.stop_price:
        return 0
    if any(quote.leaves for quote in book.quotes):
        return 0
    here = (book.asks if terms.side == "buy" else book.bids).best_price
    if away := routing.better_away(book, order, here):
        return away.price if terms.routable else 0
    return here if here and order.accepts(here) else 0


def _trade_once(market: Market, book: Book, auction: Auction, low: int, high: int) -> bool:
    """Take the best price among the responses, the book and the away markets. False if that cannot be had."""
    order = auction.order
    buying = order.terms.side == "buy"
    into_range, edge = (max, low) if buying else (min, high)
    contra = book.asks if buying else book.bids
    responses: dict[int, list[Order]] = {}
    for response in mechanism.live_responses(auction):
        responses.setdefault(into_range(mechanism.response_price(book, order, response), edge), []).append(response)
    prices = [*responses, contra.best.price] if contra.best else list(responses)
    best = (min if buying else max)(prices, default=0)
    if away := routing.better_away(book, order, best):
        if order.terms.routable and low <= away.price <= high:
            routing.route(market, book, order, away)
            return True
    elif prices and low <= best <= high and order.accepts(best) and not book.quote_through(best):
        interest = mechanism.interest(responses.get(best, []), contra.levels.get(best))
        for resting, quantity in allocate(interest, order.leaves):
            market.cross(book, resting, order, quantity, best)
        return True
    return False


def _reenter(market: Market, book: Book, order: Order) -> None:
    """It passes acceptance again, as a new order would."""
    if why := acceptance.judge(acceptance.Context(market, order.owner, book, order.terms), None):
        if order.filled:
            market.end(order, why)
        else:
            market.reject(order, why)
        return
    order.priority = market.next_priority()
    why = Explanation(Reason.ORDER_REENTERED, f"{order.leaves} did not trade in Market Exhaust, and is entered again")
    market.restate(order, replace(order.terms, reenter=False), why)
    arrive(market, book, order)
