"""A second matcher for continuous trading in one series: plain lists, searched afresh each time.

It imports nothing from matching/. Prices are in cents, and it answers in the harness's lines.
"""

from dataclasses import dataclass

# Whose bid must be zero, the widest spread, what happens otherwise, and whether there are stops and LULD.
PROFILES = {
    "phlx-2018": ("own", None, None, True, True),
    "nom-2018": ("nbbo", None, "route", False, True),
    "bx-2018": ("nbbo", None, "route", False, True),
    "phlx-2013": ("nbbo", 25, "route", True, True),
    "phlx-2008": ("nbbo", 25, "route", True, False),
    "phlx-2006": ("nbbo", 25, "manual", True, False),
    "phlx-2005": ("own", None, None, True, False),
}
AT_LOWEST_INCREMENT = ("phlx-2018", "nom-2018", "bx-2018", "phlx-2013", "phlx-2008")  # the others convert to $0.05
QUOTE_RANGE = 50  # either side of the first price, in Market Exhaust


@dataclass(eq=False)
class Interest:
    """An order, or one side of a quote."""

    name: str
    side: str
    left: int
    price: int | None = None
    stop: int | None = None
    tif: str = "day"
    routable: bool = True
    filled: int = 0
    time: int = 0
    elected: bool = False

    def cost(self, price):
        """Lower is better for its owner."""
        return price if self.side == "buy" else -price

    def takes(self, price):
        return self.price is None or self.cost(price) <= self.cost(self.price)


def dollars(cents):
    return f"{cents // 100}.{cents % 100:02}"


def facing(order, pool):
    """What the order's limit reaches in a pool, by price and then time."""
    reached = [other for other in pool if other.side != order.side and other.left and order.takes(other.price)]
    return sorted(reached, key=lambda other: (order.cost(other.price), other.time))


