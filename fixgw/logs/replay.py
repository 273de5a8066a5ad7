"""Sends the client's side of a log to a venue, and compares the venue's answers with the log's."""

import time
from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field

from fixgw.dialects.definition import Definition
from fixgw.dialects.translation import Lacking
from fixgw.logs.auctions import Auctions
from fixgw.logs.comparison import without_implied
from fixgw.logs.conversation import Conversation, Session, Skip, Turn
from fixgw.logs.message import Fields, LoggedMessage, is_masked, readable
from fixgw.logs.orders import Orders
from fixgw.logs.pairing import Pairing, Subject, Verdict
from fixgw.logs.saving import Saver
from fixgw.logs.targets import Target
from fixgw.logs.translating import Translation, logged_dialect, plain_dialect
from fixgw.script.client import DEFAULT_TIMEOUT, Client, ClientError, Message, SequenceNumbers
from fixgw.script.composing import Field, now
from fixgw.script.lru import LruCache
from fixgw.script.messages import wire_text
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.standard import FIX44
from fixgw.wire.tags import MsgType, Tag
from fixgw.wire.timestamps import parse_timestamp

MOST_SESSIONS = 500
_MOST_CAUSES = 20

# These belong to the logged connection, and are not sent again. New sequence numbers would break a signature.
_CONNECTION_TAGS = frozenset(
    {
        Tag.BEGIN_STRING,
        Tag.BODY_LENGTH,
        Tag.CHECK_SUM,
        Tag.MSG_SEQ_NUM,
        Tag.POSS_DUP_FLAG,
        Tag.SENDER_COMP_ID,
        Tag.SENDING_TIME,
        Tag.TARGET_COMP_ID,
        Tag.SIGNATURE,
        Tag.SIGNATURE_LENGTH,
        Tag.ORIG_SENDING_TIME,
        Tag.LAST_MSG_SEQ_NUM_PROCESSED,
        Tag.PASSWORD,
        Tag.NEW_PASSWORD,
    }
)
# Every session is read this often, which also keeps the quiet ones alive.
_TURNS_BETWEEN_READS = 1_000
_SECONDS_BETWEEN_READS = 1.0
_POLL_SECONDS = 0.02
_MARKET_TIMES = range(31_622_400_000, 4_102_358_400_000)  # What a venue's clock can be set to: 1971 to 2099.


class ReplayError(Exception):
    """The replay could not go on. str() is the whole message for a person."""


@dataclass(frozen=True)
class Options:
    ignored: Collection[int]
    speed: float | None = None
    timeout: float = DEFAULT_TIMEOUT
    renamed: Mapping[str, str] = field(default_factory=dict)
    log_dialect: Definition | None = None


class _NoResends(SequenceNumbers):
    """Keeps nothing to send again, so memory stays flat. A ResendRequest gets a gap fill."""

    def count_sent(self, message: Message, intact: bool) -> None:
        super().count_sent(message, intact=False)


