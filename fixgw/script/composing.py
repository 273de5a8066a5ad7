"""Turns fields as a person writes them into tags and codes, and fills in what a message leaves unsaid."""

import time
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from fixgw.script.messages import SOH
from fixgw.script.naming import NamingError, code_of, is_tag_number, tag_of
from fixgw.settings.values import shown
from fixgw.wire.dictionary import BODY_WORDS, COMPONENT_WORDS, HEADER, HEADER_TAGS, TAGS, Layout, body_layout, label
from fixgw.wire.timestamps import format_timestamp

Field = tuple[int, str | None]  # None leaves out a field that would be filled in.
Fields = Mapping[str, object] | Mapping[int, object] | str | Sequence[Field]

NO_LAYOUT = Layout({}, (), {})

_INSTRUMENT = frozenset(TAGS[name] for word in COMPONENT_WORDS["Instrument"] if (name := word.rstrip("!")) in TAGS)
_TRAILER = (93, 89)


def now() -> str:
    return format_timestamp(time.time_ns() // 1_000_000)


def layout_of(msg_type: str | None) -> Layout:
    """The header's groups and the body. A type that FIX 4.4 lacks has no known fields."""
    body = body_layout(msg_type) if msg_type in BODY_WORDS else NO_LAYOUT
    return body._replace(groups=body.groups | HEADER.groups)


def split_line(text: str) -> list[tuple[str, str]]:
    """The fields of `35=D|11=A`."""
    fields = []
    for part in text.replace(SOH, "|").replace(" | ", "|").split("|"):
        key, equals, value = part.partition("=")
        if equals:
            fields.append((key.strip(), value.rstrip("\n")))
        elif part.strip():
            raise NamingError(f"{shown(part)} is not a field such as 11=A")
    return fields


def to_fields(given: Fields) -> list[Field]:
    """Text and pairs keep their order. A mapping's header comes first, and its groups are in the standard's order."""
    if isinstance(given, str):
        return [_field(key, value) for key, value in split_line(given)]
    if not isinstance(given, Mapping):
        return list(given)
    items: list[tuple[str | int, object]] = list(given.items())
    msg_type = next((_field(key, value)[1] for key, value in items if tag_of(key) == 35), None)
    items.sort(key=lambda item: tag_of(item[0]) not in HEADER_TAGS)
    return list(_flatten(items, layout_of(msg_type)))


def completed(fields: Sequence[Field], header: Mapping[int, str], series: str | None) -> list[Field]:
    """The fields with MsgType(35) first, and the header, TransactTime(60) and Symbol(55) where they are not given."""
    given = {tag for tag, _ in fields}
    if 35 not in given:
        raise NamingError("the message has no MsgType(35)")
    rest = list(fields)
    first = rest.pop(next(index for index, (tag, _) in enumerate(rest) if tag == 35))
    body = {60: now()} if 60 in layout_of(first[1]).tags else {}
    if series and "@Instrument!" in BODY_WORDS.get(first[1] or "", ()) and not given & _INSTRUMENT:
        body[55] = series
    end = next((index for index, (tag, _) in enumerate(rest) if tag in _TRAILER), len(rest))
    rest[end:end] = [field for field in body.items() if field[0] not in given]
    return [first, *(field for field in header.items() if field[0] not in given), *rest]


def _flatten(items: Sequence[tuple[str | int, object]], layout: Layout) -> Iterator[Field]:
    for key, value in items:
        if not isinstance(value, list | tuple):
            yield _field(key, value)
            continue
        tag = tag_of(key)
        group = layout.groups.get(tag, NO_LAYOUT)
        yield tag, str(len(value))
        for entry in value:
            if not isinstance(entry, Mapping):
                raise NamingError(f"each entry of {label(tag)} must be a mapping of fields")
            yield from _flatten(_in_order(list(entry.items()), group), group)


def _in_order(items: list[tuple[str | int, object]], group: Layout) -> list[tuple[str | int, object]]:
    return sorted(items, key=lambda item: group.tags.get(tag_of(item[0]), len(group.tags)))


def _field(key: str | int, value: object) -> Field:
    tag = tag_of(key)
    if value is None or value == {"absent": True}:
        return tag, None
    if isinstance(value, bool):
        return tag, "Y" if value else "N"
    text = format(Decimal(str(value)), "f") if isinstance(value, float | Decimal) else str(value)
    return tag, code_of(tag, text, any_code=is_tag_number(key))
