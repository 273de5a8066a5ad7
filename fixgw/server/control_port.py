"""Serves the control port. FastAPI is slow to import, so nothing is loaded until the first caller connects."""

import asyncio
from collections.abc import Callable
from functools import partial

from fixgw.server.driver import Driver
from fixgw.server.ports import BACKLOG, Ports

# How long the requests under way have to finish when the venue stops.
GRACE_SECONDS = 1.0


class _Http:
    """uvicorn's HTTP connections around the API, without its signal handlers and its polling loop."""

    def __init__(self, driver: Driver, ports: Ports) -> None:
        from uvicorn import Config
        from uvicorn.server import ServerState

        from fixgw.server.api import build_api
        from fixgw.server.guard import Guard
        from fixgw.server.http_connection import HttpConnection

        app = Guard(build_api(driver), local=ports.control_is_local, token=ports.token)
        config = Config(app, http="h11", ws="none", lifespan="off", log_config=None, proxy_headers=False)
        config.load()
        self._state = ServerState()
        self.protocol: Callable[[], asyncio.Protocol] = partial(
            HttpConnection, config, self._state, driver.venue.settings.limits
        )

    async def close(self) -> None:
        for connection in list(self._state.connections):
            connection.shutdown()
        if self._state.tasks:
            await asyncio.wait(self._state.tasks, timeout=GRACE_SECONDS)
        for connection in list(self._state.connections):
            connection.transport.abort()
        if self._state.tasks:
            await asyncio.wait(self._state.tasks, timeout=GRACE_SECONDS)


async def serve_control(driver: Driver, ports: Ports) -> None:
    """Answer control requests until cancelled."""
    loop = driver.loop
    first = None
    while first is None:
        try:
            first, _ = await loop.sock_accept(ports.control)
        except OSError:  # The caller gave up, or the process is out of file descriptors for now.
            await asyncio.sleep(0.1)
    try:
        # In a thread, so that FIX goes on meanwhile. Later callers wait in the listening socket's queue.
        http = await asyncio.to_thread(_Http, driver, ports)
    except BaseException:
        first.close()
        raise
    server = await loop.create_server(http.protocol, sock=ports.control, backlog=BACKLOG)
    try:
        await loop.connect_accepted_socket(http.protocol, first)
        await loop.create_future()
    finally:
        server.close()
        await http.close()
