"""Tells a message that crossed another on the wire from one that was sent in spite of it."""

from dataclasses import dataclass

from fixgw.certify.past.entries import Entry

RACE_SECONDS = 2.0
MOST_WAITING = 100

_NIGHT_SECONDS = 60 * 60


class Clocks:
    """Compares the venue's SendingTime(52) with the OMS's, though their clocks may differ."""

    def __init__(self) -> None:
        self._lead: int | None = None  # The most by which the OMS's clock can be ahead, in milliseconds.

    def compare(self, venue: Entry, oms: Entry) -> None:
        """Learn from two messages, of which the OMS's was not sent much earlier than the venue's."""
        if venue.time is not None and oms.time is not None:
            lead = max(oms.time - venue.time, 0)
            self._lead = lead if self._lead is None else min(lead, self._lead)

    def since(self, venue: Entry, oms: Entry) -> float:
        """The seconds, at least, from the venue's message to the OMS's."""
        return seconds_between(venue, oms) - (self._lead or 0) / 1000

    def had_time(self, venue: Entry, oms: Entry) -> bool:
        return self.since(venue, oms) > RACE_SECONDS


@dataclass(slots=True)
class Due:
    """Something that a message of the venue obliges the OMS to do. It is judged when the connection ends."""

    cause: Entry
    ignored_by: Entry | None = None  # The first message that the OMS sent, in spite of it, after it had time.

    def note(self, sent: Entry, clocks: Clocks) -> None:
        if self.ignored_by is None and clocks.had_time(self.cause, sent):
            self.ignored_by = sent


def seconds_between(earlier: Entry, later: Entry) -> float:
    return 0 if earlier.time is None or later.time is None else (later.time - earlier.time) / 1000


def is_new_day(earlier: Entry, later: Entry) -> bool:
    """The UTC date changed during a long pause. Midnight alone is no new day: it is evening in New York."""
    return not earlier.is_same_day(later) and seconds_between(earlier, later) > _NIGHT_SECONDS
