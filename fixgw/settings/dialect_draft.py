"""A dialect's dictionary, while one file's declarations are laid over it."""

import re
from collections.abc import Iterable, Iterator, Mapping

from fixgw.settings.schema import suggestion
from fixgw.settings.values import shown
from fixgw.wire.dictionary import Dictionary, Field, Layout, MessageType
from fixgw.wire.standard import STANDARDS, naming, tag_named
from fixgw.wire.tags import MsgType

# A message's or a group's fields in order. A group's count tag has its members, and any other tag has none.
Members = dict[int, "Members"]

ORDERS = (
    *(MsgType.NEW_ORDER_SINGLE, MsgType.ORDER_CANCEL_REPLACE_REQUEST),
    *(MsgType.NEW_ORDER_MULTILEG, MsgType.MULTILEG_ORDER_CANCEL_REPLACE),
)
_SETS = {"orders": ORDERS, "requests": (*ORDERS, MsgType.ORDER_CANCEL_REQUEST, MsgType.ORDER_STATUS_REQUEST)}
_TAG = re.compile(r"[1-9]\d{0,8}", re.ASCII)
_FIELD_NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)


class Mistake(Exception):
    """What is wrong with one thing in a dialect file. Whoever catches it knows the place."""


def members_of(layout: Layout) -> Members:
    return {tag: members_of(layout.groups[tag]) if tag in layout.groups else {} for tag in layout.tags}


