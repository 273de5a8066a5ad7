"""Keeps Python's garbage collector from walking the resting orders, which takes over a second for a million."""

import gc
from collections.abc import Callable

# Orders make no cycles that outlive them, so frequent collections would only delay some of them.
_THRESHOLDS = (20_000, 2)
MANY_ORDERS = 10_000


class Collector:
    """While many orders rest, whatever survives a collection is frozen, so that no later one walks it.

    A frozen object is still freed when its last reference goes. Only cycles stay, until the orders are few again.
    """

    def __init__(self, count_orders: Callable[[], int]) -> None:
        self._count_orders = count_orders
        self._frozen = False

    def start(self) -> None:
        """For a process that does nothing but serve, once it has loaded its data."""
        gc.freeze()
        self._frozen = self._count_orders() >= MANY_ORDERS
        gc.set_threshold(*_THRESHOLDS)
        gc.callbacks.append(self._after_collection)
        gc.enable()

    def _after_collection(self, phase: str, info: dict[str, int]) -> None:
        if phase != "stop" or not info["generation"]:
            return
        if self._count_orders() >= MANY_ORDERS:
            gc.freeze()
            self._frozen = True
        elif self._frozen:
            gc.unfreeze()
            self._frozen = False
