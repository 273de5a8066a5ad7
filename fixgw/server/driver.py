"""Gives the venue its clock and its timer, and stops it when the store fails."""

import asyncio
import contextlib
import time
from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeVar

import structlog

from fixgw.server.errors import ControlError
from fixgw.store.errors import StoreError
from fixgw.venue.actions import Action
from fixgw.venue.errors import ActionRefused, NotFound
from fixgw.venue.venue import Venue

T = TypeVar("T")

# A tick follows within this time a message that has started a market timer or a long resend.
TICK_AFTER_INPUT_MS = 10
TICK_AFTER_FAULT_MS = 100

log = structlog.get_logger()


def wall_clock() -> int:
    return time.time_ns() // 1_000_000


class Certification(Protocol):
    """What the control API needs of a certification. Each refusal is a ControlError, and nothing blocks."""

    revision: int

    @property
    def finished(self) -> bool: ...

    def view(self) -> dict[str, Any]: ...

    def fetch(self) -> dict[str, Any]: ...

    def watching(self, on_change: Callable[[], object]) -> contextlib.AbstractContextManager[None]: ...

    def report(self) -> str: ...

    def answer(self, answer: Mapping[str, object]) -> None: ...

    def skip(self) -> None: ...

    def retry(self, test_id: str | None) -> None: ...

    def finish(self) -> None: ...


class Driver:
    """Every call to the venue passes through here, on the loop's thread. Only `stop` is for other threads too."""

    def __init__(self, venue: Venue) -> None:
        self.venue = venue
        self.loop = asyncio.get_running_loop()
        self.stopping = asyncio.Event()
        self.failure: StoreError | None = None
        self.certification: Certification | None = None
        self._running = True
        self._timer = self.loop.call_later(0, self._tick)
        self._tick_is_near = True

    def deliver(self, method: Callable[..., object], *arguments: object) -> bool:
        """Pass a socket's event and the time to a method of the venue. False if the venue could not take it."""
        if not self._running:
            return False
        try:
            method(*arguments, wall_clock())
        except Exception as error:
            self._fail(error)
            return False
        if self.venue.wants_tick and not self._tick_is_near:
            self._arm(TICK_AFTER_INPUT_MS)
        return True

    def call(self, function: Callable[[Venue, int], T]) -> T:
        """Run a control request on the venue. Every refusal is a ControlError."""
        if not self._running:
            raise ControlError(503, "The venue is stopping.")
        try:
            return function(self.venue, wall_clock())
        except ActionRefused as error:
            raise ControlError(error.status, f"{error}.") from None
        except NotFound as error:
            raise ControlError(404, f"{error}.") from None
        except StoreError as error:
            self._fail(error)
            raise ControlError(503, f"The venue is stopping. {error}") from None

    def perform(self, action: Action) -> dict[str, Any]:
        result = self.call(lambda venue, now: venue.perform(action, now))
        self._arm(0)
        return result

    def stop(self) -> None:
        """Ask the venue to stop. Safe from any thread or signal handler, and after it has stopped."""
        with contextlib.suppress(RuntimeError):
            self.loop.call_soon_threadsafe(self.stopping.set)

    def shut_down(self) -> None:
        """Log the clients out, unless the store has failed: nothing is sent that cannot be written first."""
        self.deliver(self.venue.shut_down)
        self._running = False
        self._timer.cancel()

    def _tick(self) -> None:
        if not self._running:
            return
        try:
            wait_ms = self.venue.tick(wall_clock())
        except Exception as error:
            self._fail(error)
            wait_ms = TICK_AFTER_FAULT_MS
        self._arm(wait_ms)

    def _arm(self, wait_ms: int) -> None:
        self._timer.cancel()
        self._timer = self.loop.call_later(wait_ms / 1000, self._tick)
        self._tick_is_near = wait_ms <= TICK_AFTER_INPUT_MS

    def _fail(self, error: Exception) -> None:
        if isinstance(error, StoreError):
            self.failure = error
            self._running = False
            self.stopping.set()
        else:
            log.error("internal_error", exc_info=error)
