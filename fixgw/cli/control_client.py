"""Calls a venue's control API. It connects directly and follows no redirect, so the token goes nowhere else."""

import json
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import urlsplit

from fixgw.cli.exits import fail
from fixgw.server.addresses import TOKEN_VARIABLE
from fixgw.server.errors import ControlError

TIMEOUT_SECONDS = 60
CONNECTIONS: dict[str, type[HTTPConnection]] = {"http": HTTPConnection, "https": HTTPSConnection}


def request(url: str, path: str, body: dict[str, str] | None, token: str | None) -> object:
    """POST the body, or GET if there is none. A refusal is a ControlError."""
    headers = {"Content-Type": "application/json"} | ({"Authorization": f"Bearer {token}"} if token else {})
    method, content = ("GET", None) if body is None else ("POST", json.dumps(body))
    connection, prefix = _connection(url)
    not_a_venue = f"What answers at {url} is not a venue's control API. Use the control= address of its ready line."
    try:
        with closing(connection):
            connection.request(method, prefix + path, content, headers)
            response = connection.getresponse()
            answer = json.loads(response.read())
    except (HTTPException, ValueError, ConnectionResetError):
        fail(not_a_venue)
    except OSError as error:
        fail(f"No venue answers at {url} ({error.strerror or error}). Start one with `fixgw serve`, or give its URL.")
    if response.status == 200:
        return answer
    if not isinstance(answer, dict) or "error" not in answer:
        fail(not_a_venue)
    if response.status == 401:  # The API's own advice is for those who write the header themselves.
        raise ControlError(401, f"The token is missing or wrong. Set {TOKEN_VARIABLE} to the venue's.")
    raise ControlError(response.status, str(answer["error"]))


def _connection(url: str) -> tuple[HTTPConnection, str]:
    try:
        parts = urlsplit(url if "://" in url else f"http://{url}")
        kind = CONNECTIONS[parts.scheme]
        if not parts.hostname:
            raise ValueError(url)
        connection = kind(parts.hostname, parts.port or kind.default_port, timeout=TIMEOUT_SECONDS)
    except (KeyError, ValueError, HTTPException):
        fail(f"{url!r} is not a URL like http://127.0.0.1:9880.")
    return connection, parts.path.rstrip("/")
