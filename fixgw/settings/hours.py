"""Settings for scheduled trading hours."""

import re
from datetime import time
from typing import Annotated

from pydantic import AfterValidator, Field

from fixgw.settings.fields import Flag, distinct
from fixgw.settings.schema import Section
from fixgw.settings.values import from_text, refusal
from matching.model.rulebook import Hours

WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

_FULL_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAYS = {name: day for day, full in zip(WEEK, _FULL_NAMES, strict=True) for name in (day, full)}
_TIME = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?\s*([ap]m)?", re.ASCII)


def _time_of_day(text: str) -> time | None:
    match = _TIME.fullmatch(text.casefold())
    if match is None:
        return None
    hour = int(match[1])
    if match[4]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if match[4] == "pm" else 0)
    return time(hour, int(match[2]), int(match[3] or 0))


def _not_empty(days: tuple[str, ...]) -> tuple[str, ...]:
    if not days:
        raise refusal("list at least one day")
    return days


TimeOfDay = Annotated[time, from_text(_time_of_day, "a time of day such as 09:30 or 16:15:00")]
Day = Annotated[str, from_text(lambda text: _DAYS.get(text.casefold()), "a day of the week such as mon or monday")]


class TradingHours(Section):
    pre_open: TimeOfDay = Field(default=time(7, 30), description="When orders are first taken.")
    open: TimeOfDay = Field(default=time(9, 30), description="When the opening starts.")
    close: TimeOfDay = Field(default=time(16), description="When trading ends, on the same day.")
    days: Annotated[tuple[Day, ...], distinct(str), AfterValidator(_not_empty)] = Field(
        default=WEEK[:5], description="The days of the week on which the venue trades."
    )
    sequence_reset: Flag = Field(
        default=True, description="At each midnight, log every client out and start its sequence numbers again at 1."
    )

    def schedule(self) -> Hours:
        return Hours(self.pre_open, self.open, self.close, frozenset(map(WEEK.index, self.days)))
