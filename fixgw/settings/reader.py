"""Reads YAML without changing what was typed: every scalar stays text, and keeps its line and column."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from fixgw.settings import bounds
from fixgw.settings.errors import InputError, Place
from fixgw.settings.textfile import read_text
from fixgw.settings.values import shown

MAX_BYTES = bounds.MAX_BYTES

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# A tab in an indent, or a look-alike such as a no-break space in an indent or after a colon or a dash.
_ODD_SPACE = re.compile(r"^ *\t|^[^#\n]*?(?:^|[ :-])[^\S \t\n]", re.MULTILINE)
# No-break spaces as a web page has them: in an indent, after a line's first key, and before a comment.
_PASTED_LAYOUT = re.compile(r"^[ \xa0-]*+(?:[\w.]++:[ \xa0]*+)?|(?<!\xa0)\xa0++(?=#)", re.MULTILINE)
_QUICKFIX_START = re.compile(r"(?:\s|#.*+)*+\[(?:DEFAULT|SESSION)\](?:\s|#.*+)*+(?:\w+ *=|\[SESSION\])", re.IGNORECASE)
_MERGE_KEY = "<<"


@dataclass(frozen=True, slots=True)
class Node:
    """A YAML value and its place in the file. The value is None if it was left empty."""

    value: "str | list[Node] | dict[str, Node] | None"
    place: Place
    key_place: Place | None = None  # of its key, in a mapping

    def plain(self) -> Any:
        """The value as dicts, lists, text and None."""
        if isinstance(self.value, dict):
            return {key: child.plain() for key, child in self.value.items()}
        if isinstance(self.value, list):
            return [child.plain() for child in self.value]
        return self.value

    def find(self, path: Iterable[str | int]) -> "Node":
        """The node at a path of keys, in any letter case, and indexes; or the last one on the way that exists."""
        node = self
        for step in path:
            children = node.value.items() if isinstance(node.value, dict) else node._indexed()
            child = next((child for key, child in children if key.casefold() == str(step).casefold()), None)
            if child is None:
                break
            node = child
        return node

    def _indexed(self) -> list[tuple[str, "Node"]]:
        return [(str(index), child) for index, child in enumerate(self.value)] if isinstance(self.value, list) else []


def read_yaml(path: Path) -> Node:
    return parse_yaml(read_text(path, MAX_BYTES), str(path))


def parse_yaml(text: str, source: str) -> Node:
    """The one document in the text. `source` names it in errors."""
    documents = parse_documents(text, source)
    if len(documents) > 1:
        raise documents[1].place.error("a second YAML document starts here; a file holds one")
    return documents[0] if documents else Node(None, Place(source))


def parse_documents(text: str, source: str) -> list[Node]:
    """Each document in the text that is not empty."""
    bounds.check_bounds()
    if bad := _UNPRINTABLE.search(text):
        place = Place(source).after(text[: bad.start()])
        raise place.error(f"YAML does not allow the control character U+{ord(bad[0]):04X}")
    if _QUICKFIX_START.match(text):
        raise Place(source).error(_quickfix_advice(text))
    if "\xa0" in text:
        text = _PASTED_LAYOUT.sub(lambda match: match[0].replace("\xa0", " "), text)
    try:
        return _Composer(yaml.parse(text, Loader=_LOADER), source).documents()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, source) from None


def _quickfix_advice(text: str) -> str:
    cause = "this is a QuickFIX settings file, and fixgw reads YAML. "
    if re.search(r"^ *ConnectionType *= *initiator", text, re.IGNORECASE | re.MULTILINE):
        cause += "Give this one to your initiator. "
        venue, client = "TargetCompID", "SenderCompID"
    else:
        venue, client = "SenderCompID", "TargetCompID"
    return (
        f"{cause}For the venue, `fixgw init` writes a venue.yaml: put this file's {venue} in its comp_id, list each "
        f"{client} under sessions, and run `fixgw serve --config venue.yaml --port PORT`"
    )


def _syntax_error(error: yaml.MarkedYAMLError, text: str, source: str) -> InputError:
    place = _place(source, error.problem_mark)
    cause = f"this is not valid YAML: {error.problem}"
    if error.context and error.context_mark:
        cause += f" ({error.context} that starts on line {error.context_mark.line + 1})"
    lines = text.split("\n")[: place.line]
    if found := lines[-1][place.column - 1 : place.column].strip():
        cause += f", at {shown(found)}"
    if lines[-1][: place.column].endswith("${"):
        cause += '; inside { } or [ ], put a value that has a variable in quotes: "${name}"'
    if odd := _ODD_SPACE.search("\n".join(lines)):
        line = place.after(text[: odd.end()]).line
        cause += f"; line {line} has a tab or a no-break space where a plain space belongs"
    return place.error(cause)


def _place(source: str, mark: Any) -> Place:
    return Place(source, mark.line + 1, mark.column + 1)


class _Composer:
    """Builds nodes from the parser's events, so that the bounds hold before anything large is built."""

    def __init__(self, events: Iterator[yaml.Event], source: str) -> None:
        self._events = events
        self._source = source
        self._anchors: dict[str, Node] = {}
        self._aliased = 0

    def documents(self) -> list[Node]:
        roots = (self._node(event, 0) for event in self._events if isinstance(event, yaml.NodeEvent))
        return [root for root in roots if root.value is not None]

    def _node(self, event: Any, depth: int) -> Node:
        place = _place(self._source, event.start_mark)
        _check_depth(depth, place)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), place, depth)
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise place.error("YAML tags are not read; put a value that starts with ! in quotes")
        if isinstance(event, yaml.ScalarEvent):
            node = Node(event.value if event.value or event.style else None, place)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node(list(self._children(depth + 1)), place)
        else:
            node = Node(_mapping(self._children(depth + 1)), place)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _children(self, depth: int) -> Iterator[Node]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield self._node(event, depth)

    def _alias(self, name: str, place: Place, depth: int) -> Node:
        if name not in self._anchors:
            raise place.error(f"the alias {shown('*' + name)} has no complete anchor before it")
        self._charge(self._anchors[name], place, depth)
        return self._anchors[name]

    def _charge(self, node: Node, place: Place, depth: int) -> None:
        """Add to `_aliased` the characters that this node would take if it were written out."""
        _check_depth(depth, place)
        self._aliased += 4
        if isinstance(node.value, str):
            self._aliased += len(node.value)
        elif isinstance(node.value, dict):
            self._aliased += sum(map(len, node.value))
        if self._aliased > bounds.MAX_ALIASED:
            limit = f"{bounds.MAX_ALIASED:,} characters; {bounds.ALIASED_VARIABLE} sets the limit"
            raise place.error(f"aliases expand to more than {limit}")
        if isinstance(node.value, dict | list):
            for child in node.value.values() if isinstance(node.value, dict) else node.value:
                self._charge(child, place, depth + 1)


def _check_depth(depth: int, place: Place) -> None:
    if depth > bounds.MAX_DEPTH:
        raise place.error(
            f"values are nested more than {bounds.MAX_DEPTH} deep; {bounds.DEPTH_VARIABLE} sets the limit"
        )


def _mapping(children: Iterator[Node]) -> dict[str, Node]:
    entries: dict[str, Node] = {}
    seen: dict[str, Place] = {}
    for key in children:
        if not isinstance(key.value, str):
            raise key.place.error("a key must be plain text")
        if first := seen.get(key.value.casefold()):
            raise key.place.error(f"the key {shown(key.value)} is given twice; the first is on line {first.line}")
        seen[key.value.casefold()] = key.place
        value = next(children)
        entries[key.value] = replace(value, key_place=key.place)
    if merge := entries.pop(_MERGE_KEY, None):
        for other in merge.value if isinstance(merge.value, list) else [merge]:
            if not isinstance(other.value, dict):
                raise seen[_MERGE_KEY].error("<< takes a mapping or a list of mappings")
            for name, value in other.value.items():
                if name.casefold() not in seen:
                    seen[name.casefold()] = value.place
                    entries[name] = value
    return entries
