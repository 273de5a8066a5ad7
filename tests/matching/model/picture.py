"""A market's state as plain values, to be compared with another's or with its own at another time."""

from copy import copy

from matching.model.orders import HOUSE
from matching.timers import TimerKind


def sides(book):
    """The book's bids and offers, then its buy and sell stops."""
    return [book.bids, book.asks, *((book.stops.buys, book.stops.sells) if book.stops else ())]


def complex_sides(market):
    return [side for _, strategy in sorted(market.strategies.items()) for side in (strategy.bids, strategy.asks)]


def working(market):
    return {order.id: order for order in market.orders.values() if order.group.ending is None}


def working_of(market, *owners):
    return [order for owner in owners for order in working(market).values() if order.owner == owner]


def picture(market):
    classes, books, owners = market.classes.items(), market.books.items(), market.participants.items()
    return {
        "day": (market.now, market.trade_date, market.phase),
        "counters": copy(market.counters),
        "phases": {name: each.phase for name, each in classes},
        "luld": {name: each.luld for name, each in classes},
        "stocks": {name: copy(each.stock) for name, each in classes},
        "halts": dict(market.halts),
        "in force": {name: set(market.halts_on(each)) for name, each in classes},
        "timers": [(timer.due, timer.kind, timer.key) for timer in _timers(market)],
        "orders": {
            key: (
                *order.state(),
                order.leaves,
                order.priority,
                order.received,
                order.place,
                order.why,
                order.leg_notionals,
            )
            for key, order in working(market).items()
        },
        "client ids": {name: dict(each.cl_ord_ids) for name, each in owners if name != HOUSE and each.cl_ord_ids},
        "queues": {name: [order.id for side in sides(book) for order in side.orders()] for name, book in books},
        "complex queues": [[order.id for order in side.orders()] for side in complex_sides(market)],
        "auctions": {key: _auction(auction) for key, auction in market.auctions.items()},
        "quotes": {
            name: (book.standing_quote, [(o.owner, o.id) for o in book.quotes if o.leaves]) for name, book in books
        },
        "away": {name: {"buy": _away(book.away_asks), "sell": _away(book.away_bids)} for name, book in books},
    }


def _timers(market):
    """The expiry timer of an order that a job has still to report does nothing."""
    ended = {(TimerKind.EXPIRY, str(order_id)) for order_id in market.orders.keys() - working(market).keys()}
    return sorted(timer for name, timer in market.timers.running.items() if name not in ended)


def _auction(auction):
    return auction.kind, auction.order.id, auction.reference, auction.ends, [order.id for order in held_by(auction)]


def held_by(auction):
    held = (auction.order, auction.initiator, *auction.responses)
    return [order for order in held if order and order.leaves and order.group.ending is None]


def _away(quotes):
    return [(quote.market, quote.price, quote.size) for quote in quotes]


def differences(one, other):
    return {part: (one[part], other[part]) for part in one if one[part] != other[part]}
