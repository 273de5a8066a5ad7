"""The state of a class as SecurityStatus(f), and that of the whole market as TradingSessionStatus(h)."""

from collections.abc import Mapping
from typing import NamedTuple

from fixgw.wire.encoding import clean
from fixgw.wire.standard import label
from fixgw.wire.timestamps import format_timestamp
from matching.market import Market
from matching.model.states import Halt, HaltCause, LuldState, Phase

TRADING_SESSION_ID = "1"  # the one there is; later versions of FIX give the day session this code

# SecurityTradingStatus(326)
_OPENING_DELAY, _HALTED, _RESUME, _READY, _NOT_AVAILABLE, _UNKNOWN, _PRE_OPEN, _ROTATION = 1, 2, 3, 17, 18, 20, 21, 22
# TradSesStatus(340)
_SESSION_HALTED, _SESSION_OPEN, _SESSION_CLOSED, _SESSION_PRE_OPEN, _REQUEST_REJECTED = 1, 2, 3, 4, 6

_CAUSES = {
    HaltCause.HALT: "trading halt",
    HaltCause.LULD_PAUSE: "Limit Up-Limit Down trading pause",
    HaltCause.CIRCUIT_BREAKER_1: "level 1 circuit breaker",
    HaltCause.CIRCUIT_BREAKER_2: "level 2 circuit breaker",
    HaltCause.CIRCUIT_BREAKER_3: "level 3 circuit breaker",
}
_PHASES = {
    Phase.CLOSED: (_NOT_AVAILABLE, _SESSION_CLOSED, "is closed"),
    Phase.PRE_OPEN: (_PRE_OPEN, _SESSION_PRE_OPEN, "is in its pre-open"),
    Phase.OPENING: (_ROTATION, _SESSION_OPEN, "is opening"),
    Phase.OPEN: (_READY, _SESSION_OPEN, "is open"),
}


class Status(NamedTuple):
    code: int
    text: str


def class_status(market: Market, underlying: str) -> Status:
    """A class that has not been used yet is in the state that it would start in."""
    option_class = market.classes.get(underlying)
    if option_class is None:
        phase, luld, halts = market.phase, LuldState.NORMAL, list(market.circuit_breakers.values())
    else:
        phase, luld, halts = option_class.phase, option_class.luld, market.halts_on(option_class)
    if halts and phase is not Phase.CLOSED:
        return Status(_HALTED, _halted(underlying, halts))
    code, _, words = _PHASES[phase]
    if luld is LuldState.NORMAL or phase is Phase.CLOSED:
        return Status(code, f"{phase.name}: {underlying} {words}")
    if phase is Phase.OPENING:
        code, words = _OPENING_DELAY, "waits to open"
    return Status(code, f"LULD_{luld.name}_STATE: {underlying} {words}, and its stock is in a {luld.title()} State")


def market_status(market: Market) -> Status:
    if market.circuit_breakers and market.phase is not Phase.CLOSED:
        return Status(_SESSION_HALTED, _halted("the market", list(market.circuit_breakers.values())))
    _, code, words = _PHASES[market.phase]
    return Status(code, f"{market.phase.name}: the market {words}")


def halt_ended(halt: Halt, now: int, status: Status) -> Status:
    """The end of a halt resumes nothing in a class that is closed, or that another halt holds."""
    code = status.code if status.code in (_HALTED, _NOT_AVAILABLE) else _RESUME
    seconds = f"{(now - halt.start) / 1000:.3f}".rstrip("0").rstrip(".")
    return Status(code, f"HALT_ENDED: the {_CAUSES[halt.cause]} lasted {seconds} seconds")


def _halted(subject: str, halts: list[Halt]) -> str:
    """The latest cause comes first."""
    halts = sorted(halts, key=lambda halt: -halt.id)
    causes = " and ".join(f"a {_CAUSES[halt.cause]} since {format_timestamp(halt.start)}" for halt in halts)
    return f"{halts[0].cause.name}: {subject} is halted by {causes}"


def unknown_security(text: str) -> Status:
    return Status(_UNKNOWN, text)


def session_problem(fields: Mapping[int, str]) -> str | None:
    if fields.get(336, TRADING_SESSION_ID) == TRADING_SESSION_ID:
        return None
    return f"UNKNOWN_TRADING_SESSION: {label(336)} is {fields[336]}; send {TRADING_SESSION_ID}, or leave it out"


def security_status(request_id: str, echo: str, status: Status, time: int, unsolicited: bool) -> str:
    return f"324={request_id}\x01{echo}326={status.code}\x0160={format_timestamp(time)}\x01{_tail(status, unsolicited)}"


def session_status(request_id: str, status: Status, unsolicited: bool) -> str:
    electronic_and_simulated = "338=1\x01339=2\x01"
    return (
        f"335={request_id}\x01336={TRADING_SESSION_ID}\x01{electronic_and_simulated}340={status.code}\x01"
        f"{_tail(status, unsolicited)}"
    )


def session_reject(fields: Mapping[int, str], text: str) -> str:
    session, reason = fields.get(336, TRADING_SESSION_ID), 1 if session_problem(fields) else 99
    return f"335={fields[335]}\x01336={session}\x01340={_REQUEST_REJECTED}\x01567={reason}\x0158={clean(text)}\x01"


def _tail(status: Status, unsolicited: bool) -> str:
    return f"325={'Y' if unsolicited else 'N'}\x0158={clean(status.text)}\x01"
