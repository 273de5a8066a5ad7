"""Market data: a snapshot of a series' book and last sale, and then its changes."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from fixgw.dialects.market_data import LevelUpdate, Refused, RejectCode, Request, TradeUpdate, UpdateAction
from fixgw.settings.sessions import Limits
from fixgw.store.trades import StoredTrades
from fixgw.venue.publishing.depth import PublishedSide, best_levels
from fixgw.venue.publishing.feed import Feed, Recipient, Refusal
from fixgw.venue.publishing.trades import LastSales, trade_updates
from fixgw.venue.sessions import SessionContext
from matching.exchange import Exchange
from matching.model.events import Event
from matching.model.orders import Side
from matching.model.trades import Trade
from matching.queries import Queries

_SIDES: tuple[Side, ...] = ("buy", "sell")
_CODES = {
    Refusal.DUPLICATE_REQUEST_ID: RejectCode.DUPLICATE_ID,
    Refusal.SUBSCRIPTION_LIMIT: RejectCode.INSUFFICIENT_BANDWIDTH,
    Refusal.UNSUPPORTED_REQUEST: RejectCode.SUBSCRIPTION_TYPE,
}


@dataclass(slots=True, eq=False)
class SeriesSubscription:
    """One of the series that a MarketDataRequest names."""

    recipient: Recipient
    request: Request
    series: str
    last_sale: Trade | None = None  # as the latest snapshot showed it

    def send_snapshot(self, query: Queries, last_sale: Trade | None, now: int) -> None:
        recipient, book = self.recipient, query.books[self.series]
        sides = {side: best_levels(book, side, self.request.depth) for side in self.request.sides}
        self.last_sale, name = last_sale, self.request.series[self.series]
        recipient.send(recipient.codec.market_data.snapshot(recipient.request_id, name, sides, last_sale), now)

    def send_incremental(self, trades: list[TradeUpdate], levels: list[LevelUpdate], now: int) -> None:
        """Deletions come first, so that a client's book is never deeper than it asked for."""
        recipient, levels = self.recipient, sorted(levels, key=lambda each: each.action is not UpdateAction.DELETE)
        name = self.request.series[self.series]
        recipient.send(recipient.codec.market_data.incremental(recipient.request_id, name, trades, levels), now)


class _PublishedBook:
    """A series that has subscribers. The exchange notes the changes of its book until `close`."""

    def __init__(self, exchange: Exchange, series: str, subscriptions: list[SeriesSubscription]) -> None:
        self.subscriptions = subscriptions
        self._exchange = exchange
        self._series = series
        self._sides = {side: PublishedSide(exchange.query.books[series], side) for side in _SIDES}
        exchange.watch(series, True)

    def close(self) -> None:
        self._exchange.watch(self._series, False)

    def update(self, changed: Collection[tuple[Side, int]]) -> dict[Side, dict[int, list[LevelUpdate]]]:
        """The updates of each side that has changed, for each depth that is subscribed to."""
        depths = {each.request.depth for each in self.subscriptions}
        return {
            side: published.update(prices, depths)
            for side, published in self._sides.items()
            if (prices := [price for of, price in changed if of == side])
        }


