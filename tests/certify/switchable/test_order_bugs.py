"""The standard plan catches each bug of the book where docs/plan-orders.md says so, and passes the sound book."""

import re
from pathlib import Path

import pytest

from tests.certify.switchable.book import HABITS
from tests.certify.switchable.harness import certify, standard_plan

PAGE = (Path(__file__).parents[3] / "docs" / "plan-orders.md").read_text(encoding="utf-8")
CAUGHT_BY = dict(re.findall(r"^\| `(\w+)` \|.*\| `([\w-]+)` \|$", PAGE, re.MULTILINE))
# What the failure must say: the evidence, and the words that name the fault.
TOLD = {
    "needs_numeric_exec_id": ("status is pending_new", "did not take in the acknowledgement"),
    "needs_rising_exec_ids": ("leaves_qty is 6", "ignored an unsolicited cancel"),
    "books_cum_qty_as_fill": ("cum_qty is 14", "did not add up the fills"),
    "books_fills_at_limit": ("avg_px is 1.0", "did not add up the fills"),
    "averages_without_weights": ("avg_px is 0.95", "did not weight"),
    "ignores_expiry": ("status is new", "ignored the expiry"),
    "reuses_cl_ord_id": ("reused_clordid", "a ClOrdID(11) of its own"),
    "names_order_by_first_id": ("stale_origclordid", "the ClOrdID(11) of the first replace"),
    "drops_fill_under_new_id": ("cum_qty is 0", "under the new ClOrdID"),
    "takes_pending_cancel_for_done": ("leaves_qty is 0", "treated a pending cancel"),
    "cancels_early": ("leaves_qty is 0", "can trade until"),
    "drops_fill_while_cancel_pending": ("cum_qty is 0", "while its cancel was pending"),
    "replaces_early": ("price is 1.05", "a replace that the venue refused"),
    "ignores_reject": ("status is pending_new", "ignored the reject"),
    "retries_rejects": ("did not ask for", "duplicate order"),
    "ignores_unsolicited_cancel": ("leaves_qty is 6", "an unsolicited cancel"),
    "ignores_bust": ("cum_qty is 10", "ignored the bust"),
    "ignores_correction": ("cum_qty is 10", "ignored the correction"),
    "books_correction_as_fill": ("cum_qty is 18", "booked it as a new fill"),
    "ignores_done_for_day": ("leaves_qty is 6", "ignored done for day"),
    "ignores_restatement": ("price is none", "ignored the restatement"),
    "drops_fill_before_ack": ("cum_qty is 0", "without an acknowledgement"),
    "ack_erases_fills": ("cum_qty is 0", "erase it"),
    "drops_fill_after_cancel": ("cum_qty is 0", "came after the cancel"),
    "takes_pending_new_for_reject": ("status is rejected", "misread Pending New"),
    "books_status_as_fill": ("cum_qty is 8", "booked a status report"),
    "restates_only_price": ("leaves_qty is 6", "ignored the new OrderQty"),
    "drops_like_fills": ("cum_qty is 5", "two like fills"),
    "books_repeats": ("cum_qty is 8", "booked a PossResend fill twice"),
    "remembers_only_last_exec_id": ("cum_qty is 11", "not only the last"),
    "books_on_latest_order": ("cum_qty is 0", "mixed up its working orders"),
    "drops_fill_above_limit": ("cum_qty is 0", "above its limit"),
    "ignores_reports_on_filled_orders": ("cum_qty is 10", "of a filled order"),
    "reopens_busted_quantity": ("leaves_qty is 10", "opened the order again"),
    "ignores_reports_on_ended_orders": ("cum_qty is 4", "of a cancelled order"),
    "amends_latest_fill": ("avg_px is 0.9", "that ExecRefID(19) names"),
    "forgets_busted_exec_id": ("cum_qty is 6", "booked a busted fill again"),
    "forgets_id_of_correction": ("cum_qty is 14", "a correction of a correction"),
    "ends_orders_on_reconnect": ("status is cancelled", "ended a working order"),
    "forgets_orders_on_reconnect": ("cum_qty is 4", "forgot the ClOrdID"),
    "forgets_exec_ids_on_reconnect": ("cum_qty is 8", "forgot its ExecIDs"),
    "sends_working_orders_again": ("NewOrderSingle", "must not send a working order again"),
    "sends_unanswered_orders_again": ("did not ask for", "duplicate order"),
    "restarts_cl_ord_ids": ("reused_clordid", "starts its ClOrdIDs again"),
    "ignores_session_reject_of_order": ("status is pending_new", "pending after a Reject(3)"),
    "ignores_business_reject_of_order": ("status is pending_new", "pending after a BusinessMessageReject"),
    "ignores_session_reject_of_cancel": ("status is pending_cancel", "a Reject(3) of its cancel"),
    "ignores_business_reject_of_cancel": ("status is pending_cancel", "BusinessMessageReject of its cancel"),
    "ignores_session_reject_of_replace": ("status is pending_replace", "a Reject(3) of its replace"),
    "ignores_business_reject_of_replace": ("status is pending_replace", "BusinessMessageReject of its replace"),
    "ends_order_on_session_reject_of_request": ("status is rejected", "Only the request has failed"),
    "ends_order_on_business_reject_of_request": ("status is rejected", "Only the request has failed"),
    "ignores_cancel_reject": ("status is pending_cancel", "OrderCancelReject of its cancel"),
    "ends_order_on_cancel_reject": ("status is rejected", "Only the request has failed"),
    "names_order_by_refused_id": ("OrigClOrdID(41) is C2", "of a refused request"),
    "revives_order_on_cancel_reject": ("status is new", "back to life"),
    "drops_fill_under_earlier_id": ("cum_qty is 1", "under the earlier ClOrdID"),
    "replace_erases_fills": ("cum_qty is 0", "lost the fills"),
    "replaces_with_open_quantity": ("OrderQty(38) is 2", "the new total"),
    "never_lowers_quantity": ("leaves_qty is 6", "kept the old one"),
    "rounds_average_to_cents": ("avg_px is 0.96", "rounds the average"),
    "drops_zero_of_cents": ("Price(44) is 0.5", "below 0.10"),
    "truncates_float_prices": ("Price(44) is 16.39", "binary float"),
    "holds_quantity_in_16_bits": ("cum_qty is 4465", "cannot hold a large quantity"),
    "needs_whole_quantities": ("cum_qty is 0", "trailing zeros"),
    "needs_numeric_order_id": ("cum_qty is 0", "takes an ID for a number"),
    "truncates_exec_ids": ("cum_qty is 0", "cuts an ExecID(17) short"),
    "needs_field_order": ("cum_qty is 0", "the order of a report's fields"),
    "needs_milliseconds": ("cum_qty is 0", "needs milliseconds"),
    "needs_transact_time": ("cum_qty is 0", "needs an optional field"),
    "needs_text_in_reject": ("status is pending_new", "optional field in a reject"),
}


