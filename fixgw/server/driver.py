"""Gives the venue its clock and its timer, and stops it at the first error."""

import asyncio
import contextlib
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from typing import Any, Protocol, TypeVar

import structlog

from fixgw.server.errors import ControlError
from fixgw.store.errors import StoreError
from fixgw.venue.actions import Action
from fixgw.venue.errors import ActionRefused, NotFound
from fixgw.venue.venue import Outcome, Venue

T = TypeVar("T")

# After a message has started a market timer or a job, the next tick comes within this time.
TICK_AFTER_INPUT_MS = 10
# A tick that is this late means that the venue has stalled, and has read no socket meanwhile.
STALL_MS = 200

log = structlog.get_logger()


def wall_clock() -> int:
    return time.time_ns() // 1_000_000


class Certification(Protocol):
    """What the control API needs of a certification. Each refusal is a ControlError.

    Only `report` and `take_blotter` take long.
    """

    revision: int

    @property
    def finished(self) -> bool: ...

    def view(self) -> dict[str, Any]: ...

    def fetch(self) -> dict[str, Any]: ...

    def watching(self, on_change: Callable[[], object]) -> contextlib.AbstractContextManager[None]: ...

    def report(self) -> str: ...

    def answer(self, answer: Mapping[str, object]) -> None: ...

    def skip(self, test_id: str | None, attempt: int | None) -> None: ...

    def retry(self, test_id: str | None, attempt: int | None) -> None: ...

    def take_blotter(self, export: bytes) -> dict[str, Any]: ...

    def finish(self) -> None: ...


class Driver:
    """Every call to the venue passes through here, on the loop's thread. Only `stop` is for other threads too."""

    def __init__(self, venue: Venue) -> None:
        self.venue = venue
        self.loop = asyncio.get_running_loop()
        self.stopping = asyncio.Event()
        self.failure: Exception | None = None
        self.certification: Certification | None = None
        self._running = True
        self._timer = self.loop.call_later(0, self._tick)
        self._tick_is_near = True
        self._tick_due = wall_clock()
        self._unanswered: list[tuple[Outcome, Future[dict[str, Any]]]] = []  # actions whose jobs are still running

    def deliver(self, method: Callable[..., object], *arguments: object) -> bool:
        """Pass a socket's event and the time to a method of the venue. False if the venue could not take it."""
        if not self._running:
            return False
        try:
            method(*arguments, self._now())
        except Exception as error:
            self._fail(error)
            return False
        if self.venue.scheduler.wants_tick and not self._tick_is_near:
            self._arm(TICK_AFTER_INPUT_MS)
        return True

    def call(self, function: Callable[[Venue, int], T]) -> T:
        """Run a control request on the venue. Every refusal is a ControlError."""
        if not self._running:
            raise ControlError(503, "The venue is stopping.")
        try:
            return function(self.venue, self._now())
        except ActionRefused as error:
            raise ControlError(error.status, f"{error}.") from None
        except NotFound as error:
            raise ControlError(404, f"{error}.") from None
        except Exception as error:
            if not (self.venue.failed or isinstance(error, StoreError)):
                raise  # a query changes nothing, so its error costs only its own answer
            self._fail(error)
            cause = error if isinstance(error, StoreError) else "It met an internal error, and its log has the details."
            raise ControlError(503, f"The venue is stopping. {cause}") from None

    def perform(self, action: Action) -> Future[dict[str, Any]]:
        """The answer comes once all the action's FIX messages are written. A refusal is raised at once."""
        try:
            outcome = self.call(lambda venue, now: venue.start(action, now))
        finally:
            self._arm(0)
        answer: Future[dict[str, Any]] = Future()
        answer.set_running_or_notify_cancel()  # so that a caller who gives up cannot cancel it
        self._unanswered.append((outcome, answer))
        self._answer()
        return answer

    def stop(self) -> None:
        """Ask the venue to stop. Safe from any thread or signal handler, and after it has stopped."""
        with contextlib.suppress(RuntimeError):
            self.loop.call_soon_threadsafe(self.stopping.set)

    def shut_down(self) -> None:
        """Log the clients out, unless the venue has failed: nothing is sent that cannot be stored first."""
        self.deliver(self.venue.shut_down)
        self._running = False
        self._timer.cancel()
        for _, answer in self._unanswered:
            text = "The venue is stopping. The action is stored, and the rest of its reports follow a restart."
            answer.set_exception(ControlError(503, text))
        self._unanswered.clear()

    def _now(self) -> int:
        """The wall clock. If the venue has stalled, it is told so first, so that it blames no client."""
        now = wall_clock()
        if now - self._tick_due > STALL_MS:
            self.venue.excuse(self._tick_due, now)
            self._tick_due = now
        return now

    def _tick(self) -> None:
        if not self._running:
            return
        try:
            wait_ms = self.venue.tick(now := self._now())
        except Exception as error:
            self._fail(error)
            return
        self._tick_due = now + wait_ms
        self._arm(wait_ms)
        if self._unanswered:
            self._answer()

    def _answer(self) -> None:
        for outcome, answer in self._unanswered:
            if outcome.finished:
                answer.set_result(outcome.as_json())
        self._unanswered = [(outcome, answer) for outcome, answer in self._unanswered if not answer.done()]

    def _arm(self, wait_ms: int) -> None:
        self._timer.cancel()
        self._timer = self.loop.call_later(wait_ms / 1000, self._tick)
        self._tick_is_near = wait_ms <= TICK_AFTER_INPUT_MS

    def _fail(self, error: Exception) -> None:
        """Memory may hold half a turn, so the venue stops. It is logged last, since that too can run out of memory."""
        self.failure, self._running = error, False
        self.stopping.set()
        if not isinstance(error, StoreError):
            log.error("internal_error", exc_info=error)
