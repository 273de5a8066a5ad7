"""JUnit XML, as CI servers read it: one test suite a group, one test case a case."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fixgw.reports import wording
from fixgw.reports.results import CaseResult, Outcome, RunResult
from fixgw.reports.safety import visible, without_secrets
from fixgw.reports.terminal import failure_text, ladder_text


def junit_report(run: RunResult) -> str:
    root = Element("testsuites", _attributes(name=run.title, **_totals(run.cases)))
    for group, cases in run.by_group().items():
        name = group or run.title
        started = run.started.isoformat(timespec="seconds")
        suite = SubElement(root, "testsuite", _attributes(name=name, timestamp=started, **_totals(cases)))
        _add_properties(suite, _about(run))
        suite.extend([_test_case(without_secrets(case), name, run.certification) for case in cases])
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def _about(run: RunResult) -> dict[str, str]:
    """JUnit has no properties of a whole run, so each suite has these."""
    findings = {
        f"finding: {wording.finding_heading(finding)}": f"{finding.happened} {finding.change}"
        for finding in run.findings
    }
    return {"fixgw": run.version, "verdict": run.verdict, **run.facts, "notes": " ".join(wording.notes(run))} | findings


def _mark(case: CaseResult) -> str | None:
    """The element that says how a case ended. A case fails the build just when it fails the run."""
    if case.fails_run:
        return "failure" if case.outcome == Outcome.FAILED else "error"
    return None if case.outcome == Outcome.PASSED else "skipped"


def _totals(cases: Sequence[CaseResult]) -> dict[str, object]:
    marks = [_mark(case) for case in cases]
    return {
        "tests": len(cases),
        "failures": marks.count("failure"),
        "errors": marks.count("error"),
        "skipped": marks.count("skipped"),
        "time": f"{sum(case.seconds for case in cases):.3f}",
    }


def _test_case(case: CaseResult, suite_name: str, is_certification: bool) -> Element:
    where = _attributes(file=wording.short_path(case.file) or None, line=case.line)
    element = Element("testcase", _attributes(name=case.name, classname=suite_name, time=f"{case.seconds:.3f}") | where)
    mandatory = str(case.mandatory).lower() if is_certification else None
    about = {"id": case.id, "rule": case.rule, "tags": " ".join(case.tags), "mandatory": mandatory}
    about |= {"waiver": case.waiver, "warnings": " ".join(case.warnings)}
    _add_properties(element, about | wording.dialect_properties(case))
    if mark := _mark(case):
        message = wording.explanation(case)
        if mark == "skipped" and case.outcome != Outcome.SKIPPED:
            message = f"optional, and {wording.outcome_word(case.outcome)}: {message}"
        ending = SubElement(element, mark, _attributes(message=message))
        if case.failure:
            ending.text = failure_text(case)
    if case.failure or (is_certification and case.ladder):
        SubElement(element, "system-out").text = ladder_text(case.ladder)
    return element


def _add_properties(parent: Element, values: Mapping[str, str | None]) -> None:
    if given := [Element("property", _attributes(name=name, value=value)) for name, value in values.items() if value]:
        SubElement(parent, "properties").extend(given)


def _attributes(**values: object) -> dict[str, str]:
    return {name: visible(value) for name, value in values.items() if value is not None}
