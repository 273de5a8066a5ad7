"""The state of a class as SecurityStatus(f), and that of the whole market as TradingSessionStatus(h)."""

from collections.abc import Mapping
from typing import NamedTuple

from fixgw.dialects import instrument
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import clean
from fixgw.wire.message import Message
from fixgw.wire.tags import MsgType
from fixgw.wire.timestamps import format_timestamp
from matching.model.reasons import Explanation
from matching.model.series import ROOT
from matching.model.states import Halt, HaltCause, LuldState, Phase
from matching.queries import TradingState

TRADING_SESSION_ID = "1"  # the venue has one trading session, and FIX 5.0 gives the day session this code

# SecurityTradingStatus(326)
_OPENING_DELAY, _HALTED, _RESUME, _READY, _NOT_AVAILABLE, _UNKNOWN, _PRE_OPEN, _ROTATION = 1, 2, 3, 17, 18, 20, 21, 22
# TradSesStatus(340)
_SESSION_HALTED, _SESSION_OPEN, _SESSION_CLOSED, _SESSION_PRE_OPEN, _REQUEST_REJECTED = 1, 2, 3, 4, 6
_UNKNOWN_SESSION, _OTHER_REASON = 1, 99  # TradSesStatusRejReason(567)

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
    """A status as a client is told it. A subscriber is told again whenever this changes."""

    code: int
    text: str


class Security(NamedTuple):
    """What a SecurityStatusRequest(e) names."""

    symbol: str
    is_series: bool  # or else the symbol is a class's root


class TradingStatusCodec:
    """Reads and writes trading status as FIX 4.4 has it. A method that writes gives a MsgType(35) and a body."""

    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary

    def read_security(self, request: Message) -> Security | Explanation:
        fields = request.fields
        if ROOT.fullmatch(root := fields.get(55, "")) and fields.keys().isdisjoint((200, 201, 202, 541)):
            return Security(root, is_series=False)
        series = instrument.read_series(fields)
        return series if isinstance(series, Explanation) else Security(series, is_series=True)

    def read_echo(self, request: Message) -> str:
        """The request's instrument, which each answer repeats."""
        return instrument.echo(request.fields)

    def session_problem(self, request: Message) -> str | None:
        return session_problem(self._dictionary, request.fields)

    def class_status(self, underlying: str, state: TradingState) -> Status:
        phase, luld, halts = state
        if halts and phase is not Phase.CLOSED:
            return Status(_HALTED, _halted(underlying, halts))
        code, _, words = _PHASES[phase]
        if luld is LuldState.NORMAL or phase is Phase.CLOSED:
            return Status(code, f"{phase.name}: {underlying} {words}")
        if phase is Phase.OPENING:
            code, words = _OPENING_DELAY, "waits to open"
        return Status(code, f"LULD_{luld.name}_STATE: {underlying} {words}, and its stock is in a {luld.title()} State")

    def market_status(self, state: TradingState) -> Status:
        if state.halts and state.phase is not Phase.CLOSED:
            return Status(_SESSION_HALTED, _halted("the market", state.halts))
        _, code, words = _PHASES[state.phase]
        return Status(code, f"{state.phase.name}: the market {words}")

    def class_halt_ended(self, halt: Halt, time: int, status: Status) -> Status:
        """The end of a halt resumes nothing in a class that is closed, or that another halt holds."""
        return Status(status.code if status.code in (_HALTED, _NOT_AVAILABLE) else _RESUME, _lasted(halt, time))

    def market_halt_ended(self, halt: Halt, time: int, status: Status) -> Status:
        """TradSesStatus(340) has no code for a resumption, so only the text tells of it."""
        return Status(status.code, _lasted(halt, time))

    def security_status(
        self, request_id: str, echo: str, status: Status, time: int, unsolicited: bool
    ) -> tuple[str, str]:
        body = f"324={request_id}\x01{echo}326={status.code}\x0160={format_timestamp(time)}\x01"
        return MsgType.SECURITY_STATUS, body + _tail(status, unsolicited)

    def security_reject(self, request_id: str, echo: str, text: str, time: int) -> tuple[str, str]:
        return self.security_status(request_id, echo, Status(_UNKNOWN, text), time, unsolicited=False)

    def session_status(self, request_id: str, status: Status, unsolicited: bool) -> tuple[str, str]:
        electronic_and_simulated = "338=1\x01339=2\x01"
        body = f"335={request_id}\x01336={TRADING_SESSION_ID}\x01{electronic_and_simulated}340={status.code}\x01"
        return MsgType.TRADING_SESSION_STATUS, body + _tail(status, unsolicited)

    def session_reject(self, request: Message, text: str) -> tuple[str, str]:
        fields = request.fields
        session = fields.get(336, TRADING_SESSION_ID)
        reason = _OTHER_REASON if session == TRADING_SESSION_ID else _UNKNOWN_SESSION
        body = f"335={fields[335]}\x01336={session}\x01340={_REQUEST_REJECTED}\x01567={reason}\x0158={clean(text)}\x01"
        return MsgType.TRADING_SESSION_STATUS, body


def session_problem(dictionary: Dictionary, fields: Mapping[int, str]) -> str | None:
    """Why a TradingSessionID(336) among these fields cannot be served, if it cannot."""
    if fields.get(336, TRADING_SESSION_ID) == TRADING_SESSION_ID:
        return None
    advice = f"send {TRADING_SESSION_ID}, or leave it out"
    return f"UNKNOWN_TRADING_SESSION: {dictionary.label(336)} is {fields[336]}; {advice}"


def _halted(subject: str, halts: list[Halt]) -> str:
    """The latest cause comes first."""
    halts = sorted(halts, key=lambda halt: -halt.id)
    causes = " and ".join(f"a {_CAUSES[halt.cause]} since {format_timestamp(halt.start)}" for halt in halts)
    return f"{halts[0].cause.name}: {subject} is halted by {causes}"


def _lasted(halt: Halt, time: int) -> str:
    seconds = f"{(time - halt.start) / 1000:.3f}".rstrip("0").rstrip(".")
    return f"HALT_ENDED: the {_CAUSES[halt.cause]} lasted {seconds} seconds"


def _tail(status: Status, unsolicited: bool) -> str:
    return f"325={'Y' if unsolicited else 'N'}\x0158={clean(status.text)}\x01"
