"""File descriptors. Clients must never take the last ones, which the store and the control port need."""

import contextlib
import sys

from fixgw.settings.sessions import Limits

_OWN = 64  # Kept for the store, the listening sockets, the event loop and the console's files.


def raise_file_limit(limits: Limits) -> None:
    """Ask for what the limits call for, and as many again for a burst of connections that are to be refused."""
    if sys.platform == "win32":
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 2 * (limits.connections + limits.http_connections + _OWN)
    if 0 <= soft < wanted:  # A negative limit means none.
        with contextlib.suppress(ValueError, OSError):  # macOS has a ceiling of its own.
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted if hard < 0 else min(wanted, hard), hard))


def room_for_connections(limits: Limits) -> int:
    """How many FIX connections there may be."""
    if sys.platform == "win32":
        return limits.connections
    import resource

    soft, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    return limits.connections if soft < 0 else max(1, min(limits.connections, soft - limits.http_connections - _OWN))
