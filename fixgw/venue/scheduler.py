"""Shares the venue's one thread between its clients and its long jobs."""

from collections.abc import Callable, Hashable, Iterator
from typing import Protocol

TICK_MS = 100  # the longest time between two ticks
SLICE_SECONDS = 0.004  # of work in one tick. Committing it takes about as long again.


class Job(Protocol):
    """Work that is too long for one turn: a mass cancel, a close, a mass status, a resend, or pruning."""

    def take_turn(self, now: int, has_time: Callable[[], bool]) -> int | None:
        """Do some work, and stop soon after `has_time` says no. Gives the milliseconds to wait, or None when done."""


class Scheduler:
    """Gives the jobs their turns in rotation, at each tick, for a short time in all.

    `stopwatch` gives seconds, and only ever ends a turn. One that stands still lets each job finish in its first.
    """

    def __init__(self, stopwatch: Callable[[], float]) -> None:
        self.stopwatch = stopwatch
        self.jobs: dict[Hashable, Job] = {}  # by what each is for, with the one that has waited longest first
        self.wants_tick = False  # something may be due sooner than the last tick said
        self.wait_ms = TICK_MS  # until a job wants its next turn, as of the last tick

    def start(self, key: Hashable, job: Job, now: int) -> None:
        """Begin the job as part of the present turn, and keep it if that does not finish it."""
        if job.take_turn(now, self._time_limit()) is not None:
            self.add(key, job)

    def add(self, key: Hashable, job: Job) -> None:
        """The job begins at the next tick."""
        self.jobs[key] = job
        self.wants_tick = True

    def turns(self, now: int) -> Iterator[None]:
        """Give each job a turn while there is time. It yields after each, so that the caller can commit it."""
        has_time, self.wait_ms = self._time_limit(), TICK_MS
        for place, key in enumerate(list(self.jobs)):
            if place and not has_time():
                self.wait_ms = 0
                return
            job = self.jobs[key]
            wait_ms = job.take_turn(now, has_time)
            del self.jobs[key]
            if wait_ms is not None:
                self.jobs[key] = job
                self.wait_ms = min(self.wait_ms, wait_ms)
            yield

    def _time_limit(self) -> Callable[[], bool]:
        ends = self.stopwatch() + SLICE_SECONDS
        return lambda: self.stopwatch() <= ends
