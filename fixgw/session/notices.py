"""What a connection tells the venue besides application messages."""

from dataclasses import dataclass, field
from enum import StrEnum, auto

from fixgw.wire.message import Message, Problem


class Kind(StrEnum):
    LOGGED_ON = auto()
    LOGON_WAITS = auto()  # for the session's other connection to end. It is not logged.
    LOGON_REFUSED = auto()
    LOGGED_OUT = auto()
    ENDED = auto()
    GARBLED = auto()
    LOST = auto()  # an injected fault has dropped a message of the client's
    REJECTED = auto()
    REJECT_RECEIVED = auto()
    GAP = auto()
    RESEND_REQUESTED = auto()
    SEQUENCE_RESET = auto()


class Cause(StrEnum):
    """Why a connection ended."""

    CLIENT_LOGOUT = auto()
    VENUE_LOGOUT = auto()
    VENUE_DISCONNECT = auto()
    CONNECTION_LOST = auto()
    HEARTBEAT_TIMEOUT = auto()
    LOGON_TIMEOUT = auto()
    NOT_A_LOGON = auto()
    INVALID_LOGON = auto()
    UNKNOWN_SESSION = auto()
    BAD_CREDENTIALS = auto()
    ALREADY_LOGGED_ON = auto()
    WRONG_BEGIN_STRING = auto()
    WRONG_COMP_ID = auto()
    SENDING_TIME = auto()
    SEQ_NUM_MISSING = auto()
    SEQ_NUM_TOO_LOW = auto()
    NEXT_EXPECTED_TOO_HIGH = auto()
    MESSAGE_TOO_LARGE = auto()


@dataclass(frozen=True, slots=True)
class Notice:
    """Something to log. A connection's last notice, and no other, has a cause.

    That one is LOGON_REFUSED (with the CompIDs that the client gave, if any), LOGGED_OUT or ENDED.
    """

    kind: Kind
    text: str
    cause: Cause | None = None
    sender_comp_id: str | None = None
    target_comp_id: str | None = None
    sample: bytes = b""  # the start of garbled input
    reject: Message | None = field(default=None, compare=False)  # the client's Reject(3), with REJECT_RECEIVED
    lost: bytes = field(default=b"", compare=False)  # the message, with LOST
    problem: Problem | None = field(default=None, compare=False)  # what earned the venue's Reject(3), with REJECTED


@dataclass(frozen=True, slots=True)
class Violation:
    """A fault that the connection does not survive."""

    cause: Cause
    text: str
