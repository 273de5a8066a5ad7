"""Turns fields as a person writes them into tags and codes, and fills in what a message leaves unsaid."""

import time
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache

from fixgw.script.naming import NamingError, code_of, is_tag_number, tag_of
from fixgw.settings.values import shown
from fixgw.wire.dictionary import Dictionary, Layout
from fixgw.wire.encoding import SOH
from fixgw.wire.tags import Tag
from fixgw.wire.timestamps import format_timestamp

Field = tuple[int, str | None]  # None leaves out a field that would be filled in.
Fields = Mapping[str, object] | Mapping[int, object] | str | Sequence[Field]
Tree = dict[int, "str | list[Tree] | None"]

NO_LAYOUT = Layout({}, (), {})

_TRAILER = (Tag.SIGNATURE_LENGTH, Tag.SIGNATURE)


def now() -> str:
    return format_timestamp(time.time_ns() // 1_000_000)


def layout_of(dictionary: Dictionary, msg_type: str | None) -> Layout:
    """A message's body, with the header's repeating groups added. A type that the dictionary lacks has no body."""
    body = dictionary.body_layout(msg_type) if msg_type in dictionary.messages else NO_LAYOUT
    return body._replace(groups=body.groups | dictionary.header.groups)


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


def to_fields(dictionary: Dictionary, given: Fields) -> list[Field]:
    """Text and pairs keep their order. A mapping's header comes first, and its groups are in the standard's order."""
    if isinstance(given, str):
        return [_field(dictionary, key, value) for key, value in split_line(given)]
    if not isinstance(given, Mapping):
        return list(given)
    return arranged(dictionary, _tree(dictionary, given))


def arranged(dictionary: Dictionary, tree: Tree) -> list[Field]:
    """Flatten nested fields for the wire: the header first, and each group's entries after their count."""
    msg_type = tree.get(Tag.MSG_TYPE)
    in_order = dict(sorted(tree.items(), key=lambda item: item[0] not in dictionary.header_tags))
    return list(_flatten(in_order, layout_of(dictionary, msg_type if isinstance(msg_type, str) else None)))


def completed(
    dictionary: Dictionary, fields: Sequence[Field], header: Mapping[int, str], series: str | None
) -> list[Field]:
    """Put MsgType(35) first, and add the header, TransactTime(60) and Symbol(55) unless they are given."""
    given = {tag for tag, _ in fields}
    if Tag.MSG_TYPE not in given:
        raise NamingError("the message has no MsgType(35)")
    rest = list(fields)
    first = rest.pop(next(index for index, (tag, _) in enumerate(rest) if tag == Tag.MSG_TYPE))
    body = {Tag.TRANSACT_TIME: now()} if Tag.TRANSACT_TIME in layout_of(dictionary, first[1]).tags else {}
    known = dictionary.messages.get(first[1] or "")
    if series and known and "@Instrument!" in known.words and not given & _instrument_tags(dictionary):
        body[Tag.SYMBOL] = series
    end = next((index for index, (tag, _) in enumerate(rest) if tag in _TRAILER), len(rest))
    rest[end:end] = [field for field in body.items() if field[0] not in given]
    return [first, *(field for field in header.items() if field[0] not in given), *rest]


@cache
def _instrument_tags(dictionary: Dictionary) -> frozenset[int]:
    names = (word.rstrip("!") for word in dictionary.components.get("Instrument", ()))
    return frozenset(dictionary.tags[name] for name in names if name in dictionary.tags)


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


def _tree(dictionary: Dictionary, given: object) -> Tree:
    if not isinstance(given, Mapping):
        raise NamingError(f"each entry of a repeating group must be a mapping of fields, and {shown(given)} is not")
    return {
        tag_of(dictionary, key): [_tree(dictionary, entry) for entry in value]
        if isinstance(value, list | tuple)
        else _field(dictionary, key, value)[1]
        for key, value in given.items()
    }


def _field(dictionary: Dictionary, key: str | int, value: object) -> Field:
    tag = tag_of(dictionary, key)
    if value is None or value == {"absent": True}:
        return tag, None
    if isinstance(value, bool):
        return tag, "Y" if value else "N"
    text = format(Decimal(str(value)), "f") if isinstance(value, float | Decimal) else str(value)
    return tag, code_of(dictionary, tag, text, any_code=is_tag_number(key))
