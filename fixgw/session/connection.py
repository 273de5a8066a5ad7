"""One connection's state machine: bytes and time in; messages, notices and bytes out.

    AWAITING_LOGON --a good Logon--> LOGGED_ON --`logout`--> LOGGING_OUT
          |                              |                        |
          | a refused Logon              | the client's Logout,   | the client's Logout,
          | or none in time              | a violation or silence | or none in time
          +---------------------------> CLOSED <------------------+

`close` leads to CLOSED from any state. A Logon for a session that has another connection waits in AWAITING_LOGON, as
the client may have closed that one while the venue has yet to read to its end.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from math import inf

from fixgw.session import checks, logon, refusal
from fixgw.session.delays import VenueDelay
from fixgw.session.gaps import Gap
from fixgw.session.heartbeats import Silence
from fixgw.session.notices import Cause, Kind, Notice, Violation
from fixgw.session.options import ConnectionLimits
from fixgw.session.rejects import describe_reject, reject_body
from fixgw.session.resend import CHUNK, Resend
from fixgw.session.session import Session, reverse_route
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import clean, encoded
from fixgw.wire.framing import Framer, begin_string_of
from fixgw.wire.message import Garbled, Message, Problem, RejectReason
from fixgw.wire.parser import Parser
from fixgw.wire.standard import FIX44
from fixgw.wire.tags import MsgType, Tag
from fixgw.wire.timestamps import parse_timestamp

TURN_SECONDS = 0.02
LOGOUT_WAIT_MS = 2_000
RIVAL_WAIT_MS = 1_000  # the least that a Logon waits for its session's other connection to end
LOGON_BYTES = 64 * 1024  # a peer that has not logged on may send no more than this
_GAP_PATIENCE_MS = 30_000  # how long a resend is waited for when HeartBtInt(108) is 0
_WHOLE_SECONDS = len("YYYYMMDD-HH:MM:SS")

# Every message looks these up, and a global is found faster than the attribute of a class.
_MSG_SEQ_NUM = Tag.MSG_SEQ_NUM
_SENDER_COMP_ID = Tag.SENDER_COMP_ID
_TARGET_COMP_ID = Tag.TARGET_COMP_ID
_SENDING_TIME = Tag.SENDING_TIME
_POSS_DUP_FLAG = Tag.POSS_DUP_FLAG
_LOGON = MsgType.LOGON
_SEQUENCE_RESET = MsgType.SEQUENCE_RESET

FindSession = Callable[[Message], Session | Violation]
"""Is given a well-formed Logon, and answers with its session or with the reason to refuse it."""
KnownSession = Callable[[str, str], Session | None]
"""Is given a refused Logon's SenderCompID(49) and TargetCompID(56), and answers with their session if there is one."""


class State(Enum):
    AWAITING_LOGON = auto()
    LOGGED_ON = auto()
    LOGGING_OUT = auto()
    CLOSED = auto()


