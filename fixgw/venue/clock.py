"""Market time, which is not always the wall clock's."""

from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from typing import Self
from zoneinfo import ZoneInfo

from fixgw.settings.model import Settings

_EPOCH = datetime.fromtimestamp(0, UTC)
_LAST_MS = (datetime.max.replace(tzinfo=UTC) - _EPOCH) // timedelta(milliseconds=1)


@dataclass(slots=True)
class Clock:
    manual: bool
    offset: int  # from the wall clock or, on a manual clock, from 1970

    @classmethod
    def fresh(cls, settings: Settings, now: int) -> Self:
        start = now if settings.start_ms is None else settings.start_ms
        return cls(True, start) if settings.clock == "manual" else cls(False, start - now)

    def market_time(self, now: int) -> int:
        return self.offset if self.manual else now + self.offset


def next_sequence_reset(settings: Settings, market_time: int) -> int | None:
    """Midnight: always between a close and the next pre-open, and it leaves the evening for resends."""
    if settings.hours is None or not settings.hours.sequence_reset:
        return None
    zone = ZoneInfo(settings.time_zone)
    tomorrow = datetime.fromtimestamp(market_time // 1000, zone).date() + timedelta(days=1)
    return int(datetime.combine(tomorrow, time(), zone).timestamp()) * 1000


def iso_time(ms: int) -> str:
    """A time past the year 9999, such as a leap second at its very end, shows as that year's last millisecond."""
    return (
        (_EPOCH + timedelta(milliseconds=min(ms, _LAST_MS))).isoformat(timespec="milliseconds").replace("+00:00", "Z")
    )
