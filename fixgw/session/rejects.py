"""Reject(3), written and read."""

from fixgw.session.checks import LARGEST_NUMBER
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import clean, encoded
from fixgw.wire.message import Message, Problem
from fixgw.wire.tags import Tag

_DETAILS = (Tag.REF_TAG_ID, Tag.REF_MSG_TYPE, Tag.SESSION_REJECT_REASON, Tag.TEXT)


def reject_body(dictionary: Dictionary, message: Message, seq: int, problem: Problem) -> str:
    """A SessionRejectReason(373) that the dictionary lacks is left out, and Text(58) alone gives the reason."""
    code, field = f"{problem.reason.value}", dictionary.fields.get(Tag.SESSION_REJECT_REASON)
    lacks_code = field is not None and field.values and code not in field.values
    fits = problem.tag is not None and abs(problem.tag) <= LARGEST_NUMBER
    return encoded(
        (Tag.REF_SEQ_NUM, seq),
        (Tag.REF_TAG_ID, problem.tag if fits else None),
        (Tag.REF_MSG_TYPE, clean(message.msg_type) if message.msg_type else None),
        (Tag.SESSION_REJECT_REASON, None if lacks_code else code),
        (Tag.TEXT, clean(problem.text)),
    )


def describe_reject(message: Message) -> str:
    fields = message.fields
    details = ", ".join(f"{tag}={fields[tag]}" for tag in _DETAILS if tag in fields)
    return clean(f"the client rejected MsgSeqNum(34)={fields.get(Tag.REF_SEQ_NUM)}: {details or 'no reason given'}")
