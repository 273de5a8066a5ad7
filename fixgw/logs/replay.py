"""Plays the client's side of a log, and holds the venue's answers against the log's."""

import time
from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field

from fixgw.logs.auctions import Auctions
from fixgw.logs.comparison import ALWAYS_IGNORED, as_fix44
from fixgw.logs.conversation import Conversation, Session, Skip, Turn
from fixgw.logs.message import Fields, LoggedMessage, is_masked, readable
from fixgw.logs.orders import Orders
from fixgw.logs.pairing import Pairing, Subject, Verdict
from fixgw.logs.saving import Saver
from fixgw.logs.targets import Target
from fixgw.script.client import DEFAULT_TIMEOUT, Client, ClientError, Message
from fixgw.script.composing import Field, now
from fixgw.script.messages import wire_text
from fixgw.script.sequence import Sequence
from fixgw.wire.standard import FIX44
from fixgw.wire.timestamps import parse_timestamp

MOST_SESSIONS = 500

# These belong to the connection that was logged. A signature cannot outlive new numbers.
_OF_THE_CONNECTION = frozenset({8, 9, 10, 34, 43, 49, 52, 56, 89, 93, 122, 369, 554, 925})
# Every session is read this often, which also keeps the quiet ones alive.
_TURNS_BETWEEN_READS = 1_000
_SECONDS_BETWEEN_READS = 1.0
_POLL_SECONDS = 0.02
_MARKET_TIMES = range(31_622_400_000, 4_102_358_400_000)  # What a venue's clock can be set to: 1971 to 2099.


class ReplayError(Exception):
    """The replay could not go on. str() is the whole message for a person."""


@dataclass(frozen=True)
class Options:
    ignored: Collection[int] = ALWAYS_IGNORED
    speed: float | None = None
    timeout: float = DEFAULT_TIMEOUT
    renamed: Mapping[str, str] = field(default_factory=dict)


class _Forgetful(Sequence):
    """Keeps nothing to send again, so memory stays flat. A ResendRequest gets a gap fill."""

    def count_sent(self, message: Message, intact: bool) -> None:
        super().count_sent(message, intact=False)


