"""Drives an Exchange, and gives each command's events as one short line an event.

    A accepted [REASON]             A rejected REASON             A restated REASON [price]
    A bought 4 @ 1.00 [on AWAY]     A sold 4 @ 1.00, 6 left       house sold 4 @ 1.00, 96 left
    A TRADE_BUSTED, 0 filled        A TRADE_CORRECTED, 3 filled
    B replaced A                    B cancelled A                 A cancelled REASON, A expired REASON
    B cancel refused REASON         B replace refused REASON      M cancels 2, M refused REASON
    XYZ open                        XYZ luld limit                day 2030-01-08
    XYZ halt began                  market circuit_breaker_1 ended
    A bought 4 units @ 1.20, 6 left A buys 4 C50 @ 2.20           cola began, cola ended
    quotes taken                    quotes refused REASON at 1    Q purged

In a trade the arriving order comes first. Prices are written as text, and times in seconds.
"""

import json
from copy import copy
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

from matching.exchange import Exchange
from matching.market import INLINE_LIMIT
from matching.model import commands, events
from matching.model.legs import Leg, strategy_name
from matching.model.orders import HOUSE, Terms
from matching.model.prices import DOLLAR, format_price
from matching.model.rulebook import HouseQuote, Rulebook
from matching.model.series import parse_series
from matching.model.states import LuldState
from matching.model.trades import Trade
from matching.snapshot import State

SERIES = "XYZ351221C00050000"
PUT = "XYZ351221P00050000"
HIGHER = "XYZ351221C00055000"
OTHER_CLASS = "ABC351221C00050000"
SPREAD = ((SERIES, 1), (HIGHER, -1))
OWNER = "BROKER1"
MAKER = "MAKER"
OTHER_SIDE = {"buy": "sell", "sell": "buy"}
START = int(datetime(2030, 1, 7, 15, tzinfo=UTC).timestamp()) * 1000  # a Monday, 10:00 in New York


def px(text):
    return int(Decimal(text or 0) * DOLLAR)


def house_quote(bid=None, ask=None, bid_size=100, ask_size=100):
    return HouseQuote(px(bid), px(ask), bid_size, ask_size)


def terms(cl_ord_id, side, quantity, price=None, *, tif="day", stop=None, series=SERIES, legs=None, **more):
    """The order's type follows from which of the two prices it has."""
    if legs is not None:
        legs = tuple(Leg(*leg) for leg in legs)
        series = strategy_name(legs)
    kind = (("market", "limit"), ("stop", "stop_limit"))[stop is not None][price is not None]
    return Terms(cl_ord_id, series, side, kind, tif, quantity, px(price), stop_price=px(stop), legs=legs, **more)


def quote_entry(quote, series=SERIES, name="Q"):
    sides = (("buy", quote.bid_size, quote.bid), ("sell", quote.ask_size, quote.ask))
    shown = [(side, "limit", "day", size, price) for side, size, price in sides if price]
    return commands.QuoteEntry(
        series, tuple(Terms(name, series, *each, routable=False, role="quote") for each in shown)
    )


def describe(event):
    match event:
        case events.OrderEvent():
            return f"{_name(event)} {_what_happened(event)}"
        case events.CancelRefused():
            return f"{event.cl_ord_id} {'replace' if event.is_replace else 'cancel'} refused {event.why.reason}"
        case events.MassCancelAnswered(refusal=None):
            return f"{event.cl_ord_id} cancels {event.count}"
        case events.MassCancelAnswered():
            return f"{event.cl_ord_id} refused {event.refusal.reason}"
        case events.PhaseChanged():
            return f"{event.underlying} {event.phase}"
        case events.LuldChanged():
            return f"{event.underlying} luld {event.state}"
        case events.HaltChanged(halt):
            return f"{halt.underlying or 'market'} {halt.cause} {'began' if halt.end is None else 'ended'}"
        case events.DayStarted():
            return f"day {event.trade_date}"
        case events.AuctionStarted():
            return f"{event.kind} began"
        case events.AuctionEnded():
            return f"{event.kind} ended"
        case events.QuotesAnswered():
            return f"quotes refused {event.refusal.reason} at {event.entry}" if event.refusal else "quotes taken"
        case events.QuotePurged():
            return f"{event.terms.cl_ord_id} purged"
    raise TypeError(f"no wording for {event}")


def without_legs(lines):
    """For two complex orders that trade with each other, whose leg prices no rule fixes."""
    return [line for line in lines if line.split()[1] not in ("buys", "sells")]


def _name(order):
    return "house" if order.owner == HOUSE else order.terms.cl_ord_id


