"""Writes a scenario for people to read, a step at a time, so that a long one takes no more memory than a short one."""

import io
import re
import textwrap
from collections import Counter, deque
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TextIO

import yaml

from fixgw.dialects.definition import Definition
from fixgw.script.composing import layout_of
from fixgw.script.lru import LruCache
from fixgw.settings.values import NOTHING
from fixgw.wire.dictionary import Dictionary, Layout, all_tags
from fixgw.wire.encoding import PASSWORD_TAGS
from fixgw.wire.message import RejectReason
from fixgw.wire.tags import ADMIN_TYPES, MsgType, Tag
from fixgw.wire.timestamps import parse_timestamp
from fixgw.wire.values import value_pattern

Pairs = Sequence[tuple[int, str]]

# The runner writes these itself.
_ENVELOPE = frozenset(
    {
        Tag.BEGIN_STRING,
        Tag.BODY_LENGTH,
        Tag.CHECK_SUM,
        Tag.MSG_SEQ_NUM,
        Tag.POSS_DUP_FLAG,
        Tag.SENDER_COMP_ID,
        Tag.SENDING_TIME,
        Tag.TARGET_COMP_ID,
        Tag.ORIG_SENDING_TIME,
        Tag.LAST_MSG_SEQ_NUM_PROCESSED,
    }
)
# Times, ExecIDs and sequence numbers differ from one run to the next.
_VOLATILE = frozenset({Tag.EXEC_ID, Tag.EXEC_REF_ID, Tag.REF_SEQ_NUM, Tag.TRANSACT_TIME})
# A bust or a correction may name the ExecID(17) of a report with these ExecTypes. The first two are of FIX 4.2.
_TRADED = ("1", "2", "F", "G")
_CAPTURED = {
    Tag.ORDER_ID: "order",
    Tag.IOI_ID: "auction",
    Tag.EXEC_ID: "fill",
}  # The IDs that the venue gives, each with the prefix of the variables that capture it.
_LEADING = (Tag.MSG_TYPE, Tag.CL_ORD_ID, Tag.ORIG_CL_ORD_ID, Tag.EXEC_TYPE, Tag.ORD_STATUS)


# The dumper starts a new line at the first comma past this column, so most lines stay within 120.
_WIDTH = 96
_TEXT = yaml.resolver.BaseResolver.DEFAULT_SCALAR_TAG
_SEQUENCE = yaml.resolver.BaseResolver.DEFAULT_SEQUENCE_TAG
_MAPPING = yaml.resolver.BaseResolver.DEFAULT_MAPPING_TAG


