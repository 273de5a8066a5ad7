"""A trade, as the exchange's record has it."""

from typing import NamedTuple

from matching.model.orders import Side

# A Trade's fields as a plain tuple, which is several times cheaper to make and to store.
TradeRow = tuple[int, int, str, int, int, int, int, str, int, int]


class Trade(NamedTuple):
    id: int
    time: int
    series: str
    quantity: int  # this and the price are as last corrected
    price: int
    buy_order: int  # 0: the house, or the away market
    sell_order: int
    away_market: str
    corrections: int
    busted: int  # 0 or 1

    def order_on(self, side: Side) -> int:
        return self.buy_order if side == "buy" else self.sell_order
