"""Market makers' quotes. A message's entries are all taken, or none is."""

from matching.market import Market
from matching.model.commands import CancelQuotes, QuoteEntry, SetQuotes
from matching.model.events import QuotesAnswered
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason
from matching.model.series import underlying_of
from matching.model.states import Phase
from matching.rules import acceptance, cascade, listing, quotes


def set_quotes(market: Market, command: SetQuotes) -> None:
    unlisted = listing.refusals(market, (each.series for each in command.entries))
    for place, each in enumerate(command.entries):
        if why := each.decode_error or next(unlisted) or _fault(market, each):
            market.events.append(QuotesAnswered(command.owner, why, place))
            return
    market.events.append(QuotesAnswered(command.owner))
    latest = {each.series: each for each in command.entries}
    books = [listing.add_book(market, series) for series in latest]
    for book in books:
        quotes.withdraw(market, book, command.owner)
        for terms in latest[book.series].sides:
            terms.firm, terms.capacity = command.firm, "market_maker"  # no event shares these terms yet
            quotes.enter(market, book, command.owner, terms)
        cascade.settle(market, book)


def cancel_quotes(market: Market, command: CancelQuotes) -> None:
    market.events.append(QuotesAnswered(command.owner, command.decode_error))
    for book in quotes.quoted_by(market, command.owner, () if command.decode_error else command.scopes):
        quotes.withdraw(market, book, command.owner)


def _fault(market: Market, entry: QuoteEntry) -> Explanation | None:
    increments = listing.check_series(market, entry.series).increments
    for terms in entry.sides:
        if why := acceptance.size_fault(market, terms.quantity):
            return why
        if fault := acceptance.price_fault("bid" if terms.side == "buy" else "offer", terms.price, increments):
            return Explanation(Reason.INVALID_PRICE, fault)
    if len(entry.sides) == 2 and entry.sides[0].price >= entry.sides[1].price:
        bid, offer = (format_price(terms.price) for terms in entry.sides)
        return Explanation(Reason.CROSSED_QUOTE, f"the bid, {bid}, must be below the offer, {offer}")
    if market.phase_of(underlying_of(entry.series)) is Phase.CLOSED:
        return Explanation(Reason.EXCHANGE_CLOSED, f"trading in {entry.series} is closed")
    return None
