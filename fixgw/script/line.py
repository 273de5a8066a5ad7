"""A client's socket: bytes out, and whole checked messages in."""

import socket
import time
from contextlib import suppress

from fixgw.script.messages import ClientError, Message, take_frame, unframed


class Line:
    def __init__(self, host: str, port: int, timeout: float) -> None:
        try:
            self._socket = socket.create_connection((host, port), timeout)
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise ClientError(f"cannot connect to {host}:{port}: {cause}") from None
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._timeout = timeout
        self._buffer = bytearray()

    def write(self, data: bytes) -> None:
        """A closed socket is left for `read` to report, after the messages that say why it closed."""
        self._socket.settimeout(self._timeout)
        try:
            self._socket.sendall(data)
        except TimeoutError:
            raise ClientError(f"the venue took no bytes for {self._timeout:g} s") from None
        except OSError:
            return

    def read(self, deadline: float) -> Message | None:
        """The next message, or None at the deadline, which is a time.monotonic(). EOFError at the end."""
        while (frame := take_frame(self._buffer)) is None:
            self._socket.settimeout(max(deadline - time.monotonic(), 0))
            try:
                data = self._socket.recv(65536)
            except (TimeoutError, BlockingIOError):
                return None
            except OSError:
                data = b""
            if not data:
                self.check_nothing_is_left()
                raise EOFError
            self._buffer += data
        return Message.parse(frame)

    def check_nothing_is_left(self) -> None:
        if self._buffer:
            raise unframed(self._buffer)

    def stop_writing(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)

    def close(self) -> None:
        self._socket.close()
