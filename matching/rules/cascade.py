"""What a change in a book sets off: a standing quote is replenished and stops are elected; each may set off more."""

from collections import deque

from matching.book import Book
from matching.market import Market
from matching.model.orders import Order
from matching.model.states import Phase
from matching.rules import quotes, stops


def settle(market: Market, book: Book) -> None:
    if (book.stops is None and book.standing_quote is None) or book.option_class.phase is not Phase.OPEN:
        return
    elected: deque[Order] = deque()
    while True:
        elected.extend(stops.take_elected(book))
        if quotes.replenish(market, book):
            continue
        if not elected:
            return
        stops.elect(market, book, elected.popleft())
