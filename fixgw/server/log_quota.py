"""Keeps one client from filling the log."""

import time
from collections import Counter
from collections.abc import Callable

import structlog
from structlog.typing import EventDict

_WINDOW_SECONDS = 60
_LONGEST_VALUE = 1000


class LogQuota:
    """A structlog processor that passes at most `lines` lines a minute for each kind of event and FIX session."""

    def __init__(self, lines: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._lines = lines
        self._clock = clock
        self._since = clock()
        self._seen: Counter[tuple[str, str | None]] = Counter()
        self._skipped: Counter[tuple[str, str | None]] = Counter()

    def install(self) -> None:
        structlog.configure(processors=[self, *structlog.get_config()["processors"]])

    def __call__(self, logger: object, method: str, event: EventDict) -> EventDict:
        if (now := self._clock()) - self._since >= _WINDOW_SECONDS:
            self._since = now
            self._seen.clear()
        kind = event["event"], event.get("session")
        self._seen[kind] += 1
        if self._seen[kind] > self._lines:
            self._skipped[kind] += 1
            raise structlog.DropEvent
        for key, value in event.items():
            if isinstance(value, str) and len(value) > _LONGEST_VALUE:
                event[key] = f"{value[:_LONGEST_VALUE]}..."
        if skipped := self._skipped.pop(kind, 0):
            event["skipped_before"] = skipped
        if self._seen[kind] == self._lines:
            event["muted"] = f"limits.log_lines ({self._lines}) is reached; more like this are skipped this minute"
        return event
