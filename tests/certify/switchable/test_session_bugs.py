"""Each bug of the FIX engine meets the test and the result that docs/plan-session.md gives it."""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from fixgw.certify import conversation
from tests.certify.switchable.engine import BUGS, HABITS
from tests.certify.switchable.harness import certify, standard_plan

PAGE = (Path(__file__).parents[3] / "docs" / "plan-session.md").read_text(encoding="utf-8")
PUBLISHED = {
    bug: (test, result)
    for bug, test, result in re.findall(r"^\| `(\w+)` \|.+\| `(.+)` \| (\w+) \|$", PAGE, re.MULTILINE)
}
SESSION_TESTS = [test.id for test in standard_plan().tests if test.group == "session"]
TIMED_TESTS = ["heartbeat", "silent-venue"]

# Each bug, and the words that name it.
SEEN_AT_ONCE = {
    "ignores_gaps": "must notice the gap",
    "drops_poss_dups": "book the fill that comes with PossDupFlag(43)=Y",
    "obeys_early_gap_fill": "a gap fill that came too early",
    "ignores_sequence_reset": "ignored a SequenceReset",
    "checks_number_of_sequence_reset": "took a SequenceReset for a gap",
    "obeys_backward_reset": "a SequenceReset that goes back",
    "resends_admin_messages": "An admin message is not resent",
    "gap_fills_too_far": "MsgSeqNum too low",
    "gap_fills_without_poss_dup": "without PossDupFlag(43)=Y. Every message that answers a ResendRequest",
    "resets_in_place_of_gap_fill": "SequenceReset without GapFillFlag(123)=Y",
    "resends_without_poss_dup": "without PossDupFlag(43)=Y",
    "resends_under_new_number": "as a new order",
    "resends_without_orig_sending_time": "without OrigSendingTime(122)",
    "resends_as_new_order": "a duplicate order",
    "resends_with_other_content": "OrderQty(38) is 11, and was 10",
    "misstates_orig_sending_time": "but its SendingTime(52) had been",
    "ends_session_on_poss_dup": "disconnected during the test, which no step called for: MsgSeqNum too low",
    "drops_poss_resends": "because it had PossResend(97)=Y",
    "restarts_numbers_on_reconnect": "did not keep its sequence numbers",
    "forgets_venue_number": "forgotten the venue's sequence number",
    "resets_on_reconnect": "ResetSeqNumFlag(141)=Y throws the fill away",
    "ignores_gap_at_logon": "The venue's Logon shows the gap",
    "accepts_wrong_checksum": "ignore a message with a wrong CheckSum(10)",
    "counts_garbled_messages": "not count it",
    "disconnects_on_garbled": "was disconnected during the test",
    "accepts_wrong_body_length": "ignore a message with a wrong BodyLength(9)",
    "takes_each_read_for_a_message": "takes each read from the socket for a whole message",
    "rejects_unfamiliar_tags": "rejected a fill for a tag that it does not know",
    "drops_reports_with_unknown_tags": "dropped a fill for its user-defined tag",
    "disconnects_on_invalid_message": "was disconnected during the test",
    "ignores_logout": "did not answer a Logout",
    "closes_without_logout": "must send a Logout before it closes",
}
SEEN_IN_TIME = {
    "sends_no_heartbeats": "sent no Heartbeat of its own accord",
    "ignores_test_requests": "did not answer a TestRequest",
    "omits_test_req_id": "no Heartbeat with the TestRequest's ID",
    "never_notices_silence": "did not notice that the venue had gone silent",
    "never_leaves_a_silent_venue": "should take the connection for lost",
    "ignores_new_seq_no_of_gap_fill": "ignored a gap fill",
    "ignores_too_low": "MsgSeqNum(34) that was too low",
    "ignores_resend_requests": "ignored a ResendRequest",
    "gap_fills_over_orders": "passed over a lost order",
    "drops_early_resend_request": "ResendRequest whose MsgSeqNum(34) was too high",
    "ignores_resend_request_at_logon": "a ResendRequest for what it sent before",
    "ignores_comp_ids": "wrong TargetCompID(56)",
}


