"""The forms in which `fixgw decode` shows a message, and its filters."""

import json
from collections.abc import Collection
from functools import lru_cache

from fixgw.logs.message import LoggedMessage
from fixgw.reports.safety import visible
from fixgw.wire.decoding import decode, skim
from fixgw.wire.standard import naming
from fixgw.wire.tags import Tag

_LABEL_WIDTH = 30


def in_full(message: LoggedMessage) -> str:
    lines = [f"{_heading(message)}  {visible(_type_name(message) or '')}".rstrip() + _warning(message)]
    for tag, name, value, value_name, depth in decode(message.raw, message.dictionary):
        lines.append(f"{_label(tag, name, depth)}{visible(value)}{f' ({visible(value_name)})' if value_name else ''}")
    return "\n".join(lines) + "\n"


def in_one_line(message: LoggedMessage) -> str:
    words = skim(message.raw, message.dictionary)
    return f"{_heading(message)}  {visible(' '.join(words).rstrip())}{_warning(message)}"


def as_json(message: LoggedMessage) -> str:
    fields = [
        {"tag": tag, "name": name or None, "value": value, "value_name": value_name or None, "depth": depth}
        for tag, name, value, value_name, depth in decode(message.raw, message.dictionary)
    ]
    header = {
        key: message.values.get(tag)
        for key, tag in (("sender", Tag.SENDER_COMP_ID), ("target", Tag.TARGET_COMP_ID), ("type", Tag.MSG_TYPE))
    }
    name = _type_name(message)
    return json.dumps({"line": message.line, **header, "name": name, "truncated": message.truncated, "fields": fields})


def is_of_session(message: LoggedMessage, sessions: Collection[str]) -> bool:
    """Each of `sessions` is one CompID, or two as A:B, in lower case. Either may be the sender."""
    sender, target = message.get(Tag.SENDER_COMP_ID).casefold(), message.get(Tag.TARGET_COMP_ID).casefold()
    return any(name in sessions for name in (sender, target, f"{sender}:{target}", f"{target}:{sender}"))


def _type_name(message: LoggedMessage) -> str | None:
    return naming(message.dictionary).messages.get(message.get(Tag.MSG_TYPE))


@lru_cache(maxsize=1024)
def _label(tag: int, name: str, depth: int) -> str:
    label = "  " * depth + (f"{visible(name)}({tag})" if name else str(tag or "?"))
    return f"  {label:{_LABEL_WIDTH}} "


def _heading(message: LoggedMessage) -> str:
    sender, target, seq = (message.get(tag) or "?" for tag in (Tag.SENDER_COMP_ID, Tag.TARGET_COMP_ID, Tag.MSG_SEQ_NUM))
    return visible(f"line {message.line}  {message.get(Tag.SENDING_TIME) or '?'}  {sender}->{target}  #{seq}")


def _warning(message: LoggedMessage) -> str:
    return "  [cut short: no CheckSum(10)]" if message.truncated else ""
