"""The list of commands."""

import codecs
import io
import sys
from typing import Annotated

import typer

from fixgw.cli.certify import certify
from fixgw.cli.ctl import ctl
from fixgw.cli.decode import decode
from fixgw.cli.init import init
from fixgw.cli.prune import prune
from fixgw.cli.replay import replay
from fixgw.cli.run import run
from fixgw.cli.schema import schema
from fixgw.cli.serve import serve

# A pretty traceback may print local variables, and a password can be one.
app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command()(serve)
app.command(add_help_option=False)(ctl)
app.command()(run)
app.command()(certify)
app.command()(replay)
app.command()(decode)
app.command()(prune)
app.command()(init)
app.command()(schema)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"fixgw {version('fixgw')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """A US options exchange simulator that speaks FIX 4.4."""


def _escape(error: UnicodeError) -> tuple[str | bytes, int]:
    """A file name that Python could not decode goes out as its own bytes. Any other character is escaped."""
    assert isinstance(error, UnicodeEncodeError), "it is used only for output"
    try:
        return codecs.lookup_error("surrogateescape")(error)
    except UnicodeError:
        return codecs.backslashreplace_errors(error)


def main() -> None:
    # The console's encoding may lack a character of a path or a message.
    codecs.register_error("fixgw.escape", _escape)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fixgw.escape")
    app(prog_name="fixgw")
