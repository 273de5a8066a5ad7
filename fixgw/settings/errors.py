"""What goes wrong in a file that a person wrote, and where."""

from typing import NamedTuple


class InputError(Exception):
    """Bad input. str() is the whole message for a person: where, the cause, and what to write instead."""


class Place(NamedTuple):
    """A spot in a file. Lines and columns count from 1; line 0 is the source as a whole."""

    source: str
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return f"{self.source}, line {self.line}, column {self.column}" if self.line else self.source

    def after(self, text: str) -> "Place":
        """The spot just after `text`, which is the start of the source."""
        return Place(self.source, text.count("\n") + 1, len(text) - text.rfind("\n"))

    def error(self, cause: str) -> InputError:
        return InputError(f"{self}: {cause}")
