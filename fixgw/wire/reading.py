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
from fixgw.wire.values import quoted, value_problem

_OPENING = re.compile(r"8=([^\x01]*)\x019=[^\x01]*\x0135=([^\x01]*)\x01")
_TAG = re.compile(r"-?[0-9]{1,18}")
_PARTS = ("header", "body", "trailer")


@dataclass(frozen=True, slots=True)
class Tolerance:
    """What a reader lets pass."""

    extra_tags: frozenset[int]
    ignores: Callable[[int], bool]
    """Whether to drop a tag that is not of the message type."""
    any_order_in_groups: bool


class Placed(NamedTuple):
    """One field as it was read."""

    tag: int
    value: str
    into: dict[int, str] | None
    """The fields of the message or entry that took it. None if it was dropped."""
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
    )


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

    def _fault(self, reason: RejectReason, tag: int, text: str) -> None:
        self._problem = self._problem or Problem(reason, tag, text)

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
                    self._require_length(tag, before)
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

    def _require_length(self, tag: int, before: int) -> None:
        label = self._dictionary.label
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
        label = self._dictionary.label
        if tag not in self._plan.known:
            self._take_misplaced(tag, value)
            return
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
            self._fault(RejectReason.REPEATING_GROUP_FIELDS_OUT_OF_ORDER, tag, text)

    def _take_misplaced(self, tag: int, value: str) -> None:
        """A tag that has no place in the layout. It ends neither the header nor a group."""
        into, checked = None, False
        if tag not in self._tolerance.extra_tags and (tag <= 0 or not self._tolerance.ignores(tag)):
            self._problem = self._problem or _misplaced_problem(self._dictionary, tag, self._name)
        elif tag in self._tolerance.extra_tags and value and tag not in self._fields:
            # An answer may echo an extra tag, so one whose value the dictionary forbids is dropped with no Reject.
            checked = tag in self._dictionary.fields
            if not (checked and value_problem(self._dictionary, tag, value)):
                into = self._fields
                into[tag] = value
        self.placed.append(Placed(tag, value, into, checked))

    def _check_part(self, tag: int) -> None:
        label = self._dictionary.label
        part = self._plan.parts[tag]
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
        self._problem = self._problem or problem
        if value:
            into[tag] = value
        self.placed.append(Placed(tag, value, into, checked=True))
        if tag in layouts:
            groups[tag] = []
            self._open.append(_OpenGroup(tag, layouts[tag], None if problem else int(value), groups[tag]))

    def _is_in_open_group(self, tag: int) -> bool:
        *outer, group = self._open
        if tag not in group.layout.tags:
            return False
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
            self._fault(RejectReason.REPEATING_GROUP_FIELDS_OUT_OF_ORDER, tag, text)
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


def _misplaced_problem(dictionary: Dictionary, tag: int, message_name: str) -> Problem:
    version = dictionary.version
    advice = "leave it out, or list it in the session's extra_tags"
    if tag in dictionary.fields:
        text = f"{dictionary.label(tag)} is not a field of {message_name}; {advice}"
        return Problem(RejectReason.TAG_NOT_DEFINED_FOR_THIS_MESSAGE_TYPE, tag, text)
    if tag <= 0:
        return Problem(RejectReason.INVALID_TAG_NUMBER, tag, f"tag {tag} is invalid; a tag is a positive number")
    if tag < max(tag for tag in dictionary.fields if tag < FIRST_USER_DEFINED_TAG):
        return Problem(RejectReason.UNDEFINED_TAG, tag, f"tag {tag} is retired or unassigned in {version}; {advice}")
    kind = "user-defined, and validation is strict" if tag >= FIRST_USER_DEFINED_TAG else f"not a field of {version}"
    return Problem(RejectReason.INVALID_TAG_NUMBER, tag, f"tag {tag} is {kind}; {advice}")
