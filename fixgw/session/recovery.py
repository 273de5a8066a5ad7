"""What a connection does about messages that are out of sequence, in either direction."""

from fixgw.session import checks
from fixgw.session.lifecycle import Lifecycle
from fixgw.session.notices import Kind
from fixgw.session.session import Session
from fixgw.wire.message import Message, Problem


class Recovery(Lifecycle):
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
