"""One connection's state machine: bytes and time in; messages, notices and bytes out."""

from collections.abc import Callable, Iterator
from math import inf

from fixgw.session import checks, logon
from fixgw.session.heartbeats import Silence
from fixgw.session.lifecycle import Lifecycle, State
from fixgw.session.notices import Cause, Kind, Notice, Violation
from fixgw.session.options import ConnectionLimits
from fixgw.session.rejects import describe_reject
from fixgw.session.session import Session, reverse_route
from fixgw.wire.dictionary import ADMIN_TYPES
from fixgw.wire.encoding import BEGIN_STRING, CREDENTIAL_TYPES, clean
from fixgw.wire.framing import Framer
from fixgw.wire.message import Garbled, Message, Problem, RejectReason
from fixgw.wire.validation import Parser, Validation

TURN_SECONDS = 0.02
LOGON_BYTES = 64 * 1024
_GAP_PATIENCE_MS = 30_000  # stands in for a HeartBtInt(108) of 0
_NEED_CARE = ADMIN_TYPES | CREDENTIAL_TYPES
_MODEST_BYTES = 8192  # a longer message leaves the order path, so that the session notes its length
_NO_SECOND = "\x01"  # no field starts with this


class Connection(Lifecycle):
    """The acceptor's side of one socket. `session` is set by a good Logon and stays set after the end.

    `stopwatch` gives seconds, and only ends a turn. The default stands at 0.0, so a turn lasts as long as its input.
    """

    def __init__(
        self,
        find_session: Callable[[str, str], Session | Violation | str],
        now: int,
        limits: ConnectionLimits,
        stopwatch: Callable[[], float] = float,
    ) -> None:
        super().__init__(now, limits)
        self.silence = Silence(0, now)
        self.resends_ignored = 0
        self.lost_at = 0  # when a fault last lost a message of the client's
        self.behind = False  # the last turn ended early; call `receive` again, with no bytes
        self._stopwatch = stopwatch
        self._turn_ends = inf
        self._unread: Iterator[bytes | Garbled] = iter(())
        self._logon_bytes = 0
        self._find_session = find_session
        self._framer = Framer(limits.message_bytes)
        self._parser = Parser(Validation.LENIENT)  # until the Logon names its session
        self._lenient = True
        self._good_second = _NO_SECOND  # a SendingTime(52), to the second, known to be within the limit

    def receive(self, data: bytes, now: int) -> Iterator[Message | Notice]:
        """Yield notices and valid application messages in sequence. Answer each before taking the next."""
        if self.closed:
            return
        if now // 1000 != self.silence.since // 1000:
            self._good_second = _NO_SECOND
        stopwatch, longest = self._stopwatch, self._limits.value_bytes
        self._turn_ends = stopwatch() + TURN_SECONDS
        found = self._framer.feed(data)
        if self.behind:
            found, self.behind = [*self._unread, *found], False
        items = self._unread = iter(found)
        if not data and self.session:  # a later turn: the wait was the venue's, and is no silence of the client's
            self.silence.since = now
            yield from self._in_turn(self.session, now)
            yield from self._take_notices()
            if self.behind:
                return
        if self.session is None or self.session.interference:
            items = (item for item in items if not self._loses(item, now))
        for item in items:
            if self.closed:
                return
            message = self._parser.parse(item) if isinstance(item, bytes) else item
            session = self.session
            if not isinstance(message, Message):
                self._on_garbled(message, now)
            elif session is None:
                self._on_first_message(message, now)
            else:
                self.silence.since, self.silence.tested_at = now, None
                fields = message.fields
                seq = session.next_in
                # The order path: an application message on which `_on_message` would find nothing to do.
                if (
                    message.problem is None
                    and fields[34] == str(seq)
                    and seq > self._gap.highest
                    and message.msg_type not in _NEED_CARE
                    and fields[49] == session.client_comp_id
                    and fields[56] == session.venue_comp_id
                    and fields[52].startswith(self._good_second)
                    and (len(message.raw) <= longest or self._is_modest(message))
                    and message.begin_string == BEGIN_STRING
                    and (43 not in fields or fields[43] == "N")
                ):
                    if self._lenient or 554 in fields or 925 in fields:  # an ignored password is not in `fields`
                        session.record_received(message)
                    else:
                        page = session.page or session.open_page()  # `Session.record`, without the call
                        page.frames.append(message.raw)
                        page.kinds.append("i")
                    session.next_in = seq + 1
                    yield message
                    if stopwatch() > self._turn_ends:
                        self.behind = True
                        return
                    continue
                self._on_message(session, message, now)
                yield from self._in_turn(session, now)
            yield from self._take_notices()
            if stopwatch() > self._turn_ends:
                self.behind = True
                return
        if self.state is State.AWAITING_LOGON:
            yield from self._bound_logon(len(data))

    def end_turn(self) -> None:
        """Make the message that is being answered the last of this turn."""
        self._turn_ends = -inf

    def tick(self, now: int) -> list[Notice]:
        if self.state is State.LOGGED_ON and self.session:
            self._keep_alive(self.session, now)
        elif self.state is State.AWAITING_LOGON and now >= self._deadline:
            text = f"no whole Logon came within {self._limits.logon_ms / 1000:g} s; send one, with a true BodyLength(9)"
            self._end(Kind.ENDED, Cause.LOGON_TIMEOUT, text)
        elif self.state is State.LOGGING_OUT and now >= self._deadline:
            self._end(Kind.LOGGED_OUT, Cause.VENUE_LOGOUT, "the client did not answer the venue's Logout")
        return self._take_notices()

    # Logging on

    def _on_first_message(self, message: Message, now: int) -> None:
        if violation := logon.check_form(message):
            return self._refuse(message, violation, None, now)
        session = self._find_session(message.fields[49], message.fields[56])
        if isinstance(session, str):
            return self._refuse(message, Violation(Cause.UNKNOWN_SESSION, session), None, now)
        if isinstance(session, Violation):
            return self._refuse(message, session, None, now)
        if session.connection is not None:
            text = "this session is logged on over another connection; close that one, or use another SenderCompID(49)"
            return self._refuse(message, Violation(Cause.ALREADY_LOGGED_ON, text), None, now)
        self._parser = Parser(session.options.validation, session.options.extra_tags)
        self._lenient = session.options.validation is Validation.LENIENT
        if isinstance(reread := self._parser.parse(message.raw), Garbled):
            return self._on_garbled(reread, now)
        if violation := logon.check_against_session(reread, session, now):
            return self._refuse(reread, violation, session, now)
        return self._accept(session, reread, now)

    def _bound_logon(self, size: int) -> list[Notice]:
        """A stranger gets less room than a client that has logged on."""
        self._logon_bytes += size
        if self._logon_bytes > LOGON_BYTES:
            text = f"more than {LOGON_BYTES} bytes came, and no whole Logon"
            self._end(Kind.LOGON_REFUSED, Cause.MESSAGE_TOO_LARGE, text)
        return self._take_notices()

    def _refuse(self, message: Message, violation: Violation, session: Session | None, now: int) -> None:
        if answer := logon.refusal(message, violation, session, now):
            self.outbox.append(answer)
            if session is not None:
                session.record_received(message)
                session.record(answer, "r")
        sender, target = message.fields.get(49), message.fields.get(56)
        self._finish(Notice(Kind.LOGON_REFUSED, clean(violation.text), violation.cause, sender, target))

    def _accept(self, session: Session, message: Message, now: int) -> None:
        if logon.resets(message, session):
            session.reset()
        self.session, session.connection = session, self
        self.state = State.LOGGED_ON
        self.silence = Silence(1000 * int(message.fields[108]), now)
        session.record_received(message)
        seq, answer_seq = int(message.fields[34]), session.next_out
        if seq == session.next_in:
            session.expect(seq + 1)
        session.send("A", logon.acceptance(message, session), now, reverse_route(message))
        self._note(Kind.LOGGED_ON, f"the client's MsgSeqNum(34) is {seq} and the venue's {answer_seq}")
        if (next_expected := int(message.fields.get(789, answer_seq))) < answer_seq:
            self._start_resend(session, next_expected, answer_seq, now)
        if seq > session.next_in:
            self._gap.hold(seq, None)
            self._ask_for_resend(session, now, implied=789 in message.fields)

    # Receiving

    def _loses(self, item: bytes | Garbled, now: int) -> bool:
        interference = self.session.interference if self.session else None
        if not (interference and isinstance(item, bytes) and interference.loses(item)):
            return False
        self.lost_at = now
        return True

    def _is_modest(self, message: Message) -> bool:
        return len(message.raw) <= _MODEST_BYTES and not checks.check_lengths(message, self._limits.value_bytes)

    def _on_garbled(self, garbled: Garbled, now: int) -> None:
        if self.session is None:
            cause = Cause.MESSAGE_TOO_LARGE if garbled.fatal else Cause.NOT_A_LOGON
            self._finish(Notice(Kind.LOGON_REFUSED, garbled.text, cause, sample=garbled.sample))
        elif garbled.fatal:
            self._abort(self.session, Violation(Cause.MESSAGE_TOO_LARGE, garbled.text), now)
        else:
            self._notices.append(Notice(Kind.GARBLED, garbled.text, sample=garbled.sample))

    def _on_message(self, session: Session, message: Message, now: int) -> None:
        """Check a message as it arrives. Most then wait in the gap's queue until `_in_turn` reaches them."""
        if message.msg_type == "A" and logon.asks_for_reset(message) and message.fields.get(43) != "Y":
            return self._on_reset_logon(session, message, now)
        session.record_received(message)
        if violation := checks.check_begin_string(message):
            return self._abort(session, violation, now)
        seq = checks.number(message.fields.get(34))
        if seq is None:
            return self._abort(session, Violation(Cause.SEQ_NUM_MISSING, checks.not_a_number(message, 34, 1)), now)
        if fault := self._check_origin(session, message, now):
            if seq == session.next_in:
                session.expect(seq + 1)
            self._reject(session, message, seq, fault, now)
            cause = Cause.WRONG_COMP_ID if fault.tag in (49, 56) else Cause.SENDING_TIME
            return self._abort(session, Violation(cause, fault.text), now)
        if message.msg_type == "4" and message.fields.get(123) != "Y":
            return self._on_reset(session, message, seq, now)
        if seq < session.next_in:
            return self._on_too_low(session, message, seq, now)
        if seq > session.next_in:
            return self._on_too_high(session, message, seq, now)
        return self._gap.put_first(seq, message)

    def _check_origin(self, session: Session, message: Message, now: int) -> Problem | None:
        max_skew = session.options.max_clock_skew_ms
        skew = checks.clock_skew(message, now)
        if skew is not None and abs(skew) <= max_skew - 2000:  # then so is any time in that second, all this second
            self._good_second = message.fields[52][:17]
        return (
            checks.check_comp_ids(message, session)
            or checks.check_sending_time(message, max_skew, now)
            or checks.check_orig_sending_time(message)
        )

    def _on_too_low(self, session: Session, message: Message, seq: int, now: int) -> None:
        if message.fields.get(43) != "Y":
            if message.msg_type == "2" and not message.problem:  # the client gets what it missed before it is sent away
                self._on_resend_request(session, message, seq, now)
            self._abort(session, checks.too_low(session.next_in, seq), now)
        elif problem := checks.check_poss_dup(message):
            self._reject(session, message, seq, problem, now)

    def _on_too_high(self, session: Session, message: Message, seq: int, now: int) -> None:
        if message.msg_type == "5":  # the gap stays open for the next logon
            self._on_logout(session, message, now)
            return
        if message.msg_type == "2" and not message.problem:  # or each side would wait for the other's resend
            self._on_resend_request(session, message, seq, now)
            self._gap.hold(seq, None)
        else:
            self._gap.hold(seq, message.raw)
        if not self._gap.is_asked_for(session.next_in):
            self._ask_for_resend(session, now)

    def _in_turn(self, session: Session, now: int) -> Iterator[Message | Notice]:
        """Count and act on each message whose turn has come."""
        while not self.closed and self._gap.has(seq := session.next_in):
            held = self._gap.take(seq)
            message = self._parser.parse(held) if isinstance(held, bytes) else held
            session.expect(seq + 1)
            if not isinstance(message, Message):
                continue
            if problem := message.problem or checks.check_poss_dup(message):
                self._reject(session, message, seq, problem, now)
            elif message.msg_type in ADMIN_TYPES:
                self._on_admin(session, message, seq, now)
            elif problem := checks.check_lengths(message, self._limits.value_bytes):
                self._reject(session, message, seq, problem, now)
            else:
                yield from self._take_notices()
                yield message
            if self._stopwatch() > self._turn_ends:
                self.behind = True
                return

    def _on_admin(self, session: Session, message: Message, seq: int, now: int) -> None:
        match message.msg_type:
            case "1":
                session.send("0", f"112={clean(message.fields[112])}\x01", now, reverse_route(message))
            case "2":
                self._on_resend_request(session, message, seq, now)
            case "3":
                self._notices.append(Notice(Kind.REJECT_RECEIVED, describe_reject(message), reject=message))
            case "4":
                self._skip_to_new_seq(session, message, seq, now)
            case "5":
                self._on_logout(session, message, now)
            case "A" if message.fields.get(43) != "Y":
                text = "the session is logged on already; a second Logon must have ResetSeqNumFlag(141)=Y"
                self._reject(session, message, seq, Problem(RejectReason.OTHER, None, text), now)

    # Sequence recovery

    def _on_reset_logon(self, session: Session, message: Message, now: int) -> None:
        violation = logon.check_form(message) or logon.check_against_session(message, session, now)
        if problem := checks.check_comp_ids(message, session):
            violation = Violation(Cause.WRONG_COMP_ID, problem.text)
        if violation:
            session.record_received(message)
            self._abort(session, violation, now)
        elif self.state is State.LOGGED_ON:
            self._accept(session, message, now)

    def _on_reset(self, session: Session, message: Message, seq: int, now: int) -> None:
        """A SequenceReset that is not a gap fill holds whatever its own MsgSeqNum(34) is, and is not counted."""
        if message.problem and message.problem.tag != 34:
            self._reject(session, message, seq, message.problem, now)
        elif self._skip_to_new_seq(session, message, seq, now):
            self._note(Kind.SEQUENCE_RESET, f"the client moved its next MsgSeqNum(34) to {session.next_in}")

    def _skip_to_new_seq(self, session: Session, message: Message, seq: int, now: int) -> bool:
        new_seq = checks.number(message.fields.get(36))
        if new_seq is None or new_seq < session.next_in:
            self._reject(session, message, seq, checks.out_of_range(message, 36, session.next_in), now)
            return False
        self._gap.skip_to(new_seq)
        session.expect(new_seq)
        return True

    def _ask_for_resend(self, session: Session, now: int, implied: bool = False) -> None:
        """`implied`: the NextExpectedMsgSeqNum(789) in the venue's Logon has already asked."""
        self._gap.asked(session.next_in, now)
        if not implied:
            session.send("2", f"7={session.next_in}\x0116=0\x01", now)
        self._note(Kind.GAP, f"expected MsgSeqNum(34) {session.next_in}, not {self._gap.highest}; asked for a resend")

    def _on_resend_request(self, session: Session, message: Message, seq: int, now: int) -> None:
        wanted = checks.resend_range(message, session.next_out - 1)
        if isinstance(wanted, Problem):
            self._reject(session, message, seq, wanted, now)
        else:
            self._start_resend(session, *wanted, now)

    def _start_resend(self, session: Session, begin: int, end: int, now: int) -> None:
        self._note(Kind.RESEND_REQUESTED, f"resending MsgSeqNum(34) {begin} to {end}")
        self._send_again(session, begin, end, now)

    # Timers

    def _keep_alive(self, session: Session, now: int) -> None:
        interval = self.silence.interval_ms
        if violation := self.silence.check(now):
            self._abort(session, violation, now)
        elif self.silence.calls_for_test(now):
            self.silence.tested_at = now
            session.send("1", f"112=TEST{session.next_out}\x01", now)
        elif self._gap.stalled_ms(session.next_in, now) >= (interval or _GAP_PATIENCE_MS):
            self.resends_ignored += 1
            self._ask_for_resend(session, now)
        elif 0 < interval <= now - self.last_sent:
            if session.interference and session.interference.mutes_heartbeat():
                self.last_sent = now
            else:
                session.send("0", "", now)
