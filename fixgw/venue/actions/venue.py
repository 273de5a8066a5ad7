"""Actions on the venue as a whole."""

from datetime import UTC, datetime

from pydantic import Field

from fixgw.settings.values import Milliseconds
from fixgw.venue.actions.base import Action, Controls
from fixgw.venue.errors import CONFLICT, ActionRefused

LONGEST_ADVANCE_MS = 366 * 24 * 60 * 60 * 1000
# FIX cannot write a year past 9999. This leaves room for a real clock to run on, and for the longest timer.
LAST_YEAR = 9899
_END_MS = int(datetime(LAST_YEAR + 1, 1, 1, tzinfo=UTC).timestamp()) * 1000


class Advance(Action):
    """Move market time on, and fire every timer on the way, in order. A real clock runs on from there."""

    seconds: Milliseconds = Field(
        description="How far, to the millisecond; a year at most, and not past the year 9899."
    )

    def run(self, venue: Controls, now: int) -> None:
        if self.seconds > LONGEST_ADVANCE_MS:
            raise ActionRefused(f"seconds is more than {LONGEST_ADVANCE_MS // 1000}, which is a year")
        if venue.clock.market_time(now) + self.seconds >= _END_MS:
            raise ActionRefused(f"market time cannot go past the year {LAST_YEAR}; `reset` starts it again", CONFLICT)
        venue.advance(self.seconds, now)


class Reset(Action):
    """Make the venue as it starts fresh. Orders go unreported. A client that is logged on stays so, in sequence."""

    def run(self, venue: Controls, now: int) -> None:
        venue.reset(now)
