"""A plan after loading: its tests and their steps."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Self

from fixgw.script.actions import ActionCall
from fixgw.script.matchers import Pattern
from fixgw.script.scenario import DEFAULT_SERIES
from fixgw.wire.tags import MsgType

LOG_ON = "log_on"
LOG_ON_DROP_COPY = "log_on_drop_copy"
WAIT = "wait"
DROP_COPY = "drop_copy"
DISCONNECT = "disconnect"
AWAITED = (DISCONNECT, "drop_inbound")


@dataclass(frozen=True, slots=True)
class Instruct:
    """Tells the tester, a person or a program, what to make the OMS do."""

    details: Mapping[str, str]  # `text`, `do`, and whatever else a program is given.
    legs: tuple[Mapping[str, str], ...] = ()

    @property
    def do(self) -> str | None:
        return self.details.get("do")


@dataclass(frozen=True, slots=True)
class Receive:
    """Waits for a message from the OMS, and checks it."""

    pattern: Pattern


@dataclass(frozen=True, slots=True)
class ReceiveNo:
    """Checks that the OMS, once it has read all that was sent to it, has sent no such message."""

    pattern: Pattern


@dataclass(frozen=True, slots=True)
class Await:
    """Waits for the connection to end, or for the fault `drop_inbound` to lose a message."""

    event: str


@dataclass(frozen=True, slots=True)
class Expect:
    """Waits for a message from the venue to the OMS."""

    pattern: Pattern


@dataclass(frozen=True, slots=True)
class Sync:
    """Waits until the OMS is logged on and has read all that was sent to it."""


@dataclass(frozen=True, slots=True)
class Ask:
    """Asks the tester what the OMS shows, and checks the answer."""

    about: str
    names: Mapping[str, str]  # `order` and `series`, where they say which one is meant.
    expected: Mapping[str, tuple[str | None, ...]]


Detail = Instruct | Receive | ReceiveNo | Await | Expect | Sync | Ask | ActionCall
Within = float | Literal["heartbeat"] | None


@dataclass(frozen=True, slots=True)
class Step:
    detail: Detail
    line: int
    source: tuple[str, ...]
    hint: str | None = None
    within: Within = None
    on_drop_copy: bool = False
    conditions: tuple[tuple[str, bool], ...] = ()  # Events, and whether the dialect must report each for it to run.
    warns: bool = False  # If it fails, the test ends there, and passes with a warning.


@dataclass(frozen=True, slots=True)
class PlanTest:
    id: str
    name: str
    group: str
    rule: str | None
    mandatory: bool
    profiles: tuple[str, ...]  # Empty: it applies under all.
    allowed_findings: frozenset[str]
    auction_notices: bool
    series: str
    file: Path
    line: int
    steps: tuple[Step, ...]

    @classmethod
    def check(cls, check_id: str, name: str, group: str, mandatory: bool = True) -> Self:
        """A check of own flow or of a log. It has no steps, and is chosen, waived and reported as a test is."""
        return cls(check_id, name, group, None, mandatory, (), frozenset(), False, DEFAULT_SERIES, Path(), 0, ())

    def applies_under(self, profile: str) -> bool:
        return not self.profiles or profile in self.profiles

    def performs(self, action: str) -> bool:
        return any(isinstance(step.detail, ActionCall) and step.detail.name == action for step in self.steps)

    @property
    def has_drop_copy(self) -> bool:
        return any(step.on_drop_copy for step in self.steps)

    @property
    def opens_with_logon(self) -> bool:
        """Whether its first check is of the OMS's Logon, which may have come before the test began."""
        details = (step.detail for step in self.steps)
        checks = (each for each in details if not (isinstance(each, Instruct) and each.do in (LOG_ON, WAIT)))
        first = next(checks, None)
        return isinstance(first, Receive) and first.pattern.msg_type == MsgType.LOGON


@dataclass(frozen=True, slots=True)
class Plan:
    name: str
    tests: tuple[PlanTest, ...]
    left_out: int = 0  # How many tests --group and --test have left out.
    has_standard_tests: bool = False
    digest: str = ""  # Of all that the plan was made from, so that a report says just which plan it is about.
    waivers: Mapping[str, str] = field(default_factory=dict)  # The reason, by test ID.
    skipped: frozenset[str] = frozenset()  # The IDs that --skip names.
    blotter_columns: Mapping[str, str] = field(default_factory=dict)  # The export's header, by our name for the column.

    def excuse(self, test_id: str) -> str | None:
        """Why the plan or the command line keeps this test from running."""
        if test_id in self.waivers:
            return f"waived: {self.waivers[test_id]}"
        return "left out with --skip" if test_id in self.skipped else None
