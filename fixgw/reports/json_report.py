"""The whole result as JSON, for other programs. Its keys are public, so they are spelled out here."""

import json

from fixgw.reports import wording
from fixgw.reports.results import CaseResult, Failure, Outcome, Rung, RunResult
from fixgw.reports.safety import without_secrets

FORMAT = 1


def json_report(run: RunResult) -> str:
    report = {
        "format": FORMAT,
        "title": run.title,
        "version": run.version,
        "started": run.started.isoformat(timespec="seconds"),
        "seconds": round(run.seconds, 3),
        "passed": run.passed,
        "verdict": run.verdict,
        "partial": run.partial,
        "counts": {outcome: run.count(outcome) for outcome in Outcome},
        "facts": run.facts,
        "notes": wording.notes(run),
        "findings": [finding.as_json() for finding in run.findings],
        "cases": [_case(without_secrets(case)) for case in run.cases],
    }
    return json.dumps(report, indent=2) + "\n"


def _case(case: CaseResult) -> dict[str, object]:
    return {
        "id": case.id or None,
        "name": case.name,
        "file": wording.short_path(case.file),
        "line": case.line,
        "rule": case.rule,
        "group": case.group,
        "tags": list(case.tags),
        "mandatory": case.mandatory,
        "outcome": case.outcome,
        "seconds": round(case.seconds, 3),
        "reason": case.reason,
        "waiver": case.waiver,
        "warnings": list(case.warnings),
        "dialects": list(case.dialects),
        "not_compared": list(case.not_compared),
        "failure": case.failure and _failure(case.failure),
        "ladder": [_rung(rung) for rung in case.ladder],
    }


def _failure(failure: Failure) -> dict[str, object]:
    return {
        "cause": failure.cause,
        "grave": failure.grave,
        "file": wording.short_path(failure.file),
        "line": failure.line,
        "source": list(failure.source),
        "mismatch_line": failure.mismatch_line,
        "mismatches": [
            {"field": each.field, "expected": each.expected, "actual": each.actual} for each in failure.mismatches
        ],
    }


def _rung(rung: Rung) -> dict[str, object]:
    return {"session": rung.session, "direction": rung.direction, "line": rung.line, "text": rung.text}
