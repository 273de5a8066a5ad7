"""Seeded requests of every kind. Some name an order that has ended, and are refused."""

from itertools import count

from tests.interop.messages import BUY, DAY, GTC, IOC, SELL, SERIES
from tests.support.trader import HIGHER

_LEGS = [{600: SERIES, 623: 1, 624: BUY}, {600: HIGHER, 623: 1, 624: SELL}]
_WEIGHTS = {"limit": 10, "take": 4, "cancel": 4, "replace": 3, "stop": 1, "spread": 1, "quote": 1, "cross": 1}


class Traffic:
    def __init__(self, random, client):
        self.asked = []  # each ClOrdID(11) or QuoteID(117) that is owed one answer
        self._random = random
        self._client = client
        self._numbers = count(1)
        self._rested = []

    def send(self):
        """Send one request, and give the ID that its answer will have."""
        (kind,) = self._random.choices(list(_WEIGHTS), list(_WEIGHTS.values()))
        if kind in ("cancel", "replace") and not self._rested:
            kind = "limit"
        self._client.send(*getattr(self, f"_{kind}")())
        return self.asked[-1]

    def _id(self):
        self.asked.append(f"{self._client.comp_id}-{next(self._numbers)}")
        return self.asked[-1]

    def _price(self, series, side):
        """Bids and offers overlap, around 2.00 in one series and 1.00 in the other."""
        ticks = self._random.randint(-4, 1) * (1 if side == BUY else -1)
        return f"{(2 if series == SERIES else 1) + ticks * 0.05:.2f}"

    def _terms(self):
        series, side = self._random.choice((SERIES, HIGHER)), self._random.choice((BUY, SELL))
        return {11: self._id(), 55: series, 54: side, 38: self._random.randint(1, 20)}

    def _limit(self):
        order = self._terms()
        order |= {40: "2", 44: self._price(order[55], order[54]), 59: self._random.choice((DAY, GTC))}
        self._rested.append(order)
        return "D", order

    def _take(self):
        return "D", self._terms() | {40: "1", 59: IOC}

    def _stop(self):
        order = self._terms()
        price = self._price(order[55], SELL if order[54] == BUY else BUY)
        return "D", order | {40: "4", 44: price, 99: price}

    def _recent(self):
        return self._rested.pop(-self._random.randint(1, min(10, len(self._rested))))

    def _cancel(self):
        order = self._recent()
        return "F", {11: self._id(), 41: order[11], 55: order[55], 54: order[54]}

    def _replace(self):
        old = self._recent()
        new = old | {11: self._id(), 38: old[38] + self._random.randint(1, 5), 44: self._price(old[55], old[54])}
        self._rested.append(new)
        return "G", new | {41: old[11]}

    def _spread(self):
        order = self._terms()
        return "AB", order | {55: "XYZ", 555: _LEGS, 40: "2", 44: self._price(HIGHER, order[54])}

    def _quote(self):
        return "S", {117: self._id(), 55: HIGHER, 132: "0.95", 133: "1.05", 134: 15, 135: 15}

    def _cross(self):
        sides = [{54: side, 11: self._id(), 38: 10} for side in (BUY, SELL)]
        return "s", {548: self.asked[-1], 549: 1, 550: 0, 552: sides, 55: SERIES, 40: "2", 44: "2.00"}
