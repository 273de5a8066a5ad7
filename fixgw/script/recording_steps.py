"""Writes a scenario for people to read, a step at a time, so that a long one takes no more memory than a short one."""

import re
from collections import Counter, deque
from collections.abc import Mapping, Sequence
from typing import TextIO

from fixgw.script.composing import layout_of
from fixgw.script.recent import Recent
from fixgw.script.yaml_text import Verbatim, block, entry, escaped
from fixgw.wire.dictionary import Layout, all_tags
from fixgw.wire.encoding import PASSWORD_TAGS
from fixgw.wire.message import RejectReason
from fixgw.wire.standard import FIX44
from fixgw.wire.timestamps import parse_timestamp
from fixgw.wire.values import value_pattern

Pairs = Sequence[tuple[int, str]]

_ENVELOPE = frozenset({8, 9, 10, 34, 43, 49, 52, 56, 122, 369})
# Times, ExecIDs and sequence numbers differ from one run to the next.
_PASSING = frozenset({17, 19, 45, 60})
_TRADED = ("F", "G")  # A bust or a correction may name the ExecID(17) of a report with these ExecTypes.
_TRANSACT_TIME = 60
_CAPTURED = {37: "order", 23: "auction", 17: "fill"}  # the IDs that the venue gives, and the names of their variables
_FIRST = (35, 11, 41, 150, 39)


class ScenarioWriter:
    """Writes what follows `header_text`. A step's `session` is left out if it is None."""

    def __init__(self, out: TextIO) -> None:
        self.sessions: dict[str, object] = {}  # for the header
        self._out = out
        self._names: Recent[tuple[int, str], str] = Recent()
        self._captures: Counter[int] = Counter()

    def add_session(self, sender: str, target: str) -> str | None:
        """List a session that stays away until a step logs it on. Returns its name in steps; the first needs none."""
        name = sender
        while name.casefold() in map(str.casefold, self.sessions):
            name += "_"
        comp_id = {} if name == sender else {"comp_id": sender}
        self.sessions[name] = {**comp_id, "target_comp_id": target, "logon": False}
        return name if len(self.sessions) > 1 else None

    def send(self, pairs: Pairs, session: str | None = None) -> None:
        """A message from the client, whole or from MsgType(35) on."""
        kept = [
            (tag, self.variable_for(tag, value))
            for tag, value in pairs
            if tag not in _ENVELOPE and tag not in PASSWORD_TAGS
        ]
        fields = _nested(kept)
        if fields is None and _fits_a_line(kept):
            self.step("send", Verbatim("|".join(f"{tag}={escaped(value)}" for tag, value in kept)), session)
            return
        fields = fields or _unrepeated(kept)
        # The runner stamps its own, but a bad one, or the lack of one, may be why the message was rejected.
        time = dict(kept).get(_TRANSACT_TIME)
        if time is None and _TRANSACT_TIME in _layout(kept).tags:
            fields["TransactTime"] = {"absent": True}
        elif time and _TRANSACT_TIME in _layout(kept).tags and parse_timestamp(time) is not None:
            fields.pop("TransactTime", None)
        self.step("send", fields, session)

    def expect(self, pairs: Pairs, session: str | None = None, resent: bool = False) -> None:
        """A message to the client. An ID that the venue gave is captured at first, and then compared."""
        kept = [
            (tag, value) for tag, value in pairs if not (tag in _ENVELOPE or tag in _PASSING or tag in PASSWORD_TAGS)
        ]
        kept.sort(key=lambda pair: _FIRST.index(pair[0]) if pair[0] in _FIRST else len(_FIRST))
        fields = _nested(kept) or _unrepeated(kept)
        order_id = fields.get("OrderID")
        if isinstance(order_id, str) and order_id != "NONE":
            fields["OrderID"] = self._matcher(37, order_id)
        if isinstance(ended := fields.get("IOIRefID"), str):
            fields.pop("IOIID", None)
            fields["IOIRefID"] = self._matcher(23, ended)
        elif isinstance(auction_id := fields.get("IOIID"), str):
            fields["IOIID"] = self._matcher(23, auction_id)
        if (given := dict(pairs)).get(150) in _TRADED and 17 in given:
            fields["ExecID"] = self._matcher(17, given[17])
        self.step("expect", fields | ({"PossDupFlag": "Y"} if resent else {}), session)

    def step(self, verb: str, arguments: object = None, session: str | None = None, refused: int | None = None) -> None:
        """Any step. It reaches the file in one write."""
        if arguments in (None, {}) and session is None and refused is None:
            self._out.write(f"  - {verb}\n")
            return
        entries = ({} if session is None else {"session": session}) | {verb: {} if arguments is None else arguments}
        if refused is not None:
            entries["refused"] = refused
        self._out.write("  - " + "\n    ".join(entry(key, value, 4) for key, value in entries.items()) + "\n")

    def comment(self, text: str) -> None:
        self._out.write(f"  # {''.join(char if char.isprintable() else ' ' for char in text)}\n")

    def variable_for(self, tag: int, recorded: str) -> str:
        """The variable that holds a field's value, or the value itself if it has not been captured."""
        name = self._names.get((tag, recorded))
        return recorded if name is None else Verbatim(f"${{{name}}}")

    def _matcher(self, tag: int, recorded: str) -> str | dict[str, str]:
        if self._names.get((tag, recorded)):
            return self.variable_for(tag, recorded)
        self._captures[tag] += 1
        name = f"{_CAPTURED[tag]}{self._captures[tag]}"
        self._names.put((tag, recorded), name)
        return {"capture": name}


