"""The answer to a Logon that is refused, which must never cost the client a report.

QuickFIX and QuickFIX/n count any Logout as the message that they expected, whatever its MsgSeqNum(34). If that number
was a report's, they never ask for the report. So the Logout takes a number of its own, and it is not sent at all while
a report may be on its way. An engine that does not count it sees a gap at its next logon, and gets a gap fill.
"""

from fixgw.session import logon
from fixgw.session.checks import number
from fixgw.session.notices import Cause, Violation
from fixgw.session.options import SessionOptions
from fixgw.session.resend import is_resent, take_apart
from fixgw.session.session import Session
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import clean, encoded
from fixgw.wire.framing import frame
from fixgw.wire.message import Message
from fixgw.wire.tags import MsgType, Tag
from fixgw.wire.timestamps import format_timestamp

LOOK_BACK = 100  # messages. Anyone can send a Logon, so a refusal may read no more of the journal than this.
WITHHELD = "No Logout was sent: the client may be owed a report, and its engine could count a Logout in place of it"

_LOGOUT = f"{Tag.MSG_TYPE}={MsgType.LOGOUT}"


def refuse(
    dictionary: Dictionary, message: Message, violation: Violation, session: Session | None, now: int
) -> tuple[bytes | None, str]:
    """Journal and return the Logout, if one may be sent, with the text for the venue's log.

    `session` is the one that the Logon's CompIDs name, and `dictionary` is of the version in which to answer.
    """
    text = clean(violation.text)
    sender, target = message.fields.get(Tag.SENDER_COMP_ID), message.fields.get(Tag.TARGET_COMP_ID)
    if violation.cause is Cause.NOT_A_LOGON or not sender or not target:  # the peer may not speak FIX
        return None, text
    # An engine keeps its sequence numbers by BeginString(8) too, so in another version it has none of this session's.
    if session is None or session.dictionary.begin_string != message.begin_string:
        return _unnumbered(dictionary, message, 1, text, SessionOptions(), now), text
    if session.connection is not None:  # the next MsgSeqNum(34) belongs to that connection
        return None, text
    if logon.resets(message, session):
        seq = 1
    elif number(message.fields.get(Tag.MSG_SEQ_NUM)) == 1 < session.next_in:
        # The client has lost its numbers, and needs to hear so. It is in no state to ask for what it was sent before.
        if _may_lack_a_report(session, session.away_from):
            return None, f"{text}. {WITHHELD}"
        seq = session.next_out
    elif _may_lack_a_report(session, logon.next_expected(message, session.dictionary) or 1):
        return None, f"{text}. {WITHHELD}"
    else:
        session.send(MsgType.LOGOUT, encoded((Tag.TEXT, text)), now)
        return (session.page or session.open_page()).frames[-1], text
    session.record(answer := _unnumbered(dictionary, message, seq, text, session.options, now), "r")
    return answer, text


def _may_lack_a_report(session: Session, first: int) -> bool:
    """Whether a report numbered `first` or later follows the last orderly Logout, which is one with no Text(58)."""
    begin, end = max(first, session.next_out - LOOK_BACK), session.next_out - 1
    for raw in reversed(session.journal.sent(session.name, session.epoch, begin, end) if begin <= end else []):
        sent = take_apart(raw)
        if is_resent(sent):
            return True
        if sent.kind == _LOGOUT and not sent.rest:
            return False
    return begin > first


def _unnumbered(
    dictionary: Dictionary, message: Message, seq: int, text: str, options: SessionOptions, now: int
) -> bytes:
    """A Logout that shows a MsgSeqNum(34) without using it up."""
    fields = encoded(
        (Tag.MSG_TYPE, MsgType.LOGOUT),
        (Tag.SENDER_COMP_ID, clean(message.fields[Tag.TARGET_COMP_ID])),
        (Tag.TARGET_COMP_ID, clean(message.fields[Tag.SENDER_COMP_ID])),
        (Tag.MSG_SEQ_NUM, seq),
        (Tag.SENDING_TIME, format_timestamp(now, options.timestamp_digits)),
        (Tag.TEXT, text),
    )
    return frame(dictionary.begin_string, fields)
