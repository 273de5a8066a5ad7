from xml.etree import ElementTree

import pytest

from fixgw.certify.loading import load_plan
from fixgw.wire.standard import FIX44
from tests.certify.oms_process import certify
from tests.support.quickfix import needs_quickfix

SPREADS = ("spread-fills", "spread-legging", "spread-replace")
AUCTIONS = ("cross", "auction-response", "auction-end")
BUSTS = ("bust", "bust-only-fill", "bust-cancelled-order", "bust-one-of-several")
CORRECTIONS = ("correction", "correction-chain", "correction-after-end")
UNREPORTED_BY_PHLX = ("day-order", "done-for-day", "quantity-restated", *BUSTS, *CORRECTIONS)
RECONNECTS = ("order-outlives-connection", "ack-lost-in-disconnect", "ids-after-restart")  # Each waits for a timer.
ONLY_IN_PLAIN_FIX = ("fill-after-cancel", "pending-new", "long-ids", "bare-reports")


@needs_quickfix
def test_the_example_passes_every_test_of_the_standard_plan(tmp_path):
    done, report = certify(tmp_path, "examples.oms")

    tests = load_plan(None, FIX44).tests
    assert done.returncode == 0, done.stdout + done.stderr
    assert {case["id"]: case["outcome"] for case in report["cases"]} == {test.id: "passed" for test in tests}
    assert (report["verdict"], report["partial"], report["findings"]) == ("passed", False, [])
    assert len(ElementTree.parse(tmp_path / "junit.xml").findall(".//testcase")) == len(tests)
    assert "A trade is busted" in (tmp_path / "report.html").read_text(encoding="utf-8")


@needs_quickfix
@pytest.mark.parametrize(
    ("profile", "skipped"),
    [
        ("nom-2018", {"stop-order", "stop-limit-order", "luld-stop-cancelled", *SPREADS, *AUCTIONS}),
        ("phlx-2008", {"luld-limit-state", "luld-straddle-state", "luld-stop-cancelled", *AUCTIONS}),
    ],
)
def test_the_example_passes_all_that_another_profile_has(tmp_path, profile, skipped):
    tests = [test for test in load_plan(None, FIX44).tests if test.group != "session"]  # Slow, and alike under all.
    tests = [test for test in tests if test.id not in RECONNECTS]
    chosen = [f"--test={test.id}" for test in tests]

    done, report = certify(tmp_path, "examples.oms", f"--config={profile}", *chosen)

    outcomes = {test.id: "skipped" if test.id in skipped else "passed" for test in tests}
    assert {case["id"]: case["outcome"] for case in report["cases"]} == outcomes
    assert (done.returncode, report["findings"]) == (0, [])


@needs_quickfix
@pytest.mark.parametrize(
    ("dialect", "skipped"),
    [
        ("fix42", {"mass-cancel", "cross", *SPREADS}),
        ("phlx", {"mass-cancel", "cross", "fok-order", "gtd-order", *UNREPORTED_BY_PHLX, *ONLY_IN_PLAIN_FIX}),
        ("nom", {"mass-cancel", "cross", "gtd-order", "order-status", "unasked-status", *SPREADS, *ONLY_IN_PLAIN_FIX}),
    ],
)
def test_the_example_passes_all_that_another_dialect_has(tmp_path, dialect, skipped):
    slow = ("heartbeat", "lost-order", "fill-while-disconnected", "venue-logout", "logout")  # They wait for a timer.
    tests = [test.id for test in load_plan(None, FIX44).tests if test.id not in (*slow, *RECONNECTS)]

    done, report = certify(tmp_path, "examples.oms", f"--dialect={dialect}", *(f"--test={test}" for test in tests))

    outcomes = {test: "skipped" if test in skipped else "passed" for test in tests}
    assert {case["id"]: case["outcome"] for case in report["cases"]} == outcomes, done.stdout + done.stderr
    assert (done.returncode, report["findings"], report["facts"]["Dialect"]) == (0, [], dialect)
    assert f"Skipping cross: it does not apply, since {dialect} has no NewOrderCross(s)." in done.stdout


@needs_quickfix
def test_a_broken_oms_is_told_its_fault_in_its_own_dialect(tmp_path):
    done, report = certify(tmp_path, "tests.certify.broken_oms", "ignores_bust", "--dialect=fix42", "--test=bust")

    assert done.returncode == 1, done.stdout + done.stderr
    cause = report["cases"][0]["failure"]["cause"]
    assert "cum_qty is 10, expected 6" in cause
    assert "ignored the bust (20=1)" in cause


@needs_quickfix
def test_an_oms_with_none_of_the_features_skips_their_tests_and_passes(tmp_path):
    groups = ("complex", "auctions", "quotes", "market_data", "status", "drop_copy")
    chosen = ["--test=limit-order", *(f"--group={group}" for group in groups)]

    done, report = certify(tmp_path, "tests.certify.broken_oms", "has_only_the_basics", *chosen)

    first, *others = report["cases"]
    assert (done.returncode, first["outcome"]) == (0, "passed"), done.stdout + done.stderr
    assert {(case["group"], case["outcome"]) for case in others} == {(group, "not_done") for group in groups}
    assert all(case["reason"].startswith("the tester skipped it") for case in others)


@needs_quickfix
@pytest.mark.parametrize(
    ("venue", "test"),
    [
        ("session_defaults: {cancel_on_disconnect: true}", "fill-while-disconnected"),
        ("sessions: [{comp_id: EXAMPLE, cancel_on_disconnect: true}]", "fill-while-disconnected"),
        ("opening: {seconds: 60}", "halt-reopening"),
    ],
)
def test_a_venue_file_does_not_put_the_standard_plan_out_of_reach(tmp_path, venue, test):
    (config := tmp_path / "venue.yaml").write_text(venue, encoding="utf-8")

    done, _ = certify(tmp_path, "examples.oms", f"--config={config}", f"--test={test}")

    assert done.returncode == 0, done.stdout + done.stderr


def test_every_test_of_the_standard_plan_has_a_rule_and_a_hint():
    tests = load_plan(None, FIX44).tests

    assert len(tests) >= 25
    assert [test.id for test in tests if not (test.rule and any(step.hint for step in test.steps))] == []
