"""What one dialect file can say. Names of fields and messages stay text here, since only its dictionary knows them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, Field, GetCoreSchemaHandler, GetJsonSchemaHandler, WithJsonSchema
from pydantic_core import CoreSchema, core_schema

from fixgw.dialects import meanings
from fixgw.dialects.definition import ASKED, DETAILS, EVENTS, PLAIN, STANDARD, STATUSES, LegReports
from fixgw.settings.fields import Code, FileName, Flag, Line, Name, UnicodeLine
from fixgw.settings.schema import Section, one_of
from fixgw.settings.values import NOTHING, from_text, refusal, whole_number
from fixgw.wire.parser import Validation
from fixgw.wire.values import TYPES
from matching.model.reasons import Reason

ALL_EVENTS = "all"
OTHER_REASONS = "other"
_DIGITS = range(0, 10, 3)
_TEXT = {"type": ["string", "number"]}


def _word(*words: str) -> list[Any]:
    """The annotations of a word from a list."""
    return [one_of(words), WithJsonSchema({"type": "string", "enum": list(words)})]


@dataclass(frozen=True)
class _Short:
    """A lone value stands for a list of one. With `key`, anything but a mapping stands for one with that key."""

    key: str | None = None

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self._in_full, handler(source))

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        full = handler(schema)
        part = handler.resolve_ref_schema(full)["properties"][self.key] if self.key else full["items"]
        return {"anyOf": [full, part]}

    def _in_full(self, value: object) -> object:
        if self.key is None:
            return value if isinstance(value, list | tuple) else [value]
        return value if isinstance(value, Mapping) else {self.key: value}


def _none(value: object) -> object:
    """`none` takes back what a file inherits. A value that is left out by mistake must not do that."""
    if value is None:
        raise refusal("it has no value; give it one, write none, or remove the key")
    return None if value in NOTHING else value


_OR_NONE = BeforeValidator(_none)
_LISTED = _Short()

FieldName = Name  # or a tag
Fields = Annotated[tuple[FieldName, ...], _LISTED]
Values = Annotated[tuple[Line, ...], _LISTED]
Event = Annotated[str, *_word(*EVENTS)]
Length = Annotated[int, whole_number(1, 1_000_000)]


class DeclaredField(Section):
    name: Name | None = Field(default=None, description="Its name, if the key is a tag.")
    type: Annotated[str, *_word(*sorted(kind.lower() for kind in TYPES))] | None = Field(
        default=None, description="Its type; a new field is a string."
    )
    values: dict[Line, Name] = Field(default={}, description="The name of each code that it gains.")


class Required(Section):
    fields: Fields = Field(default=(), description="Fields that must all be there.")
    any_of: tuple[Fields, ...] = Field(default=(), description="Fields, or lists of them, of which one must be there.")
    when: dict[FieldName, Values] = Field(default={}, description="Only if each of these has one of its values.")


class Lengths(Section):
    min: Length = Field(default=1, description="The fewest characters.")
    max: Length = Field(default=1_000_000, description="The most characters.")


class FieldMeaning(Section):
    """A file gives either the word alone, or the mapping of codes alone."""

    word: Annotated[str, *_word(*meanings.FIELD_WORDS)] | None = None
    codes: dict[Line, Annotated[tuple[Annotated[str, *_word(*meanings.VALUE_WORDS)], ...], _LISTED]] = Field(default={})


def _meaning(value: object) -> object:
    return None if _none(value) is None else {"codes" if isinstance(value, Mapping) else "word": value}


_WORDS = {"enum": list(meanings.VALUE_WORDS)}
_MEANING_SCHEMA = {
    "anyOf": [
        {"enum": [*meanings.FIELD_WORDS, "none"]},
        {"type": "object", "additionalProperties": {"anyOf": [_WORDS, {"type": "array", "items": _WORDS}]}},
    ]
}
_OUTCOMES = ("accept", "reject", "ignore", *meanings.TIMES_IN_FORCE, *meanings.ROUTINGS, *meanings.INSTRUCTIONS)


class Instruction(Section):
    do: Annotated[tuple[Annotated[str, *_word(*_OUTCOMES)], ...], _LISTED] = Field(
        default=("accept",), description="Accept, reject or ignore it; or what it becomes."
    )
    only_for: Annotated[tuple[Annotated[str, *_word(*meanings.CAPACITIES)], ...], _LISTED] | None = Field(
        default=None, description="The capacities that may ask for it."
    )


class Replace(Section):
    inherits: Fields = Field(default=(), description="Fields that stay the order's, whatever the replace says.")
    inherits_if_absent: Fields = Field(default=(), description="Fields that stay unless the replace has them.")
    keeps_priority: Annotated[str, *_word("size_cut", "never")] = Field(
        default="size_cut", description="When a replaced order keeps its place in the queue."
    )


class ReportField(Section):
    value: Line | None = Field(default=None, description="A constant.")
    default: Line | None = Field(default=None, description="A constant for a report that has no value of its own.")
    source: FieldName | None = Field(
        default=None, alias="from", description="Another field of the report, or `reason` for the reason's code."
    )


class Worded(Section):
    when: Annotated[str, *_word(*DETAILS)] | None = Field(default=None, description="Only in this case of the reason.")
    code: Code | None = Field(default=None, description="What to send in OrdRejReason(103) or CxlRejReason(102).")
    text: Line | None = Field(default=None, description="What to send in Text(58).")


_Wordings = dict[Annotated[str, *_word(*Reason, OTHER_REASONS)], Annotated[tuple[Worded, ...], _LISTED]]
_ReportFields = dict[FieldName, Annotated[Annotated[ReportField, _Short("value")] | None, _OR_NONE]]
_Members = Annotated[list[Any], WithJsonSchema({"type": "array", "items": {"anyOf": [_TEXT, {"type": "object"}]}})]
_Digits = Annotated[
    int,
    from_text(lambda text: int(text) if text in map(str, _DIGITS) else None, "0, 3, 6 or 9"),
    WithJsonSchema({"enum": list(_DIGITS)}),
]


class DialectFile(Section):
    """How a FIX session speaks. A key that is left out is as in the dialect that the file extends."""

    extends: FileName = Field(default=STANDARD, description="The bundled dialect or the file that this one builds on.")
    description: UnicodeLine = Field(default="", description="One line that says whose interface it is.")
    begin_string: Annotated[str, *_word(*PLAIN)] | None = Field(
        default=None, description="Start again from the standard dictionary of this version."
    )
    dictionary: FileName | None = Field(default=None, description="A QuickFIX XML file, in place of the dictionary.")
    fields: dict[FieldName, Annotated[DeclaredField, _Short("name")]] = Field(
        default={}, description="New fields by tag, and new values of any field."
    )
    messages: dict[Name, _Members] = Field(default={}, description="The fields and groups that each message gains.")
    comp_id: Name | None = Field(default=None, description="The venue's CompID, unless the venue file has one.")
    validation: Annotated[Validation, one_of(Validation)] | None = Field(
        default=None, description="The level of validation, unless the session has one."
    )
    timestamp_digits: _Digits = Field(default=3, description="Of the second's fraction, in what the venue sends.")
    allow_empty_values: Flag = Field(default=False, description="Take a field with no value as absent.")
    reset_seq_num_flag: Flag = Field(default=True, description="Whether a Logon may have ResetSeqNumFlag(141)=Y.")
    not_served: tuple[Name, ...] = Field(default=(), description="Messages that get a BusinessMessageReject.")
    require: dict[Name, Annotated[tuple[Annotated[Required, _Short("fields")], ...], _LISTED]] = Field(
        default={}, description="By message: the fields that it must have."
    )
    optional: dict[Name, Fields] = Field(default={}, description="By message: the fields that it no longer needs.")
    lengths: dict[FieldName, Annotated[Annotated[Lengths, _Short("max")] | None, _OR_NONE]] = Field(
        default={}, description="The most characters of a field, or the fewest and the most."
    )
    allow: dict[FieldName, Annotated[Values | None, _OR_NONE]] = Field(
        default={}, description="The only values that a client may send in a field."
    )
    defaults: dict[FieldName, Annotated[Line | None, _OR_NONE]] = Field(
        default={}, description="What an order has in a field that it leaves out."
    )
    examples: dict[FieldName, Line] = Field(
        default={}, description="What fixgw's own clients send in a required field."
    )
    meanings: dict[
        FieldName, Annotated[FieldMeaning | None, BeforeValidator(_meaning), WithJsonSchema(_MEANING_SCHEMA)]
    ] = Field(default={}, description="What a field, or each of its values, means.")
    instructions: dict[Annotated[str, *_word(*ASKED)], Annotated[Instruction, _Short("do")]] = Field(
        default={}, description="What happens to an order that asks for something."
    )
    series: Annotated[str, *_word("any", "root")] = Field(
        default="any", description="Whether Symbol(55) may be an OSI symbol, or is always the root."
    )
    replace: Replace = Field(default=Replace(), description="What a replace inherits, and its priority.")
    duplicates: Annotated[str, *_word("reject", "ignore")] = Field(
        default="reject", description="Whether a request with a used ClOrdID(11) is answered."
    )
    after_pending_cancel: Annotated[str, *_word("queue", "reject")] = Field(
        default="queue", description="What happens to a cancel or replace of an order whose cancel is pending."
    )
    echo: Fields = Field(default=(), description="Fields and groups that come back on every report of the order.")
    add: dict[Name, dict[FieldName, Annotated[Line | None, _OR_NONE]]] = Field(
        default={}, description="By message: constants that the venue adds to it."
    )
    reports: dict[Annotated[str, *_word(ALL_EVENTS, *EVENTS)], Annotated[_ReportFields | None, _OR_NONE]] = Field(
        default={}, description="By event: the fields of its ExecutionReport that differ, or none for no report."
    )
    optional_reports: tuple[Event, ...] = Field(
        default=(), description="Events that are reported only to a session that has optional_reports."
    )
    pending_reports: tuple[Annotated[str, *_word("cancel", "replace")], ...] = Field(
        default=(), description="Requests that get a pending report before they are carried out."
    )
    leg_reports: Annotated[LegReports, one_of(get_args(LegReports))] = Field(
        default="order_and_legs", description="Whether a complex order is reported as a whole, by its legs, or both."
    )
    no_order_id: Line = Field(default="NONE", description="OrderID(37) when there is no order.")
    statuses: dict[Annotated[str, *_word(*STATUSES)], Annotated[Line | None, _OR_NONE]] = Field(
        default={}, description="The code of each state in OrdStatus(39)."
    )
    reasons: _Wordings = Field(default={}, description="The code and the text of each reason in an ExecutionReport.")
    cancel_reasons: _Wordings = Field(default={}, description="The same in an OrderCancelReject.")


def stated(section: Section, key: str) -> bool:
    return key in section.model_fields_set
