"""The fields of a step as they are written: a mapping, or one line such as `35=D|11=A`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, Self

from fixgw.script import nodes
from fixgw.script.composing import Field, Tree, arranged, split_line
from fixgw.script.messages import SOH
from fixgw.script.naming import NamingError, code_of, is_tag_number, tag_of
from fixgw.script.variables import is_pending, render
from fixgw.settings.reader import Node
from fixgw.settings.values import shown
from fixgw.wire.standard import FIX44, label

_NUMERIC = {"INT", "LENGTH", "SEQNUM", "NUMINGROUP", "FLOAT", "QTY", "PRICE", "PRICEOFFSET", "AMT", "PERCENTAGE"}
_NUMBER = re.compile(r"-?(?:\d+\.?\d*|\.\d+)", re.ASCII)


class Written(NamedTuple):
    key: str
    tag: int
    node: Node

    def code(self, node: Node) -> str:
        """A value of this field as it is on the wire, or as it is written while it waits for a variable."""
        value = nodes.text(node, label(self.tag))
        if is_pending(value):
            return value
        by_number = is_tag_number(self.key)
        with nodes.named_at(node.place):
            code = code_of(self.tag, value, any_code=by_number)
            if code and not by_number and is_numeric(self.tag) and number(code) is None:
                advice = f"to use it all the same, write the field as {self.tag}"
                raise NamingError(f"{label(self.tag)} is a number, and {shown(value)} is not; {advice}")
        return code

    def entries(self) -> list[Node]:
        """The entries of a repeating group."""
        if self.tag in FIX44.fields and FIX44.fields[self.tag].type != "NUMINGROUP":
            raise self.node.place.error(f"{label(self.tag)} does not count a repeating group, so it takes no list")
        return self.node.value if isinstance(self.node.value, list) else []


def is_numeric(tag: int) -> bool:
    return tag in FIX44.fields and FIX44.fields[tag].type in _NUMERIC


def number(text: str) -> Decimal | None:
    return Decimal(text) if _NUMBER.fullmatch(text) else None


def equal(tag: int, one: str, other: str) -> bool:
    """Numeric fields compare as numbers."""
    return one == other or (is_numeric(tag) and number(one) is not None and number(one) == number(other))


def written_fields(node: Node) -> Iterator[Written]:
    """In a line a field may repeat. In a mapping it may not, under any of its names."""
    if isinstance(node.value, str):
        with nodes.named_at(node.place):
            yield from [Written(key, tag_of(key), Node(value, node.place)) for key, value in split_line(node.value)]
        return
    seen = set()
    for key, child in nodes.mapping(node, "a message").items():
        with nodes.named_at(nodes.where(child)):
            tag = tag_of(key)
        if tag in seen:
            raise nodes.where(child).error(f"{label(tag)} is given twice")
        if child.value is None:
            raise nodes.where(child).error(f"{label(tag)} has no value; give it one, or write {{absent: true}}")
        seen.add(tag)
        yield Written(key, tag, child)


@dataclass(frozen=True, slots=True)
class Template:
    """Fields to send, checked, and waiting only for the variables that are set as a script runs."""

    fields: tuple[Field, ...] = ()

    @classmethod
    def read(cls, node: Node) -> Self:
        if isinstance(node.value, str):
            return cls(tuple((field.tag, _value(field)) for field in written_fields(node)))
        return cls(tuple(arranged(_tree(node))))

    def render(self, values: Mapping[str, str]) -> list[Field]:
        return [(tag, value and render(value, values)) for tag, value in self.fields]


def _tree(node: Node) -> Tree:
    return {
        field.tag: [_tree(entry) for entry in field.entries()] if isinstance(field.node.value, list) else _value(field)
        for field in written_fields(node)
    }


def _value(field: Written) -> str | None:
    name = label(field.tag)
    if isinstance(field.node.value, dict):
        absent = nodes.keyed(field.node, f"{name} in a message to send", ["absent"]).get("absent")
        if absent is None or not nodes.typed(absent, "absent", nodes.FLAG):
            raise field.node.place.error(f"{name} takes a value or {{absent: true}}")
        return None
    code = field.code(field.node)
    if SOH in code and field.tag not in FIX44.length_tags:
        raise field.node.place.error(f"{name} holds an SOH, which would end the field; use send_raw")
    return code
