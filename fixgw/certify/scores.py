"""The outcome of each test so far, and the result that the reports are made from."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version

from fixgw.certify.dialect import SessionDialect, not_applicable
from fixgw.certify.plan import Plan, PlanTest
from fixgw.reports.results import CaseResult, Outcome, RunResult
from fixgw.reports.safety import without_secrets
from fixgw.reports.wording import explanation
from fixgw.venue.events import Party
from fixgw.venue.findings.record import Finding


class Scores:
    """The outcome of each test so far. Use it only under the certification's lock."""

    def __init__(self, plan: Plan, profile: str, dialect: SessionDialect | None = None) -> None:
        self.plan = plan
        self.profile = profile
        self.dialect = dialect  # None until the OMS's Logon settles it.
        self.party: Party | None = None
        self.findings: Sequence[Finding] = ()  # Those of this process's venue.
        self.attempts: Counter[str] = Counter()
        self.cases = {test.id: self.blank(test) for test in plan.tests}
        self.history: list[CaseResult] = []  # Every attempt, in order.
        self._reasons = {test_id: case.reason for test_id, case in self.cases.items()}
        self._version = version("fixgw")
        self.started = datetime.now(UTC)
        self.resumed: int | None = None  # How many results an earlier process has left.
        self._earlier_findings: Sequence[Finding] = ()

    def blank(self, test: PlanTest) -> CaseResult:
        """A test's result before it has run."""
        file, line = (test.file, test.line) if test.line else ("", None)  # A check is in no file.
        case = CaseResult(test.name, file, line, test.rule, test.group, mandatory=test.mandatory, id=test.id)
        reason = self._why_skipped(test)
        return replace(case, outcome=Outcome.SKIPPED, reason=reason) if reason else excused(self.plan, case)

    def _why_skipped(self, test: PlanTest) -> str | None:
        """Why the test does not apply under this profile, or in this dialect."""
        if not test.applies_under(self.profile):
            return f"it applies only under {', '.join(test.profiles)}"
        lack = self.dialect.lack(test) if self.dialect else None
        return lack and not_applicable(lack)

    def settle(self, dialect: SessionDialect) -> None:
        """Take the dialect of the OMS that has logged on. A test that it rules out cannot have been done before."""
        self.dialect = dialect
        for test in self.plan.tests:
            if (case := self.blank(test)).outcome is Outcome.SKIPPED:
                self._keep(case)

    def resume(
        self, started: datetime, attempts: Mapping[str, int], cases: Sequence[CaseResult], findings: Sequence[Finding]
    ) -> None:
        """Take the results of the run's earlier part. They stand even where --skip now names the test."""
        self.started, self.attempts, self._earlier_findings = started, Counter(attempts), findings
        self.resumed = len(cases)
        for case in cases:
            self._keep(case)

    def all_findings(self) -> list[Finding]:
        """One of each kind for each session, over all parts of the run."""
        found = {(each.session, each.kind): each for each in self._earlier_findings}
        for each in self.findings:
            earlier = found.get(key := (each.session, each.kind))
            found[key] = replace(each, time=earlier.time, count=earlier.count + each.count) if earlier else each
        return list(found.values())

    def record(self, case: CaseResult) -> None:
        """The last attempt counts, but one that was given up does not hide a failure."""
        self.history.append(case)
        if case.outcome is not Outcome.NOT_DONE or self.cases[case.id].outcome is not Outcome.FAILED:
            self._keep(case)

    def close(self, reason: str) -> None:
        for case in list(self.cases.values()):
            if case.outcome is Outcome.NOT_DONE and case.reason is None:
                self._keep(replace(case, reason=f"{reason} before its turn"))

    def not_passed(self) -> list[CaseResult]:
        """The tests that were tried and did not pass."""
        unsuccessful = (Outcome.FAILED, Outcome.NOT_DONE)
        return [case for case in self.cases.values() if case.outcome in unsuccessful and self.attempts[case.id]]

    def listed(self) -> list[dict[str, object]]:
        return [
            {
                "id": case.id,
                "name": case.name,
                "group": case.group,
                "mandatory": case.mandatory,
                "outcome": case.outcome.value,
                "reason": self._reasons[case.id],
                "attempts": self.attempts[case.id],
                "waiver": case.waiver,
                "warnings": list(case.warnings),
            }
            for case in self.cases.values()
        ]

    def result(self) -> RunResult:
        plan = self.plan
        facts = {"Profile": self.profile}
        if self.dialect:
            facts["Dialect"] = self.dialect.definition.name
        notes = []
        if self.party:
            facts |= {"OMS's CompID": self.party.client_comp_id, "Venue's CompID": self.party.venue_comp_id}
        else:
            notes.append("No OMS has logged on.")
        if self.resumed is not None:
            notes.append("The run was stopped, and went on from its data directory.")
        if retried := [f"{test_id} ({count} attempts)" for test_id, count in self.attempts.items() if count > 1]:
            notes.append(f"Retried: {', '.join(retried)}.")
        cases = list(self.cases.values())
        run = RunResult(plan.name, self._version, self.started, facts, notes, cases, self.all_findings(), True)
        return under_plan(plan, run)

    def _keep(self, case: CaseResult) -> None:
        self.cases[case.id] = case
        self._reasons[case.id] = None if case.outcome is Outcome.PASSED else explanation(without_secrets(case))


def excused(plan: Plan, case: CaseResult) -> CaseResult:
    """The case as skipped, if the plan waives its test or --skip names it."""
    if not (excuse := plan.excuse(case.id)):
        return case
    waiver = plan.waivers.get(case.id)
    return replace(case, outcome=Outcome.SKIPPED, reason=excuse, waiver=waiver, failure=None, ladder=(), warnings=())


def under_plan(plan: Plan, run: RunResult) -> RunResult:
    """Add the plan's digest, and all that was left out. A run that lacks a mandatory test unwaived is partial."""
    notes = list(run.notes)
    if plan.left_out:
        notes.append(f"Only {len(plan.tests)} of the plan's {len(plan.tests) + plan.left_out} tests were chosen.")
    for reason in dict.fromkeys(case.waiver for case in run.cases if case.waiver):
        notes.append(f"Waived: {', '.join(case.id for case in run.cases if case.waiver == reason)} ({reason}).")
    skipped = [case for case in run.cases if case.outcome is Outcome.SKIPPED and case.id in plan.skipped]
    if skipped := [case for case in skipped if not case.waiver]:
        notes.append(f"Left out with --skip: {', '.join(case.id for case in skipped)}.")
    partial = plan.left_out > 0 or any(case.mandatory for case in skipped)
    return replace(run, facts=run.facts | {"Plan's digest": plan.digest}, notes=notes, partial=partial)
