"""How a command ends when it cannot do its job."""

from typing import NoReturn

import typer

FAILED = 1
BAD_INPUT = 2


def fail(message: object, status: int = BAD_INPUT) -> NoReturn:
    typer.echo(f"fixgw: {message}", err=True)
    raise typer.Exit(status)
