"""Hands each request to its feed, and keeps the subscribers of every feed up to date."""

from typing import Any

from fixgw.dialects.publishing import RequestHead, RequestKind
from fixgw.dialects.reports import BusinessRejectReason
from fixgw.session.session import reverse_route
from fixgw.settings.sessions import Limits
from fixgw.store.trades import StoredTrades
from fixgw.venue.publishing.books import Books
from fixgw.venue.publishing.feed import Feed, Recipient, Refusal
from fixgw.venue.publishing.listings import Definitions, Listings
from fixgw.venue.publishing.statuses import SecurityStatuses, SessionStatuses
from fixgw.venue.sessions import SessionContext
from fixgw.wire.message import Message
from fixgw.wire.tags import MsgType
from matching.exchange import Exchange
from matching.model.events import Event

MOST_SUBSCRIPTIONS = 1_000  # for one connection; each series of a MarketDataRequest counts


class Publisher:
    """Serves market data, the security list and trading status. A subscription lasts as long as its connection.

    While it is `active`, `publish` must follow every command and timer, also one that had no events.
    """

    def __init__(self, limits: Limits, trades: StoredTrades) -> None:
        self.active = False  # whether anyone has a subscription
        self._books = Books(limits, trades)
        # By the request's MsgType(35), in the order of publishing: a class is said to be open before its trades.
        self._feeds: dict[str, Feed[Any]] = {
            MsgType.TRADING_SESSION_STATUS_REQUEST: SessionStatuses(),
            MsgType.SECURITY_STATUS_REQUEST: SecurityStatuses(),
            MsgType.MARKET_DATA_REQUEST: self._books,
            MsgType.SECURITY_LIST_REQUEST: Listings(),
            MsgType.SECURITY_DEFINITION_REQUEST: Definitions(),
        }

    def serve(self, exchange: Exchange, context: SessionContext, request: Message, now: int) -> None:
        feed, codec = self._feeds[request.msg_type], context.dialect.publishing
        head = codec.read_head(request)
        recipient = Recipient(context, codec, request, head.request_id, reverse_route(request))
        if lack := codec.unanswerable(request.msg_type):
            text = f"{Refusal.UNSUPPORTED_REQUEST}: {lack}"
            recipient.reject(None, text, now, BusinessRejectReason.UNSUPPORTED_MESSAGE_TYPE)
        elif refused := self._refusal(feed, context, head):
            refusal, text = refused
            feed.refuse(recipient, refusal, f"{refusal}: {text}", now)
        elif head.kind is RequestKind.UNSUBSCRIBE:
            feed.unsubscribe(context, head.request_id)
        elif (subscription := feed.answer(exchange, recipient, now)) is not None:
            if head.kind is RequestKind.SUBSCRIBE:
                feed.subscribe(exchange, recipient, subscription)
            self.publish(exchange, [], now)  # the request may have listed a series
        self.active = bool(self._subscribed())

    def publish(self, exchange: Exchange, events: list[Event], now: int) -> None:
        for feed in self._subscribed():
            feed.publish(exchange, events, now)

    def start_over(self, exchange: Exchange, now: int) -> None:
        """A reset has replaced the exchange. The subscriptions go on, from the state of the new one."""
        for feed in self._subscribed():
            feed.start_over(exchange, now)
        self.active = bool(self._subscribed())

    def show_again(self, exchange: Exchange, context: SessionContext, now: int) -> None:
        """A resend leaves market data out, so new snapshots take its place."""
        self._books.show_again(exchange, context, now)

    def forget(self, context: SessionContext) -> None:
        """End all the subscriptions of a connection that has closed."""
        for feed in self._subscribed():
            for request_id in list(feed.subscriptions.get(context, ())):
                feed.unsubscribe(context, request_id)
        self.active = bool(self._subscribed())

    def _subscribed(self) -> list[Feed[Any]]:
        return [feed for feed in self._feeds.values() if feed.subscriptions]

    def _refusal(self, feed: Feed[Any], context: SessionContext, head: RequestHead) -> tuple[Refusal, str] | None:
        if head.unsupported:
            return Refusal.UNSUPPORTED_REQUEST, head.unsupported
        in_use = head.request_id in feed.subscriptions.get(context, ())
        named = f"{head.id_label} {head.request_id}"
        if head.kind is RequestKind.UNSUBSCRIBE:
            return None if in_use else (Refusal.UNKNOWN_REQUEST_ID, f"this connection has no subscription with {named}")
        if in_use:
            return Refusal.DUPLICATE_REQUEST_ID, f"{named} belongs to a subscription; end that, or use another ID"
        total = head.subscriptions
        if head.kind is RequestKind.SUBSCRIBE:
            total += sum(each.held_by(context) for each in self._feeds.values())
        if total > MOST_SUBSCRIPTIONS:
            text = f"this would make {total}, and a connection may have {MOST_SUBSCRIPTIONS}"
            return Refusal.SUBSCRIPTION_LIMIT, text
        return None
