"""The forms in which `fixgw decode` shows a message, and its filters."""

import json
from collections.abc import Collection
from functools import lru_cache

from fixgw.logs.message import LoggedMessage
from fixgw.reports.safety import visible
from fixgw.wire.decoding import DecodedField, decode, headline, skim
from fixgw.wire.standard import FIX44

_LABEL_WIDTH = 30
# The dictionary is FIX 4.4's. These are what it dropped, and a FIX 4.2 order log still has.
_OLDER_FIELDS = {20: "ExecTransType", 76: "ExecBroker", 109: "ClientID", 439: "ClearingFirm", 440: "ClearingAccount"}
_OLDER_VALUES = {
    (20, "0"): "new",
    (20, "1"): "cancel",
    (20, "2"): "correct",
    (20, "3"): "status",
    (39, "5"): "replaced",
    (150, "1"): "partial_fill",
    (150, "2"): "fill",
}


def in_full(message: LoggedMessage) -> str:
    lines = [f"{_heading(message)}  {FIX44.message_names.get(message.get(35), '')}".rstrip() + _warning(message)]
    for tag, name, value, value_name, depth in _decoded(message):
        lines.append(f"{_label(tag, name, depth)}{visible(value)}{f' ({value_name})' if value_name else ''}")
    return "\n".join(lines) + "\n"


def in_one_line(message: LoggedMessage) -> str:
    words = headline(_decoded(message)) if message.is_before_fix43 else skim(message.raw)
    return f"{_heading(message)}  {visible(' '.join(words).rstrip())}{_warning(message)}"


def as_json(message: LoggedMessage) -> str:
    fields = [
        {"tag": tag, "name": name or None, "value": value, "value_name": value_name or None, "depth": depth}
        for tag, name, value, value_name, depth in _decoded(message)
    ]
    header = {key: message.values.get(tag) for key, tag in (("sender", 49), ("target", 56), ("type", 35))}
    name = FIX44.message_names.get(message.get(35))
    return json.dumps({"line": message.line, **header, "name": name, "truncated": message.truncated, "fields": fields})


def is_of_session(message: LoggedMessage, sessions: Collection[str]) -> bool:
    """Each of `sessions` is one CompID, or two as A:B, in lower case. Either may be the sender."""
    sender, target = message.get(49).casefold(), message.get(56).casefold()
    return any(name in sessions for name in (sender, target, f"{sender}:{target}", f"{target}:{sender}"))


def _decoded(message: LoggedMessage) -> list[DecodedField]:
    fields = decode(message.raw)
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
    sender, target, seq = (message.get(tag) or "?" for tag in (49, 56, 34))
    return visible(f"line {message.line}  {message.get(52) or '?'}  {sender}->{target}  #{seq}")


def _warning(message: LoggedMessage) -> str:
    return "  [cut short: no CheckSum(10)]" if message.truncated else ""
