"""The standard's own dictionaries, read from the tables beside this file, and the names that they lend to others."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from fixgw.wire.dictionary import Dictionary, Field, MessageType


def _rows(table: Path) -> list[list[str]]:
    text = table.read_text("ascii").replace("\n ", " ")
    return [line.split() for line in text.splitlines() if line and not line.startswith("#")]


def _read(begin_string: str, with_additions: bool = True) -> Dictionary:
    folder = Path(__file__).with_name(begin_string.replace(".", "").lower())
    layouts = _rows(folder / "layouts.txt")
    added = {row[0]: row[1:] for row in layouts if row[0].startswith("added-")}
    left_out = (
        set() if with_additions else {*added["added-fields"], *(f"@{each}" for each in added["added-components"])}
    )
    if left_out:
        layouts = [[word for word in row if word not in left_out] for row in layouts]
    fields = (
        Field(int(tag), name, type_, dict(value.split("=") for value in values if value != "*"), "*" in values)
        for tag, name, type_, *values in _rows(folder / "fields.txt")
        if name not in left_out
    )
    # XMLnonFIX(n) is filed under admin in the standard, but it is no part of the session protocol.
    messages = (
        MessageType(row[1], row[2], row[0] == "admin" and row[1] != "n", row[3:])
        for row in layouts
        if row[0] in ("admin", "app")
    )
    components = {row[1]: row[2:] for row in layouts if row[0] == "component" and f"@{row[1]}" not in left_out}
    return Dictionary(begin_string, fields, messages, components, added["added-components"] if with_additions else ())


# Each also takes the few tags of the other that order systems for US options send.
FIX44 = _read("FIX.4.4")
FIX42 = _read("FIX.4.2")
STANDARDS: Mapping[str, Dictionary] = MappingProxyType({each.begin_string: each for each in (FIX44, FIX42)})

# A standard tag has one meaning in every version, so a sentence about one needs no session's dictionary.
label = FIX44.label


@cache
def pure_standard(begin_string: str) -> Dictionary:
    """One of STANDARDS without our additions: what an engine's stock dictionary has."""
    return _read(STANDARDS[begin_string].begin_string, with_additions=False)


def is_standard_tag(tag: int) -> bool:
    return any(tag in each.fields for each in STANDARDS.values())


def nearest_standard(begin_string: str) -> Dictionary:
    """The pure standard that is most like this version."""
    return pure_standard("FIX.4.2" if begin_string in ("FIX.4.0", "FIX.4.1", "FIX.4.2") else "FIX.4.4")


class Naming(NamedTuple):
    """A dictionary's names, and those of the standards for whatever it lacks. They say nothing of what is valid."""

    fields: dict[int, Field]
    messages: dict[str, str]
    tags: dict[str, int]
    """By any version's name, in folded case."""


@cache
def naming(dictionary: Dictionary) -> Naming:
    lenders = list(STANDARDS.values()) if dictionary.begin_string.startswith("FIX") else []
    fields = dict(dictionary.fields)
    for lender in lenders:
        for tag, lent in lender.fields.items():
            own = fields.setdefault(tag, lent)
            # A field that lists no codes, or that a vendor has renamed, may not have the standard's meanings.
            if own.values and any(each.tags.get(own.name) == tag for each in lenders):
                fields[tag] = own._replace(values=lent.values | own.values)
    ranked = [*reversed(lenders), dictionary]
    return Naming(
        fields,
        {code: name for each in ranked for code, name in each.message_names.items()},
        {name.casefold(): tag for each in ranked for name, tag in each.tags.items()},
    )


def tag_named(name: str, dictionary: Dictionary) -> int | None:
    """The tag that has this name, in any letter case, in the dictionary or else in a standard: OpenClose is 77."""
    return dictionary.tags.get(name) or naming(dictionary).tags.get(name.casefold())
