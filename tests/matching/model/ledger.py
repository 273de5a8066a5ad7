"""What each owner books from its reports alone. It must agree with every report, and with the record of trades."""

from collections import defaultdict

from matching.model import events
from matching.model.orders import HOUSE


class Ledger:
    def __init__(self):
        self._fills = defaultdict(dict)  # by order, then by trade: (quantity, price)

    def book(self, step):
        for event in step.of((events.Traded, events.Busted, events.Corrected)):
            if event.owner == HOUSE:
                continue
            fills = self._fills[event.order_id]
            if isinstance(event, events.Traded):
                trade_id, fills[event.trade_id] = event.trade_id, (event.quantity, event.price)
            else:
                trade_id = event.trade.id
                was = fills.pop(trade_id)
                if isinstance(event, events.Corrected):
                    fills[trade_id] = step.command.quantity or was[0], step.command.price or was[1]
                _never_adds_to_what_works(step, event)
            assert event.filled == sum(quantity for quantity, _ in fills.values())
            assert event.notional == sum(quantity * price for quantity, price in fills.values())
            self._agrees(step.market.find_trade(trade_id), event, step)

    def _agrees(self, trade, event, step):
        assert trade.order_on(event.terms.side) == event.order_id
        if not isinstance(event, events.Traded):  # by now the other side must have been told too
            told = [each.order_id for each in step.of(type(event))]
            assert told == [order_id for order_id in (trade.buy_order, trade.sell_order) if order_id]
        standing = None if trade.busted else (trade.quantity, trade.price)
        assert self._fills[event.order_id].get(trade.id) == standing


def _never_adds_to_what_works(step, event):
    before = step.before["orders"].get(event.order_id)
    order = step.market.find(event.order_id)
    if before is None:
        assert not order.leaves
    else:
        filled, leaves, priority = before[4], before[6], before[7]
        assert (order.leaves, order.priority) == (leaves - max(0, order.filled - filled), priority)
