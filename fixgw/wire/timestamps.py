"""UTCTimestamp text to and from milliseconds since the epoch."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

_EPOCH = datetime(1970, 1, 1)
_SECOND = timedelta(seconds=1)
_WHOLE_SECONDS = re.compile(r"(\d{4})(\d\d)(\d\d)-(\d\d):(\d\d):([0-5]\d|60)", re.ASCII)
_FRACTION = re.compile(r"\.(?:\d{3}){1,4}", re.ASCII)


@lru_cache(maxsize=16)
def format_timestamp(ms: int) -> str:
    """YYYYMMDD-HH:MM:SS.sss"""
    return f"{_format_seconds(ms // 1000)}.{ms % 1000:03d}"


def parse_timestamp(text: str) -> int | None:
    """Read a timestamp with 0, 3, 6, 9 or 12 fraction digits, rounding down. None if it is not one."""
    seconds = _parse_seconds(text[:17])
    if seconds is None:
        return None
    if len(text) == 17:
        return seconds * 1000
    return seconds * 1000 + int(text[18:21]) if _FRACTION.fullmatch(text, 17) else None


def parse_moment(text: str) -> int | None:
    """As `parse_timestamp`, but a whole second stands for its middle, which is the best guess when comparing clocks."""
    ms = parse_timestamp(text)
    return ms if ms is None or len(text) > 17 else ms + 500


@lru_cache(maxsize=16)
def _format_seconds(seconds: int) -> str:
    moment = _EPOCH + seconds * _SECOND
    return f"{moment.year:04d}{moment:%m%d-%H:%M:%S}"


@lru_cache(maxsize=64)
def _parse_seconds(text: str) -> int | None:
    if not (match := _WHOLE_SECONDS.fullmatch(text)):
        return None
    year, month, day, hour, minute, second = map(int, match.groups())
    try:
        # Seconds are added afterwards, as datetime has no leap second.
        return (datetime(year, month, day, hour, minute) - _EPOCH) // _SECOND + second
    except ValueError:
        return None
