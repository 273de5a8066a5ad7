"""Each broken OMS fails the test that concerns its fault, and is told what it saw wrong and why."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.certify.oms_process import certify
from tests.support.quickfix import needs_quickfix

pytestmark = needs_quickfix

# The fault: its test, the evidence, and the words that name the fault. The two that wait out a timer come first.
FAULTS = {
    "answers_no_test_request": ("test-request", "sent no Heartbeat", "did not answer a TestRequest"),
    "never_resends": ("gap-from-oms", "ignored_resend_request", "Answer a ResendRequest"),
    "drops_resent_fills": ("gap-from-venue", "cum_qty is 0, expected 10", "did not recover a lost fill"),
    "books_poss_dup_twice": ("poss-dup-fill", "cum_qty is 8, expected 4", "booked a PossDup fill twice"),
    "ignores_bust": ("bust", "cum_qty is 10, expected 6", "ignored the bust"),
    "adds_leg_fills": ("spread-fills", "cum_qty is 12, expected 4", "added the legs' fills"),
    "ignores_deletes": ("book-incremental", "bid is 1.00, expected 0.90", "ignored a delete"),
}


@pytest.fixture(scope="module")
def runs(request, tmp_path_factory):
    """The chosen runs overlap, so that the others go on while one waits."""
    chosen = [item.callspec.params["fault"] for item in request.session.items if item.path == request.path]
    with ThreadPoolExecutor(3) as pool:
        yield {
            fault: pool.submit(
                certify, tmp_path_factory.mktemp(fault), "tests.certify.broken_oms", fault, "--test", FAULTS[fault][0]
            )
            for fault in chosen
        }


@pytest.mark.parametrize("fault", FAULTS)
def test_a_broken_oms_fails_with_a_message_that_names_its_fault(runs, fault):
    test, evidence, naming = FAULTS[fault]

    done, report = runs[fault].result()

    assert done.returncode == 1, done.stdout + done.stderr
    [case] = report["cases"]
    assert (case["id"], case["outcome"]) == (test, "failed")
    assert evidence in case["failure"]["cause"]
    assert naming in case["failure"]["cause"]
