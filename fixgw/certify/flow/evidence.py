"""Which checks have been applied to which orders, and what the OMS's blotters and answers have shown of them.

A blotter is a snapshot of unknown age. So a state that was once true is wrong only if the blotter should be past it.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from fixgw.certify.blotter import Row
from fixgw.certify.dialect import SessionDialect
from fixgw.certify.flow.checks import BOOK, CHECKS
from fixgw.certify.flow.ledger import Entry, Order
from fixgw.certify.flow.reconciling import Comparison, in_words
from fixgw.reports.results import Mismatch

# An export takes a while, so its first rows may be this much older than its last.
EXPORT_SECONDS = 2.0
MOST_DIFFERENCES = 100


@dataclass(slots=True)
class Exercise:
    """One check on one order. `first` and `last` are the indexes of the entries that it caused."""

    check: str
    order: str
    first: int
    last: int
    confirmed: bool = False
    doubt: str = "no blotter or answer has shown it yet"


class Wrong(NamedTuple):
    check: str  # The one whose report was missed or misread, or else BOOK.
    text: str
    mismatches: list[Mismatch]


class Reading(NamedTuple):
    read: int  # How many reports the OMS is known to have read.
    is_current: bool = False  # The rows were taken just now, as an answer is.


class Evidence:
    def __init__(self, saved: Mapping[str, Any]) -> None:
        self.exercises = [Exercise(**each) for each in saved.get("exercises", ())]
        self.wrong = {  # By order. The latest that was shown of an order counts.
            name: Wrong(check, text, [Mismatch(*each) for each in mismatches])
            for name, (check, text, mismatches) in saved.get("wrong", {}).items()
        }
        self.mended: list[str] = list(saved.get("mended", ()))  # The last difference that was put right.
        self.agreed: int = saved.get("agreed", 0)  # The most orders that one blotter had right.

    def as_json(self) -> dict[str, Any]:
        wrong = {
            name: (each.check, each.text, [(one.field, one.expected, one.actual) for one in each.mismatches])
            for name, each in self.wrong.items()
        }
        exercises = [asdict(each) for each in self.exercises]
        return {"exercises": exercises, "wrong": wrong, "mended": self.mended, "agreed": self.agreed}

    def of(self, check: str) -> list[Exercise]:
        return [each for each in self.exercises if each.check == check]

    def weigh(self, rows: Mapping[Order, Row], reading: Reading, dialect: SessionDialect) -> Counter[str]:
        """Gives how many of the orders are `right`, `wrong` and `in_flight`."""
        comparisons = [Comparison(order, row, dialect) for order, row in rows.items()]
        shown = (each.order.entries[each.fits[0]] for each in comparisons if each.fits)
        latest = max(shown, key=lambda entry: entry.number, default=None)  # The rows are at least as new as this.
        by_order: dict[str, list[Exercise]] = {}
        for exercise in self.exercises:
            by_order.setdefault(exercise.order, []).append(exercise)
        counts: Counter[str] = Counter()
        for comparison in comparisons:
            name = comparison.order.name
            exercises = by_order.get(name, [])
            if _is_wrong(comparison, exercises, reading, latest):
                counts["wrong"] += 1
                if exercises or name in self.wrong or len(self.wrong) < MOST_DIFFERENCES:
                    self._blame(comparison, exercises)
                continue
            is_right = len(comparison.order.entries) - 1 in comparison.fits
            counts["right" if is_right else "in_flight"] += 1
            if is_right and (earlier := self.wrong.pop(name, None)):
                self.mended = [earlier.text]
            for exercise in exercises:
                doubt = _doubt(comparison, exercise, max(reading.read, latest.number if latest else 0))
                exercise.confirmed, exercise.doubt = exercise.confirmed or not doubt, doubt
        self.agreed = max(self.agreed, counts["right"])
        return counts

    def _blame(self, comparison: Comparison, exercises: list[Exercise]) -> None:
        checks = {index: each.check for each in exercises for index in range(each.first, each.last + 1)}
        difference = comparison.difference(checks)
        self.wrong[comparison.order.name] = Wrong(
            checks.get(difference.entry, BOOK), difference.text, list(difference.mismatches)
        )
        for exercise in exercises:
            exercise.confirmed, exercise.doubt = False, "the OMS shows the order wrongly, for another cause"


def _is_wrong(comparison: Comparison, exercises: list[Exercise], reading: Reading, latest: Entry | None) -> bool:
    entries = comparison.order.entries
    is_left_pending = reading.is_current and comparison.fits  # By a request that has had its answer.
    if comparison.may_await_an_answer and not is_left_pending:
        return False
    if not comparison.fits or latest is None:
        return True
    if (shown := comparison.fits[-1]) == len(entries) - 1:
        return False
    for exercise in (each for each in exercises if shown < each.last):
        # A check's reports are sent together, so an export that shows one of them should show them all.
        is_recent = reading.is_current or (exercise.first <= shown and not comparison.is_pending)
        number = entries[exercise.last].number
        if latest.number > number or (is_recent and reading.read >= number):
            return True
    return latest.time > entries[shown + 1].time + EXPORT_SECONDS


def _doubt(comparison: Comparison, exercise: Exercise, read: int) -> str:
    """Why a row that is not wrong does not confirm the check. Empty if it does."""
    columns, last = CHECKS[exercise.check].shown_by, comparison.order.entries[exercise.last]
    if not comparison.row.values.keys() & columns:
        return f"nothing was shown for {' or '.join(columns)}"
    if not comparison.fits or comparison.fits[-1] < exercise.last:
        if comparison.is_pending:
            return f"it is shown as {comparison.row.values['status']}"
        return f"it is shown as it was before {in_words(last)}: the export is older, or the OMS missed that"
    if comparison.fits[0] < exercise.last and read < last.number:
        return f"the OMS may not yet have read {in_words(last)}"
    return ""
