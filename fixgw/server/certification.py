"""The routes through which a program or a page takes part in a certification."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable, Iterator
from functools import partial
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict, Field
from starlette.requests import Request
from starlette.responses import Response

from fixgw.server.addresses import API_ROOT
from fixgw.server.arguments import parse_arguments
from fixgw.server.bodies import json_response, read_arguments
from fixgw.server.driver import Certification, Driver
from fixgw.server.errors import ControlError

ROOT = f"{API_ROOT}/certification"
LONGEST_WAIT_SECONDS = 5

Handler = Callable[[Request], Awaitable[Response]]


class Route(NamedTuple):
    method: str
    path: str
    name: str
    description: str
    handler: Handler


class _Arguments(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _Watch(_Arguments):
    after: int | None = Field(None, ge=-1)


class _Retry(_Arguments):
    test: str | None = None


def certification_routes(driver: Driver) -> Iterator[Route]:
    for method, end, handler in (
        ("GET", "", _state),
        ("GET", "/report", _report),
        ("POST", "/answer", _answer),
        ("POST", "/skip", _skip),
        ("POST", "/retry", _retry),
        ("POST", "/finish", _finish),
    ):
        name = "certification" + end.replace("/", "_")
        yield Route(method, ROOT + end, name, handler.__doc__ or "", _bound(driver, handler))


def _bound(driver: Driver, handler: Callable[[Certification, dict[str, object]], Awaitable[Response]]) -> Handler:
    async def handle(request: Request) -> Response:
        if driver.certification is None:
            raise ControlError(404, "No certification is running here. Start one with `fixgw certify`.")
        if request.method == "GET":
            return await handler(driver.certification, dict(request.query_params))
        if request.query_params:
            raise ControlError(422, "The arguments go in a JSON body, not in the URL.")
        arguments = await read_arguments(request, driver.venue.settings.limits.http_body_bytes)
        return await handler(driver.certification, arguments)

    return handle


async def _state(certification: Certification, arguments: dict[str, object]) -> Response:
    """The state of the certification, and its prompt. With `after`, it first waits for a later revision."""
    after = parse_arguments("certification", _Watch, arguments).after
    await _until(certification, lambda: certification.revision != after or certification.finished)
    return json_response(certification.fetch())


async def _report(certification: Certification, arguments: dict[str, object]) -> Response:
    """The report so far, as HTML."""
    parse_arguments("report", _Arguments, arguments)
    headers = {"X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
    return Response(await asyncio.to_thread(certification.report), headers=headers, media_type="text/html")


async def _answer(certification: Certification, arguments: dict[str, object]) -> Response:
    """Answer the current question: its `id`, and a value for each of its `fields`."""
    certification.answer(arguments)
    return json_response(certification.view())


async def _skip(certification: Certification, arguments: dict[str, object]) -> Response:
    """Leave the current test not done."""
    parse_arguments("skip", _Arguments, arguments)
    certification.skip()
    return json_response(certification.view())


async def _retry(certification: Certification, arguments: dict[str, object]) -> Response:
    """Run the test with the ID `test` again; with none, start the current test again."""
    certification.retry(parse_arguments("retry", _Retry, arguments).test)
    return json_response(certification.view())


async def _finish(certification: Certification, arguments: dict[str, object]) -> Response:
    """End the run. The answer has the verdict."""
    parse_arguments("finish", _Arguments, arguments)
    certification.finish()
    await _until(certification, lambda: certification.finished)
    return json_response(certification.fetch())


async def _until(certification: Certification, holds: Callable[[], bool]) -> None:
    changed = asyncio.Event()
    with (
        certification.watching(partial(asyncio.get_running_loop().call_soon_threadsafe, changed.set)),
        contextlib.suppress(TimeoutError),
    ):
        async with asyncio.timeout(LONGEST_WAIT_SECONDS):
            while not holds():
                await changed.wait()
                changed.clear()
