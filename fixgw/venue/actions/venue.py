"""Actions on the venue as a whole."""

from pydantic import Field

from fixgw.settings.values import Milliseconds
from fixgw.venue.actions.base import Action, Controls
from fixgw.venue.errors import ActionRefused

LONGEST_ADVANCE_MS = 366 * 24 * 60 * 60 * 1000


class Advance(Action):
    """Move market time on, and fire every timer on the way, in order. A real clock runs on from there."""

    seconds: Milliseconds = Field(description="How far, to the millisecond; a year at most.")

    def run(self, venue: Controls, now: int) -> None:
        if self.seconds > LONGEST_ADVANCE_MS:
            raise ActionRefused(f"seconds is more than {LONGEST_ADVANCE_MS // 1000}, which is a year")
        venue.advance(self.seconds, now)


class Reset(Action):
    """Make the venue as it starts fresh. Orders go unreported. A client that is logged on stays so, in sequence."""

    def run(self, venue: Controls, now: int) -> None:
        venue.reset(now)
