"""The OMS's books: each order's terms, fills and status, kept from the venue's reports."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import count
from time import time_ns
from typing import Any, NamedTuple

Fields = dict[int, Any]
"""A FIX message, by tag. A value is text or, under the count of a repeating group, a list of Fields."""

LEGS = 555
TERMS = (38, 40, 44, 99)  # OrderQty, OrdType, Price, StopPx
ENDINGS = {"3": "done_for_day", "4": "cancelled", "8": "rejected", "C": "expired"}
PENDING = {"6": "pending_cancel", "E": "pending_replace"}


class Fill(NamedTuple):
    quantity: Decimal
    price: Decimal


@dataclass
class Order:
    cl_ord_id: str
    """The last ClOrdID(11) that the venue accepted, which a cancel or replace must name."""
    terms: Fields
    fills: dict[str, Fill] = field(default_factory=dict)
    """By ExecID(17)."""
    legs: dict[str, "Order"] = field(default_factory=dict)
    """A complex order's legs, by series."""
    acknowledged: bool = False
    pending: str | None = None
    ending: str | None = None

    @property
    def quantity(self) -> Decimal:
        return Decimal(self.terms[38])

    @property
    def price(self) -> Decimal | None:
        return Decimal(self.terms[44]) if 44 in self.terms else None

    @property
    def cum_qty(self) -> Decimal:
        return sum((fill.quantity for fill in self.fills.values()), Decimal(0))

    @property
    def leaves_qty(self) -> Decimal:
        return Decimal(0) if self.ending else self.quantity - self.cum_qty

    @property
    def avg_px(self) -> Decimal:
        value = sum((fill.quantity * fill.price for fill in self.fills.values()), Decimal(0))
        return round(value / self.cum_qty, 8) if self.fills else value

    @property
    def status(self) -> str:
        if self.ending:
            return self.ending
        if not self.leaves_qty:
            return "filled"
        if self.pending:
            return self.pending
        if self.fills:
            return "partially_filled"
        return "new" if self.acknowledged else "pending_new"


class Blotter:
    """Makes the requests, and applies the answers."""

    def __init__(self) -> None:
        self._orders: dict[str, Order] = {}  # Under each ClOrdID that the order has had or asked for.
        self._exec_ids: set[str] = set()
        self._numbers = count(time_ns() // 1_000_000)  # From the clock, so that a restart reuses no ClOrdID.

    def next_id(self) -> str:
        return str(next(self._numbers))

    def new_order(self, terms: Fields) -> tuple[Order, Fields]:
        order = Order(self.next_id(), terms)
        self._orders[order.cl_ord_id] = order
        return order, {35: "AB" if LEGS in terms else "D", 11: order.cl_ord_id, **terms}

    def cancel(self, order: Order) -> Fields:
        return {35: "F", **self.chain(order), **{tag: order.terms[tag] for tag in (55, 54, 38)}}

    def replace(self, order: Order, changes: Fields) -> Fields:
        """The order keeps its terms until the venue accepts the new ones."""
        return {35: "AC" if LEGS in order.terms else "G", **self.chain(order), **order.terms, **changes}

    def status_request(self, order: Order) -> Fields:
        return {35: "H", 11: order.cl_ord_id, 55: order.terms[55], 54: order.terms[54]}

    def mass_cancel(self) -> Fields:
        return {35: "q", 11: self.next_id(), 530: "7"}

    def chain(self, order: Order) -> Fields:
        cl_ord_id = self.next_id()
        self._orders[cl_ord_id] = order
        return {11: cl_ord_id, 41: order.cl_ord_id}

    def receive(self, message: Fields) -> None:
        order = self._orders.get(message.get(11, "")) or self._orders.get(message.get(41, ""))
        if order is None:
            return
        if message[35] in ("3", "j") and message[11] == order.cl_ord_id and not order.acknowledged:
            order.ending = "rejected"  # A Reject or a BusinessMessageReject of the order itself. No report follows.
        elif message[35] in ("3", "j", "9"):  # Only a cancel or a replace has failed.
            order.pending = None
        elif message[35] == "8" and not self.is_repeat(message):
            self.apply(order.legs[message[55]] if self.is_of_a_leg(message) else order, message)

    def is_of_a_leg(self, report: Fields) -> bool:
        """A complex order's execution is reported once for the whole, and then again for each leg."""
        return report.get(442) == "2"

    def is_repeat(self, report: Fields) -> bool:
        """The FIX engine drops a repeated MsgSeqNum(34), but a report with PossResend(97) has a new one."""
        seen = report[17] in self._exec_ids
        self._exec_ids.add(report[17])
        return seen

    def apply(self, order: Order, report: Fields) -> None:
        order.acknowledged |= report[150] != "A"  # A fill may come first, and Pending New promises nothing.
        match exec_type := report[150]:
            case "F":
                order.fills[report[17]] = Fill(Decimal(report[32]), Decimal(report[31]))
            case "D":
                self._restate(order, report)
            case "5":
                self._restate(order, report)
                order.cl_ord_id, order.pending = report[11], None
            case "G" | "H":
                self._amend_fill(order, report)
            case _ if exec_type in PENDING:
                order.pending = PENDING[exec_type]
            case _ if exec_type in ENDINGS:
                order.ending = ENDINGS[exec_type]

    def _restate(self, order: Order, report: Fields) -> None:
        kept = {tag: value for tag, value in order.terms.items() if tag not in TERMS}
        order.terms = kept | {tag: report[tag] for tag in TERMS if tag in report}

    def _amend_fill(self, order: Order, report: Fields) -> None:
        """A bust takes back the fill in ExecRefID(19), and a correction puts another in its place."""
        order.fills.pop(report[19], None)
        if report[150] == "G":
            order.fills[report[17]] = Fill(Decimal(report[32]), Decimal(report[31]))
        # Busted contracts do not go back on the book: the venue lowers OrderQty(38), or ends the order.
        self._restate(order, report)
        order.ending = ENDINGS.get(report[39])
