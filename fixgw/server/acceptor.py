"""The FIX port: moves bytes between sockets and the venue, and keeps one client from harming the others."""

import asyncio
import contextlib
import socket
from collections import deque
from typing import cast

import structlog

from fixgw.server.addresses import format_address
from fixgw.server.descriptors import room_for_connections
from fixgw.server.driver import Driver, wall_clock
from fixgw.server.send_queue import undelivered_bytes
from fixgw.server.tls import Tls, TlsError, Tunnel

READ_BYTES = 64 * 1024
# How long a closing connection has to take its last bytes.
LINGER_SECONDS = 2.0
# When the venue stops, a client that has had all its bytes, and sends nothing for so long, is not waited for.
QUIET_SECONDS = 0.05

log = structlog.get_logger()


class Acceptor:
    """The clients of one venue."""

    def __init__(self, driver: Driver, tls: Tls | None) -> None:
        self.driver = driver
        self.tls = tls
        self.limits = driver.venue.settings.limits
        self.room = room_for_connections(self.limits)
        self.clients: set[Client] = set()
        self.heard: set[Client] = set()  # those that have sent something lately, though they are being closed
        # One buffer serves all: each read is copied out before the next begins.
        self.buffer = memoryview(bytearray(READ_BYTES))

    async def close(self) -> None:
        """Close every socket, once its last bytes have left or its time is up."""
        for client in list(self.clients):
            client.close()
        # Input at a closed socket resets the connection, and with it what has not yet left, the Logout included.
        while self.clients:
            self.heard.clear()
            await asyncio.wait([client.gone for client in self.clients], timeout=QUIET_SECONDS)
            for client in self.clients - self.heard:
                if not undelivered_bytes(client.transport):
                    client.transport.close()


