"""The table of control actions. The HTTP routes, `fixgw ctl` and the reference page all come from it."""

from abc import abstractmethod
from typing import TYPE_CHECKING, Annotated

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

from fixgw.settings.fields import Name
from fixgw.settings.schema import one_of
from fixgw.settings.values import Milliseconds, Price, SeriesSymbol, Size, Underlying, whole_number
from fixgw.venue.errors import ActionRefused
from matching import commands
from matching.commands import Command
from matching.rulebook import HouseQuote
from matching.states import LuldState

if TYPE_CHECKING:
    from fixgw.venue.venue import Venue

LONGEST_ADVANCE_MS = 366 * 24 * 60 * 60 * 1000

QuoteSize = Annotated[int, whole_number(0, 999_999_999), WithJsonSchema({"type": "integer", "minimum": 0})]
OrderId = Annotated[int, whole_number(1, 10**15 - 1), WithJsonSchema({"type": ["string", "integer"]})]
Level = Annotated[int, whole_number(1, 3), WithJsonSchema({"type": "integer", "enum": [1, 2, 3]})]


class Action(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @abstractmethod
    def run(self, venue: "Venue", now: int) -> None: ...


class MarketAction(Action):
    """An action that is one command to the exchange."""

    @abstractmethod
    def command(self) -> Command: ...

    def run(self, venue: "Venue", now: int) -> None:
        venue.desk.apply(self.command())


class OnUnderlying(MarketAction):
    underlying: Underlying = Field(description="The underlying's symbol.")


class OnClasses(MarketAction):
    underlying: Underlying | None = Field(None, description="Only this underlying's class; if none, every class.")


class OnOrder(MarketAction):
    order_id: OrderId = Field(description="The order's OrderID(37).")


class Quote(MarketAction):
    """Set the house market maker's quote, which replaces its last. The quote is not replenished when it trades."""

    series: SeriesSymbol = Field(description="The series, as an OSI symbol.")
    bid: Price | None = Field(None, description="The bid; 0 or none is no bid.")
    ask: Price | None = Field(None, description="The offer; 0 or none is no offer.")
    bid_size: QuoteSize = Field(100, description="Contracts bid for.")
    ask_size: QuoteSize = Field(100, description="Contracts offered.")

    def quote(self) -> HouseQuote:
        return HouseQuote(self.bid or 0, self.ask or 0, self.bid_size, self.ask_size)

    def command(self) -> Command:
        return commands.SetQuote(self.series, self.quote())


class AwayQuote(Quote):
    """Set another exchange's quote in a multiply listed series, which replaces that exchange's last."""

    market: Name = Field("AWAY", description="The other exchange, as LastMkt(30) will name it.")

    def command(self) -> Command:
        return commands.SetAwayQuote(self.series, self.market, self.quote())


class PriceBands(OnUnderlying):
    """Set an underlying's Limit Up-Limit Down price bands."""

    lower: Price = Field(description="The lower band.")
    upper: Price = Field(description="The upper band.")

    def command(self) -> Command:
        return commands.SetPriceBands(self.underlying, self.lower, self.upper)


class UnderlyingQuote(OnUnderlying):
    """Set the stock's national best bid and offer. With the bands, it gives the Limit or Straddle State."""

    bid: Price | None = Field(None, description="The best bid; 0 or none is no bid.")
    ask: Price | None = Field(None, description="The best offer; 0 or none is no offer.")

    def command(self) -> Command:
        return commands.SetUnderlyingQuote(self.underlying, self.bid or 0, self.ask or 0)


class Luld(OnUnderlying):
    """Force an underlying's Limit Up-Limit Down state. A forced state holds, with no timer, until it is changed."""

    state: Annotated[LuldState, one_of(LuldState)] = Field(
        description="`normal` ends any state, forced or not, until the next `underlying_quote`."
    )

    def command(self) -> Command:
        return commands.ForceLuld(self.underlying, self.state)


class Halt(OnUnderlying):
    """Halt a class. Its orders stay, and its market makers' quotes are purged."""

    def command(self) -> Command:
        return commands.HaltClass(self.underlying)


class Resume(OnUnderlying):
    """End a `halt`. The class reopens, unless a trading pause or a circuit breaker still halts it."""

    def command(self) -> Command:
        return commands.ResumeClass(self.underlying)


class CircuitBreaker(MarketAction):
    """Halt every class with a market-wide circuit breaker."""

    level: Level = Field(description="Levels 1 and 2 last 15 minutes, and level 3 until the next `pre_open`.")

    def command(self) -> Command:
        return commands.TripCircuitBreaker(self.level)


class PreOpen(OnClasses):
    """Take orders but do not trade. After a close of every class, it starts the next trading day."""

    def command(self) -> Command:
        return commands.PreOpen(self.underlying)


class Open(OnClasses):
    """Start the opening, which takes `opening.seconds` and waits out a halt, a Limit State or a Straddle State."""

    def command(self) -> Command:
        return commands.Open(self.underlying)


class Close(OnClasses):
    """Stop trading for the day. Day orders and GTD orders that are due expire."""

    def command(self) -> Command:
        return commands.Close(self.underlying)


class Fill(OnOrder):
    """Fill a working order against the house, such as one that waits for manual handling."""

    quantity: Size | None = Field(None, description="Contracts to fill; if none, all that are left.")
    price: Price | None = Field(None, description="The price; if none, the order's limit.")

    def command(self) -> Command:
        return commands.FillOrder(self.order_id, self.quantity, self.price)


class CancelOrder(OnOrder):
    """Cancel a working order, unasked by its owner."""

    def command(self) -> Command:
        return commands.CancelOrder(self.order_id)


class Advance(Action):
    """Move market time on, and fire every timer on the way, in order. A real clock runs on from there."""

    seconds: Milliseconds = Field(description="How far, to the millisecond; a year at most.")

    def run(self, venue: "Venue", now: int) -> None:
        if self.seconds > LONGEST_ADVANCE_MS:
            raise ActionRefused(f"seconds is more than {LONGEST_ADVANCE_MS // 1000}, which is a year")
        venue.advance(self.seconds, now)


class Reset(Action):
    """Make the venue as it starts fresh. Orders go unreported. A client that is logged on stays so, in sequence."""

    def run(self, venue: "Venue", now: int) -> None:
        venue.reset(now)


ACTIONS: dict[str, type[Action]] = {
    "quote": Quote,
    "away_quote": AwayQuote,
    "price_bands": PriceBands,
    "underlying_quote": UnderlyingQuote,
    "luld": Luld,
    "halt": Halt,
    "resume": Resume,
    "circuit_breaker": CircuitBreaker,
    "pre_open": PreOpen,
    "open": Open,
    "close": Close,
    "advance": Advance,
    "fill": Fill,
    "cancel_order": CancelOrder,
    "reset": Reset,
}