def _what_happened(event):
    match event:
        case events.Accepted():
            return f"accepted {event.why.reason}" if event.why else "accepted"
        case events.Rejected():
            return f"rejected {event.why.reason}"
        case events.Restated():
            price = f" {format_price(event.terms.price)}" if event.terms.price else ""
            return f"restated {event.why.reason}{price}"
        case events.Traded():
            where = f" on {event.away_market}" if event.away_market else ""
            return _fill(event, f"{event.quantity} @ {format_price(event.price)}{where}")
        case events.ComplexTraded():
            return _fill(event, f"{event.units} units @ {format_price(event.net_price)}")
        case events.LegTraded(leg=leg):
            verb = "buys" if (leg.ratio > 0) == (event.terms.side == "buy") else "sells"
            series = parse_series(leg.series)
            name = f"{'C' if series.is_call else 'P'}{series.strike // DOLLAR}"
            return f"{verb} {event.units * abs(leg.ratio)} {name} @ {format_price(event.price)}"
        case events.Busted() | events.Corrected():
            return f"{event.why.reason}, {event.filled} filled"
        case events.Replaced():
            return f"replaced {event.orig_cl_ord_id}"
        case events.Cancelled():
            return f"cancelled {event.orig_cl_ord_id}"
        case events.Ended():
            return f"{event.status} {event.why.reason}"
    raise TypeError(f"no wording for {event}")


def _fill(event, what):
    left = "" if event.status == "filled" else f", {event.terms.quantity - event.filled} left"
    return f"{'bought' if event.terms.side == 'buy' else 'sold'} {what}{left}"


class Storage:
    """The changes added up, as the store does it. It shares nothing mutable with an exchange."""

    def __init__(self):
        self.orders, self.cl_ord_ids, self.records, self.trades = {}, {}, {}, {}

    def save(self, changes):
        if changes is None:
            return
        if changes.new_day:
            self.cl_ord_ids.clear()
        self.orders.update({order.id: _detached(order) for order in changes.orders})
        self.trades.update({row[0]: Trade(*row) for row in changes.trades})
        self.cl_ord_ids.update({(owner, name): order_id for owner, name, order_id in changes.cl_ord_ids})
        self.records.update({(kind, key): json.dumps(value) for kind, key, value in changes.records})

    def load(self):
        return State(
            [_detached(order) for _, order in sorted(self.orders.items()) if order.leaves],
            [(*key, order_id) for key, order_id in self.cl_ord_ids.items()],
            [(*key, json.loads(value)) for key, value in self.records.items()],
        )

    def find(self, order_id):
        return _detached(self.orders[order_id]) if order_id in self.orders else None


def _detached(order):
    return replace(order, terms=copy(order.terms))


