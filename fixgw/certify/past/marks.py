"""What each check has found so far, and the case of a report that it becomes."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from fixgw.certify.past.checks import Check
from fixgw.certify.past.entries import MOST_EXAMPLES, Entry
from fixgw.reports.results import CaseResult, Direction, Failure, Outcome, Rung
from fixgw.wire.encoding import SOH


class Example(NamedTuple):
    text: str
    entries: tuple[Entry, ...]  # The message at fault, and then those that show why.
    oms: str
    session: str


@dataclass(slots=True)
class Examples:
    """Counts them all, and keeps the earliest."""

    count: int = 0
    kept: list[Example] = field(default_factory=list)

    def add(self, count: int, examples: Sequence[Example]) -> None:
        self.count += count
        self.kept = sorted([*self.kept, *examples], key=lambda each: each.entries[0].line)[:MOST_EXAMPLES]

    def lines(self, with_session: bool) -> list[str]:
        lines = [
            f"line {each.entries[0].line}{f', {each.session}' if with_session else ''}: {each.text}"
            for each in self.kept
        ]
        more = self.count - len(lines)
        return [*lines, f"and {more:,} more"] if more else lines


@dataclass(slots=True)
class Tally:
    is_exercised: bool = False
    doubt: str = ""  # Why the log cannot settle the check.
    faults: Examples = field(default_factory=Examples)
    warnings: Examples = field(default_factory=Examples)


class Marks:
    """The tallies of one FIX session."""

    def __init__(self, oms: str, venue: str) -> None:
        self.oms = oms
        self.session = f"{oms}->{venue}"
        self.has_venue = False
        self.tallies: defaultdict[Check, Tally] = defaultdict(Tally)
        self.recent: deque[Entry] = deque(maxlen=50)  # How far the two directions may be out of order.

    def exercise(self, check: Check) -> None:
        self.tallies[check].is_exercised = True

    def fail(self, check: Check, text: str, *entries: Entry) -> None:
        self.tallies[check].faults.add(1, [Example(text, entries, self.oms, self.session)])

    def warn(self, check: Check, text: str, *entries: Entry) -> None:
        self.tallies[check].warnings.add(1, [Example(text, entries, self.oms, self.session)])

    def doubt(self, check: Check, why: str) -> None:
        """The log itself may be to blame for the check's faults, so they become warnings."""
        tally = self.tallies[check]
        if tally.faults.count:
            tally.warnings.add(tally.faults.count, tally.faults.kept)
            tally.faults, tally.doubt = Examples(), why

    def recently_sent(self) -> list[Entry]:
        return [entry for entry in self.recent if entry.sender == self.oms]


def case_of(check: Check, sessions: Sequence[Marks], file: str) -> CaseResult:
    """A check that the log did not exercise is not done. It is optional, since no log exercises them all."""
    graded = [marks for marks in sessions if marks.has_venue or not check.needs_venue]
    tallies = [marks.tallies[check] for marks in graded]
    faults, warnings = Examples(), Examples()
    for tally in tallies:
        faults.add(tally.faults.count, tally.faults.kept)
        warnings.add(tally.warnings.count, tally.warnings.kept)
    several = len(sessions) > 1
    case = CaseResult(check.name, file, group=check.group, id=check.id, warnings=warnings.lines(several))
    if faults.count:
        first = faults.kept[0].entries[0]
        failure = Failure("\n".join(faults.lines(several)), file, first.line, [first.raw.replace(SOH, "|")])
        return replace(case, outcome=Outcome.FAILED, failure=failure, ladder=_ladder(faults.kept))
    doubt = next((tally.doubt for tally in tallies if tally.doubt), "")
    if not doubt and any(tally.is_exercised for tally in tallies):
        return replace(case, outcome=Outcome.PASSED)
    lack = f"not exercised: it needs {check.needs}" if graded else "the log has none of the venue's messages"
    return replace(case, reason=doubt or lack, mandatory=False)


def _ladder(examples: Sequence[Example]) -> list[Rung]:
    rungs = {
        (entry.line, entry.raw): Rung(
            each.oms,
            Direction.TO_VENUE if entry.sender == each.oms else Direction.FROM_VENUE,
            entry.raw,
            entry.line,
            entry.dictionary,
        )
        for each in examples
        for entry in each.entries
    }
    return sorted(rungs.values(), key=lambda rung: rung.line or 0)
