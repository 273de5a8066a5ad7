"""Names the fields and codes of raw FIX. It takes any text, since a broken message most needs reading."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from fixgw.wire.dictionary import Dictionary, Layout
from fixgw.wire.encoding import SOH, mask_secrets
from fixgw.wire.standard import FIX44, naming
from fixgw.wire.tags import Tag

_TAG = re.compile(r"([1-9][0-9]{0,8})=")
_PAIR = re.compile(r"\x01([0-9]+)=([^\x01]*)")
_WHOLE_PAIR = re.compile(r"\x01([1-9][0-9]{0,8})=([^\x01]*)")
_LENGTH = re.compile(r"[0-9]{1,9}")

# What tells one message from the next, in the order in which a summary gives it.
_TELLING_TAGS = (
    *(43, 11, 41, 150, 39, 54, 38, 40, 44, 99, 59, 32, 31, 151, 19),  # orders and their reports
    *(108, 141, 112, 7, 16, 123, 36),  # the session
    *(45, 371, 373, 380, 102, 103, 58),  # rejects
)
_SKIMMED_TAGS = {str(tag): tag for tag in (Tag.MSG_TYPE, *_TELLING_TAGS)}
_MSG_TYPE_TAGS = (Tag.MSG_TYPE, Tag.REF_MSG_TYPE)


class _Tables(NamedTuple):
    """What decoding needs of a dictionary, in the form that is fastest to look up."""

    names: dict[int, str]
    coded: frozenset[int]
    """The tags whose values have names."""
    nesting: frozenset[str]
    """The count tags and data tags, as text. A message that has one cannot simply be split at each SOH."""


@cache
def _tables(dictionary: Dictionary) -> _Tables:
    fields = naming(dictionary).fields
    return _Tables(
        names={tag: field.name for tag, field in fields.items()},
        coded=frozenset({*_MSG_TYPE_TAGS, *(tag for tag, field in fields.items() if field.values)}),
        nesting=frozenset(map(str, {*dictionary.count_tags, *dictionary.length_tags})),
    )


class DecodedField(NamedTuple):
    tag: int  # 0 for text that is not tag=value, which is then all in `value`.
    name: str  # Empty for a tag that neither the dictionary nor a standard has.
    value: str
    value_name: str  # Empty unless the value is a code.
    depth: int  # How many repeating groups it is inside.


def decode(raw: str | bytes, dictionary: Dictionary = FIX44) -> list[DecodedField]:
    """Each field in the order sent, with secrets masked."""
    pairs, (names, coded, _) = split_fields(masked_message(raw), dictionary), _tables(dictionary)
    msg_type = next((value for tag, value in pairs if tag == Tag.MSG_TYPE), "")
    outermost = dictionary.header.groups | (
        dictionary.body_layout(msg_type).groups if msg_type in dictionary.message_names else {}
    )
    inside: list[Layout] = []
    fields = []
    for tag, value in pairs:
        while inside and tag in dictionary.fields and tag not in inside[-1].tags:
            inside.pop()
        meaning = value_name(tag, value, dictionary) if tag in coded else ""
        fields.append(DecodedField(tag, names.get(tag, ""), value, meaning, len(inside)))
        if group := (inside[-1].groups if inside else outermost).get(tag):
            inside.append(group)
    return fields


def masked_message(raw: str | bytes) -> str:
    text = raw.decode("latin-1") if isinstance(raw, bytes) else raw
    return mask_secrets(SOH + text)[1:]  # A fragment may begin with its secret.


def value_name(tag: int, value: str, dictionary: Dictionary = FIX44) -> str:
    """A code as a scenario would write it, such as `partially_filled`. Empty if it has no name."""
    if tag in _MSG_TYPE_TAGS:
        return naming(dictionary).messages.get(value, "")
    field = naming(dictionary).fields.get(tag)
    if field is None or field.type == "BOOLEAN":
        return ""
    if field.type != "MULTIPLEVALUESTRING":
        name = field.values.get(value, value)
        return "" if name == value else name.lower()
    codes = value.split(" ")
    if not all(field.values.get(code, code) != code for code in codes):
        return ""
    return " ".join(field.values[code].lower() for code in codes)


def summary(raw: str | bytes, dictionary: Dictionary = FIX44) -> str:
    """One line: `NewOrderSingle ClOrdID=A Side=sell OrderQty=10 OrdType=market`."""
    return " ".join(filter(None, skim(raw, dictionary)))


def skim(raw: str | bytes, dictionary: Dictionary = FIX44) -> tuple[str, str]:
    """The same as `headline(decode(raw))`, and several times faster for a message with no group and no data field."""
    values = dict(reversed(_PAIR.findall(SOH + masked_message(raw))))
    names, _, nesting = _tables(dictionary)
    if "35" not in values or not nesting.isdisjoint(values):
        return headline(decode(raw, dictionary))
    found = ((tag, values[text]) for text, tag in _SKIMMED_TAGS.items() if text in values)
    return headline(
        [DecodedField(tag, names.get(tag, ""), value, value_name(tag, value, dictionary), 0) for tag, value in found]
    )


def headline(fields: list[DecodedField]) -> tuple[str, str]:
    """A message's name, and the fields that tell it from others of its type."""
    outer = {field.tag: field for field in reversed(fields) if not field.depth}
    if Tag.MSG_TYPE not in outer:
        return "Not a FIX message", "|".join(f"{tag}={value}" if tag else value for tag, _, value, *_ in fields)
    telling = (outer[tag] for tag in _TELLING_TAGS if tag in outer)
    details = " ".join(f"{field.name or field.tag}={field.value_name or field.value}" for field in telling)
    msg_type = outer[Tag.MSG_TYPE]
    return msg_type.value_name or f"MsgType={msg_type.value}", details


def split_fields(text: str, dictionary: Dictionary) -> list[tuple[int, str]]:
    """Each tag and value. One regular expression finds them all, unless there is a data field or a broken one."""
    pairs = [(int(tag), value) for tag, value in _WHOLE_PAIR.findall(SOH + text)]
    if text.endswith(SOH) and len(pairs) == text.count(SOH) and dictionary.length_tags.keys().isdisjoint(dict(pairs)):
        return pairs
    return list(_split(text, dictionary))


def _split(text: str, dictionary: Dictionary) -> Iterator[tuple[int, str]]:
    start, before, stated = 0, 0, ""
    while start < len(text):
        match = _TAG.match(text, start)
        tag, first = (int(match[1]), match.end()) if match else (0, start)
        is_measured = dictionary.length_tags.get(tag) == before and _LENGTH.fullmatch(stated)
        if is_measured and text.startswith(SOH, first + int(stated)):
            end = first + int(stated)
        elif (end := text.find(SOH, first)) < 0:
            end = len(text)
        before, stated, start = tag, text[first:end], end + 1
        yield tag, stated
