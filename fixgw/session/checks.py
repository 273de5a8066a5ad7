"""The checks on a message's header. Each says what it found, what it expected and what to change."""

from fixgw.session.notices import Cause, Violation
from fixgw.session.session import Session
from fixgw.wire.encoding import PASSWORD_TAGS
from fixgw.wire.message import Entry, Message, Problem, RejectReason
from fixgw.wire.standard import FIX44, label
from fixgw.wire.timestamps import format_timestamp, parse_timestamp
from fixgw.wire.values import quoted

LARGEST_NUMBER = 2**31 - 1  # many engines hold a FIX int in 32 bits
_NEVER_KEPT = frozenset({58, *PASSWORD_TAGS, *FIX44.length_tags})  # Text, passwords and data fields


def number(text: str | None) -> int | None:
    """The value of a field that holds a whole number from 0 to LARGEST_NUMBER, else None."""
    if text and len(text) <= 20 and text.isascii() and text.isdigit() and int(text) <= LARGEST_NUMBER:
        return int(text)
    return None


def not_a_number(message: Message, tag: int, least: int) -> str:
    found = quoted(message.fields.get(tag))
    return f"{label(tag)} is {found}; expected a whole number from {least} to {LARGEST_NUMBER}"


def out_of_range(message: Message, tag: int, least: int) -> Problem:
    return Problem(RejectReason.VALUE_IS_INCORRECT, tag, not_a_number(message, tag, least))


def too_low(expected: int, received: int) -> Violation:
    # Some engines read the expected number out of these first words, which the specification recommends.
    return Violation(
        Cause.SEQ_NUM_TOO_LOW,
        f"MsgSeqNum too low, expecting {expected} but received {received}. "
        f"Continue from MsgSeqNum(34)={expected}, or log on with ResetSeqNumFlag(141)=Y",
    )


def check_begin_string(message: Message) -> Violation | None:
    if message.begin_string == FIX44.begin_string:
        return None
    return Violation(
        Cause.WRONG_BEGIN_STRING,
        f"BeginString(8) is {quoted(message.begin_string)}; this venue speaks {FIX44.begin_string}",
    )


def check_comp_ids(message: Message, session: Session) -> Problem | None:
    """A CompID that is missing or empty is left to the dictionary, whose Reject does not end the session."""
    for tag, expected in ((49, session.client_comp_id), (56, session.venue_comp_id)):
        found = message.fields.get(tag)
        if found and found != expected:
            text = f"{label(tag)} is {quoted(found)}; expected '{expected}' as at logon"
            return Problem(RejectReason.COMPID_PROBLEM, tag, text)
    return None


def clock_skew(message: Message, now: int) -> int | None:
    """By how many milliseconds SendingTime(52) is ahead of `now`; None if it cannot be read."""
    stamp = message.fields.get(52, "")
    sent = parse_timestamp(stamp)
    if sent is None:
        return None
    return sent - now + (0 if "." in stamp else 500)  # a whole second stands for its middle


def check_sending_time(message: Message, max_skew_ms: int, now: int) -> Problem | None:
    skew = clock_skew(message, now)
    if skew is None or abs(skew) <= max_skew_ms:
        return None
    return Problem(
        RejectReason.SENDINGTIME_ACCURACY_PROBLEM,
        52,
        f"SendingTime(52) {message.fields[52]} is {abs(skew) / 1000:.1f} s {'ahead of' if skew > 0 else 'behind'} "
        f"the venue's {format_timestamp(now)}; the limit is {max_skew_ms / 1000:g} s. Send UTC and check your clock",
    )


def check_orig_sending_time(message: Message) -> Problem | None:
    """A possible duplicate cannot have been sent first after it was sent again."""
    fields = message.fields
    if fields.get(43) != "Y":
        return None
    first, again = parse_timestamp(fields.get(122, "")), parse_timestamp(fields.get(52, ""))
    if first is None or again is None or first <= again + (0 if "." in fields[52] else 999):
        return None
    return Problem(
        RejectReason.SENDINGTIME_ACCURACY_PROBLEM,
        122,
        f"OrigSendingTime(122) {fields[122]} is later than SendingTime(52) {fields[52]}; "
        "it must be the time when the message was first sent",
    )


def check_poss_dup(message: Message) -> Problem | None:
    """A SequenceReset is let off: it was never sent before, and engines differ on giving it the field."""
    if message.fields.get(43) != "Y" or 122 in message.fields or message.msg_type == "4":
        return None
    return Problem(RejectReason.REQUIRED_TAG_MISSING, 122, "OrigSendingTime(122) is required with PossDupFlag(43)=Y")


def check_lengths(part: Message | Entry, longest: int) -> Problem | None:
    """An order keeps its values for as long as it works, and each report repeats them."""
    for tag, value in part.fields.items():
        if len(value) > longest and tag not in _NEVER_KEPT:
            text = f"{label(tag)} has {len(value)} bytes; send at most {longest}, which is limits.value_bytes"
            return Problem(RejectReason.VALUE_IS_INCORRECT, tag, text)
    entries = (entry for group in part.groups.values() for entry in group)
    return next(filter(None, (check_lengths(entry, longest) for entry in entries)), None)


def resend_range(message: Message, last_sent: int) -> tuple[int, int] | Problem:
    """The first and last MsgSeqNum(34) that a ResendRequest asks for, as far as they were sent."""
    begin, end = number(message.fields.get(7)), number(message.fields.get(16))
    if not begin:
        return out_of_range(message, 7, 1)
    if begin > last_sent:
        text = f"BeginSeqNo(7) is {begin}, but the venue has sent only up to {last_sent}"
        return Problem(RejectReason.VALUE_IS_INCORRECT, 7, text)
    if end is None or 0 < end < begin:
        text = f"{not_a_number(message, 16, begin)}, or 0 for all that follow"
        return Problem(RejectReason.VALUE_IS_INCORRECT, 16, text)
    return begin, min(end or last_sent, last_sent)
