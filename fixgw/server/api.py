"""The control API: one route for each action and each query. Handlers are async, so they run on the venue's thread."""

import asyncio
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException

from fixgw.server import reference
from fixgw.server.addresses import API_ROOT
from fixgw.server.arguments import parse_action, parse_arguments, suggest, unknown_action
from fixgw.server.bodies import error_response, json_response, read_arguments
from fixgw.server.certification import Handler, certification_routes
from fixgw.server.driver import Driver
from fixgw.server.errors import ControlError
from fixgw.server.events import Events
from fixgw.server.queries import QUERIES, Query
from fixgw.server.static import FILES_ROOT, serve_file
from fixgw.venue.actions import ACTIONS

ACTIONS_ROOT = f"{API_ROOT}/actions/"
OPENAPI_PATH = "/openapi.json"
ERROR_SCHEMA = {"type": "object", "properties": {"error": {"type": "string"}}, "required": ["error"]}
REFUSALS: dict[int | str, dict[str, Any]] = {
    "4XX": {"description": "Refused. `error` says why.", "content": {"application/json": {"schema": ERROR_SCHEMA}}}
}


def build_api(driver: Driver) -> FastAPI:
    # FastAPI's own documentation pages load their scripts from a CDN, so they are off.
    api = FastAPI(
        title="fixgw control API",
        version=version("fixgw"),
        openapi_url=OPENAPI_PATH,
        docs_url=None,
        redoc_url=None,
        exception_handlers={ControlError: _refused, HTTPException: _unrouted, Exception: _crashed},
    )

    def add(method: str, path: str, name: str, description: str, handler: Handler, **openapi: object) -> None:
        api.add_api_route(
            path,
            handler,
            methods=[method],
            name=name,
            operation_id=name,
            description=description,
            responses=REFUSALS,
            openapi_extra=openapi,
        )

    for name, action in ACTIONS.items():
        body = {"content": {"application/json": {"schema": reference.schema(action)}}}
        add("POST", ACTIONS_ROOT + name, name, reference.summary(action), _performer(driver, name), requestBody=body)
    for name, query in QUERIES.items():
        reader = _reader(driver, name)
        add("GET", API_ROOT + query.path, name, reference.summary(query), reader, parameters=_parameters(query))
    for route in certification_routes(driver):
        add(*route)
    add("GET", f"{API_ROOT}/events", "events", Events.open.__doc__ or "", Events(driver).open)
    for path in ("/", FILES_ROOT + "{name:path}"):
        api.add_route(path, serve_file, include_in_schema=False)
    return api


def _performer(driver: Driver, name: str) -> Handler:
    async def perform(request: Request) -> Response:
        # Ignoring them would turn `close?underlying=XYZ` into a close of every class.
        if request.query_params:
            raise ControlError(422, f"The arguments of {name} go in a JSON body, not in the URL.")
        arguments = await read_arguments(request, driver.venue.settings.limits.http_body_bytes)
        return json_response(await asyncio.wrap_future(driver.perform(parse_action(name, arguments))))

    return perform


def _reader(driver: Driver, name: str) -> Handler:
    async def read(request: Request) -> Response:
        query = parse_arguments(name, QUERIES[name], {**request.query_params, **request.path_params})
        return json_response(driver.call(query.read))

    return read


def _parameters(query: type[Query]) -> list[dict[str, object]]:
    return [
        {
            "name": name,
            "in": "path" if f"{{{name}}}" in query.path else "query",
            "required": query.model_fields[name].is_required(),
            "description": field["description"],
            "schema": field,
        }
        for name, field in reference.schema(query)["properties"].items()
    ]


async def _refused(request: Request, error: ControlError) -> Response:
    return error_response(error.status, str(error))


async def _unrouted(request: Request, error: HTTPException) -> Response:
    path = request.scope["path"]
    if error.status_code == 405 and error.headers:
        return error_response(405, f"{path} takes {error.headers['Allow']}, not {request.method}.", error.headers)
    if path.startswith(ACTIONS_ROOT):
        return await _refused(request, unknown_action(path.removeprefix(ACTIONS_ROOT), ACTIONS))
    routes = [route.path for route in request.app.routes if not route.path.startswith(ACTIONS_ROOT)]
    routes.append(ACTIONS_ROOT + "{name}")
    return error_response(404, f"There is no route {path!r}. {suggest(path, routes, 'The routes are')}")


async def _crashed(request: Request, error: Exception) -> Response:
    return error_response(500, "The venue met an internal error. Its log has the details.")
