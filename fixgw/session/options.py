"""What can be set for a session, and the bounds on a connection."""

from collections.abc import Callable
from dataclasses import dataclass, field

from fixgw.wire.message import Message, Problem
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
    timestamp_digits: int = 3  # of the second's fraction, in SendingTime(52) and OrigSendingTime(122)
    allow_empty_values: bool = False
    serves_reset_flag: bool = True  # whether a Logon may have ResetSeqNumFlag(141)=Y
    # The dialect's own demands, on a Logon and on an application message. Both see only what the dictionary passed.
    logon_check: Callable[[Message], Problem | None] | None = None
    check: Callable[[Message], Problem | None] | None = None


@dataclass(frozen=True, slots=True)
class ConnectionLimits:
    """How much a client can make the venue hold, and for how long."""

    message_bytes: int = 1024 * 1024
    logon_ms: int = 10_000
    queued_messages: int = 1_000
    queued_bytes: int = 4 * 1024 * 1024
    value_bytes: int = 512
