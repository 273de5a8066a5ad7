"""The opening and the reopening: one price a series. It waits out a Limit or Straddle State (Phlx 1047(f)(i))."""

from collections.abc import Iterable
from itertools import accumulate, takewhile

from matching.allocation import Allocation, allocate, pair_off
from matching.book import Book, BookSide, Level, OptionClass
from matching.market import Market
from matching.model.events import Traded
from matching.model.orders import BY_TIME, Order, Side
from matching.model.reasons import Explanation, Reason
from matching.model.states import LuldState, Phase
from matching.rules import cascade, continuous, quotes, routing
from matching.timers import TimerKind


def review(market: Market, option_class: OptionClass) -> None:
    """Start or stop the opening of a class that is due to open. Once stopped, it starts from the beginning."""
    if option_class.phase is not Phase.OPENING:
        return
    underlying = option_class.underlying
    if market.halts_on(option_class) or option_class.luld is not LuldState.NORMAL:
        market.timers.cancel(TimerKind.OPENING, underlying)
    elif not market.rulebook.opening_ms:
        complete(market, underlying)
    elif market.timers.due(TimerKind.OPENING, underlying) is None:
        market.timers.set(TimerKind.OPENING, underlying, market.now + market.rulebook.opening_ms)


def complete(market: Market, underlying: str) -> None:
    option_class = market.classes[underlying]
    books = [option_class.books[series] for series in sorted(option_class.books)]
    for book in books:
        quotes.stand(market, book)
    market.set_phase(option_class, Phase.OPEN)
    for book in books:
        if price := opening_price(book):
            _cross(market, book, price)
            quotes.stand(market, book)  # or the market orders that are left would find no bid or no offer
        _cancel_opening_orders(market, book)
        for order in [*_market_orders(book, "sell"), *_market_orders(book, "buy")]:
            order.move()
            continuous.work(market, book, order)
        for order in _take_marketable(book):
            continuous.work(market, book, order)
        cascade.settle(market, book)


def opening_price(book: Book) -> int:
    """The most contracts, then the least imbalance, then the midpoint rounded up. 0 if nothing would trade."""
    limits = sorted({*book.bids.levels, *book.asks.levels})
    if not limits:
        return 0
    floor = book.away_bids[0].price if book.away_bids else 0
    ceiling = book.away_asks[0].price if book.away_asks else max(limits[-1], floor)
    if floor > ceiling:
        return 0
    candidates = {min(max(limit, floor), ceiling) for limit in limits}
    prices = sorted(candidates.union(limits))
    demand = _willing(book, "buy", book.bids, prices[::-1])
    supply = _willing(book, "sell", book.asks, prices)
    merit = {price: (min(demand[price], supply[price]), -abs(demand[price] - supply[price])) for price in candidates}
    best = max(merit.values())
    if not best[0]:
        return 0
    tied = [price for price in candidates if merit[price] == best]
    return book.option_class.listing.increments.round_up((min(tied) + max(tied) + 1) // 2)


def _willing(book: Book, side: Side, limits: BookSide, prices: list[int]) -> dict[int, int]:
    """How many contracts one side would trade at each price. The prices run from its best to its worst."""
    at_market = sum(order.leaves for order in _market_orders(book, side))
    totals = accumulate(limits.levels[price].quantity if price in limits.levels else 0 for price in prices)
    return {price: at_market + total for price, total in zip(prices, totals, strict=True)}


def _market_orders(book: Book, side: Side) -> list[Order]:
    return [order for order in book.market_orders() if order.terms.side == side]


def _cross(market: Market, book: Book, price: int) -> None:
    bids = list(takewhile(lambda level: level.price >= price, book.bids))
    asks = list(takewhile(lambda level: level.price <= price, book.asks))
    buys, sells = _market_orders(book, "buy"), _market_orders(book, "sell")
    volume = min(_size(buys, bids), _size(sells, asks))
    first = len(market.events)
    for earlier, later, quantity in pair_off(_share_out(buys, bids, volume), _share_out(sells, asks, volume)):
        market.cross(book, earlier, later, quantity, price)
    for event in market.events[first:]:
        if type(event) is Traded:
            event.at_opening = True


def _size(at_market: list[Order], levels: list[Level]) -> int:
    return sum(order.leaves for order in at_market) + sum(level.quantity for level in levels)


def _share_out(at_market: list[Order], levels: list[Level], volume: int) -> Allocation:
    """One side's part in the opening trade: market orders first, and then the levels from the best on."""
    shares: Allocation = []
    tiers: list[Iterable[Order]] = [at_market, *levels]
    for interest in tiers:
        more = allocate(interest, volume)
        volume -= sum(quantity for _, quantity in more)
        shares += more
    return shares


def _cancel_opening_orders(market: Market, book: Book) -> None:
    orders = [*book.market_orders(), *book.bids.orders(), *book.asks.orders()]
    for order in sorted((order for order in orders if order.terms.time_in_force == "opening"), key=BY_TIME):
        text = f"{order.leaves} of the at-the-opening order did not trade in the opening"
        market.end(order, Explanation(Reason.UNFILLED_AT_OPENING, text))


def _take_marketable(book: Book) -> list[Order]:
    """Take out the limit orders that an away quote kept from the cross, or that lock or cross one."""
    orders: list[Order] = []
    for limits, contra in ((book.bids, book.asks), (book.asks, book.bids)):
        for level in limits:
            first = level.first()
            if not (routing.better_away(book, first, 0) or (contra.best and first.accepts(contra.best.price))):
                break
            orders += level
    for order in orders:
        order.move()
    return sorted(orders, key=BY_TIME)