def header_text(header: Mapping[str, object]) -> str:
    """All that comes before the first step."""
    return "".join(f"{block(key, value, 0)}\n" for key, value in header.items()) + "steps:\n"


def can_be_sent_again(request: Pairs, reject: Pairs) -> bool:
    """Whether `send` keeps the fault for which an application message got this Reject(3)."""
    answer = dict(reject)
    return (
        dict(request).get(35, "0") not in FIX44.admin_types
        and all(tag > 0 for tag, _ in request)
        and (_fits_a_line(request) or _nested(request) is not None)
        and answer.get(373) != str(RejectReason.TAG_SPECIFIED_OUT_OF_REQUIRED_ORDER.value)
        and answer.get(371) not in {str(tag) for tag in _ENVELOPE | PASSWORD_TAGS}
    )


def _layout(pairs: Pairs) -> Layout:
    return layout_of(next((value for tag, value in pairs if tag == 35), None))


def _fits_a_line(pairs: Pairs) -> bool:
    return not any("|" in value or "\x01" in value for _, value in pairs)


def _unrepeated(pairs: Pairs) -> dict[str, object]:
    """What a mapping can still say of a message with a repeated or empty field, or a broken group."""
    counts = Counter(tag for tag, _ in pairs)
    grouped = {tag for count, group in _layout(pairs).groups.items() for tag in (count, *all_tags(group))}
    return dict(_named(tag, value) for tag, value in pairs if value and counts[tag] == 1 and tag not in grouped)


def _nested(pairs: Pairs) -> dict[str, object] | None:
    """The fields by name, with groups as lists; None if a mapping cannot say what the pairs say."""
    rest = deque(pairs)
    fields = _take(rest, _layout(pairs), in_group=False)
    return None if rest else fields


def _take(rest: deque[tuple[int, str]], layout: Layout, in_group: bool) -> dict[str, object] | None:
    fields: dict[str, object] = {}
    place = -1
    while rest:
        tag, text = rest[0]
        name, value = _named(tag, text)
        if name in fields or not text or (in_group and tag not in layout.tags):
            break
        if in_group and place > (place := layout.tags[tag]):  # the runner would put the entry in order
            return None
        rest.popleft()
        fields[name] = value
        if group := layout.groups.get(tag):
            entries: list[object] = []
            while rest and rest[0][0] == group.first_tag:
                if not (taken := _take(rest, group, in_group=True)):
                    return None
                entries.append(taken)
            if str(len(entries)) != text:
                return None
            fields[name] = entries
    return fields


def _named(tag: int, value: str) -> tuple[str, object]:
    field = FIX44.fields.get(tag)
    if field is None:
        return str(tag), value
    # A value that FIX 4.4 does not allow may stand only under a number.
    if not field.values:
        return field.name if field.type == "DATA" or re.fullmatch(value_pattern(FIX44.fields[tag]), value) else str(
            tag
        ), value
    if value not in field.values:
        return str(tag), value
    if tag == 35:
        return field.name, FIX44.message_names.get(value, value)
    name = field.values[value]
    is_clear = field.type != "BOOLEAN" and name not in field.values and list(field.values.values()).count(name) == 1
    return field.name, name.lower() if is_clear else value
