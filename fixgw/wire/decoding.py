"""Raw FIX in names. It takes any text, since a broken message is the one that most needs reading."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fixgw.wire.dictionary import Layout
from fixgw.wire.encoding import SOH, mask_secrets
from fixgw.wire.standard import FIX44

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
_SKIMMED_TAGS = {str(tag): tag for tag in (35, *_TELLING_TAGS)}
_NAMES = {tag: field.name for tag, field in FIX44.fields.items()}
_CODED_TAGS = frozenset({372, *(tag for tag, field in FIX44.fields.items() if field.values)})
_NESTING_TAGS = frozenset(
    str(tag) for tag, field in FIX44.fields.items() if field.type == "NUMINGROUP" or tag in FIX44.length_tags
)


class DecodedField(NamedTuple):
    tag: int  # 0 for text that is not tag=value, which is then all in `value`.
    name: str  # Empty for a tag that FIX 4.4 does not have.
    value: str
    value_name: str  # Empty unless the value is a code.
    depth: int  # How many repeating groups it is inside.


def decode(raw: str | bytes) -> list[DecodedField]:
    """Each field in the order sent, with secrets masked."""
    pairs = _pairs(masked_message(raw))
    msg_type = next((value for tag, value in pairs if tag == 35), "")
    outermost = FIX44.header.groups | (FIX44.body_layout(msg_type).groups if msg_type in FIX44.message_names else {})
    inside: list[Layout] = []
    fields = []
    for tag, value in pairs:
        while inside and tag in FIX44.fields and tag not in inside[-1].tags:
            inside.pop()
        meaning = value_name(tag, value) if tag in _CODED_TAGS else ""
        fields.append(DecodedField(tag, _NAMES.get(tag, ""), value, meaning, len(inside)))
        if group := (inside[-1].groups if inside else outermost).get(tag):
            inside.append(group)
    return fields


def masked_message(raw: str | bytes) -> str:
    text = raw.decode("latin-1") if isinstance(raw, bytes) else raw
    return mask_secrets(SOH + text)[1:]  # A fragment may begin with its secret.


def value_name(tag: int, value: str) -> str:
    """A code as a scenario would write it, such as `partially_filled`. Empty if it has no name."""
    if tag in (35, 372):
        return FIX44.message_names.get(value, "")
    field = FIX44.fields.get(tag)
    if field is None or field.type == "BOOLEAN":
        return ""
    if field.type != "MULTIPLEVALUESTRING":
        name = field.values.get(value, value)
        return "" if name == value else name.lower()
    codes = value.split(" ")
    if not all(field.values.get(code, code) != code for code in codes):
        return ""
    return " ".join(field.values[code].lower() for code in codes)


def summary(raw: str | bytes) -> str:
    """One line: `NewOrderSingle ClOrdID=A Side=sell OrderQty=10 OrdType=market`."""
    return " ".join(filter(None, skim(raw)))


def skim(raw: str | bytes) -> tuple[str, str]:
    """The same as `headline(decode(raw))`, and several times faster for a message with no group and no data field."""
    values = dict(reversed(_PAIR.findall(SOH + masked_message(raw))))
    if "35" not in values or not _NESTING_TAGS.isdisjoint(values):
        return headline(decode(raw))
    found = ((tag, values[text]) for text, tag in _SKIMMED_TAGS.items() if text in values)
    return headline(
        [DecodedField(tag, FIX44.fields[tag].name, value, value_name(tag, value), 0) for tag, value in found]
    )


def headline(fields: list[DecodedField]) -> tuple[str, str]:
    """A message's name, and its telling fields."""
    outer = {field.tag: field for field in reversed(fields) if not field.depth}
    if 35 not in outer:
        return "Not a FIX message", "|".join(f"{tag}={value}" if tag else value for tag, _, value, *_ in fields)
    telling = (outer[tag] for tag in _TELLING_TAGS if tag in outer)
    details = " ".join(f"{field.name}={field.value_name or field.value}" for field in telling)
    return outer[35].value_name or f"MsgType={outer[35].value}", details


def _pairs(text: str) -> list[tuple[int, str]]:
    """In one step if each SOH ends a field and none is a data field."""
    pairs = [(int(tag), value) for tag, value in _WHOLE_PAIR.findall(SOH + text)]
    if text.endswith(SOH) and len(pairs) == text.count(SOH) and FIX44.length_tags.keys().isdisjoint(dict(pairs)):
        return pairs
    return list(_split(text))


def _split(text: str) -> Iterator[tuple[int, str]]:
    start, before, stated = 0, 0, ""
    while start < len(text):
        match = _TAG.match(text, start)
        tag, first = (int(match[1]), match.end()) if match else (0, start)
        is_measured = FIX44.length_tags.get(tag) == before and _LENGTH.fullmatch(stated)
        if is_measured and text.startswith(SOH, first + int(stated)):
            end = first + int(stated)
        elif (end := text.find(SOH, first)) < 0:
            end = len(text)
        before, stated, start = tag, text[first:end], end + 1
        yield tag, stated
