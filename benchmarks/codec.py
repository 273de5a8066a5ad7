"""Just enough FIX for the load client. It shares nothing with either venue; simplefix is too slow for the volume."""

import re
from collections.abc import Iterator, Mapping

from benchmarks.errors import BenchmarkError

Fields = dict[int, str]

_HEAD = re.compile(rb"8=FIX\.4\.4\x019=(\d+)\x01")
_TRAILER_LENGTH = len(b"10=000\x01")


def group(*entries: Fields) -> str:
    """A repeating group as the value of its count field, since a dict cannot hold a tag twice."""
    return "\x01".join([str(len(entries)), *(f"{tag}={value}" for entry in entries for tag, value in entry.items())])


def _trailer(message: bytes) -> bytes:
    return b"10=%03d\x01" % (sum(message) % 256)


def encode(fields: Mapping[int, str]) -> bytes:
    body = "".join(f"{tag}={value}\x01" for tag, value in fields.items())
    message = f"8=FIX.4.4\x019={len(body)}\x01{body}".encode("latin-1")
    return message + _trailer(message)


def decode(stream: bytes) -> Iterator[Fields]:
    """The messages of a stream, each with its BodyLength(9) and CheckSum(10) checked.

    A tag that repeats keeps its last value.
    """
    start = 0
    while start < len(stream):
        head = _HEAD.match(stream, start)
        end = head.end() + int(head[1]) if head else start
        if head is None or not stream.startswith(_trailer(stream[start:end]), end):
            raise BenchmarkError(f"a reply is garbled at byte {start}: {stream[start : start + 200]!r}")
        pairs = (pair.partition("=") for pair in stream[head.end() : end - 1].decode("latin-1").split("\x01"))
        yield {int(tag): value for tag, _, value in pairs}
        start = end + _TRAILER_LENGTH


def ends_a_message(stream: bytes | bytearray) -> bool:
    return stream[-_TRAILER_LENGTH - 1 : -4] == b"\x0110="
