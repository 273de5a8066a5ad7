"""What can be wrong with a message in its session. Each text says what was found and what to change."""

from collections.abc import Sequence

from fixgw.session.notices import Cause, Violation
from fixgw.session.options import SessionOptions
from fixgw.session.session import Session
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import PASSWORD_TAGS
from fixgw.wire.message import Entry, Message, Problem, RejectReason
from fixgw.wire.tags import MsgType, Tag
from fixgw.wire.timestamps import format_timestamp, parse_timestamp
from fixgw.wire.values import quoted

LARGEST_NUMBER = 2**31 - 1  # many engines hold a FIX int in 32 bits
_OLD_INFINITY = 999_999  # as an EndSeqNo(16) up to FIX 4.2, the last version in which that field is a plain int
_NEVER_KEPT = frozenset({Tag.TEXT, *PASSWORD_TAGS})  # no order keeps these, or a data field, so they may be long


def number(text: str | None) -> int | None:
    """The value of a field that holds a whole number from 0 to LARGEST_NUMBER, else None."""
    if text and len(text) <= 20 and text.isascii() and text.isdigit() and int(text) <= LARGEST_NUMBER:
        return int(text)
    return None


def is_poss_dup(message: Message) -> bool:
    return message.fields.get(Tag.POSS_DUP_FLAG) == "Y"


def not_a_number(dictionary: Dictionary, message: Message, tag: int, least: int) -> str:
    found = quoted(message.fields.get(tag))
    return f"{dictionary.label(tag)} is {found}; expected a whole number from {least} to {LARGEST_NUMBER}"


def out_of_range(dictionary: Dictionary, message: Message, tag: int, least: int) -> Problem:
    return Problem(RejectReason.VALUE_IS_INCORRECT, tag, not_a_number(dictionary, message, tag, least))


def too_low(expected: int, received: int, options: SessionOptions) -> Violation:
    or_reset = ", or log on with ResetSeqNumFlag(141)=Y" if options.serves_reset_flag else ""
    # Some engines read the expected number out of these first words, which the specification recommends.
    return Violation(
        Cause.SEQ_NUM_TOO_LOW,
        f"MsgSeqNum too low, expecting {expected} but received {received}. "
        f"Continue from MsgSeqNum(34)={expected}{or_reset}",
    )


def wrong_begin_string(message: Message, offered: Sequence[Dictionary]) -> Violation:
    spoken = " or ".join(dictionary.begin_string for dictionary in offered)
    text = f"BeginString(8) is {quoted(message.begin_string)}; this venue speaks {spoken}"
    return Violation(Cause.WRONG_BEGIN_STRING, text)


def wrong_version(message: Message, session: Session) -> Violation:
    text = (
        f"BeginString(8) is {quoted(message.begin_string)}; "
        f"this session speaks {session.dictionary.begin_string}, as its dialect is {session.dialect}"
    )
    return Violation(Cause.WRONG_BEGIN_STRING, text)


def wrong_comp_id(message: Message, session: Session) -> Problem:
    """For a message of which at least one CompID is not the session's."""
    tag, expected = Tag.SENDER_COMP_ID, session.client_comp_id
    if message.fields.get(tag, expected) == expected:
        tag, expected = Tag.TARGET_COMP_ID, session.venue_comp_id
    text = f"{session.dictionary.label(tag)} is {quoted(message.fields[tag])}; expected '{expected}' as at logon"
    return Problem(RejectReason.COMPID_PROBLEM, tag, text)


def clock_is_off(stamp: str, sent: int, max_skew_ms: int, now: int) -> Problem:
    return Problem(
        RejectReason.SENDINGTIME_ACCURACY_PROBLEM,
        Tag.SENDING_TIME,
        f"SendingTime(52) {stamp} is {abs(sent - now) / 1000:.1f} s {'ahead of' if sent > now else 'behind'} "
        f"the venue's {format_timestamp(now)}; the limit is {max_skew_ms / 1000:g} s. Send UTC and check your clock",
    )


def check_orig_sending_time(message: Message) -> Problem | None:
    """A possible duplicate cannot have been sent first after it was sent again."""
    if not is_poss_dup(message):
        return None
    original, latest = message.fields.get(Tag.ORIG_SENDING_TIME, ""), message.fields.get(Tag.SENDING_TIME, "")
    first, again = parse_timestamp(original), parse_timestamp(latest, 999)
    if first is None or again is None or first <= again:
        return None
    return Problem(
        RejectReason.SENDINGTIME_ACCURACY_PROBLEM,
        Tag.ORIG_SENDING_TIME,
        f"OrigSendingTime(122) {original} is later than SendingTime(52) {latest}; "
        "it must be the time when the message was first sent",
    )


def check_poss_dup(message: Message) -> Problem | None:
    """A SequenceReset needs no OrigSendingTime(122): it was never sent before, and some engines leave the field out."""
    if (
        not is_poss_dup(message)
        or Tag.ORIG_SENDING_TIME in message.fields
        or message.msg_type == MsgType.SEQUENCE_RESET
    ):
        return None
    text = "OrigSendingTime(122) is required with PossDupFlag(43)=Y"
    return Problem(RejectReason.REQUIRED_TAG_MISSING, Tag.ORIG_SENDING_TIME, text)


def check_lengths(dictionary: Dictionary, part: Message | Entry, longest: int) -> Problem | None:
    """Values are bounded because an order keeps them for as long as it works, and each report repeats them."""
    for tag, value in part.fields.items():
        if len(value) > longest and tag not in _NEVER_KEPT and tag not in dictionary.length_tags:
            text = (
                f"{dictionary.label(tag)} has {len(value)} bytes; send at most {longest}, which is limits.value_bytes"
            )
            return Problem(RejectReason.VALUE_IS_INCORRECT, tag, text)
    entries = (entry for group in part.groups.values() for entry in group)
    return next(filter(None, (check_lengths(dictionary, entry, longest) for entry in entries)), None)


def resend_range(dictionary: Dictionary, message: Message, last_sent: int) -> tuple[int, int] | Problem:
    """The first and last MsgSeqNum(34) that a ResendRequest asks for, as far as they were sent."""
    begin, end = number(message.fields.get(Tag.BEGIN_SEQ_NO)), number(message.fields.get(Tag.END_SEQ_NO))
    if end == _OLD_INFINITY and dictionary.fields[Tag.END_SEQ_NO].type != "SEQNUM":
        end = 0
    if not begin:
        return out_of_range(dictionary, message, Tag.BEGIN_SEQ_NO, 1)
    if begin > last_sent:
        text = f"BeginSeqNo(7) is {begin}, but the venue has sent only up to {last_sent}"
        return Problem(RejectReason.VALUE_IS_INCORRECT, Tag.BEGIN_SEQ_NO, text)
    if end is None or 0 < end < begin:
        text = f"{not_a_number(dictionary, message, Tag.END_SEQ_NO, begin)}, or 0 for all that follow"
        return Problem(RejectReason.VALUE_IS_INCORRECT, Tag.END_SEQ_NO, text)
    return begin, min(end or last_sent, last_sent)
