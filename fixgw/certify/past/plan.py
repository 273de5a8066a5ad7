"""A log's checks as a plan, so that they are chosen, skipped and waived as tests are."""

from dataclasses import replace
from pathlib import Path

from fixgw.certify.past.grading import CHECKS, grade_log
from fixgw.certify.plan import Plan, PlanTest
from fixgw.certify.scores import excused, under_plan
from fixgw.dialects.definition import Definition
from fixgw.reports.results import RunResult


def log_plan() -> Plan:
    return Plan("Certification from a log", tuple(PlanTest.check(each.id, each.name, each.group) for each in CHECKS))


def grade_under(plan: Plan, log: Path, dialect: Definition | None, session: str | None) -> RunResult:
    run, chosen = grade_log(log, dialect, session), {test.id for test in plan.tests}
    cases = [excused(plan, case) for case in run.cases if case.id in chosen]
    return under_plan(plan, replace(run, title=plan.name, cases=cases))
