"""Stop and stop-limit orders: Phlx 1066(c)(1), and 1047(f) in a Limit or Straddle State (SR-Phlx-2013-20)."""

from dataclasses import replace
from operator import attrgetter

from matching.book import Book
from matching.market import Market
from matching.model.orders import Order
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason
from matching.rules import continuous
from matching.rules.wording import luld_state


def take_elected(book: Book) -> list[Order]:
    """Take out the stops that the latest trades or the present quote elect, in order of receipt."""
    stops = book.stops
    if stops is None:
        return []
    high = max(stops.high, book.bids.best_price)
    low = min((price for price in (stops.low, book.asks.best_price) if price), default=0)
    stops.high = stops.low = 0
    elected = []
    while stops.buys.best is not None and stops.buys.best.price <= high:
        elected.append(stops.buys.best.first())
        elected[-1].move()
    while low and stops.sells.best is not None and stops.sells.best.price >= low:
        elected.append(stops.sells.best.first())
        elected[-1].move()
    return sorted(elected, key=attrgetter("priority"))


def elect(market: Market, book: Book, order: Order) -> None:
    stop_price = format_price(order.terms.stop_price)
    is_limit = order.terms.type == "stop_limit"
    if not is_limit and (why := luld_state(book.option_class, f"the stop at {stop_price} was elected")):
        market.end(order, why)
        return
    if is_limit:
        order.priority = market.next_priority()
    why = Explanation(Reason.STOP_ELECTED, f"the market reached the stop price of {stop_price}")
    market.restate(order, replace(order.terms, elected=True), why)
    continuous.work(market, book, order)