class Connection:
    """The acceptor's side of one socket. It does no I/O and reads no wall clock.

    Every message after the Logon takes the same two steps: `_arrive` checks its header and its place in the sequence,
    and `_process` counts it and checks its content. One that is early waits in the gap's queue between the two.

    What is to be written collects in `outbox`, in order. While a resend is under way, new messages wait in the journal
    behind it. A connection's last notice, and no other, has a cause. `session` is set by a good Logon and stays set
    after the end.

    A turn is one call of `receive`. `stopwatch` gives seconds, and serves only to end a turn after TURN_SECONDS. The
    default always gives 0.0, so that a turn lasts as long as its input.

    `dictionaries` has one for each BeginString(8) that the venue offers. The Logon is read with the one that it names,
    to find its session. From then on the session's own dictionary holds.
    """

    # Without slots, CPython finds the attributes of an object that has more than 30 in a slower way.
    __slots__ = (
        "_check",
        "_delay",
        "_find_session",
        "_framer",
        "_gap",
        "_known_session",
        "_limits",
        "_logon_bytes",
        "_notices",
        "_offered",
        "_parser",
        "_reads",
        "_resend",
        "_said_logout",
        "_second",
        "_second_ms",
        "_stopwatch",
        "_timely_at",
        "_timely_stamp",
        "_turn_ends",
        "_waiting_logon",
        "_waiting_since",
        "awaited",
        "behind",
        "cause",
        "closed",
        "flowing",
        "last_sent",
        "lost_at",
        "outbox",
        "resends_ignored",
        "session",
        "silence",
        "state",
    )

    def __init__(
        self,
        find_session: FindSession,
        now: int,
        limits: ConnectionLimits,
        stopwatch: Callable[[], float] = float,
        dictionaries: Sequence[Dictionary] = (FIX44,),
        known_session: KnownSession = lambda sender, target: None,
    ) -> None:
        self.session: Session | None = None
        self.state = State.AWAITING_LOGON
        self.closed = False
        self.cause: Cause | None = None
        self.behind = False  # the last turn ended early; call `receive` again, with no bytes
        self.outbox: list[bytes] = []
        self.flowing = True  # whether a new message goes straight to the outbox
        self.last_sent = now
        self.silence = Silence(0, now)
        self.resends_ignored = 0  # how often the venue has had to repeat a ResendRequest
        self.lost_at = 0  # when an injected fault last dropped a message of the client's
        self.awaited: Session | None = None  # while the Logon waits: call `receive` again once this session is free
        self._waiting_logon: Message | None = None
        self._find_session = find_session
        self._known_session = known_session
        self._limits = limits
        self._stopwatch = stopwatch
        self._turn_ends = inf
        self._offered = dictionaries
        self._framer = Framer(limits.message_bytes, dictionaries[0])
        self._parser = Parser(dictionaries[0])  # replaced at logon by the session's
        self._check: Callable[[Message], Problem | None] | None = None  # the dialect's, from logon on
        # Each read that is not served to its end yet: when it was made, and the frames that are left of it.
        self._reads: deque[tuple[int, Iterator[bytes | Garbled]]] = deque()
        self._logon_bytes = 0
        self._waiting_since = now  # for the client's Logon, or for its answer to the venue's Logout
        self._delay = VenueDelay()
        self._gap = Gap(limits)
        self._resend: Resend | None = None
        self._said_logout = False
        self._notices: list[Notice] = []
        # The second of the latest SendingTime(52), as text and as a time, so that it is parsed only once.
        self._second = ""
        self._second_ms: int | None = None
        # The last SendingTime(52) that was in time, and when it was read. Messages that come together share both.
        self._timely_stamp, self._timely_at = "", -1

    # What the venue calls

    def receive(self, data: bytes, now: int) -> Iterator[Message | Notice]:
        """Yield notices and valid application messages in sequence. Answer each before taking the next."""
        if self.closed:
            return
        stopwatch, reads = self._stopwatch, self._reads
        self._turn_ends = stopwatch() + TURN_SECONDS
        if data:
            reads.append((now, iter(self._framer.feed(data))))
        if self.behind:
            self.behind = False
            self.silence.since = now  # the client has spoken, and it is the venue that has yet to listen
            yield from self._catch_up(now)
        while reads and not (self.behind or self.closed):
            read_at, frames = reads[0]
            for frame in frames:
                session = self.session
                if session is None:
                    self._on_first_frame(frame, read_at, now)
                elif (message := self._arrive(session, frame, read_at, now)) and self._process(session, message, now):
                    yield message
                self.behind = stopwatch() > self._turn_ends
                if self._notices or self._gap.early:
                    yield from self._catch_up(now)
                if self.behind or self.closed:
                    return
            reads.popleft()
        if self.session is None:
            yield from self._bound_logon(len(data))

    def end_turn(self) -> None:
        """Make the message that is being answered the last of this turn."""
        self._turn_ends = -inf

    def excuse(self, since: int, now: int) -> None:
        """The venue was not reading this client from `since` to `now`, so that time is not held against the client.

        Call it before the `receive` or `tick` that follows the wait. Time that two calls share counts once.
        """
        since = self._delay.add(since, now)
        if since < now:
            self.silence.excuse(since, now)
            self._gap.excuse(since, now)
            self._waiting_since += max(0, now - max(since, self._waiting_since))

    def tick(self, now: int) -> list[Notice]:
        """Act on the passing of time: heartbeats, and each wait that has run out."""
        waited = now - self._waiting_since
        if self.state is State.LOGGED_ON and self.session:
            self._keep_alive(self.session, now)
        elif self.awaited and self._waiting_logon:
            self._judge_wait(self.awaited, self._waiting_logon, waited, now)
        elif self.state is State.AWAITING_LOGON and waited >= self._limits.logon_ms:
            text = f"no whole Logon came within {self._limits.logon_ms / 1000:g} s; send one, with a true BodyLength(9)"
            self._end(Kind.ENDED, Cause.LOGON_TIMEOUT, text)
        elif self.state is State.LOGGING_OUT and waited >= LOGOUT_WAIT_MS:
            self._end(Kind.LOGGED_OUT, Cause.VENUE_LOGOUT, "the client did not answer the venue's Logout")
        return self._take_notices()

    def logout(self, text: str, now: int) -> list[Notice]:
        """Send a Logout, and close when the client answers or after LOGOUT_WAIT_MS."""
        if self.state is State.LOGGED_ON and self.session:
            self._send_logout(self.session, text, now)
            self.state, self._waiting_since = State.LOGGING_OUT, now
        elif self.state is State.AWAITING_LOGON:
            self._end(Kind.ENDED, Cause.VENUE_DISCONNECT, text)
        return self._take_notices()

    def close(self, cause: Cause = Cause.CONNECTION_LOST, text: str = "the socket closed") -> list[Notice]:
        """The socket is gone, or the venue drops it for `cause`."""
        if self.state is State.LOGGING_OUT:
            self._end(Kind.LOGGED_OUT, Cause.VENUE_LOGOUT, f"{text} after the venue's Logout")
        elif not self.closed:
            self._end(Kind.ENDED, cause, text)
        return self._take_notices()

    @property
    def backlog(self) -> bool:
        """Whether a resend is under way, so that `pump` has more to give."""
        return self._resend is not None

    def pump(self, now: int) -> None:
        """Put the next chunk of the backlog in the outbox."""
        if self._resend is None:
            return
        if frames := self._resend.chunk(now):
            self.outbox += frames
            self.last_sent = now
        if self._resend.done:
            self.drop_backlog()

    def drop_backlog(self) -> None:
        self._resend, self.flowing = None, not self._said_logout

    def drop_gap(self) -> None:
        self._gap = Gap(self._limits)

    def is_in_use(self, rival_sent: int, now: int) -> bool:
        """Whether the client keeps this connection, though a Logon with this SendingTime(52) has come on another.

        It does if the venue has read all of it and found no end, or has found a message that is newer than that Logon.
        """
        idle = not self.behind and self.silence.length_ms(now) >= RIVAL_WAIT_MS
        return self.state is State.LOGGED_ON and (idle or (self._second_ms or 0) > rival_sent)

    # The way of every message

    def _arrive(self, session: Session, frame: bytes | Garbled, read_at: int, now: int) -> Message | None:
        """Read and journal a frame, and check its header. Returns the message if it is the next in sequence."""
        if session.interference and isinstance(frame, bytes) and session.interference.loses(frame):
            self.lost_at = now
            self._notices.append(Notice(Kind.LOST, "the fault drop_inbound lost a message", lost=frame))
            return None
        message = self._parser.parse(frame) if isinstance(frame, bytes) else frame
        if not isinstance(message, Message):
            self._on_garbled(message, now)
            return None
        self.silence.since, self.silence.tested_at = now, None
        fields, msg_type = message.fields, message.msg_type
        if msg_type == _LOGON and logon.asks_for_reset(message) and not checks.is_poss_dup(message):
            self._on_reset_logon(session, message, read_at, now)
            return None
        session.record_received(message)

        expected, text = session.next_in, fields.get(_MSG_SEQ_NUM)
        # Comparing the text is cheaper than parsing it.
        seq = expected if text == f"{expected}" and expected <= checks.LARGEST_NUMBER else checks.number(text)
        client, venue = session.client_comp_id, session.venue_comp_id
        known_timely = read_at == self._timely_at and fields.get(_SENDING_TIME) == self._timely_stamp
        if message.begin_string != session.begin_string:
            self._abort(session, checks.wrong_version(message, session), now)
        elif seq is None:
            text = checks.not_a_number(session.dictionary, message, _MSG_SEQ_NUM, 1)
            self._abort(session, Violation(Cause.SEQ_NUM_MISSING, text), now)
        # A CompID that is missing is the parser's to report, and its Reject does not end the session.
        elif fields.get(_SENDER_COMP_ID, client) != client or fields.get(_TARGET_COMP_ID, venue) != venue:
            self._reject_and_abort(
                session, message, seq, checks.wrong_comp_id(message, session), Cause.WRONG_COMP_ID, now
            )
        elif problem := (None if known_timely else self._check_clock(session, message, read_at)) or (
            checks.check_orig_sending_time(message) if _POSS_DUP_FLAG in fields else None
        ):
            self._reject_and_abort(session, message, seq, problem, Cause.SENDING_TIME, now)
        elif msg_type == _SEQUENCE_RESET and fields.get(Tag.GAP_FILL_FLAG) != "Y":
            self._on_sequence_reset(session, message, seq, now)
        elif seq < expected:
            self._on_too_low(session, message, seq, now)
        elif seq > expected:
            self._on_too_high(session, message, seq, now)
        else:
            return message
        return None

    def _check_clock(self, session: Session, message: Message, read_at: int) -> Problem | None:
        """SendingTime(52) is held against the time of the read, however much later the message is served."""
        stamp = message.fields.get(_SENDING_TIME, "")
        if stamp[:_WHOLE_SECONDS] != self._second:
            self._second = stamp[:_WHOLE_SECONDS]
            self._second_ms = parse_timestamp(self._second)
        second, limit, delay = self._second_ms, session.options.max_clock_skew_ms, self._delay
        if second is not None and abs(second - read_at) <= limit - 1000 and not delay.is_open:
            self._timely_stamp, self._timely_at = stamp, read_at
            return None  # within the limit, whatever the fraction is
        sent = parse_timestamp(stamp, default_ms=500)  # a whole second stands for its middle
        if sent is None:  # the parser has reported it
            return None
        if abs(sent - read_at) <= limit:
            delay.close_if_fresh(sent, read_at)
            self._timely_stamp, self._timely_at = stamp, read_at
            return None
        return None if delay.explains(sent, limit, read_at) else checks.clock_is_off(stamp, sent, limit, read_at)

    def _process(self, session: Session, message: Message, now: int) -> bool:
        """Count the message whose turn it is, and check its content. Returns whether it goes to the application."""
        seq, problem, longest = session.next_in, message.problem, self._limits.value_bytes
        session.next_in = seq + 1
        if problem is None and _POSS_DUP_FLAG in message.fields:
            problem = checks.check_poss_dup(message)
        if problem is None and message.msg_type in session.dictionary.admin_types:
            self._on_admin(session, message, seq, now)
            return False
        if problem is None and len(message.raw) > longest:  # no value is longer than its message
            problem = checks.check_lengths(session.dictionary, message, longest)
        if problem is None and (self._check is None or (problem := self._check(message)) is None):
            return True
        self._reject(session, message, seq, problem, now)
        return False

    def _catch_up(self, now: int) -> Iterator[Message | Notice]:
        """Process each early message whose turn has come, and hand over the notices so far."""
        session = self.session
        while session and not self.behind and session.next_in in self._gap.early:
            frame = self._gap.take(session.next_in)
            message = frame and self._parser.parse(frame)
            if not isinstance(message, Message):  # it was acted on when it came
                session.expect(session.next_in + 1)
                continue
            if session.page is None:  # it was journaled in an earlier turn, and the new number must be stored too
                session.open_page()
            if self._process(session, message, now):
                yield from self._take_notices()
                yield message
            self.behind = not self.closed and self._stopwatch() > self._turn_ends
        yield from self._take_notices()

    def _on_admin(self, session: Session, message: Message, seq: int, now: int) -> None:
        match message.msg_type:
            case MsgType.TEST_REQUEST:
                request_id = message.fields.get(Tag.TEST_REQ_ID)  # a dialect's dictionary may leave it optional
                body = encoded((Tag.TEST_REQ_ID, request_id and clean(request_id)))
                session.send(MsgType.HEARTBEAT, body, now, reverse_route(message))
            case MsgType.RESEND_REQUEST:
                self._on_resend_request(session, message, seq, now)
            case MsgType.REJECT:
                self._notices.append(Notice(Kind.REJECT_RECEIVED, describe_reject(message), reject=message))
            case MsgType.SEQUENCE_RESET:
                self._skip_to_new_seq(session, message, seq, now)
            case MsgType.LOGOUT:
                self._on_logout(session, message, now)
            case MsgType.LOGON if not checks.is_poss_dup(message):
                text = "the session is logged on already; a second Logon must have ResetSeqNumFlag(141)=Y"
                self._reject(session, message, seq, Problem(RejectReason.OTHER, None, text), now)

    def _on_garbled(self, garbled: Garbled, now: int) -> None:
        if self.session is None:
            cause = Cause.MESSAGE_TOO_LARGE if garbled.fatal else Cause.NOT_A_LOGON
            self._finish(Notice(Kind.LOGON_REFUSED, garbled.text, cause, sample=garbled.sample))
        elif garbled.fatal:
            self._abort(self.session, Violation(Cause.MESSAGE_TOO_LARGE, garbled.text), now)
        else:
            self._notices.append(Notice(Kind.GARBLED, garbled.text, sample=garbled.sample))

    # Logging on

    def _on_first_frame(self, frame: bytes | Garbled, read_at: int, now: int) -> None:
        """Read a Logon leniently to find its session, and then again by that session's rules."""
        if isinstance(frame, Garbled):
            return self._on_garbled(frame, now)
        self.awaited = self._waiting_logon = None
        version = begin_string_of(frame)
        dictionary = next((each for each in self._offered if each.begin_string == version), self._offered[0])
        if isinstance(message := logon.read_without_session(frame, dictionary), Garbled):
            return self._on_garbled(message, now)
        session = logon.check_form(message, dictionary, self._offered) or self._find_session(message)
        if isinstance(session, Violation):
            comp_ids = message.fields.get(Tag.SENDER_COMP_ID, ""), message.fields.get(Tag.TARGET_COMP_ID, "")
            return self._refuse(dictionary, message, session, self._known_session(*comp_ids), now)
        if version != session.dictionary.begin_string:
            return self._refuse(dictionary, message, checks.wrong_version(message, session), session, now)
        if session.connection is not None:
            self.awaited, self._waiting_logon, self._waiting_since = session, message, now
            self._reads.appendleft((read_at, iter([frame])))
            self.end_turn()
            return self._note(Kind.LOGON_WAITS, "the session has another connection")
        if isinstance(message := logon.read(frame, session), Garbled):
            return self._on_garbled(message, now)
        if violation := logon.check_against_session(message, session, self._check_clock(session, message, read_at)):
            session.record_received(message)
            return self._refuse(dictionary, message, violation, session, now)
        self._parser, self._framer.dictionary = session.parser(), session.dictionary
        return self._accept(session, message, now)

    def _judge_wait(self, session: Session, message: Message, waited: int, now: int) -> None:
        """Refuse the Logon that waits, once it is clear that the session's other connection is not about to end."""
        if (first := session.connection) is None:
            return
        sent = parse_timestamp(message.fields.get(Tag.SENDING_TIME, ""), default_ms=999) or 0
        if waited >= self._limits.logon_ms or (waited >= RIVAL_WAIT_MS and first.is_in_use(sent, now)):
            text = "this session is logged on over another connection; close that one, or use another SenderCompID(49)"
            self._refuse(session.dictionary, message, Violation(Cause.ALREADY_LOGGED_ON, text), session, now)

    def _on_reset_logon(self, session: Session, message: Message, read_at: int, now: int) -> None:
        """A Logon with ResetSeqNumFlag(141)=Y is outside the old sequence, so it is checked as a first Logon is."""
        if isinstance(with_credentials := logon.read(message.raw, session), Message):
            message = with_credentials
        violation = logon.check_comp_ids(message, session) or logon.check_against_session(
            message, session, self._check_clock(session, message, read_at)
        )
        if violation:
            session.record_received(message)
            self._abort(session, violation, now)
        elif self.state is State.LOGGED_ON:
            self._accept(session, message, now)

    def _bound_logon(self, size: int) -> list[Notice]:
        self._logon_bytes += size
        if self._logon_bytes > LOGON_BYTES:
            text = f"more than {LOGON_BYTES} bytes came, and no whole Logon"
            self._end(Kind.LOGON_REFUSED, Cause.MESSAGE_TOO_LARGE, text)
        return self._take_notices()

    def _refuse(
        self, dictionary: Dictionary, message: Message, violation: Violation, session: Session | None, now: int
    ) -> None:
        answer, text = refusal.refuse(dictionary, message, violation, session, now)
        if answer:
            self.outbox.append(answer)
        sender, target = message.fields.get(Tag.SENDER_COMP_ID), message.fields.get(Tag.TARGET_COMP_ID)
        self._finish(Notice(Kind.LOGON_REFUSED, text, violation.cause, sender, target))

    def _accept(self, session: Session, message: Message, now: int) -> None:
        fields = message.fields
        if logon.resets(message, session):
            session.reset()
        self.session, session.connection = session, self
        self.state, self._check = State.LOGGED_ON, session.options.check
        self.silence = Silence(1000 * int(fields[Tag.HEART_BT_INT]), now)
        session.record_received(message)
        seq, answer_seq = int(fields[Tag.MSG_SEQ_NUM]), session.next_out
        if seq == session.next_in:
            session.expect(seq + 1)
        session.send(MsgType.LOGON, logon.acceptance(message, session), now, reverse_route(message))
        self._note(Kind.LOGGED_ON, f"the client's MsgSeqNum(34) is {seq} and the venue's {answer_seq}")
        next_expected = logon.next_expected(message, session.dictionary)
        if next_expected and next_expected < answer_seq:
            self._start_resend(session, next_expected, answer_seq, now)
        if seq > session.next_in:
            self._gap.hold(seq, None)
            self._ask_for_resend(session, now, implied=next_expected is not None)

    # Messages out of sequence, in either direction

    def _on_too_low(self, session: Session, message: Message, seq: int, now: int) -> None:
        if not checks.is_poss_dup(message):
            if message.msg_type == MsgType.RESEND_REQUEST and not message.problem:
                self._on_resend_request(session, message, seq, now)  # the client gets what it missed before the Logout
            self._abort(session, checks.too_low(session.next_in, seq, session.options), now)
        elif problem := checks.check_poss_dup(message):
            self._reject(session, message, seq, problem, now)

    def _on_too_high(self, session: Session, message: Message, seq: int, now: int) -> None:
        if message.msg_type == MsgType.LOGOUT:  # the gap stays open for the next logon
            self._on_logout(session, message, now)
            return
        if message.msg_type == MsgType.RESEND_REQUEST and not message.problem:
            self._on_resend_request(session, message, seq, now)  # at once, or each side would wait for the other
            self._gap.hold(seq, None)
        else:
            self._gap.hold(seq, message.raw)
        if not self._gap.is_asked_for(session.next_in):
            self._ask_for_resend(session, now)

    def _on_sequence_reset(self, session: Session, message: Message, seq: int, now: int) -> None:
        """A SequenceReset that is not a gap fill takes effect whatever its own MsgSeqNum(34), and is not counted."""
        if message.problem and message.problem.tag != Tag.MSG_SEQ_NUM:
            self._reject(session, message, seq, message.problem, now)
        elif self._skip_to_new_seq(session, message, seq, now):
            self._note(Kind.SEQUENCE_RESET, f"the client moved its next MsgSeqNum(34) to {session.next_in}")

    def _skip_to_new_seq(self, session: Session, message: Message, seq: int, now: int) -> bool:
        new_seq = checks.number(message.fields.get(Tag.NEW_SEQ_NO))
        if new_seq is None or new_seq < session.next_in:
            problem = checks.out_of_range(session.dictionary, message, Tag.NEW_SEQ_NO, session.next_in)
            self._reject(session, message, seq, problem, now)
            return False
        self._gap.skip_to(new_seq)
        session.expect(new_seq)
        return True

    def _ask_for_resend(self, session: Session, now: int, implied: bool = False) -> None:
        """With `implied` nothing is sent, as the NextExpectedMsgSeqNum(789) in the venue's Logon has already asked."""
        self._gap.asked(session.next_in, now)
        if not implied:
            body = encoded((Tag.BEGIN_SEQ_NO, session.next_in), (Tag.END_SEQ_NO, 0))
            session.send(MsgType.RESEND_REQUEST, body, now)
        self._note(Kind.GAP, f"expected MsgSeqNum(34) {session.next_in}, not {self._gap.highest}; asked for a resend")

    def _on_resend_request(self, session: Session, message: Message, seq: int, now: int) -> None:
        wanted = checks.resend_range(session.dictionary, message, session.next_out - 1)
        if isinstance(wanted, Problem):
            self._reject(session, message, seq, wanted, now)
        else:
            self._start_resend(session, *wanted, now)

    def _start_resend(self, session: Session, begin: int, end: int, now: int) -> None:
        self._note(Kind.RESEND_REQUESTED, f"resending MsgSeqNum(34) {begin} to {end}")
        if self._resend is not None:
            self._resend.widen(begin, end)
            return
        self._resend, self.flowing = Resend(session, begin, end), False
        if len(self.outbox) < CHUNK:  # without this bound, a read full of requests would queue a chunk for each
            self.pump(now)

    # Heartbeats, rejects and the end

    def _keep_alive(self, session: Session, now: int) -> None:
        interval = self.silence.interval_ms
        if violation := self.silence.check(now):
            self._abort(session, violation, now)
        elif self.silence.calls_for_test(now):
            self.silence.tested_at = now
            session.send(MsgType.TEST_REQUEST, encoded((Tag.TEST_REQ_ID, f"TEST{session.next_out}")), now)
        elif self._gap.stalled_ms(session.next_in, now) >= (interval or _GAP_PATIENCE_MS):
            self.resends_ignored += 1
            self._ask_for_resend(session, now)
        elif 0 < interval <= now - self.last_sent:
            if session.interference and session.interference.mutes_heartbeat():
                self.last_sent = now
            else:
                session.send(MsgType.HEARTBEAT, "", now)

    def _reject(self, session: Session, message: Message, seq: int, problem: Problem, now: int) -> None:
        body = reject_body(session.dictionary, message, seq, problem)
        session.send(MsgType.REJECT, body, now, reverse_route(message))
        self._notices.append(Notice(Kind.REJECTED, clean(f"MsgSeqNum(34) {seq}: {problem.text}"), problem=problem))

    def _reject_and_abort(
        self, session: Session, message: Message, seq: int, problem: Problem, cause: Cause, now: int
    ) -> None:
        if seq == session.next_in:
            session.expect(seq + 1)
        self._reject(session, message, seq, problem, now)
        self._abort(session, Violation(cause, problem.text), now)

    def _on_logout(self, session: Session, message: Message, now: int) -> None:
        if self.state is State.LOGGING_OUT:
            self._end(Kind.LOGGED_OUT, Cause.VENUE_LOGOUT, "the client answered the venue's Logout")
        else:
            # A Logout with no text tells a later refusal that the client has had everything.
            self._send_logout(session, "the resend is unfinished; ask again after logon" if self.backlog else "", now)
            self._end(Kind.LOGGED_OUT, Cause.CLIENT_LOGOUT, message.fields.get(Tag.TEXT) or "the client logged out")

    def _send_logout(self, session: Session, text: str, now: int) -> None:
        """The Logout overtakes any backlog, and nothing new follows it. The client recovers both by resend."""
        self.drop_backlog()
        session.send(MsgType.LOGOUT, encoded((Tag.TEXT, clean(text) if text else None)), now)
        self._said_logout, self.flowing = True, False

    def _abort(self, session: Session, violation: Violation, now: int) -> None:
        if self.state is State.LOGGED_ON:
            self._send_logout(session, violation.text, now)
        self._end(Kind.ENDED, violation.cause, violation.text)

    def _end(self, kind: Kind, cause: Cause, text: str) -> None:
        self._finish(Notice(kind, clean(text), cause))

    def _finish(self, notice: Notice) -> None:
        self.state, self.closed, self.cause = State.CLOSED, True, notice.cause
        self.drop_backlog()
        self.drop_gap()
        self.awaited = self._waiting_logon = None
        if self.session is not None:
            self.session.connection, self.session.away_from = None, self.session.next_out
        self._notices.append(notice)

    def _note(self, kind: Kind, text: str) -> None:
        self._notices.append(Notice(kind, clean(text)))

    def _take_notices(self) -> list[Notice]:
        notices, self._notices = self._notices, []
        return notices
