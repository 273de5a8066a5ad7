"""Reads and writes the JSON bodies of the control API."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import NoReturn

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from fixgw.server.errors import ControlError

EXAMPLE = 'such as {"underlying": "XYZ"}'


def json_response(content: object, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    # json.dumps escapes all but ASCII, so text from a client can neither fail to encode nor control a terminal.
    headers = {"X-Content-Type-Options": "nosniff", "Cache-Control": "no-store", **(headers or {})}
    return Response(json.dumps(content) + "\n", status, headers, "application/json")


def error_response(status: int, text: str, headers: Mapping[str, str] | None = None) -> Response:
    return json_response({"error": text}, status, headers)


async def read_arguments(request: Request, limit: int) -> dict[str, object]:
    """The body as a JSON object, whatever its content type claims. A number with a fraction stays exact."""
    body = await read_body(request, limit, f"limits.http_body_bytes ({limit})")
    if not body.strip():
        return {}
    try:
        arguments = json.loads(body, parse_float=Decimal, parse_constant=_refuse_constant, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise ControlError(422, f"The body is not JSON ({error.msg}: {place}). Send an object, {EXAMPLE}.") from None
    except UnicodeDecodeError:
        raise ControlError(422, "The body is not UTF-8 text.") from None
    except (ValueError, ArithmeticError, RecursionError):
        raise ControlError(422, "The body has a number that is too large, or is nested too deeply.") from None
    if not isinstance(arguments, dict):
        raise ControlError(422, f"The body must be a JSON object, {EXAMPLE}.")
    return arguments


async def read_body(request: Request, limit: int, limit_in_words: str) -> bytearray:
    too_large = ControlError(413, f"The body is larger than {limit_in_words}.")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limit:
                raise too_large
    except ClientDisconnect:
        raise ControlError(400, "The connection ended before the body did.") from None
    return body


def _refuse_constant(name: str) -> NoReturn:
    raise ControlError(422, f"{name} is not a JSON number.")


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members: dict[str, object] = {}
    for key, value in pairs:
        if key in members:
            raise ControlError(422, f"The argument {key!r} is given twice.")
        members[key] = value
    return members
