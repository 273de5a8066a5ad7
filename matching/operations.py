"""What the exchange's own staff do: set the house's and the away markets' quotes, and fill, reduce or end an order."""

from dataclasses import replace

from matching.book import AwayQuote, Book
from matching.market import Market
from matching.model.commands import (
    CancelOrder,
    DoneForDay,
    FillOrder,
    Forbidden,
    Impossible,
    ReduceOrder,
    SetAwayQuote,
    SetQuote,
)
from matching.model.events import Restated
from matching.model.orders import CROSS_SIDES, HOUSE, Order
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason
from matching.model.rulebook import HouseQuote, Listing
from matching.model.series import underlying_of
from matching.model.states import Phase
from matching.rules import acceptance, cascade, listing, quotes
from matching.rules.wording import halts_in_force

MAX_AWAY_MARKETS = 32


def set_quote(market: Market, command: SetQuote) -> None:
    _check_quote(market, command.quote, listing.check_series(market, command.series))
    if market.phase_of(underlying_of(command.series)) is Phase.CLOSED:
        raise Forbidden(f"trading in {command.series} is closed")
    book = listing.add_book(market, command.series)
    book.set_standing_quote(None)  # from now on, what trades is not replenished
    quotes.show(market, book, command.quote)
    cascade.settle(market, book)


def set_away_quote(market: Market, command: SetAwayQuote) -> None:
    terms, quote = listing.check_series(market, command.series), command.quote
    if not terms.multiply_listed:
        raise Impossible(f"{underlying_of(command.series)} is listed only here, so it has no away market")
    _check_quote(market, quote, terms)
    book = listing.add_book(market, command.series)
    bids = _with(book.away_bids, AwayQuote(command.market, quote.bid, quote.bid_size))
    asks = _with(book.away_asks, AwayQuote(command.market, quote.ask, quote.ask_size))
    if max(len(bids), len(asks)) > MAX_AWAY_MARKETS:
        raise Forbidden(f"{command.series} is already quoted by {MAX_AWAY_MARKETS} away markets, which is the limit")
    book.set_away(bids, asks)
    market.note_requote(book.series)


def fill_order(market: Market, command: FillOrder) -> None:
    order = working_order(market, command.order_id)
    if order.terms.legs is not None:
        raise Impossible(f"order {order.id} is a complex order, which take_spread fills")
    if order.place == "auction":
        raise Forbidden(f"order {order.id} is in an auction, which respond answers")
    book = market.books[order.terms.series]
    quantity = quantity_to_fill(order, command.quantity)
    if command.price is None and not order.terms.price:
        raise Impossible(f"order {order.id} has no limit price, so the fill needs a price")
    price = order.terms.price if command.price is None else command.price
    if price <= 0:
        raise Impossible(f"nothing trades at {format_price(price)}; the price must be above zero")
    if not order.accepts(price):
        raise Impossible(f"{format_price(price)} is beyond the order's limit of {format_price(order.terms.price)}")
    _check_can_trade(market, book, order, price)
    market.fill(book, order, quantity, price, "added" if order.place == "book" else "removed")
    book.note_trade(price)
    cascade.settle(market, book)


def cancel_order(market: Market, command: CancelOrder) -> None:
    order = working_order(market, command.order_id)
    why = Explanation(Reason.CANCELLED_BY_EXCHANGE, "the exchange has cancelled the order")
    market.end(order, why)


def reduce_order(market: Market, command: ReduceOrder) -> None:
    order = working_order(market, command.order_id)
    old, new = order.terms.quantity, command.quantity
    if order.terms.legs is not None:
        raise Impossible(f"order {order.id} is a complex order, and only a simple one can be reduced")
    if order.place == "auction":
        raise Forbidden(f"order {order.id} is in an auction, so wait until that has ended")
    if not order.filled < new < old:
        raise Impossible(f"the new quantity {new} must be below {old}, and above the {order.filled} already filled")
    order.reduce(old - new)
    order.terms = replace(order.terms, quantity=new)
    order.explain(
        why := Explanation(Reason.QUANTITY_REDUCED, f"the exchange has reduced the order from {old} to {new}")
    )
    market.events.append(Restated(*order.state(), why))


def done_for_day(market: Market, command: DoneForDay) -> None:
    order = working_order(market, command.order_id)
    why = Explanation(Reason.DONE_FOR_DAY, f"the exchange has stopped working the order, with {order.leaves} unfilled")
    market.end(order, why, "done_for_day")


def _with(side: list[AwayQuote], latest: AwayQuote) -> list[AwayQuote]:
    others = [away for away in side if away.market != latest.market]
    return [*others, latest] if latest.price and latest.size else others


def _check_quote(market: Market, quote: HouseQuote, terms: Listing) -> None:
    limit = market.rulebook.max_quantity
    for name, price, size in (("bid", quote.bid, quote.bid_size), ("ask", quote.ask, quote.ask_size)):
        if size < 0 or (price and size > limit):
            raise Impossible(f"the {name} size is {size}, and must be from 0 to {limit}")
        if price and (fault := acceptance.price_fault(name, price, terms.increments)):
            raise Impossible(fault)
    if 0 < quote.ask <= quote.bid:
        raise Impossible(f"the bid, {format_price(quote.bid)}, must be below the ask, {format_price(quote.ask)}")


def working_order(market: Market, order_id: int) -> Order:
    order = market.find(order_id)
    if order is None or order.owner == HOUSE:
        raise Impossible(f"there is no order {order_id}")
    if not order.leaves:
        raise Forbidden(f"order {order_id} is already {order.status}")
    if order.terms.role in CROSS_SIDES:
        raise Forbidden(f"order {order.id} is one side of a cross, which stands until its auction ends")
    return order


def quantity_to_fill(order: Order, asked: int | None) -> int:
    quantity = order.leaves if asked is None else asked
    if not 0 < quantity <= order.leaves:
        raise Impossible(f"cannot fill {quantity}: order {order.id} has {order.leaves} left")
    return quantity


def _check_can_trade(market: Market, book: Book, order: Order, price: int) -> None:
    option_class = book.option_class
    if option_class.phase is not Phase.OPEN:
        state = halts_in_force(market, option_class) or f"{option_class.underlying} is not open"
        raise Forbidden(f"nothing trades while {state}")
    if order.terms.awaits_election:
        raise Forbidden(f"order {order.id} is a stop that has not been elected")
    if through := book.quote_through(price):
        quoted = f"{through.market}'s quote of {format_price(through.price)}"
        raise Forbidden(f"a fill at {format_price(price)} would trade through {quoted}")
