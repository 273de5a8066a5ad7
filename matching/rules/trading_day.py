"""The trading day: pre-open, open and close, what expires, and the turn to the next day."""

from datetime import timedelta

from matching import jobs
from matching.book import OptionClass
from matching.market import Market
from matching.model.commands import Close, Forbidden, Open, PreOpen
from matching.model.jobs import Expiry, expiry_of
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
        market.set_market_phase(phase)
    for option_class in classes:
        if option_class.phase is not phase:
            market.interrupt(market, option_class)
            market.set_phase(option_class, Phase.OPENING if phase is Phase.OPEN else phase)
        opening.review(market, option_class)
    if phase is Phase.CLOSED:
        _end_day(market, classes)


def start_day(market: Market) -> None:
    market.start_day(max(market.calendar_date(), market.trade_date + timedelta(days=1)))
    _expire(market, Expiry(market.trade_date.toordinal() - 1))


def expire_on_time(market: Market, order_id: str) -> None:
    order = market.orders[int(order_id)]
    if order.group.ending is None:  # or it has ended already, and a job will say so
        status, why = expiry_of(order.terms)
        market.end(order, why, status)


def all_closed(market: Market) -> bool:
    phases = [option_class.phase for option_class in market.classes.values()] or [market.phase]
    return all(phase is Phase.CLOSED for phase in phases)


def _end_level_3(market: Market) -> None:
    halt = market.circuit_breakers.get(HaltCause.CIRCUIT_BREAKER_3)
    if halt is None:
        return
    # It closed the whole market for the day, so no class reopens by itself.
    if market.phase is Phase.OPEN:
        market.set_market_phase(Phase.PRE_OPEN)
    for name in sorted(market.classes):
        if market.classes[name].phase is Phase.OPENING:
            market.set_phase(market.classes[name], Phase.PRE_OPEN)
    halts.end(market, halt)


def _end_day(market: Market, classes: list[OptionClass]) -> None:
    for option_class in classes:
        quotes.purge_class(market, option_class, "the close")
    _expire(market, Expiry(market.trade_date.toordinal(), frozenset(each.underlying for each in classes)))


def _expire(market: Market, expiry: Expiry) -> None:
    jobs.start(market, expiry, jobs.end_groups(market, expiry))