def assert_caught(bug, words, heartbeat=30):
    test, expected = PUBLISHED[bug]

    # With a test that passes beside it, the verdict depends on this one alone.
    run = certify(
        [bug], [test] if bug.endswith(("test_requests", "test_req_id")) else ["logon", test], heartbeat=heartbeat
    )

    case = run.cases[-1]
    if expected == "warns":
        assert (case.outcome, run.passed) == ("passed", True), (bug, case.failure)
        assert words in " ".join(case.warnings), bug
    else:
        assert case.failure, bug
        assert words in case.failure.cause, bug
        assert case.failure.grave == (expected == "grave"), bug
        assert run.passed == (expected == "fails" and not case.mandatory), bug


def test_the_page_lists_every_bug_and_accounts_for_every_test():
    cases = PAGE.partition("## The FIX session test cases")[2].partition("\n## ")[0]

    assert PUBLISHED.keys() == BUGS == SEEN_AT_ONCE.keys() | SEEN_IN_TIME.keys()
    assert [test for test in SESSION_TESTS if f"`{test}`" not in cases] == []


@pytest.mark.parametrize("bug", SEEN_AT_ONCE)
def test_a_bug_is_caught_and_named(bug):
    assert_caught(bug, SEEN_AT_ONCE[bug])


def test_a_bug_that_shows_when_a_wait_runs_out_is_caught_and_named(monkeypatch):
    monkeypatch.setattr(conversation, "LEAST_TIMEOUT_SECONDS", 0)

    with ThreadPoolExecutor(len(SEEN_IN_TIME)) as pool:
        for run in [pool.submit(assert_caught, bug, words, 1) for bug, words in SEEN_IN_TIME.items()]:
            run.result()


def problems(run):
    return {
        case.id: case.failure or case.reason or case.warnings
        for case in run.cases
        if case.outcome != "passed" or case.warnings
    }


@pytest.mark.parametrize("begin_string", ["FIX.4.4", "FIX.4.2"])
def test_the_sound_engine_passes_with_no_warning(begin_string):
    run = certify([], [test for test in SESSION_TESTS if test not in TIMED_TESTS], begin_string=begin_string)

    assert problems(run) == {}


def test_the_sound_engine_passes_the_tests_that_wait_on_its_timers():
    assert problems(certify([], TIMED_TESTS, heartbeat=1)) == {}


def test_an_engine_that_does_what_fix_allows_is_only_warned():
    run = certify(HABITS, groups=["session"], heartbeat=1)

    cases = {case.id: case for case in run.cases}
    assert {case.outcome for case in run.cases} == {"passed"}, problems(run)
    assert "TestReqID(112) that no TestRequest had" in cases["heartbeat"].warnings[0]
    assert "ValidateUserDefinedFields=N" in cases["unknown-tag"].warnings[0]


@pytest.mark.parametrize(
    ("bug", "test"),
    [
        ("resends_as_new_order", "lost-order"),
        ("resends_with_other_content", "lost-order"),
        ("resends_under_new_number", "resend-content"),
        ("resends_without_poss_dup", "resend-content"),
        ("resends_without_orig_sending_time", "simultaneous-resends"),
    ],
)
def test_a_bad_resend_is_grave_in_other_tests_too(bug, test):
    run = certify([bug], ["logon", test])

    assert run.cases[-1].failure.grave
    assert not run.passed


def test_a_bad_resend_fails_only_the_test_in_which_it_came():
    run = certify(["resends_admin_messages"], ["gap-from-oms", "poss-dup-fill"])

    assert [case.outcome for case in run.cases] == ["failed", "passed"]


def test_a_disconnect_is_reported_without_the_hint_of_the_step_that_it_cut_short():
    [case] = certify(["disconnects_on_garbled"], ["garbled-message"]).cases

    assert case.failure.cause.startswith("The OMS was disconnected during the test")
    assert "Hint" not in case.failure.cause


def test_a_gap_that_stays_open_is_named_and_later_tests_do_not_blame_something_else(monkeypatch):
    monkeypatch.setattr(conversation.Conversation, "timeout", 1)

    first, later = certify(["ignores_new_seq_no_of_gap_fill"], ["gap-fill", "poss-dup-fill"]).cases

    assert "since it sent ResendRequest" in first.failure.cause
    assert "Hint: The OMS ignored a gap fill" in first.failure.cause
    assert "since it sent ResendRequest" in later.failure.cause
    assert "before this test began" in later.failure.cause
    assert "Hint" not in later.failure.cause


def test_a_duplicate_order_is_reported_without_the_hint_for_a_wrong_answer():
    [case] = certify(["resends_under_new_number"], ["resend-content"]).cases

    assert "is a duplicate order" in case.failure.cause
    assert "lost track" not in case.failure.cause
