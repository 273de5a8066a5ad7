"""FIX messages as a test client sees them.

simplefix reads and writes them, so that a fault in the venue's own codec cannot hide on both sides of a test.
"""

import dataclasses
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Self

import simplefix

from fixgw.script.naming import tag_of
from fixgw.wire.decoding import masked_message
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import SOH, TRAILER_BYTES
from fixgw.wire.tags import ADMIN_TYPES, MsgType, Tag

LARGEST_BODY = 16 * 1024 * 1024
# The admin messages that only keep a session going. Reject(3) is not among them, since it answers a request.
HOUSEKEEPING_TYPES = ADMIN_TYPES - {MsgType.REJECT}

Pair = tuple[int, str]

_TRAILER = re.compile(rf"{SOH}{Tag.CHECK_SUM}=(\d{{3}}){SOH}".encode())
_LENGTH = re.compile(rb"(\d{1,9})\x01")
_PART_OF_LENGTH = re.compile(rb"\d{0,9}")


class ClientError(Exception):
    """The venue did not keep to FIX, or did not answer. str() is the whole message for a person."""


@dataclass(frozen=True, slots=True, repr=False)
class Message:
    """`message["ClOrdID"]` and `message[11]` give a field's first value, as it is on the wire."""

    raw: bytes
    pairs: tuple[Pair, ...]
    dictionary: Dictionary = dataclasses.field(compare=False)

    @classmethod
    def parse(cls, dictionary: Dictionary, raw: bytes) -> Self:
        parser = simplefix.FixParser()
        parser.append_buffer(raw)
        try:
            parsed = parser.get_message()
        except (simplefix.errors.ParsingError, ValueError) as error:
            raise ClientError(f"a message cannot be parsed ({type(error).__name__}): {_sample(raw)}") from None
        if parsed is None:
            raise ClientError(f"a message cannot be parsed: {_sample(raw)}")
        return cls(raw, tuple((int(tag), value.decode("latin-1")) for tag, value in parsed.pairs), dictionary)

    @property
    def msg_type(self) -> str:
        return self.get(Tag.MSG_TYPE) or ""

    @property
    def is_admin(self) -> bool:
        return self.msg_type in HOUSEKEEPING_TYPES

    @property
    def text(self) -> str:
        return self.raw.decode("latin-1")

    def get(self, field: str | int) -> str | None:
        wanted = field if isinstance(field, int) else tag_of(self.dictionary, field)
        return next((value for tag, value in self.pairs if tag == wanted), None)

    def number(self, tag: int) -> int | None:
        return whole_number(self.get(tag))

    def __getitem__(self, field: str | int) -> str:
        if (value := self.get(field)) is None:
            raise KeyError(f"{field} is not in {self}")
        return value

    def __contains__(self, field: str | int) -> bool:
        return self.get(field) is not None

    def __repr__(self) -> str:
        return masked_message("".join(f"{tag}={value}{SOH}" for tag, value in self.pairs)).replace(SOH, "|")


def whole_number(text: str | None) -> int | None:
    """The text as a number, if it is digits alone and fits in 64 bits."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 19 else None


def wire_text(text: str) -> str:
    """Text with one character for each byte on the wire: Latin-1 where that will do, or else UTF-8."""
    return text if max(text, default="") <= "\xff" else text.encode(errors="replace").decode("latin-1")


def build(dictionary: Dictionary, fields: Sequence[tuple[int, str | None]]) -> Message:
    """Frame the fields in their order, leaving out those whose value is None.

    A BeginString(8), BodyLength(9) or CheckSum(10) among them is used as it is, so that a test can send a wrong one.
    """
    given = dict(fields)
    body = [
        (tag, wire_text(value))
        for tag, value in fields
        if value is not None and tag not in (Tag.BEGIN_STRING, Tag.BODY_LENGTH, Tag.CHECK_SUM)
    ]
    encoded = _encode(body)
    head = _framing(given, {Tag.BEGIN_STRING: dictionary.begin_string, Tag.BODY_LENGTH: str(len(encoded))})
    encoded = _encode(head) + encoded
    tail = _framing(given, {Tag.CHECK_SUM: f"{sum(encoded) % 256:03}"})
    return Message(encoded + _encode(tail), (*head, *body, *tail), dictionary)


def take_frame(dictionary: Dictionary, buffer: bytearray) -> bytes | None:
    """Cut the first message off the buffer, if all of it is there, and check its BodyLength(9) and CheckSum(10)."""
    prefix = _prefix(dictionary)
    if not (start := buffer.startswith(prefix) and _LENGTH.match(buffer, len(prefix))):
        if prefix.startswith(buffer[: len(prefix)]) and _PART_OF_LENGTH.fullmatch(buffer[len(prefix) :]):
            return None
        expected = f"{Tag.BEGIN_STRING}={dictionary.begin_string} and BodyLength(9)"
        raise ClientError(f"what came does not start with {expected}: {_sample(buffer)}")
    end = start.end() + int(start[1])
    if len(buffer) < end + TRAILER_BYTES and int(start[1]) <= LARGEST_BODY:
        return None
    if not (trailer := _TRAILER.match(buffer, end - 1)):
        raise unframed(dictionary, buffer)
    if int(trailer[1]) != (checksum := sum(buffer[:end]) % 256):
        raise ClientError(f"a message has CheckSum(10) {trailer[1].decode()}, but its bytes sum to {checksum:03}")
    frame = bytes(buffer[: trailer.end()])
    del buffer[: len(frame)]
    return frame


def unframed(dictionary: Dictionary, buffer: bytearray) -> ClientError:
    """The error for bytes that `take_frame` has left, when no more will come to complete them."""
    start = _LENGTH.match(buffer, len(_prefix(dictionary)))
    if start and (trailer := _TRAILER.search(buffer)):
        length = trailer.start() + 1 - start.end()
        return ClientError(f"a message has BodyLength(9) {int(start[1])}, but its body has {length} bytes")
    return ClientError(f"a message does not end with a CheckSum(10) of three digits: {_sample(buffer)}")


@cache
def _prefix(dictionary: Dictionary) -> bytes:
    """How every message starts, up to the value of its BodyLength(9)."""
    return f"{Tag.BEGIN_STRING}={dictionary.begin_string}{SOH}{Tag.BODY_LENGTH}=".encode()


def _framing(given: dict[int, str | None], usual: dict[int, str]) -> list[Pair]:
    return [(tag, wire_text(value)) for tag in usual if (value := given.get(tag, usual[tag])) is not None]


def _encode(pairs: Iterable[Pair]) -> bytes:
    message = simplefix.FixMessage()
    for tag, value in pairs:
        message.append_pair(tag, value.encode("latin-1"))
    return bytes(message.encode(raw=True))


def _sample(data: bytes | bytearray) -> str:
    return repr(data[:60].decode("latin-1").replace(SOH, "|"))
