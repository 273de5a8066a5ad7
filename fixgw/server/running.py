"""The life of a venue: open the store, serve both ports, log the clients out, close."""

import asyncio
import contextlib
import time
from collections.abc import Callable
from pathlib import Path

from fixgw.server.acceptor import Acceptor, Client
from fixgw.server.control_port import serve_control
from fixgw.server.driver import Driver, wall_clock
from fixgw.server.ports import BACKLOG, Ports
from fixgw.settings.model import Settings
from fixgw.store.errors import StoreError
from fixgw.store.store import Store
from fixgw.venue.venue import Venue


def run_venue(
    settings: Settings,
    ports: Ports,
    data_dir: Path | None,
    fresh: bool,
    on_ready: Callable[[Driver], None],
    record: Callable[[Venue], None] | None = None,
    salvage: bool = False,
) -> None:
    """Serve until `stop` is called on the driver that `on_ready` is given.

    Whatever stops the venue before that is raised: a StoreError if the store fails, or else the internal error itself.
    `record` is given the venue before anything has happened in it, so the store must be new.
    """
    with contextlib.closing(Store.open(data_dir, fresh, settings.durability == "synced", salvage)) as store:
        with store.reading():
            if record and store.settings() is not None:
                raise StoreError(
                    f"The data directory {data_dir} holds an earlier run, and a recording must start from an empty "
                    "venue. Use --memory, another --data-dir, or --fresh to erase it."
                )
        venue = Venue(settings, store, wall_clock(), time.perf_counter)
        if record:
            record(venue)
        with asyncio.Runner(loop_factory=_new_loop) as runner:
            runner.run(_serve(venue, ports, on_ready))


def _new_loop() -> asyncio.AbstractEventLoop:
    try:
        import uvloop
    except ImportError:
        return asyncio.new_event_loop()
    return uvloop.new_event_loop()


async def _serve(venue: Venue, ports: Ports, on_ready: Callable[[Driver], None]) -> None:
    driver = Driver(venue)
    host, port = ports.fix.getsockname()[:2]
    tls = ports.tls.as_json() if ports.tls else None
    venue.hosting = lambda: {
        "fix": {"host": host, "port": port},
        "tls": tls,
        "certifying": driver.certification is not None,
    }
    acceptor = Acceptor(driver, ports.tls)
    server = await driver.loop.create_server(lambda: Client(acceptor), sock=ports.fix, backlog=BACKLOG)
    control = asyncio.create_task(serve_control(driver, ports))
    control.add_done_callback(lambda _: driver.stopping.set())
    try:
        on_ready(driver)
        await driver.stopping.wait()
    finally:
        server.close()
        driver.shut_down()
        control.cancel()
        await acceptor.close()
        with contextlib.suppress(asyncio.CancelledError):
            await control
    if driver.failure is not None:
        raise driver.failure
