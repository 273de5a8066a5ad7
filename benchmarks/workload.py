"""What the client sends, and the replies that a price-time venue must give to it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from benchmarks.codec import Fields, group

UNDERLYING = "XYZ"
SERIES = "XYZ351221C00050000"

_BUY, _SELL = "1", "2"
_QUANTITY = "10"
_BIDS = ("0.90", "1.00", "0.80", "0.95", "0.85")
_OFFERS = ("1.20", "1.10", "1.30", "1.15", "1.25")
_ORDERS_A_SIDE = 25


class _Order(NamedTuple):
    cl_ord_id: str
    side: str
    price: str
    series: str

    @property
    def terms(self) -> Fields:
        return {11: self.cl_ord_id, 55: self.series, 54: self.side, 38: _QUANTITY}


@dataclass
class Workload:
    series: str = SERIES
    prefix: str = "C"  # of each ClOrdID
    requests: list[Fields] = field(default_factory=list)
    replies: list[Fields] = field(default_factory=list)

    def enter(self, side: str, price: str) -> _Order:
        order = _Order(self._next_cl_ord_id(), side, price, self.series)
        self.requests.append({35: "D", **order.terms, 40: "2", 44: price, 59: "0"})
        self._report(order, {150: "0", 39: "0", 14: "0", 151: _QUANTITY, 6: "0"})
        return order

    def take(self, offer: _Order) -> None:
        """Buy at a limit that reaches every offer, so the venue has to find the one that is first in line."""
        for order, liquidity in ((self.enter(_BUY, max(_OFFERS)), "2"), (offer, "1")):
            fill = {31: offer.price, 32: _QUANTITY, 851: liquidity}
            self._report(order, {150: "F", 39: "2", 14: _QUANTITY, 151: "0", 6: offer.price, **fill})

    def cancel(self, order: _Order) -> None:
        ids = {11: self._next_cl_ord_id(), 41: order.cl_ord_id}
        self.requests.append({35: "F", **order.terms, **ids})
        self._report(order, {**ids, 150: "4", 39: "4", 14: "0", 151: "0", 6: "0"})

    def _next_cl_ord_id(self) -> str:
        return f"{self.prefix}{len(self.requests) + 1}"

    def _report(self, order: _Order, fields: Fields) -> None:
        self.replies.append({35: "8", **order.terms, 44: order.price, **fields})


def limit_order(cl_ord_id: str, side: str, price: str, series: str = SERIES) -> Fields:
    return {35: "D", 11: cl_ord_id, 55: series, 54: side, 38: _QUANTITY, 40: "2", 44: price}


def market_data_request(request_id: str, entry_types: str, depth: int, subscribe: bool) -> Fields:
    """For SERIES. Each character of `entry_types` is an MDEntryType(269), and a depth of 0 is the whole book."""
    kind = {263: "1", 264: str(depth), 265: "1"} if subscribe else {263: "0", 264: str(depth)}
    return {
        35: "V",
        262: request_id,
        **kind,
        267: group(*({269: each} for each in entry_types)),
        146: group({55: SERIES}),
    }


def resting(orders: int) -> Workload:
    """Bids that never trade, so each has exactly one reply."""
    workload = Workload()
    for n in range(orders):
        workload.enter(_BUY, _BIDS[n % len(_BIDS)])
    return workload


def mixed(messages: int, series: str = SERIES, prefix: str = "C") -> Workload:
    """Half rest, a quarter trade and a quarter cancel; `messages` is a multiple of 4.

    Each round builds a book of five levels a side, then takes every offer and cancels every bid.
    """
    workload = Workload(series, prefix)
    while pairs := min(_ORDERS_A_SIDE, (messages - len(workload.requests)) // 4):
        bids, offers = [], []
        for n in range(pairs):
            bids.append(workload.enter(_BUY, _BIDS[n % len(_BIDS)]))
            offers.append(workload.enter(_SELL, _OFFERS[n % len(_OFFERS)]))
        # The sort is stable, so offers at one price stay in time order.
        for bid, offer in zip(bids, sorted(offers, key=lambda order: float(order.price)), strict=True):
            workload.take(offer)
            workload.cancel(bid)
    return workload
