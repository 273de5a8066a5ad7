"""The two ways in which a complex order executes: against another, or into the simple books. All legs or none."""

from collections.abc import Iterator

from matching.allocation import allocate
from matching.book import Book, BookSide
from matching.market import Market
from matching.model.events import ComplexTraded, LegTraded, Liquidity
from matching.model.orders import Order
from matching.spreads import leg_prices
from matching.strategy import Strategy, direction, turned


def legging_depth(strategy: Strategy, way: int) -> Iterator[tuple[int, int]]:
    """The net prices and units that the simple books offer to one who buys (1) or sells (-1), best first.

    It ends where a leg's level holds less than a unit, or would trade through an away quote.
    """
    ratios = [leg.ratio for leg in strategy.legs]
    ladders = [iter(facing(book, way * ratio)) for book, ratio in zip(strategy.books, ratios, strict=True)]
    prices, left = [0] * len(ratios), [0] * len(ratios)
    while True:
        for leg, book in enumerate(strategy.books):
            if not left[leg]:
                level = next(ladders[leg], None)
                if level is None or book.quote_through(level.price):
                    return
                prices[leg], left[leg] = level.price, level.quantity
        units = min(quantity // abs(ratio) for quantity, ratio in zip(left, ratios, strict=True))
        if not units:
            return
        yield sum(ratio * price for ratio, price in zip(ratios, prices, strict=True)), units
        left = [quantity - units * abs(ratio) for quantity, ratio in zip(left, ratios, strict=True)]


def legging_top(strategy: Strategy, way: int) -> tuple[int, int]:
    """The best net price and its units, which are 0 if nothing can leg in."""
    return next(legging_depth(strategy, way), (0, 0))


def leg_in(market: Market, strategy: Strategy, order: Order, units: int) -> None:
    """Take the best level of each leg, which `legging_depth` has shown to hold this many units."""
    way = direction(order.terms)
    sides = [facing(book, way * leg.ratio) for book, leg in zip(strategy.books, strategy.legs, strict=True)]
    prices = [side.best_price for side in sides]
    _fill(market, strategy, order, units, prices, "removed")
    for book, leg, side, price in zip(strategy.books, strategy.legs, sides, prices, strict=True):
        for resting, quantity in allocate(side.levels[price], units * abs(leg.ratio)):
            trade_id = market.record_trade(book.series, resting.terms.side, resting, order, quantity, price)
            market.execute(resting, trade_id, quantity, price, "added")
        book.note_trade(price)


def cross(market: Market, strategy: Strategy, resting: Order | None, incoming: Order, units: int, net: int) -> None:
    """Trade two complex orders or, with no resting one, an order and the house. The legs' prints elect no stop."""
    markets = [(book.national_bid, book.national_ask) for book in strategy.books]
    prices = leg_prices.split([leg.ratio for leg in strategy.legs], net, markets)
    assert prices is not None  # or the order at this price would have been rejected
    for leg, price in zip(strategy.legs, prices, strict=True):
        buys = direction(incoming.terms) * leg.ratio > 0
        market.record_trade(leg.series, "buy" if buys else "sell", incoming, resting, units * abs(leg.ratio), price)
    _fill(market, strategy, incoming, units, prices, "removed" if resting else "added")
    if resting is not None:
        _fill(market, strategy, resting, units, prices, "added")


def facing(book: Book, signed_ratio: int) -> BookSide:
    return book.asks if signed_ratio > 0 else book.bids


def _fill(market: Market, strategy: Strategy, order: Order, units: int, prices: list[int], role: Liquidity) -> None:
    price_of = {leg.series: price for leg, price in zip(strategy.legs, prices, strict=True)}
    net = turned(order, sum(leg.ratio * price_of[leg.series] for leg in strategy.legs))
    legs = order.terms.legs or ()
    market.add_fill(order, units, net)
    order.leg_notionals = tuple(
        notional + units * abs(leg.ratio) * price_of[leg.series]
        for leg, notional in zip(legs, order.leg_notionals or [0] * len(legs), strict=True)
    )
    market.events.append(ComplexTraded(*order.state(), units, net, role))
    for leg, notional in zip(legs, order.leg_notionals, strict=True):
        market.events.append(LegTraded(*order.state(), leg, units, price_of[leg.series], notional, role))
