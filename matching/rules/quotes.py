"""Market makers' quotes, the house's among them. Each side is an order that is never routed."""

from collections.abc import Collection

from matching.book import Book, OptionClass
from matching.market import Market
from matching.model.commands import Scope
from matching.model.events import QuotePurged
from matching.model.orders import HOUSE, Order, Side, Terms
from matching.model.reasons import Explanation, Reason
from matching.model.rulebook import HouseQuote
from matching.rules import continuous


def show(market: Market, book: Book, quote: HouseQuote) -> None:
    """Replace the house's quote in a series."""
    withdraw(market, book, HOUSE)
    for terms in sides(book, quote):
        enter(market, book, HOUSE, terms)


def enter(market: Market, book: Book, owner: str, terms: Terms) -> None:
    continuous.work(market, book, _create(market, book, owner, terms))


def withdraw(market: Market, book: Book, owner: str) -> None:
    for order in book.quotes:
        if order.owner == owner and order.leaves:
            market.finish(order, "cancelled")
    book.quotes = [order for order in book.quotes if order.owner != owner]
    market.note_requote(book.series)


def purge(market: Market, book: Book, cause: str, owner: str | None = None) -> None:
    """Withdraw one market maker's quote or everyone's, and tell them."""
    live = {order.owner: order.terms for order in book.quotes if order.leaves and owner in (None, order.owner)}
    for each, terms in sorted(live.items()):
        withdraw(market, book, each)
        if each != HOUSE:
            market.events.append(
                QuotePurged(each, terms, Explanation(Reason.QUOTE_PURGED, f"the quote is purged by {cause}"))
            )


def purge_class(market: Market, option_class: OptionClass, cause: str) -> None:
    # By name, since the order in which they were listed does not outlast a restart.
    for series in sorted(series for series, book in option_class.books.items() if book.quotes):
        purge(market, option_class.books[series], cause)


def quoted_by(market: Market, owner: str, scopes: Collection[Scope]) -> list[Book]:
    """The books in which the owner quotes, among some series, some underlyings or all."""
    series = {scope.series for scope in scopes if scope.series in market.books}
    if underlyings := {scope.underlying for scope in scopes if scope.series is None}:
        groups = market.participants[owner].groups_of(None if None in underlyings else set(filter(None, underlyings)))
        series.update(group.terms.series for group in groups if group.terms.role == "quote")
    books = (market.books[name] for name in sorted(filter(None, series)))
    return [book for book in books if any(order.owner == owner and order.leaves for order in book.quotes)]


def stand(market: Market, book: Book) -> None:
    """Rest each side of a standing quote that is missing. Nothing trades: this is for the opening, which uncrosses."""
    if book.standing_quote is None:
        return
    book.quotes = [order for order in book.quotes if order.leaves]
    for terms in sides(book, book.standing_quote):
        if not any(order.owner == HOUSE and order.terms.side == terms.side for order in book.quotes):
            book.rest(_create(market, book, HOUSE, terms))


def replenish(market: Market, book: Book) -> bool:
    """Bring one side of a standing quote back to its full size. False if none has traded."""
    if book.standing_quote is None:
        return False
    for order in book.quotes:
        if order.owner == HOUSE and order.filled and order.status != "cancelled":
            book.quotes.remove(order)
            if order.leaves:
                market.finish(order, "cancelled")
            enter(market, book, HOUSE, order.terms)
            return True
    return False


def sides(book: Book, quote: HouseQuote) -> list[Terms]:
    both: list[tuple[Side, int, int]] = [("buy", quote.bid, quote.bid_size), ("sell", quote.ask, quote.ask_size)]
    return [
        Terms("", book.series, side, "limit", "day", size, price, routable=False, role="quote", capacity="market_maker")
        for side, price, size in both
        if price and size
    ]


def _create(market: Market, book: Book, owner: str, terms: Terms) -> Order:
    order = market.create(owner, terms)
    book.quotes.append(order)
    return order
