"""The desk's one door to all that is published."""

from typing import Any

from fixgw.session.session import reverse_route
from fixgw.settings.sessions import Limits
from fixgw.venue.publishing.books import Books
from fixgw.venue.publishing.feed import Asker, Feed, Refusal
from fixgw.venue.publishing.listings import Listings
from fixgw.venue.publishing.statuses import SecurityStatuses, SessionStatuses
from fixgw.venue.sessions import SessionContext
from fixgw.wire.message import Message
from fixgw.wire.standard import label
from matching.market import Market
from matching.model.events import Event

MOST_SUBSCRIPTIONS = 1_000  # for one connection; each series of a MarketDataRequest counts
_SNAPSHOT, _SUBSCRIBE, _UNSUBSCRIBE = "0", "1", "2"  # SubscriptionRequestType(263)


class Publisher:
    def __init__(self, limits: Limits) -> None:
        self.active = False  # while it is not, an order pays nothing
        self._books = Books(limits)
        # By the request's MsgType(35), in the order of publishing: a class is said to be open before its trades.
        self.services: dict[str, Feed[Any]] = {
            "g": SessionStatuses(),
            "e": SecurityStatuses(),
            "V": self._books,
            "x": Listings(),
        }

    def serve(self, market: Market, context: SessionContext, request: Message, now: int) -> None:
        feed, kind = self.services[request.msg_type], request.fields.get(263, _SNAPSHOT)
        asker = Asker(context, request.fields[feed.id_tag], reverse_route(request))
        if refused := self._refusal(feed, asker, request, kind):
            refusal, text = refused
            feed.refuse(asker, request, refusal, f"{refusal}: {text}", now)
        elif kind == _UNSUBSCRIBE:
            feed.unsubscribe(context, asker.request_id)
        elif (subscription := feed.answer(market, asker, request, now)) is not None:
            if kind == _SUBSCRIBE:
                feed.subscribe(asker, subscription)
            self.publish(market, [], now)  # the request may have listed a series
        self.active = bool(self._subscribed())

    def publish(self, market: Market, events: list[Event], now: int) -> None:
        for feed in self._subscribed():
            feed.publish(market, events, now)

    def start_over(self, market: Market, now: int) -> None:
        for feed in self._subscribed():
            feed.start_over(market, now)
        self.active = bool(self._subscribed())

    def show_again(self, market: Market, context: SessionContext, now: int) -> None:
        """A resend leaves market data out, so new snapshots take its place."""
        self._books.show_again(market, context, now)

    def forget(self, context: SessionContext) -> None:
        for feed in self._subscribed():
            for request_id in list(feed.subscriptions.get(context, ())):
                feed.unsubscribe(context, request_id)
        self.active = bool(self._subscribed())

    def _subscribed(self) -> list[Feed[Any]]:
        return [feed for feed in self.services.values() if feed.subscriptions]

    def _refusal(self, feed: Feed[Any], asker: Asker, request: Message, kind: str) -> tuple[Refusal, str] | None:
        in_use = asker.request_id in feed.subscriptions.get(asker.context, ())
        named = f"{label(feed.id_tag)} {asker.request_id}"
        if kind == _UNSUBSCRIBE:
            return None if in_use else (Refusal.UNKNOWN_REQUEST_ID, f"this connection has no subscription with {named}")
        if in_use:
            return Refusal.DUPLICATE_REQUEST_ID, f"{named} belongs to a subscription; end that, or use another ID"
        total = len(request.groups.get(146, ())) or 1
        if kind == _SUBSCRIBE:
            total += sum(each.held_by(asker.context) for each in self.services.values())
        if total > MOST_SUBSCRIPTIONS:
            return (
                Refusal.SUBSCRIPTION_LIMIT,
                f"this would make {total}, and a connection may have {MOST_SUBSCRIPTIONS}",
            )
        return None
