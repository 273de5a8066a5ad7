"""Values as the YAML that a person would write, which a scenario reads back exactly."""

import re
from collections.abc import Iterator, Mapping

_WIDTH = 120
_PLAIN = re.compile(r"(?:-?[\w.]|\$)[\w.$/+-]*(?: [\w./+-]+)*", re.ASCII)
_READ_AS_NOTHING = ("null", "none")


class Verbatim(str):
    """Text in which `${` is meant as a variable."""

    __slots__ = ()


def block(key: str, value: object, indent: int) -> str:
    """A mapping that is too long for its line gets a line for each key."""
    line = f"{_scalar(key)}: {_flow(value)}"
    if indent + len(line) <= _WIDTH or not isinstance(value, Mapping):
        return entry(key, value, indent)
    inner = "\n" + " " * (indent + 2)
    return f"{_scalar(key)}:{inner}" + inner.join(block(name, each, indent + 2) for name, each in value.items())


def entry(key: str, value: object, indent: int) -> str:
    """A key and its value in flow style, folded between items."""
    lines = [f"{_scalar(key)}:"]
    hanging = " " * (len(lines[0]) + 1)
    for place, word in enumerate(_words(value)):
        if place and indent + len(lines[-1]) + len(word) >= _WIDTH:
            lines.append(hanging)
        lines[-1] += f" {word}"
    return ("\n" + " " * indent).join(lines)


def _flow(value: object) -> str:
    return " ".join(_words(value))


def _words(value: object) -> Iterator[str]:
    """The items of a value, with their commas and brackets."""
    if isinstance(value, Mapping):
        brackets, items = "{}", [f"{_scalar(key)}: {_flow(each)}" for key, each in value.items()]
    elif isinstance(value, list | tuple):
        brackets, items = "[]", [_flow(each) for each in value]
    else:
        yield _scalar(value)
        return
    items = [f"{item}," for item in items[:-1]] + (items[-1:] or [""])
    items[0] = brackets[0] + items[0]
    items[-1] += brackets[1]
    yield from items


def _scalar(value: object) -> str:
    if value is None or isinstance(value, bool):
        return str(value).lower()
    text = escaped(value if isinstance(value, str) else str(value))
    if _PLAIN.fullmatch(text) and text.casefold() not in _READ_AS_NOTHING:
        return text
    return '"' + "".join(map(_quoted, text)) + '"'


def escaped(text: str) -> str:
    return text if isinstance(text, Verbatim) else text.replace("${", "$${")


def _quoted(char: str) -> str:
    if char in '"\\':
        return f"\\{char}"
    if char.isprintable():
        return char
    return f"\\x{ord(char):02x}" if ord(char) < 256 else f"\\U{ord(char):08x}"
