"""Reads a text file however an editor saved it, and names one whatever the system's encoding."""

import codecs
import os
from pathlib import Path

from fixgw.settings.bounds import BYTES_VARIABLE
from fixgw.settings.errors import Place

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, max_bytes: int, advice: str = f"; {BYTES_VARIABLE} sets it") -> str:
    """The file's text, with every line ending as a line feed. `advice` ends the error for too large a file."""
    place = Place(str(path))
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        cause = "it is a directory" if isinstance(error, IsADirectoryError) else getattr(error, "strerror", error)
        raise place.error(f"cannot read the file: {cause}") from None
    if len(data) > max_bytes:
        raise place.error(f"the file is larger than the limit of {max_bytes:,} bytes{advice}")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        place = place.after(error.object[: error.start].decode(encoding, "replace"))
        raise place.error("this is not text in one of UTF-8, UTF-16 and Windows-1252; save the file as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def as_file_name(text: str) -> str:
    """A name from a file's text, for the system. One that its encoding lacks, as ASCII may, is taken to be UTF-8."""
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        return os.fsdecode(text.encode())
    return text


def name_as_text(name: str) -> str:
    """The reverse, for a file's text: the bytes of a name that the system could not decode are read as UTF-8."""
    return name.encode(errors="surrogateescape").decode(errors="replace")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows by the zero byte beside its first character.
    if data[1:2] == b"\0":
        return "utf-16-le"
    if data[:1] == b"\0":
        return "utf-16-be"
    # Damaged UTF-8 must not pass for Windows-1252, which would silently change its other letters.
    return "cp1252" if data.decode("utf-8", "ignore").isascii() else "utf-8"
