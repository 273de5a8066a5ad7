"""What is due when. A timer is a name and not a callback, so that it can be stored."""

from enum import StrEnum
from heapq import heappop, heappush
from typing import NamedTuple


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
    def __init__(self) -> None:
        self.running: dict[tuple[TimerKind, str], Timer] = {}
        self.changed: set[tuple[TimerKind, str]] = set()
        self.moved = False  # whether the next due time may have changed; whoever reads it resets it
        self._heap: list[Timer] = []  # holds cancelled timers too
        self._last_number = 0

    def set(self, kind: TimerKind, key: str, due: int) -> None:
        self.restore(Timer(due, self._last_number + 1, kind, key))
        self.changed.add((kind, key))
        self.moved = True

    def restore(self, timer: Timer) -> None:
        self._last_number = max(self._last_number, timer.number)
        self.running[timer.kind, timer.key] = timer
        heappush(self._heap, timer)

    def cancel(self, kind: TimerKind, key: str) -> None:
        if self.running.pop((kind, key), None) is not None:
            self.changed.add((kind, key))
            self.moved = True
            if len(self._heap) > 2 * len(self.running) + 16:
                self._heap = sorted(self.running.values())

    def due(self, kind: TimerKind, key: str) -> int | None:
        timer = self.running.get((kind, key))
        return None if timer is None else timer.due

    def next(self) -> Timer | None:
        heap = self._heap
        while heap and self.running.get((heap[0].kind, heap[0].key)) is not heap[0]:
            heappop(heap)
        return heap[0] if heap else None
