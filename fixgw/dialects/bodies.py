"""A message's fields as nested mappings, for work that depends on a dictionary. An order's path does not use it."""

from collections import deque
from collections.abc import Container, Iterable, Iterator, Mapping

from fixgw.wire.dictionary import Dictionary, Layout
from fixgw.wire.encoding import encoded
from fixgw.wire.message import Entry, Message
from fixgw.wire.values import value_problem

Pair = tuple[int, str]
Body = dict[int, "str | list[Body]"]  # a group's count tag has its entries

# LegPutOrCall(1358) is newer than FIX 4.4, and comes as an extra tag inside NoLegs(555).
_NEWER_MEMBERS = {555: (1358,)}


def body_of(part: Message | Entry, tags: Iterable[int] | None = None) -> Body:
    """A received message or entry, or those of these tags that it has."""
    return {
        tag: [body_of(entry) for entry in part.groups[tag]] if tag in part.groups else part.fields[tag]
        for tag in (part.fields if tags is None else tags)
        if tag in part.fields
    }


def entry_of(body: Body) -> Entry:
    """The reverse of `body_of`."""
    return Entry(
        {tag: value if isinstance(value, str) else str(len(value)) for tag, value in body.items()},
        {tag: [entry_of(each) for each in value] for tag, value in body.items() if isinstance(value, list)},
    )


def from_json(dumped: Mapping[str, object]) -> Body:
    """JSON has made the tags text."""
    return {
        int(tag): [from_json(each) for each in value] if isinstance(value, list) else str(value)
        for tag, value in dumped.items()
    }


def nested(pairs: Iterable[Pair], groups: Mapping[int, Layout]) -> Body | None:
    """None if a tag is repeated, or a group is not as its count says."""
    given = list(pairs)
    body = _take(deque(given), None, groups)
    return body if list(flat(body)) == given else None


def _take(pairs: deque[Pair], members: Container[int] | None, groups: Mapping[int, Layout], first: int = 0) -> Body:
    body: Body = {}
    while pairs and (tag := pairs[0][0]) not in body and (members is None or tag in members):
        if body and tag == first:
            break
        value = pairs.popleft()[1]
        if (group := groups.get(tag)) is None:
            body[tag] = value
            continue
        entries: list[Body] = []
        inner = {*group.tags, *_NEWER_MEMBERS.get(tag, ())}
        while pairs and pairs[0][0] in inner and str(len(entries)) != value:
            entries.append(_take(pairs, inner, group.groups, group.first_tag))
        body[tag] = entries
    return body


def flat(body: Body) -> Iterator[Pair]:
    for tag, value in body.items():
        if isinstance(value, str):
            yield tag, value
        else:
            yield tag, str(len(value))
            for entry in value:
                yield from flat(entry)


def text_of(body: Body) -> str:
    return encoded(*flat(body))


def plain(body: Body) -> dict[int, str]:
    """Its fields that are no groups."""
    return {tag: value for tag, value in body.items() if isinstance(value, str)}


def entries(body: Body, tag: int) -> list[Body]:
    value = body.get(tag)
    return value if isinstance(value, list) else []


def allows(dictionary: Dictionary, tag: int, value: str) -> bool:
    return tag in dictionary.fields and value_problem(dictionary, tag, value) is None


def fitted(body: Body, layout: Layout, dictionary: Dictionary) -> Body:
    """Without what the layout lacks or the dictionary forbids. Entries take the layout's order, as FIX demands."""
    kept: Body = {}
    for tag, value in body.items():
        if tag in dictionary.data_lengths:  # a length is written with its data, and never alone
            continue
        if isinstance(value, str):
            if tag in layout.tags and tag not in layout.groups and allows(dictionary, tag, value):
                if tag in dictionary.length_tags:
                    kept[dictionary.length_tags[tag]] = str(len(value))
                kept[tag] = value
        elif group := layout.groups.get(tag):
            inner = [in_order(fitted(entry, group, dictionary), group) for entry in value]
            if inner and all(entry.keys() >= {group.first_tag, *group.required} for entry in inner):
                kept[tag] = inner
    return kept


def in_order(entry: Body, group: Layout) -> Body:
    """A tag that the group does not have goes last."""
    return dict(sorted(entry.items(), key=lambda field: group.tags.get(field[0], len(group.tags))))
