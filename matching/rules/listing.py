"""Which classes and series trade here. One that is not listed is rejected, and never routed (SR-NASDAQ-2018-051)."""

from collections.abc import Iterable, Iterator

from matching.book import Book, OptionClass
from matching.market import Market
from matching.model.commands import Impossible
from matching.model.orders import HOUSE, Group, Order
from matching.model.reasons import Explanation, Reason
from matching.model.rulebook import HouseQuote, Listing
from matching.model.series import underlying_of
from matching.model.states import Phase
from matching.rules import quotes


def list_configured(market: Market) -> None:
    rulebook = market.rulebook
    for underlying, listing in (rulebook.classes or {}).items():
        find_class(market, underlying)
        for series in sorted(listing.series or ()):
            find_book(market, series)
    for series in rulebook.house.series_to_list() if rulebook.house else ():
        find_book(market, series)


def listing_of(market: Market, underlying: str) -> Listing:
    """The class's terms, whether or not it has been used yet."""
    if underlying in market.classes:
        return market.classes[underlying].listing
    classes = market.rulebook.classes
    if classes is None:
        if len(market.classes) >= market.rulebook.max_series:
            raise Impossible(f"the exchange already lists its limit of {market.rulebook.max_series} classes")
        return Listing()
    if underlying not in classes:
        names = ", ".join(sorted(classes)[:10]) + (" and more" if len(classes) > 10 else "")
        raise Impossible(f"{underlying} is not listed here; the classes are: {names or 'none'}")
    return classes[underlying]


def find_class(market: Market, underlying: str) -> OptionClass:
    if underlying not in market.classes:
        market.add_class(_new_class(market, underlying))
    return market.classes[underlying]


def _new_class(market: Market, underlying: str) -> OptionClass:
    phase = Phase.OPENING if market.phase is Phase.OPEN and market.circuit_breakers else market.phase
    return OptionClass(underlying, listing_of(market, underlying), phase)


def check_series(market: Market, series: str) -> Listing:
    """The terms of a series that is listed, or would be on first use."""
    listing = listing_of(market, underlying_of(series))
    if series not in market.books:
        if listing.series is not None and series not in listing.series:
            raise Impossible(f"{series} is not listed here")
        if listing.series is None and len(market.books) >= market.rulebook.max_series:
            raise Impossible(f"{series} cannot be listed: the limit of {market.rulebook.max_series} series is reached")
    return listing


def refusals(market: Market, names: Iterable[str]) -> Iterator[Explanation | None]:
    """For each series in turn, why it cannot be listed together with those before it. Nothing is listed."""
    books, classes, limit = set[str](), set[str](), market.rulebook.max_series
    for series in names:
        try:
            terms = check_series(market, series)
        except Impossible as error:
            yield Explanation(Reason.UNKNOWN_SERIES, str(error))
            continue
        if series not in market.books and terms.series is None:
            books.add(series)
            if (underlying := underlying_of(series)) not in market.classes:
                classes.add(underlying)
            if max(len(market.books) + len(books), len(market.classes) + len(classes) if classes else 0) > limit:
                yield Explanation(
                    Reason.UNKNOWN_SERIES, f"{series} cannot be listed: the limit of {limit} series is reached"
                )
                continue
        yield None


def preview(market: Market, series: str) -> Book:
    """The book of a series or, to be read and thrown away, the one that its first use would list."""
    if series in market.books:
        return market.books[series]
    check_series(market, series)
    underlying = underlying_of(series)
    book = Book(series, market.classes.get(underlying) or _new_class(market, underlying), unsaved=set())
    for terms in quotes.sides(book, standing_quote(market, series) or HouseQuote()):
        order = Order(0, HOUSE, terms, market.now, 0, terms.quantity)
        order.group = Group(HOUSE, terms, unsaved={})
        book.rest(order)
    return book


def standing_quote(market: Market, series: str) -> HouseQuote | None:
    house = market.rulebook.house
    return None if house is None else house.standing_quote(series)


def find_book(market: Market, series: str) -> Book | Explanation:
    """The book of a series, which is listed now if this is its first use."""
    try:
        check_series(market, series)
    except Impossible as error:
        return Explanation(Reason.UNKNOWN_SERIES, str(error))
    return add_book(market, series)


def add_book(market: Market, series: str) -> Book:
    """List a series that has passed `check_series`, unless it is listed already."""
    if series in market.books:
        return market.books[series]
    option_class = find_class(market, underlying_of(series))
    book = market.add_book(series, option_class)
    book.set_standing_quote(standing_quote(market, series))
    if book.standing_quote and option_class.phase is not Phase.CLOSED and not market.halts_on(option_class):
        quotes.show(market, book, book.standing_quote)
    return book
