"""All that a dialect says, as one value. fixgw/settings/dialects.py makes it from a chain of files."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from fixgw.dialects import codes
from fixgw.dialects.meanings import INSTRUCTIONS, SIZED_INSTRUCTIONS, TIMES_IN_FORCE, Meanings
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.parser import Validation
from fixgw.wire.standard import STANDARDS
from matching.model.orders import Status
from matching.model.reasons import Reason

STANDARD = "fix44"  # every dialect extends it in the end, and the tools are written in its terms
PLAIN = {"FIX.4.4": STANDARD, "FIX.4.2": "fix42"}  # the dialect of each BeginString(8) that is no venue's own

# The kinds of ExecutionReport.
EVENTS = (
    *("accepted", "rejected", "partial_fill", "fill", "replaced", "cancelled", "cancelled_by_venue", "expired"),
    *("done_for_day", "restated", "busted", "corrected", "pending_cancel", "pending_replace", "status"),
)
ENDINGS: Mapping[Status, str] = {
    "cancelled": "cancelled_by_venue",
    "expired": "expired",
    "done_for_day": "done_for_day",
}
# An order's own states, and three that OrdStatus(39) may show in their place.
STATUSES: tuple[str, ...] = (*get_args(Status), "pending_cancel", "pending_replace", "replaced")
# All that an order can ask for, and so all that a dialect can reject, ignore or turn into something else.
ASKED: tuple[str, ...] = (*codes.ORDER_TYPES.values(), *TIMES_IN_FORCE, *INSTRUCTIONS, *SIZED_INSTRUCTIONS)
# The values of Explanation.detail, by which a dialect can word one reason in several ways.
DETAILS = (*ASKED, "stop_price", "below_filled", "other_side", "other_series", *get_args(Status)[2:])

LegReports = Literal["order_and_legs", "order", "legs"]


class Requirement(NamedTuple):
    """A message must have all the fields of one of the choices, if each field of `when` has one of its values."""

    choices: tuple[tuple[int, ...], ...]
    when: tuple[tuple[int, tuple[str, ...]], ...] = ()


class Policy(NamedTuple):
    """What happens to an order that asks for something."""

    becomes: tuple[str, ...] | None  # None: it is rejected. Empty: the instruction is ignored.
    only_for: tuple[str, ...] | None = None  # the capacities that may ask for it


class FieldRule(NamedTuple):
    """What a report has in a field, in place of the usual. A default is for a report that has no value of its own."""

    kind: Literal["constant", "default", "copy", "reason", "none"]
    text: str = ""
    source: int = 0  # the tag to copy


class Wording(NamedTuple):
    """A venue's Text(58) and reject code for a reason, or for one case of it. What it leaves open, the next decides."""

    text: str | None
    code: int | None
    detail: str | None = None


# By reason, or None for any other. Of a reason's wordings, the first that fits holds.
WordingTable = Mapping[Reason | None, tuple[Wording, ...]]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Definition:
    """It never changes, so all the sessions of a dialect share one. docs/dialects.md explains each part."""

    name: str  # a bundled name, or the name of the file
    source: str  # what `load_dialect` takes to give it again: the bundled name, or the file's absolute path
    key: str  # the bundled name; or the plain dialect of its version, "+", and a digest of all that its files say
    description: str
    base: "Definition | None"  # the standard dialect, unless this is it
    dictionary: Dictionary  # what the venue takes
    published: Dictionary  # what a client needs: the same, but without the tags that the venue only tolerates
    comp_id: str | None
    validation: Validation | None
    timestamp_digits: int
    allow_empty_values: bool
    serves_reset_flag: bool
    not_served: frozenset[str]
    requirements: Mapping[str, tuple[Requirement, ...]]  # by MsgType(35), beyond the dictionary's
    lengths: Mapping[int, tuple[int, int]]  # the least and the most
    allowed: Mapping[int, tuple[str, ...]]
    defaults: Mapping[int, str]
    examples: Mapping[int, str]
    meanings: Meanings
    instructions: Mapping[str, Policy]
    spells_out_series: bool
    inherits: tuple[int, ...]
    inherits_if_absent: tuple[int, ...]
    size_cut_keeps_priority: bool
    ignores_duplicates: bool
    refuses_after_pending_cancel: bool
    echo: tuple[int, ...]
    added: Mapping[str, Mapping[int, str]]  # by MsgType(35)
    reports: Mapping[str, Mapping[int, FieldRule]]  # by event
    unreported: frozenset[str]
    optional_reports: frozenset[str]
    pending_reports: frozenset[str]  # "cancel" and "replace": those that always get one before their answer
    leg_reports: LegReports
    no_order_id: str
    statuses: Mapping[str, str]
    reasons: WordingTable
    cancel_reasons: WordingTable
    warnings: tuple[str, ...]  # what its dictionary keeps the venue from doing

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Definition) and (self.source, self.key) == (other.source, other.key)

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return f"<dialect {self.name}>"

    @property
    def standard(self) -> "Definition":
        return self.base or self

    @property
    def begin_string(self) -> str:
        return self.dictionary.begin_string

    @property
    def has_avg_px(self) -> bool:
        """Whether AvgPx(6) is the order's average price."""
        return 6 not in self.reports["fill"]

    @property
    def required_header(self) -> list[int]:
        """The header fields that every NewOrderSingle needs, beyond those that FIX requires."""
        header, usual = self.dictionary.header, STANDARDS[self.begin_string].header.required
        listed = self.requirements.get("D", ())
        needed = (tag for tag in header.tags if tag in header.required or Requirement(((tag,),)) in listed)
        return [tag for tag in needed if tag not in usual]

    def serves(self, msg_type: str) -> bool:
        """Whether the dialect has this type of message. The venue may still have no use for it."""
        return msg_type in self.dictionary.messages and msg_type not in self.not_served

    def policy(self, word: str) -> Policy:
        return self.instructions.get(word) or Policy((word,))

    def is_reported(self, event: str, with_optional: bool = False) -> bool:
        return event not in self.unreported and (with_optional or event not in self.optional_reports)

    def demands(self, tag: int) -> bool:
        """Whether every NewOrderSingle has this field, as sent or by default."""
        return tag in self.defaults or Requirement(((tag,),)) in self.requirements.get("D", ())