class Client(asyncio.BufferedProtocol):
    """One TCP connection. To the venue it is a Transport."""

    transport: asyncio.Transport

    def __init__(self, acceptor: Acceptor) -> None:
        self._acceptor = acceptor
        self._driver = acceptor.driver
        self._venue = acceptor.driver.venue
        self._loop = acceptor.driver.loop
        self._unsent_limit = acceptor.limits.unsent_bytes
        self._linked = False
        self._writable = True
        self._unread_since: int | None = None  # while the socket waits for its turn to be read
        self._tunnel: Tunnel | None = None
        self._last_input: deque[bytes] = deque()  # what was still unread when the client reset the connection
        self._turn: asyncio.Handle | None = None
        self._deadline: asyncio.TimerHandle | None = None
        self.gone: asyncio.Future[None] = self._loop.create_future()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        address = transport.get_extra_info("peername")
        self._peer = format_address(*address[:2]) if address else "unknown"
        room, limit = self._acceptor.room, self._acceptor.limits.connections
        if len(self._acceptor.clients) >= room:
            reason = f"limits.connections ({limit}) is reached"
            if room < limit:
                reason = f"the limit on open files leaves room for {room} connections; raise it with `ulimit -n`"
            log.warning("connection_refused", peer=self._peer, reason=reason)
            self.transport.abort()
            return
        if self._acceptor.tls:
            self._tunnel = Tunnel(self._acceptor.tls)
        self._acceptor.clients.add(self)
        with contextlib.suppress(OSError):  # The peer may be gone already.
            transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # A high mark, so that a client may send a long burst before it reads any answer.
        self.transport.set_write_buffer_limits(high=self._unsent_limit // 2)
        if not self._driver.deliver(self._connect):
            self.transport.abort()

    def _connect(self, now: int) -> None:
        self._link = self._venue.connect(self, self._peer, now, self._tunnel.objection if self._tunnel else None)
        self._linked = self._deadline is None

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._acceptor.buffer

    def buffer_updated(self, nbytes: int) -> None:
        if not self._linked:
            self._acceptor.heard.add(self)
            return
        data = bytes(self._acceptor.buffer[:nbytes])
        if self._tunnel:
            data = self._decrypt(self._tunnel, data)
        if data and not self._driver.deliver(self._venue.receive, self._link, data):
            self.transport.abort()
        elif nbytes == READ_BYTES or self._link.connection.behind or (self._tunnel and self._tunnel.ended):
            # uvloop would go on reading this socket. Give the others their turn first.
            if not self.transport.is_closing():
                self.transport.pause_reading()
            self._unread_since = wall_clock() if self._writable else None
            self._wait_for_turn()

    def _decrypt(self, tunnel: Tunnel, data: bytes) -> bytes:
        try:
            data = tunnel.decrypt(data)
        except TlsError as error:
            log.warning("tls_failed", peer=self._peer, reason=str(error))
            self._tunnel = None
            self._write_records(tunnel.output())  # the alert that tells the client why
            self.close()  # first, so that nothing can follow in plain text
            self._driver.deliver(self._venue.lost, self._link)
            return b""
        self._write_records(tunnel.output())
        return data

    def _write_records(self, records: bytes) -> None:
        if records and not self.transport.is_closing():
            self.transport.write(records)

    def _wait_for_turn(self) -> None:
        if self._turn is None:
            self._turn = self._loop.call_soon(self._take_turn)

    def _take_turn(self) -> None:
        """Go on with what has been read already, or else read again. `resume_writing` or `resume` ends a wait."""
        self._turn = None
        if self.gone.done():
            self._serve_last_input()
            return
        if self.transport.is_closing() or (self._linked and not (self._writable and self._link.paused_at is None)):
            return
        if self._linked and self._link.connection.behind:
            if not self._driver.deliver(self._venue.receive, self._link, b""):
                self.transport.abort()
            self._wait_for_turn()
        elif self._linked and self._tunnel and self._tunnel.ended:
            self._driver.deliver(self._venue.lost, self._link)
        else:
            if self._linked and self._unread_since is not None:
                self._driver.deliver(self._link.connection.excuse, self._unread_since)
            self._unread_since = None
            self.transport.resume_reading()

    def _serve_last_input(self) -> None:
        """One turn of a client whose socket is gone. The venue hears of the loss after the last."""
        if not self._linked or self._link.paused_at is not None:
            return
        data = b""
        if not self._link.connection.behind:
            if not self._last_input:
                self._tell_lost()
                return
            data = self._last_input.popleft()
            data = self._decrypt(self._tunnel, data) if self._tunnel else data
        if self._linked and self._driver.deliver(self._venue.receive, self._link, data):
            self._wait_for_turn()

    def pause_writing(self) -> None:
        self._writable = False
        self._unread_since = None  # from here on, the wait is the client's own doing
        if not self.transport.is_closing():
            self.transport.pause_reading()
        # This is called from inside the venue's own write, so the venue is told afterwards.
        self._loop.call_soon(self._tell_writable)

    def resume_writing(self) -> None:
        self._writable = True
        self._wait_for_turn()
        self._loop.call_soon(self._tell_writable)

    def _tell_writable(self) -> None:
        if self._linked:
            self._driver.deliver(self._venue.writable, self._link, self._writable)

    def connection_lost(self, exc: Exception | None) -> None:
        self._acceptor.clients.discard(self)
        self._acceptor.heard.discard(self)
        if self._deadline:
            self._deadline.cancel()
        if self._linked and exc is not None and self._link.context is not None:
            # A client that closes before it has read every answer resets the connection. Its last orders still count.
            self._last_input = _unread_input(self.transport)
            self._wait_for_turn()
        elif self._linked:
            self._tell_lost()
        self.gone.set_result(None)

    def _tell_lost(self) -> None:
        self._linked = False
        if self._tunnel and self._tunnel.begun and not self._tunnel.established:
            reason = "the client hung up in the handshake; it may not trust the venue's certificate"
            log.warning("tls_failed", peer=self._peer, reason=reason)
        self._tunnel = None  # or `close` would log the handshake as one that the venue cut short
        self._driver.deliver(self._venue.lost, self._link)

    def write(self, data: bytes) -> None:
        if self._deadline or self.transport.is_closing():
            return
        # Judged before the write, so that one large answer never costs a client that reads its connection.
        if self.transport.get_write_buffer_size() > self._unsent_limit:
            reason = f"it does not read, and more than limits.unsent_bytes ({self._unsent_limit}) wait for it"
            log.warning("client_dropped", peer=self._peer, reason=reason)
            self.transport.abort()
        else:
            self.transport.write(self._tunnel.encrypt(data) if self._tunnel else data)

    def unsent_bytes(self) -> int:
        return 0 if self.transport.is_closing() else self.transport.get_write_buffer_size()

    def resume(self) -> None:
        self._wait_for_turn()

    def close(self) -> None:
        """End our half, and discard what still comes: closing with unread input would reset away the last Logout."""
        self._linked = False
        if self._deadline or self.gone.done():
            return
        self._deadline = self._loop.call_later(LINGER_SECONDS, self.transport.abort)
        if self._tunnel and not self._tunnel.established:
            log.warning("tls_failed", peer=self._peer, reason="the handshake had not ended when the venue closed")
        elif self._tunnel and not self.transport.is_closing():
            self.transport.write(self._tunnel.farewell())
        if not self.transport.is_closing():
            with contextlib.suppress(OSError):  # The peer may be gone already.
                self.transport.write_eof()
            self._wait_for_turn()


def _unread_input(transport: asyncio.BaseTransport) -> deque[bytes]:
    """What the system still holds of a broken connection's input, which is no more than its receive buffer."""
    reads: deque[bytes] = deque()
    with contextlib.suppress(OSError), transport.get_extra_info("socket").dup() as copy:
        copy.setblocking(False)
        while data := copy.recv(READ_BYTES):
            reads.append(data)
    return reads
