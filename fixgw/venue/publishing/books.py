"""Books and trades. A subscriber is sent the difference between a book and what it last saw of that book."""

from dataclasses import dataclass, field

from fixgw.dialects import market_data
from fixgw.dialects.market_data import NEW, TRADE, Levels, Refused, RejectCode, Request
from fixgw.settings.sessions import Limits
from fixgw.venue.publishing.feed import Asker, Feed, Refusal
from fixgw.venue.publishing.tape import Print, Tape, last_sales
from fixgw.venue.sessions import SessionContext
from fixgw.wire.message import Message
from matching.market import Market
from matching.model.events import Event
from matching.model.trades import Trade
from matching.rules import listing

_CODES = {
    Refusal.DUPLICATE_REQUEST_ID: RejectCode.DUPLICATE_ID,
    Refusal.SUBSCRIPTION_LIMIT: RejectCode.INSUFFICIENT_BANDWIDTH,
}


@dataclass(slots=True, eq=False)
class View:
    """One series, as one request has seen it."""

    asker: Asker
    request: Request
    series: str
    levels: Levels = field(default_factory=dict)
    last_sale: Trade | None = None  # kept up only for full refreshes

    def show(self, market: Market, last_sale: Trade | None, now: int) -> None:
        self.levels = market_data.levels_of(market.books[self.series], self.request)
        self.last_sale = last_sale if TRADE in self.request.entry_types else None
        self.asker.send("W", market_data.snapshot(self.asker.request_id, self.series, self.levels, self.last_sale), now)

    def update(self, market: Market, levels: Levels, prints: list[Print], now: int) -> None:
        prints = prints if TRADE in self.request.entry_types else []
        if self.request.incremental:
            entries = [market_data.trade_update(*each) for each in prints]
            if levels != self.levels:
                entries += market_data.level_updates(self.series, self.levels, levels)
            self.levels = levels
            if entries:
                self.asker.send("X", market_data.incremental(self.asker.request_id, entries), now)
            return
        for action, trade in prints:
            if action == NEW:
                self.show(market, trade, now)
            elif self.last_sale is not None and trade.id == self.last_sale.id:
                self.show(market, last_sales(market, [self.series]).get(self.series) if trade.busted else trade, now)
        if levels != self.levels:
            self.show(market, self.last_sale, now)


class Books(Feed[list[View]]):
    id_tag = 262

    def __init__(self, limits: Limits) -> None:
        super().__init__()
        self._limits = limits
        self._views: dict[str, list[View]] = {}  # by series
        self._tape: Tape | None = None

    def answer(self, market: Market, asker: Asker, request: Message, now: int) -> list[View] | None:
        try:
            wanted = market_data.read_request(request, self._limits.book_levels)
            if request.fields[263] == "1":
                self._check_repeats(asker.context, wanted.series)
            _list(market, wanted.series)
        except Refused as refused:
            asker.send("Y", market_data.reject(asker.request_id, refused.code, str(refused)), now)
            return None
        if not self._views:
            self._tape = Tape(market)
        views = [View(asker, wanted, series) for series in wanted.series]
        _show(market, views, now)
        return views

    def _check_repeats(self, context: SessionContext, wanted: list[str]) -> None:
        """Each subscription is work for every order in its series, whoever sends that."""
        limit = self._limits.series_subscriptions
        for series in wanted:
            if sum(view.asker.context is context for view in self._views.get(series, ())) >= limit:
                text = f"this connection has {limit} subscriptions to {series}, which is limits.series_subscriptions"
                raise Refused(RejectCode.INSUFFICIENT_BANDWIDTH, f"{Refusal.SUBSCRIPTION_LIMIT}: {text}")

    def publish(self, market: Market, events: list[Event], now: int) -> None:
        # A book changes only with one of its orders, and the house's orders have no events.
        changed: dict[str, list[Print]] = {order.terms.series: [] for order in market.unsaved.orders.values()}
        for action, trade in self._tape.read(market) if self._tape else ():
            changed.setdefault(trade.series, []).append((action, trade))
        for series in sorted(changed.keys() & self._views.keys()):  # or the order would depend on how TCP cut the input
            alike: dict[tuple[frozenset[str], int], Levels] = {}
            for view in self._views[series]:
                if (sight := (view.request.entry_types, view.request.depth)) not in alike:
                    alike[sight] = market_data.levels_of(market.books[series], view.request)
                view.update(market, alike[sight], changed[series], now)

    def start_over(self, market: Market, now: int) -> None:
        self._tape = Tape(market)
        for views in list(self):
            asker = views[0].asker
            try:
                _list(market, views[0].request.series)
            except Refused as refused:  # the limit on series is lower than when they were listed
                self.unsubscribe(asker.context, asker.request_id)
                asker.send("Y", market_data.reject(asker.request_id, refused.code, str(refused)), now)
            else:
                for view in views:
                    view.show(market, None, now)

    def show_again(self, market: Market, context: SessionContext, now: int) -> None:
        _show(market, [view for views in self.subscriptions.get(context, {}).values() for view in views], now)

    def refuse(self, asker: Asker, request: Message, refusal: Refusal, text: str, now: int) -> None:
        asker.send("Y", market_data.reject(asker.request_id, _CODES.get(refusal), text), now)

    def held_by(self, context: SessionContext) -> int:
        return sum(map(len, self.subscriptions.get(context, {}).values()))

    def subscribe(self, asker: Asker, subscription: list[View]) -> None:
        super().subscribe(asker, subscription)
        for view in subscription:
            self._views.setdefault(view.series, []).append(view)

    def unsubscribe(self, context: SessionContext, request_id: str) -> list[View]:
        subscription = super().unsubscribe(context, request_id)
        for view in subscription:
            self._views[view.series].remove(view)
            if not self._views[view.series]:
                del self._views[view.series]
        return subscription


def _list(market: Market, wanted: list[str]) -> None:
    """A request is a first use too, so the house quotes the series. If one cannot be listed, none is."""
    if why := next(filter(None, listing.refusals(market, wanted)), None):
        raise Refused(RejectCode.UNKNOWN_SYMBOL, f"{why.reason}: {why.text}")
    for series in wanted:
        listing.add_book(market, series)


def _show(market: Market, views: list[View], now: int) -> None:
    sales = last_sales(market, (view.series for view in views if TRADE in view.request.entry_types))
    for view in views:
        view.show(market, sales.get(view.series), now)
