"""The states that a class of options can be in."""

from dataclasses import dataclass
from enum import StrEnum


class Phase(StrEnum):
    CLOSED = "closed"
    PRE_OPEN = "pre_open"
    OPENING = "opening"  # due to open, once the opening's time is up and no halt or LULD state holds it back
    OPEN = "open"


class LuldState(StrEnum):
    NORMAL = "normal"
    LIMIT = "limit"
    STRADDLE = "straddle"


class HaltCause(StrEnum):
    HALT = "halt"
    LULD_PAUSE = "luld_pause"
    CIRCUIT_BREAKER_1 = "circuit_breaker_1"
    CIRCUIT_BREAKER_2 = "circuit_breaker_2"
    CIRCUIT_BREAKER_3 = "circuit_breaker_3"


@dataclass(frozen=True, slots=True)
class Halt:
    id: int
    underlying: str | None  # None: the whole market
    cause: HaltCause
    start: int
    end: int | None = None


@dataclass(slots=True)
class Stock:
    """What Limit Up-Limit Down knows of an underlying. A price of 0 is absent."""

    lower_band: int = 0
    upper_band: int = 0
    bid: int = 0
    ask: int = 0
    forced: LuldState | None = None
