"""All that the exchange reports. Each event is a value: it shows things as they were when it happened."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, Self

from matching.model.legs import Leg
from matching.model.orders import AuctionKind, Order, Status, Terms
from matching.model.reasons import Explanation
from matching.model.states import Halt, LuldState, Phase
from matching.model.steps import StepKind
from matching.model.trades import Trade

Liquidity = Literal["added", "removed", "routed"]


class Event:
    __slots__ = ()


@dataclass(slots=True)
class OrderEvent(Event):
    """The state of an order just after something happened to it."""

    order_id: int  # 0: there is no such order
    owner: str
    terms: Terms
    status: Status
    filled: int
    notional: int


def turned_away(owner: str, terms: Terms, holder: Order | None) -> tuple[int, str, Terms, Status, int, int]:
    """The state to report for a request that made no order.

    `holder` is the order that already has its ClOrdID. FIX wants that order's own status in the reject.
    """
    if holder is None:
        return 0, owner, terms, "rejected", 0, 0
    return holder.id, owner, holder.terms.named(terms.cl_ord_id), holder.status, holder.filled, holder.notional


@dataclass(slots=True)
class Accepted(OrderEvent):
    why: Explanation | None = None


@dataclass(slots=True)
class Rejected(OrderEvent):
    """For a duplicate ClOrdID, it shows the order that already has that ID."""

    why: Explanation


@dataclass(slots=True)
class Restated(OrderEvent):
    why: Explanation


@dataclass(slots=True)
class Traded(OrderEvent):
    trade_id: int
    quantity: int
    price: int
    liquidity: Liquidity
    away_market: str = ""
    at_opening: bool = False


@dataclass(slots=True)
class ComplexTraded(OrderEvent):
    """A LegTraded follows for each leg, in the order in which they were sent."""

    units: int
    net_price: int
    liquidity: Liquidity


@dataclass(slots=True)
class LegTraded(OrderEvent):
    leg: Leg
    units: int
    price: int
    leg_notional: int  # of all the leg's executions so far
    liquidity: Liquidity


@dataclass(slots=True)
class Busted(OrderEvent):
    trade: Trade
    why: Explanation


@dataclass(slots=True)
class Corrected(OrderEvent):
    trade: Trade  # as it is now
    why: Explanation


@dataclass(slots=True)
class Replaced(OrderEvent):
    previous: Terms

    @property
    def orig_cl_ord_id(self) -> str:
        return self.previous.cl_ord_id


@dataclass(slots=True)
class Cancelled(OrderEvent):
    """Cancelled at its owner's request."""

    orig_cl_ord_id: str


@dataclass(slots=True)
class Ended(OrderEvent):
    """Cancelled by the exchange, expired, or done for the day."""

    why: Explanation


@dataclass(slots=True)
class CancelRefused(Event):
    order_id: int
    owner: str
    cl_ord_id: str
    orig_cl_ord_id: str
    status: Status
    is_replace: bool
    why: Explanation

    @classmethod
    def of(
        cls, order: Order | None, owner: str, cl_ord_id: str, orig_cl_ord_id: str, is_replace: bool, why: Explanation
    ) -> Self:
        if order is None:
            return cls(0, owner, cl_ord_id, orig_cl_ord_id, "rejected", is_replace, why)
        return cls(order.id, owner, cl_ord_id, order.terms.cl_ord_id, order.status, is_replace, why)


@dataclass(slots=True)
class MassCancelAnswered(Event):
    owner: str
    cl_ord_id: str
    count: int
    refusal: Explanation | None = None


@dataclass(slots=True)
class QuotesAnswered(Event):
    owner: str
    refusal: Explanation | None = None
    entry: int = 0  # the index of the entry that is refused


@dataclass(slots=True)
class QuotePurged(Event):
    owner: str
    terms: Terms  # of one of its sides
    why: Explanation


@dataclass(slots=True)
class AuctionStarted(Event):
    auction_id: int
    kind: AuctionKind
    terms: Terms
    quantity: int
    ends: int


@dataclass(slots=True)
class AuctionEnded(Event):
    auction_id: int
    kind: AuctionKind
    terms: Terms


@dataclass(slots=True)
class StepSkipped(Event):
    """A step of a reaction had become impossible."""

    order_id: int
    kind: StepKind
    text: str


@dataclass(slots=True)
class PhaseChanged(Event):
    underlying: str
    phase: Phase


@dataclass(slots=True)
class LuldChanged(Event):
    underlying: str
    state: LuldState


@dataclass(slots=True)
class HaltChanged(Event):
    """A halt has begun or, if it has an end, is over."""

    halt: Halt


@dataclass(slots=True)
class DayStarted(Event):
    trade_date: date
