"""Reads YAML nodes as mappings, lists and typed values, with errors that give the place in the file."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Annotated, TypeVar

from pydantic import TypeAdapter, ValidationError

from fixgw.script.naming import NamingError
from fixgw.settings.errors import Place
from fixgw.settings.fields import Flag
from fixgw.settings.reader import Node
from fixgw.settings.schema import suggestion
from fixgw.settings.values import SeriesSymbol, from_text, shown

T = TypeVar("T")

FLAG: TypeAdapter[bool] = TypeAdapter(Flag)
SERIES: TypeAdapter[str] = TypeAdapter(SeriesSymbol)
# Prose is often pasted, with no-break spaces and line breaks in it.
PROSE: TypeAdapter[str] = TypeAdapter(Annotated[str, from_text(lambda text: " ".join(text.split()) or None, "text")])


def where(node: Node) -> Place:
    """Where to point an error: at the value's key if it has one, or else at the value."""
    return node.key_place or node.place


def mapping(node: Node, what: str) -> dict[str, Node]:
    """A value that is left empty is an empty mapping."""
    if not isinstance(node.value, dict | None):
        raise node.place.error(f"{what} must be a mapping of keys to values, but it is {_found(node)}")
    return node.value or {}


def keyed(node: Node, what: str, keys: Collection[str]) -> dict[str, Node]:
    """A mapping with some of these keys, in any letter case."""
    found = {}
    for key, child in mapping(node, what).items():
        if (name := key.strip().casefold()) not in keys:
            raise where(child).error(f"{what} has no key {shown(key)}{suggestion(name, keys)}")
        found[name] = child
    return found


def items(node: Node, what: str) -> list[Node]:
    if not isinstance(node.value, list) or not node.value:
        found = "empty" if node.value == [] else _found(node)
        raise node.place.error(f"{what} must be a list of at least one item, but it is {found}")
    return node.value


def text(node: Node, what: str) -> str:
    if not isinstance(node.value, str):
        raise node.place.error(f"{what} must be one value, but it is {_found(node)}")
    return node.value


def typed(node: Node, what: str, kind: TypeAdapter[T]) -> T:
    try:
        return kind.validate_python(node.plain())
    except ValidationError as error:
        raise node.place.error(f"{what}: {error.errors()[0]['msg']}") from None


def last_line(node: Node) -> int:
    if not isinstance(node.value, dict | list):
        return node.place.line
    children = node.value.values() if isinstance(node.value, dict) else node.value
    return max([node.place.line, *map(last_line, children)])


@contextmanager
def named_at(place: Place) -> Iterator[None]:
    """Give a mistyped field or value its place in the file."""
    try:
        yield
    except NamingError as error:
        raise place.error(str(error)) from None


def _found(node: Node) -> str:
    return shown(node.value)
