"""The judge's side of the FIX session: what has passed on it, and the waits for more."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty

from fixgw.certify.board import Board
from fixgw.certify.oms import Oms, read_message
from fixgw.reports.results import Direction, Rung
from fixgw.script.messages import Message
from fixgw.server.embedded import EmbeddedVenue
from fixgw.server.errors import ControlError
from fixgw.session.notices import Kind, Notice
from fixgw.venue.events import Noticed, Received, Sent, Served, VenueEvent
from fixgw.wire.standard import FIX44

# How long a FIX engine has at least for what needs no person.
PATIENCE_SECONDS = 10.0

_ROUND_TRIP = "fixgw-round-trip-"
_USUAL_HEARTBEAT = 30  # stands in for a HeartBtInt(108) of 0


class GivenUp(Exception):
    """The tester or the end of the run stops a wait. str() is the reason."""


class Conversation:
    """Only the judge's thread uses it. One that runs `beside` another shares its inbox and its ladder."""

    def __init__(self, board: Board, oms: Oms, venue: EmbeddedVenue, beside: "Conversation | None" = None) -> None:
        self.board = board
        self.oms = oms
        self.venue = venue
        self.logon: Message | None = None  # Of the connection that is up.
        self.settled = False  # There has been a round trip on that connection.
        self.line: int | None = None  # Of the step that is running.
        self.from_oms: list[Message] = []  # Those that no step has taken.
        self.to_oms: list[Message] = []
        self.notices: list[Notice] = []
        self.ladder: list[Rung] = beside.ladder if beside else []
        self.before_waiting: Callable[[], None] = lambda: None
        self._all: list[Conversation] = beside._all if beside else []
        self._all.append(self)
        self._offered_logon: Message | None = None
        self._handshake: list[Rung] = []
        self._recoveries = 0
        self._round_trips = 0
        self._echo: Message | None = None

    @property
    def heartbeat_seconds(self) -> float:
        """The slowest engines act after one and a half intervals, on a timer that ticks once a second."""
        return 1.5 * ((self.logon and self.logon.number(108)) or _USUAL_HEARTBEAT) + 2

    @property
    def patience(self) -> float:
        return max(PATIENCE_SECONDS, self.heartbeat_seconds)

    def start_afresh(self, with_logon: bool = False) -> None:
        self.catch_up()
        self.from_oms = [self.logon] if with_logon and self.logon else []
        self.to_oms = [read_message(rung.text.encode("latin-1")) for rung in self._handshake[1:] if with_logon]
        self.ladder[:] = self._handshake if with_logon else []
        self.notices = []

    def catch_up(self) -> None:
        for _ in range(self.board.inbox.qsize()):  # Not until it is empty, which a flood would never let it be.
            self.take_in(0)

    def take_in(self, seconds: float | None) -> None:
        """Wait for one piece of news."""
        with suppress(Empty):
            for event in self.board.inbox.get(timeout=seconds) or ():
                for conversation in self._all:
                    if conversation.oms.takes_part_in(event):
                        conversation._note(event)

    def wait(self, holds: Callable[[], object], seconds: float | None = None) -> bool:
        """False if the time runs out first. Raises GivenUp."""
        deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        while True:
            self.catch_up()
            if reason := self.board.ending or self.board.withdrawal:
                raise GivenUp(reason)
            if holds():
                return True
            self.before_waiting()
            if (left := deadline - time.monotonic()) <= 0:
                return False
            self.take_in(None if seconds is None else left)

    def await_logon(self, seconds: float | None = None) -> bool:
        self.catch_up()
        if self.logon:
            return True
        if (self.board.prompt or {}).get("do") != self.oms.log_on:
            self.board.show("instruction", text=self.oms.log_on_text, do=self.oms.log_on)
        return self.wait(lambda: self.logon, seconds)

    def round_trip(self, seconds: float, gap_closed: bool = True) -> bool:
        """Have a TestRequest answered, with no recovery begun meanwhile. False if the time or the connection ends."""
        deadline = time.monotonic() + seconds
        while self.logon and (left := deadline - time.monotonic()) > 0:
            if self._one_round_trip(left, gap_closed):
                self.settled = True
                return True
        return False

    @property
    def echoed(self) -> bool:
        """Whether the last TestRequest was answered, though perhaps beyond a gap."""
        return self._echo is not None

    def _one_round_trip(self, seconds: float, gap_closed: bool) -> bool:
        # A gap fill may pass over the TestRequest or its answer, so a recovery calls for another.
        self.catch_up()
        recoveries, self._echo = self._recoveries, None
        self._round_trips += 1
        with suppress(ControlError):  # The connection has just ended, and the news of that is on its way.
            self.venue.perform("test_request", {"session": self.oms.name, "id": f"{_ROUND_TRIP}{self._round_trips}"})

        def is_over() -> bool:
            if self._recoveries != recoveries or not self.logon:
                return True
            return self._echo is not None and (not gap_closed or self._has_counted(self._echo))

        over = self.wait(is_over, seconds)
        self.catch_up()
        return over and self._echo is not None and self._recoveries == recoveries

    def _has_counted(self, message: Message) -> bool:
        return self.venue.call(self.oms.numbers)[0] > (message.number(34) or 0)

    def _note(self, event: VenueEvent) -> None:
        match event:
            case Received(party=party, raw=raw):
                self.ladder.append(Rung(party.name, Direction.TO_VENUE, raw.decode("latin-1"), self.line))
                self._on_received(read_message(raw))
            case Served(raw=raw):
                self.from_oms.append(read_message(raw))
            case Sent(party=party, raw=raw):
                self.ladder.append(Rung(party.name, Direction.FROM_VENUE, raw.decode("latin-1"), self.line))
                message = read_message(raw)
                if message.msg_type == "A":
                    self._handshake[1:] = self.ladder[-1:]
                if not _is_of_a_round_trip(message):
                    self.to_oms.append(message)
            case Noticed(notice=notice):
                self._on_notice(notice)

    def _on_received(self, message: Message) -> None:
        """An application message counts when it is served, and a Logon when it is accepted."""
        if message.msg_type == "A":
            self._offered_logon, self._handshake = message, self.ladder[-1:]
        elif _is_of_a_round_trip(message):
            if (message.msg_type, message.get(112)) == ("0", f"{_ROUND_TRIP}{self._round_trips}"):
                self._echo = message
        elif message.msg_type in FIX44.admin_types and (message.msg_type != "3" or message.get(43) != "Y"):
            self.from_oms.append(message)

    def _on_notice(self, notice: Notice) -> None:
        self.notices.append(notice)
        if notice.kind in (Kind.LOGGED_ON, Kind.GAP, Kind.RESEND_REQUESTED):
            self._recoveries += 1
        if notice.kind is Kind.LOGGED_ON and self._offered_logon:
            self.logon, self.settled = self._offered_logon, False
            self.from_oms.append(self.logon)
        elif notice.cause:
            self.logon = None


def _is_of_a_round_trip(message: Message) -> bool:
    return (message.get(112) or "").startswith(_ROUND_TRIP)
