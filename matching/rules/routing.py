"""Away markets: nothing trades through their quotes, and no arriving order rests where it locks or crosses one."""

from matching.book import AwayQuote, Book
from matching.market import Market
from matching.model.orders import Order
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason


def facing(book: Book, order: Order) -> list[AwayQuote]:
    """The away quotes that the order could trade with, best first."""
    return book.away_asks if order.terms.side == "buy" else book.away_bids


def better_away(book: Book, order: Order, price_here: int) -> AwayQuote | None:
    """The best away quote, if the order's limit reaches it and it beats the price here (0 for none)."""
    quotes = facing(book, order)
    if not quotes or not order.accepts(quotes[0].price):
        return None
    away = quotes[0]
    beats = away.price < price_here if order.terms.side == "buy" else away.price > price_here
    return away if beats or not price_here else None


def route(market: Market, book: Book, order: Order, away: AwayQuote) -> None:
    """Fill the order at the best away quote, or cancel it if it may not be routed."""
    if not order.terms.routable:
        market.end(order, away_is_better(order, away))
        return
    quantity = min(order.leaves, away.size)
    book.take_away(order.terms.side, quantity)
    market.fill(book, order, quantity, away.price, "routed", away.market)


def away_is_better(order: Order, away: AwayQuote) -> Explanation:
    shows = "offers" if order.terms.side == "buy" else "bids"
    text = f"{away.market} {shows} {format_price(away.price)}, and the order may not be routed"
    return Explanation(Reason.AWAY_MARKET_BETTER, text)


def clear_crossed(market: Market, book: Book, incoming: Order) -> None:
    """Route the resting orders that an away quote has since crossed, before the incoming order could take them."""
    contra = book.asks if incoming.terms.side == "buy" else book.bids
    while contra.best is not None and incoming.accepts(contra.best.price):
        resting = contra.best.first()
        away = better_away(book, resting, contra.best.price)
        if away is None:
            return
        route(market, book, resting, away)


def may_stand(book: Book, order: Order) -> bool:
    """A market maker's quote is never routed. It may lock or cross an away quote, though not this book."""
    contra = book.asks if order.terms.side == "buy" else book.bids
    return order.terms.role == "quote" and (contra.best is None or not order.accepts(contra.best.price))