class ScenarioWriter:
    """Writes the steps that follow `header_text`. A step whose `session` is None belongs to the first session."""

    def __init__(self, out: TextIO, dictionary: Dictionary) -> None:
        self.sessions: dict[str, object] = {}  # The value of the header's `sessions`.
        self._out = out
        self._dictionary = dictionary
        self._own_dictionaries: dict[str | None, Dictionary] = {}  # Of the sessions that have a dialect.
        self._names: LruCache[tuple[int, str], str] = LruCache()
        self._captures: Counter[int] = Counter()

    def add_session(self, sender: str, target: str, dialect: Definition | None = None) -> str | None:
        """Add a session that logs on only when a step says so. Returns its name in steps, or None for the first.

        The steps of a session with a dialect are in that dialect's own terms.
        """
        name = sender
        while name.casefold() in map(str.casefold, self.sessions):
            name += "_"
        comp_id = {} if name == sender else {"comp_id": sender}
        own = {"dialect": dialect.source, "as_written": True} if dialect and dialect.base else {}
        self.sessions[name] = {**comp_id, "target_comp_id": target, "logon": False, **own}
        in_steps = name if len(self.sessions) > 1 else None
        if dialect and dialect.base:
            self._own_dictionaries[in_steps] = dialect.dictionary
        return in_steps

    def send(self, pairs: Pairs, session: str | None = None) -> None:
        """A message from the client, whole or from MsgType(35) on."""
        dictionary = self._own_dictionaries.get(session, self._dictionary)
        kept = [
            (tag, self.variable_for(tag, value))
            for tag, value in pairs
            if tag not in _ENVELOPE and tag not in PASSWORD_TAGS
        ]
        fields = _nested(dictionary, kept)
        if fields is None and _fits_a_line(kept):
            self.step("send", _Verbatim("|".join(f"{tag}={_escaped(value)}" for tag, value in kept)), session)
            return
        fields = fields or _unrepeated(dictionary, kept)
        # The runner adds a fresh TransactTime(60). A bad or missing one is kept, since it may be why the message was
        # rejected.
        time = dict(kept).get(Tag.TRANSACT_TIME)
        if time is None and Tag.TRANSACT_TIME in _layout(dictionary, kept).tags:
            fields["TransactTime"] = {"absent": True}
        elif time and Tag.TRANSACT_TIME in _layout(dictionary, kept).tags and parse_timestamp(time) is not None:
            fields.pop("TransactTime", None)
        self.step("send", fields, session)

    def expect(self, pairs: Pairs, session: str | None = None, resent: bool = False) -> None:
        """A message to the client. An ID that the venue gave is captured at first, and then compared."""
        dictionary = self._own_dictionaries.get(session, self._dictionary)
        kept = [
            (tag, value) for tag, value in pairs if not (tag in _ENVELOPE or tag in _VOLATILE or tag in PASSWORD_TAGS)
        ]
        kept.sort(key=lambda pair: _LEADING.index(pair[0]) if pair[0] in _LEADING else len(_LEADING))
        fields = _nested(dictionary, kept) or _unrepeated(dictionary, kept)
        order_id = fields.get("OrderID")
        if isinstance(order_id, str) and order_id != "NONE":
            fields["OrderID"] = self._matcher(Tag.ORDER_ID, order_id)
        if isinstance(ended := fields.get("IOIRefID"), str):
            fields.pop("IOIID", None)
            fields["IOIRefID"] = self._matcher(Tag.IOI_ID, ended)
        elif isinstance(auction_id := fields.get("IOIID"), str):
            fields["IOIID"] = self._matcher(Tag.IOI_ID, auction_id)
        if (given := dict(pairs)).get(Tag.EXEC_TYPE) in _TRADED and Tag.EXEC_ID in given:
            fields["ExecID"] = self._matcher(Tag.EXEC_ID, given[Tag.EXEC_ID])
        self.step("expect", fields | ({"PossDupFlag": "Y"} if resent else {}), session)

    def can_be_sent_again(self, request: Pairs, reject: Pairs, session: str | None = None) -> bool:
        """Whether a `send` of this request would have the fault that drew this Reject(3)."""
        dictionary = self._own_dictionaries.get(session, self._dictionary)
        answer = dict(reject)
        return (
            dict(request).get(Tag.MSG_TYPE, MsgType.HEARTBEAT) not in ADMIN_TYPES
            and all(tag > 0 for tag, _ in request)
            and (_fits_a_line(request) or _nested(dictionary, request) is not None)
            and answer.get(Tag.SESSION_REJECT_REASON) != str(RejectReason.TAG_SPECIFIED_OUT_OF_REQUIRED_ORDER.value)
            and answer.get(Tag.REF_TAG_ID) not in {str(tag) for tag in _ENVELOPE | PASSWORD_TAGS}
        )

    def step(self, verb: str, arguments: object = None, session: str | None = None, refused: int | None = None) -> None:
        """Any step. It reaches the file in one write."""
        entries = ({} if session is None else {"session": session}) | {verb: {} if arguments is None else arguments}
        if refused is not None:
            entries["refused"] = refused
        lines = [(_node(key), _node(value)) for key, value in entries.items()]
        step = _node(verb) if entries == {verb: {}} else yaml.MappingNode(_MAPPING, lines, flow_style=False)
        self._out.write(textwrap.indent(_yaml(yaml.SequenceNode(_SEQUENCE, [step], flow_style=False)), "  "))

    def comment(self, text: str) -> None:
        self._out.write(f"  # {''.join(char if char.isprintable() else ' ' for char in text)}\n")

    def variable_for(self, tag: int, recorded: str) -> str:
        """The variable that holds a field's value, or the value itself if it has not been captured."""
        name = self._names.get((tag, recorded))
        return recorded if name is None else _Verbatim(f"${{{name}}}")

    def _matcher(self, tag: int, recorded: str) -> str | dict[str, str]:
        if self._names.get((tag, recorded)):
            return self.variable_for(tag, recorded)
        self._captures[tag] += 1
        name = f"{_CAPTURED[tag]}{self._captures[tag]}"
        self._names.put((tag, recorded), name)
        return {"capture": name}


def header_text(header: Mapping[str, object]) -> str:
    """All that comes before the first step."""
    return _yaml(_node(header, block_levels=3)) + "steps:\n"


class _Verbatim(str):
    """Text in which `${` starts a variable, and so is not to be escaped."""

    __slots__ = ()


class _Dumper(yaml.BaseDumper):
    """Folds a long step only between its fields, so that each value stays whole, and quotes with `"` alone.

    It resolves no types: a scenario reads every value as text, so `10`, `0123` and `NO` need no quotes.
    """

    def analyze_scalar(self, scalar: str) -> yaml.emitter.ScalarAnalysis:
        return _analysis(scalar)

    def choose_scalar_style(self) -> str:
        return '"' if super().choose_scalar_style() else ""

    def write_indent(self) -> None:
        if self.flow_level <= 1:
            super().write_indent()

    def write_plain(self, text: str, split: bool = True) -> None:
        super().write_plain(text, split=False)

    def write_double_quoted(self, text: str, split: bool = True) -> None:
        super().write_double_quoted(text, split=False)


