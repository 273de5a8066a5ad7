"""Serves the console's files. They hold no data, so they need no token."""

import re
from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response

from fixgw.server.errors import ControlError
from fixgw.settings.values import shown

FILES_ROOT = "/console/"

_DIRECTORY = Path(__file__).parent.with_name("console")
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
# No dot but the suffix's, so no name leads out of the directory.
_NAME = re.compile(rf"(?:[\w-]{{1,64}}/){{0,3}}[\w-]{{1,64}}\.({'|'.join(_TYPES)})", re.ASCII)
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
    "Service-Worker-Allowed": "/",  # offline.js serves the page itself, which lies outside its folder.
}


def is_static(path: str) -> bool:
    return path == "/" or path.startswith(FILES_ROOT)


async def serve_file(request: Request) -> Response:
    name = request.path_params.get("name", "index.html")
    match = _NAME.fullmatch(name)
    if match is None or not (_DIRECTORY / name).is_file():
        raise ControlError(404, f"The console has no file {shown(name)}.")
    return Response((_DIRECTORY / name).read_bytes(), headers=_HEADERS, media_type=_TYPES[match[1]])
