"""The FIX 4.4 dictionary, read from fields.txt and layouts.txt. A layout is worked out when it is first needed."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

FIRST_USER_DEFINED_TAG = 5000


class Field(NamedTuple):
    tag: int
    name: str
    type: str
    values: dict[str, str]
    """The name of each code. Empty if any value of the type will do."""


class Layout(NamedTuple):
    """The fields of a message, or of one entry of a repeating group, with components spelled out."""

    tags: dict[int, int]
    """Each tag and its place in the standard's order, count tags included and their groups' members not."""
    required: tuple[int, ...]
    groups: dict[int, "Layout"]

    @property
    def first_tag(self) -> int:
        return next(iter(self.tags))


def _rows(file_name: str) -> list[list[str]]:
    text = Path(__file__).with_name(file_name).read_text("ascii").replace("\n ", " ")
    return [line.split() for line in text.splitlines() if line and not line.startswith("#")]


FIELDS: dict[int, Field] = {
    int(tag): Field(int(tag), name, type_, dict(value.split("=") for value in values))
    for tag, name, type_, *values in _rows("fields.txt")
}
TAGS: dict[str, int] = {field.name: tag for tag, field in FIELDS.items()}
# For each data field, the field that must come just before it and give its length.
LENGTH_TAGS: dict[int, int] = {
    tag: TAGS.get(f"{field.name}Len") or TAGS[f"{field.name}Length"]
    for tag, field in FIELDS.items()
    if field.type == "DATA"
}

_LAYOUT_ROWS = _rows("layouts.txt")
COMPONENT_WORDS = {row[1]: row[2:] for row in _LAYOUT_ROWS if row[0] == "component"}
BODY_WORDS = {row[1]: row[3:] for row in _LAYOUT_ROWS if row[0] != "component"}
MESSAGE_NAMES: dict[str, str] = {row[1]: row[2] for row in _LAYOUT_ROWS if row[0] != "component"}
# XMLnonFIX(n) is filed under admin in the table, but it is no part of the session protocol.
ADMIN_TYPES = frozenset(row[1] for row in _LAYOUT_ROWS if row[0] == "admin") - {"n"}


def label(tag: int) -> str:
    """A field as it is written to a person: MsgSeqNum(34)."""
    return f"{FIELDS[tag].name}({tag})" if tag in FIELDS else f"tag {tag}"


def msg_type_named(text: str) -> str | None:
    """The MsgType(35) with this code or, in any letter case, this name."""
    if text in MESSAGE_NAMES:
        return text
    folded = text.casefold().replace("_", "")
    return next((code for code, name in MESSAGE_NAMES.items() if name.casefold() == folded), None)


@cache
def body_layout(msg_type: str) -> Layout:
    """The body of a message type in MESSAGE_NAMES."""
    return _layout(iter(BODY_WORDS[msg_type]))


def all_tags(layout: Layout) -> frozenset[int]:
    """The tags of a layout, and those of its groups at any depth."""
    return frozenset(layout.tags).union(*map(all_tags, layout.groups.values()))


def _layout(words: Iterator[str]) -> Layout:
    """Read words up to the end, or to the bracket that closes this group."""
    tags: list[int] = []
    required: list[int] = []
    groups: dict[int, Layout] = {}
    for word in words:
        if word == "]":
            break
        if word == "[":
            groups[tags[-1]] = _layout(words)
            continue
        name = word.strip("@!")
        part = _component(name) if word[0] == "@" else Layout({TAGS[name]: 0}, (TAGS[name],), {})
        tags += part.tags
        groups |= part.groups
        if word[-1] == "!":
            required += part.required
    return Layout({tag: place for place, tag in enumerate(tags)}, tuple(required), groups)


@cache
def _component(name: str) -> Layout:
    return _layout(iter(COMPONENT_WORDS[name]))


HEADER = _component("Header")
TRAILER = _component("Trailer")
HEADER_TAGS = all_tags(HEADER)
FIX42_TAGS = all_tags(_component("Fix42Order"))
