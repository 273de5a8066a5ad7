"""A subscriber to the venue's real market data feed, which knows the books only from its messages."""

from decimal import Decimal

from fixgw.dialects.publishing import PublishingCodec
from fixgw.settings.sessions import Limits
from fixgw.venue.publishing.books import Books
from fixgw.venue.publishing.feed import Recipient
from fixgw.wire.message import Entry, Message
from fixgw.wire.standard import FIX44
from matching.model.prices import DOLLAR
from tests.matching.model.picture import working
from tests.support.subscriber import RebuiltBooks, pairs_of


class Client:
    """Stands where the feed expects the context of a FIX session."""

    def __init__(self):
        self.session = self
        self.rebuilt = RebuiltBooks()

    def send(self, msg_type, body, now, route):
        self.rebuilt.take(pairs_of(f"35={msg_type}|{body}"))

    def ask(self, feed, exchange, series):
        """For the whole depth, with incremental refreshes."""
        groups = {267: [Entry({269: kind}, {}) for kind in "01"], 146: [Entry({55: series}, {})]}
        request = Message(b"", "FIX.4.4", "V", {263: "1", 264: "0", 265: "1"}, groups, frozenset({263, 264, 265}))
        recipient = Recipient(self, PublishingCodec(FIX44), request, series, "")
        return recipient, feed.answer(exchange, recipient, exchange.query.now)


class Subscription:
    def __init__(self, exchange):
        self._exchange, self._feed, self._client = exchange, Books(Limits(), trades=None), Client()

    def follow(self, market):
        """A series is subscribed to only once it is listed, since a request would list it."""
        self._feed.publish(self._exchange, market.events, market.now)
        for series in sorted(market.books.keys() - self._client.rebuilt.books.keys()):
            self._feed.subscribe(self._exchange, *self._client.ask(self._feed, self._exchange, series))

    def equals_the_resting_orders(self, market):
        books = {series: {} for series in market.books}
        for order in working(market).values():
            if order.place == "book" and not order.terms.legs:
                key = "0" if order.terms.side == "buy" else "1", Decimal(order.terms.price) / DOLLAR
                contracts, orders = books[order.terms.series].get(key, (0, 0))
                books[order.terms.series][key] = contracts + order.leaves, orders + 1
        for levels in books.values():
            if not any(side == "0" for side, _ in levels):
                levels["0", 0] = 0, 0
        assert self._client.rebuilt.books == books, "the book rebuilt from the feed is not the book"

    def equals_the_snapshot(self, exchange):
        newcomer = Client()
        for series in exchange.query.books:
            newcomer.ask(Books(Limits(), trades=None), exchange, series)
        assert self._client.rebuilt.books == newcomer.rebuilt.books, (
            "the book rebuilt from the feed is not the snapshot"
        )