class Naive:
    def __init__(self, profile, lowest_increment):
        self.whose_bid, self.max_spread, self.otherwise, self.has_stops, self.has_luld = PROFILES[profile]
        self.zero_bid_price = lowest_increment if profile in AT_LOWEST_INCREMENT else 5
        self.has_exhaust = profile == "phlx-2008"
        self.book, self.stops, self.manual, self.away = [], [], [], []
        self.trades, self.lines = [], []
        self.luld = "normal"
        self.clock = 0

    def working(self):
        return [order for order in self.book + self.stops + self.manual if order.left and order.name != "house"]

    def order(self, order):
        if reason := self._refusal(order):
            return [f"{order.name} rejected {reason}"]
        self.lines = [f"{order.name} accepted"]
        self._arrive(order)
        return self._finish()

    def cancel(self, order, name):
        order.left = 0
        return [f"{name} cancelled {order.name}"]

    def replace(self, old, name, quantity, price):
        new = Interest(name, old.side, quantity - old.filled, price, old.stop, old.tif, old.routable, old.filled)
        new.elected = old.elected and price == old.price
        if reason := self._refusal(new) or (new.left <= 0 and "INVALID_QUANTITY"):
            return [f"{name} replace refused {reason}"]
        self.lines = [f"{name} replaced {old.name}"]
        if price == old.price and new.left < old.left:
            old.name, old.left = name, new.left
        else:
            old.left = 0
            self._arrive(new)
        return self._finish()

    def quote(self, bid, ask, bid_size, ask_size):
        self.lines = []
        self.book = [order for order in self.book if order.name != "house"]
        for side, price, size in (("buy", bid, bid_size), ("sell", ask, ask_size)):
            if price:
                self._arrive(Interest("house", side, size, price, routable=False))
        return self._finish()

    def away_quote(self, market, bid, ask, bid_size, ask_size):
        self.away = [quote for quote in self.away if quote.name != market]
        for side, price, size in (("buy", bid, bid_size), ("sell", ask, ask_size)):
            if price:
                self.away.append(Interest(market, side, size, price, time=self._tick()))
        return []

    def force_luld(self, state):
        if not self.has_luld or state == self.luld:
            return []
        self.luld = state
        return [f"XYZ luld {state}"]

    def _tick(self):
        self.clock += 1
        return self.clock

    def _refusal(self, order):
        if order.stop and not self.has_stops:
            return "UNSUPPORTED_ORDER"
        if order.price is None and order.stop is None and self.luld != "normal":
            return f"LULD_{self.luld.upper()}_STATE"
        return None

    def _arrive(self, order):
        order.time = self._tick()
        if order.stop:
            self.stops.append(order)
        elif reference := self._exhaust_price(order):
            self._exhaust(order, reference)
        else:
            self._match(order)

    def _best(self, order):
        """What the order would take next, here or away. None if there is nothing, or it may not be routed there."""
        best = min(
            facing(order, self.book) + facing(order, self.away), key=lambda each: order.cost(each.price), default=None
        )
        return best if order.routable or best in self.book else None

    def _exhaust_price(self, order):
        quoted = any(each.name == "house" and each.left for each in [order, *self.book])
        if not self.has_exhaust or quoted or order.tif != "day" or order.elected:
            return None
        return (best := self._best(order)) and best.price

    def _exhaust(self, order, reference):
        """Both auctions run out at once, with no response."""
        for auction in ("market_exhaust", "provisional_auction"):
            self.lines.append(f"{auction} began")
            self._finish()
            self._route_crossed(order)
            while order.left and (best := self._best(order)) and abs(best.price - reference) <= QUOTE_RANGE:
                self._trade(order, best) if best in self.book else self._route(order, best)
            self.lines.append(f"{auction} ended")
            if not order.left:
                return
        self._end(order, "MARKET_EXHAUST")

    def _trade(self, order, resting):
        quantity = min(order.left, resting.left)
        self._fill(order, quantity, resting.price)
        self._fill(resting, quantity, resting.price)
        self.trades.append(resting.price)

    def _route_crossed(self, order):
        # A resting order that an away quote has since crossed goes there first, or it would trade through it.
        for resting in facing(order, self.book):
            while resting.left and (away := facing(resting, self.away)) and away[0].price != resting.price:
                self._route(resting, away[0])

    def _match(self, order):
        self._route_crossed(order)
        if order.tif == "fok" and (reason := self._cannot_fill(order)):
            self._end(order, reason)
        while order.left and order not in self.book and order not in self.manual:
            self._next_move(order)

    def _next_move(self, order):
        here, away = facing(order, self.book), facing(order, self.away)
        at_market, lasts = order.price is None, order.tif == "day"
        if order.side == "sell" and at_market and lasts and not here:
            self._zero_bid(order, away)
        elif here and not (away and order.cost(away[0].price) < order.cost(here[0].price)):
            self._trade(order, here[0])
        elif away and (here or order.name != "house"):  # a quote may lock or cross an away market
            self._route(order, away[0])
        elif lasts and not at_market:
            self.book.append(order)
        else:
            self._end(order, "NO_OFFER" if at_market and order.side == "buy" else "NO_LIQUIDITY")

    def _cannot_fill(self, order):
        here, away = facing(order, self.book), facing(order, self.away)
        if order.routable:
            supply = here + away
        else:
            supply = [each for each in here if all(order.cost(each.price) <= order.cost(a.price) for a in away)]
        if sum(each.left for each in supply) >= order.left:
            return None
        if away and not order.routable:
            return "AWAY_MARKET_BETTER"
        return "NO_OFFER" if order.side == "buy" and order.price is None and not supply else "NO_LIQUIDITY"

    def _zero_bid(self, order, away):
        narrow = self.max_spread is None or any(offer <= self.max_spread for offer in self._prices("sell"))
        if narrow and (self.whose_bid == "own" or not away):
            order.price, order.elected = self.zero_bid_price, False
            self.lines.append(f"{order.name} restated ZERO_BID_CONVERTED {dollars(order.price)}")
        elif self.otherwise == "manual":
            self.manual.append(order)
            if self.lines[-1] == f"{order.name} accepted":
                self.lines[-1] += " MANUAL_HANDLING"
            else:
                self.lines.append(f"{order.name} restated MANUAL_HANDLING")
        elif away:
            self._route(order, away[0])
        else:
            self._end(order, "ZERO_BID_NOT_CONVERTED")

    def _route(self, order, quote):
        if order.routable:
            quantity = min(order.left, quote.left)
            quote.left -= quantity
            self._fill(order, quantity, quote.price, f" on {quote.name}")
        else:
            self._end(order, "AWAY_MARKET_BETTER")

    def _fill(self, order, quantity, price, where=""):
        order.left -= quantity
        order.filled += quantity
        verb, left = "bought" if order.side == "buy" else "sold", f", {order.left} left" if order.left else ""
        self.lines.append(f"{order.name} {verb} {quantity} @ {dollars(price)}{where}{left}")

    def _end(self, order, reason):
        order.left = 0
        if order.name != "house":
            self.lines.append(f"{order.name} cancelled {reason}")

    def _prices(self, side):
        return [order.price for order in self.book if order.side == side and order.left]

    def _finish(self):
        """Elect the stops, one at a time, and give the step's lines."""
        elected = []
        while True:
            for order in [order for order in self.stops if order.left]:
                if any(order.cost(price) >= order.cost(order.stop) for price in self.trades + self._prices(order.side)):
                    self.stops.remove(order)
                    elected.append(order)
            self.trades = []
            if not elected:
                break
            self._elect(elected.pop(0))
        for pool in (self.book, self.stops, self.manual):
            pool[:] = [order for order in pool if order.left]
        return self.lines

    def _elect(self, order):
        order.stop, order.elected = None, True
        if reason := self._refusal(order):
            self._end(order, reason)
            return
        if order.price:  # a stop-limit joins the queue now; a converted stop goes by its time of receipt
            order.time = self._tick()
        self.lines.append(f"{order.name} restated STOP_ELECTED{' ' + dollars(order.price) if order.price else ''}")
        self._match(order)
