"""Actions on the market: quotes, LULD, halts and the trading day."""

from typing import Annotated

from pydantic import Field, WithJsonSchema

from fixgw.settings.fields import Name
from fixgw.settings.schema import one_of
from fixgw.settings.values import Price, SeriesSymbol, Underlying, whole_number
from fixgw.venue.actions.base import MarketAction
from matching.model import commands
from matching.model.commands import Command
from matching.model.rulebook import HouseQuote
from matching.model.states import LuldState

QuoteSize = Annotated[int, whole_number(0, 999_999_999), WithJsonSchema({"type": "integer", "minimum": 0})]
Level = Annotated[int, whole_number(1, 3), WithJsonSchema({"type": "integer", "enum": [1, 2, 3]})]


class OnUnderlying(MarketAction):
    underlying: Underlying = Field(description="The underlying's symbol.")


class OnClasses(MarketAction):
    underlying: Underlying | None = Field(None, description="Only this underlying's class; if none, every class.")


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
