"""Turns fields as a person writes them into tags and codes, and fills in what a message leaves unsaid."""

import time
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from fixgw.script.messages import SOH
from fixgw.script.naming import NamingError, code_of, is_tag_number, tag_of
from fixgw.settings.values import shown
from fixgw.wire.dictionary import Layout
from fixgw.wire.standard import FIX44
from fixgw.wire.timestamps import format_timestamp

Field = tuple[int, str | None]  # None leaves out a field that would be filled in.
Fields = Mapping[str, object] | Mapping[int, object] | str | Sequence[Field]
Tree = dict[int, "str | list[Tree] | None"]

NO_LAYOUT = Layout({}, (), {})

_INSTRUMENT = frozenset(
    FIX44.tags[name] for word in FIX44.components["Instrument"] if (name := word.rstrip("!")) in FIX44.tags
)
_TRAILER = (93, 89)


def now() -> str:
    return format_timestamp(time.time_ns() // 1_000_000)


def layout_of(msg_type: str | None) -> Layout:
    """The header's groups and the body. A type that FIX 4.4 lacks has no known fields."""
    body = FIX44.body_layout(msg_type) if msg_type in FIX44.messages else NO_LAYOUT
    return body._replace(groups=body.groups | FIX44.header.groups)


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
    return arranged(_tree(given))


def arranged(tree: Tree) -> list[Field]:
    """The header first, and each group's entries after their count."""
    msg_type = tree.get(35)
    in_order = dict(sorted(tree.items(), key=lambda item: item[0] not in FIX44.header_tags))
    return list(_flatten(in_order, layout_of(msg_type if isinstance(msg_type, str) else None)))


def completed(fields: Sequence[Field], header: Mapping[int, str], series: str | None) -> list[Field]:
    """The fields with MsgType(35) first, and the header, TransactTime(60) and Symbol(55) where they are not given."""
    given = {tag for tag, _ in fields}
    if 35 not in given:
        raise NamingError("the message has no MsgType(35)")
    rest = list(fields)
    first = rest.pop(next(index for index, (tag, _) in enumerate(rest) if tag == 35))
    body = {60: now()} if 60 in layout_of(first[1]).tags else {}
    known = FIX44.messages.get(first[1] or "")
    if series and known and "@Instrument!" in known.words and not given & _INSTRUMENT:
        body[55] = series
    end = next((index for index, (tag, _) in enumerate(rest) if tag in _TRAILER), len(rest))
    rest[end:end] = [field for field in body.items() if field[0] not in given]
    return [first, *(field for field in header.items() if field[0] not in given), *rest]


def _flatten(tree: Tree, layout: Layout) -> Iterator[Field]:
    for tag, value in tree.items():
        if not isinstance(value, list):
            yield tag, value
            continue
        group = layout.groups.get(tag, NO_LAYOUT)
        yield tag, str(len(value))
        for entry in value:
            places = {member: group.tags.get(member, len(group.tags)) for member in entry}
            yield from _flatten({member: entry[member] for member in sorted(entry, key=places.__getitem__)}, group)


def _tree(given: object) -> Tree:
    if not isinstance(given, Mapping):
        raise NamingError(f"each entry of a repeating group must be a mapping of fields, and {shown(given)} is not")
    return {
        tag_of(key): [_tree(entry) for entry in value] if isinstance(value, list | tuple) else _field(key, value)[1]
        for key, value in given.items()
    }


def _field(key: str | int, value: object) -> Field:
    tag = tag_of(key)
    if value is None or value == {"absent": True}:
        return tag, None
    if isinstance(value, bool):
        return tag, "Y" if value else "N"
    text = format(Decimal(str(value)), "f") if isinstance(value, float | Decimal) else str(value)
    return tag, code_of(tag, text, any_code=is_tag_number(key))
