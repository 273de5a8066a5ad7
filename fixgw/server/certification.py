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
from fixgw.server.bodies import json_response, read_arguments, read_body
from fixgw.server.driver import Certification, Driver
from fixgw.server.errors import ControlError

ROOT = f"{API_ROOT}/certification"
LONGEST_WAIT_SECONDS = 5
BLOTTER_BYTES = 10_000_000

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


class _Attempt(_Arguments):
    test: str | None = None
    attempt: int | None = Field(None, ge=0)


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
    yield Route("POST", f"{ROOT}/blotter", "certification_blotter", _blotter.__doc__ or "", partial(_blotter, driver))


def _running(driver: Driver) -> Certification:
    if driver.certification is None:
        raise ControlError(404, "No certification is running here. Start one with `fixgw certify`.")
    return driver.certification


def _bound(driver: Driver, handler: Callable[[Certification, dict[str, object]], Awaitable[Response]]) -> Handler:
    async def handle(request: Request) -> Response:
        certification = _running(driver)
        if request.method == "GET":
            return await handler(certification, dict(request.query_params))
        if request.query_params:
            raise ControlError(422, "The arguments go in a JSON body, not in the URL.")
        arguments = await read_arguments(request, driver.venue.settings.limits.http_body_bytes)
        return await handler(certification, arguments)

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
    """Leave the current test not done; with `test` or `attempt`, only if that is the current one."""
    which = parse_arguments("skip", _Attempt, arguments)
    certification.skip(which.test, which.attempt)
    return json_response(certification.view())


async def _retry(certification: Certification, arguments: dict[str, object]) -> Response:
    """Run the test with the ID `test` again; with none, start the current test again."""
    which = parse_arguments("retry", _Attempt, arguments)
    certification.retry(which.test, which.attempt)
    return json_response(certification.view())


async def _finish(certification: Certification, arguments: dict[str, object]) -> Response:
    """End the run. The answer has the verdict."""
    parse_arguments("finish", _Arguments, arguments)
    certification.finish()
    await _until(certification, lambda: certification.finished)
    return json_response(certification.fetch())


async def _blotter(driver: Driver, request: Request) -> Response:
    """In own flow, confirm the OMS's book. The body is its blotter, a CSV or xlsx file."""
    certification = _running(driver)
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise ControlError(415, "Send the file itself as the body, as `curl --data-binary @FILE` does, and not a form.")
    export = await read_body(request, BLOTTER_BYTES, f"{BLOTTER_BYTES // 10**6} MB, the limit for a blotter")
    outcome = await asyncio.to_thread(certification.take_blotter, bytes(export))
    return json_response(certification.view() | {"blotter": outcome})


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
