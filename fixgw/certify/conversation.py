"""What has passed on one FIX session during a test, and the ways to wait for more."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from queue import Empty

from fixgw.certify.certification import Certification
from fixgw.certify.oms import Oms
from fixgw.certify.resends import Resends
from fixgw.reports.results import Direction, Rung
from fixgw.script.messages import Message
from fixgw.server.embedded import EmbeddedVenue
from fixgw.server.errors import ControlError
from fixgw.session.notices import Kind, Notice
from fixgw.venue.events import Noticed, Received, Sent, Served, VenueEvent
from fixgw.wire.tags import ADMIN_TYPES, MsgType, Tag

# The least time that a FIX engine gets for an answer that needs no person.
LEAST_TIMEOUT_SECONDS = 10.0

_ROUND_TRIP = "fixgw-round-trip-"
_UNASKED_ID = "A Heartbeat had a TestReqID(112) that no TestRequest had. FIX has that field only for an answer."
_USUAL_HEARTBEAT = 30  # Used when HeartBtInt(108) is 0.


class Abandoned(Exception):
    """The tester has skipped or restarted the test, or the run has ended. str() is the reason."""


class Conversation:
    """One FIX session as the tests see it. Only the plan runner's thread uses it.

    The drop copy's is made `beside` the OMS's. The two then share one inbox and one ladder, so their events stay in
    order.
    """

    def __init__(
        self, certification: Certification, oms: Oms, venue: EmbeddedVenue, beside: "Conversation | None" = None
    ) -> None:
        self.certification = certification
        self.oms = oms
        self.venue = venue
        self.logon: Message | None = None  # The OMS's Logon, while it is logged on.
        self.settled = False  # No TestRequest round trip is needed before the next test.
        self.line: int | None = None  # The running step's line in the plan.
        self.from_oms: list[Message] = []  # The OMS's messages that no step has taken yet.
        self.to_oms: list[Message] = []
        self.notices: list[Notice] = []
        self.resends = Resends()
        # The OMS's first ResendRequest since it last answered a TestRequest. It outlasts a test, as an open gap does.
        self.open_request: Message | None = None
        self.warnings: set[str] = set()  # What FIX allows and is still unwise, since the test began.
        self.ladder: list[Rung] = beside.ladder if beside else []
        self.before_waiting: Callable[[], None] = lambda: None
        self._all: list[Conversation] = beside._all if beside else []
        self._all.append(self)
        self._offered_logon: Message | None = None
        self._handshake: list[Rung] = []
        self._requests: set[tuple[str | None, str | None]] = set()  # This test's, by MsgType(35) and ClOrdID(11).
        self._recoveries = 0
        self._round_trips = 0
        self._echo: Message | None = None
        self._test_req_ids: set[str | None] = {None}  # Those that the venue has sent, but for round trips.

    @property
    def heartbeat_seconds(self) -> float:
        """How long to wait for a Heartbeat: slow engines take 1.5 intervals, on a timer that ticks once a second."""
        return 1.5 * self._interval + 2

    @property
    def silence_seconds(self) -> float:
        """How long an engine may take to act on the venue's silence. FIX leaves the margin to it."""
        return 2 * self._interval + 2

    @property
    def _interval(self) -> int:
        return (self.logon and self.logon.number(Tag.HEART_BT_INT)) or _USUAL_HEARTBEAT

    @property
    def disconnects(self) -> int:
        return sum(notice.cause is not None for notice in self.notices)

    @property
    def timeout(self) -> float:
        return max(LEAST_TIMEOUT_SECONDS, self.heartbeat_seconds)

    def clear(self, with_logon: bool = False) -> None:
        """Forget the messages so far, but for the Logon and its answer if `with_logon` is set."""
        self.catch_up()
        self.from_oms = [self.logon] if with_logon and self.logon else []
        self.to_oms = [self.oms.dialect.read(rung.text.encode("latin-1")) for rung in self._handshake[1:] if with_logon]
        self.ladder[:] = self._handshake if with_logon else []
        self.notices, self.warnings = [], set()
        self._requests.clear()
        self.resends.start_test()

    def catch_up(self) -> None:
        for _ in range(
            self.certification.inbox.qsize()
        ):  # Only what is there now: a flood would never let the inbox empty.
            self.read_events(0)

    def read_events(self, seconds: float | None) -> None:
        """Wait for one batch of events, and give each to the session that it belongs to."""
        with suppress(Empty):
            for event in self.certification.inbox.get(timeout=seconds) or ():
                for conversation in self._all:
                    if conversation.oms.takes_part_in(event):
                        conversation._note(event)

    def wait(self, holds: Callable[[], object], seconds: float | None = None) -> bool:
        """False if the time runs out first. Raises Abandoned."""
        deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        while True:
            self.catch_up()
            if reason := self.certification.end_reason or self.certification.abandon_reason:
                raise Abandoned(reason)
            if holds():
                return True
            self.before_waiting()
            if (left := deadline - time.monotonic()) <= 0:
                return False
            self.read_events(None if seconds is None else left)

    def await_logon(self, seconds: float | None = None) -> bool:
        self.catch_up()
        if self.logon:
            return True
        if (self.certification.prompt or {}).get("do") != self.oms.log_on:
            self.certification.show("instruction", text=self.oms.log_on_text, do=self.oms.log_on)
        return self.wait(lambda: self.logon, seconds)

    def round_trip(self, seconds: float, gap_closed: bool = True) -> bool:
        """Send TestRequests until one is answered with no Logon or resend in between.

        False if the time runs out or the connection ends. With `gap_closed`, the venue must also have received every
        message before the answer.
        """
        deadline = time.monotonic() + seconds
        while self.logon and (left := deadline - time.monotonic()) > 0:
            if self._one_round_trip(left, gap_closed):
                self.settled = True
                return True
        return False

    @property
    def echoed(self) -> bool:
        """Whether the last TestRequest was answered, even if a sequence gap before the answer is still open."""
        return self._echo is not None

    def _one_round_trip(self, seconds: float, gap_closed: bool) -> bool:
        # A gap fill may replace the TestRequest or its answer, so after a resend the caller must try again.
        self.catch_up()
        recoveries, self._echo = self._recoveries, None
        self._round_trips += 1
        with suppress(ControlError):  # The connection has just ended, and that event is still in the inbox.
            self.venue.perform("test_request", {"session": self.oms.name, "id": f"{_ROUND_TRIP}{self._round_trips}"})

        def is_over() -> bool:
            if self._recoveries != recoveries or not self.logon:
                return True
            return self._echo is not None and (not gap_closed or self._has_counted(self._echo))

        over = self.wait(is_over, seconds)
        self.catch_up()
        return over and self._echo is not None and self._recoveries == recoveries

    def _has_counted(self, message: Message) -> bool:
        return self.venue.call(self.oms.numbers)[0] > (message.number(Tag.MSG_SEQ_NUM) or 0)

    def _note(self, event: VenueEvent) -> None:
        match event:
            case Received(party=party, raw=raw):
                self._add_rung(party.name, Direction.TO_VENUE, raw)
                self.resends.note(message := self.oms.dialect.read(raw), party.epoch)
                self._follow_recovery(message)
                self._on_received(message)
            case Served(raw=raw):
                self._on_served(self.oms.dialect.read(raw))
            case Sent(party=party, raw=raw):
                self._add_rung(party.name, Direction.FROM_VENUE, raw)
                message = self.oms.dialect.read(raw)
                if message.msg_type == MsgType.LOGON:
                    self._handshake[1:] = self.ladder[-1:]
                if not _is_of_a_round_trip(message):
                    self.to_oms.append(message)
                    self._test_req_ids.add(message.get(Tag.TEST_REQ_ID))
            case Noticed(party=party, notice=notice):
                if party and notice.lost:
                    self.resends.note(self.oms.dialect.read(notice.lost), party.epoch, lost=True)
                self._on_notice(notice)

    def _add_rung(self, session: str, direction: Direction, raw: bytes) -> None:
        self.ladder.append(Rung(session, direction, raw.decode("latin-1"), self.line, self.oms.dialect.dictionary))

    def _follow_recovery(self, message: Message) -> None:
        if message.msg_type == MsgType.HEARTBEAT and Tag.TEST_REQ_ID in message:
            self.open_request = None
        elif message.msg_type == MsgType.RESEND_REQUEST and self.open_request is None:
            self.open_request = message

    def _on_received(self, message: Message) -> None:
        """Keep admin messages. An application message is kept once it is served, and a Logon once it is accepted."""
        if message.msg_type == MsgType.LOGON:
            self._offered_logon, self._handshake = message, self.ladder[-1:]
        elif _is_of_a_round_trip(message):
            is_latest = message.get(Tag.TEST_REQ_ID) == f"{_ROUND_TRIP}{self._round_trips}"
            if is_latest and message.msg_type == MsgType.HEARTBEAT:
                self._echo = message
        elif message.msg_type == MsgType.HEARTBEAT and message.get(Tag.TEST_REQ_ID) not in self._test_req_ids:
            # Some engines put an ID in every Heartbeat. It answers nothing, so it counts as one without.
            self.warnings.add(_UNASKED_ID)
            pairs = tuple(pair for pair in message.pairs if pair[0] != Tag.TEST_REQ_ID)
            self.from_oms.append(replace(message, pairs=pairs))
        elif message.msg_type in ADMIN_TYPES and (
            message.msg_type != MsgType.REJECT or message.get(Tag.POSS_DUP_FLAG) != "Y"
        ):
            self.from_oms.append(message)

    def _on_served(self, message: Message) -> None:
        """FIX lets an OMS repeat a request at any time, with the same ClOrdID(11) and PossResend(97)."""
        request = message.msg_type, message.get(Tag.CL_ORD_ID)
        if message.get(Tag.POSS_RESEND) != "Y" or request not in self._requests:
            self.from_oms.append(message)
        if request[1]:
            self._requests.add(request)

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
    return (message.get(Tag.TEST_REQ_ID) or "").startswith(_ROUND_TRIP)
