"""Prunes a running venue's store: when it starts, and after each midnight."""

from dataclasses import asdict
from time import perf_counter

import structlog

from fixgw.store.pruning import Pruning, first_kept_moment
from fixgw.store.store import Store

PAUSE_MS = 10  # between two turns of pruning, so that clients are served
_TURN_SECONDS = 0.001

log = structlog.get_logger()


class Pruner:
    """Runs one pass of pruning for each day, about a millisecond at a time."""

    def __init__(self, store: Store, keep_days: int, time_zone: str) -> None:
        self._store = store
        self._keep_days = keep_days
        self._time_zone = time_zone
        self._pruned_to: int | None = None
        self._pass: Pruning | None = None

    def take_turn(self, now: int) -> bool:
        """Do a little of what is due, and say whether anything was. Call it only when all is committed."""
        if self._pass is None:
            before = first_kept_moment(now, self._keep_days, self._time_zone)
            if before == self._pruned_to:
                return False
            self._pass, self._pruned_to = self._store.pruning(before), before
        ends = perf_counter() + _TURN_SECONDS
        for _ in self._pass.slices:
            if perf_counter() >= ends:
                return True
        log.info("pruned", **asdict(self._pass.tally))
        self._pass = None
        return True
