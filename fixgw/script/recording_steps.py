"""Writes a scenario for people to read, a step at a time, so that a long one takes no more memory than a short one."""

import re
from collections import Counter, OrderedDict, deque
from collections.abc import Iterator, Mapping, Sequence
from typing import TextIO

from fixgw.wire.dictionary import ADMIN_TYPES, FIELDS, HEADER, MESSAGE_NAMES, Layout, all_tags, body_layout
from fixgw.wire.encoding import PASSWORD_TAGS
from fixgw.wire.message import RejectReason
from fixgw.wire.timestamps import parse_timestamp
from fixgw.wire.values import value_pattern

Pairs = Sequence[tuple[int, str]]

_WIDTH = 120
_REMEMBERED_IDS = 50_000
_ENVELOPE = frozenset({8, 9, 10, 34, 43, 49, 52, 56, 122, 369})
# Times, ExecIDs and sequence numbers differ from one run to the next.
_PASSING = frozenset({17, 19, 45, 60})
_TRANSACT_TIME = 60
_CAPTURED = {37: "order", 23: "auction"}  # the IDs that the venue gives, and the names of their variables
_FIRST = (35, 11, 41, 150, 39)
_PLAIN = re.compile(r"(?:-?[\w.]|\$)[\w.$/+-]*(?: [\w./+-]+)*", re.ASCII)
_READ_AS_NOTHING = ("null", "none")


class Verbatim(str):
    """Text in which `${` is meant as a variable."""

    __slots__ = ()


class ScenarioWriter:
    """`header` holds the scenario's keys but `steps`. A step's `session` is left out if it is None."""

    def __init__(self, out: TextIO, header: Mapping[str, object]) -> None:
        self._out = out
        self._names: OrderedDict[tuple[int, str], str] = OrderedDict()
        self._captures: Counter[int] = Counter()
        out.write(header_text(header))

    def send(self, pairs: Pairs, session: str | None = None) -> None:
        """A message from the client, whole or from MsgType(35) on."""
        kept = [
            (tag, self.variable_for(tag, value))
            for tag, value in pairs
            if tag not in _ENVELOPE and tag not in PASSWORD_TAGS
        ]
        fields = _nested(kept)
        if fields is None and _fits_a_line(kept):
            self.step("send", Verbatim("|".join(f"{tag}={_escaped(value)}" for tag, value in kept)), session)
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
        """A message to the client. An OrderID(37) or IOIID(23) is captured at first, and then compared."""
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
        self.step("expect", fields | ({"PossDupFlag": "Y"} if resent else {}), session)

    def step(self, verb: str, arguments: object = None, session: str | None = None, refused: int | None = None) -> None:
        """Any step. It reaches the file in one write."""
        if arguments in (None, {}) and session is None and refused is None:
            self._out.write(f"  - {verb}\n")
            return
        entries = ({} if session is None else {"session": session}) | {verb: {} if arguments is None else arguments}
        if refused is not None:
            entries["refused"] = refused
        self._out.write("  - " + "\n    ".join(_entry(key, value, 4) for key, value in entries.items()) + "\n")

    def comment(self, text: str) -> None:
        self._out.write(f"  # {''.join(char if char.isprintable() else ' ' for char in text)}\n")

    def variable_for(self, tag: int, recorded: str) -> str:
        """The variable that holds a field's value, or the value itself if it has not been captured."""
        name = self._names.get((tag, recorded))
        if name is None:
            return recorded
        self._names.move_to_end((tag, recorded))
        return Verbatim(f"${{{name}}}")

    def _matcher(self, tag: int, recorded: str) -> str | dict[str, str]:
        if (tag, recorded) in self._names:
            return self.variable_for(tag, recorded)
        self._captures[tag] += 1
        name = self._names[tag, recorded] = f"{_CAPTURED[tag]}{self._captures[tag]}"
        if len(self._names) > _REMEMBERED_IDS:
            self._names.popitem(last=False)
        return {"capture": name}


def header_text(header: Mapping[str, object]) -> str:
    """All that comes before the first step."""
    return "".join(f"{_block(key, value, 0)}\n" for key, value in header.items()) + "steps:\n"


