"""UTCTimestamp text to and from milliseconds since the epoch."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

_EPOCH = datetime(1970, 1, 1)
_SECOND = timedelta(seconds=1)
_WHOLE_SECONDS = re.compile(r"(\d{4})(\d\d)(\d\d)-(\d\d):(\d\d):([0-5]\d|60)", re.ASCII)
_FRACTION = re.compile(r"\.(?:\d{3}){1,4}", re.ASCII)
_MS_TEXTS = tuple(f".{ms:03d}" for ms in range(1000))  # looking one up is several times faster than formatting it


@lru_cache(maxsize=16)
def format_timestamp(ms: int, digits: int = 3) -> str:
    """YYYYMMDD-HH:MM:SS.sss, with 0, 3, 6 or 9 fraction digits. It rounds down."""
    if digits == 3:
        return _format_seconds(ms // 1000) + _MS_TEXTS[ms % 1000]
    if digits not in (0, 6, 9):
        raise ValueError(f"a timestamp is written with 0, 3, 6 or 9 fraction digits, not {digits}")
    return _format_seconds(ms // 1000) + (_MS_TEXTS[ms % 1000] + "0" * (digits - 3) if digits else "")


def parse_timestamp(text: str, default_ms: int = 0) -> int | None:
    """Read a timestamp with 0, 3, 6, 9 or 12 fraction digits, rounding down. None if it is not one.

    `default_ms` is taken as the fraction of a timestamp that has none.
    """
    seconds = _parse_seconds(text[:17])
    if seconds is None:
        return None
    if len(text) == 17:
        return seconds * 1000 + default_ms
    return seconds * 1000 + int(text[18:21]) if _FRACTION.fullmatch(text, 17) else None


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
