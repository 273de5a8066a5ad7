"""Turns frames into messages, checked against a dictionary at one of three levels.

A client sends the same sequence of tags again and again. Such a sequence, a shape, is compiled into one regular
expression that both checks and reads it. Any other frame is read field by field, by reading.py.
"""

import re
from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import NamedTuple

from fixgw.wire.dictionary import FIRST_USER_DEFINED_TAG, Dictionary
from fixgw.wire.encoding import CREDENTIAL_TYPES, SOH, masked_frame
from fixgw.wire.message import Entry, Garbled, Message
from fixgw.wire.reading import Placed, Reader, Tolerance
from fixgw.wire.values import timestamp_pattern, value_pattern

MAX_FIELDS = 128  # of a shape
_SHAPES_A_SIZE = 8
# Compiling a shape costs as much as many slow reads. So one is compiled only after several slow reads, and that
# number doubles each time, in case a client never repeats itself.
_FIRST_WAIT = 4
_LONGEST_WAIT = 512


class Validation(StrEnum):
    STRICT = "strict"
    """Rejects user-defined tags, and a group entry whose fields are not in the standard's order."""
    STANDARD = "standard"
    """Ignores user-defined tags."""
    LENIENT = "lenient"
    """Ignores every tag that is not of the message type."""


_IGNORES: dict[Validation, Callable[[int], bool]] = {
    Validation.STRICT: lambda tag: False,
    Validation.STANDARD: lambda tag: tag >= FIRST_USER_DEFINED_TAG,
    Validation.LENIENT: lambda tag: True,
}


class Parser:
    """Keep one for as long as a client sends: it gets faster as it learns the shapes of that client's messages."""

    __slots__ = ("_dictionary", "_shapes", "_slow_reads", "_tolerance", "_wait")

    def __init__(
        self,
        dictionary: Dictionary,
        validation: Validation = Validation.STANDARD,
        extra_tags: frozenset[int] = frozenset(),
    ) -> None:
        self._dictionary = dictionary
        self._tolerance = Tolerance(extra_tags, _IGNORES[validation], validation != Validation.STRICT)
        self._shapes: dict[int, list[Shape]] = {}  # By number of fields, newest first.
        self._slow_reads = 0
        self._wait = _FIRST_WAIT

    def parse(self, frame: bytes) -> Message | Garbled:
        """Never raises. A message that breaks the dictionary has all its readable fields and its first problem."""
        text = frame.decode("latin-1")
        message: Message | Garbled | None
        for shape in self._shapes.get(text.count(SOH), ()):
            if message := shape.read(frame, text):
                break
        else:
            message = self._parse_slowly(frame)
        if ("554=" in text or "925=" in text or "96=" in text) and isinstance(message, Message):
            message.masked = masked_frame(text)
        return message

    def _parse_slowly(self, frame: bytes) -> Message | Garbled:
        reader = Reader(self._dictionary, frame, self._tolerance)
        message = reader.read()
        self._slow_reads += 1
        if (
            self._slow_reads >= self._wait
            and isinstance(message, Message)
            and has_shape(self._dictionary, message, reader.placed)
        ):
            shapes = self._shapes.setdefault(len(reader.placed), [])
            shapes.insert(0, Shape(self._dictionary, message, reader.placed))
            del shapes[_SHAPES_A_SIZE:]
            self._slow_reads, self._wait = 0, min(2 * self._wait, _LONGEST_WAIT)
        return message


class _Nest(NamedTuple):
    """Which captured values make up a message or an entry."""

    places: tuple[tuple[int, int], ...]
    groups: dict[int, list["_Nest"]]

    def fill(self, values: tuple[str, ...]) -> Entry:
        fields = {tag: values[place] for tag, place in self.places}
        return Entry(fields, {tag: [nest.fill(values) for nest in nests] for tag, nests in self.groups.items()})


class Shape:
    """Matches the frames that differ from one valid message in valid values only, and reads them as a Reader would."""

    __slots__ = ("_blank", "_fullmatch", "_msg_type", "_nest", "_tags")

    def __init__(self, dictionary: Dictionary, message: Message, placed: list[Placed]) -> None:
        pattern = "".join(f"{field.tag}={_pattern(dictionary, field)}\x01" for field in placed)
        kept = [field for field in placed if field.into is not None]
        self._fullmatch = re.compile(pattern, re.ASCII).fullmatch
        self._msg_type = message.msg_type
        self._tags = tuple(field.tag for field in kept)
        self._blank = dict.fromkeys(self._tags, "")
        self._nest = _nest(message.fields, message.groups, kept) if message.groups else None

    def read(self, frame: bytes, text: str) -> Message | None:
        """The message, if the frame has this shape. `text` is the frame decoded."""
        match = self._fullmatch(text)
        if match is None:
            return None
        values = match.groups()
        if self._nest is None:
            fields = self._blank.copy()  # at its full size, since a dict is slow to grow
            fields.update(zip(self._tags, values))  # noqa: B905 (speed)
            return Message(frame, values[0], self._msg_type, fields, {})
        whole = self._nest.fill(values)
        return Message(frame, values[0], self._msg_type, whole.fields, whole.groups)


def has_shape(dictionary: Dictionary, message: Message, placed: list[Placed]) -> bool:
    """Whether a Shape can stand for this message. It can neither follow a data field's length nor mask a secret."""
    if message.msg_type in CREDENTIAL_TYPES:
        return False
    return (
        message.problem is None
        and len(placed) <= MAX_FIELDS
        and not any(f.tag in dictionary.length_tags for f in placed)
    )


def _pattern(dictionary: Dictionary, field: Placed) -> str:
    if not field.checked:
        # An extra tag is kept only when it has a value, so having one is part of the shape.
        text = r"[^\x01]++" if field.value else ""
        return text if field.into is None else f"({text})"
    if field.into is None:  # It was dropped for this very value.
        return re.escape(field.value)
    if field.tag == 35 or dictionary.fields[field.tag].type == "NUMINGROUP":
        return f"({re.escape(field.value)})"
    if dictionary.fields[field.tag].type == "UTCTIMESTAMP":
        return f"({timestamp_pattern(field.value)})"
    return f"({value_pattern(dictionary.fields[field.tag])})"


def _nest(fields: dict[int, str], groups: Mapping[int, list[Entry]], kept: list[Placed]) -> _Nest:
    return _Nest(
        tuple((field.tag, place) for place, field in enumerate(kept) if field.into is fields),
        {tag: [_nest(entry.fields, entry.groups, kept) for entry in entries] for tag, entries in groups.items()},
    )
