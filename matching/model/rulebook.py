"""All that differs between venues, as data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, time, tzinfo
from enum import StrEnum
from typing import Protocol

from matching.model.prices import CENT, Increments


class BidTest(StrEnum):
    """Whose bid must be zero for a market sell to be converted."""

    OWN = "own"
    NBBO = "nbbo"


class Unconverted(StrEnum):
    """What becomes of a market sell that finds no bid here and is not converted."""

    ROUTE = "route"
    MANUAL = "manual"


@dataclass(frozen=True, slots=True)
class ZeroBidRule:
    bid: BidTest = BidTest.OWN
    max_spread: int | None = None
    price: int | None = None  # None: the class's lowest increment
    otherwise: Unconverted = Unconverted.ROUTE


@dataclass(frozen=True, slots=True)
class Listing:
    """One class of options."""

    increments: Increments = Increments.STANDARD
    multiply_listed: bool = True
    series: frozenset[str] | None = None  # None: any series, on first use


@dataclass(frozen=True, slots=True)
class Hours:
    pre_open: time
    open: time
    close: time
    weekdays: frozenset[int]  # Monday is 0


@dataclass(frozen=True, slots=True)
class HouseQuote:
    """What the house market maker shows in a series. A price of 0 is no quote on that side."""

    bid: int = 0
    ask: int = 0
    bid_size: int = 100
    ask_size: int = 100


class Quoter(Protocol):
    """A market maker with standing quotes, which the exchange shows when a series opens and renews when they trade."""

    def series_to_list(self) -> Iterable[str]:
        """Those to list from the start."""

    def standing_quote(self, series: str) -> HouseQuote | None:
        """Asked when a series is listed, and again after a restart, when it must answer the same."""


@dataclass(frozen=True, slots=True)
class Rulebook:
    """One venue's rules. The defaults are those of Phlx in 2018, and durations are in milliseconds."""

    zero_bid: ZeroBidRule = ZeroBidRule()
    luld: bool = True
    stops: bool = True
    queue_market_orders_in_halt: bool = False
    max_quantity: int = 999_999
    complex_orders: bool = True
    price_improvement: bool = True
    market_exhaust: bool = False

    cola_ms: int = 1000
    price_improvement_ms: int = 1000
    exhaust_ms: int = 1000
    auction_quote_range: int = 50 * CENT

    start_open: bool = True
    opening_ms: int = 0
    strategy_opening_ms: int = 0
    time_zone: tzinfo = UTC
    hours: Hours | None = None  # None: open until told otherwise

    classes: Mapping[str, Listing] | None = None  # None: any underlying, on first use
    max_series: int = 100_000
    house: Quoter | None = None
