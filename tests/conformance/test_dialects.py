"""The conformance suite holds in other dialects, and still notices a broken rule there."""

from collections import Counter

import pytest

from fixgw.reports.results import Outcome
from fixgw.reports.terminal import failure_text
from fixgw.script.loading import load_cases
from fixgw.script.runner import run_case
from fixgw.settings.dialects import load_dialect
from fixgw.wire.standard import FIX44
from tests.conformance.breaks import BREAKS
from tests.conformance.test_suite_can_fail import SCENARIOS, first_failure, no_cached_answers

FILINGS = ("luld", "halts", "zero-bid")
FEWEST_PASSED = {"fix42": 320, "phlx": 335}


@pytest.mark.parametrize("dialect", FEWEST_PASSED)
def test_the_suite_passes_and_skips_only_what_the_dialect_lacks(dialect):
    results = [run_case(case) for case in load_cases([], FIX44, load_dialect(dialect))]
    assert not [failure_text(each) for each in results if each.outcome not in (Outcome.PASSED, Outcome.SKIPPED)]
    assert Counter(each.outcome for each in results)[Outcome.PASSED] >= FEWEST_PASSED[dialect]
    skipped = [each for each in results if each.outcome is Outcome.SKIPPED]
    assert all(dialect in each.reason for each in skipped)
    assert {each.reason for each in skipped if each.group in FILINGS} <= {"phlx has no fok orders"}


@pytest.mark.parametrize(
    ("file", "fault"),
    [
        pytest.param(file, fault, id=fault.name)
        for file, faults in BREAKS.items()
        if file.startswith(FILINGS)
        for fault in faults
    ],
)
def test_a_broken_rule_of_the_filings_is_caught_under_phlx(file, fault, monkeypatch):
    cases = load_cases([SCENARIOS / file], FIX44, load_dialect("phlx"))
    with no_cached_answers(), monkeypatch.context() as patch:
        fault.apply(patch)
        case, _ = first_failure(cases)
    assert run_case(case).outcome is Outcome.PASSED
