"""The house market maker's quote. Each side is an order that is never routed, and of which only trades are reported."""

from matching.book import Book
from matching.market import Market
from matching.orders import HOUSE, Order, Side, Terms
from matching.rulebook import HouseQuote
from matching.rules import continuous


def show(market: Market, book: Book, quote: HouseQuote) -> None:
    purge(market, book)
    for side, price, size in _sides(quote):
        _enter(market, book, side, price, size)


def purge(market: Market, book: Book) -> None:
    for order in book.quotes:
        if order.leaves:
            market.finish(book, order, "cancelled")
    book.quotes.clear()


def stand(market: Market, book: Book) -> None:
    """Rest each side of a standing quote that is missing. Nothing trades: this is for the opening, which uncrosses."""
    if book.standing_quote is None:
        return
    book.quotes = [order for order in book.quotes if order.leaves]
    for side, price, size in _sides(book.standing_quote):
        if all(order.terms.side != side for order in book.quotes):
            book.rest(_create(market, book, side, price, size))


def replenish(market: Market, book: Book) -> bool:
    """Bring one side of a standing quote back to its full size. False if none has traded."""
    if book.standing_quote is None:
        return False
    for order in book.quotes:
        if order.filled and order.status != "cancelled":
            book.quotes.remove(order)
            if order.leaves:
                market.finish(book, order, "cancelled")
            _enter(market, book, order.terms.side, order.terms.price, order.terms.quantity)
            return True
    return False


def _sides(quote: HouseQuote) -> list[tuple[Side, int, int]]:
    sides: list[tuple[Side, int, int]] = [("buy", quote.bid, quote.bid_size), ("sell", quote.ask, quote.ask_size)]
    return [(side, price, size) for side, price, size in sides if price and size]


def _enter(market: Market, book: Book, side: Side, price: int, size: int) -> None:
    continuous.work(market, book, _create(market, book, side, price, size))


def _create(market: Market, book: Book, side: Side, price: int, size: int) -> Order:
    order = market.create(HOUSE, Terms("", book.series, side, "limit", "day", size, price, routable=False))
    book.quotes.append(order)
    return order
