"""What is due when. A timer is a name and not a callback, so that it can be stored."""

from enum import StrEnum
from typing import NamedTuple

from sortedcontainers import SortedList


class TimerKind(StrEnum):
    LIMIT_STATE = "limit_state"
    HALT = "halt"
    OPENING = "opening"
    STRATEGY_OPENING = "strategy_opening"
    AUCTION = "auction"
    EXPIRY = "expiry"
    CALENDAR = "calendar"
    REACTION = "reaction"


class Timer(NamedTuple):
    due: int
    number: int  # timers that fall due together fire in the order in which they were set
    kind: TimerKind
    key: str


class Timers:
    """At most one timer runs for each kind and key. Setting it again replaces it."""

    def __init__(self) -> None:
        self.running: dict[tuple[TimerKind, str], Timer] = {}
        self.next: Timer | None = None  # the first to fall due
        self.changed: set[tuple[TimerKind, str]] = set()  # for the store
        self.moved = False  # whether `next` may have changed; whoever reads this resets it
        self._by_time: SortedList[Timer] = SortedList()
        self._last_number = 0

    def set(self, kind: TimerKind, key: str, due: int) -> None:
        self.cancel(kind, key)
        self.restore(Timer(due, self._last_number + 1, kind, key))
        self.changed.add((kind, key))
        self.moved = True

    def restore(self, timer: Timer) -> None:
        self._last_number = max(self._last_number, timer.number)
        self.running[timer.kind, timer.key] = timer
        self._by_time.add(timer)
        self.next = self._by_time[0]

    def cancel(self, kind: TimerKind, key: str) -> None:
        if (timer := self.running.pop((kind, key), None)) is not None:
            self._by_time.remove(timer)
            self.next = self._by_time[0] if self.running else None
            self.changed.add((kind, key))
            self.moved = True

    def due(self, kind: TimerKind, key: str) -> int | None:
        timer = self.running.get((kind, key))
        return None if timer is None else timer.due
