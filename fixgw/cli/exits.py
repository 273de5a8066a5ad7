"""How a command ends early."""

import signal
from collections.abc import Callable
from typing import NoReturn

import typer

FAILED = 1
BAD_INPUT = 2


def fail(message: object, status: int = BAD_INPUT) -> NoReturn:
    typer.echo(f"fixgw: {message}", err=True)
    raise typer.Exit(status)


def on_signals(stop: Callable[[], None]) -> None:
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: stop())
