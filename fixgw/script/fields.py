"""The fields of a step as they are written: a mapping, or one line such as `35=D|11=A`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, Self

from fixgw.script import nodes
from fixgw.script.composing import Field, Tree, arranged, split_line
from fixgw.script.naming import NamingError, code_of, is_tag_number, tag_of
from fixgw.script.variables import is_pending, render
from fixgw.settings.reader import Node
from fixgw.settings.values import shown
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import SOH

_NUMERIC = {"INT", "LENGTH", "SEQNUM", "NUMINGROUP", "FLOAT", "QTY", "PRICE", "PRICEOFFSET", "AMT", "PERCENTAGE"}
_NUMBER = re.compile(r"-?(?:\d+\.?\d*|\.\d+)", re.ASCII)


class WrittenField(NamedTuple):
    """One field of a step: its key as it was typed, its tag, and its value with its place in the file."""

    key: str
    tag: int
    node: Node
    dictionary: Dictionary

    @property
    def label(self) -> str:
        return self.dictionary.label(self.tag)

    def code(self, node: Node) -> str:
        """A value of this field as it goes on the wire. One that holds a run-time variable is left as written."""
        value = nodes.text(node, self.label)
        if is_pending(value):
            return value
        by_number = is_tag_number(self.key)
        with nodes.named_at(node.place):
            code = code_of(self.dictionary, self.tag, value, any_code=by_number)
            if code and not by_number and is_numeric(self.dictionary, self.tag) and number(code) is None:
                advice = f"to use it all the same, write the field as {self.tag}"
                raise NamingError(f"{self.label} is a number, and {shown(value)} is not; {advice}")
        return code

    def entries(self) -> list[Node]:
        """The entries of a repeating group."""
        known = self.dictionary.fields.get(self.tag)
        if known and known.type != "NUMINGROUP" and self.tag not in self.dictionary.count_tags:
            raise self.node.place.error(f"{self.label} does not count a repeating group, so it takes no list")
        return self.node.value if isinstance(self.node.value, list) else []


def is_numeric(dictionary: Dictionary, tag: int) -> bool:
    return tag in dictionary.fields and dictionary.fields[tag].type in _NUMERIC


def number(text: str) -> Decimal | None:
    return Decimal(text) if _NUMBER.fullmatch(text) else None


def equal(dictionary: Dictionary, tag: int, one: str, other: str) -> bool:
    """Numeric fields compare as numbers."""
    return one == other or (is_numeric(dictionary, tag) and number(one) is not None and number(one) == number(other))


def written_fields(dictionary: Dictionary, node: Node) -> Iterator[WrittenField]:
    """The fields of a step. A tag may repeat in the one-line form, but not in a mapping, even under another name."""
    if isinstance(node.value, str):
        with nodes.named_at(node.place):
            yield from [
                WrittenField(key, tag_of(dictionary, key), Node(value, node.place), dictionary)
                for key, value in split_line(node.value)
            ]
        return
    seen = set()
    for key, child in nodes.mapping(node, "a message").items():
        with nodes.named_at(nodes.where(child)):
            tag = tag_of(dictionary, key)
        if tag in seen:
            raise nodes.where(child).error(f"{dictionary.label(tag)} is given twice")
        if child.value is None:
            raise nodes.where(child).error(
                f"{dictionary.label(tag)} has no value; give it one, or write {{absent: true}}"
            )
        seen.add(tag)
        yield WrittenField(key, tag, child, dictionary)


@dataclass(frozen=True, slots=True)
class Template:
    """Fields to send, checked, and waiting only for the variables that are set as a script runs."""

    fields: tuple[Field, ...] = ()
    is_raw: bool = False  # It was written as one line.

    @classmethod
    def read(cls, dictionary: Dictionary, node: Node) -> Self:
        if isinstance(node.value, str):
            return cls(tuple((field.tag, _value(field)) for field in written_fields(dictionary, node)), is_raw=True)
        return cls(tuple(arranged(dictionary, _tree(dictionary, node))))

    def render(self, values: Mapping[str, str]) -> list[Field]:
        return [(tag, value and render(value, values)) for tag, value in self.fields]


def _tree(dictionary: Dictionary, node: Node) -> Tree:
    return {
        field.tag: [_tree(dictionary, entry) for entry in field.entries()]
        if isinstance(field.node.value, list)
        else _value(field)
        for field in written_fields(dictionary, node)
    }


def _value(field: WrittenField) -> str | None:
    name = field.label
    if isinstance(field.node.value, dict):
        absent = nodes.keyed(field.node, f"{name} in a message to send", ["absent"]).get("absent")
        if absent is None or not nodes.typed(absent, "absent", nodes.FLAG):
            raise field.node.place.error(f"{name} takes a value or {{absent: true}}")
        return None
    code = field.code(field.node)
    if SOH in code and field.tag not in field.dictionary.length_tags:
        raise field.node.place.error(f"{name} holds an SOH, which would end the field; use send_raw")
    return code
