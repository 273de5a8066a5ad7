"""Whether a Logon is accepted, and how it is answered. Nothing here changes a session."""

from hmac import compare_digest

from fixgw.session.checks import check_begin_string, check_sending_time, not_a_number, number, too_low
from fixgw.session.notices import Cause, Violation
from fixgw.session.options import SessionOptions
from fixgw.session.session import Session
from fixgw.wire.encoding import clean
from fixgw.wire.framing import frame
from fixgw.wire.message import Message, RejectReason
from fixgw.wire.standard import FIX44, label
from fixgw.wire.timestamps import format_timestamp
from fixgw.wire.values import quoted

LONGEST_COMP_ID = 64

# Whether these are faults depends on the session's validation level and extra tags.
_UP_TO_THE_SESSION = frozenset(
    {RejectReason.INVALID_TAG_NUMBER, RejectReason.TAG_NOT_DEFINED_FOR_THIS_MESSAGE_TYPE, RejectReason.UNDEFINED_TAG}
)

# The specification ends these connections without a word: the peer may not speak FIX, or an answer
# would take a MsgSeqNum(34) from the connection that is logged on.
_UNANSWERED = frozenset({Cause.NOT_A_LOGON, Cause.ALREADY_LOGGED_ON})


def check_form(message: Message) -> Violation | None:
    """What can be said against a Logon without knowing its session."""
    fields = message.fields
    if message.msg_type != "A":
        text = f"the first message has MsgType(35) {quoted(message.msg_type)}; send a Logon (35=A) first"
        return Violation(Cause.NOT_A_LOGON, text)
    if violation := check_begin_string(message):
        return violation
    if message.problem and message.problem.reason not in _UP_TO_THE_SESSION:
        return _invalid(message.problem.text)
    for tag in (49, 56):
        comp_id = fields.get(tag)
        if not comp_id or len(comp_id) > LONGEST_COMP_ID or clean(comp_id) != comp_id:
            return _invalid(f"{label(tag)} is {quoted(comp_id)}; expected 1 to {LONGEST_COMP_ID} printable characters")
    for tag, least in ((34, 1), (108, 0), (789, 1)):
        value = number(fields.get(tag))
        if (value is None or value < least) and (tag in fields or tag != 789):
            return _invalid(not_a_number(message, tag, least))
    if number(fields.get(98)) != 0:
        return _invalid(f"EncryptMethod(98) is {quoted(fields.get(98))}; this venue does not encrypt, so send 98=0")
    if asks_for_reset(message) and int(fields[34]) != 1:
        return _invalid(f"MsgSeqNum(34) is {fields[34]}; a Logon with ResetSeqNumFlag(141)=Y must have 34=1")
    return None


def check_against_session(message: Message, session: Session, now: int) -> Violation | None:
    """What can be said against a well-formed Logon, read at its session's validation level."""
    if message.problem:
        return _invalid(message.problem.text)
    if violation := check_credentials(message, session.options):
        return violation
    if problem := check_sending_time(message, session.options.max_clock_skew_ms, now):
        return Violation(Cause.SENDING_TIME, problem.text)
    next_in, next_out = (1, 1) if resets(message, session) else (session.next_in, session.next_out)
    if (seq := int(message.fields[34])) < next_in:
        return too_low(next_in, seq)
    if (next_expected := int(message.fields.get(789, next_out))) > next_out:
        return Violation(
            Cause.NEXT_EXPECTED_TOO_HIGH,
            f"NextExpectedMsgSeqNum(789) is {next_expected}, but the venue's next MsgSeqNum(34) is {next_out}. "
            "Expect that, or log on with ResetSeqNumFlag(141)=Y",
        )
    return None


def check_credentials(message: Message, options: SessionOptions) -> Violation | None:
    """Both are always compared, so the time taken does not tell which was wrong."""
    matches = [
        compare_digest(message.fields.get(tag, "").encode("latin-1"), secret.encode())
        for tag, secret in ((553, options.username), (554, options.password))
        if secret is not None
    ]
    text = "Username(553) or Password(554) is missing or wrong; send those in the venue's settings for this session"
    return None if all(matches) else Violation(Cause.BAD_CREDENTIALS, text)


def asks_for_reset(message: Message) -> bool:
    return message.fields.get(141) == "Y"


def resets(message: Message, session: Session) -> bool:
    return asks_for_reset(message) or session.options.reset_on_logon


def acceptance(message: Message, session: Session) -> str:
    """The body of the Logon that answers one that the session has counted."""
    body = f"98=0\x01108={int(message.fields[108])}\x01"
    if asks_for_reset(message):
        body += "141=Y\x01"
    if 789 in message.fields:
        body += f"789={session.next_in}\x01"
    return body


def refusal(message: Message, violation: Violation, session: Session | None, now: int) -> bytes | None:
    """The Logout that explains a refusal, if one may be sent. It shows the next MsgSeqNum(34) without using it up."""
    sender, target = message.fields.get(49), message.fields.get(56)
    if violation.cause in _UNANSWERED or not sender or not target:
        return None
    seq = 1 if session is None or resets(message, session) else session.next_out
    header = f"35=5\x0149={clean(target)}\x0156={clean(sender)}\x0134={seq}\x0152={format_timestamp(now)}\x01"
    return frame(FIX44.begin_string, f"{header}58={clean(violation.text)}\x01")


def _invalid(text: str) -> Violation:
    return Violation(Cause.INVALID_LOGON, text)
