"""What the clock does unasked: scheduled hours or, without them, the turn of the trade date at midnight."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from matching.market import Market
from matching.model.rulebook import Hours
from matching.model.states import Phase
from matching.rules import trading_day
from matching.timers import TimerKind

_WEEK = 7


def phase_now(market: Market, hours: Hours) -> Phase:
    today = [phase for due, phase in _bells(market, hours, 1) if due <= market.now]
    return today[-1] if today else Phase.CLOSED


def start(market: Market) -> None:
    """Put a new market, which has no classes yet, where the schedule says."""
    hours = market.rulebook.hours
    market.set_market_phase(market.phase if hours is None else phase_now(market, hours))
    if hours and market.phase is Phase.CLOSED and all(due > market.now for due, _ in _bells(market, hours, 1)):
        market.trade_date -= timedelta(days=1)  # today's trading is still to come
    _set_timer(market)


def ring(market: Market, _key: str) -> None:
    """It is midnight, or the time of a scheduled change of phase."""
    # A market that is closed starts its day when it leaves that phase.
    if market.calendar_date() > market.trade_date and not trading_day.all_closed(market):
        trading_day.start_day(market)
    if (hours := market.rulebook.hours) is not None:
        # Today may have been started already, by hand. The schedule never takes the trade date past the calendar's.
        may_start_day = market.calendar_date() > market.trade_date
        trading_day.move(market, None, phase_now(market, hours), may_start_day)
    _set_timer(market)


def _set_timer(market: Market) -> None:
    if (hours := market.rulebook.hours) is not None:
        due = next(due for due, _ in _bells(market, hours, _WEEK + 1) if due > market.now)
    else:
        due = _instant(market, market.calendar_date() + timedelta(days=1), time())
    market.timers.set(TimerKind.CALENDAR, "", due)


def _bells(market: Market, hours: Hours, days: int) -> Iterator[tuple[int, Phase]]:
    """The scheduled changes of phase from the start of today on."""
    for day in (market.calendar_date() + timedelta(days=ahead) for ahead in range(days)):
        if day.weekday() in hours.weekdays:
            yield _instant(market, day, hours.pre_open), Phase.PRE_OPEN
            yield _instant(market, day, hours.open), Phase.OPEN
            yield _instant(market, day, hours.close), Phase.CLOSED


def _instant(market: Market, day: date, clock: time) -> int:
    return int(datetime.combine(day, clock, market.rulebook.time_zone).timestamp()) * 1000
