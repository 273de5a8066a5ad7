"""`fixgw decode`: shows a FIX log with the names of its fields and values."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from fixgw.cli.exits import fail
from fixgw.cli.options import Dialect
from fixgw.cli.piping import listed, piped_output

if TYPE_CHECKING:
    from fixgw.wire.dictionary import Dictionary


def decode(
    log: Annotated[
        Path | None, Argument(metavar="[LOG]", help="A FIX log, which may be gzipped.", show_default="standard input")
    ] = None,
    brief: Annotated[bool, Option("--brief", help="One line a message.")] = False,
    json: Annotated[bool, Option("--json", help="One JSON object a line.")] = False,
    types: Annotated[
        list[str] | None, Option("--type", metavar="TYPE", help="Only these message types, by name or code.")
    ] = None,
    sessions: Annotated[
        list[str] | None, Option("--session", metavar="COMPID[:COMPID]", help="Only messages from or to these.")
    ] = None,
    no_admin: Annotated[bool, Option("--no-admin", help="Leave out Heartbeats, Logons and the like.")] = False,
    dialect: Dialect = None,
    xml: Annotated[
        Path | None, Option("--dictionary", metavar="FILE", help="A QuickFIX XML dictionary to take the names from.")
    ] = None,
) -> None:
    """Show a FIX log with field and value names."""
    if brief and json:
        fail("--brief and --json are two forms of output; choose one.")
    if dialect is not None and xml is not None:
        fail("--dialect has a dictionary of its own, so it cannot go with --dictionary.")
    if log is None and sys.stdin.isatty():
        fail("Name a log, or pipe one in. To paste messages, run `fixgw decode -`.")

    from fixgw.logs import showing
    from fixgw.logs.reader import read_log
    from fixgw.logs.source import STANDARD_INPUT, LogSource
    from fixgw.script.naming import NamingError
    from fixgw.settings.errors import InputError
    from fixgw.wire.tags import Tag

    dictionary = _dictionary(dialect, xml)
    show = showing.as_json if json else showing.in_one_line if brief else showing.in_full
    wanted_sessions = {name.casefold() for name in listed(sessions)}
    source = LogSource(log or STANDARD_INPUT)
    read = shown = 0
    with piped_output(status_if_closed=0):
        try:
            wanted_types = {_msg_type(dictionary, name) for name in listed(types)}
            for message in read_log(source, dictionary):
                read += 1
                if (wanted_types and message.get(Tag.MSG_TYPE) not in wanted_types) or (no_admin and message.is_admin):
                    continue
                if not wanted_sessions or showing.is_of_session(message, wanted_sessions):
                    shown += 1
                    print(show(message), flush=not source.size)
        except NamingError as error:
            fail(f"--type: {str(error).partition(' (for a code')[0]}")
        except InputError as error:
            sys.stdout.flush()
            fail(error)
    if not shown:
        typer.echo(f"fixgw: no message passes the filters; the log has {read:,}.", err=True)


def _dictionary(dialect: str | None, xml: Path | None) -> "Dictionary | None":
    """None leaves each message to the standard of its own version."""
    if dialect is None and xml is None:
        return None

    from fixgw.settings.dialects import load_dictionary, named_dialect
    from fixgw.settings.errors import InputError

    try:
        if xml is not None:
            return load_dictionary(xml)
        return named.dictionary if dialect is not None and (named := named_dialect(dialect)) else None
    except InputError as error:
        fail(error)


def _msg_type(dictionary: "Dictionary | None", name: str) -> str:
    """A type of any standard will do, since the log may hold any. Raises NamingError."""
    from fixgw.script.naming import code_of
    from fixgw.wire.standard import FIX44, STANDARDS
    from fixgw.wire.tags import Tag

    for each in filter(None, (dictionary, *STANDARDS.values())):
        if code := each.msg_type_named(name):
            return code
    # FIX keeps the types that start with U for private use.
    return code_of(dictionary or FIX44, Tag.MSG_TYPE, name, any_code=name[0] == "U" and name.isupper())
