"""What is to go wrong on one FIX session, and how fast it may send."""

from collections import deque
from dataclasses import dataclass
from enum import StrEnum, auto

from fixgw.session.tampering import is_poss_dup, msg_type_of
from fixgw.wire.tags import ADMIN_TYPES, MsgType

_WINDOW_MS = 1000


class FaultKind(StrEnum):
    DROP = auto()
    DELAY = auto()
    DUPLICATE = auto()
    POSS_RESEND = auto()
    GARBLE = auto()
    FRAGMENT = auto()
    UNKNOWN_TAG = auto()
    SET_FIELD = auto()
    MISSTATE = auto()
    WRONG_LENGTH = auto()
    REPEAT = auto()
    SILENCE = auto()
    DROP_INBOUND = auto()
    MUTE_HEARTBEATS = auto()
    SESSION_REJECT = auto()
    BUSINESS_REJECT = auto()
    REFUSE = auto()
    PENDING_NEW = auto()
    SKIP_ACK = auto()
    LATE_ACK = auto()
    LATE_FILL = auto()
    LONG_IDS = auto()
    OMIT_OPTIONAL = auto()
    PAD_NUMBERS = auto()
    WHOLE_SECONDS = auto()
    REVERSE_FIELDS = auto()
    HOLD = auto()
    RELEASE = auto()
    CLEAR = auto()


# These answer the client's request in the exchange's place.
REFUSALS = (FaultKind.SESSION_REJECT, FaultKind.BUSINESS_REJECT, FaultKind.REFUSE)


@dataclass(slots=True)
class Fault:
    remaining: int | None  # None: until it is cleared
    msg_type: str | None  # None: any application message
    delay_ms: int
    tag: int
    value: str


class Faults(dict[FaultKind, Fault]):
    """At most one fault of each kind. Each counts the messages that it meets, whatever the others do to them."""

    def take(self, kind: FaultKind, msg_type: str) -> Fault | None:
        """The fault of this kind, if it acts on such a message; it is then counted."""
        fault = self.get(kind)
        if fault is None or (msg_type in ADMIN_TYPES if fault.msg_type is None else msg_type != fault.msg_type):
            return None
        if fault.remaining is not None:
            fault.remaining -= 1
            if not fault.remaining:
                del self[kind]
        return fault

    def loses(self, raw: bytes) -> bool:
        return not is_poss_dup(raw) and self.take(FaultKind.DROP_INBOUND, msg_type_of(raw)) is not None

    def mutes_heartbeat(self) -> bool:
        return self.take(FaultKind.MUTE_HEARTBEATS, MsgType.HEARTBEAT) is not None


class Throttle:
    """Admits `rate` messages in any one second of market time. A refused message does not count."""

    def __init__(self, rate: int) -> None:
        self.rate = rate
        self._admitted: deque[int] = deque(maxlen=rate)

    def wait_ms(self, market_time: int) -> int:
        """0 if a message is admitted now, and otherwise the time until one will be."""
        admitted = self._admitted
        # A negative age means that the wall clock was set back, which must not shut the session out.
        if len(admitted) == self.rate and 0 <= (age := market_time - admitted[0]) < _WINDOW_MS:
            return _WINDOW_MS - age
        admitted.append(market_time)
        return 0
