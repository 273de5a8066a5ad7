"""How a connection logs on, and so gets its session, its parser and its heartbeat interval."""

from collections.abc import Callable

from fixgw.session import checks, logon
from fixgw.session.heartbeats import Silence
from fixgw.session.lifecycle import State
from fixgw.session.notices import Cause, Kind, Notice, Violation
from fixgw.session.options import ConnectionLimits
from fixgw.session.recovery import Recovery
from fixgw.session.session import Session, reverse_route
from fixgw.wire.encoding import clean
from fixgw.wire.message import Garbled, Message
from fixgw.wire.parser import Parser, Validation
from fixgw.wire.standard import FIX44

LOGON_BYTES = 64 * 1024

FindSession = Callable[[Message], Session | Violation]  # is given a well-formed Logon


class Handshake(Recovery):
    def __init__(self, find_session: FindSession, now: int, limits: ConnectionLimits) -> None:
        super().__init__(now, limits)
        self.silence = Silence(0, now)
        self._find_session = find_session
        self._logon_bytes = 0
        self._parser = Parser(FIX44, Validation.LENIENT)  # until the Logon names its session
        self._lenient = True

    def _on_first_message(self, message: Message, now: int) -> None:
        if violation := logon.check_form(message):
            return self._refuse(message, violation, None, now)
        session = self._find_session(message)
        if isinstance(session, Violation):
            return self._refuse(message, session, None, now)
        if session.connection is not None:
            text = "this session is logged on over another connection; close that one, or use another SenderCompID(49)"
            return self._refuse(message, Violation(Cause.ALREADY_LOGGED_ON, text), None, now)
        self._parser = Parser(FIX44, session.options.validation, session.options.extra_tags)
        self._lenient = session.options.validation is Validation.LENIENT
        if isinstance(reread := self._parser.parse(message.raw), Garbled):
            return self._on_garbled(reread, now)
        if violation := logon.check_against_session(reread, session, now):
            return self._refuse(reread, violation, session, now)
        return self._accept(session, reread, now)

    def _on_reset_logon(self, session: Session, message: Message, now: int) -> None:
        violation = logon.check_form(message) or logon.check_against_session(message, session, now)
        if problem := checks.check_comp_ids(message, session):
            violation = Violation(Cause.WRONG_COMP_ID, problem.text)
        if violation:
            session.record_received(message)
            self._abort(session, violation, now)
        elif self.state is State.LOGGED_ON:
            self._accept(session, message, now)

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

    def _on_garbled(self, garbled: Garbled, now: int) -> None:
        if self.session is None:
            cause = Cause.MESSAGE_TOO_LARGE if garbled.fatal else Cause.NOT_A_LOGON
            self._finish(Notice(Kind.LOGON_REFUSED, garbled.text, cause, sample=garbled.sample))
        elif garbled.fatal:
            self._abort(self.session, Violation(Cause.MESSAGE_TOO_LARGE, garbled.text), now)
        else:
            self._notices.append(Notice(Kind.GARBLED, garbled.text, sample=garbled.sample))
