"""A venue in a background thread of this process."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any, Self, TypeVar

from fixgw.server.addresses import LOOPBACK
from fixgw.server.arguments import parse_action
from fixgw.server.driver import Driver
from fixgw.server.errors import ControlError
from fixgw.server.ports import Ports, open_ports
from fixgw.server.running import run_venue
from fixgw.settings.model import Settings
from fixgw.venue.venue import Venue

T = TypeVar("T")


class EmbeddedVenue:
    """Runs for the length of a `with` block. Its methods may be called from any thread but the venue's own.

    with EmbeddedVenue(load_settings(None)) as venue:
        venue.perform("halt", {"underlying": "XYZ"})

    With no `ports` it takes free ones on loopback. `prepare` runs on the venue's thread before any client is served.
    """

    host = LOOPBACK
    port: int
    control_url: str

    def __init__(
        self,
        settings: Settings,
        data_dir: Path | None = None,
        ports: Ports | None = None,
        prepare: Callable[[Driver], None] | None = None,
        fresh: bool = False,
    ) -> None:
        self._fresh = fresh
        self._ports = ports
        self._prepare = prepare
        self._settings = settings
        self._data_dir = data_dir
        self._started: Future[Driver] = Future()
        self._ended: Future[None] = Future()
        self._thread = threading.Thread(target=self._run, name="fixgw-venue", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        self._driver = self._await(self._started)
        return self

    def __exit__(self, *exception: object) -> None:
        self._driver.stop()
        self._thread.join()
        self._ended.result()

    def perform(self, name: str, arguments: Mapping[str, object] | None = None) -> dict[str, Any]:
        """Do a control action, and return once its FIX messages are written. A refusal is a ControlError."""
        action = parse_action(name, arguments or {})
        return self._await(self._in_loop(lambda: self._driver.perform(action)))

    def call(self, function: Callable[[Venue], T]) -> T:
        """Run a function of the venue on the venue's thread, between two messages."""
        return self._in_loop(lambda: self._driver.call(lambda venue, _: function(venue)))

    def _run(self) -> None:
        try:
            with nullcontext(self._ports) if self._ports else open_ports() as ports:
                self.port = ports.fix.getsockname()[1]
                self.control_url = ports.control_url
                run_venue(self._settings, ports, self._data_dir, self._fresh, self._on_ready)
        except BaseException as error:
            self._ended.set_exception(error)
        else:
            self._ended.set_result(None)

    def _on_ready(self, driver: Driver) -> None:
        if self._prepare:
            self._prepare(driver)
        self._started.set_result(driver)

    def _in_loop(self, function: Callable[[], T]) -> T:
        outcome: Future[T] = Future()

        def run() -> None:
            try:
                outcome.set_result(function())
            except BaseException as error:  # pytest's own outcomes are not Exceptions.
                outcome.set_exception(error)

        with suppress(RuntimeError):  # The loop is closed, which _await reports.
            self._driver.loop.call_soon_threadsafe(run)
        return self._await(outcome)

    def _await(self, outcome: Future[T]) -> T:
        either: list[Future[Any]] = [outcome, self._ended]
        wait(either, return_when=FIRST_COMPLETED)
        if outcome.done():
            return outcome.result()
        raise self._ended.exception() or ControlError(503, "The venue has stopped.")
