"""The fast way to read: one regular expression for each sequence of tags that a client keeps sending."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from fixgw.wire.dictionary import FIELDS, LENGTH_TAGS
from fixgw.wire.encoding import CREDENTIAL_TYPES
from fixgw.wire.message import Entry, Message
from fixgw.wire.reading import Placed
from fixgw.wire.values import timestamp_pattern, value_pattern

MAX_FIELDS = 128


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

    def __init__(self, message: Message, placed: list[Placed]) -> None:
        pattern = "".join(f"{field.tag}={_pattern(field)}\x01" for field in placed)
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


def has_shape(message: Message, placed: list[Placed]) -> bool:
    """Whether a Shape can stand for this message. It can neither follow a data field's length nor mask a secret."""
    if message.msg_type in CREDENTIAL_TYPES:
        return False
    return message.problem is None and len(placed) <= MAX_FIELDS and not any(f.tag in LENGTH_TAGS for f in placed)


def _pattern(field: Placed) -> str:
    if not field.checked:
        # An extra tag is kept only when it has a value, so having one is part of the shape.
        text = r"[^\x01]++" if field.value else ""
        return text if field.into is None else f"({text})"
    if field.into is None:  # It was dropped for this very value.
        return re.escape(field.value)
    if field.tag == 35 or FIELDS[field.tag].type == "NUMINGROUP":
        return f"({re.escape(field.value)})"
    if FIELDS[field.tag].type == "UTCTIMESTAMP":
        return f"({timestamp_pattern(field.value)})"
    return f"({value_pattern(field.tag)})"


def _nest(fields: dict[int, str], groups: Mapping[int, list[Entry]], kept: list[Placed]) -> _Nest:
    return _Nest(
        tuple((field.tag, place) for place, field in enumerate(kept) if field.into is fields),
        {tag: [_nest(entry.fields, entry.groups, kept) for entry in entries] for tag, entries in groups.items()},
    )