class Replay:
    def __init__(
        self,
        conversation: Conversation,
        target: Target,
        options: Options,
        judge: Callable[[Verdict], None],
        saver: Saver | None = None,
    ) -> None:
        self.line = 0
        self.sent = 0
        self.logged_answers = 0
        self.clients: dict[Session, Client] = {}
        self._conversation = conversation
        self._target = target
        self._options = options
        self._judge = judge
        self._saver = saver
        self._orders = Orders()
        self._auctions = Auctions()
        self._pairing = Pairing(options.ignored, self._on_verdict)
        self._log_time: int | None = None
        self._behind_ms = 0  # How far market time is behind the log's.
        self._due = self._last_read = time.monotonic()

    def run(self, on_turn: Callable[[], None] = lambda: None) -> None:
        with ExitStack() as self._stack:
            try:
                for count, turn in enumerate(self._conversation):
                    self.line = turn.message.line
                    if not count:
                        self._start(turn.message)
                    self._follow_time(turn.message)
                    self._play(turn)
                    if not count % _TURNS_BETWEEN_READS or time.monotonic() > self._last_read + _SECONDS_BETWEEN_READS:
                        self._read_all()
                    on_turn()
                self._catch_up()
                self._await(lambda: not self._pairing.awaited)
                for session in self.clients:
                    self._log_out(session)
            except ClientError as error:
                raise ReplayError(str(error)) from None
        self._pairing.finish()

    def _start(self, first: LoggedMessage) -> None:
        self._log_time = _market_time(first)
        self._target.start(self._log_time, self._stack)
        self._due = time.monotonic()
        if self._saver:
            self._saver.start(self._log_time)

    def _follow_time(self, message: LoggedMessage) -> None:
        """The two sides' clocks differ a little, so time is never let run backwards."""
        log_time = _market_time(message)
        if log_time is None or (self._log_time is not None and log_time <= self._log_time):
            return
        passed = log_time - (self._log_time or log_time)
        self._log_time = log_time
        if self._options.speed:
            self._due += passed / 1000 / self._options.speed
            while (left := self._due - time.monotonic()) > 0:
                time.sleep(min(left, _SECONDS_BETWEEN_READS))
                if left > _SECONDS_BETWEEN_READS:
                    self._read_all()
        self._behind_ms += passed

    def _catch_up(self) -> None:
        """Market time matters only when a client acts, and for an answer that a timer may bring."""
        ms, self._behind_ms = self._behind_ms, 0
        self._target.advance(ms)
        if self._saver:
            self._saver.advance(ms)

    def _play(self, turn: Turn) -> None:
        session, from_client, message = turn
        kind = message.get(35) if from_client else None
        is_request = from_client and not message.is_admin and kind not in ("3", "j")
        client = self.clients.get(session)
        if is_request or kind in ("A", "5") or client is None:
            self._catch_up()
        if kind == "A" or client is None or (is_request and not client.logged_on):
            self._log_on(session, message if kind == "A" else None)
        if is_request:
            self._send(session, message)
        elif kind == "5" and self.clients[session].logged_on:
            self._await(lambda: not self._pairing.awaited)
            self._log_out(session)
            if self._saver:
                self._saver.step("log_out", session)
        elif not from_client and not message.is_admin:
            self._expect(session, as_fix44(message))

    def _log_on(self, session: Session, logon: LoggedMessage | None) -> None:
        comp_ids = Session(*(self._options.renamed.get(comp_id, comp_id) for comp_id in session))
        client = self.clients.get(session)
        # After the first Logon the numbers go on as the log's did, so that what was missed is resent.
        reset = client is None or (logon is not None and logon.get(34) == "1")
        if client is None:
            if len(self.clients) == MOST_SESSIONS:
                raise ReplayError(f"the log has more than {MOST_SESSIONS} FIX sessions; choose some with --client")
            client = Client(self._target.host, self._target.port, *comp_ids, timeout=self._options.timeout)
            client.sequence = _Forgetful()
            self.clients[session] = self._stack.enter_context(client)
        elif client.connected:  # The logged connection ended with no Logout.
            client.sync()
            client.hang_up()
            if self._saver:
                self._saver.step("hang_up", session)
        routing = [(tag, logon.get(tag)) for tag in (50, 57, 142, 143) if logon and logon.get(tag)]
        fields = [*routing, *([(141, "Y")] if reset else []), *self._target.credentials(comp_ids.client, logon)]
        try:
            client.log_on(fields)
        except ClientError as error:
            raise ReplayError(f"{comp_ids} cannot log on: {error}") from None
        if self._saver:
            self._saver.log_on(session, comp_ids, reset)
        self._read(session)

    def _log_out(self, session: Session) -> None:
        if self.clients[session].logged_on:
            self.clients[session].log_out()
        self._read(session)

    def _send(self, session: Session, request: LoggedMessage) -> None:
        fields = _sendable(request.fields)
        if self._saver:
            self._saver.send(session, fields)
        restamped: list[Field] = [(tag, self._new_value(session, request, tag, value)) for tag, value in fields]
        if 60 not in request.values:
            restamped.append((60, None))
        client = self.clients[session]
        self._orders.requested(session, request, client.sequence.next_out)
        client.send(restamped)
        self.sent += 1
        self._read(session)

    def _new_value(self, session: Session, request: LoggedMessage, tag: int, value: str) -> str:
        if tag == 37 and (order := self._orders.with_logged_id(session, value)):
            self._await(lambda: bool(order.venue_id))
            return order.venue_id or value
        if tag == 23:
            self._await(lambda: not self._pairing.awaited)
            return self._auctions.venue_id(session, value) or value
        if tag == 60 and (is_masked(value) or parse_timestamp(value) is not None):
            return now()
        return self._target.expire_time(value, request.time) if tag == 126 else value

    def _expect(self, session: Session, answer: LoggedMessage) -> None:
        order = self._orders.answered(session, answer, is_logged=True)
        if order is None:
            self._conversation.skip(answer, Skip.EARLIER_ORDER)
            return
        self.logged_answers += 1
        self._auctions.note(session, answer, is_logged=True)
        if not self._pairing.add(Subject(session, order.name), answer, is_logged=True):
            self._catch_up()
        if self._saver:
            self._saver.expect(session, answer)

    def _read(self, session: Session) -> None:
        """The round trip also makes sure that the venue has acted before another session speaks."""
        client = self.clients[session]
        client.sync()
        while client.inbox:
            message = client.inbox.popleft()
            if not message.is_admin:
                answer = LoggedMessage(self.line, [(tag, readable(value)) for tag, value in message.pairs])
                self._auctions.note(session, answer, is_logged=False)
                if order := self._orders.answered(session, answer, is_logged=False):
                    answer.line = order.line
                    self._pairing.add(Subject(session, order.name), answer, is_logged=False)
        if client.dropped:
            raise ClientError(client.why_closed())

    def _read_all(self) -> None:
        for session in self.clients:
            self._read(session)
        self._last_read = time.monotonic()

    def _await(self, done: Callable[[], bool]) -> None:
        """Another's acceptor may answer an order after it has answered a later TestRequest."""
        deadline = time.monotonic() + self._options.timeout
        if not done():
            self._read_all()
        while not (done() or self._target.answers_at_once or time.monotonic() > deadline):
            time.sleep(_POLL_SECONDS)
            self._read_all()

    def _on_verdict(self, verdict: Verdict) -> None:
        if self.logged_answers:  # In a log of one side only, no answer is unexpected.
            self._judge(verdict)


def _market_time(message: LoggedMessage) -> int | None:
    log_time = message.time
    return log_time if log_time is not None and log_time in _MARKET_TIMES else None


def _sendable(fields: Fields) -> Fields:
    """Without what belongs to the connection, and with each data field's length right, whatever a mask did to it."""
    kept = [(tag, value) for tag, value in fields if tag not in _OF_THE_CONNECTION]
    for place, (tag, value) in enumerate(kept):
        if place and FIX44.length_tags.get(tag) == kept[place - 1][0]:
            kept[place - 1] = FIX44.length_tags[tag], str(len(wire_text(value)))
    return kept
