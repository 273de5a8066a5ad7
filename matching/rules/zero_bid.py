"""A market sell that finds no bid: Phlx 1035, earlier 1080(i); BX and NOM Chapter VI, Section 6(a)(3).

Filed in SR-Phlx-2018-35, SR-BX-2018-033 and SR-NASDAQ-2018-051.
"""

from dataclasses import replace

from matching.book import Book
from matching.market import Market
from matching.model.events import Accepted
from matching.model.orders import Order
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason
from matching.model.rulebook import BidTest, Unconverted, ZeroBidRule


def obstacle(rule: ZeroBidRule, book: Book) -> str | None:
    """What keeps a market sell from being converted, given that this exchange has no bid. None if nothing does."""
    if rule.bid is BidTest.NBBO and book.away_bids:
        away = book.away_bids[0]
        return f"{away.market} bids {format_price(away.price)}"
    if rule.max_spread is None:
        return None
    spread = book.asks.best_price
    if not spread:
        return "there is no offer, and so no spread"
    if spread > rule.max_spread:
        return f"the spread of {format_price(spread)} is wider than {format_price(rule.max_spread)}"
    return None


def apply(market: Market, book: Book, order: Order) -> bool:
    """Deal with a market sell that finds no bid here. True if it goes on: converted, or to be routed."""
    rule = market.rulebook.zero_bid
    prevented_by = obstacle(rule, book)
    if prevented_by is None:
        _convert(market, book, order)
        return True
    facts = f"{book.series} has no bid here, but {prevented_by}"
    if rule.otherwise is Unconverted.MANUAL:
        _hand_over(
            market, order, Explanation(Reason.MANUAL_HANDLING, f"{facts}, so the order waits for manual handling")
        )
        return False
    if book.away_bids:
        return True
    market.end(order, Explanation(Reason.ZERO_BID_NOT_CONVERTED, f"{facts}, so the market sell is cancelled"))
    return False


def _convert(market: Market, book: Book, order: Order) -> None:
    """The order keeps its priority, and so queues by its time of receipt."""
    increments = book.option_class.listing.increments
    price = increments.round_up(market.rulebook.zero_bid.price or increments.lowest)
    text = f"{book.series} has no bid, so the market sell is now a limit order at {format_price(price)}"
    terms = replace(order.terms, type="limit", price=price, stop_price=0, elected=False)
    market.restate(order, terms, Explanation(Reason.ZERO_BID_CONVERTED, text))


def _hand_over(market: Market, order: Order, why: Explanation) -> None:
    order.move("manual")
    last = market.events[-1] if market.events else None
    if isinstance(last, Accepted) and last.order_id == order.id:
        last.why = why  # the acknowledgement says it, so no restatement is needed
        order.explain(why)
    else:
        market.restate(order, order.terms, why)