class Books(Feed[list[SeriesSubscription]]):
    """Follows the books themselves, and not the events: the house's orders have none, and a mass cancel's come late."""

    def __init__(self, limits: Limits, trades: StoredTrades) -> None:
        super().__init__()
        self._limits = limits
        self._last_sales = LastSales(trades)
        self._books: dict[str, _PublishedBook] = {}  # by series
        self._last_trade_id = 0  # the latest that has been published

    def answer(self, exchange: Exchange, recipient: Recipient, now: int) -> list[SeriesSubscription] | None:
        try:
            wanted = recipient.codec.market_data.read_request(recipient.request, self._limits.book_levels)
            if wanted.subscribes:
                self._check_repeats(recipient.context, wanted.series)
            _list(exchange, wanted.series)
        except Refused as refused:
            _reject(recipient, refused, now)
            return None
        subscriptions = [SeriesSubscription(recipient, wanted, series) for series in wanted.series]
        for each in subscriptions:
            self._send_snapshot(exchange.query, each, now)
        return subscriptions

    def publish(self, exchange: Exchange, events: list[Event], now: int) -> None:
        query, changed = exchange.query, exchange.take_book_changes()
        traded: dict[str, list[TradeUpdate]] = {}
        for update in trade_updates(query, events, self._last_trade_id):
            if update.trade.series in self._books:
                traded.setdefault(update.trade.series, []).append(update)
        self._last_trade_id = query.counters.trade_id
        for series in sorted(changed.keys() | traded.keys()):
            book = self._books[series]
            updates = book.update(changed.get(series, ()))
            for each in book.subscriptions:
                request = each.request
                trades = traded.get(series, []) if request.trades else []
                levels = [level for side in request.sides if side in updates for level in updates[side][request.depth]]
                if not request.incremental:
                    self._refresh(query, each, trades, bool(levels), now)
                elif trades or levels:
                    each.send_incremental(trades, levels, now)

    def start_over(self, exchange: Exchange, now: int) -> None:
        self._last_trade_id = exchange.query.counters.trade_id
        for subscriptions in list(self):
            recipient = subscriptions[0].recipient
            try:
                _list(exchange, subscriptions[0].request.series)
            except Refused as refused:  # the limit on series is lower than when they were listed
                self.unsubscribe(recipient.context, recipient.request_id)
                _reject(recipient, refused, now)
            else:
                for each in subscriptions:
                    each.send_snapshot(exchange.query, None, now)
        self._books = {name: _PublishedBook(exchange, name, old.subscriptions) for name, old in self._books.items()}

    def show_again(self, exchange: Exchange, context: SessionContext, now: int) -> None:
        for subscriptions in self.subscriptions.get(context, {}).values():
            for each in subscriptions:
                self._send_snapshot(exchange.query, each, now)

    def _own_reject(self, recipient: Recipient, refusal: Refusal, text: str) -> tuple[str, str] | None:
        return recipient.codec.market_data.reject(recipient.request_id, _CODES.get(refusal), text)

    def held_by(self, context: SessionContext) -> int:
        return sum(map(len, self.subscriptions.get(context, {}).values()))

    def subscribe(self, exchange: Exchange, recipient: Recipient, subscription: list[SeriesSubscription]) -> None:
        if not self._books:  # nothing has been published while there was no subscriber
            self._last_trade_id = exchange.query.counters.trade_id
        super().subscribe(exchange, recipient, subscription)
        for each in subscription:
            if each.series not in self._books:
                self._books[each.series] = _PublishedBook(exchange, each.series, [])
            self._books[each.series].subscriptions.append(each)

    def unsubscribe(self, context: SessionContext, request_id: str) -> list[SeriesSubscription]:
        subscription = super().unsubscribe(context, request_id)
        for each in subscription:
            book = self._books[each.series]
            book.subscriptions.remove(each)
            if not book.subscriptions:
                self._books.pop(each.series).close()
        return subscription

    def _check_repeats(self, context: SessionContext, wanted: Iterable[str]) -> None:
        """Each subscription adds work to every order in its series, so one connection may have only a few."""
        limit = self._limits.series_subscriptions
        for series in wanted:
            book = self._books.get(series)
            if book and sum(each.recipient.context is context for each in book.subscriptions) >= limit:
                text = f"this connection has {limit} subscriptions to {series}, which is limits.series_subscriptions"
                raise Refused(RejectCode.INSUFFICIENT_BANDWIDTH, f"{Refusal.SUBSCRIPTION_LIMIT}: {text}")

    def _send_snapshot(self, query: Queries, subscription: SeriesSubscription, now: int) -> None:
        last_sale = self._last_sales.find(query, subscription.series) if subscription.request.trades else None
        subscription.send_snapshot(query, last_sale, now)

    def _refresh(
        self, query: Queries, subscription: SeriesSubscription, trades: list[TradeUpdate], levels_moved: bool, now: int
    ) -> None:
        """Full refreshes: a snapshot for each change of the last sale or, if it has none, one for the levels."""
        for action, trade in trades:
            shown = subscription.last_sale
            if action is UpdateAction.NEW or (shown is not None and shown.id == trade.id):
                last_sale = self._last_sales.find(query, trade.series) if action is UpdateAction.DELETE else trade
                subscription.send_snapshot(query, last_sale, now)
                levels_moved = False
        if levels_moved:
            subscription.send_snapshot(query, subscription.last_sale, now)


def _list(exchange: Exchange, wanted: Iterable[str]) -> None:
    """A request for market data is a first use of its series, just as an order is."""
    if why := exchange.list_series(list(wanted)):
        raise Refused(RejectCode.UNKNOWN_SYMBOL, f"{why.reason}: {why.text}")


def _reject(recipient: Recipient, refused: Refused, now: int) -> None:
    text = str(refused)
    recipient.reject(recipient.codec.market_data.reject(recipient.request_id, refused.code, text), text, now)
