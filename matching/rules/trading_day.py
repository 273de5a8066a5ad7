"""The trading day: pre-open, open and close, what expires, and the turn to the next day."""

from collections.abc import Callable
from datetime import timedelta

from matching.book import OptionClass
from matching.market import Market
from matching.model.commands import Close, Forbidden, Open, PreOpen
from matching.model.events import DayStarted
from matching.model.orders import HOUSE, Order, Terms
from matching.model.reasons import Explanation, Reason
from matching.model.states import HaltCause, Phase
from matching.rules import halts, listing, opening, quotes

_DONE = {Phase.PRE_OPEN: "in its pre-open", Phase.OPEN: "open or opening", Phase.CLOSED: "closed"}


def pre_open(market: Market, command: PreOpen) -> None:
    _command(market, command.underlying, Phase.PRE_OPEN)


def open_(market: Market, command: Open) -> None:
    _command(market, command.underlying, Phase.OPEN)


def close(market: Market, command: Close) -> None:
    _command(market, command.underlying, Phase.CLOSED)


def _command(market: Market, underlying: str | None, phase: Phase) -> None:
    if underlying is None:
        phases = [market.phase, *(option_class.phase for option_class in market.classes.values())]
    else:
        listing.listing_of(market, underlying)
        phases = [market.phase_of(underlying)]
    ends_level_3 = phase is Phase.PRE_OPEN and HaltCause.CIRCUIT_BREAKER_3 in market.circuit_breakers
    if all(_reached(current, phase) for current in phases) and not ends_level_3:
        raise Forbidden(f"{underlying or 'the market'} is already {_DONE[phase]}")
    move(market, underlying, phase)


def _reached(current: Phase, phase: Phase) -> bool:
    return current is phase or (current, phase) == (Phase.OPENING, Phase.OPEN)


def move(market: Market, underlying: str | None, phase: Phase, may_start_day: bool = True) -> None:
    """Bring one class, or the whole market, to a phase."""
    chosen = [listing.find_class(market, name) for name in ([underlying] if underlying else sorted(market.classes))]
    classes = [option_class for option_class in chosen if not _reached(option_class.phase, phase)]
    new_day = may_start_day and phase is not Phase.CLOSED and all_closed(market)
    if new_day:
        start_day(market)
    if new_day or phase is Phase.PRE_OPEN:
        _end_level_3(market)
    if underlying is None:
        market.phase = phase
        market.unsaved.parts.add(market)
    for option_class in classes:
        if option_class.phase is not phase:
            market.interrupt(market, option_class)
            market.set_phase(option_class, Phase.OPENING if phase is Phase.OPEN else phase)
        opening.review(market, option_class)
    if phase is Phase.CLOSED:
        _end_day(market, classes)


def start_day(market: Market) -> None:
    """A new trade date frees the ClOrdIDs, except those of orders that still work."""
    market.trade_date = max(market.calendar_date(), market.trade_date + timedelta(days=1))
    market.unsaved.parts.add(market)
    market.unsaved.new_day = True
    market.unsaved.cl_ord_ids.clear()
    for owner, participant in market.participants.items():
        participant.cl_ord_ids = {}
        if owner != HOUSE:
            for order in participant.orders.values():
                if order.terms.role != "quote":
                    market.use_cl_ord_id(owner, order.terms.cl_ord_id, order.id)
    market.events.append(DayStarted(market.trade_date))
    _expire_all(market, lambda terms: 0 < terms.expire_date < market.trade_date.toordinal())


def expire_on_time(market: Market, order_id: str) -> None:
    if (order := market.find(int(order_id))) is not None:
        _expire(market, order)


def all_closed(market: Market) -> bool:
    phases = [option_class.phase for option_class in market.classes.values()] or [market.phase]
    return all(phase is Phase.CLOSED for phase in phases)


def _end_level_3(market: Market) -> None:
    halt = market.circuit_breakers.get(HaltCause.CIRCUIT_BREAKER_3)
    if halt is None:
        return
    # It closed the whole market for the day, so no class reopens by itself.
    if market.phase is Phase.OPEN:
        market.phase = Phase.PRE_OPEN
        market.unsaved.parts.add(market)
    for name in sorted(market.classes):
        if market.classes[name].phase is Phase.OPENING:
            market.set_phase(market.classes[name], Phase.PRE_OPEN)
    halts.end(market, halt)


def _end_day(market: Market, classes: list[OptionClass]) -> None:
    for option_class in classes:
        quotes.purge_class(market, option_class, "the close")
    closed = {option_class.underlying for option_class in classes}
    today = market.trade_date.toordinal()

    def ends_today(terms: Terms) -> bool:
        is_over = terms.time_in_force in ("day", "opening") or 0 < terms.expire_date <= today
        return is_over and terms.underlying in closed

    _expire_all(market, ends_today)


def _expire_all(market: Market, is_over: Callable[[Terms], bool]) -> None:
    owners = [participant for owner, participant in market.participants.items() if owner != HOUSE]
    orders = [order for participant in owners for order in participant.orders.values() if is_over(order.terms)]
    for order in sorted(orders, key=lambda order: order.id):
        _expire(market, order)


def _expire(market: Market, order: Order) -> None:
    text = "the GTD order has reached its expiry" if order.terms.time_in_force == "gtd" else "the trading day is over"
    market.end(market.book_of(order), order, Explanation(Reason.EXPIRED, text), "expired")
