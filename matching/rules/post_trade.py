"""Busts and corrections. Contracts that they take away never go back on the book."""

from collections.abc import Callable
from dataclasses import replace

from matching.market import Market
from matching.model.commands import BustTrade, CorrectTrade, Forbidden, Impossible
from matching.model.events import Busted, Corrected
from matching.model.orders import Order
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason
from matching.model.trades import Trade


def bust(market: Market, command: BustTrade) -> None:
    trade = _standing(market, command.trade_id)
    trade = market.amend_trade(trade._replace(busted=1))
    what = f"the trade of {_terms(trade)} is cancelled"
    for order in _parties(market.fetch, trade):
        why = _amend(
            market, order, -trade.quantity, -trade.quantity * trade.price, Explanation(Reason.TRADE_BUSTED, what)
        )
        market.events.append(Busted(*order.state(), trade, why))


def correct(market: Market, command: CorrectTrade) -> None:
    old = _standing(market, command.trade_id)
    quantity = old.quantity if command.quantity is None else command.quantity
    price = old.price if command.price is None else command.price
    if quantity <= 0 or price <= 0:
        raise Impossible("a trade's quantity and price must be above zero; to take it all back, bust it")
    if (quantity, price) == (old.quantity, old.price):
        raise Impossible(f"the trade is already {_terms(old)}, so give another quantity or price")
    more = quantity - old.quantity
    for order in _parties(market.find, old):
        if order.filled + more > order.terms.quantity:
            text = f"order {order.id} would have {order.filled + more} filled, and is for {order.terms.quantity}"
            raise Impossible(f"cannot correct the trade to {quantity}: {text}")
    new = market.amend_trade(old._replace(quantity=quantity, price=price, corrections=old.corrections + 1))
    what = Explanation(Reason.TRADE_CORRECTED, f"the trade of {_terms(old)} is now {_terms(new)}")
    for order in _parties(market.fetch, old):
        why = _amend(market, order, more, quantity * price - old.quantity * old.price, what)
        market.events.append(Corrected(*order.state(), new, why))


def _standing(market: Market, trade_id: int) -> Trade:
    trade = market.find_trade(trade_id)
    if trade is None:
        raise Impossible(f"there is no trade {trade_id}")
    if trade.busted:
        raise Forbidden(f"trade {trade_id} is already busted")
    for order in _parties(market.find, trade):
        if order.terms.legs is not None:
            raise Forbidden(f"trade {trade_id} is one leg of complex order {order.id}, and legs stand together")
        if order.place == "auction":
            raise Forbidden(f"order {order.id} is in an auction, so wait until that has ended")
    return trade


def _parties(look_up: Callable[[int], Order | None], trade: Trade) -> list[Order]:
    return [order for order_id in (trade.buy_order, trade.sell_order) if (order := look_up(order_id))]


def _terms(trade: Trade) -> str:
    return f"{trade.quantity} at {format_price(trade.price)}"


def _amend(market: Market, order: Order, quantity: int, notional: int, why: Explanation) -> Explanation:
    """Add to what an order has filled, or take from it. Gives what to tell its owner."""
    order.add_filled(quantity, notional)
    if not order.leaves:
        if order.filled == order.terms.quantity:
            order.status = "filled"
        elif order.status == "filled":
            order.status = "cancelled"
    elif quantity == order.leaves:
        market.finish(order, "filled")
    else:
        order.status = "partially_filled" if order.filled else "new"
        if quantity >= 0:
            order.reduce(quantity)
        else:
            order.terms = replace(order.terms, quantity=order.terms.quantity + quantity)
            why = Explanation(why.reason, f"{why.text}, and the order is now for {order.terms.quantity}")
    order.explain(why)
    return why
