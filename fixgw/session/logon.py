"""Whether a Logon is accepted, and how it is answered. Nothing here changes a session."""

import re
from collections.abc import Sequence
from hmac import compare_digest

from fixgw.session.checks import not_a_number, number, too_low, wrong_begin_string, wrong_comp_id, wrong_version
from fixgw.session.notices import Cause, Violation
from fixgw.session.options import SessionOptions
from fixgw.session.session import Session
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import clean, encoded
from fixgw.wire.message import Garbled, Message, Problem
from fixgw.wire.parser import Parser, Validation
from fixgw.wire.tags import MsgType, Tag
from fixgw.wire.values import quoted

LONGEST_COMP_ID = 64

# FIX 4.2 has neither, and its engines send them all the same.
_CREDENTIALS = frozenset({Tag.USERNAME, Tag.PASSWORD})
# What stands between two SOHs inside a data field, and would make a reader that does not know that field give up.
_NO_FIELD = re.compile(rb"\x01(?:(?![0-9]{1,18}=)|%d=)[^\x01]*(?=\x01.)" % Tag.CHECK_SUM, re.DOTALL)


def read_without_session(frame: bytes, dictionary: Dictionary) -> Message | Garbled:
    """Read enough of a Logon to find its session, whose own dictionary may have fields that this one lacks."""
    parser = Parser(dictionary, Validation.LENIENT, _CREDENTIALS)
    message = parser.parse(frame)
    if isinstance(message, Garbled):
        readable = parser.parse(_NO_FIELD.sub(b"", frame))
        if isinstance(readable, Message) and check_form(readable, dictionary, [dictionary]) is None:
            return readable
    return message


def read(frame: bytes, session: Session) -> Message | Garbled:
    """Read a Logon by its session's rules."""
    lacking = _CREDENTIALS.difference(session.dictionary.body_layout(MsgType.LOGON).tags)
    return session.parser(lacking).parse(frame)


def check_form(message: Message, dictionary: Dictionary, offered: Sequence[Dictionary]) -> Violation | None:
    """What can be said against a Logon without knowing its session. `dictionary` is the one that read it."""
    fields = message.fields
    if message.msg_type != MsgType.LOGON:
        text = f"the first message has MsgType(35) {quoted(message.msg_type)}; send a Logon (35=A) first"
        return Violation(Cause.NOT_A_LOGON, text)
    if message.begin_string != dictionary.begin_string:
        return wrong_begin_string(message, offered)
    for tag in (Tag.SENDER_COMP_ID, Tag.TARGET_COMP_ID):
        comp_id = fields.get(tag)
        if not comp_id or len(comp_id) > LONGEST_COMP_ID or clean(comp_id) != comp_id:
            wanted = f"1 to {LONGEST_COMP_ID} printable characters"
            return _invalid(f"{dictionary.label(tag)} is {quoted(comp_id)}; expected {wanted}")
    for tag, least in ((Tag.MSG_SEQ_NUM, 1), (Tag.HEART_BT_INT, 0), (Tag.NEXT_EXPECTED_MSG_SEQ_NUM, 1)):
        value = number(fields.get(tag))
        if (value is None or value < least) and (tag in fields or tag != Tag.NEXT_EXPECTED_MSG_SEQ_NUM):
            return _invalid(not_a_number(dictionary, message, tag, least))
    if number(method := fields.get(Tag.ENCRYPT_METHOD)) != 0:
        return _invalid(f"EncryptMethod(98) is {quoted(method)}; this venue does not encrypt, so send 98=0")
    if asks_for_reset(message) and int(seq := fields[Tag.MSG_SEQ_NUM]) != 1:
        return _invalid(f"MsgSeqNum(34) is {seq}; a Logon with ResetSeqNumFlag(141)=Y must have 34=1")
    return None


