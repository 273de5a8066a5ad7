"""Reads an XML file into elements that know their lines. It forgives what QuickFIX's own parser forgives."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from fixgw.wire.dictionary import DictionaryError, did_you_mean

MAX_BYTES = 4 * 1024 * 1024
_LONGEST_SHOWN = 60

# UTF-32's marks begin with UTF-16's, so they are tried first.
_OPENINGS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((b"<\0", b" \0", b"\r\0", b"\n\0"), "utf-16-le"),
    ((b"\0",), "utf-16-be"),
)
_CODE_PAGE = re.compile(rb"""encoding\s*=\s*["']((?:iso|windows|cp|koi8|shift|euc|gb|big5)[\w-]*)""", re.IGNORECASE)
_COMMENT = re.compile(r"<!--.*?(-->|\Z)", re.DOTALL)
_DECLARATION = re.compile(r"<\?xml\s[^<>]*>", re.IGNORECASE)
_BARE_AMPERSAND = re.compile(r"&(?!#?\w{1,64};)")
_FLAGS = dict.fromkeys(("y", "yes", "true", "1"), True) | dict.fromkeys(("n", "no", "false", "0"), False)


def shown(text: str) -> str:
    """A file's word as a message quotes it: short, and with no control characters."""
    return repr(text[:_LONGEST_SHOWN] + "..." * (len(text) > _LONGEST_SHOWN))


@dataclass(slots=True)
class Node:
    """An element. Its name, and those of its attributes, are in lower case."""

    name: str
    attributes: dict[str, str]
    line: int
    children: list["Node"] = field(default_factory=list)

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def text(self, attribute: str, default: str | None = None) -> str:
        """An attribute without its stray whitespace. With no default, it must be there."""
        key = attribute.lower()
        if value := " ".join(self.attributes.get(key, "").split()):
            return value
        for other in self.attributes.keys() - {key}:
            if abs(len(other) - len(key)) <= 2 and (hint := did_you_mean(other, [attribute], likeness=0.8)):
                raise DictionaryError(f"<{self.name}> has the attribute {shown(other)}{hint}", self.line)
        if default is None:
            raise DictionaryError(f"<{self.name}> has no {attribute}; give it that attribute, with a value", self.line)
        return default

    def flag(self, attribute: str) -> bool:
        value = self.text(attribute, "N")
        if value.lower() not in _FLAGS:
            raise DictionaryError(f"{attribute} is {shown(value)}; write Y or N", self.line)
        return _FLAGS[value.lower()]

    def number(self, attribute: str, least: int, most: int) -> int:
        value = self.text(attribute)
        if not (re.fullmatch("[0-9]{1,18}", value) and least <= int(value) <= most):
            text = f"{attribute} is {shown(value)}; write a whole number from {least} to {most:,}"
            raise DictionaryError(text, self.line)
        return int(value)


def read_tree(data: bytes, deepest: int) -> Node:
    """The root element. No DTD is read, so no entity is loaded or expanded."""
    if len(data) > MAX_BYTES:
        raise DictionaryError(f"the file is over the limit of {MAX_BYTES:,} bytes")
    parser = expat.ParserCreate()
    open_nodes = [Node("", {}, 0)]

    def start(name: str, attributes: dict[str, str]) -> None:
        node = Node(name.lower(), {key.lower(): value for key, value in attributes.items()}, parser.CurrentLineNumber)
        if len(open_nodes) > deepest:
            raise DictionaryError(f"elements are nested over the limit of {deepest} deep", node.line)
        open_nodes[-1].children.append(node)
        open_nodes.append(node)

    def doctype(name: str, system_id: str | None, public_id: str | None, has_declarations: bool) -> None:
        if has_declarations:
            text = "the DOCTYPE has declarations, and no DTD or entity is loaded; write the entities' text in place"
            raise DictionaryError(text, parser.CurrentLineNumber)

    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, doctype
    parser.EndElementHandler = lambda name: open_nodes.pop()
    try:
        parser.Parse(_well_formed(_decoded(data)), True)
    except expat.ExpatError as error:
        last = open_nodes[-1]
        inside = f", inside the element {shown(last.name)} of line {last.line}" if last.name else ""
        raise DictionaryError(f"this is not valid XML: {expat.ErrorString(error.code)}{inside}", error.lineno) from None
    return open_nodes[0].children[0]


def _decoded(data: bytes) -> str:
    """The bytes outrank the declaration, which an editor leaves as it is when it saves in another encoding."""
    for openings, encoding in _OPENINGS:
        if data.startswith(openings):
            try:
                return data.decode(encoding)
            except UnicodeError:
                raise DictionaryError(f"the file starts as {encoding.upper()} but is not; save it as UTF-8") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    declared = _CODE_PAGE.search(data, 0, 200)
    for encoding in ("utf-8", declared[1].decode()) if declared else ("utf-8",):
        try:
            return data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
    return data.decode("latin-1")


def _well_formed(text: str) -> str:
    """Take out comments, which may hold `--`, and the declaration, which may come late. Every line keeps its number."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\0\x1a \t\n")
    text = _COMMENT.sub(lambda match: _line_ends(match) if match[1] else match[0], text)
    text = _BARE_AMPERSAND.sub("&amp;", _DECLARATION.sub(_line_ends, text, count=1))
    if not text.strip():
        raise DictionaryError("the file is empty")
    # In a standalone document an unknown entity is an error. In any other, it is dropped in silence.
    return f'<?xml version="1.0" standalone="yes"?>{text}'


def _line_ends(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n")
