"""What the commands that read a log share: lists in options, and output that goes to a pipe."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import typer


def listed(options: list[str] | None) -> list[str]:
    """An option may be repeated, or hold several values with commas between."""
    return [word.strip() for option in options or () for word in option.split(",") if word.strip()]


@contextmanager
def piped_output(status_if_closed: int) -> Iterator[None]:
    """A reader that leaves early, as `head` does, ends the command in silence."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes once more as it exits.
        raise typer.Exit(status_if_closed) from None
