"""Market makers' quotes. A message's entries are all taken, or none is."""

from matching.commands import CancelQuotes, QuoteEntry, SetQuotes
from matching.events import QuotesAnswered
from matching.market import Market
from matching.prices import format_price
from matching.reasons import Reason, Why
from matching.rules import acceptance, cascade, listing, quotes
from matching.series import underlying_of
from matching.states import Phase


def set_quotes(market: Market, command: SetQuotes) -> None:
    unlisted = listing.refusals(market, (each.series for each in command.entries))
    for place, each in enumerate(command.entries):
        if why := each.flaw or next(unlisted) or _fault(market, each):
            market.events.append(QuotesAnswered(command.owner, why, place))
            return
    market.events.append(QuotesAnswered(command.owner))
    latest = {each.series: each for each in command.entries}
    books = [listing.add_book(market, series) for series in latest]
    for book in books:
        quotes.withdraw(market, book, command.owner)
        for terms in latest[book.series].sides:
            quotes.enter(market, book, command.owner, terms)
        cascade.settle(market, book)


def cancel_quotes(market: Market, command: CancelQuotes) -> None:
    market.events.append(QuotesAnswered(command.owner, command.flaw))
    for book in quotes.quoted_by(market, command.owner, () if command.flaw else command.scopes):
        quotes.withdraw(market, book, command.owner)


def _fault(market: Market, entry: QuoteEntry) -> Why | None:
    increments = listing.check_series(market, entry.series).increments
    for terms in entry.sides:
        if why := acceptance.size_fault(market, terms.quantity):
            return why
        if fault := acceptance.price_fault("bid" if terms.side == "buy" else "offer", terms.price, increments):
            return Why(Reason.INVALID_PRICE, fault)
    if len(entry.sides) == 2 and entry.sides[0].price >= entry.sides[1].price:
        bid, offer = (format_price(terms.price) for terms in entry.sides)
        return Why(Reason.CROSSED_QUOTE, f"the bid, {bid}, must be below the offer, {offer}")
    if market.phase_of(underlying_of(entry.series)) is Phase.CLOSED:
        return Why(Reason.EXCHANGE_CLOSED, f"trading in {entry.series} is closed")
    return None
