"""The table of GET routes. The HTTP API, `fixgw ctl` and the reference page all come from it."""

from abc import abstractmethod
from typing import ClassVar

from pydantic import BaseModel, ConfigDict, Field

from fixgw.settings.values import SeriesSymbol, Underlying
from fixgw.venue import views
from fixgw.venue.actions.orders import OrderId
from fixgw.venue.venue import Venue

MOST_ITEMS = 1000


class Query(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    path: ClassVar[str]

    @abstractmethod
    def read(self, venue: Venue, now: int) -> views.Json: ...


class Paged(Query):
    after: str | None = Field(None, description="The `next` of the page before.")
    limit: int = Field(100, ge=1, le=MOST_ITEMS, description=f"The most items on a page, up to {MOST_ITEMS}.")


class Status(Query):
    """The venue's clock and state."""

    path = "/status"

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.status(venue, now)


class Sessions(Paged):
    """The FIX sessions, with their state and sequence numbers."""

    path = "/sessions"

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.sessions(venue, self.after, self.limit)


class Refusals(Paged):
    """The latest 100 Logons that were refused, newest first, each with its cause."""

    path = "/refusals"

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.refusals(venue, self.after, self.limit)


class Orders(Paged):
    """The orders. Read on until `next` is null."""

    path = "/orders"

    session: str | None = Field(None, description="Only this session's orders.")
    series: SeriesSymbol | None = Field(None, description="Only orders in this series.")
    status: str | None = Field(None, description="Only orders with this status, as the list spells it.")
    waits_in: str | None = Field(
        None, description="Only working orders that wait there: book, stops, opening, auction or manual."
    )
    cl_ord_id: str | None = Field(None, description="Only orders whose latest ClOrdID(11) holds this, in either case.")
    newest_first: bool = Field(False, description="Start from the latest order, and go back.")

    def read(self, venue: Venue, now: int) -> views.Json:
        filters = self.session, self.series, self.status, self.waits_in, self.cl_ord_id
        return views.orders(venue, self.after, self.limit, *filters, self.newest_first)


class Order(Query):
    """One order and its story, with the rule behind each step. Read on until `next` is null."""

    path = "/orders/{order_id}"

    order_id: OrderId = Field(description="The order's OrderID(37).")
    after: str | None = Field(None, description="The `next` of the page before.")

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.order(venue, self.order_id, self.after)


class Trades(Paged):
    """The trades, with the ExecIDs that `bust` and `correct` take. Read on until `next` is null."""

    path = "/trades"

    series: SeriesSymbol | None = Field(None, description="Only trades in this series.")
    newest_first: bool = Field(False, description="Start from the latest trade, and go back.")

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.trades(venue, self.after, self.limit, self.series, self.newest_first)


class Book(Query):
    """One series' book, by price level."""

    path = "/books/{series}"

    series: SeriesSymbol = Field(description="The series, as an OSI symbol.")
    depth: int = Field(10, ge=1, le=MOST_ITEMS, description="The most price levels on each side.")

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.book(venue, self.series, self.depth)


class Classes(Paged):
    """The classes by symbol, each with its state, its timers and its price bands."""

    path = "/classes"

    starts_with: str | None = Field(None, description="Only classes whose symbol starts so, in either case.")

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.classes(venue, self.after, self.limit, self.starts_with)


class Chain(Paged):
    """One class's series with their best prices, by expiry and strike, each call before its put."""

    path = "/chains/{underlying}"

    underlying: Underlying = Field(description="The underlying's symbol.")

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.chain(venue, self.underlying, self.after, self.limit)


class Halts(Paged):
    """The trading halts."""

    path = "/halts"

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.halts(venue, self.after, self.limit)


class Auctions(Paged):
    """The auctions that are running."""

    path = "/auctions"

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.auctions(venue, self.after, self.limit)


class Messages(Paged):
    """The FIX messages received and sent, with passwords masked. Read on until `next` is null."""

    path = "/messages"

    session: str | None = Field(None, description="Only this session's messages.")
    msg_type: str | None = Field(None, description="Only messages with this MsgType(35), by code or name.")
    text: str | None = Field(None, description="Only messages that hold this, in either case. | stands for SOH.")
    newest_first: bool = Field(False, description="Start from the latest message, and go back.")

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.messages(venue, self.after, self.limit, self.session, self.msg_type, self.text, self.newest_first)


class Message(Query):
    """One FIX message, with its fields and their values named."""

    path = "/messages/{id}"

    id: str = Field(min_length=1, description="The message's `id` in the list, or a step's `message_id`.")

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.message(venue, self.id)


class MessageTypes(Query):
    """The types of message in one FIX session's dictionary."""

    path = "/message-types"

    session: str = Field(description="The FIX session's name.")

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.message_types(venue, self.session)


class Findings(Paged):
    """What each client does that would hurt it at a real exchange, and what to change."""

    path = "/findings"

    session: str | None = Field(None, description="Only this session's findings.")

    def read(self, venue: Venue, now: int) -> views.Json:
        return views.findings(venue, self.after, self.limit, self.session)


QUERIES: dict[str, type[Query]] = {
    "status": Status,
    "sessions": Sessions,
    "refusals": Refusals,
    "orders": Orders,
    "order": Order,
    "trades": Trades,
    "book": Book,
    "classes": Classes,
    "chain": Chain,
    "halts": Halts,
    "auctions": Auctions,
    "messages": Messages,
    "message": Message,
    "message_types": MessageTypes,
    "findings": Findings,
}
