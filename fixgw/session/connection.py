"""One connection's state machine: bytes and time in; messages, notices and bytes out."""

from collections.abc import Callable, Iterator
from math import inf

from fixgw.session import checks, logon
from fixgw.session.handshake import FindSession, Handshake
from fixgw.session.lifecycle import State
from fixgw.session.notices import Cause, Kind, Notice, Violation
from fixgw.session.options import ConnectionLimits
from fixgw.session.rejects import describe_reject
from fixgw.session.session import Session, reverse_route
from fixgw.wire.encoding import CREDENTIAL_TYPES, clean
from fixgw.wire.framing import Framer
from fixgw.wire.message import Garbled, Message, Problem, RejectReason
from fixgw.wire.standard import FIX44

TURN_SECONDS = 0.02
_GAP_PATIENCE_MS = 30_000  # stands in for a HeartBtInt(108) of 0
_NEED_CARE = FIX44.admin_types | CREDENTIAL_TYPES
_MODEST_BYTES = 8192  # a longer message leaves the order path, so that the session notes its length
_NO_SECOND = "\x01"  # no field starts with this


class Connection(Handshake):
    """The acceptor's side of one socket. `session` is set by a good Logon and stays set after the end.

    It is built in layers, each of which calls only those before it: Outflow, Lifecycle, Recovery and Handshake.

    `stopwatch` gives seconds, and only ends a turn. The default stands at 0.0, so a turn lasts as long as its input.
    """

    def __init__(
        self,
        find_session: FindSession,
        now: int,
        limits: ConnectionLimits,
        stopwatch: Callable[[], float] = float,
    ) -> None:
        super().__init__(find_session, now, limits)
        self.resends_ignored = 0
        self.lost_at = 0  # when a fault last lost a message of the client's
        self.behind = False  # the last turn ended early; call `receive` again, with no bytes
        self._stopwatch = stopwatch
        self._turn_ends = inf
        self._unread: Iterator[bytes | Garbled] = iter(())
        self._framer = Framer(limits.message_bytes)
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
                    and message.begin_string == FIX44.begin_string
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

    def _loses(self, item: bytes | Garbled, now: int) -> bool:
        interference = self.session.interference if self.session else None
        if not (interference and isinstance(item, bytes) and interference.loses(item)):
            return False
        self.lost_at = now
        return True

    def _is_modest(self, message: Message) -> bool:
        return len(message.raw) <= _MODEST_BYTES and not checks.check_lengths(message, self._limits.value_bytes)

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
            elif message.msg_type in FIX44.admin_types:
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