# The dumper spends much of its time here, and a recording repeats the same few names and values.
_analysis = lru_cache(maxsize=1024)(yaml.BaseDumper(io.StringIO(), allow_unicode=True).analyze_scalar)


def _yaml(node: yaml.Node) -> str:
    return str(yaml.serialize(node, Dumper=_Dumper, width=_WIDTH, allow_unicode=True))


def _node(value: object, block_levels: int = 0) -> yaml.Node:
    """Collections are in flow style, but for those in the outermost `block_levels` that hold other collections."""
    if isinstance(value, Mapping | list | tuple):
        values = value.values() if isinstance(value, Mapping) else value
        children = [_node(each, block_levels - 1) for each in values]
        flow_style = block_levels <= 0 or all(isinstance(each, yaml.ScalarNode) for each in children)
        if isinstance(value, Mapping):
            return yaml.MappingNode(
                _MAPPING, list(zip(map(_node, value), children, strict=True)), flow_style=flow_style
            )
        return yaml.SequenceNode(_SEQUENCE, children, flow_style=flow_style)
    if value is None or isinstance(value, bool):
        return yaml.ScalarNode(_TEXT, str(value).lower())
    text = _escaped(value if isinstance(value, str) else str(value))
    needs_quotes = not text or text in NOTHING or not text.isprintable()
    return yaml.ScalarNode(_TEXT, text, style='"' if needs_quotes else None)


def _escaped(text: str) -> str:
    return text if isinstance(text, _Verbatim) else text.replace("${", "$${")


def _layout(dictionary: Dictionary, pairs: Pairs) -> Layout:
    return layout_of(dictionary, next((value for tag, value in pairs if tag == Tag.MSG_TYPE), None))


def _fits_a_line(pairs: Pairs) -> bool:
    return not any("|" in value or "\x01" in value for _, value in pairs)


def _unrepeated(dictionary: Dictionary, pairs: Pairs) -> dict[str, object]:
    """The fields that a mapping can hold: those that have a value, appear once, and are in no repeating group."""
    counts = Counter(tag for tag, _ in pairs)
    grouped = {tag for count, group in _layout(dictionary, pairs).groups.items() for tag in (count, *all_tags(group))}
    return dict(
        _named(dictionary, tag, value) for tag, value in pairs if value and counts[tag] == 1 and tag not in grouped
    )


def _nested(dictionary: Dictionary, pairs: Pairs) -> dict[str, object] | None:
    """The fields by name, with groups as lists. None if a field is repeated or empty, or a group is malformed."""
    rest = deque(pairs)
    fields = _take(dictionary, rest, _layout(dictionary, pairs), in_group=False)
    return None if rest else fields


def _take(
    dictionary: Dictionary, rest: deque[tuple[int, str]], layout: Layout, in_group: bool
) -> dict[str, object] | None:
    """Take the fields of one message or one group entry off the front of `rest`."""
    fields: dict[str, object] = {}
    place = -1
    while rest:
        tag, text = rest[0]
        name, value = _named(dictionary, tag, text)
        if name in fields or not text or (in_group and tag not in layout.tags):
            break
        # The runner would sort these fields, and so hide their wrong order.
        if in_group and place > (place := layout.tags[tag]):
            return None
        rest.popleft()
        fields[name] = value
        if group := layout.groups.get(tag):
            entries: list[object] = []
            while rest and rest[0][0] == group.first_tag:
                if not (taken := _take(dictionary, rest, group, in_group=True)):
                    return None
                entries.append(taken)
            if str(len(entries)) != text:
                return None
            fields[name] = entries
    return fields


def _named(dictionary: Dictionary, tag: int, value: str) -> tuple[str, object]:
    field = dictionary.fields.get(tag)
    if field is None:
        return str(tag), value
    if tag == Tag.MSG_TYPE and value in dictionary.message_names:
        return field.name, dictionary.message_names[value]
    # A scenario accepts a value that the dictionary does not allow only if its field is written as a number.
    if not field.values:
        is_valid = field.type == "DATA" or re.fullmatch(value_pattern(field), value)
        return field.name if is_valid else str(tag), value
    if value not in field.values:
        return str(tag), value
    name = field.values[value]
    is_clear = field.type != "BOOLEAN" and name not in field.values and list(field.values.values()).count(name) == 1
    return field.name, name.lower() if is_clear else value