def check_comp_ids(message: Message, session: Session) -> Violation | None:
    """A Logon on a connection that is logged on must be for the same session."""
    expected = {Tag.SENDER_COMP_ID: session.client_comp_id, Tag.TARGET_COMP_ID: session.venue_comp_id}
    if all(message.fields.get(tag, comp_id) == comp_id for tag, comp_id in expected.items()):
        return None
    return Violation(Cause.WRONG_COMP_ID, wrong_comp_id(message, session).text)


def check_against_session(message: Message, session: Session, clock_problem: Problem | None) -> Violation | None:
    """What can be said against a Logon that was read with its session's dictionary and validation level.

    `clock_problem` is what the connection found wrong with its SendingTime(52).
    """
    dictionary = session.dictionary
    if message.begin_string != dictionary.begin_string:
        return wrong_version(message, session)
    if message.problem:
        return _invalid(message.problem.text)
    if violation := check_form(message, dictionary, [dictionary]) or check_credentials(message, session.options):
        return violation
    if asks_for_reset(message) and not session.options.serves_reset_flag:
        return _invalid(
            f"ResetSeqNumFlag(141)=Y is not served in the dialect {session.dialect}; "
            f"log on without it, with MsgSeqNum(34)={session.next_in}"
        )
    if session.options.logon_check and (problem := session.options.logon_check(message)):
        return _invalid(problem.text)
    if clock_problem:
        return Violation(Cause.SENDING_TIME, clock_problem.text)
    next_in, next_out = (1, 1) if resets(message, session) else (session.next_in, session.next_out)
    if (seq := int(message.fields[Tag.MSG_SEQ_NUM])) < next_in:
        return too_low(next_in, seq, session.options)
    if (expected := next_expected(message, dictionary) or next_out) > next_out:
        return Violation(
            Cause.NEXT_EXPECTED_TOO_HIGH,
            f"NextExpectedMsgSeqNum(789) is {expected}, but the venue's next MsgSeqNum(34) is {next_out}. "
            "Expect that, or log on with ResetSeqNumFlag(141)=Y",
        )
    return None


def check_credentials(message: Message, options: SessionOptions) -> Violation | None:
    """Both are always compared, so the time taken does not tell which was wrong."""
    fields = message.fields
    password = fields.get(Tag.PASSWORD) or fields.get(Tag.RAW_DATA, "")
    matches = [
        compare_digest(given.encode("latin-1"), secret.encode())
        for given, secret in ((fields.get(Tag.USERNAME, ""), options.username), (password, options.password))
        if secret is not None
    ]
    text = (
        "Username(553) or Password(554) is missing or wrong; send those in the venue's settings for this session. "
        "RawData(96) may hold the password"
    )
    return None if all(matches) else Violation(Cause.BAD_CREDENTIALS, text)


def asks_for_reset(message: Message) -> bool:
    return message.fields.get(Tag.RESET_SEQ_NUM_FLAG) == "Y"


def resets(message: Message, session: Session) -> bool:
    return (asks_for_reset(message) and session.options.serves_reset_flag) or session.options.reset_on_logon


def next_expected(message: Message, dictionary: Dictionary) -> int | None:
    """A Logon's NextExpectedMsgSeqNum(789). Where the dictionary lacks it, as an extra tag, it has no meaning."""
    tag = Tag.NEXT_EXPECTED_MSG_SEQ_NUM
    return number(message.fields.get(tag)) if tag in dictionary.body_layout(MsgType.LOGON).tags else None


def acceptance(message: Message, session: Session) -> str:
    """The body of the venue's answer to a good Logon. Call it after the session has counted that Logon."""
    return encoded(
        (Tag.ENCRYPT_METHOD, 0),
        (Tag.HEART_BT_INT, int(message.fields[Tag.HEART_BT_INT])),
        (Tag.RESET_SEQ_NUM_FLAG, "Y" if asks_for_reset(message) else None),
        (Tag.NEXT_EXPECTED_MSG_SEQ_NUM, session.next_in if next_expected(message, session.dictionary) else None),
    )


def _invalid(text: str) -> Violation:
    return Violation(Cause.INVALID_LOGON, text)
