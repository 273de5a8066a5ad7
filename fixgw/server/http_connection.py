"""uvicorn's HTTP connection, with the bounds that it lacks: on how many there are, and on how slow a client may be."""

import asyncio
import json

import structlog
from uvicorn import Config
from uvicorn.protocols.http.h11_impl import H11Protocol
from uvicorn.server import ServerState

from fixgw.settings.sessions import Limits

# Closing with a request unread would reset the answer away.
_LINGER_SECONDS = 0.2

log = structlog.get_logger()


class HttpConnection(H11Protocol):
    def __init__(self, config: Config, state: ServerState, limits: Limits) -> None:
        super().__init__(config, state, {})
        self._limits = limits
        self._refused = False
        self._patience: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        limit = self._limits.http_connections
        if len(self.connections) <= limit:
            self._wait()
            return
        reason = f"limits.http_connections ({limit}) is reached"
        log.warning("http_connection_refused", reason=reason)
        body = json.dumps({"error": f"The venue takes no more connections: {reason}."})
        head = f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\nConnection: close"
        transport.write(f"HTTP/1.1 503 Service Unavailable\r\n{head}\r\n\r\n{body}".encode())
        self._refused = True
        # Only a few may linger, or a burst would take the file descriptors that the limit is there to save.
        lingers = len(self.connections) <= limit + 8
        self._patience = self.loop.call_later(_LINGER_SECONDS if lingers else 0, transport.abort)

    def data_received(self, data: bytes) -> None:
        if self._refused:
            return
        if self.cycle is None and data.startswith(b"8=FIX"):  # or h11 would wait for the end of a line
            log.warning("http_connection_refused", reason="this is FIX, at the control port; connect to the FIX port")
            self.transport.close()
        else:
            super().data_received(data)

    def _should_upgrade(self) -> bool:
        """Java offers HTTP/2 with every request, and uvicorn would warn of each."""
        return False

    def on_response_complete(self) -> None:
        self._wait()
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        if self._patience:
            self._patience.cancel()
        super().connection_lost(exc)

    def _wait(self) -> None:
        if self._patience:
            self._patience.cancel()
        self._patience = self.loop.call_later(self._limits.http_ms / 1000, self._check)

    def _check(self) -> None:
        """An answer may take as long as it likes, as a stream does, so long as the client reads it."""
        cycle = self.cycle
        if cycle is None or cycle.more_body or cycle.response_complete or self.transport.get_write_buffer_size():
            self.transport.abort()
        else:
            self._wait()
