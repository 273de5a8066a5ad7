"""The results of a run. Every kind of report is made from these classes alone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from fixgw.venue.findings.record import Finding
from fixgw.wire.dictionary import Dictionary


class Outcome(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    SKIPPED = "skipped"  # It does not apply here.
    NOT_DONE = "not_done"  # It applies, but the run ended first. Never a pass.


class Direction(StrEnum):
    TO_VENUE = "to_venue"
    FROM_VENUE = "from_venue"
    ACTION = "action"


@dataclass(frozen=True, slots=True)
class Rung:
    """One line of a ladder diagram: a message between client and venue, or a control action."""

    session: str  # Empty for an action that concerns no session.
    direction: Direction
    text: str  # Raw FIX, with SOH between the fields, or an action in words. Reports mask its secrets.
    line: int | None = None  # The line of the step that was running.
    dictionary: Dictionary | None = None  # Names the fields of a message. An action has none.


@dataclass(frozen=True, slots=True)
class Mismatch:
    """A field that was not as expected, all in the words that a person will read."""

    field: str  # ExecType(150)
    expected: str
    actual: str


@dataclass(frozen=True, slots=True)
class Failure:
    cause: str
    file: Path | str = ""
    line: int | None = None  # The line of the file, from 1, on which `source` begins.
    source: Sequence[str] = ()  # The step's lines as written.
    mismatches: Sequence[Mismatch] = ()
    mismatch_line: int | None = None  # The line of the file that holds the first mismatch.
    grave: bool = False  # A duplicate order or a wrong book, which fails the verdict even in an optional test.


@dataclass(frozen=True, slots=True)
class CaseResult:
    name: str
    file: Path | str = ""
    line: int | None = None
    rule: str | None = None
    group: str = ""
    tags: Sequence[str] = ()
    outcome: Outcome = Outcome.NOT_DONE
    seconds: float = 0.0
    reason: str | None = None  # Why it was skipped or not done.
    failure: Failure | None = None
    ladder: Sequence[Rung] = ()
    mandatory: bool = True
    id: str = ""  # Only a test of a certification plan has one.
    dialects: Sequence[str] = ()  # Those that its sessions were given.
    not_compared: Sequence[str] = ()  # What it expects that a dialect does not show, each with its line and the reason.
    warnings: Sequence[str] = ()  # What is unwise but not forbidden. They fail nothing.
    waiver: str | None = None  # The plan's reason for not running it.

    @property
    def fails_run(self) -> bool:
        if self.failure and self.failure.grave:
            return True
        return self.mandatory and self.outcome in (Outcome.FAILED, Outcome.NOT_DONE)


@dataclass(frozen=True, slots=True)
class RunResult:
    title: str
    version: str
    started: datetime
    facts: dict[str, str] = field(default_factory=dict)  # Labels and values for the heading, such as the profile.
    notes: Sequence[str] = ()
    cases: Sequence[CaseResult] = ()
    findings: Sequence[Finding] = ()
    certification: bool = False  # The client was under test, and not the venue.
    partial: bool = False  # Only some of a plan's tests were chosen.

    @property
    def passed(self) -> bool:
        """Something passed, no mandatory case failed or was left undone, and no failure is grave."""
        return self.count(Outcome.PASSED) > 0 and not any(case.fails_run for case in self.cases)

    @property
    def verdict(self) -> str:
        return ("passed" if self.passed else "failed") + (" (partial run)" if self.partial else "")

    @property
    def seconds(self) -> float:
        return sum(case.seconds for case in self.cases)

    def count(self, outcome: Outcome) -> int:
        return sum(case.outcome == outcome for case in self.cases)

    def by_group(self) -> dict[str, list[CaseResult]]:
        """The groups, and the cases of each, in the order in which they ran."""
        groups: dict[str, list[CaseResult]] = {}
        for case in self.cases:
            groups.setdefault(case.group, []).append(case)
        return groups
