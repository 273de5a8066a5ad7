"""An order, and the words that describe it.

The words are plain strings and not enums, which are several times slower to look up and to store.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from operator import attrgetter
from typing import Final, Literal, NamedTuple, Protocol

from matching.model.legs import Legs
from matching.model.reasons import Explanation
from matching.model.series import underlying_of

# "other" stands for whatever this exchange does not offer. Such an order is always rejected.
Side = Literal["buy", "sell", "other"]
OrderType = Literal["market", "limit", "stop", "stop_limit", "other"]
TimeInForce = Literal["day", "gtc", "gtd", "ioc", "fok", "opening", "other"]
Status = Literal["new", "partially_filled", "filled", "cancelled", "expired", "done_for_day", "rejected"]
# Where a working order waits. "manual" is for manual handling or for a reaction.
Place = Literal["book", "stops", "opening", "auction", "manual", ""]
# Besides plain orders there are the sides of a quote, auction responses, and the two sides of a cross.
Role = Literal["order", "quote", "response", "agency", "initiator"]
# Whose account an order is for. Exchanges rank and protect orders by it.
Capacity = Literal[
    "customer", "professional", "firm", "broker_dealer", "market_maker", "away_market_maker", "joint_back_office"
]

IMMEDIATE: Final = frozenset({"ioc", "fok"})
CROSS_SIDES: Final = frozenset({"agency", "initiator"})
BY_TIME: Final = attrgetter("priority")  # a key to sort orders by
HOUSE: Final = ""  # the owner of the house market maker's quotes; no FIX session has this name


@dataclass(slots=True)
class Terms:
    """What an order asks for. Events refer to it, so it is never changed once the order exists, only replaced."""

    cl_ord_id: str
    series: str
    side: Side
    type: OrderType
    time_in_force: TimeInForce
    quantity: int
    price: int = 0  # 0: no limit, except that a complex order's net price may be 0 or less
    echo: str = ""  # this, reply_to and notes are the gateway's own, handed back with each event
    reply_to: str = ""
    routable: bool = True
    reenter: bool = False  # whether to enter it again, once, if Market Exhaust leaves some unfilled
    legs: Legs | None = None  # of a complex order, as sent; `series` is then its strategy's name
    firm: str = ""  # the member firm that answers for the order
    capacity: Capacity = "customer"
    notes: str = ""
    stop_price: int = 0
    elected: bool = False
    expire_time: int = 0
    expire_date: int = 0  # as date.toordinal()
    role: Role = "order"
    auction_id: int = 0  # of a response

    @property
    def underlying(self) -> str:
        return underlying_of(self.legs[0].series if self.legs else self.series)

    @property
    def awaits_election(self) -> bool:
        return bool(self.stop_price) and not self.elected

    def named(self, cl_ord_id: str) -> "Terms":
        """The same terms under another ClOrdID. Each cancel needs this, and dataclasses.replace is slow."""
        return Terms(
            cl_ord_id,
            self.series,
            self.side,
            self.type,
            self.time_in_force,
            self.quantity,
            self.price,
            self.echo,
            self.reply_to,
            self.routable,
            self.reenter,
            self.legs,
            self.firm,
            self.capacity,
            self.notes,
            self.stop_price,
            self.elected,
            self.expire_time,
            self.expire_date,
            self.role,
            self.auction_id,
        )


GroupKey = tuple[Side, TimeInForce, int, Role]
group_key: Final[Callable[[Terms], GroupKey]] = attrgetter("side", "time_in_force", "expire_date", "role")


class Ending(NamedTuple):
    status: Status
    why: Explanation


class Holder(Protocol):
    """The part of a price level that holds one group's orders. The book provides it."""

    def reduce(self, quantity: int) -> None: ...
    def remove(self, order: "Order") -> None: ...


@dataclass(slots=True, eq=False)
class Group:
    """One owner's working orders in one series with the same `group_key`.

    A mass cancel or a close covers either all of a group or none of it, and so ends it in one step.
    """

    owner: str
    terms: Terms  # of its first order; only the series and the key hold for the others
    unsaved: dict[int, "Order"]  # where its orders note that they have changed; all groups share it
    count: int = 0
    ids: list[int] = field(default_factory=list)  # a heap of its orders' IDs, and of some that have left
    holdings: set[Holder] = field(default_factory=set)
    ending: Ending | None = None  # once it is set, the orders have ended and only their reports are still to come


@dataclass(slots=True, eq=False)
class Order:
    """An order or one side of a quote. It works while it has `leaves`, unless its group has ended.

    Its methods note each change for the store, and keep the size of its price level right.
    """

    id: int
    owner: str
    terms: Terms
    received: int
    priority: int  # its place in time: lower goes first
    leaves: int
    status: Status = "new"
    filled: int = 0
    notional: int = 0
    place: Place = ""
    why: Explanation | None = None  # the last thing that the exchange did to it unasked
    leg_notionals: tuple[int, ...] = ()
    # These two are not stored. The market sets the group when it takes the order in, and the book sets the holding.
    group: Group = field(init=False, repr=False)
    holding: Holder | None = field(default=None, init=False, repr=False)

    def state(self) -> tuple[int, str, Terms, Status, int, int]:
        """The fields that each OrderEvent starts with."""
        return self.id, self.owner, self.terms, self.status, self.filled, self.notional

    def accepts(self, price: int) -> bool:
        """Whether its limit allows a trade at this price."""
        limit = self.terms.price
        return not limit or (price <= limit if self.terms.side == "buy" else price >= limit)

    def move(self, place: Place = "") -> None:
        """Leave the book, for a place outside it or for none."""
        if self.holding is not None:
            self.holding.remove(self)
            self.holding = None
        self.place = place
        self.group.unsaved[self.id] = self

    def reduce(self, quantity: int) -> None:
        """Lower what is left. The order keeps its place in the queue."""
        self.leaves -= quantity
        if self.holding is not None:
            self.holding.reduce(quantity)
        self.group.unsaved[self.id] = self

    def add_filled(self, quantity: int, notional: int) -> None:
        """A bust or a correction may add less than nothing."""
        self.filled += quantity
        self.notional += notional
        self.group.unsaved[self.id] = self

    def explain(self, why: Explanation) -> None:
        self.why = why
        self.group.unsaved[self.id] = self


class AuctionKind(StrEnum):
    PRICE_IMPROVEMENT = "price_improvement"
    COLA = "cola"
    MARKET_EXHAUST = "market_exhaust"
    PROVISIONAL_AUCTION = "provisional_auction"


@dataclass(slots=True, eq=False)
class Auction:
    """A running auction. Its order, initiator and responses all wait off the book."""

    id: int
    kind: AuctionKind
    order: Order
    ends: int
    initiator: Order | None = None
    reference: int = 0  # the middle of the Auction Quote Range
    responses: list[Order] = field(default_factory=list)
