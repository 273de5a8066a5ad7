"""The FIX port: moves bytes between sockets and the venue, and keeps one client from harming the others."""

import asyncio
import contextlib
import socket
from typing import cast

import structlog

from fixgw.server.addresses import format_address
from fixgw.server.driver import Driver

READ_BYTES = 64 * 1024
# How long a closing connection has to take its last bytes.
LINGER_SECONDS = 2.0

log = structlog.get_logger()


class Acceptor:
    """The clients of one venue."""

    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self.limits = driver.venue.settings.limits
        self.clients: set[Client] = set()
        # One buffer serves all: each read is copied out before the next begins.
        self.buffer = memoryview(bytearray(READ_BYTES))

    async def close(self) -> None:
        """Close every socket, once its last bytes have left or its time is up."""
        clients = list(self.clients)
        for client in clients:
            client.close()
            client.transport.close()
        await asyncio.gather(*(client.gone for client in clients))


class Client(asyncio.BufferedProtocol):
    """One TCP connection. The venue sees its `write` and `close`."""

    transport: asyncio.Transport

    def __init__(self, acceptor: Acceptor) -> None:
        self._acceptor = acceptor
        self._driver = acceptor.driver
        self._venue = acceptor.driver.venue
        self._loop = acceptor.driver.loop
        self._unsent_limit = acceptor.limits.unsent_bytes
        self._linked = False
        self._writable = True
        self._deadline: asyncio.TimerHandle | None = None
        self.gone: asyncio.Future[None] = self._loop.create_future()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        address = transport.get_extra_info("peername")
        self._peer = format_address(*address[:2]) if address else "unknown"
        limit = self._acceptor.limits.connections
        if len(self._acceptor.clients) >= limit:
            log.warning("connection_refused", peer=self._peer, reason=f"limits.connections ({limit}) is reached")
            self.transport.abort()
            return
        self._acceptor.clients.add(self)
        with contextlib.suppress(OSError):  # The peer may be gone already.
            transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # A high mark, so that a client may send a long burst before it reads any answer.
        self.transport.set_write_buffer_limits(high=self._unsent_limit // 2)
        if not self._driver.deliver(self._connect):
            self.transport.abort()

    def _connect(self, now: int) -> None:
        self._link = self._venue.connect(self, self._peer, now)
        self._linked = self._deadline is None

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._acceptor.buffer

    def buffer_updated(self, nbytes: int) -> None:
        if not self._linked:
            return
        if not self._driver.deliver(self._venue.receive, self._link, bytes(self._acceptor.buffer[:nbytes])):
            self.transport.abort()
        elif nbytes == READ_BYTES and not self.transport.is_closing():
            # uvloop would go on reading this socket. Give the others their turn first.
            self.transport.pause_reading()
            self._loop.call_soon(self._read_on)

    def _read_on(self) -> None:
        if (self._writable or not self._linked) and not self.transport.is_closing():
            self.transport.resume_reading()

    def pause_writing(self) -> None:
        self._writable = False
        if not self.transport.is_closing():
            self.transport.pause_reading()
        # This is called from inside the venue's own write, so the venue is told afterwards.
        self._loop.call_soon(self._tell_writable)

    def resume_writing(self) -> None:
        self._writable = True
        self._read_on()
        self._loop.call_soon(self._tell_writable)

    def _tell_writable(self) -> None:
        if self._linked:
            self._driver.deliver(self._venue.writable, self._link, self._writable)

    def connection_lost(self, exc: Exception | None) -> None:
        self._acceptor.clients.discard(self)
        if self._deadline:
            self._deadline.cancel()
        if self._linked:
            self._linked = False
            self._driver.deliver(self._venue.lost, self._link)
        self.gone.set_result(None)

    def write(self, data: bytes) -> None:
        if self._deadline or self.transport.is_closing():
            return
        # Judged before the write, so that one large answer never costs a client that reads its connection.
        if self.transport.get_write_buffer_size() > self._unsent_limit:
            reason = f"it does not read, and more than limits.unsent_bytes ({self._unsent_limit}) wait for it"
            log.warning("client_dropped", peer=self._peer, reason=reason)
            self.transport.abort()
        else:
            self.transport.write(data)

    def close(self) -> None:
        """End our half, and discard what still comes: closing with unread input would reset away the last Logout."""
        if self._deadline or self.gone.done():
            return
        self._linked = False
        self._deadline = self._loop.call_later(LINGER_SECONDS, self.transport.abort)
        if not self.transport.is_closing():
            with contextlib.suppress(OSError):  # The peer may be gone already.
                self.transport.write_eof()
            self._read_on()
