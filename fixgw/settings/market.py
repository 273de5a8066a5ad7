"""Settings for the market: its rules, its classes and its house market maker."""

from typing import Annotated, Any, Literal

from pydantic import Field, ValidatorFunctionWrapHandler, field_validator

from fixgw.settings.fields import ABOVE_ZERO, Code, Flag, Line
from fixgw.settings.schema import Section, one_of
from fixgw.settings.values import Milliseconds, Price, SeriesSymbol, Size, Underlying, refusal
from matching.model.prices import CENT, Increments
from matching.model.rulebook import BidTest, HouseQuote, Listing, Unconverted, ZeroBidRule


class ZeroBid(Section):
    bid: Annotated[BidTest, one_of(BidTest)] = Field(
        default=BidTest.OWN, description="Whose bid must be zero for a market sell to be converted."
    )
    max_spread: Price | None = Field(
        default=None, description="Convert only if this exchange's spread is at most this."
    )
    price: Annotated[Price, ABOVE_ZERO] | None = Field(
        default=None, description="The converted order's limit price; if none, the class's lowest increment."
    )
    otherwise: Annotated[Unconverted, one_of(Unconverted)] = Field(
        default=Unconverted.ROUTE,
        description="What becomes of a market sell that finds no bid here and is not converted.",
    )
    report: Flag = Field(default=True, description="Send an ExecutionReport for the conversion.")

    def rule(self) -> ZeroBidRule:
        return ZeroBidRule(bid=self.bid, max_spread=self.max_spread, price=self.price, otherwise=self.otherwise)


class Rules(Section):
    zero_bid: ZeroBid = Field(default=ZeroBid(), description="Market sells that find no bid.")
    luld: Flag = Field(default=True, description="Reject market orders in a Limit State or a Straddle State.")
    stops: Flag = Field(default=True, description="Accept stop and stop-limit orders.")
    complex_orders: Flag = Field(default=True, description="Accept complex orders.")
    price_improvement: Flag = Field(default=True, description="Run a price-improvement auction for a NewOrderCross.")
    market_exhaust: Flag = Field(
        default=False, description="Auction an order that would trade or route where no market maker quotes."
    )
    market_orders_in_halt: Annotated[Literal["reject", "queue"], one_of(["reject", "queue"])] = Field(
        default="reject", description="Reject market orders in a halt, or queue them for the reopening."
    )
    max_quantity: Size = Field(default=999_999, description="The most contracts in one order.")
    require_position_effect: Flag = Field(default=False, description="Reject an order that has no PositionEffect(77).")


class Opening(Section):
    duration_ms: Milliseconds = Field(
        default=0, alias="seconds", description="How long an opening or a reopening takes."
    )
    strategy_ms: Milliseconds = Field(
        default=0, alias="strategy_seconds", description="How long after its legs a complex strategy opens."
    )


class Auctions(Section):
    cola_ms: Annotated[Milliseconds, ABOVE_ZERO] = Field(
        default=1000, alias="cola_seconds", description="How long a COLA takes responses."
    )
    price_improvement_ms: Annotated[Milliseconds, ABOVE_ZERO] = Field(
        default=1000, alias="price_improvement_seconds", description="How long a cross is exposed."
    )
    exhaust_ms: Annotated[Milliseconds, ABOVE_ZERO] = Field(
        default=1000, alias="exhaust_seconds", description="How long Market Exhaust or its provisional auction lasts."
    )
    quote_range: Price = Field(
        default=50 * CENT, description="How far the Auction Quote Range reaches from the order's first price."
    )


class ReasonOverride(Section):
    text: Line | None = Field(default=None, description="What to send in Text(58).")
    code: Code | None = Field(default=None, description="What to send in OrdRejReason(103) or CxlRejReason(102).")


class OptionClass(Section):
    underlying: Underlying = Field(description="The underlying's symbol, which is the root of its series.")
    increments: Annotated[Increments, one_of(Increments)] = Field(
        default=Increments.STANDARD, description="The schedule of minimum price increments."
    )
    multiply_listed: Flag = Field(default=True, description="Whether other exchanges list the class too.")
    series: tuple[SeriesSymbol, ...] | None = Field(
        default=None, description="The listed series; if none, any series is listed on first use."
    )

    def listing(self) -> Listing:
        series = None if self.series is None else frozenset(self.series)
        return Listing(increments=self.increments, multiply_listed=self.multiply_listed, series=series)


class Quote(Section):
    bid: Price | None = Field(default=None, description="The bid; 0 or none is no bid.")
    ask: Price | None = Field(default=None, description="The offer; 0 or none is no offer.")
    bid_size: Size = Field(default=100, description="Contracts bid for.")
    ask_size: Size = Field(default=100, description="Contracts offered.")

    def house_quote(self) -> HouseQuote:
        return HouseQuote(bid=self.bid or 0, ask=self.ask or 0, bid_size=self.bid_size, ask_size=self.ask_size)


class HouseSettings(Section):
    default: Quote | None = Field(default=None, description="The quote for each series that has none of its own.")
    quotes: dict[SeriesSymbol, Quote] = Field(default={}, description="Quotes by series.")

    @field_validator("quotes", mode="wrap")
    @classmethod
    def _one_quote_a_series(cls, given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        quotes = validate(given)
        if len(quotes) < len(given):
            raise refusal("one series is quoted twice, under two spellings of its symbol")
        return quotes
