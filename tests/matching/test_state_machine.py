"""Random runs of everything that the exchange can be asked, with its invariants held after each command.

To hunt for faults, set FIXGW_EXAMPLES to many more runs for each venue.
"""

import os
from collections import Counter

import pytest
from hypothesis import HealthCheck, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.matching.model import reach
from tests.matching.model.machine import ExchangeMachine
from tests.matching.model.venues import VENUES, rulebook_of

SETTINGS = settings(
    max_examples=int(os.environ.get("FIXGW_EXAMPLES", "17")),
    stateful_step_count=30,
    database=None,
    deadline=None,
    report_multiple_bugs=False,
    suppress_health_check=list(HealthCheck),
)


@pytest.mark.parametrize("venue", VENUES)
def test_the_invariants_hold(venue):
    rulebook, reached = rulebook_of(venue), Counter()
    # Hypothesis also draws on the constants in the source, so any edit changes what one seed reaches.
    for attempt in range(10):

        @seed(f"{venue} {attempt}")
        def machine():
            return ExchangeMachine(rulebook, reached)

        run_state_machine_as_test(machine, settings=SETTINGS)
        if not (missed := [label for label in reach.required(rulebook) if not reached[label]]):
            break
    assert not missed, "the runs never reached these"
