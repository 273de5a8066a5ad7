"""The exchange's own trades in single series, read from its record of trades."""

from collections.abc import Iterable, Iterator

from fixgw.dialects.market_data import CHANGE, DELETE, NEW
from matching.market import Market, Unsaved
from matching.model.trades import Trade, TradeRow

# The record has no index by series, which each trade would pay for.
TRADES_SEARCHED = 10_000

Print = tuple[str, Trade]  # with its MDUpdateAction(279)


class Tape:
    """A place in the record. It starts at the end."""

    def __init__(self, market: Market) -> None:
        self._last_id = market.counters.trade_id
        self._unsaved: Unsaved = market.unsaved
        self._seen: dict[int, TradeRow] = dict(market.unsaved.trades)  # several commands may share one commit

    def read(self, market: Market) -> Iterator[Print]:
        """The trades, corrections and busts since the last call."""
        if market.unsaved is not self._unsaved:
            self._unsaved, self._seen = market.unsaved, {}
        rows, last_id = market.unsaved.trades, self._last_id
        if rows == self._seen:
            return
        changed = [Trade(*row) for trade_id, row in rows.items() if self._seen.get(trade_id) is not row]
        self._seen, self._last_id = dict(rows), market.counters.trade_id
        for trade in changed:
            if trade.away_market:
                continue
            if trade.id > last_id:
                yield NEW, trade
            if trade.busted:
                yield DELETE, trade
            elif trade.id <= last_id:
                yield CHANGE, trade


def last_sales(market: Market, series: Iterable[str]) -> dict[str, Trade]:
    """The latest trade that stands in each of these series, if it has one."""
    wanted, found, latest = set(series), {}, market.counters.trade_id
    for trade_id in range(latest, latest - TRADES_SEARCHED, -1):
        if not wanted or (trade := market.find_trade(trade_id)) is None:
            break
        if trade.series in wanted and not (trade.busted or trade.away_market):
            wanted.remove(trade.series)
            found[trade.series] = trade
    return found
