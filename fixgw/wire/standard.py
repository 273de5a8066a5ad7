"""The standard's own dictionary, read from the tables beside this file."""

from pathlib import Path

from fixgw.wire.dictionary import Dictionary, Field, MessageType


def _rows(table: Path) -> list[list[str]]:
    text = table.read_text("ascii").replace("\n ", " ")
    return [line.split() for line in text.splitlines() if line and not line.startswith("#")]


def _read(begin_string: str, folder_name: str) -> Dictionary:
    folder = Path(__file__).with_name(folder_name)
    fields = (
        Field(int(tag), name, type_, dict(value.split("=") for value in values))
        for tag, name, type_, *values in _rows(folder / "fields.txt")
    )
    layouts = _rows(folder / "layouts.txt")
    # XMLnonFIX(n) is filed under admin in the standard, but it is no part of the session protocol.
    messages = (
        MessageType(row[1], row[2], row[0] == "admin" and row[1] != "n", row[3:])
        for row in layouts
        if row[0] in ("admin", "app")
    )
    components = {row[1]: row[2:] for row in layouts if row[0] == "component"}
    unordered = (name for row in layouts if row[0] == "unordered" for name in row[1:])
    return Dictionary(begin_string, fields, messages, components, unordered)


FIX44 = _read("FIX.4.4", "fix44")

# A standard tag has one meaning in every version, so a sentence about one needs no session's dictionary.
label = FIX44.label
