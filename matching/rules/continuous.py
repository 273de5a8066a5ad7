"""Continuous trading: by price, and at the resting order's price."""

from matching.allocation import allocate
from matching.book import Book, Level
from matching.market import Market
from matching.model.orders import IMMEDIATE, Order
from matching.model.reasons import Explanation, Reason
from matching.model.states import Phase
from matching.rules import routing, zero_bid

_OPEN = Phase.OPEN


def work(market: Market, book: Book, order: Order) -> None:
    """Trade or route an order that is off the book, and then rest or cancel what is left of it."""
    terms = order.terms
    if book.option_class.phase is not _OPEN or (terms.stop_price and not terms.elected):
        book.hold(order)
        return
    protected = bool(book.away_bids or book.away_asks)
    if protected:
        routing.clear_crossed(market, book, order)
    if terms.time_in_force == "fok" and not _can_fill(book, order):
        _kill(market, book, order)
        return
    buying = terms.side == "buy"
    immediate = terms.time_in_force in IMMEDIATE
    contra = book.contra(buying)
    while order.leaves:
        level = contra.best
        if level is None and not (buying or immediate or order.terms.price) and not zero_bid.apply(market, book, order):
            return
        limit = order.terms.price  # a conversion has perhaps just set it
        if protected and (away := routing.better_away(book, order, contra.best_price)):
            if routing.may_stand(book, order):
                book.rest(order)
                return
            routing.route(market, book, order, away)
        elif level is not None and (not limit or (level.price <= limit if buying else level.price >= limit)):
            _take(market, book, level, order)
        elif limit and not immediate:
            book.rest(order)
            return
        else:
            market.end(order, _nothing_to_trade_with(book, order))


def _take(market: Market, book: Book, level: Level, order: Order) -> None:
    for resting, quantity in allocate(level, order.leaves):
        market.cross(book, resting, order, quantity, level.price)
        if book.standing_quote is not None and not resting.leaves and book.stands(resting):
            _show_again(market, book, resting)


def _show_again(market: Market, book: Book, taken: Order) -> None:
    """A standing quote is back before the order that took it goes on, so that a large order fills at its price."""
    fresh = market.create(taken.owner, taken.terms)
    book.quotes.remove(taken)
    book.quotes.append(fresh)  # kept oldest first, which is how a restart loads them
    book.rest(fresh)


def _can_fill(book: Book, order: Order) -> bool:
    routable = order.terms.routable
    wanted = order.leaves
    if routable:
        wanted -= sum(away.size for away in routing.facing(book, order) if order.accepts(away.price))
    for level in book.contra(order.terms.side == "buy"):
        if wanted <= 0 or not order.accepts(level.price):
            break
        if not routable and routing.better_away(book, order, level.price):
            break
        wanted -= level.quantity
    return wanted <= 0


def _kill(market: Market, book: Book, order: Order) -> None:
    away = routing.better_away(book, order, 0)
    if away is not None and not order.terms.routable:
        why = routing.away_is_better(order, away)
    elif away is None and book.asks.best is None and order.terms.side == "buy" and not order.terms.price:
        why = _nothing_to_trade_with(book, order)
    else:
        why = Explanation(Reason.NO_LIQUIDITY, f"the FOK order for {order.leaves} cannot be filled in full at once")
    market.end(order, why)


def _nothing_to_trade_with(book: Book, order: Order) -> Explanation:
    if order.terms.side == "buy" and not order.terms.price:  # Phlx 1082
        return Explanation(
            Reason.NO_OFFER, f"{book.series} has no offer, so the market buy for {order.leaves} is cancelled"
        )
    return Explanation(Reason.NO_LIQUIDITY, f"{order.leaves} of the IOC order cannot be filled at once")