@pytest.mark.parametrize("bug", TOLD)
def test_a_bug_fails_the_verdict_with_a_message_that_names_it(bug):
    result = certify([bug], [CAUGHT_BY[bug]])

    [case] = result.cases
    assert (case.outcome, case.fails_run) == ("failed", True)
    assert [words for words in TOLD[bug] if words not in case.failure.cause] == [], case.failure.cause


@pytest.mark.parametrize("habits", [(), HABITS], ids=["plain", "with_habits"])
@pytest.mark.parametrize(("begin_string", "skipped"), [("FIX.4.4", {}), ("FIX.4.2", {"mass-cancel": "skipped"})])
def test_the_sound_book_passes_every_order_and_venue_test(begin_string, skipped, habits):
    result = certify(habits, groups=["orders", "venue"], begin_string=begin_string)

    assert {case.id: case.outcome for case in result.cases if case.outcome != "passed"} == skipped
    assert result.passed


def test_an_oms_that_opens_busted_contracts_again_is_told_how_the_venue_differs_from_fix():
    [case] = certify(["reopens_busted_quantity"], ["bust-one-of-several"]).cases

    assert "leaves_qty is 6, expected 4" in case.failure.cause
    assert "This venue lowers OrderQty(38)" in case.failure.cause


def test_the_page_has_every_bug_and_every_test_and_no_other():
    tests = standard_plan().tests
    rows = [f"| {each.group} | `{each.id}` | {each.name} | {'yes' if each.mandatory else 'no'} |" for each in tests]
    matrices = PAGE.partition("## The order state change")[2].partition("\n## ")[0]

    assert CAUGHT_BY.keys() == TOLD.keys()
    assert re.findall(r"^\| \w+ \| `.*\| (?:yes|no) \|$", PAGE, re.MULTILINE) == [
        row for row in rows if not row.startswith("| session |")
    ]
    assert set(re.findall(r"`([a-z-]+)`", matrices)) <= {each.id for each in tests}
