"""`fixgw ctl`: one control action or query on a running venue."""

import json
from typing import Annotated
from urllib.parse import quote, urlencode

import typer
from typer import Argument, Option

from fixgw.cli.credentials import read_token
from fixgw.cli.exits import BAD_INPUT, FAILED, fail
from fixgw.server.addresses import API_ROOT, CONTROL_PORT, LOOPBACK
from fixgw.server.errors import ControlError

DEFAULT_URL = f"http://{LOOPBACK}:{CONTROL_PORT}"


def ctl(
    action: Annotated[str | None, Argument()] = None,
    pairs: Annotated[list[str] | None, Argument(metavar="[KEY=VALUE ...]")] = None,
    url: Annotated[str, Option(envvar="FIXGW_URL")] = DEFAULT_URL,
    show_help: Annotated[bool, Option("--help")] = False,
) -> None:
    """Steer a running venue, or show its state."""
    from fixgw.cli.control_client import request

    try:
        if action is None or show_help:
            from fixgw.cli.ctl_help import print_help

            print_help(action, DEFAULT_URL)
            return
        answer = request(url, *_route(action, _arguments(pairs or [])), read_token())
    except ControlError as error:
        fail(error, FAILED if error.status == 409 or error.status >= 500 else BAD_INPUT)
    typer.echo(json.dumps(answer, indent=2))


def _arguments(pairs: list[str]) -> dict[str, str]:
    arguments: dict[str, str] = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not key or not equals:
            fail(f"Write each argument as key=value, such as underlying=XYZ, and not as {pair!r}.")
        if key in arguments:
            fail(f"The argument {key!r} is given twice.")
        arguments[key] = value
    return arguments


def _route(name: str, arguments: dict[str, str]) -> tuple[str, dict[str, str] | None]:
    """The path to call, and the body if it is an action."""
    from fixgw.server.arguments import parse_arguments, unknown_action
    from fixgw.server.queries import QUERIES
    from fixgw.venue.actions import ACTIONS

    if name in ACTIONS:
        return f"{API_ROOT}/actions/{name}", arguments
    if name not in QUERIES:
        raise unknown_action(name, [*ACTIONS, *QUERIES])
    query = QUERIES[name]
    parse_arguments(name, query, arguments)
    in_path = {
        key: quote(value, safe="", errors="surrogateescape")
        for key, value in arguments.items()
        if f"{{{key}}}" in query.path
    }
    rest = urlencode({key: value for key, value in arguments.items() if key not in in_path}, errors="surrogateescape")
    return f"{API_ROOT}{query.path.format_map(in_path)}?{rest}", None
