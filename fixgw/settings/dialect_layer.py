"""Lays one dialect file over the dialect that it extends, and refuses what would make the venue send invalid FIX."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

from fixgw.dialects import codes, meanings
from fixgw.dialects.definition import ENDINGS, EVENTS, Definition, FieldRule, Policy, Requirement, Wording, WordingTable
from fixgw.dialects.fitting import NO_DEFAULT, OWN_TAGS, STATED_TAGS, UNECHOED_TAGS, written_tags
from fixgw.dialects.meanings import Meaning, Meanings
from fixgw.settings import dialect_file
from fixgw.settings.dialect_draft import ORDERS, Draft, Members, Mistake
from fixgw.settings.dialect_file import ALL_EVENTS, OTHER_REASONS, DialectFile, stated
from fixgw.settings.reader import Node
from fixgw.settings.schema import KeyPath, error_at, key_error_at, suggestion
from fixgw.settings.values import shown
from fixgw.wire.dictionary import Dictionary, DictionaryError
from fixgw.wire.encoding import PASSWORD_TAGS
from fixgw.wire.standard import is_standard_tag
from fixgw.wire.tags import MsgType, Tag
from fixgw.wire.values import value_problem
from matching.model.reasons import Reason

T = TypeVar("T")

_REPORT, _CANCEL_REJECT = MsgType.EXECUTION_REPORT, MsgType.ORDER_CANCEL_REJECT
_ALWAYS_ANSWERED = ("status",)
# The keys whose value, if the file states it, takes the inherited one's place.
_REPLACED = {
    "comp_id": "comp_id",
    "validation": "validation",
    "timestamp_digits": "timestamp_digits",
    "allow_empty_values": "allow_empty_values",
    "reset_seq_num_flag": "serves_reset_flag",
    "leg_reports": "leg_reports",
    "no_order_id": "no_order_id",
}


class Layer:
    """Whatever the file names is put in the dictionary, so a few fields need no XML."""

    def __init__(self, parent: Definition, file: DialectFile, node: Node) -> None:
        self._parent = parent
        self._file = file
        self._node = node
        self._draft = Draft(parent.dictionary, parent.published)
        self._values: list[tuple[KeyPath, int, str]] = []  # these are checked once the dictionary is finished

    def definition(self) -> Definition:
        parent, file = self._parent, self._file
        self._declare()
        changes: dict[str, Any] = {name: getattr(file, key) for key, name in _REPLACED.items() if stated(file, key)}
        changes |= self._switches() | self._replace_rules()
        changes["requirements"] = self._requirements()
        changes["lengths"] = self._by_tag("lengths", parent.lengths, file.lengths, self._lengths)
        changes["allowed"] = self._by_tag("allow", parent.allowed, file.allow, self._allowed)
        changes["defaults"] = self._by_tag("defaults", parent.defaults, file.defaults, self._default)
        changes["examples"] = self._by_tag("examples", parent.examples, file.examples, self._constant)
        table = self._by_tag("meanings", parent.meanings.table, file.meanings, self._meaning)
        changes["instructions"] = {**parent.instructions, **self._instructions()}
        changes["statuses"] = self._statuses()
        changes["reasons"] = self._wordings("reasons", parent.reasons, Tag.ORD_REJ_REASON)
        changes["cancel_reasons"] = self._wordings("cancel_reasons", parent.cancel_reasons, Tag.CXL_REJ_REASON)
        flags = Meanings(table, parent.dictionary).tags(meanings.LIQUIDITIES)
        changes["echo"] = self._echo(flags)
        changes["reports"], changes["unreported"] = self._reports()
        changes["added"] = self._added()
        try:
            dictionary, published = self._draft.finish()
        except DictionaryError as error:
            raise self._node.place.error(str(error)) from None
        definition = replace(
            parent, dictionary=dictionary, published=published, meanings=Meanings(table, dictionary), **changes
        )
        self._check_values(published)
        self._check_omissions(published)
        self._check_repeats(definition)
        return definition

    @contextmanager
    def _at(self, *path: str | int) -> Iterator[None]:
        try:
            yield
        except Mistake as mistake:
            raise key_error_at(self._node, path, str(mistake)) from None

    def _by_tag(self, key: str, inherited: Mapping[int, T], given: Mapping[str, Any], read: Any) -> dict[int, T]:
        """The file's own entries come first. One that is `none` only takes the inherited one away."""
        own: dict[int, T | None] = {}
        for tag, (path, value) in self._by_tag_at((key,), given).items():
            with self._at(*path):
                own[tag] = None if value is None else read(path, tag, value)
        merged = own | {tag: value for tag, value in inherited.items() if tag not in own}
        return {tag: value for tag, value in merged.items() if value is not None}

    def _tags(self, path: KeyPath, names: Iterable[str]) -> tuple[int, ...]:
        tags = []
        for index, name in enumerate(names):
            with self._at(*path, index):
                tags.append(self._draft.tag(name))
        return tuple(tags)

    def _constant(self, path: KeyPath, tag: int, value: str) -> str:
        if any(self._draft.as_member(tag).values()) or self._draft.field(tag).type in ("DATA", "NUMINGROUP"):
            raise Mistake(f"{self._draft.label(tag)} is a group or a data field, and cannot have a value here")
        self._draft.declare(tag, None, None, {})
        self._values.append((path, tag, value))
        return value

    def _for_orders(self, tag: int) -> None:
        """Let each kind of order have a field whose value the venue keeps."""
        if tag in PASSWORD_TAGS:
            raise Mistake(f"{self._draft.label(tag)} is a secret, which the venue neither keeps nor sends")
        for msg_type in self._draft.msg_types("orders"):
            self._draft.add(msg_type, self._draft.as_member(tag))

    # The dictionary

    def _declare(self) -> None:
        for name, field in self._file.fields.items():
            with self._at("fields", name):
                self._draft.declare(self._draft.tag(name), field.name, field.type, field.values)
        for name in self._file.messages:  # first, so that `orders` stands for the new ones too
            with self._at("messages", name):
                self._draft.msg_types(name, may_be_new=True)
        for name, listed in self._file.messages.items():
            members = self._members(("messages", name), listed)
            for msg_type in self._draft.msg_types(name):
                self._draft.add(msg_type, members)

    def _members(self, path: KeyPath, listed: list[Any]) -> Members:
        members: Members = {}
        for index, item in enumerate(listed):
            with self._at(*path, index):
                if isinstance(item, str):
                    members |= self._draft.as_member(self._draft.tag(item.strip()))
                    continue
                name, inner = next(iter(item.items())) if isinstance(item, dict) and len(item) == 1 else ("", None)
                if not (isinstance(inner, list) and inner):
                    raise Mistake("write a field, or a group as its count field with the list of its members")
                members[self._draft.tag(name)] = self._members((*path, index, name), inner)
        return members

    # What the venue takes

    def _switches(self) -> dict[str, Any]:
        file, not_served = self._file, set()
        for index, name in enumerate(file.not_served):
            with self._at("not_served", index):
                not_served.update(self._draft.msg_types(name))
                if not not_served.isdisjoint(self._draft.taken.admin_types):
                    raise Mistake(f"{name} belongs to the session protocol, which every dialect has")
        switches = {
            "not_served": ("not_served", frozenset(not_served)),
            "series": ("spells_out_series", file.series == "root"),
            "duplicates": ("ignores_duplicates", file.duplicates == "ignore"),
            "after_pending_cancel": ("refuses_after_pending_cancel", file.after_pending_cancel == "reject"),
            "optional_reports": ("optional_reports", frozenset(file.optional_reports)),
            "pending_reports": ("pending_reports", frozenset(file.pending_reports)),
        }
        return dict(change for key, change in switches.items() if stated(file, key))

    def _replace_rules(self) -> dict[str, Any]:
        rules, changes = self._file.replace, dict[str, Any]()
        for key in ("inherits", "inherits_if_absent"):
            if stated(rules, key):
                changes[key] = self._tags(("replace", key), getattr(rules, key))
            for index, tag in enumerate(changes.get(key, ())):
                with self._at("replace", key, index):
                    if tag in NO_DEFAULT:
                        raise Mistake(f"a replace states its own {self._draft.label(tag)}")
                    self._for_orders(tag)
        if stated(rules, "keeps_priority"):
            changes["size_cut_keeps_priority"] = rules.keeps_priority == "size_cut"
        return changes

    def _requirements(self) -> dict[str, tuple[Requirement, ...]]:
        draft, requirements = self._draft, dict(self._parent.requirements)
        for name, fields in self._file.optional.items():
            with self._at("optional", name):
                for msg_type in draft.msg_types(name):
                    for tag in self._tags(("optional", name), fields):
                        draft.make_optional(msg_type, tag)
                        inherited = requirements.get(msg_type, ())
                        kept = (each for each in inherited if all(tag not in choice for choice in each.choices))
                        requirements[msg_type] = tuple(kept)
        for name, listed in self._file.require.items():
            with self._at("require", name):
                msg_types = draft.msg_types(name)
                if msg_types != [MsgType.LOGON] and not set(msg_types).isdisjoint(draft.taken.admin_types):
                    raise Mistake(f"{name} belongs to the session protocol, of which only a Logon can need more")
            for index, required in enumerate(listed):
                for requirement in self._requirement(("require", name, index), required):
                    tags = [*(tag for choice in requirement.choices for tag in choice), *dict(requirement.when)]
                    for msg_type in msg_types:
                        requirements[msg_type] = (*requirements.get(msg_type, ()), requirement)
                        with self._at("require", name, index):
                            self._require_place(msg_type, tags)
        return requirements

    def _requirement(self, path: KeyPath, required: dialect_file.Required) -> list[Requirement]:
        if not (required.fields or required.any_of) or not all(required.any_of):
            raise error_at(self._node, path, "it needs `fields` or `any_of`, with a field in each list")
        when = []
        for name, values in required.when.items():
            with self._at(*path, "when", name):
                tag = self._draft.tag(name)
                when.append((tag, self._allowed((*path, "when", name), tag, values)))
        is_short = isinstance(self._node.find(path).value, str)
        with self._at(*path):
            tags = (
                (self._draft.tag(required.fields[0]),) if is_short else self._tags((*path, "fields"), required.fields)
            )
        choices = tuple(self._tags((*path, "any_of", index), each) for index, each in enumerate(required.any_of))
        return [Requirement(each, tuple(when)) for each in (*(((tag,),) for tag in tags), choices) if each]

    def _require_place(self, msg_type: str, tags: Iterable[int]) -> None:
        members = self._draft.members(msg_type)
        for tag in tags:
            self._refuse_member_of_group(tag, members, "require")
            self._draft.add(msg_type, self._draft.as_member(tag))

    def _refuse_member_of_group(self, tag: int, members: Members, verb: str) -> None:
        group = next((count for count, inner in members.items() if tag in inner and tag not in members), None)
        if group is not None:
            label = self._draft.label
            raise Mistake(f"{label(tag)} stands inside the group {label(group)}; {verb} the group")

    def _lengths(self, path: KeyPath, tag: int, lengths: dialect_file.Lengths) -> tuple[int, int]:
        if lengths.min > lengths.max:
            raise Mistake("min is above max")
        return lengths.min, lengths.max

    def _allowed(self, path: KeyPath, tag: int, values: tuple[str, ...]) -> tuple[str, ...]:
        if not values:
            raise Mistake("it needs at least one value")
        return tuple(self._constant(path, tag, value) for value in values)

    def _default(self, path: KeyPath, tag: int, value: str) -> str:
        if tag in NO_DEFAULT:
            raise Mistake(f"each order states its own {self._draft.label(tag)}, so it can have no default")
        self._for_orders(tag)
        for msg_type in self._draft.msg_types("orders"):
            self._draft.make_optional(msg_type, tag)
        return self._constant(path, tag, value)

    def _meaning(self, path: KeyPath, tag: int, meaning: dialect_file.FieldMeaning) -> Meaning:
        if tag in NO_DEFAULT | STATED_TAGS or any(self._draft.as_member(tag).values()):
            raise Mistake(f"{self._draft.label(tag)} is a group, or means the same in every dialect")
        words = [word for each in meaning.codes.values() for word in each]
        if not all(meaning.codes.values()):
            raise Mistake("each code needs at least one word")
        if any(word in meanings.LIQUIDITIES for word in words):
            if tag in OWN_TAGS or self._draft.in_envelope(tag):
                raise Mistake(f"the venue has another use for {self._draft.label(tag)}")
            self._draft.add(_REPORT, {tag: {}})
        if any(word not in meanings.LIQUIDITIES for word in words) or meaning.word:
            self._for_orders(tag)
        for code, said in meaning.codes.items():
            if code != meanings.ANY_OTHER:
                self._draft.list_value(tag, code, said[0])
                self._constant((*path, code), tag, code)
        return meaning.word or meaning.codes

    def _instructions(self) -> dict[str, Policy]:
        policies = {}
        for word, instruction in self._file.instructions.items():
            with self._at("instructions", word):
                do = instruction.do
                if not do or (len(do) > 1 and not {"reject", "ignore"}.isdisjoint(do)):
                    raise Mistake("write one of accept, reject and ignore, or what it becomes")
                if word in codes.ORD_TYPE and do not in (("accept",), ("reject",)):
                    raise Mistake("an order type can only be accepted or rejected")
            becomes = tuple(word if each == "accept" else each for each in do if each != "ignore")
            policies[word] = Policy(None if do == ("reject",) else becomes, instruction.only_for)
        return policies

    # What the venue sends

    def _echo(self, flags: tuple[int, ...]) -> tuple[int, ...]:
        draft, echo = self._draft, list(self._parent.echo)
        for index, tag in enumerate(self._tags(("echo",), self._file.echo)):
            with self._at("echo", index):
                if draft.in_envelope(tag):
                    raise Mistake(f"{draft.label(tag)} belongs to the header or the trailer, and cannot be echoed")
                if tag in UNECHOED_TAGS or tag in flags:
                    raise Mistake(f"the venue writes {draft.label(tag)} itself, so a report would have it twice")
                self._refuse_member_of_group(
                    tag, draft.members(ORDERS[0]) if draft.has_message(ORDERS[0]) else {}, "echo"
                )
                self._for_orders(tag)
            members = draft.as_member(tag)
            # The standard says which of its fields an OrderCancelReject may have, and so does a dictionary.
            if tag not in draft.members(_REPORT) and not is_standard_tag(tag) and draft.has_message(_CANCEL_REJECT):
                draft.add(_CANCEL_REJECT, members)
            if tag not in draft.members(_REPORT) or not any(members.values()):
                draft.add(_REPORT, members)
            echo += members
        return tuple(dict.fromkeys(echo))

    def _added(self) -> dict[str, Mapping[int, str]]:
        added = dict(self._parent.added)
        for name, fields in self._file.add.items():
            with self._at("add", name):
                msg_types = self._draft.msg_types(name)
            for msg_type in msg_types:
                own = self._by_tag_at(("add", name), fields)
                for tag, (path, value) in own.items():
                    with self._at(*path):
                        if value is not None:
                            self._place_in(msg_type, tag)
                            self._constant(path, tag, value)
                merged = {**added.get(msg_type, {}), **{tag: value for tag, (_, value) in own.items()}}
                added[msg_type] = {tag: value for tag, value in merged.items() if value is not None}
        return added

    def _by_tag_at(self, path: KeyPath, given: Mapping[str, T]) -> dict[int, tuple[KeyPath, T]]:
        found: dict[int, tuple[KeyPath, T]] = {}
        for name, value in given.items():
            with self._at(*path, name):
                if (tag := self._draft.tag(name)) in found:
                    raise Mistake(f"{self._draft.label(tag)} is given twice")
                found[tag] = (*path, name), value
        return found

    def _place_in(self, msg_type: str, tag: int) -> None:
        if self._draft.in_envelope(tag):
            raise Mistake(f"{self._draft.label(tag)} belongs to the header or the trailer, which the session writes")
        self._draft.add(msg_type, {tag: {}})

    def _reports(self) -> tuple[dict[str, Mapping[int, FieldRule]], frozenset[str]]:
        reports = {event: dict(self._parent.reports.get(event, {})) for event in EVENTS}
        unreported = set(self._parent.unreported)
        for name, fields in sorted(self._file.reports.items(), key=lambda each: each[0] != ALL_EVENTS):
            if fields is None:
                if name in (ALL_EVENTS, *_ALWAYS_ANSWERED):
                    raise error_at(self._node, ("reports", name), "these reports cannot be left out")
                unreported.add(name)
                continue
            unreported.discard(name)
            for tag, (path, field) in self._by_tag_at(("reports", name), fields).items():
                with self._at(*path):
                    rule = self._field_rule(path, name, tag, field)
                for event in EVENTS if name == ALL_EVENTS else (name,):
                    reports[event][tag] = rule
                    if rule.source == tag:  # a field that is taken from itself is as usual again
                        del reports[event][tag]
        return {**reports}, frozenset(unreported)

    def _field_rule(self, path: KeyPath, event: str, tag: int, field: dialect_file.ReportField | None) -> FieldRule:
        label = self._draft.label(tag)
        if field is None:
            is_needed = tag in STATED_TAGS or (tag == Tag.ORDER_ID and event != "rejected")
        elif tag == Tag.EXEC_TYPE:
            is_needed = field.default is not None or self._is_itself(field, tag)
        else:
            is_needed = tag in (*STATED_TAGS, Tag.ORDER_ID) and not self._is_itself(field, tag)
        if is_needed:
            raise Mistake(f"a client cannot do without {label} as the venue writes it")
        if field is None:
            return FieldRule("none")
        if len([each for each in (field.value, field.default, field.source) if each is not None]) != 1:
            raise Mistake("write a constant, none, {default: VALUE} or {from: FIELD}")
        self._place_in(_REPORT, tag)
        if field.source is None:
            text = self._constant(path, tag, field.value or field.default or "")
            return FieldRule("constant" if field.value else "default", text)
        if field.source.casefold() != "reason":
            return FieldRule("copy", source=self._draft.tag(field.source))
        if tag != Tag.ORD_REJ_REASON or event not in ("rejected", *ENDINGS.values()):
            raise Mistake("the reason's code goes only in OrdRejReason(103), when an order is rejected or ended")
        return FieldRule("reason")

    def _is_itself(self, field: dialect_file.ReportField, tag: int) -> bool:
        return field.source is not None and self._draft.tag(field.source) == tag

    def _statuses(self) -> dict[str, str]:
        statuses = {**self._parent.statuses, **self._file.statuses}
        for status, code in self._file.statuses.items():
            with self._at("statuses", status):
                if code is not None:
                    self._constant(("statuses", status), Tag.ORD_STATUS, code)
                elif status not in ("pending_cancel", "pending_replace", "replaced"):
                    raise Mistake("an order can be in this state, so it needs a code")
        return {status: code for status, code in statuses.items() if code is not None}

    def _wordings(self, key: str, inherited: WordingTable, tag: int) -> WordingTable:
        table = dict(inherited)
        for name, listed in getattr(self._file, key).items():
            reason = None if name == OTHER_REASONS else Reason(name)
            table[reason] = (*(Wording(each.text, each.code, each.when) for each in listed), *table.get(reason, ()))
            for each in listed:
                if each.code is not None:
                    self._draft.list_value(tag, str(each.code), name)
        return table

    # Checks that need the finished dictionary

    def _check_values(self, dictionary: Dictionary) -> None:
        for path, tag, value in self._values:
            if problem := value_problem(dictionary, tag, value):
                named = {name.lower(): code for code, name in dictionary.fields[tag].values.items()}
                advice = f"; its code is {named[value.lower()]}" if value.lower() in named else ""
                advice = advice or suggestion(value, dictionary.fields[tag].values) or f": {problem.text}"
                raise error_at(self._node, path, f"{shown(value)} is no value of {dictionary.label(tag)}{advice}")

    def _check_omissions(self, dictionary: Dictionary) -> None:
        for name, fields in self._file.reports.items():
            for tag, (path, field) in self._by_tag_at(("reports", name), fields or {}).items():
                with self._at(*path):
                    if field is None and tag in dictionary.body_layout(_REPORT).required:
                        raise Mistake(f"the dictionary requires {dictionary.label(tag)}; list it under `optional` too")
                    if tag in dictionary.count_tags:
                        raise Mistake(f"{dictionary.label(tag)} is a group, which a report has whole or not at all")

    def _check_repeats(self, definition: Definition) -> None:
        """A constant must not be in a field that the message may have already."""
        for msg_type, constants in definition.added.items():
            for tag in written_tags(definition, msg_type).intersection(constants):
                places = [
                    path
                    for name, fields in self._file.add.items()
                    for each, (path, _) in self._by_tag_at(("add", name), fields).items()
                    if each == tag and msg_type in self._draft.msg_types(name)
                ]
                message = definition.published.message_label(msg_type)
                advice = "; set it under `reports`" if msg_type == _REPORT else ""
                cause = f"{message} may have {definition.published.label(tag)} already, so it cannot be added{advice}"
                raise key_error_at(self._node, places[0] if places else (), cause)
