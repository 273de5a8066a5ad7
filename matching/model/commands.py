"""All that can be asked of the exchange."""

from dataclasses import dataclass, field

from matching.model.orders import Side, Terms
from matching.model.reasons import Explanation
from matching.model.rulebook import HouseQuote
from matching.model.states import LuldState
from matching.model.steps import Step


class Command:
    __slots__ = ()


class Impossible(Exception):
    """A control command that could never be carried out. Nothing has changed."""


class Forbidden(Exception):
    """A control command that the present state does not allow. Nothing has changed."""


@dataclass(slots=True)
class NewOrder(Command):
    owner: str
    terms: Terms
    decode_error: Explanation | None = None  # a fault that the gateway found; an earlier check's reject wins over it
    possible_resend: bool = False


@dataclass(slots=True)
class ReactingOrder(NewOrder):
    """An order whose outcome these steps script. It does not go to the book."""

    steps: tuple[Step, ...] = field(kw_only=True)


@dataclass(slots=True)
class Response(NewOrder):
    """An order for the auction that its terms name."""


@dataclass(slots=True)
class NewCross(Command):
    owner: str
    sides: tuple[Terms, ...]  # the agency order first
    decode_error: Explanation | None = None
    possible_resend: bool = False


@dataclass(slots=True)
class Replace(Command):
    owner: str
    orig_cl_ord_id: str
    terms: Terms
    decode_error: Explanation | None = None
    possible_resend: bool = False
    may_keep_priority: bool = True  # if it only lowers the quantity


@dataclass(slots=True)
class Cancel(Command):
    owner: str
    orig_cl_ord_id: str
    cl_ord_id: str
    side: Side | None = None  # None: the request does not give it
    series: str | None = None
    possible_resend: bool = False


@dataclass(frozen=True, slots=True)
class Scope:
    """Some of one owner's orders. None matches all."""

    series: str | None = None
    underlying: str | None = None
    side: Side | None = None

    def covers(self, terms: Terms) -> bool:
        return (
            self.series in (None, terms.series)
            and (self.underlying is None or self.underlying == terms.underlying)
            and self.side in (None, terms.side)
        )


@dataclass(slots=True)
class MassCancel(Command):
    owner: str
    cl_ord_id: str
    scope: Scope
    decode_error: Explanation | None = None
    possible_resend: bool = False


@dataclass(slots=True)
class QuoteEntry:
    series: str
    sides: tuple[Terms, ...]  # the bid, then the offer; none withdraws the quote
    decode_error: Explanation | None = None


@dataclass(slots=True)
class SetQuotes(Command):
    owner: str
    entries: list[QuoteEntry]
    firm: str = ""


@dataclass(slots=True)
class CancelQuotes(Command):
    owner: str
    scopes: list[Scope]
    decode_error: Explanation | None = None


@dataclass(slots=True)
class CancelOnDisconnect(Command):
    owner: str


@dataclass(slots=True)
class SetQuote(Command):
    series: str
    quote: HouseQuote


@dataclass(slots=True)
class SetAwayQuote(Command):
    series: str
    market: str
    quote: HouseQuote


@dataclass(slots=True)
class SetPriceBands(Command):
    underlying: str
    lower: int
    upper: int


@dataclass(slots=True)
class SetUnderlyingQuote(Command):
    underlying: str
    bid: int
    ask: int


@dataclass(slots=True)
class ForceLuld(Command):
    underlying: str
    state: LuldState


@dataclass(slots=True)
class HaltClass(Command):
    underlying: str


@dataclass(slots=True)
class ResumeClass(Command):
    underlying: str


@dataclass(slots=True)
class TripCircuitBreaker(Command):
    level: int


@dataclass(slots=True)
class PreOpen(Command):
    underlying: str | None = None  # None: every class


@dataclass(slots=True)
class Open(Command):
    underlying: str | None = None


@dataclass(slots=True)
class Close(Command):
    underlying: str | None = None


@dataclass(slots=True)
class FillOrder(Command):
    order_id: int
    quantity: int | None = None  # None: all that is left
    price: int | None = None  # None: the order's limit


@dataclass(slots=True)
class CancelOrder(Command):
    order_id: int


@dataclass(slots=True)
class ReduceOrder(Command):
    order_id: int
    quantity: int  # the new total


@dataclass(slots=True)
class DoneForDay(Command):
    order_id: int


@dataclass(slots=True)
class BustTrade(Command):
    trade_id: int


@dataclass(slots=True)
class CorrectTrade(Command):
    trade_id: int
    quantity: int | None = None  # None: as it was
    price: int | None = None


@dataclass(slots=True)
class HouseResponse(Command):
    price: int
    quantity: int | None = None  # None: all of the auctioned order
    auction_id: int | None = None  # None: the latest


@dataclass(slots=True)
class HouseCross(Command):
    series: str
    side: Side
    quantity: int
    price: int


@dataclass(slots=True)
class TakeSpread(Command):
    order_id: int
    quantity: int | None = None  # None: all that is left
    price: int | None = None  # None: the order's limit
