"""The table of GET routes. The HTTP API, `fixgw ctl` and the reference page all come from it."""

from abc import abstractmethod
from typing import ClassVar

from pydantic import BaseModel, ConfigDict, Field

from fixgw.settings.values import SeriesSymbol
from fixgw.venue import trade_views, views
from fixgw.venue.venue import Venue

MOST_ITEMS = 1000


class Query(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    path: ClassVar[str]

    @abstractmethod
    def read(self, venue: Venue, now: int) -> object: ...


class Paged(Query):
    after: str | None = Field(None, description="The `next` of the page before.")
    limit: int = Field(100, ge=1, le=MOST_ITEMS, description=f"The most items on a page, up to {MOST_ITEMS}.")


class Status(Query):
    """The venue's clock and state."""

    path = "/status"

    def read(self, venue: Venue, now: int) -> object:
        return views.status(venue, now)


class Sessions(Paged):
    """The FIX sessions, with their state and sequence numbers."""

    path = "/sessions"

    def read(self, venue: Venue, now: int) -> object:
        return views.sessions(venue, self.after, self.limit)


class Orders(Paged):
    """The orders."""

    path = "/orders"

    session: str | None = Field(None, description="Only this session's orders.")
    series: SeriesSymbol | None = Field(None, description="Only orders in this series.")
    status: str | None = Field(None, description="Only orders with this status, as the list spells it.")

    def read(self, venue: Venue, now: int) -> object:
        return views.orders(venue, self.after, self.limit, self.session, self.series, self.status)


class Trades(Paged):
    """The trades, with the ExecIDs that `bust` and `correct` take. Read on until `next` is null."""

    path = "/trades"

    series: SeriesSymbol | None = Field(None, description="Only trades in this series.")
    newest_first: bool = Field(False, description="Start from the latest trade, and go back.")

    def read(self, venue: Venue, now: int) -> object:
        return trade_views.trades(venue, self.after, self.limit, self.series, self.newest_first)


class Book(Query):
    """One series' book, by price level."""

    path = "/books/{series}"

    series: SeriesSymbol = Field(description="The series, as an OSI symbol.")
    depth: int = Field(10, ge=1, le=MOST_ITEMS, description="The most price levels on each side.")

    def read(self, venue: Venue, now: int) -> object:
        return views.book(venue, self.series, self.depth)


class Halts(Paged):
    """The trading halts."""

    path = "/halts"

    def read(self, venue: Venue, now: int) -> object:
        return views.halts(venue, self.after, self.limit)


class Auctions(Paged):
    """The auctions that are running."""

    path = "/auctions"

    def read(self, venue: Venue, now: int) -> object:
        return views.auctions(venue, self.after, self.limit)


class Messages(Paged):
    """The FIX messages received and sent, with passwords masked."""

    path = "/messages"

    session: str | None = Field(None, description="Only this session's messages.")
    msg_type: str | None = Field(None, description="Only messages with this MsgType(35).")

    def read(self, venue: Venue, now: int) -> object:
        return views.messages(venue, self.after, self.limit, self.session, self.msg_type)


class Findings(Paged):
    """What each client does that would hurt it at a real exchange, and what to change."""

    path = "/findings"

    session: str | None = Field(None, description="Only this session's findings.")

    def read(self, venue: Venue, now: int) -> object:
        return views.findings(venue, self.after, self.limit, self.session)


QUERIES: dict[str, type[Query]] = {
    "status": Status,
    "sessions": Sessions,
    "orders": Orders,
    "trades": Trades,
    "book": Book,
    "halts": Halts,
    "auctions": Auctions,
    "messages": Messages,
    "findings": Findings,
}