class Driver:
    """Keywords are the Rulebook's. With `restarting`, the exchange is rebuilt from storage before each step.

    With a small `inline_limit`, a few orders are enough to leave a job.
    """

    def __init__(self, rulebook=None, *, now=START, restarting=False, inline_limit=INLINE_LIMIT, **rules):
        self.rulebook = replace(rulebook or Rulebook(), **rules)
        self.restarting = restarting
        self.storage = Storage()
        self.exchange = Exchange(self.rulebook, now, archive=self.storage.find, trades=self.storage.trades.get)
        self.inline_limit = self.market.inline_limit = inline_limit
        self.events = []  # the last step's, in full
        self.listen = lambda market: None  # called after each command and timer, before the changes are taken

    @property
    def market(self):
        return self.exchange.market

    def restart(self):
        self.storage.save(self.exchange.take_changes())
        now, counters = self.market.now, copy(self.market.counters)
        storage = self.storage
        self.exchange = Exchange(self.rulebook, now, storage.load(), storage.find, counters, storage.trades.get)
        self.market.inline_limit = self.inline_limit

    def apply(self, command):
        return self._step(lambda: [self.exchange.apply(command)])

    def advance(self, seconds):
        now = self.market.now + round(seconds * 1000)
        return self._step(lambda: (fired for _, fired in self.exchange.advance(now)))

    def work(self, limit, job=0):
        """One slice of a job, by default of the oldest."""
        return self._step(lambda: [self.exchange.work(self.exchange.jobs[job], limit)])

    def _step(self, act):
        if self.restarting:
            self.restart()
        happened = []
        for fired in act():
            happened += fired
            self.listen(self.market)
        self.events = happened
        self.storage.save(self.exchange.take_changes())
        return [describe(event) for event in self.events]

    def order(self, cl_ord_id, side, quantity, price=None, *, owner=OWNER, decode_error=None, resend=False, **more):
        return self.apply(
            commands.NewOrder(owner, terms(cl_ord_id, side, quantity, price, **more), decode_error, resend)
        )

    def buy(self, cl_ord_id, quantity, price=None, **more):
        return self.order(cl_ord_id, "buy", quantity, price, **more)

    def sell(self, cl_ord_id, quantity, price=None, **more):
        return self.order(cl_ord_id, "sell", quantity, price, **more)

    def cancel(self, orig_cl_ord_id, cl_ord_id, *, owner=OWNER, side=None, series=None, resend=False):
        return self.apply(commands.Cancel(owner, orig_cl_ord_id, cl_ord_id, side, series, resend))

    def replace(
        self, orig_cl_ord_id, cl_ord_id, quantity, price=None, *, owner=OWNER, decode_error=None, resend=False, **more
    ):
        """The side, series and time in force stay as they are, unless given."""
        order = self.exchange.find_order(owner, orig_cl_ord_id)
        old = order.terms if order else terms("", "buy", 0)
        kept = {"side": old.side, "series": old.series, "tif": old.time_in_force, "legs": old.legs}
        new = terms(cl_ord_id, quantity=quantity, price=price, **(kept | more))
        return self.apply(commands.Replace(owner, orig_cl_ord_id, new, decode_error, resend))

    def spread(self, cl_ord_id, side, quantity, price=None, *, legs=SPREAD, **more):
        return self.order(cl_ord_id, side, quantity, price, legs=legs, **more)

    def cross(self, side, quantity, price, *, against=None, names=("A", "I"), **more):
        """The agency order, and its initiator for `against` or the same quantity."""
        agency = terms(names[0], side, quantity, price, role="agency", **more)
        initiator = terms(names[1], OTHER_SIDE[side], against or quantity, price, role="initiator", **more)
        return self.apply(commands.NewCross(OWNER, (agency, initiator)))

    def respond(self, cl_ord_id, side, quantity, price, *, owner=MAKER, **more):
        """To the latest auction, if one is running."""
        auction_id = max(self.market.auctions, default=0)
        response = terms(cl_ord_id, side, quantity, price, role="response", auction_id=auction_id, **more)
        return self.apply(commands.Response(owner, response))

    def maker_quote(self, bid=None, ask=None, *, series=(SERIES,), owner=MAKER, name="Q", **sizes):
        entries = [quote_entry(house_quote(bid, ask, **sizes), each, name) for each in series]
        return self.apply(commands.SetQuotes(owner, entries))

    def mass_cancel(self, cl_ord_id, *, owner=OWNER, decode_error=None, resend=False, **scope):
        return self.apply(commands.MassCancel(owner, cl_ord_id, commands.Scope(**scope), decode_error, resend))

    def disconnect(self, owner=OWNER):
        return self.apply(commands.CancelOnDisconnect(owner))

    def quote(self, bid=None, ask=None, *, series=SERIES, **sizes):
        return self.apply(commands.SetQuote(series, house_quote(bid, ask, **sizes)))

    def away_quote(self, bid=None, ask=None, *, series=SERIES, market="AWAY", **sizes):
        return self.apply(commands.SetAwayQuote(series, market, house_quote(bid, ask, **sizes)))

    def price_bands(self, lower, upper, underlying="XYZ"):
        return self.apply(commands.SetPriceBands(underlying, px(lower), px(upper)))

    def underlying_quote(self, bid, ask, underlying="XYZ"):
        return self.apply(commands.SetUnderlyingQuote(underlying, px(bid), px(ask)))

    def luld(self, state, underlying="XYZ"):
        return self.apply(commands.ForceLuld(underlying, LuldState(state)))

    def halt(self, underlying="XYZ"):
        return self.apply(commands.HaltClass(underlying))

    def resume(self, underlying="XYZ"):
        return self.apply(commands.ResumeClass(underlying))

    def circuit_breaker(self, level):
        return self.apply(commands.TripCircuitBreaker(level))

    def pre_open(self, underlying=None):
        return self.apply(commands.PreOpen(underlying))

    def open(self, underlying=None):
        return self.apply(commands.Open(underlying))

    def close(self, underlying=None):
        return self.apply(commands.Close(underlying))

    def fill(self, cl_ord_id, quantity=None, price=None, *, owner=OWNER):
        order_id = self.exchange.find_order(owner, cl_ord_id).id
        return self.apply(commands.FillOrder(order_id, quantity, None if price is None else px(price)))

    def cancel_order(self, cl_ord_id, *, owner=OWNER):
        return self.apply(commands.CancelOrder(self.exchange.find_order(owner, cl_ord_id).id))

    def bids(self, series=SERIES):
        """The resting buys in the order in which they would trade, as "A 10 @ 1.00"."""
        return _queue(self.market.books[series].bids)

    def asks(self, series=SERIES):
        return _queue(self.market.books[series].asks)


def _queue(side):
    for level in side:
        assert level.quantity == sum(order.leaves for order in level)
    return [f"{_name(order)} {order.leaves} @ {format_price(order.terms.price)}" for order in side.orders()]
