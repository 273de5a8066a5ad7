"""Frames: BeginString(8), BodyLength(9) and CheckSum(10) are put around a message, and found in a byte stream."""

import re
from functools import cache, lru_cache
from typing import NamedTuple
from zlib import adler32

from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import TRAILER_BYTES
from fixgw.wire.garbled import SAMPLE_BYTES, bad_opening, garbled
from fixgw.wire.message import Garbled
from fixgw.wire.standard import FIX44

TRAILERS = tuple(b"10=%03d\x01" % value for value in range(256))
# For each way that a frame can end, from the SOH that ends its body: what all its bytes must sum to, modulo 256.
_SUMS = {b"\x01" + trailer: (value + sum(trailer)) & 255 for value, trailer in enumerate(TRAILERS)}
_ENDING = slice(-TRAILER_BYTES - 1, None)

# The low half of Adler-32 is the byte sum modulo 65521, so it is the plain sum of up to this many bytes.
_ANY_BYTES = 65520 // 255
_ASCII_BYTES = 65520 // 127

_SHORT_BODY = _ASCII_BYTES - 24  # leaves room for the first two fields
_SHORT_LENGTHS = tuple(f"\x019={size}\x01" for size in range(_SHORT_BODY))  # faster to look up than to format

_OPENING = re.compile(rb"8=[\w.]{1,16}\x019=(\d{1,18})\x01")
_USUAL_OPENING = 20  # so many bytes hold the first two fields of nearly any message, and nothing that is new in each
# A search that fails looks at this many last bytes again, as a read may have split what it looks for.
_OVERLAP = 32
# The start of a frame is copied to the front of the next read, unless it is so long that this would be slow.
_SHORT_PENDING = 4096


class _Searches(NamedTuple):
    """What is looked for in garbled input."""

    restart: re.Pattern[bytes]
    """The BeginString(8) of the next message."""
    landmark: re.Pattern[bytes]
    """A CheckSum(10), the start of a data field, or the first two fields of the next message."""


@cache
def _searches(dictionary: Dictionary) -> _Searches:
    begin = rb"8=(?:FIXT?\.\d\.\d|%b)" % re.escape(dictionary.begin_string).encode()
    lengths = b"|".join(b"%d" % tag for tag in dictionary.length_tags.values()) or b"(?!)"
    digits = len(str(max([999, *dictionary.length_tags])))
    data = rb"\x01(?:%b)=(?P<data>\d{1,18})\x01\d{2,%d}=" % (lengths, digits)
    return _Searches(
        re.compile(begin), re.compile(rb"\x0110=(?P<checksum>[^\x01]{0,8})\x01|%b|%b\x019=" % (data, begin))
    )


def begin_string_of(frame: bytes) -> str:
    return frame[2 : frame.index(b"\x01")].decode("latin-1")


def checksum(data: bytes | bytearray) -> int:
    """The sum of the bytes modulo 256."""
    size = len(data)
    if size <= _ANY_BYTES or (size <= _ASCII_BYTES and data.isascii()):
        return adler32(data, 0) & 255
    return sum(adler32(data[start : start + _ANY_BYTES], 0) for start in range(0, size, _ANY_BYTES)) & 255


def frame(begin_string: str, text: str) -> bytes:
    """Add BeginString(8), BodyLength(9) and CheckSum(10) to text that starts at "35=" and ends with SOH."""
    size = len(text)
    if size < _SHORT_BODY and text.isascii():  # true of nearly every message, and one Adler-32 then gives the sum
        data = f"8={begin_string}{_SHORT_LENGTHS[size]}{text}".encode()
        return data + TRAILERS[adler32(data, 0) & 255]
    data = f"8={begin_string}\x019={size}\x01{text}".encode("latin-1", "replace")
    return data + TRAILERS[checksum(data)]


def _stated_size(stream: bytes | bytearray, start: int = 0) -> int:
    """The size of the whole frame that starts here, by its BodyLength(9). 0 if no frame's first two fields are here."""
    opening = _OPENING.match(stream, start)
    return opening.end() - start + int(opening[1]) + TRAILER_BYTES if opening else 0


_known_size = lru_cache(maxsize=4096)(_stated_size)


