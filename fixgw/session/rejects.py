"""Reject(3), written and read."""

from fixgw.session.checks import LARGEST_NUMBER
from fixgw.wire.encoding import clean, encoded
from fixgw.wire.message import Message, Problem
from fixgw.wire.tags import Tag

_DETAILS = (Tag.REF_TAG_ID, Tag.REF_MSG_TYPE, Tag.SESSION_REJECT_REASON, Tag.TEXT)


def reject_body(message: Message, seq: int, problem: Problem) -> str:
    fits = problem.tag is not None and abs(problem.tag) <= LARGEST_NUMBER
    return encoded(
        (Tag.REF_SEQ_NUM, seq),
        (Tag.REF_TAG_ID, problem.tag if fits else None),
        (Tag.REF_MSG_TYPE, clean(message.msg_type) if message.msg_type else None),
        (Tag.SESSION_REJECT_REASON, problem.reason.value),
        (Tag.TEXT, clean(problem.text)),
    )


def describe_reject(message: Message) -> str:
    fields = message.fields
    details = ", ".join(f"{tag}={fields[tag]}" for tag in _DETAILS if tag in fields)
    return clean(f"the client rejected MsgSeqNum(34)={fields.get(Tag.REF_SEQ_NUM)}: {details or 'no reason given'}")
