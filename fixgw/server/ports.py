"""Opens the two ports. This comes before the store is opened, so that a busy port changes no stored data."""

import errno
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from fixgw.server.addresses import LOOPBACK, TOKEN_VARIABLE, format_address, is_loopback
from fixgw.server.errors import ListenError
from fixgw.server.tls import Tls
from fixgw.settings.tls import TlsSettings

BACKLOG = 1024


@dataclass(frozen=True, slots=True)
class Ports:
    """Two listening sockets, and the token that guards the second. Clients queue on them until they are served."""

    fix: socket.socket
    control: socket.socket
    token: str | None = field(repr=False)
    tls: Tls | None = None

    @property
    def fix_address(self) -> str:
        return format_address(*self.fix.getsockname()[:2])

    @property
    def control_url(self) -> str:
        return "http://" + format_address(*self.control.getsockname()[:2])

    @property
    def console_url(self) -> str:
        """The address for a browser on this machine.

        A browser cannot open a wildcard address, so that becomes loopback.
        """
        host, port = self.control.getsockname()[:2]
        return "http://" + format_address({"0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host), port) + "/"

    @property
    def ready_line(self) -> str:
        return f"ready fix={self.fix_address} control={self.control_url}"

    @property
    def control_is_local(self) -> bool:
        return is_loopback(self.control.getsockname()[0])


@contextmanager
def open_ports(
    host: str = LOOPBACK,
    port: int = 0,
    control_host: str = LOOPBACK,
    control_port: int = 0,
    token: str | None = None,
    tls: TlsSettings | None = None,
) -> Iterator[Ports]:
    """Listen on both ports, or on neither. Port 0 picks a free one."""
    if port and port == control_port and host == control_host:
        raise ListenError(f"FIX and the control API cannot share port {port}. Change --port or --control-port.")
    family, address = _resolve(control_host, control_port, "--control-host")
    if not token and not is_loopback(address[0]):
        raise ListenError(
            f"Other machines could reach the control API on {control_host!r}, so it needs a token. "
            f"Set {TOKEN_VARIABLE} to a secret, or leave out --control-host."
        )
    secured = Tls(tls) if tls else None
    with (
        _listen(*_resolve(host, port, "--host"), "FIX", "--") as fix,
        _listen(family, address, "the control API", "--control-") as control,
    ):
        yield Ports(fix, control, token or None, secured)


def _resolve(host: str, port: int, option: str) -> tuple[socket.AddressFamily, tuple[str, int]]:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise ListenError(f"{option} {host!r} is neither an IP address nor a known host name.") from None
    # Most FIX engines try only IPv4 for a name such as localhost.
    family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    return family, (str(address[0]), port)


def _listen(family: socket.AddressFamily, address: tuple[str, int], purpose: str, prefix: str) -> socket.socket:
    try:
        listener = socket.create_server(address, family=family, backlog=BACKLOG)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            cause = f"the port is in use. Stop what holds it, or choose another with {prefix}port (0 picks a free one)"
        elif error.errno == errno.EADDRNOTAVAIL:
            cause = f"that is not an address of this machine. Check {prefix}host"
        else:
            cause = os.strerror(error.errno) if error.errno else str(error)
        raise ListenError(f"Cannot listen for {purpose} on {format_address(*address)}: {cause}.") from None
    listener.setblocking(False)
    return listener
