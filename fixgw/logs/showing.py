"""The forms in which `fixgw decode` shows a message, and its filters."""

import json
from collections.abc import Collection
from functools import lru_cache

from fixgw.logs.message import LoggedMessage
from fixgw.reports.safety import visible
from fixgw.wire.decoding import DecodedField, decode, headline, skim
from fixgw.wire.tags import Tag

_LABEL_WIDTH = 30
# Fields and values that FIX 4.4 dropped, and that an order log in FIX 4.2 or earlier still has.
_OLDER_FIELDS = {
    Tag.EXEC_TRANS_TYPE: "ExecTransType",
    Tag.EXEC_BROKER: "ExecBroker",
    Tag.CLIENT_ID: "ClientID",
    Tag.CLEARING_FIRM: "ClearingFirm",
    Tag.CLEARING_ACCOUNT: "ClearingAccount",
}
_OLDER_VALUES = {
    (Tag.EXEC_TRANS_TYPE, "0"): "new",
    (Tag.EXEC_TRANS_TYPE, "1"): "cancel",
    (Tag.EXEC_TRANS_TYPE, "2"): "correct",
    (Tag.EXEC_TRANS_TYPE, "3"): "status",
    (Tag.ORD_STATUS, "5"): "replaced",
    (Tag.EXEC_TYPE, "1"): "partial_fill",
    (Tag.EXEC_TYPE, "2"): "fill",
}


def in_full(message: LoggedMessage) -> str:
    lines = [
        f"{_heading(message)}  {message.dictionary.message_names.get(message.get(Tag.MSG_TYPE), '')}".rstrip()
        + _warning(message)
    ]
    for tag, name, value, value_name, depth in _decoded(message):
        lines.append(f"{_label(tag, name, depth)}{visible(value)}{f' ({value_name})' if value_name else ''}")
    return "\n".join(lines) + "\n"


def in_one_line(message: LoggedMessage) -> str:
    words = headline(_decoded(message)) if message.is_before_fix43 else skim(message.raw, message.dictionary)
    return f"{_heading(message)}  {visible(' '.join(words).rstrip())}{_warning(message)}"


def as_json(message: LoggedMessage) -> str:
    fields = [
        {"tag": tag, "name": name or None, "value": value, "value_name": value_name or None, "depth": depth}
        for tag, name, value, value_name, depth in _decoded(message)
    ]
    header = {
        key: message.values.get(tag)
        for key, tag in (("sender", Tag.SENDER_COMP_ID), ("target", Tag.TARGET_COMP_ID), ("type", Tag.MSG_TYPE))
    }
    name = message.dictionary.message_names.get(message.get(Tag.MSG_TYPE))
    return json.dumps({"line": message.line, **header, "name": name, "truncated": message.truncated, "fields": fields})


def is_of_session(message: LoggedMessage, sessions: Collection[str]) -> bool:
    """Each of `sessions` is one CompID, or two as A:B, in lower case. Either may be the sender."""
    sender, target = message.get(Tag.SENDER_COMP_ID).casefold(), message.get(Tag.TARGET_COMP_ID).casefold()
    return any(name in sessions for name in (sender, target, f"{sender}:{target}", f"{target}:{sender}"))


def _decoded(message: LoggedMessage) -> list[DecodedField]:
    fields = decode(message.raw, message.dictionary)
    if not message.is_before_fix43:
        return fields
    return [
        field._replace(
            name=_OLDER_FIELDS.get(field.tag, field.name),
            value_name=_OLDER_VALUES.get((field.tag, field.value), field.value_name),
        )
        for field in fields
    ]


@lru_cache(maxsize=1024)
def _label(tag: int, name: str, depth: int) -> str:
    label = "  " * depth + (f"{name}({tag})" if name else str(tag or "?"))
    return f"  {label:{_LABEL_WIDTH}} "


def _heading(message: LoggedMessage) -> str:
    sender, target, seq = (message.get(tag) or "?" for tag in (Tag.SENDER_COMP_ID, Tag.TARGET_COMP_ID, Tag.MSG_SEQ_NUM))
    return visible(f"line {message.line}  {message.get(Tag.SENDING_TIME) or '?'}  {sender}->{target}  #{seq}")


def _warning(message: LoggedMessage) -> str:
    return "  [cut short: no CheckSum(10)]" if message.truncated else ""