class Framer:
    """Is fed the reads of one connection, and gives its frames.

    A garbled message is reported once. It is dropped with all the bytes that its BodyLength(9) claims, and reading
    goes on at the next BeginString(8). `dictionary` serves only to explain garbled input,
    and may be changed between reads.
    """

    __slots__ = ("_closed", "_max_size", "_pending", "_searched", "_skip", "_skipping", "dictionary")

    def __init__(self, max_size: int, dictionary: Dictionary = FIX44) -> None:
        self.dictionary = dictionary
        self._max_size = max_size
        self._pending = bytearray()
        self._searched = 0  # how far into the pending frame its end has been looked for
        self._skipping = False  # whether garbled input is being dropped
        self._skip = 0  # how many bytes to drop unseen before looking for a BeginString(8)
        self._closed = False

    def feed(self, data: bytes) -> list[bytes | Garbled]:
        """The frames that `data` completes and the garbled input that it reveals, in order."""
        found: list[bytes | Garbled] = []
        if self._closed:
            return found
        pending = self._pending
        stream: bytes | bytearray = data
        if len(pending) > _SHORT_PENDING:
            pending += data
            stream = pending
        elif pending:
            stream = data = bytes(pending) + data
            pending.clear()
        start, size = 0, len(stream)
        while start < size:
            if self._skipping:
                start = self._resynchronise(stream, start)
                if self._skipping:
                    break
            length = _known_size(data[start : start + _USUAL_OPENING]) if stream is data else 0
            if length := length or _stated_size(stream, start):
                if (end := start + length) <= size and length <= self._max_size:
                    whole = data[start:end] if stream is data else bytes(stream[start:end])
                    total = adler32(whole, 0) & 255 if length <= _ANY_BYTES else checksum(whole)
                    if _SUMS.get(whole[_ENDING]) == total:
                        found.append(whole)
                        start, self._searched = end, 0
                        continue
                fault = self._bad_ending(stream, start, end - TRAILER_BYTES)
            elif stream[start] in b"\r\n":
                start += 1
                continue
            elif fault := bad_opening(bytes(stream[start : start + SAMPLE_BYTES]), self.dictionary.begin_string):
                self._skip = 1
            if fault is None:
                break
            found.append(fault)
            if fault.fatal:
                return found
            self._skipping, self._searched = True, 0
        if stream is pending:
            del pending[:start]
        elif start < size:
            pending += data[start:]
        return found

    def _resynchronise(self, stream: bytes | bytearray, start: int) -> int:
        """Move on to the next BeginString, or else as far as it is safe to drop."""
        start += self._skip
        self._skip = max(start - len(stream), 0)
        if restart := _searches(self.dictionary).restart.search(stream, start):
            self._skipping = False
            return restart.start()
        return max(start - self._skip, len(stream) - _OVERLAP)

    def _bad_ending(self, stream: bytes | bytearray, start: int, end: int) -> Garbled | None:
        """Why the frame does not end where BodyLength(9) says. None until enough bytes have come to tell."""
        body = stream.index(b"\x01", stream.index(b"\x01", start) + 1) + 1
        if end + TRAILER_BYTES - start > self._max_size:
            return self._close(f"BodyLength(9) is {end - body}, which is", stream, start)
        position = max(start + self._searched, body - 1)
        limit = start + self._max_size
        while mark := _searches(self.dictionary).landmark.search(stream, position, limit):
            if mark["data"]:
                # Data may hold anything, so pass over it. Its length is not trusted past the end of the body.
                position = mark.end() + int(mark["data"])
                if mark.end() < end:
                    position = min(position, end - 1)
            elif mark["checksum"] is None and mark.start() < end:
                position = mark.end()
            else:
                self._skip = max(end, mark.start()) - start
                return garbled(_ending_fault(stream, start, body, end, mark), stream[start : mark.end()])
        if len(stream) >= limit:
            return self._close("no CheckSum(10) ends this message, and it is", stream, start)
        self._searched = max(position, len(stream) - _OVERLAP) - start
        return None

    def _close(self, cause: str, stream: bytes | bytearray, start: int) -> Garbled:
        self._closed = True
        text = f"{cause} over the limit of {self._max_size} bytes for a whole message"
        return garbled(text, stream[start : start + SAMPLE_BYTES], fatal=True)


def _ending_fault(stream: bytes | bytearray, start: int, body: int, end: int, mark: re.Match[bytes]) -> str:
    if mark["checksum"] is None or _OPENING.search(stream, body, mark.start()):
        return "the next message starts before this one has ended; end each message with CheckSum(10) and SOH"
    true_end = mark.start() + 1
    if true_end != end:
        return (
            f"BodyLength(9) is {end - body} but should be {true_end - body}; "
            "count from MsgType(35) through the SOH before CheckSum(10)"
        )
    stated = mark["checksum"].decode() if mark["checksum"].isdigit() else "not a number"
    return (
        f"CheckSum(10) is {stated} but should be {checksum(stream[start:end]):03d}; "
        "send the sum of all bytes before it, modulo 256, as three digits"
    )


def split_frames(blob: bytes) -> list[bytes]:
    """Cut apart frames that are known to be whole. CheckSum(10) is not checked, as masking a secret breaks it."""
    frames, start = [], 0
    while start < len(blob):
        if not 0 < (size := _stated_size(blob, start)) <= len(blob) - start:
            raise ValueError(f"no whole FIX message starts at byte {start}")
        frames.append(blob[start : start + size])
        start += size
    return frames
