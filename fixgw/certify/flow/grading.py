"""Gives each check its outcome so far, from the wire and from what the OMS has shown."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fixgw.certify.flow.checks import BOOK, CHAINS, CHECKS, DEAD_ORDERS, LOST_REPORT, NO_DUPLICATES, SESSION
from fixgw.certify.flow.evidence import Evidence, Wrong
from fixgw.certify.flow.ledger import Ledger, Order
from fixgw.certify.flow.wire import Wire
from fixgw.certify.oms import Oms
from fixgw.reports.results import CaseResult, Direction, Failure, Outcome, Rung

_DIFFERENCES_TOLD = 10
_MOST_RUNGS = 200


class Grader:
    def __init__(self, oms: Oms, ledger: Ledger, wire: Wire, evidence: Evidence) -> None:
        self.remarks: list[str] = []  # What the last blotter left unjudged.
        self.problem: str | None = None  # Why the blotter's file could not be read.
        self._oms = oms
        self._ledger = ledger
        self._wire = wire
        self._evidence = evidence

    def grade(self, blank: CaseResult, is_over: bool) -> CaseResult:
        """A check of the whole flow can fail at any time, but passes only once the run is over."""
        check, wire = blank.id, self._wire
        case = replace(blank, warnings=[wire.warnings[check]] if check in wire.warnings else [])
        wrong = {name: each for name, each in self._evidence.wrong.items() if check in (each.check, BOOK)}
        if check == BOOK:
            mended = [f"An earlier blotter or answer had this wrong. {text}" for text in self._evidence.mended]
            case = replace(case, warnings=[*self.remarks, *mended])
        if wrong:
            failure = _failure(list(wrong.values()), wire.faults.get(check))
            return replace(case, outcome=Outcome.FAILED, failure=failure, ladder=self._ladder(next(iter(wrong))))
        if check in wire.faults:
            failure = Failure(wire.faults[check], grave=check == NO_DUPLICATES and wire.has_duplicate)
            return replace(case, outcome=Outcome.FAILED, failure=failure)
        if CHECKS[check].wanted:
            return self._grade_applied(case, is_over)
        if not is_over:
            return blank
        reason = self._why_unseen(check)
        return replace(case, reason=reason) if reason else replace(case, outcome=Outcome.PASSED)

    def _grade_applied(self, case: CaseResult, is_over: bool) -> CaseResult:
        exercises = self._evidence.of(case.id)
        if not exercises:
            return replace(case, reason=f"never exercised: it wants {CHECKS[case.id].wanted}") if is_over else case
        exercise = next((each for each in exercises if each.confirmed), exercises[0])
        case, doubt = replace(case, ladder=self._ladder(exercise.order)), self.problem or exercise.doubt
        if exercise.confirmed:
            if case.id != LOST_REPORT or self._wire.recovered:
                return replace(case, outcome=Outcome.PASSED)
            doubt = "the OMS has not asked for the lost report"
        return replace(case, reason=f"unconfirmed: it was applied to order {exercise.order}, and {doubt}")

    def _why_unseen(self, check: str) -> str | None:
        orders = self._ledger.orders
        if check == BOOK:
            doubt = self.problem or "no blotter or answer has shown an order as it now is"
            return None if self._evidence.agreed and not self.problem else f"unconfirmed: {doubt}"
        if check in (NO_DUPLICATES, SESSION):
            return None if orders else "never exercised: the OMS sent no order"
        assert check in (CHAINS, DEAD_ORDERS)
        return None if any(each.amendments for each in orders) else "never exercised: the OMS sent no cancel or replace"

    def _ladder(self, name: str) -> list[Rung]:
        session, dictionary = self._oms.name or "", self._oms.dialect.dictionary
        messages = list(_messages(self._ledger.by_cl_ord_id[name]))[-_MOST_RUNGS:]
        return [Rung(session, direction, raw.decode("latin-1"), None, dictionary) for direction, raw in messages]


def _failure(wrong: Sequence[Wrong], fault: str | None) -> Failure:
    lines = [*([fault] if fault else []), *(each.text for each in wrong[:_DIFFERENCES_TOLD])]
    if more := wrong[_DIFFERENCES_TOLD:]:
        lines.append(f"At least {len(more)} more {'order is' if len(more) == 1 else 'orders are'} wrong.")
    return Failure("\n".join(lines), mismatches=wrong[0].mismatches, grave=True)


def _messages(order: Order) -> Iterator[tuple[Direction, bytes]]:
    requests: dict[int, list[bytes]] = {}
    for amendment in order.amendments.values():
        requests.setdefault(amendment.sent_after, []).append(amendment.raw)
    for index, entry in enumerate(order.entries):
        yield Direction.FROM_VENUE if index else Direction.TO_VENUE, entry.raw
        yield from ((Direction.TO_VENUE, raw) for raw in requests.get(index, ()))
