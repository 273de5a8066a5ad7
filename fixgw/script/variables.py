"""`${name}` in a script. Some variables are known when it is loaded, and the rest only as it runs."""

import re
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace

from fixgw.script.naming import NamingError
from fixgw.settings.errors import Place
from fixgw.settings.reader import Node
from fixgw.settings.schema import suggestion
from fixgw.settings.values import shown
from fixgw.wire.timestamps import format_timestamp

NOW = "now"
MOST_EXPANDED = 1_000_000  # characters that variables may add to one case

_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_REFERENCE = re.compile(r"\$\$\{|\$\{\s*(?:([A-Za-z_]\w*)\s*(?:([+-])\s*(\d{1,9})\s*)?\})?", re.ASCII)
_WHOLE = re.compile(r"-?\d{1,18}", re.ASCII)
_ESCAPE = "$${"


def is_pending(text: str) -> bool:
    """Whether the text still has a variable in it."""
    return "${" in text.replace(_ESCAPE, "")


def render(text: str, values: Mapping[str, str]) -> str:
    """Fill in the run-time variables, and turn `$${` into `${`. The keys of `values` are in lower case."""

    def value(reference: re.Match[str]) -> str:
        if reference[0] == _ESCAPE:
            return "${"
        if (name := reference[1].casefold()) == NOW:
            return format_timestamp(time.time_ns() // 1_000_000 + 1000 * _offset(reference))
        return _shifted(reference, values[name])

    return _REFERENCE.sub(value, text)


class Scope:
    """The variables of one case. `later` names those that get their values as it runs."""

    def __init__(self, known: Mapping[str, Node], later: Iterable[str] = ()) -> None:
        self.known = dict(known)
        self.later = {NOW, *later}
        self.used: set[str] = set()
        self._built_in = frozenset(self.later)
        self._expanded = 0

    def define(self, name: str, node: Node, place: Place) -> None:
        self.known[self._checked(name, place)] = node

    def capture(self, name: str, place: Place) -> str:
        """Take note of a name that later steps may use."""
        if (key := self._checked(name, place)) in self.known:
            raise place.error(f"{shown(name)} is a variable already; capture under another name")
        self.later.add(key)
        return key

    def resolve(self, node: Node) -> Node:
        """If the node is just `${name}`, and that variable holds a list, a mapping or nothing, its value; else the
        node.
        """
        seen: list[str] = []
        found = node
        while (name := self._sole_name(found)) and name not in seen:
            seen.append(name)
            self.used.add(name)
            found = self.known[name]
        return node if isinstance(found.value, str) else replace(found, key_place=node.key_place)

    def fill(self, node: Node, depth: int = 0) -> Node:
        """The node with the known variables filled in. Any other that is not in `later` is refused."""
        node = self.resolve(node)
        self._charge(1, depth, node.place)
        if isinstance(node.value, dict):
            filled = {
                self._text(key, child.key_place or child.place, depth): self.fill(child, depth + 1)
                for key, child in node.value.items()
            }
            return Node(filled, node.place, node.key_place)
        if isinstance(node.value, list):
            return Node([self.fill(child, depth + 1) for child in node.value], node.place, node.key_place)
        if node.value is None or "${" not in node.value:
            return node
        return Node(self._text(node.value, node.place, depth), node.place, node.key_place)

    def _text(self, text: str, place: Place, depth: int) -> str:
        def value(reference: re.Match[str]) -> str:
            if reference[0] == _ESCAPE:
                return _ESCAPE
            if reference[1] is None:
                found = shown(text[reference.start() :])
                raise place.error(f"{found} is not ${{name}}, ${{name + 1}} or ${{name - 1}}; $${{ stands for ${{")
            if (name := reference[1].casefold()) in self.later:
                return reference[0]
            if name not in self.known:
                hint = suggestion(name, sorted({*self.known, *self.later}))
                raise place.error(f"the variable {shown(reference[1])} is not set here{hint}")
            self.used.add(name)
            filled = self.fill(self.known[name], depth + 1).value
            if not isinstance(filled, str):
                raise place.error(f"the variable {shown(name)} holds {shown(filled)}, which cannot be part of a text")
            self._charge(len(filled), depth, place)
            try:
                return _shifted(reference, filled)
            except NamingError as error:
                raise place.error(str(error)) from None

        return _REFERENCE.sub(value, text)

    def _sole_name(self, node: Node) -> str | None:
        reference = _REFERENCE.fullmatch(node.value) if isinstance(node.value, str) else None
        name = reference[1].casefold() if reference and reference[1] and not reference[2] else None
        return name if name in self.known else None

    def _charge(self, size: int, depth: int, place: Place) -> None:
        """Count the work of expansion, so that variables that refer to each other cannot go on without end."""
        self._expanded += size
        if depth > 64:
            raise place.error("a variable here stands for itself")
        if self._expanded > MOST_EXPANDED:
            raise place.error(f"variables expand to more than {MOST_EXPANDED:,} characters")

    def _checked(self, name: str, place: Place) -> str:
        if not _NAME.fullmatch(name):
            raise place.error(f"{shown(name)} cannot name a variable; use letters, digits and _")
        if name.casefold() in self._built_in:
            raise place.error(f"the variable {shown(name)} is built in; use another name")
        return name.casefold()


def _offset(reference: re.Match[str]) -> int:
    return int(reference[2] + reference[3]) if reference[2] else 0


def _shifted(reference: re.Match[str], value: str) -> str:
    if not reference[2]:
        return value
    if not _WHOLE.fullmatch(value):
        raise NamingError(f"{reference[0]} needs a whole number, but {reference[1]} is {shown(value)}")
    return str(int(value) + _offset(reference))
