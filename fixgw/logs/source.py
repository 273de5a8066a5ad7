"""The bytes of a log, a piece at a time, however it was compressed or encoded."""

import codecs
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from itertools import chain
from pathlib import Path
from typing import cast

from fixgw.settings.errors import InputError

STANDARD_INPUT = Path("-")

_PIECE = 64 * 1024
_GZIP = b"\x1f\x8b"
_OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"BZh9": "bzip2", b"\xfd7zX": "xz", b"\x28\xb5\x2f\xfd": "zstd"}


class LogSource:
    """Yields a log's text in pieces, one character for each byte: each message may have its own encoding."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.name = "standard input" if path == STANDARD_INPUT else str(path)
        self.size = 0  # Stays 0 for a pipe.
        self.position = 0

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}: {cause}")

    def __iter__(self) -> Iterator[str]:
        try:
            head, pieces = _peek(self._read())
            if archive := _OTHER_ARCHIVES.get(head):
                raise self.error(f"this is a {archive} file; unpack it, or compress the log with gzip")
            if head.startswith(_GZIP):
                head, pieces = _peek(_inflate(pieces))
            if encoding := _wide_encoding(head):
                pieces = (text.encode() for text in codecs.iterdecode(pieces, encoding, "replace"))
            for piece in pieces:
                yield piece.decode("latin-1")
        except (zlib.error, EOFError) as error:
            raise self.error(f"the gzip data is damaged: {error}") from None
        except OSError as error:
            raise self.error(f"cannot read the log: {error.strerror}") from None

    def _read(self) -> Iterator[bytes]:
        with self._open() as file:
            if self._path != STANDARD_INPUT:
                self.size = os.fstat(file.fileno()).st_size
            # read1 gives what a pipe has now, so that `tail -f` is followed.
            for piece in iter(partial(file.read1, _PIECE), b""):
                self.position += len(piece)
                yield piece

    def _open(self) -> AbstractContextManager[io.BufferedReader]:
        if self._path == STANDARD_INPUT:
            return nullcontext(cast(io.BufferedReader, sys.stdin.buffer))
        return self._path.open("rb")


def _peek(pieces: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    head = b""
    while len(head) < 4 and (piece := next(pieces, None)) is not None:
        head += piece
    return head[:4], chain([head], pieces)


def _inflate(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Unlike gzip.open, this gives all that comes before a cut, and does not wait to fill a buffer from a pipe."""
    member = None
    for piece in pieces:
        while piece := piece if member else piece.lstrip(b"\0"):
            member = member or zlib.decompressobj(wbits=31)
            yield member.decompress(piece, _PIECE)
            piece, member = (member.unused_data, None) if member.eof else (member.unconsumed_tail, member)
    if member:
        yield member.flush()
        raise EOFError("it ends too soon")


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte order mark or the zero bytes among the first characters show it."""
    if head in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        return "utf-32"
    if head[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return "utf-16"
    zeros = tuple(place for place, byte in enumerate(head) if not byte)
    return "utf-16-le" if zeros == (1, 3) else "utf-16-be" if zeros == (0, 2) else None
