"""Reads a frame field by field against the dictionary. This is the one place that says what is wrong with a message."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from fixgw.wire.dictionary import FIRST_USER_DEFINED_TAG, Dictionary, Layout, all_tags
from fixgw.wire.encoding import SOH, has_credentials, mask_run_in_secrets
from fixgw.wire.garbled import garbled
from fixgw.wire.message import Entry, Garbled, Message, Problem, RejectReason
from fixgw.wire.tags import MsgType, Tag
from fixgw.wire.values import checked_fields, quoted, value_problem

_OPENING = re.compile(r"8=([^\x01]*)\x019=[^\x01]*\x0135=([^\x01]*)\x01")
_TAG = re.compile(r"-?[0-9]{1,18}")
_PARTS = ("header", "body", "trailer")
_BODY = _PARTS.index("body")


@dataclass(frozen=True, slots=True)
class Tolerance:
    """What a reader lets pass."""

    extra_tags: frozenset[int]
    ignores: Callable[[int], bool]
    """Whether to drop a tag that is not of the message type."""
    any_order_in_groups: bool
    allow_empty_values: bool
    """Whether a field with no value counts as absent."""


class Placed(NamedTuple):
    """One field as it was read."""

    tag: int
    value: str
    into: tuple[dict[int, str], ...]
    """The fields of each message or entry that took it as it came."""
    checked: bool
    """Whether its value was held against the dictionary."""


class _Plan(NamedTuple):
    """A whole message: header, body and trailer."""

    parts: dict[int, int]
    """For each tag outside a group, the index in _PARTS of the part that it belongs to."""
    required: tuple[int, ...]
    groups: dict[int, Layout]
    known: frozenset[int]
    """Every tag of the message type, those in groups included."""
    in_two_parts: frozenset[int]
    """The tags that a dictionary lists both in the header and in the body. They may stand in either."""
    vital: frozenset[int]
    """The tags that cannot be ignored: those required at any depth, and those that count or start an entry."""


@dataclass(slots=True)
class _OpenGroup:
    tag: int
    layout: Layout
    count: int | None
    entries: list[Entry]
    nested: dict[int, list[Entry]] = field(default_factory=dict)
    """The groups of the last entry."""
    last_tag: int = 0


@cache
def _plan(dictionary: Dictionary, msg_type: str | None) -> _Plan:
    layouts = (
        dictionary.header,
        dictionary.body_layout(msg_type) if msg_type else Layout({}, (), {}),
        dictionary.trailer,
    )
    return _Plan(
        parts={tag: part for part, layout in enumerate(layouts) for tag in layout.tags},
        required=tuple(tag for layout in layouts for tag in layout.required),
        groups={tag: group for layout in layouts for tag, group in layout.groups.items()},
        known=frozenset().union(*map(all_tags, layouts)),
        in_two_parts=frozenset(layouts[0].tags.keys() & layouts[_BODY].tags.keys()),
        vital=dictionary.data_lengths.union(*map(_vital_tags, layouts)),
    )


def _vital_tags(layout: Layout) -> set[int]:
    firsts = (group.first_tag for group in layout.groups.values())
    return {*layout.required, *layout.groups, *firsts}.union(*map(_vital_tags, layout.groups.values()))


class _UnreadableError(Exception):
    """The frame is garbled."""


class Reader:
    """Reads one frame. It goes on after a problem, so that the Reject can still find MsgSeqNum(34) and the route."""

    def __init__(self, dictionary: Dictionary, frame: bytes, tolerance: Tolerance) -> None:
        self._dictionary = dictionary
        self.placed: list[Placed] = []
        self._frame = frame
        self._tolerance = tolerance
        self._fields: dict[int, str] = {}
        self._groups: dict[int, list[Entry]] = {}
        self._problem: Problem | None = None
        self._open: list[_OpenGroup] = []
        self._part = 0
        self._name = "this message"
        self._plan = _plan(dictionary, None)

    def read(self) -> Message | Garbled:
        text = self._frame.decode("latin-1")
        if not (opening := _OPENING.match(text)):
            wanted = "BeginString(8), BodyLength(9) and MsgType(35) must be the first three fields, in that order"
            return garbled(wanted, self._frame)
        if has_credentials(opening[2]):  # A secret that has run into another value would be quoted with that value.
            text = mask_run_in_secrets(text)
        begin_string, msg_type = opening[1], text[opening.start(2) : opening.end(2)]
        self._take_type(msg_type)
        try:
            for tag, value in self._split(text):
                self._take(tag, value)
        except _UnreadableError as error:
            return garbled(str(error), self._frame)
        self._require(self._plan.required, self._fields, self._name)
        return Message(
            self._frame, begin_string, msg_type, self._fields, self._groups, frozenset(self._fields), self._problem
        )

    def _fault(self, reason: RejectReason, tag: int, text: str, remedy: str = "") -> None:
        self._problem = self._problem or Problem(reason, tag, text, remedy)

    def _take_type(self, msg_type: str) -> None:
        if msg_type in self._dictionary.messages:
            self._plan = _plan(self._dictionary, msg_type)
            self._name = self._dictionary.message_label(msg_type)
        elif msg_type:
            names = self._dictionary.message_names
            example = MsgType.NEW_ORDER_SINGLE if MsgType.NEW_ORDER_SINGLE in names else next(iter(names))
            wanted = f"send a type of {self._dictionary.version}, such as {example} for {names[example]}"
            text = f"MsgType(35) is {quoted(msg_type)}; {wanted}"
            self._fault(RejectReason.INVALID_MSGTYPE, Tag.MSG_TYPE, text)

    def _split(self, text: str) -> Iterator[tuple[int, str]]:
        """Each tag and value, up to CheckSum(10)."""
        label = self._dictionary.label
        trailer = text.rfind(SOH, 0, -1)
        if not (text.startswith("10=", trailer + 1) and text.endswith(SOH)):
            raise _UnreadableError("CheckSum(10) and SOH must end the message")
        start, tag, value = 0, 0, ""
        while start < len(text):
            end = text.index(SOH, start)
            digits, equals, rest = text[start:end].partition("=")
            if digits == "10" and equals and start < trailer:
                raise _UnreadableError("CheckSum(10) must be the last field, and BodyLength(9) must lead to it")
            if equals and _TAG.fullmatch(digits):
                before, stated = tag, value
                tag, value = int(digits), rest
                if digits != str(tag):
                    self._fault(RejectReason.INVALID_TAG_NUMBER, tag, f"write tag {digits} with no leading zero")
                if tag in self._dictionary.length_tags and tag in self._plan.known:
                    self._require_length(tag, rest, before, stated)
                if self._dictionary.length_tags.get(tag) == before:
                    first = end - len(rest)
                    end = self._end_of_data(text, first, stated, tag, trailer) or end
                    value = text[first:end]
                yield tag, value
            elif not equals:
                advice = "take the SOH out of the value, or use a data field with its length"
                reason = RejectReason.NON_DATA_VALUE_INCLUDES_FIELD_DELIMITER
                self._fault(reason, tag, f"what follows {label(tag)} is not tag=value; {advice}")
            # After a data field with a wrong length, this is the rest of its data, and the length is the problem.
            elif tag not in self._dictionary.length_tags or self._problem is None:
                raise _UnreadableError(f"the tag of the field after {label(tag)} is not a number")
            start = end + 1

    def _require_length(self, tag: int, data: str, before: int, stated: str) -> None:
        label = self._dictionary.label
        if self._tolerance.allow_empty_values:
            if not data:
                return
            before = before if stated else 0
        if before != (length_tag := self._dictionary.length_tags[tag]):
            text = f"{label(tag)} has no length; put {label(length_tag)} just before it"
            self._fault(RejectReason.REQUIRED_TAG_MISSING, length_tag, text)

    def _end_of_data(self, text: str, first: int, stated: str, tag: int, trailer: int) -> int | None:
        """Where the SOH after a data field stands, if its length field is right."""
        label = self._dictionary.label
        length_tag = self._dictionary.length_tags[tag]
        if value_problem(self._dictionary, length_tag, stated):
            return None
        end = first + int(stated)
        if end <= trailer and text[end] == SOH:
            return end
        wanted = f"{label(length_tag)} is {int(stated)}, but {label(tag)} does not end there; send its length in bytes"
        self._fault(RejectReason.VALUE_IS_INCORRECT, length_tag, wanted)
        return None

    def _take(self, tag: int, value: str) -> None:
        if not value and self._tolerance.allow_empty_values and tag > 0 and tag != Tag.MSG_TYPE:
            self.placed.append(Placed(tag, value, (), checked=False))
        elif tag not in self._plan.known:
            self._take_misplaced(tag, value)
        elif self._is_loose_addition(tag):
            holders = [group.entries[-1].fields for group in self._open if group.entries and tag in group.layout.tags]
            self._take_extra(tag, value, holders[-1:] or [self._fields])
        elif self._open and self._is_extra_in_entry(tag):
            self._take_extra(tag, value, [self._open[-1].entries[-1].fields])
        else:
            self._take_known(tag, value)

    def _take_known(self, tag: int, value: str) -> None:
        label = self._dictionary.label
        while self._open and not self._is_in_open_group(tag):
            self._close_group()
        if self._open:
            group = self._open[-1]
            self._store(tag, value, self._entry_for(tag, group).fields, group.nested, group.layout.groups)
        elif tag in self._plan.parts:
            self._check_part(tag)
            self._store(tag, value, self._fields, self._groups, self._plan.groups)
        elif tag in self._tolerance.extra_tags:
            self._take_misplaced(tag, value)
        else:
            count_tag = next(count for count, layout in self._plan.groups.items() if tag in all_tags(layout))
            text = f"{label(tag)} stands outside its repeating group; move it into an entry under {label(count_tag)}"
            self._fault(RejectReason.REPEATING_GROUP_FIELDS_OUT_OF_ORDER, tag, text, _remedy(tag))

    def _is_loose_addition(self, tag: int) -> bool:
        """Text that the standard lacks here, such as ExecBroker(76), passes as freely as if it had not been added."""
        return (
            tag in self._dictionary.unordered_tags
            and (tag in self._tolerance.extra_tags or self._tolerance.ignores(tag))
            and self._dictionary.fields[tag].type == "STRING"
            and not self._dictionary.fields[tag].values
            and tag not in self._plan.required
            and (tag in self._plan.parts or any(tag in group.layout.tags for group in self._open))
            and all(tag != group.layout.first_tag for group in self._open)
        )

    def _is_extra_in_entry(self, tag: int) -> bool:
        """An extra tag of the body is an entry's own if more entries are due, or if the first entry had it too."""
        group = self._open[-1]
        if tag not in self._tolerance.extra_tags or self._plan.parts.get(tag) != _BODY or tag in self._plan.groups:
            return False
        if not group.entries or tag in group.entries[-1].fields or any(tag in each.layout.tags for each in self._open):
            return False
        return len(group.entries) < (group.count or 0) or tag in group.entries[0].fields

    def _take_misplaced(self, tag: int, value: str) -> None:
        """A tag that has no place in the layout. It ends neither the header nor a group."""
        if tag in self._tolerance.extra_tags:
            # Nothing tells whether it is of the entry that it follows or of what encloses that, so each gets it.
            entries = (group.entries[-1].fields for group in self._open if group.entries)
            self._take_extra(tag, value, [self._fields, *entries])
            return
        if tag <= 0 or not self._tolerance.ignores(tag):
            self._problem = self._problem or _misplaced_problem(self._dictionary, tag, self._name)
        self.placed.append(Placed(tag, value, (), checked=False))

    def _take_extra(self, tag: int, value: str, holders: list[dict[int, str]]) -> None:
        """Each holder keeps its first value. An answer may echo it, so what the dictionary forbids is dropped."""
        into = tuple(fields for fields in holders if value and tag not in fields)
        checked = bool(into) and tag in self._dictionary.fields
        kept = _allowed_part(self._dictionary, tag, value) if checked else value
        for fields in into if kept else ():
            fields[tag] = kept
        self.placed.append(Placed(tag, value, into if kept == value else (), checked))

    def _check_part(self, tag: int) -> None:
        label = self._dictionary.label
        part = self._plan.parts[tag]
        if tag in self._plan.in_two_parts and self._part <= _BODY:
            return
        if part < self._part and tag not in self._fields:
            text = f"{label(tag)} belongs to the {_PARTS[part]}; move it before the {_PARTS[self._part]} fields"
            self._fault(RejectReason.TAG_SPECIFIED_OUT_OF_REQUIRED_ORDER, tag, text)
        self._part = max(part, self._part)

    def _store(
        self, tag: int, value: str, into: dict[int, str], groups: dict[int, list[Entry]], layouts: dict[int, Layout]
    ) -> None:
        label = self._dictionary.label
        if tag in into:
            self._fault(RejectReason.TAG_APPEARS_MORE_THAN_ONCE, tag, f"{label(tag)} is repeated; send it once")
            return
        problem = value_problem(self._dictionary, tag, value)
        if problem and tag in self._tolerance.extra_tags and tag not in self._plan.vital:
            self._take_extra(tag, value, [into])
            return
        self._problem = self._problem or problem
        if value:
            into[tag] = value
        self.placed.append(Placed(tag, value, (into,), checked=True))
        if tag in layouts:
            groups[tag] = []
            self._open.append(_OpenGroup(tag, layouts[tag], None if problem else int(value), groups[tag]))

    def _is_in_open_group(self, tag: int) -> bool:
        *outer, group = self._open
        if tag not in group.layout.tags:
            return False
        if tag == group.layout.first_tag and tag in self._dictionary.unordered_tags:
            return True  # One entry too many is likelier than AllocAccount(79) both in its group and just after it.
        # A few tags belong both to a group and to what encloses it. Once the group is full, they go to the latter.
        full = len(group.entries) == group.count and (not group.entries or tag in group.entries[-1].fields)
        return not (full and (tag in self._plan.parts or any(tag in each.layout.tags for each in outer)))

    def _entry_for(self, tag: int, group: _OpenGroup) -> Entry:
        label = self._dictionary.label
        first, places = group.layout.first_tag, group.layout.tags
        repeated = bool(group.entries) and tag in group.entries[-1].fields
        if tag == first or not group.entries or (repeated and len(group.entries) != group.count):
            if tag != first and group.count != 0:
                text = f"an entry of {label(group.tag)} starts with {label(tag)}; start each with {label(first)}"
                self._fault(RejectReason.REPEATING_GROUP_FIELDS_OUT_OF_ORDER, tag, text)
            self._close_entry(group)
            group.nested = {}
            group.entries.append(Entry({}, group.nested))
        elif tag in self._dictionary.unordered_tags:
            return group.entries[-1]
        elif not (repeated or self._tolerance.any_order_in_groups) and places[tag] < places[group.last_tag]:
            text = f"{label(tag)} is out of order in {label(group.tag)}; move it before {label(group.last_tag)}"
            remedy = "set `validation: standard` for the session, or give its dialect a `dictionary` with this order"
            self._fault(RejectReason.REPEATING_GROUP_FIELDS_OUT_OF_ORDER, tag, text, remedy)
        group.last_tag = tag
        return group.entries[-1]

    def _close_entry(self, group: _OpenGroup) -> None:
        label = self._dictionary.label
        if group.entries and group.layout.required:
            self._require(group.layout.required, group.entries[-1].fields, f"each entry of {label(group.tag)}")

    def _close_group(self) -> None:
        label = self._dictionary.label
        group = self._open.pop()
        if len(group.entries) != group.count:
            text = (
                f"{label(group.tag)} is {group.count} but the entries that follow number {len(group.entries)}; correct "
                f"the count, start each entry with {label(group.layout.first_tag)}, and keep other fields out of them"
            )
            self._fault(RejectReason.INCORRECT_NUMINGROUP_COUNT_FOR_REPEATING_GROUP, group.tag, text)
        self._close_entry(group)

    def _require(self, required: tuple[int, ...], fields: dict[int, str], owner: str) -> None:
        label = self._dictionary.label
        for tag in required:
            if tag not in fields:
                self._fault(RejectReason.REQUIRED_TAG_MISSING, tag, f"{label(tag)} is missing; add it to {owner}")


