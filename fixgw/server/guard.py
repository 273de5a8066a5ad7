"""Decides who may use the control port, before any route sees the request."""

import hmac
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from fixgw.server.addresses import TOKEN_VARIABLE, is_loopback
from fixgw.server.bodies import error_response
from fixgw.server.errors import ControlError
from fixgw.server.static import is_static


class Guard:
    """ASGI middleware that refuses requests from another site's web page, and requests without the token."""

    def __init__(self, app: ASGIApp, local: bool, token: str | None) -> None:
        self._app = app
        self._local = local
        self._token = token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            self._check(Headers(scope=scope), scope["path"])
        except ControlError as error:
            challenge = {"WWW-Authenticate": "Bearer"} if error.status == 401 else None
            await error_response(error.status, str(error), challenge)(scope, receive, send)
        else:
            await self._app(scope, receive, send)

    def _check(self, headers: Headers, path: str) -> None:
        host = headers.get("host", "").lower()
        # On loopback, another Host name means DNS rebinding. On other addresses any name may be ours, and the token is
        # the protection.
        if self._local and not _names_loopback(host):
            raise ControlError(403, f"The Host {host!r} is not this machine. Use 127.0.0.1 or localhost.")
        origin = headers.get("origin")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            raise ControlError(403, f"A page from the Origin {origin!r} may not use the control API.")
        if self._token and not is_static(path) and not _has_token(headers.get("authorization", ""), self._token):
            raise ControlError(
                401, f"The token is missing or wrong. Send the venue's {TOKEN_VARIABLE} as 'Authorization: Bearer ...'."
            )


def _names_loopback(host: str) -> bool:
    try:
        return "@" not in host and is_loopback(urlsplit(f"//{host}").hostname or "")
    except ValueError:
        return False


def _has_token(authorization: str, token: str) -> bool:
    scheme, _, offered = authorization.partition(" ")
    return scheme.lower() == "bearer" and hmac.compare_digest(offered.strip().encode("latin-1"), token.encode())
