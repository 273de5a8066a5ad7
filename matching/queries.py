"""What the gateway may ask the exchange. No query changes anything that the exchange does."""

from collections.abc import Container

from matching.market import Counters, Market
from matching.model.orders import Order
from matching.model.trades import Trade


class Queries:
    """Reached as `exchange.query`. What it returns is to be read, and holds until the next command."""

    def __init__(self, market: Market) -> None:
        self._market = market

    @property
    def now(self) -> int:
        """Market time."""
        return self._market.now

    @property
    def counters(self) -> Counters:
        return self._market.counters

    def order(self, order_id: int, owner: str | None = None) -> Order | None:
        """An order, working or finished. With an owner, only one of theirs."""
        return self._market.find(order_id, owner)

    def trade(self, trade_id: int) -> Trade | None:
        return self._market.find_trade(trade_id)

    def cl_ord_ids(self, owner: str) -> Container[str]:
        """The ClOrdIDs that this owner has used today."""
        return self._market.participants[owner].cl_ord_ids