class Replay:
    """One replay of a log, with a client for each FIX session in it.

    It streams, so memory stays flat. `report` is called with the verdict on each answer, as soon as that is known.
    """

    def __init__(
        self,
        conversation: Conversation,
        target: Target,
        options: Options,
        report: Callable[[Verdict], None],
        saver: Saver | None = None,
    ) -> None:
        self.line = 0
        self.sent = 0
        self.logged_answers = 0
        self.clients: dict[Session, Client] = {}
        self.changes: dict[tuple[str, str], None] = {}  # Each dialect or version of the log that was played as another.
        self.unsent: dict[str, tuple[int, int]] = {}  # For each cause, how many requests, and the line of the first.
        self._conversation = conversation
        self._dialects: dict[Session, Definition] = {}
        self._guessed: set[Session] = set()
        self._translations: dict[Session, Translation | None] = {}
        self._unsent_ids: LruCache[str, bool] = LruCache()
        self._target = target
        self._options = options
        self._report = report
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
                self._advance_market_time()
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
        """Move on to the message's SendingTime(52), but never back: the two sides' clocks differ a little."""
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

    def _advance_market_time(self) -> None:
        """Bring the venue's clock up to the log's. Only a request, or an answer that a timer brings, needs that."""
        ms, self._behind_ms = self._behind_ms, 0
        self._target.advance(ms)
        if self._saver:
            self._saver.advance(ms)

    def _play(self, turn: Turn) -> None:
        session, from_client, message = turn
        self._choose_dialects(session, message)
        msg_type = message.get(Tag.MSG_TYPE) if from_client else None
        is_request = (
            from_client and not message.is_admin and msg_type not in (MsgType.REJECT, MsgType.BUSINESS_MESSAGE_REJECT)
        )
        client = self.clients.get(session)
        if is_request or msg_type in (MsgType.LOGON, MsgType.LOGOUT) or client is None:
            self._advance_market_time()
        if msg_type == MsgType.LOGON or client is None or (is_request and not client.logged_on):
            self._log_on(session, message if msg_type == MsgType.LOGON else None)
        if is_request:
            self._send(session, message)
        elif msg_type == MsgType.LOGOUT and self.clients[session].logged_on:
            self._await(lambda: not self._pairing.awaited)
            self._log_out(session)
            if self._saver:
                self._saver.step("log_out", session)
        elif not from_client and not message.is_admin:
            self._expect(session, message)

    def _choose_dialects(self, session: Session, message: LoggedMessage) -> None:
        """A session is played in one dialect throughout, though its log may change version midway."""
        if session not in self._dialects:
            named = self._target.dialect_of(self._comp_ids(session).client)
            self._dialects[session] = named or plain_dialect(message)
            if named is None:
                self._guessed.add(session)
        played = self._dialects[session]
        logged = self._options.log_dialect or logged_dialect(message, played)
        if plain_dialect(message).begin_string != logged.begin_string:
            raise ReplayError(
                f"this message is {message.get(Tag.BEGIN_STRING)}, and {logged.name} is {logged.begin_string}"
            )
        message.dictionary = logged.dictionary
        if (version := message.get(Tag.BEGIN_STRING).upper()) != logged.begin_string:
            self.changes[version, played.name] = None
        elif logged != played:
            self.changes[logged.name, played.name] = None
        if (
            self._saver
            and session in self._translations
            and (self._translations[session] is None) != (logged == played)
        ):
            raise ReplayError(f"{session} changes its FIX version here, which a saved scenario cannot; split the log")
        if logged == played:
            self._translations[session] = None
        elif (translation := self._translations.get(session)) is None or translation.logged != logged:
            self._translations[session] = Translation(logged, played)

    def _comp_ids(self, session: Session) -> Session:
        renamed = self._options.renamed
        client = renamed.get(session.client, session.client)
        return Session(client, renamed.get(session.venue) or self._target.comp_id_for(client, session.venue))

    def _log_on(self, session: Session, logon: LoggedMessage | None) -> None:
        comp_ids, dialect = self._comp_ids(session), self._dialects[session]
        client = self.clients.get(session)
        # After the first Logon the numbers go on as the log's did, so that what was missed is resent.
        starts_anew = client is None or (logon is not None and logon.get(Tag.MSG_SEQ_NUM) == "1")
        reset = starts_anew and dialect.serves_reset_flag
        if client is None:
            if len(self.clients) == MOST_SESSIONS:
                raise ReplayError(f"the log has more than {MOST_SESSIONS} FIX sessions; choose some with --client")
            client = Client(
                self._target.host,
                self._target.port,
                *comp_ids,
                dictionary=dialect.dictionary,
                timeout=self._options.timeout,
            )
            client.sequence = _NoResends()
            self.clients[session] = self._stack.enter_context(client)
        elif client.connected:  # The logged connection ended with no Logout.
            client.sync()
            client.hang_up()
            if self._saver:
                self._saver.step("hang_up", session)
        routing = [
            (tag, logon.get(tag))
            for tag in (Tag.SENDER_SUB_ID, Tag.TARGET_SUB_ID, Tag.SENDER_LOCATION_ID, Tag.TARGET_LOCATION_ID)
            if logon and logon.get(tag)
        ]
        fields = [
            *routing,
            *([(Tag.RESET_SEQ_NUM_FLAG, "Y")] if reset else []),
            *self._target.credentials(comp_ids.client, logon),
        ]
        try:
            client.log_on(fields)
        except ClientError as error:
            raise ReplayError(f"{comp_ids} cannot log on: {error}") from None
        if self._saver:
            self._saver.log_on(session, comp_ids, reset, dialect, is_translated=self._translations[session] is not None)
        self._read(session)

    def _log_out(self, session: Session) -> None:
        if self.clients[session].logged_on:
            self.clients[session].log_out()
        self._read(session)

    def _send(self, session: Session, request: LoggedMessage) -> None:
        translation = self._translations[session]
        try:
            fields = translation.request(request.fields) if translation else request.fields
        except Lacking as lacking:
            self._leave_unsent(request, str(lacking))
            return
        fields = _sendable(self._dialects[session].dictionary, fields)
        if self._saver:
            meant = _sendable(FIX44, translation.standard_request(request.fields)) if translation else fields
            self._saver.send(session, meant)
        restamped: list[Field] = [(tag, self._new_value(session, request, tag, value)) for tag, value in fields]
        if all(tag != Tag.TRANSACT_TIME for tag, _ in fields):
            restamped.append((Tag.TRANSACT_TIME, None))
        client = self.clients[session]
        self._orders.requested(session, request, client.sequence.next_out)
        client.send(restamped)
        self.sent += 1
        self._read(session)

    def _leave_unsent(self, request: LoggedMessage, cause: str) -> None:
        if cause not in self.unsent and len(self.unsent) >= _MOST_CAUSES:
            cause = "for other causes"
        count, line = self.unsent.get(cause, (0, request.line))
        self.unsent[cause] = count + 1, line
        self._unsent_ids.put(request.get(Tag.CL_ORD_ID), True)

    def _new_value(self, session: Session, request: LoggedMessage, tag: int, value: str) -> str:
        """What to send for a logged value: IDs become this venue's, and times move to the present."""
        if tag == Tag.ORDER_ID and (order := self._orders.with_logged_id(session, value)):
            self._await(lambda: bool(order.venue_id))
            return order.venue_id or value
        if tag == Tag.IOI_ID:
            self._await(lambda: not self._pairing.awaited)
            return self._auctions.venue_id(session, value) or value
        if tag == Tag.TRANSACT_TIME and (is_masked(value) or parse_timestamp(value) is not None):
            return now()
        return self._target.expire_time(value, request.time) if tag == Tag.EXPIRE_TIME else value

    def _expect(self, session: Session, answer: LoggedMessage) -> None:
        order = self._orders.answered(session, answer, is_logged=True)
        if order is None:
            is_unsent = self._unsent_ids.get(answer.get(Tag.CL_ORD_ID))
            self._conversation.skip(answer, Skip.UNSENT_REQUEST if is_unsent else Skip.EARLIER_ORDER)
            return
        if (comparable := self._comparable(session, answer, is_logged=True)) is None:
            return
        answer = comparable
        self.logged_answers += 1
        self._auctions.note(session, answer, is_logged=True)
        if not self._pairing.add(Subject(session, order.name), answer, is_logged=True):
            self._advance_market_time()
        if self._saver:
            self._saver.expect(session, answer)

    def _comparable(self, session: Session, answer: LoggedMessage, is_logged: bool) -> LoggedMessage | None:
        """The form in which an answer is compared. None if the other side's dialect has no such answer."""
        answer = without_implied(answer)
        if (translation := self._translations[session]) is None:
            # A dialect that nobody named is a guess, and the log's venue need not echo all that it does.
            answer.optional = self._dialects[session].echo if session in self._guessed else ()
            return answer
        if translation.is_sent_by_both(answer, is_logged):
            return translation.answer(answer, is_logged)
        self._conversation.skip(answer, Skip.ONE_DIALECT)
        return None

    def _read(self, session: Session) -> None:
        """Read all that the venue has sent to a session. The round trip also orders requests across sessions."""
        client = self.clients[session]
        client.sync()
        while client.inbox:
            message = client.inbox.popleft()
            if not message.is_admin:
                answer = LoggedMessage(
                    self.line, [(tag, readable(value)) for tag, value in message.pairs], client.dictionary
                )
                self._auctions.note(session, answer, is_logged=False)
                if order := self._orders.answered(session, answer, is_logged=False):
                    answer.line = order.line
                    if comparable := self._comparable(session, answer, is_logged=False):
                        self._pairing.add(Subject(session, order.name), comparable, is_logged=False)
        if client.dropped:
            raise ClientError(client.why_closed())

    def _read_all(self) -> None:
        for session in self.clients:
            self._read(session)
        self._last_read = time.monotonic()

    def _await(self, done: Callable[[], bool]) -> None:
        """Read until `done`. An acceptor that is not ours may answer late, so it is polled until the timeout."""
        deadline = time.monotonic() + self._options.timeout
        if not done():
            self._read_all()
        while not (done() or self._target.answers_at_once or time.monotonic() > deadline):
            time.sleep(_POLL_SECONDS)
            self._read_all()

    def _on_verdict(self, verdict: Verdict) -> None:
        if self.logged_answers:  # A log of the client's side alone has nothing to compare the venue's answers with.
            self._report(verdict)


def _market_time(message: LoggedMessage) -> int | None:
    log_time = message.time
    return log_time if log_time is not None and log_time in _MARKET_TIMES else None


def _sendable(dictionary: Dictionary, fields: Fields) -> Fields:
    """Drop the logged connection's own fields, and restate each data field's length, which masking may have changed."""
    kept = [(tag, value) for tag, value in fields if tag not in _CONNECTION_TAGS]
    for place, (tag, value) in enumerate(kept):
        if place and dictionary.length_tags.get(tag) == kept[place - 1][0]:
            kept[place - 1] = dictionary.length_tags[tag], str(len(wire_text(value)))
    return kept
