"""The conformance suite notices when a rule is broken."""

import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import pytest
from structlog.testing import capture_logs

from fixgw.reports.results import Outcome
from fixgw.reports.terminal import failure_text
from fixgw.script.loading import load_cases
from fixgw.script.runner import run_case
from fixgw.wire.standard import FIX44
from matching.rules import zero_bid
from tests.conformance.breaks import BREAKS, Break

SCENARIOS = Path(__file__).parents[2] / "scenarios"


@cache
def cases_in(file):
    return load_cases([SCENARIOS / file], FIX44)


@contextmanager
def no_cached_answers():
    """A cache would hide a break behind right answers, and pass its wrong ones on to later tests."""
    modules = [module for name, module in sys.modules.items() if name.startswith("matching.")]
    caches = [each for module in modules for each in vars(module).values() if isinstance(each, type(cases_in))]
    for each in caches:
        each.cache_clear()
    try:
        yield
    finally:
        for each in caches:
            each.cache_clear()


def first_failure(cases):
    for case in cases:
        if (result := run_case(case)).outcome is Outcome.FAILED:
            return case, result
    pytest.fail("every scenario still passes")


@pytest.mark.parametrize(
    ("file", "fault"),
    [pytest.param(file, fault, id=fault.name) for file, faults in BREAKS.items() for fault in faults],
)
def test_a_broken_rule_fails_a_scenario_that_otherwise_passes(file, fault, monkeypatch):
    with no_cached_answers(), monkeypatch.context() as patch, capture_logs() as logs:
        fault.apply(patch)
        case, broken = first_failure(cases_in(file))
    # A break that crashes the venue would fail any scenario, and so prove nothing.
    assert not [log for log in logs if log["event"] == "internal_error"], failure_text(broken)
    unbroken = run_case(case)
    assert unbroken.outcome is Outcome.PASSED, failure_text(unbroken)


def test_a_break_that_no_longer_applies_says_so(monkeypatch):
    with pytest.raises(AssertionError, match="update this break"):
        Break("stale", zero_bid.obstacle, "no such code", "").apply(monkeypatch)
