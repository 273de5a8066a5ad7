"""The load client. While the clock runs it only moves bytes: encoding comes before and decoding after."""

import selectors
import socket
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import UTC, datetime

from benchmarks.codec import Fields, decode, encode, ends_a_message
from benchmarks.errors import BenchmarkError
from benchmarks.replies import check_replies
from benchmarks.workload import UNDERLYING, Workload

CLIENT_COMP_ID = "LOAD"
VENUE_COMP_ID = "VENUE"
BYSTANDER_COMP_ID = "BYSTANDER"

_SILENCE_SECONDS = 60
_JOB_SILENCE_SECONDS = 180  # a slow job should give a bad figure, and not an error
_READ_BYTES = 1 << 18
_TURN_BYTES = 4096
_BYSTANDER_SERIES = f"{UNDERLYING}351221C99999000"
_BYSTANDER_PAUSE_SECONDS = 0.005  # keeps the bystander from being a load itself
_HAVE_TRANSACT_TIME = frozenset({"D", "F", "q", "s", "AB"})
_LAST_REQUEST = {35: "1", 112: "DONE"}
_LAST_REPLY = b"\x01112=DONE\x01"


class Client:
    """One FIX session. `received` is every byte that the venue has sent since its Logon, or since `take`."""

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

    def ask(self, request: Fields) -> float:
        """As `pipeline`, for one request. It needs no thread to write, whose start would be most of the time."""
        stream = b"".join(self._encode([request, _LAST_REQUEST]))
        start = time.perf_counter()
        self._connection.sendall(stream)
        self._read_until(self._is_answered)
        return time.perf_counter() - start

    def send(self, request: Fields) -> None:
        self._connection.sendall(self._encode([request])[0])

    def take(self) -> bytes:
        """Give all that has been received, and forget it."""
        stream, self.received = bytes(self.received), bytearray()
        return stream

    def take_all(self) -> bytes:
        """As `take`, after waiting for all that the venue has still to send."""
        earlier = self.take()
        self.pipeline([])
        return earlier + self.take()

    def _is_answered(self) -> bool:
        return ends_a_message(self.received) and _LAST_REPLY in self.received[-200:]

    def _encode(self, requests: Iterable[Fields]) -> list[bytes]:
        now = f"{datetime.now(UTC):%Y%m%d-%H:%M:%S.%f}"[:-3]
        messages = []
        for seq_num, request in enumerate(requests, self._next_seq_num):
            header = {35: request[35], 34: str(seq_num), 49: self._comp_id, 52: now, 56: VENUE_COMP_ID}
            messages.append(encode(header | request | ({60: now} if request[35] in _HAVE_TRANSACT_TIME else {})))
        self._next_seq_num += len(messages)
        return messages

    def _read_until(self, done: Callable[[], bool]) -> None:
        while size := self._connection.recv_into(self._buffer):
            self.received += self._buffer[:size]
            if done():
                return
        last = bytes(self.received[-300:])
        raise BenchmarkError(f"the venue closed the connection of {self._comp_id}; its last bytes were {last!r}")

    def _read_counting(self, field: bytes) -> int:
        """Read once, and count how many more times the field has now come. It may straddle two reads."""
        start = max(len(self.received) - len(field) + 1, 0)
        self._read_until(lambda: True)
        return self.received.count(field, start)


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


class Bystander:
    """A client that has no part in a long job. It enters one order at a time, in a series of its own."""

    def __init__(self, client: Client) -> None:
        self.longest_wait = 0.0
        self._client = client
        self._workload = Workload(_BYSTANDER_SERIES, "B")
        self._sent_at: float | None = None
        self._answered_at = 0.0

    def stand_by(self, start_job: Callable[[], object], owed: Mapping[Client, int], field: bytes) -> float:
        """Start a job, and read as fast as it writes until each client has had `field` as often as it is owed.

        Gives the seconds that this took. One thread does all the reading, so that Python's own switching between
        threads is not counted as a wait.
        """
        missing = dict(owed)
        with selectors.DefaultSelector() as selector:
            for client in (self._client, *missing):
                selector.register(client._connection, selectors.EVENT_READ, client)
            start = last_progress = time.perf_counter()
            start_job()
            while (unfinished := any(count > 0 for count in missing.values())) or self._sent_at is not None:
                if unfinished:
                    self._send_if_due()
                for key, _ in selector.select(_BYSTANDER_PAUSE_SECONDS):
                    if key.data is self._client:
                        self._read()
                    elif came := key.data._read_counting(field):
                        missing[key.data] -= came
                        last_progress = time.perf_counter()
                if time.perf_counter() - last_progress > _JOB_SILENCE_SECONDS:
                    raise BenchmarkError(f"the venue stopped with {sum(missing.values())} reports still owed")
        check_replies(bytes(self._client.received), self._workload.replies)
        return last_progress - start

    def _send_if_due(self) -> None:
        if self._sent_at is None and time.perf_counter() - self._answered_at >= _BYSTANDER_PAUSE_SECONDS:
            self._workload.enter("1", "0.05")
            self._client.send(self._workload.requests[-1])
            self._sent_at = time.perf_counter()

    def _read(self) -> None:
        if self._client._read_counting(b"\x0135=8\x01") and self._sent_at is not None:
            self._answered_at = time.perf_counter()
            self.longest_wait = max(self.longest_wait, self._answered_at - self._sent_at)
            self._sent_at = None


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
