"""What the operating system still holds for a socket's peer."""

import asyncio
import contextlib
import sys


def undelivered_bytes(transport: asyncio.BaseTransport) -> int:
    """Written, and not yet acknowledged by the peer's system. 0 where that cannot be asked, as it can on Linux."""
    if sys.platform == "linux":
        import fcntl
        import termios

        with contextlib.suppress(OSError, ValueError):  # The socket may be closed already.
            answer = fcntl.ioctl(transport.get_extra_info("socket").fileno(), termios.TIOCOUTQ, bytes(4))
            return int.from_bytes(answer, sys.byteorder)
    return 0
