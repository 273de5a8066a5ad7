"""The load client. While the clock runs it only moves bytes: encoding comes before and decoding after."""

import selectors
import socket
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import UTC, datetime

from benchmarks.codec import Fields, decode, encode, ends_a_message
from benchmarks.errors import BenchmarkError

CLIENT_COMP_ID = "LOAD"
VENUE_COMP_ID = "VENUE"

_SILENCE_SECONDS = 60
_READ_BYTES = 1 << 18
_TURN_BYTES = 4096
_LAST_REQUEST = {35: "1", 112: "DONE"}
_LAST_REPLY = b"\x01112=DONE\x01"


class Client:
    """One FIX session. `received` is every byte that the venue sent after its Logon."""

    def __init__(self, connection: socket.socket, comp_id: str) -> None:
        self._comp_id = comp_id
        self.received = bytearray()
        self._connection = connection
        self._buffer = memoryview(bytearray(_READ_BYTES))
        self._next_seq_num = 1

    def log_on(self, reset: bool) -> None:
        self.round_trips([{35: "A", 98: "0", 108: "300"} | ({141: "Y"} if reset else {})])
        if [reply[35] for reply in decode(bytes(self.received))] != ["A"]:
            raise BenchmarkError(f"the venue did not accept the Logon: {bytes(self.received)!r}")
        self.received.clear()

    def pipeline(self, requests: list[Fields]) -> float:
        """Send everything without waiting. The seconds until the venue has answered a closing TestRequest."""
        stream = b"".join(self._encode([*requests, _LAST_REQUEST]))
        with ThreadPoolExecutor(1) as writer:
            start = time.perf_counter()
            writer.submit(self._connection.sendall, stream)
            self._read_until(self._is_answered)
            return time.perf_counter() - start

    def round_trips(self, requests: list[Fields]) -> list[float]:
        """Send one at a time. The seconds until each has its reply."""
        seconds = []
        for message in self._encode(requests):
            start = time.perf_counter()
            self._connection.sendall(message)
            self._read_until(lambda: ends_a_message(self.received))
            seconds.append(time.perf_counter() - start)
        return seconds

    def _is_answered(self) -> bool:
        return ends_a_message(self.received) and _LAST_REPLY in self.received[-200:]

    def _encode(self, requests: Iterable[Fields]) -> list[bytes]:
        now = f"{datetime.now(UTC):%Y%m%d-%H:%M:%S.%f}"[:-3]
        messages = []
        for seq_num, request in enumerate(requests, self._next_seq_num):
            header = {35: request[35], 34: str(seq_num), 49: self._comp_id, 52: now, 56: VENUE_COMP_ID}
            messages.append(encode(header | request | ({60: now} if request[35] in ("D", "F") else {})))
        self._next_seq_num += len(messages)
        return messages

    def _read_until(self, done: Callable[[], bool]) -> None:
        while size := self._connection.recv_into(self._buffer):
            self.received += self._buffer[:size]
            if done():
                return
        raise BenchmarkError(f"the venue closed the connection; its last bytes were {bytes(self.received[-300:])!r}")


def pipeline_together(shares: dict[Client, list[Fields]]) -> float:
    """Each client pipelines its share, and they take turns to write. The seconds until all have been answered."""
    with selectors.DefaultSelector() as selector:
        unsent = {
            client: memoryview(b"".join(client._encode([*each, _LAST_REQUEST]))) for client, each in shares.items()
        }
        for client in shares:
            selector.register(client._connection, selectors.EVENT_READ | selectors.EVENT_WRITE, client)
        start = time.perf_counter()
        while selector.get_map():
            if not (ready := selector.select(_SILENCE_SECONDS)):
                raise BenchmarkError("the venue stopped answering")
            for key, events in ready:
                client = key.data
                if events & selectors.EVENT_WRITE:
                    unsent[client] = unsent[client][client._connection.send(unsent[client][:_TURN_BYTES]) :]
                    if not unsent[client]:
                        selector.modify(key.fileobj, selectors.EVENT_READ, client)
                if events & selectors.EVENT_READ:
                    client._read_until(lambda: True)
                    if client._is_answered():
                        selector.unregister(key.fileobj)
        return time.perf_counter() - start


@contextmanager
def logged_on(port: int, comp_id: str = CLIENT_COMP_ID, reset: bool = False) -> Iterator[Client]:
    try:
        with socket.create_connection(("127.0.0.1", port), timeout=_SILENCE_SECONDS) as connection:
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            client = Client(connection, comp_id)
            client.log_on(reset)
            yield client
    except OSError as error:
        raise BenchmarkError(f"the connection to the venue failed: {error}") from error
