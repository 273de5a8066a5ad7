"""Market time, which is not always the wall clock's."""

from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from fixgw.settings.model import Settings

_EPOCH = datetime.fromtimestamp(0, UTC)
_LAST_MS = (datetime.max.replace(tzinfo=UTC) - _EPOCH) // timedelta(milliseconds=1)


class Clock:
    """Gives market time from the wall clock's `now`. A manual one moves only when `offset` is changed."""

    def __init__(self, settings: Settings, now: int, stored_offset: int | None) -> None:
        self.manual = settings.clock == "manual"
        self._settings = settings
        # From the wall clock or, on a manual clock, from 1970.
        self.offset = self._first_offset(now) if stored_offset is None else stored_offset
        self.reset_due: int | None = None  # the market time at which all sequence numbers next start again
        self.plan_reset(now)

    def market_time(self, now: int) -> int:
        return self.offset if self.manual else now + self.offset

    def restart(self, now: int) -> None:
        """Go back to the time at which a fresh venue starts."""
        self.offset = self._first_offset(now)
        self.plan_reset(now)

    def plan_reset(self, now: int) -> None:
        """The next midnight. That is always between a close and a pre-open, and leaves the evening for resends."""
        settings = self._settings
        if settings.hours is not None and settings.hours.sequence_reset:
            zone = ZoneInfo(settings.time_zone)
            tomorrow = datetime.fromtimestamp(self.market_time(now) // 1000, zone).date() + timedelta(days=1)
            self.reset_due = int(datetime.combine(tomorrow, time(), zone).timestamp()) * 1000

    def _first_offset(self, now: int) -> int:
        start = now if self._settings.start_ms is None else self._settings.start_ms
        return start if self.manual else start - now


def iso_time(ms: int) -> str:
    """A time past the year 9999, such as a leap second at its very end, shows as that year's last millisecond."""
    return (
        (_EPOCH + timedelta(milliseconds=min(ms, _LAST_MS))).isoformat(timespec="milliseconds").replace("+00:00", "Z")
    )