def _allowed_part(dictionary: Dictionary, tag: int, value: str) -> str:
    """The value if the dictionary allows it. Of a list of codes, those that it has. Otherwise nothing."""
    if not value_problem(dictionary, tag, value):
        return value
    definition = checked_fields(dictionary)[tag]
    codes = value.split(" ") if definition.type == "MULTIPLEVALUESTRING" else []
    return " ".join(code for code in codes if code in definition.values)


def _remedy(tag: int, validation: str = "") -> str:
    level = f", set `validation: {validation}`," if validation else ","
    return f"add {tag} to the session's `extra_tags`{level} or give its dialect a `dictionary` that has the tag there"


def _misplaced_problem(dictionary: Dictionary, tag: int, message_name: str) -> Problem:
    version = dictionary.version
    advice = "leave it out, or list it in the session's extra_tags"
    remedy = _remedy(tag, "standard" if tag >= FIRST_USER_DEFINED_TAG else "lenient")
    if tag in dictionary.fields:
        text = f"{dictionary.label(tag)} is not a field of {message_name}; {advice}"
        return Problem(RejectReason.TAG_NOT_DEFINED_FOR_THIS_MESSAGE_TYPE, tag, text, remedy)
    if tag <= 0:
        return Problem(RejectReason.INVALID_TAG_NUMBER, tag, f"tag {tag} is invalid; a tag is a positive number")
    if tag < max(tag for tag in dictionary.fields.keys() - dictionary.unordered_tags if tag < FIRST_USER_DEFINED_TAG):
        return Problem(
            RejectReason.UNDEFINED_TAG, tag, f"tag {tag} is retired or unassigned in {version}; {advice}", remedy
        )
    kind = "user-defined, and validation is strict" if tag >= FIRST_USER_DEFINED_TAG else f"not a field of {version}"
    return Problem(RejectReason.INVALID_TAG_NUMBER, tag, f"tag {tag} is {kind}; {advice}", remedy)
