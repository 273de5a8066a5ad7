"""Turns frames into messages, checked against a dictionary at one of three levels.

A client sends the same sequence of tags again and again. Such a sequence, a shape, is compiled into one regular
expression that both checks and reads it. Any other frame is read field by field, by reading.py.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from enum import StrEnum
from functools import lru_cache
from types import MappingProxyType
from typing import Any, NamedTuple, cast

from fixgw.wire.dictionary import FIRST_USER_DEFINED_TAG, Dictionary
from fixgw.wire.encoding import CREDENTIAL_TYPES, SECRET_MARKS, masked_frame
from fixgw.wire.message import Entry, Garbled, Message
from fixgw.wire.reading import Placed, Reader, Tolerance
from fixgw.wire.tags import Tag
from fixgw.wire.values import checked_fields, timestamp_pattern, value_pattern

MAX_FIELDS = 128  # of a shape
_SHAPES_A_SIZE = 8  # the most shapes that are kept with one number of fields
# Compiling a shape costs as much as many slow reads. So one is compiled only after several slow reads, and that
# number doubles each time, in case a client never repeats itself.
_FIRST_WAIT = 4
_LONGEST_WAIT = 512
_NO_GROUPS: Mapping[int, list[Entry]] = MappingProxyType({})
_FIXED_TAGS = frozenset({Tag.BEGIN_STRING, Tag.MSG_TYPE, Tag.SENDER_COMP_ID, Tag.TARGET_COMP_ID})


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
        allow_empty_values: bool = False,
    ) -> None:
        self._dictionary = dictionary
        self._tolerance = Tolerance(
            extra_tags, _IGNORES[validation], validation != Validation.STRICT, allow_empty_values
        )
        self._shapes: dict[int, list[Shape]] = {}  # by the number of "=" in the frame, newest first
        self._slow_reads = 0
        self._wait = _FIRST_WAIT

    def parse(self, frame: bytes) -> Message | Garbled:
        """Never raises. A message that breaks the dictionary has all its readable fields and its first problem."""
        text = frame.decode("latin-1")
        for shape in self._shapes.get(text.count("="), ()):
            if match := shape.pattern.fullmatch(text):
                if shape.nest is None:
                    fields = shape.fill(match.groups())
                    message = Message(frame, shape.begin_string, shape.msg_type, fields, _NO_GROUPS, shape.tags)
                else:
                    whole = shape.nest.fill(match.groups())
                    message = Message(frame, shape.begin_string, shape.msg_type, whole.fields, whole.groups, shape.tags)
                if shape.may_hold_secrets:
                    message.masked = masked_frame(text)
                return message
        return self._parse_slowly(frame, text)

    def _parse_slowly(self, frame: bytes, text: str) -> Message | Garbled:
        reader = Reader(self._dictionary, frame, self._tolerance)
        message = reader.read()
        self._slow_reads += 1
        if isinstance(message, Garbled):
            return message
        message.tags, message.masked = _shared(message.tags), masked_frame(text)
        if self._slow_reads >= self._wait and has_shape(self._dictionary, message, reader.placed):
            shapes = self._shapes.setdefault(text.count("="), [])
            shapes.insert(0, Shape(self._dictionary, message, reader.placed))
            del shapes[_SHAPES_A_SIZE:]
            self._slow_reads, self._wait = 0, min(2 * self._wait, _LONGEST_WAIT)
        return message


@lru_cache(maxsize=1024)
def _shared(tags: frozenset[int]) -> frozenset[int]:
    """One object for all equal sets, so that a cache finds it without comparing their members."""
    return tags


class _Nest(NamedTuple):
    """How the values that a shape captures make up a message or an entry."""

    template: dict[int, str]
    places: tuple[tuple[int, int], ...]
    """Each captured tag, and where its value stands among the captures."""
    groups: dict[int, list["_Nest"]]

    def fill(self, values: tuple[str, ...]) -> Entry:
        fields = self.template.copy()
        for tag, place in self.places:
            fields[tag] = values[place]
        return Entry(fields, {tag: [nest.fill(values) for nest in nests] for tag, nests in self.groups.items()})


class Shape:
    """Matches the frames that differ from one valid message in valid values only, which a Reader would read alike.

    The fields that say what the message is and whose it is are part of the shape. The pattern captures the values
    of the others, and `fill` makes the message's fields of them, or `nest` if it has groups.
    """

    __slots__ = ("begin_string", "fill", "may_hold_secrets", "msg_type", "nest", "pattern", "tags")

    def __init__(self, dictionary: Dictionary, message: Message, placed: list[Placed]) -> None:
        pattern = "".join(f"{field.tag}={_pattern(dictionary, field)}\x01" for field in placed)
        captured = [field for field in placed if field.into and field.tag not in _FIXED_TAGS]
        self.pattern = re.compile(pattern, re.ASCII)
        self.begin_string, self.msg_type, self.tags = message.begin_string, message.msg_type, message.tags
        self.fill = _compile_fill(message.fields, [field.tag for field in captured])
        self.nest = _nest(message.fields, message.groups, captured) if message.groups else None
        # A secret follows an "=". A shape is tried only on frames with as many of those as this message has, so if
        # each of them ends a tag here, no value of a frame that matches can hide a secret.
        self.may_hold_secrets = any("=" in value or f"{tag}=".endswith(SECRET_MARKS) for tag, value, _, _ in placed)


def has_shape(dictionary: Dictionary, message: Message, placed: list[Placed]) -> bool:
    """Whether a Shape can stand for this message. A pattern cannot follow the length of a data field."""
    return (
        message.problem is None
        and message.msg_type not in CREDENTIAL_TYPES  # the Reader alters the values that hide a secret
        and message.raw.count(b"=") <= MAX_FIELDS
        and not any(field.tag in dictionary.length_tags for field in placed)
    )


def _pattern(dictionary: Dictionary, field: Placed) -> str:
    if field.into and field.tag in _FIXED_TAGS:
        return re.escape(field.value)
    if not field.checked:
        # An extra tag is kept only when it has a value, so having one is part of the shape.
        text = r"[^\x01]++" if field.value else ""
        return f"({text})" if field.into else text
    if not field.into:  # It was dropped or cut short because of its value, and another value might be kept whole.
        return re.escape(field.value)
    definition = checked_fields(dictionary)[field.tag]
    if definition.type == "NUMINGROUP":
        return f"({re.escape(field.value)})"
    is_timestamp = definition.type == "UTCTIMESTAMP" and not definition.values
    return f"({timestamp_pattern(field.value) if is_timestamp else value_pattern(definition)})"


def _template(fields: dict[int, str], captured: Iterable[int]) -> dict[int, str]:
    return fields | dict.fromkeys(captured, "")


def _compile_fill(fields: dict[int, str], captured: list[int]) -> Callable[[tuple[str, ...]], dict[int, str]]:
    """It is compiled, as a dataclass's methods are, because `update` with `zip` takes nearly twice as long."""
    source = f"""
def fill(values):
    fields = template.copy()  # a copy has its full size, and a dict is slow to grow
    [{", ".join(f"fields[{tag:d}]" for tag in captured)}] = values
    return fields
"""
    names: dict[str, Any] = {"template": _template(fields, captured)}
    exec(source, names)
    return cast("Callable[[tuple[str, ...]], dict[int, str]]", names["fill"])


def _nest(fields: dict[int, str], groups: Mapping[int, list[Entry]], captured: list[Placed]) -> _Nest:
    places = tuple(
        (field.tag, place) for place, field in enumerate(captured) if any(each is fields for each in field.into)
    )
    return _Nest(
        _template(fields, (tag for tag, _ in places)),
        places,
        {tag: [_nest(entry.fields, entry.groups, captured) for entry in entries] for tag, entries in groups.items()},
    )
