"""A venue's settings, as a whole."""

from datetime import UTC, datetime, timedelta
from operator import attrgetter
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import Field

from fixgw.agents.house import House
from fixgw.dialects.definition import Definition, Wording
from fixgw.settings.fields import FileName, Moment, Name, TimeZone, distinct
from fixgw.settings.hours import TradingHours
from fixgw.settings.market import Auctions, HouseSettings, Opening, OptionClass, ReasonOverride, Rules
from fixgw.settings.pruning import PruningSettings
from fixgw.settings.reactions import ReactionSettings
from fixgw.settings.schema import Section, one_of
from fixgw.settings.sessions import Limits, ListedSession, SessionSettings
from fixgw.settings.tls import TlsSettings
from matching.model.reasons import Reason
from matching.model.rulebook import Listing, Rulebook
from matching.model.series import underlying_of

DEFAULT_PROFILE = "phlx-2018"

_EPOCH = datetime.fromtimestamp(0, UTC)


class Settings(Section):
    """All that a venue file can say. It is frozen, and once loaded it includes what the file extends."""

    extends: FileName = Field(
        default=DEFAULT_PROFILE, description="The bundled profile or the file that this one builds on."
    )
    comp_id: Name | None = Field(default=None, description="The venue's CompID; if none, it answers to any.")
    start: Annotated[Literal["open", "pre_open"], one_of(["open", "pre_open"])] = Field(
        default="open", description="The state in which a fresh venue starts."
    )
    clock: Annotated[Literal["real", "manual"], one_of(["real", "manual"])] = Field(
        default="real", description="Whether market time runs with the wall clock, or moves only by `advance`."
    )
    start_time: Moment | None = Field(default=None, description="Market time when a fresh venue starts; if none, now.")
    time_zone: TimeZone = Field(
        default="America/New_York", description="The zone of the trading day and of start_time."
    )
    hours: TradingHours | None = Field(default=None, description="The daily schedule; if none, it is always open.")
    opening: Opening = Field(default=Opening(), description="The opening process.")
    auctions: Auctions = Field(default=Auctions(), description="The auctions' timers and price range.")
    rules: Rules = Field(default=Rules(), description="The rules that differ between exchanges.")
    reasons: dict[Annotated[Reason, one_of(Reason)], ReasonOverride] = Field(
        default={}, description="Another venue's text and code for a reason."
    )
    sessions: Annotated[tuple[ListedSession, ...], distinct(attrgetter("comp_id"))] | None = Field(
        default=None, description="The clients that may log on; if none, any SenderCompID may."
    )
    session_defaults: SessionSettings = Field(
        default=SessionSettings(), description="What holds for each session that does not say otherwise."
    )
    classes: Annotated[tuple[OptionClass, ...], distinct(attrgetter("underlying"))] | None = Field(
        default=None, description="The listed classes; if none, any underlying is listed on first use."
    )
    house: HouseSettings | None = Field(default=None, description="A market maker that quotes unasked and replenishes.")
    reactions: tuple[ReactionSettings, ...] | None = Field(
        default=None, description="Outcomes that an order can ask for; the first that matches holds."
    )
    durability: Annotated[Literal["buffered", "synced"], one_of(["buffered", "synced"])] = Field(
        default="buffered", description="Whether a commit outlasts a killed process only, or a power loss too."
    )
    pruning: PruningSettings | None = Field(default=None, description="Removes old days; if none, all are kept.")
    tls: TlsSettings | None = Field(default=None, description="TLS on the FIX port; if none, it is plain TCP.")
    limits: Limits = Field(default=Limits(), description="Bounds on what clients can make the venue hold.")

    @property
    def profile(self) -> str:
        """The bundled profile at the root of the chain of files. Loading leaves its name in `extends`."""
        return self.extends

    @property
    def start_ms(self) -> int | None:
        if self.start_time is None:
            return None
        moment = self.start_time.replace(tzinfo=self.start_time.tzinfo or ZoneInfo(self.time_zone))
        return (moment - _EPOCH) // timedelta(milliseconds=1)

    def session(self, sender_comp_id: str) -> SessionSettings | None:
        """The settings for a client, or None if it may not log on."""
        if self.sessions is None:
            return self.session_defaults
        return next((session for session in self.sessions if session.comp_id == sender_comp_id), None)

    def venue_comp_id(self, sender_comp_id: str) -> str | None:
        """The TargetCompID(56) that a client must send: the venue file's, or else its dialect's. None is any."""
        dialect = (self.session(sender_comp_id) or self.session_defaults).dialect
        return self.comp_id or (dialect.comp_id if dialect else None)

    def dialects(self) -> list[Definition]:
        """Those that are named. `auto` adds the plain one of each version."""
        return list(
            dict.fromkeys(each.dialect for each in (self.session_defaults, *(self.sessions or ())) if each.dialect)
        )

    def wordings(self) -> dict[Reason, Wording]:
        return {reason: Wording(theirs.text, theirs.code) for reason, theirs in self.reasons.items()}

    def listings(self) -> dict[str, Listing] | None:
        return None if self.classes is None else {each.underlying: each.listing() for each in self.classes}

    def rulebook(self) -> Rulebook:
        listings = self.listings()
        return Rulebook(
            zero_bid=self.rules.zero_bid.rule(),
            luld=self.rules.luld,
            stops=self.rules.stops,
            queue_market_orders_in_halt=self.rules.market_orders_in_halt == "queue",
            max_quantity=self.rules.max_quantity,
            complex_orders=self.rules.complex_orders,
            price_improvement=self.rules.price_improvement,
            market_exhaust=self.rules.market_exhaust,
            cola_ms=self.auctions.cola_ms,
            price_improvement_ms=self.auctions.price_improvement_ms,
            exhaust_ms=self.auctions.exhaust_ms,
            auction_quote_range=self.auctions.quote_range,
            strategy_opening_ms=self.opening.strategy_ms,
            start_open=self.start == "open",
            opening_ms=self.opening.duration_ms,
            time_zone=ZoneInfo(self.time_zone),
            hours=self.hours.schedule() if self.hours else None,
            classes=listings,
            max_series=self.limits.series,
            house=self._house(listings),
        )

    def _house(self, listings: dict[str, Listing] | None) -> House | None:
        if self.house is None:
            return None
        # A file that narrows the classes drops the quotes that it inherited for other series.
        quotes = {
            series: quote.house_quote() for series, quote in self.house.quotes.items() if listing_of(series, listings)
        }
        return House(default=self.house.default.house_quote() if self.house.default else None, quotes=quotes)


def listing_of(series: str, listings: dict[str, Listing] | None) -> Listing | None:
    """The class of a series, or None if the series cannot be listed."""
    listing = Listing() if listings is None else listings.get(underlying_of(series))
    return listing if listing and (listing.series is None or series in listing.series) else None
