"""uvicorn's HTTP connection, with limits on how many may be open and on how slow a client may be."""

import asyncio
import json
import logging

import structlog
from uvicorn import Config
from uvicorn.protocols.http.h11_impl import H11Protocol
from uvicorn.server import ServerState

from fixgw.settings.sessions import Limits
from fixgw.wire.tags import Tag

# Closing a socket that has unread bytes sends a TCP reset, and the client would lose our answer.
_LINGER_SECONDS = 0.2
_FIX_START = f"{Tag.BEGIN_STRING}=FIX".encode()
# Java's HttpClient offers HTTP/2 with every request. uvicorn rightly answers in HTTP/1.1, but warns each time.
_UPGRADE_WARNINGS = ("Unsupported upgrade request", "No supported WebSocket library")

log = structlog.get_logger()
# A child of uvicorn's logger, so that the filter leaves any other uvicorn in this process alone.
_uvicorn_log = logging.getLogger("uvicorn.error.fixgw")
_uvicorn_log.addFilter(lambda record: not str(record.msg).startswith(_UPGRADE_WARNINGS))


class HttpConnection(H11Protocol):
    def __init__(self, config: Config, state: ServerState, limits: Limits) -> None:
        super().__init__(config, state, {})
        self.logger = _uvicorn_log
        self._limits = limits
        self._refused = False
        self._timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        limit = self._limits.http_connections
        if len(self.connections) <= limit:
            self._restart_timer()
            return
        reason = f"limits.http_connections ({limit}) is reached"
        log.warning("http_connection_refused", reason=reason)
        body = json.dumps({"error": f"The venue takes no more connections: {reason}."})
        head = f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\nConnection: close"
        transport.write(f"HTTP/1.1 503 Service Unavailable\r\n{head}\r\n\r\n{body}".encode())
        self._refused = True
        # Only a few may linger, or a burst would take the file descriptors that the limit is there to save.
        lingers = len(self.connections) <= limit + 8
        self._timer = self.loop.call_later(_LINGER_SECONDS if lingers else 0, transport.abort)

    def data_received(self, data: bytes) -> None:
        if self._refused:
            return
        if self.cycle is None and data.startswith(_FIX_START):  # h11 would wait forever for a line to end.
            log.warning("http_connection_refused", reason="this is FIX, at the control port; connect to the FIX port")
            self.transport.close()
        else:
            super().data_received(data)

    def on_response_complete(self) -> None:
        self._restart_timer()
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        if self._timer:
            self._timer.cancel()
        super().connection_lost(exc)

    def _restart_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = self.loop.call_later(self._limits.http_ms / 1000, self._on_timeout)

    def _on_timeout(self) -> None:
        """Drop a client that is idle, or slow to send or to read. A long answer, such as a stream, may go on."""
        cycle = self.cycle
        if cycle is None or cycle.more_body or cycle.response_complete or self.transport.get_write_buffer_size():
            self.transport.abort()
        else:
            self._restart_timer()
