"""Progress on standard error: one line that is rewritten on a terminal, and now and then a new line elsewhere."""

import sys
import time
from collections.abc import Callable
from typing import Self

_SECONDS_ON_TERMINAL = 0.2
_SECONDS_ELSEWHERE = 5.0


class Progress:
    def __init__(self, status: Callable[[], str], clock: Callable[[], float] = time.monotonic) -> None:
        self._status = status
        self._clock = clock
        self._in_place = sys.stderr.isatty()
        self._interval = _SECONDS_ON_TERMINAL if self._in_place else _SECONDS_ELSEWHERE
        self._due = clock() + self._interval
        self._width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()

    def update(self) -> None:
        if self._clock() < self._due:
            return
        self._due = self._clock() + self._interval
        self.clear()
        text = self._status()
        self._width = len(text) if self._in_place else 0
        print(text, end="" if self._in_place else "\n", file=sys.stderr, flush=True)

    def clear(self) -> None:
        """Erase the progress line, before other output is printed."""
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)
            self._width = 0