def can_be_sent_again(request: Pairs, reject: Pairs) -> bool:
    """Whether `send` keeps the fault for which an application message got this Reject(3)."""
    answer = dict(reject)
    return (
        dict(request).get(35, "0") not in ADMIN_TYPES
        and all(tag > 0 for tag, _ in request)
        and (_fits_a_line(request) or _nested(request) is not None)
        and answer.get(373) != str(RejectReason.TAG_SPECIFIED_OUT_OF_REQUIRED_ORDER.value)
        and answer.get(371) not in {str(tag) for tag in _ENVELOPE | PASSWORD_TAGS}
    )


def _layout(pairs: Pairs) -> Layout:
    msg_type = next((value for tag, value in pairs if tag == 35), "")
    body = body_layout(msg_type) if msg_type in MESSAGE_NAMES else Layout({}, (), {})
    return body._replace(groups=HEADER.groups | body.groups)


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
                if not (entry := _take(rest, group, in_group=True)):
                    return None
                entries.append(entry)
            if str(len(entries)) != text:
                return None
            fields[name] = entries
    return fields


def _named(tag: int, value: str) -> tuple[str, object]:
    field = FIELDS.get(tag)
    if field is None:
        return str(tag), value
    # A value that FIX 4.4 does not allow may stand only under a number.
    if not field.values:
        return field.name if field.type == "DATA" or re.fullmatch(value_pattern(tag), value) else str(tag), value
    if value not in field.values:
        return str(tag), value
    if tag == 35:
        return field.name, MESSAGE_NAMES.get(value, value)
    name = field.values[value]
    is_clear = field.type != "BOOLEAN" and name not in field.values and list(field.values.values()).count(name) == 1
    return field.name, name.lower() if is_clear else value


def _block(key: str, value: object, indent: int) -> str:
    """A mapping that is too long for its line gets a line for each key."""
    line = f"{_scalar(key)}: {_flow(value)}"
    if indent + len(line) <= _WIDTH or not isinstance(value, Mapping):
        return _entry(key, value, indent)
    inner = "\n" + " " * (indent + 2)
    return f"{_scalar(key)}:{inner}" + inner.join(_block(name, each, indent + 2) for name, each in value.items())


def _entry(key: str, value: object, indent: int) -> str:
    """A key and its value in flow style, folded between items."""
    lines = [f"{_scalar(key)}:"]
    hanging = " " * (len(lines[0]) + 1)
    for place, word in enumerate(_words(value)):
        if place and indent + len(lines[-1]) + len(word) >= _WIDTH:
            lines.append(hanging)
        lines[-1] += f" {word}"
    return ("\n" + " " * indent).join(lines)


def _flow(value: object) -> str:
    return " ".join(_words(value))


def _words(value: object) -> Iterator[str]:
    """The items of a value, with their commas and brackets."""
    if isinstance(value, Mapping):
        brackets, items = "{}", [f"{_scalar(key)}: {_flow(each)}" for key, each in value.items()]
    elif isinstance(value, list | tuple):
        brackets, items = "[]", [_flow(each) for each in value]
    else:
        yield _scalar(value)
        return
    items = [f"{item}," for item in items[:-1]] + (items[-1:] or [""])
    items[0] = brackets[0] + items[0]
    items[-1] += brackets[1]
    yield from items


def _scalar(value: object) -> str:
    if value is None or isinstance(value, bool):
        return str(value).lower()
    text = _escaped(value if isinstance(value, str) else str(value))
    if _PLAIN.fullmatch(text) and text.casefold() not in _READ_AS_NOTHING:
        return text
    return '"' + "".join(map(_quoted, text)) + '"'


def _escaped(text: str) -> str:
    return text if isinstance(text, Verbatim) else text.replace("${", "$${")


def _quoted(char: str) -> str:
    if char in '"\\':
        return f"\\{char}"
    if char.isprintable():
        return char
    return f"\\x{ord(char):02x}" if ord(char) < 256 else f"\\U{ord(char):08x}"
