"""How a command ends early."""

import signal
import sys
from collections.abc import Callable
from typing import NoReturn

import typer

FAILED = 1
BAD_INPUT = 2


def fail(message: object, status: int = BAD_INPUT) -> NoReturn:
    # On an ASCII console, the stream that typer would pick writes a path's other letters as question marks.
    typer.echo(f"fixgw: {message}", sys.stderr)
    raise typer.Exit(status)


def on_signals(stop: Callable[[], None]) -> None:
    for name in ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP"):
        # Under nohup a hangup is to be ignored.
        if hasattr(signal, name) and not (name == "SIGHUP" and signal.getsignal(signal.SIGHUP) is signal.SIG_IGN):
            signal.signal(getattr(signal, name), lambda *_: stop())