class Draft:
    """`taken` is the dictionary of what the venue takes, and `published` the one that a client needs.

    Both get every declaration. A field or a message that they lack is borrowed from either version of FIX.
    """

    def __init__(self, taken: Dictionary, published: Dictionary) -> None:
        self.taken = taken
        self._published = published
        self._fields: dict[int, Field] = {}
        self._borrowed_messages: dict[str, MessageType] = {}
        self._additions: dict[str, Members] = {}
        self._optional: dict[str, set[int]] = {}

    def tag(self, text: str) -> int:
        declared = {field.name.casefold(): tag for tag, field in self._fields.items()}
        tag = int(text) if _TAG.fullmatch(text) else declared.get(text.casefold()) or tag_named(text, self.taken)
        if tag is None:
            known = [field.name for field in (*self._fields.values(), *naming(self.taken).fields.values())]
            known += [name for each in STANDARDS.values() for name in each.tags]
            raise Mistake(f"there is no field {shown(text)}{suggestion(text, known) or '; give its tag'}")
        return tag

    def label(self, tag: int) -> str:
        field = self._fields.get(tag) or naming(self.taken).fields.get(tag)
        return f"{field.name}({tag})" if field else f"tag {tag}"

    def field(self, tag: int) -> Field:
        """A tag that nothing defines is a string."""
        return (
            self._fields.get(tag)
            or self.taken.fields.get(tag)
            or next((each.fields[tag] for each in STANDARDS.values() if tag in each.fields), None)
            or Field(tag, f"Tag{tag}", "STRING", {})
        )

    def declare(self, tag: int, name: str | None, type_: str | None, values: Mapping[str, str]) -> None:
        if name is not None and not _FIELD_NAME.fullmatch(name):
            raise Mistake(f"{shown(name)} is not a field's name, which is a letter and then letters and digits")
        others = {field.name: each for each, field in (*self.taken.fields.items(), *self._fields.items())}
        if others.get(name or "", tag) != tag:
            raise Mistake(f"{name} is already the name of tag {others[name or '']}")
        field = self.field(tag)
        self._fields[tag] = field._replace(
            name=name or field.name, type=(type_ or field.type).upper(), values=field.values | dict(values)
        )

    def list_value(self, tag: int, code: str, name: str) -> None:
        """Make a code valid, if the field takes only those that it lists."""
        if (values := self.field(tag).values) and code not in values:
            name = re.sub(r"\W+", "_", name.upper(), flags=re.ASCII)
            self.declare(tag, None, None, {code: f"{name}_{len(values)}" if name in values.values() else name})

    def msg_types(self, text: str, may_be_new: bool = False) -> list[str]:
        """The messages that a name, a code, `orders` or `requests` stands for."""
        if text.casefold() in _SETS:
            return [code for code in _SETS[text.casefold()] if self.has_message(code)]
        lenders = (self.taken, *STANDARDS.values())
        lender, code = next(((each, code) for each in lenders if (code := each.msg_type_named(text))), (None, ""))
        if lender is None:
            known = [*_SETS, *(name for each in lenders for name in each.message_names.values())]
            raise Mistake(f"there is no message {shown(text)}{suggestion(text, known)}")
        if not self.has_message(code):
            if not may_be_new:
                raise Mistake(f"the dictionary has no {lender.message_label(code)}; list its fields under `messages`")
            self._borrowed_messages[code] = lender.messages[code]._replace(words=[])
        return [code]

    def has_message(self, msg_type: str) -> bool:
        return msg_type in self.taken.messages or msg_type in self._borrowed_messages

    def members(self, msg_type: str) -> Members:
        """Of a message's body, as it is so far."""
        known = members_of(self.taken.body_layout(msg_type)) if msg_type in self.taken.messages else {}
        return _merged(known, self._additions.get(msg_type, {}))

    def in_envelope(self, tag: int) -> bool:
        return tag in self.taken.header_tags or tag in self.taken.trailer.tags

    def as_member(self, tag: int) -> Members:
        """A tag as an order has it, here or in a standard: with its group's members, or after its length."""
        orders = [self.members(code) for code in ORDERS if self.has_message(code)]
        orders += [members_of(each.body_layout(MsgType.NEW_ORDER_SINGLE)) for each in STANDARDS.values()]
        length = next(filter(None, (each.length_tags.get(tag) for each in (self.taken, *STANDARDS.values()))), None)
        return ({length: {}} if length else {}) | {tag: next((each[tag] for each in orders if tag in each), {})}

    def add(self, msg_type: str, members: Members) -> None:
        """A field of the header or the trailer is in every message already."""
        body = {tag: inner for tag, inner in members.items() if not self.in_envelope(tag)}
        self._additions[msg_type] = _merged(self._additions.get(msg_type, {}), body)

    def make_optional(self, msg_type: str, tag: int) -> None:
        self._optional.setdefault(msg_type, set()).add(tag)

    def finish(self) -> tuple[Dictionary, Dictionary]:
        taken = self._extended(self.taken)
        return taken, taken if self._published is self.taken else self._extended(self._published)

    def _extended(self, dictionary: Dictionary) -> Dictionary:
        messages, additions, used = dict(self._borrowed_messages), {}, set(self._fields)
        for msg_type, members in self._additions.items():
            layout = dictionary.body_layout(msg_type) if msg_type in dictionary.messages else Layout({}, (), {})
            known = members_of(layout)
            whole = _merged(known, members)
            used.update(_every_tag(members))
            if any(whole[tag] != inner for tag, inner in known.items()):  # a group has gained a field
                messages[msg_type] = dictionary.messages[msg_type]._replace(words=list(self._words(whole, layout)))
            elif new := {tag: inner for tag, inner in members.items() if tag not in known}:
                additions[msg_type] = list(self._words(new, None))
        fields = [self.field(tag) for tag in sorted(used) if self.field(tag) != dictionary.fields.get(tag)]
        optional = {
            msg_type: tags
            for msg_type, tags in self._optional.items()
            if msg_type in dictionary.messages and tags.intersection(dictionary.body_layout(msg_type).required)
        }
        if not (fields or messages or additions or optional):
            return dictionary
        return dictionary.extended(fields=fields, messages=messages.values(), additions=additions, optional=optional)

    def _words(self, members: Members, layout: Layout | None) -> Iterator[str]:
        for tag, inner in members.items():
            yield self.field(tag).name + "!" * bool(layout and tag in layout.required)
            if inner:
                yield from ("[", *self._words(inner, layout.groups.get(tag) if layout else None), "]")


def _merged(known: Members, more: Members) -> Members:
    return known | {tag: _merged(known.get(tag, {}), inner) for tag, inner in more.items()}


def _every_tag(members: Members) -> Iterable[int]:
    return [*members, *(tag for inner in members.values() for tag in _every_tag(inner))]
