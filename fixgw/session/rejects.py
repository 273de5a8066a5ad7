"""Reject(3), written and read."""

from fixgw.session.checks import LARGEST_NUMBER
from fixgw.wire.encoding import clean
from fixgw.wire.message import Message, Problem


def reject_body(message: Message, seq: int, problem: Problem) -> str:
    body = f"45={seq}\x01"
    if problem.tag is not None and abs(problem.tag) <= LARGEST_NUMBER:
        body += f"371={problem.tag}\x01"
    if message.msg_type:
        body += f"372={clean(message.msg_type)}\x01"
    return f"{body}373={problem.reason.value}\x0158={clean(problem.text)}\x01"


def describe_reject(message: Message) -> str:
    fields = message.fields
    details = ", ".join(f"{tag}={fields[tag]}" for tag in (371, 372, 373, 58) if tag in fields)
    return clean(f"the client rejected MsgSeqNum(34)={fields.get(45)}: {details or 'no reason given'}")
