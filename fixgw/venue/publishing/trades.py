"""The trades that market data shows: the exchange's own, and not those that it routed to an away market."""

from collections import deque
from collections.abc import Iterator

from fixgw.dialects.market_data import TradeUpdate, UpdateAction
from fixgw.store.trades import StoredTrades
from matching.model.events import Busted, Corrected, Event
from matching.model.trades import Trade
from matching.queries import Queries

RECENT_TRADES = 10_000  # a snapshot shows a last sale only if it is among this many of the venue's latest trades


def trade_updates(query: Queries, events: list[Event], after: int) -> Iterator[TradeUpdate]:
    """The busts and corrections among these events, and then the trades whose IDs are above `after`.

    New trades are read from the exchange, since the events tell only of each order's side, and of a leg in sum.
    """
    amended = {event.trade.id: event.trade for event in events if isinstance(event, Busted | Corrected)}
    for trade in amended.values():
        if trade.id <= after and not trade.away_market:
            yield TradeUpdate(UpdateAction.DELETE if trade.busted else UpdateAction.CHANGE, trade)
    for trade in _trades_after(query, after):
        if not trade.away_market:
            yield TradeUpdate(UpdateAction.NEW, trade)
            if trade.busted:
                yield TradeUpdate(UpdateAction.DELETE, trade)


class LastSales:
    """Finds the last sale of a series, through an index of the recent trades by series.

    The index catches up when it is asked, so a trade costs nothing here until then, and is indexed at most once. An
    index in the store would be paid for by every trade, whether or not anyone wants market data.
    """

    def __init__(self, stored: StoredTrades) -> None:
        self._stored = stored
        self._last_id = 0
        self._series: deque[str] = deque()  # of each indexed trade, oldest first
        self._ids: dict[str, deque[int]] = {}  # by series, oldest first

    def find(self, query: Queries, series: str) -> Trade | None:
        """The latest trade that has not been busted, as last corrected."""
        if self._last_id < query.counters.trade_id:
            self._catch_up(query)
        for trade_id in reversed(self._ids.get(series, ())):
            trade = query.trade(trade_id)  # None once a reset or pruning has removed it, and all before it
            if trade is None or not (trade.busted or trade.away_market):
                return trade
        return None

    def _catch_up(self, query: Queries) -> None:
        stored = self._stored.latest(self._last_id, RECENT_TRADES)
        for trade_id, series in reversed(stored):
            self._add(trade_id, series)
        for trade in _trades_after(query, self._last_id):  # those of this turn, which the store does not have yet
            self._add(trade.id, trade.series)
        self._last_id = query.counters.trade_id

    def _add(self, trade_id: int, series: str) -> None:
        self._last_id = trade_id
        self._series.append(series)
        self._ids.setdefault(series, deque()).append(trade_id)
        if len(self._series) > RECENT_TRADES:
            oldest = self._series.popleft()
            self._ids[oldest].popleft()
            if not self._ids[oldest]:
                del self._ids[oldest]


def _trades_after(query: Queries, after: int) -> list[Trade]:
    """The newest trades, back to the one after this ID or to a gap in the IDs, which a reset or a crash leaves."""
    trades = []
    for trade_id in range(query.counters.trade_id, after, -1):
        if (trade := query.trade(trade_id)) is None:
            break
        trades.append(trade)
    return trades[::-1]
