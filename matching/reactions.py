"""Reactions: scripted outcomes, such as a partial fill and then a bust, for orders that match a configured pattern.

Such an order waits off the book, so that only its steps decide what becomes of it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from matching import entry, operations
from matching.book import Book
from matching.market import Market
from matching.model import commands
from matching.model.commands import Forbidden, Impossible, ReactingOrder
from matching.model.events import StepSkipped
from matching.model.orders import IMMEDIATE, Order
from matching.model.prices import CENT
from matching.model.reasons import Explanation, Reason
from matching.model.states import Phase
from matching.model.steps import Reaction, Step, StepKind
from matching.model.trades import Trade
from matching.rules import post_trade
from matching.rules.acceptance import earliest
from matching.strategy import AnyBook
from matching.timers import TimerKind

_REJECTED = Explanation(Reason.REJECTED_BY_EXCHANGE, "the order matches a reaction that rejects it")


def new_order(market: Market, command: ReactingOrder) -> None:
    if command.steps[0].kind == "reject" and not command.steps[0].after:
        # Rejecting it among the acceptance checks means that it is never acknowledged.
        command = replace(command, decode_error=earliest(command.decode_error, _REJECTED))
    entry.new_order(market, command, partial(_begin, command.steps))


def resume(market: Market, order_id: str) -> None:
    reaction = market.reactions[int(order_id)]
    _take_step(market, reaction)
    _take_due_steps(market, reaction)


def _begin(steps: tuple[Step, ...], market: Market, _book: AnyBook, order: Order) -> None:
    order.move("manual")
    if order.terms.expire_time:
        market.timers.set(TimerKind.EXPIRY, str(order.id), order.terms.expire_time)
    _take_due_steps(market, Reaction(order.id, list(steps)))


def _take_due_steps(market: Market, reaction: Reaction) -> None:
    while reaction.steps and not reaction.steps[0].after:
        _take_step(market, reaction)
    market.record_reaction(reaction)
    if reaction.steps:
        market.timers.set(TimerKind.REACTION, str(reaction.order_id), market.now + reaction.steps[0].after)
    else:
        _finish(market, reaction)


def _take_step(market: Market, reaction: Reaction) -> None:
    step = reaction.steps.pop(0)
    try:
        _STEPS[step.kind](market, reaction, step)
    except (Impossible, Forbidden) as error:
        market.events.append(StepSkipped(reaction.order_id, step.kind, str(error)))
    else:
        reaction.acted = True


def _finish(market: Market, reaction: Reaction) -> None:
    """After the last step, cancel what cannot rest. The rest stays off the book, unless every step was skipped."""
    order = market.find(reaction.order_id)
    if order is None or not order.leaves or order.place != "manual":
        return
    book, time_in_force = market.books[order.terms.series], order.terms.time_in_force
    is_open = book.option_class.phase is Phase.OPEN
    if time_in_force == "opening" and is_open:
        market.end(order, Explanation(Reason.UNFILLED_AT_OPENING, f"the opening is over, with {order.leaves} unfilled"))
    elif time_in_force in IMMEDIATE and (reaction.acted or not is_open):
        text = f"the reaction left {order.leaves} of the {time_in_force.upper()} order unfilled"
        market.end(order, Explanation(Reason.NO_LIQUIDITY, text))
    elif not reaction.acted:
        order.move()
        entry.work(market, book, order)
        market.reset_leg(book.series)


def _fill(market: Market, reaction: Reaction, step: Step) -> None:
    order = operations.working_order(market, reaction.order_id)
    book, terms = market.books[order.terms.series], order.terms
    quantity = min(step.contracts(terms.quantity) or order.leaves, order.leaves)
    if terms.time_in_force == "fok" and quantity < order.leaves:
        raise Forbidden(f"order {order.id} is FOK, and cannot be filled in part")
    if terms.awaits_election and order.place == "manual" and book.option_class.phase is Phase.OPEN:
        market.restate(
            order, replace(terms, elected=True), Explanation(Reason.STOP_ELECTED, "a reaction elected the stop")
        )
    trade_id = market.counters.trade_id + 1  # taken first, since stops that the fill elects may trade too
    operations.fill_order(market, commands.FillOrder(order.id, quantity, step.price or _fair_price(book, order)))
    reaction.trade_id = trade_id


def _fair_price(book: Book, order: Order) -> int:
    """The best price facing the order if its limit allows that, or else its limit, or else any price that there is."""
    bid, ask = book.national_bid, book.national_ask
    facing, other = (ask, bid) if order.terms.side == "buy" else (bid, ask)
    if facing and order.accepts(facing):
        return facing
    return order.terms.price or other or book.option_class.listing.increments.lowest


def _latest_trade(market: Market, reaction: Reaction) -> Trade:
    trade = market.find_trade(reaction.trade_id)
    if trade is None:
        raise Forbidden(f"no step has filled order {reaction.order_id}")
    return trade


def _bust(market: Market, reaction: Reaction, _step: Step) -> None:
    post_trade.bust(market, commands.BustTrade(_latest_trade(market, reaction).id))


def _correct(market: Market, reaction: Reaction, step: Step) -> None:
    trade = _latest_trade(market, reaction)
    quantity, price = step.contracts(trade.quantity), step.price
    if quantity is None and price is None:
        price = trade.price + (-CENT if trade.buy_order else CENT)
    post_trade.correct(market, commands.CorrectTrade(trade.id, quantity, price))


def _cancel(market: Market, reaction: Reaction, _step: Step) -> None:
    operations.cancel_order(market, commands.CancelOrder(reaction.order_id))


def _done_for_day(market: Market, reaction: Reaction, _step: Step) -> None:
    operations.done_for_day(market, commands.DoneForDay(reaction.order_id))


def _reject(market: Market, reaction: Reaction, _step: Step) -> None:
    """FIX lets an order go from new to rejected."""
    order = operations.working_order(market, reaction.order_id)
    if order.filled:
        raise Forbidden(f"order {order.id} has {order.filled} filled, so it is too late to reject it")
    market.reject(order, _REJECTED)


_STEPS: dict[StepKind, Callable[[Market, Reaction, Step], None]] = {
    "fill": _fill,
    "bust": _bust,
    "correct": _correct,
    "cancel": _cancel,
    "reject": _reject,
    "done_for_day": _done_for_day,
}
