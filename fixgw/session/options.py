"""What can be set for a session, and the bounds on a connection."""

from dataclasses import dataclass, field

from fixgw.wire.parser import Validation


@dataclass(frozen=True, slots=True)
class SessionOptions:
    """How one session is checked. A username or password of None is not asked for."""

    validation: Validation = Validation.STANDARD
    extra_tags: frozenset[int] = frozenset()
    reset_on_logon: bool = False
    max_clock_skew_ms: int = 120_000
    username: str | None = None
    password: str | None = field(default=None, repr=False)


@dataclass(frozen=True, slots=True)
class ConnectionLimits:
    """How much a client can make the venue hold, and for how long."""

    message_bytes: int = 1024 * 1024
    logon_ms: int = 10_000
    queued_messages: int = 1_000
    queued_bytes: int = 4 * 1024 * 1024
    value_bytes: int = 512
