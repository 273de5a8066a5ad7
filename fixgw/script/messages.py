"""FIX messages as a client sees them. They are read and written by simplefix, not by the venue's own codec."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import simplefix

from fixgw.script.naming import tag_of
from fixgw.wire.decoding import masked_message
from fixgw.wire.standard import FIX44

SOH = "\x01"
BEGIN_STRING = "FIX.4.4"
LARGEST_BODY = 16 * 1024 * 1024
# These only keep the session going. A Reject(3) does more: it answers a message.
UPKEEP_TYPES = FIX44.admin_types - {"3"}

Pair = tuple[int, str]

_START = re.compile(rb"8=FIX\.4\.4\x019=(\d{1,9})\x01")
_PART_OF_START = re.compile(rb"8=FIX\.4\.4\x019=\d{0,9}")
_TRAILER = re.compile(rb"\x0110=(\d{3})\x01")


class ClientError(Exception):
    """The venue did not keep to FIX, or did not answer. str() is the whole message for a person."""


@dataclass(frozen=True, slots=True, repr=False)
class Message:
    """`message["ClOrdID"]` and `message[11]` give a field's first value, as it is on the wire."""

    raw: bytes
    pairs: tuple[Pair, ...]

    @classmethod
    def parse(cls, raw: bytes) -> Self:
        parser = simplefix.FixParser()
        parser.append_buffer(raw)
        try:
            parsed = parser.get_message()
        except (simplefix.errors.ParsingError, ValueError) as error:
            raise ClientError(f"a message cannot be parsed ({type(error).__name__}): {_sample(raw)}") from None
        if parsed is None:
            raise ClientError(f"a message cannot be parsed: {_sample(raw)}")
        return cls(raw, tuple((int(tag), value.decode("latin-1")) for tag, value in parsed.pairs))

    @property
    def msg_type(self) -> str:
        return self.get(35) or ""

    @property
    def is_admin(self) -> bool:
        return self.msg_type in UPKEEP_TYPES

    @property
    def text(self) -> str:
        return self.raw.decode("latin-1")

    def get(self, field: str | int) -> str | None:
        wanted = field if isinstance(field, int) else tag_of(field)
        return next((value for tag, value in self.pairs if tag == wanted), None)

    def number(self, tag: int) -> int | None:
        return whole(self.get(tag))

    def __getitem__(self, field: str | int) -> str:
        if (value := self.get(field)) is None:
            raise KeyError(f"{field} is not in {self}")
        return value

    def __contains__(self, field: str | int) -> bool:
        return self.get(field) is not None

    def __repr__(self) -> str:
        return masked_message("".join(f"{tag}={value}{SOH}" for tag, value in self.pairs)).replace(SOH, "|")


def whole(text: str | None) -> int | None:
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 19 else None


def wire_text(text: str) -> str:
    """Text with one character for each byte on the wire: Latin-1 where that will do, or else UTF-8."""
    return text if max(text, default="") <= "\xff" else text.encode(errors="replace").decode("latin-1")


def build(fields: Sequence[tuple[int, str | None]]) -> Message:
    """Frame the fields in their order. A given 8, 9 or 10 is used as it is, and a value of None is left out."""
    given = dict(fields)
    body = [(tag, wire_text(value)) for tag, value in fields if value is not None and tag not in (8, 9, 10)]
    encoded = _encode(body)
    head = _framing(given, {8: BEGIN_STRING, 9: str(len(encoded))})
    encoded = _encode(head) + encoded
    tail = _framing(given, {10: f"{sum(encoded) % 256:03}"})
    return Message(encoded + _encode(tail), (*head, *body, *tail))


def take_frame(buffer: bytearray) -> bytes | None:
    """Cut the first message off the buffer, if all of it is there, and check its BodyLength(9) and CheckSum(10)."""
    if not (start := _START.match(buffer)):
        if b"8=FIX.4.4\x019=".startswith(buffer) or _PART_OF_START.fullmatch(buffer):
            return None
        raise ClientError(f"what came does not start with 8=FIX.4.4 and BodyLength(9): {_sample(buffer)}")
    end = start.end() + int(start[1])
    if len(buffer) < end + len("10=000\x01") and int(start[1]) <= LARGEST_BODY:
        return None
    if not (trailer := _TRAILER.match(buffer, end - 1)):
        raise unframed(buffer)
    if int(trailer[1]) != (checksum := sum(buffer[:end]) % 256):
        raise ClientError(f"a message has CheckSum(10) {trailer[1].decode()}, but its bytes sum to {checksum:03}")
    frame = bytes(buffer[: trailer.end()])
    del buffer[: len(frame)]
    return frame


def unframed(buffer: bytearray) -> ClientError:
    """Why these bytes, to which no more will be added, are not a message."""
    if (start := _START.match(buffer)) and (trailer := _TRAILER.search(buffer)):
        length = trailer.start() + 1 - start.end()
        return ClientError(f"a message has BodyLength(9) {int(start[1])}, but its body has {length} bytes")
    return ClientError(f"a message does not end with a CheckSum(10) of three digits: {_sample(buffer)}")


def _framing(given: dict[int, str | None], usual: dict[int, str]) -> list[Pair]:
    return [(tag, wire_text(value)) for tag in usual if (value := given.get(tag, usual[tag])) is not None]


def _encode(pairs: Iterable[Pair]) -> bytes:
    message = simplefix.FixMessage()
    for tag, value in pairs:
        message.append_pair(tag, value.encode("latin-1"))
    return bytes(message.encode(raw=True))


def _sample(data: bytes | bytearray) -> str:
    return repr(data[:60].decode("latin-1").replace(SOH, "|"))
