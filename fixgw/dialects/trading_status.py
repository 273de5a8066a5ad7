"""The state of a class as SecurityStatus(f), and that of the whole market as TradingSessionStatus(h)."""

from collections.abc import Mapping
from typing import NamedTuple

from fixgw.dialects import instrument
from fixgw.dialects.layout_writer import LayoutWriter, body_writer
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

# SecurityTradingStatus(326). After each code come the nearest ones, for a dictionary that lacks it.
_HALTED, _READY, _NOT_AVAILABLE, _UNKNOWN = ("2", "18"), ("17", "3"), ("18", "2"), ("20",)
_RESUME, _OPENING_DELAY, _PRE_OPEN, _ROTATION = ("3", "17"), ("1", "18"), ("21", "14", "18"), ("22", "14", "18")
# TradSesStatus(340), likewise
_SESSION_HALTED, _SESSION_OPEN, _SESSION_CLOSED, _SESSION_PRE_OPEN = ("1", "3"), ("2",), ("3", "1"), ("4", "3")
_REQUEST_REJECTED = "6"
_UNKNOWN_SESSION = "1"  # TradSesStatusRejReason(567)
_ELECTRONIC, _SIMULATED = "1", "2"  # TradSesMethod(338) and TradSesMode(339)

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

    code: str
    text: str | None  # None if the message has no Text(58), as FIX 4.2's SecurityStatus(f) has none


class Security(NamedTuple):
    """What a SecurityStatusRequest(e) names."""

    symbol: str
    is_series: bool  # or else the symbol is a class's root


class TradingStatusCodec:
    """Reads and writes trading status. A method that writes gives a MsgType(35) and a body."""

    def __init__(self, dictionary: Dictionary, timestamp_digits: int) -> None:
        self._dictionary = dictionary
        self._timestamp_digits = timestamp_digits
        self._security = body_writer(dictionary, MsgType.SECURITY_STATUS)
        self._session = body_writer(dictionary, MsgType.TRADING_SESSION_STATUS)

    def read_security(self, request: Message) -> Security | Explanation:
        fields = request.fields
        if ROOT.fullmatch(root := fields.get(55, "")) and fields.keys().isdisjoint((200, 201, 202, 205, 541)):
            return Security(root, is_series=False)
        series = instrument.read_series(fields)
        return series if isinstance(series, Explanation) else Security(series, is_series=True)

    def read_echo(self, request: Message) -> str:
        """The request's instrument, which each answer repeats."""
        return self._security.write(self._security.instrument(request.fields))

    def session_problem(self, request: Message) -> str | None:
        return session_problem(self._dictionary, request.fields)

    def class_status(self, underlying: str, state: TradingState) -> Status:
        return _fitted(self._security, 326, *_class_status(underlying, state))

    def market_status(self, state: TradingState) -> Status:
        if state.halts and state.phase is not Phase.CLOSED:
            return _fitted(self._session, 340, _SESSION_HALTED, _halted("the market", state.halts))
        _, codes, words = _PHASES[state.phase]
        return _fitted(self._session, 340, codes, f"{state.phase.name}: the market {words}")

    def class_halt_ended(self, halt: Halt, time: int, state: TradingState) -> Status:
        """The end of a halt resumes nothing in a class that is closed, or that another halt holds."""
        codes = _NOT_AVAILABLE if state.phase is Phase.CLOSED else _HALTED if state.halts else _RESUME
        return _fitted(self._security, 326, codes, _lasted(halt, time))

    def market_halt_ended(self, halt: Halt, time: int, state: TradingState) -> Status:
        """TradSesStatus(340) has no code for a resumption, so only the text tells of it."""
        return _fitted(self._session, 340, (self.market_status(state).code,), _lasted(halt, time))

    def security_status(
        self, request_id: str, echo: str, status: Status, time: int, unsolicited: bool
    ) -> tuple[str, str]:
        write, transact_time = self._security.write, format_timestamp(time, self._timestamp_digits)
        rest = write({326: status.code, 60: transact_time, **_tail(status, unsolicited)})
        return MsgType.SECURITY_STATUS, f"{write({324: request_id})}{echo}{rest}"

    def security_reject(self, request_id: str, echo: str, text: str, time: int) -> tuple[str, str] | None:
        """None if the dictionary has no status for it."""
        if not (code := self._security.code(326, *_UNKNOWN)):
            return None
        return self.security_status(request_id, echo, Status(code, text), time, unsolicited=False)

    def session_status(self, request_id: str, status: Status, unsolicited: bool) -> tuple[str, str]:
        fields = {335: request_id, 336: TRADING_SESSION_ID, 338: _ELECTRONIC, 339: _SIMULATED, 340: status.code}
        return MsgType.TRADING_SESSION_STATUS, self._session.write({**fields, **_tail(status, unsolicited)})

    def session_reject(self, request: Message, text: str) -> tuple[str, str] | None:
        """None if the dictionary has no status for it, as FIX 4.2 has none."""
        if not self._session.code(340, _REQUEST_REJECTED):
            return None
        session = request.fields.get(336, TRADING_SESSION_ID)
        # Any other reason is left out, since the code for "other", 99, is not in every engine's dictionary.
        reason = None if session == TRADING_SESSION_ID else _UNKNOWN_SESSION
        fields = {335: request.fields.get(335, ""), 336: session, 340: _REQUEST_REJECTED, 567: reason, 58: clean(text)}
        return MsgType.TRADING_SESSION_STATUS, self._session.write(fields)


def session_problem(dictionary: Dictionary, fields: Mapping[int, str]) -> str | None:
    """Why a TradingSessionID(336) among these fields cannot be served, if it cannot."""
    if fields.get(336, TRADING_SESSION_ID) == TRADING_SESSION_ID:
        return None
    advice = f"send {TRADING_SESSION_ID}, or leave it out"
    return f"UNKNOWN_TRADING_SESSION: {dictionary.label(336)} is {fields[336]}; {advice}"


def _class_status(underlying: str, state: TradingState) -> tuple[tuple[str, ...], str]:
    phase, luld, halts = state
    if halts and phase is not Phase.CLOSED:
        return _HALTED, _halted(underlying, halts)
    codes, _, words = _PHASES[phase]
    if luld is LuldState.NORMAL or phase is Phase.CLOSED:
        return codes, f"{phase.name}: {underlying} {words}"
    if phase is Phase.OPENING:
        codes, words = _OPENING_DELAY, "waits to open"
    return codes, f"LULD_{luld.name}_STATE: {underlying} {words}, and its stock is in a {luld.title()} State"


def _fitted(writer: LayoutWriter, tag: int, codes: tuple[str, ...], text: str) -> Status:
    """Only what the message can say, so that a change which it cannot show is no news."""
    return Status(writer.code(tag, *codes) or codes[0], text if writer.has(58) else None)


def _halted(subject: str, halts: list[Halt]) -> str:
    """The latest cause comes first."""
    halts = sorted(halts, key=lambda halt: -halt.id)
    causes = " and ".join(f"a {_CAUSES[halt.cause]} since {format_timestamp(halt.start)}" for halt in halts)
    return f"{halts[0].cause.name}: {subject} is halted by {causes}"


def _lasted(halt: Halt, time: int) -> str:
    seconds = f"{(time - halt.start) / 1000:.3f}".rstrip("0").rstrip(".")
    return f"HALT_ENDED: the {_CAUSES[halt.cause]} lasted {seconds} seconds"


def _tail(status: Status, unsolicited: bool) -> dict[int, str | None]:
    return {325: "Y" if unsolicited else "N", 58: status.text and clean(status.text)}
