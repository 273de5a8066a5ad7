"""Turns frames into messages, checked against the dictionary at one of three levels."""

from collections.abc import Callable
from enum import StrEnum

from fixgw.wire.dictionary import FIRST_USER_DEFINED_TAG
from fixgw.wire.encoding import SOH
from fixgw.wire.message import Garbled, Message
from fixgw.wire.reading import Reader, Tolerance
from fixgw.wire.shapes import Shape, has_shape

_SHAPES_A_SIZE = 8
# Compiling a shape costs as much as many slow reads. So slow reads must earn it, and each next one takes twice as many.
_FIRST_WAIT = 4
_LONGEST_WAIT = 512


class Validation(StrEnum):
    STRICT = "strict"
    """Rejects user-defined tags, and a group entry whose fields are not in the standard's order."""
    STANDARD = "standard"
    """Ignores user-defined tags."""
    LENIENT = "lenient"
    """Ignores every tag that is not of the message type."""


_IGNORES: dict[Validation, Callable[[int], bool]] = {
    Validation.STRICT: lambda tag: False,
    Validation.STANDARD: lambda tag: tag >= FIRST_USER_DEFINED_TAG,
    Validation.LENIENT: lambda tag: True,
}


class Parser:
    """Keep one for as long as a client sends: it gets faster as it learns the shapes of that client's messages."""

    __slots__ = ("_shapes", "_slow_reads", "_tolerance", "_wait")

    def __init__(self, validation: Validation = Validation.STANDARD, extra_tags: frozenset[int] = frozenset()) -> None:
        self._tolerance = Tolerance(extra_tags, _IGNORES[validation], validation != Validation.STRICT)
        self._shapes: dict[int, list[Shape]] = {}  # By number of fields, newest first.
        self._slow_reads = 0
        self._wait = _FIRST_WAIT

    def parse(self, frame: bytes) -> Message | Garbled:
        """Never raises. A message that breaks the dictionary has all its readable fields and its first problem."""
        text = frame.decode("latin-1")
        for shape in self._shapes.get(text.count(SOH), ()):
            if message := shape.read(frame, text):
                return message
        return self._parse_slowly(frame)

    def _parse_slowly(self, frame: bytes) -> Message | Garbled:
        reader = Reader(frame, self._tolerance)
        message = reader.read()
        self._slow_reads += 1
        if self._slow_reads >= self._wait and isinstance(message, Message) and has_shape(message, reader.placed):
            shapes = self._shapes.setdefault(len(reader.placed), [])
            shapes.insert(0, Shape(message, reader.placed))
            del shapes[_SHAPES_A_SIZE:]
            self._slow_reads, self._wait = 0, min(2 * self._wait, _LONGEST_WAIT)
        return message
