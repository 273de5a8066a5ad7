import io
import re
import threading
import time
from types import SimpleNamespace

import openpyxl
import pytest

from fixgw.certify.flow import export, runner, wire
from fixgw.certify.flow.checks import CHECKS
from fixgw.reports.results import Outcome
from fixgw.venue.findings import delivery
from tests.certify.flow.bench import BookingOms, own_flow
from tests.certify.flow.random_oms import SERIES
from tests.support.process import TIMEOUT, http_request

HEADER = "ClOrdID,status,cum_qty,leaves_qty,avg_px,price\n"
MARKET_SELL = {54: "2", 40: "1", 44: None}


def outcomes(cases):
    return {check: case.outcome for check, case in cases.items()}


def reports(flow, *tags):
    return [tuple(map(each.get, tags)) for each in flow.oms.received if each.msg_type in ("8", "9")]


@pytest.fixture
def brief_waits(monkeypatch):
    for name in ("TRADING_SECONDS", "SAVING_SECONDS", "SETTLE_SECONDS"):
        monkeypatch.setattr(runner, name, 0.1)


@pytest.mark.parametrize(
    ("profile", "skipped"), [("phlx-2018", set()), ("nom-2018", set()), ("phlx-2008", {"limit-state"})]
)
def test_random_flow_covers_every_check_and_a_posted_blotter_ends_the_run(profile, skipped):
    with own_flow(config=profile, held_open=False) as flow:
        flow.cover()
        flow.oms.order()  # The blotter then shows that it is newer than every check.
        assert flow.certification.end_reason is None

        answer = flow.give()

        assert (answer["right"], answer["wrong"]) == (len(flow.book.orders), 0)
        assert flow.outcomes().keys() == CHECKS.keys()
        cases = flow.finish()
    assert outcomes(cases) == {check: Outcome.SKIPPED if check in skipped else Outcome.PASSED for check in CHECKS}


@pytest.mark.parametrize(
    ("bug", "check", "told"),
    [
        ("ignores busts", "bust", r"cum_qty is 7, expected 2;.* has missed the bust \(ExecID T2B-X"),
        ("works a bust again", "bust", r"leaves_qty is 8, expected 3\. .* that the bust .* OrderQty\(38\) to 5"),
        ("ignores corrections", "correction", r"cum_qty is 2, expected 3;.* has missed the correction to 3 at 0.90"),
        ("correction is a fill", "correction", r"cum_qty is 5, expected 3;.* has booked the correction .* new fill"),
        ("books PossResend", "poss-resend", r"cum_qty is 6, expected 3;.* has booked the fill of 3 at 1.00 .* twice"),
        ("ignores rejects", "reject", r"status is pending_new, expected rejected;.* has missed the reject"),
        ("ignores unasked cancels", "unasked-cancel", r"status is new, expected cancelled;.* missed the venue's"),
        ("fills at the limit", "fill", r"avg_px is 1.00+, expected 0.9\. .* may have misread the fill of 10 at 0.90"),
    ],
)
def test_a_bug_in_the_book_names_the_order_the_event_and_both_values(bug, check, told):
    with own_flow(check, "market-order", "book", bug=bug) as flow:
        name = flow.oms.order()
        flow.oms.order(MARKET_SELL | {55: SERIES[2]})
        answer = flow.give()
        cases = flow.finish()
        assert not flow.certification.result().passed

    assert outcomes(cases) == {check: Outcome.FAILED, "market-order": Outcome.PASSED, "book": Outcome.FAILED}
    assert re.match(f"Order {name}: .*{told}", cases[check].failure.cause)
    assert cases[check].failure.grave
    assert answer["differences"] == [cases[check].failure.cause]
    assert f"11={name}" in cases[check].ladder[0].text


def test_a_missed_report_is_seen_in_the_last_order_too():
    with own_flow("bust", bug="ignores busts") as flow:
        flow.oms.order()
        flow.prompt("bust")  # It is asked once the OMS has read the bust.
        assert "has missed the bust" in flow.give()["differences"][0]


def test_a_refused_cancel_that_is_taken_for_a_cancel_is_named():
    with own_flow("cancel-too-late", bug="cancel reject cancels") as flow:
        flow.oms.request(flow.book.cancel(flow.book.orders[flow.oms.order()]))
        flow.give()
        cause = flow.finish()["cancel-too-late"].failure.cause

    assert reports(flow, 35, 150, 102) == [("8", "0", None), ("8", "F", None), ("9", None, "0")]
    assert "status is cancelled, expected filled" in cause
    assert "has taken the refusal of its request" in cause


@pytest.mark.parametrize("replaces", [1, 2])
def test_a_refused_replace_that_is_taken_as_done_is_named_and_no_later_one_hides_it(monkeypatch, replaces):
    monkeypatch.setattr(wire, "RACE_SECONDS", 0)
    with own_flow("replace-refused", "book", "replace-chains") as flow:
        order = flow.book.orders[name := flow.oms.order()]
        refused = flow.oms.request(flow.book.replace(order, {38: "12", 44: "1.05"}))
        flow.prompt("replace-refused")  # It is asked once the OMS has read the refusal.
        if replaces == 2:
            flow.oms.request(flow.book.replace(order, {38: "12", 44: "1.05"}) | {41: refused})
        flow.give(f"{HEADER}{name},new,0,12,0,1.05")
        cases = flow.finish()

    told = "leaves_qty is 12, expected 10; price is 1.05, expected 1.00. The OMS has taken the replace as done, despite"
    assert told in cases["replace-refused"].failure.cause
    assert reports(flow, 35)[1:] == [("9",)] * replaces
    assert cases["replace-chains"].outcome is (Outcome.FAILED if replaces == 2 else Outcome.PASSED)


def test_orders_that_wait_behind_a_logon_for_the_venue_to_start_get_checks():
    oms = BookingOms(0)
    with own_flow("fill", "reject", oms=oms, early=[oms.book.order(), oms.book.order()]) as flow:
        assert reports(flow, 150) == [("0",), ("F",), ("8",)]


def test_an_order_that_no_check_used_is_compared_too_and_a_later_blotter_counts():
    with own_flow("halt", "book") as flow:
        name = flow.oms.order()
        assert flow.give(f"{HEADER}{name},new,0,10,0,1.05")["wrong"] == 1
        assert flow.certification.scores.cases["book"].outcome is Outcome.FAILED
        assert flow.give()["differences"] == []
        book = flow.finish()["book"]

    assert book.outcome is Outcome.PASSED
    assert "price is 1.05, expected 1.00" in book.warnings[0]


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (HEADER + "{name},pending_new,0,10,0,1.00", "as it was before the fill of 5 at 1.00"),
        (HEADER + "{name},pending_cancel,7,3,0.942857,1.00", "it is shown as pending_cancel"),
        (HEADER + "OTHER,filled,1,0,1,1", "the blotter has no row for it"),
        ("ClOrdID,status\n{name},partially_filled", "nothing was shown for cum_qty or leaves_qty"),
    ],
)
def test_what_a_blotter_does_not_show_is_unconfirmed_and_no_failure(rows, reason):
    with own_flow("partial-fills") as flow:
        flow.give(rows.format(name=flow.oms.order()))
        case = flow.finish()["partial-fills"]
        assert not flow.certification.result().passed

    assert case.outcome is Outcome.NOT_DONE
    assert case.reason.startswith("unconfirmed")
    assert reason in case.reason


def test_a_snapshot_from_before_the_oms_s_own_cancel_still_confirms_the_fills():
    with own_flow("partial-fills", "book") as flow:
        name = flow.oms.order()
        snapshot = flow.book.export()
        flow.oms.request(flow.book.cancel(flow.book.orders[name]))
        assert flow.give(snapshot)["in_flight"] == 1
        assert flow.finish()["partial-fills"].outcome is Outcome.PASSED


def test_what_is_wanted_is_told_and_what_never_came_is_not_done():
    with own_flow("zero-bid", "replace-part-filled", "acknowledgement", "dead-orders") as flow:
        flow.oms.order()
        flow.until(lambda state: state["wanted"] == ["a replace of a part-filled order", "a market sell"])
        cases = flow.finish()

    assert set(outcomes(cases).values()) == {Outcome.NOT_DONE}
    assert cases["zero-bid"].reason == "never exercised: it wants a market sell"
    assert cases["acknowledgement"].reason.startswith("unconfirmed")
    assert cases["dead-orders"].reason == "never exercised: the OMS sent no cancel or replace"


def test_a_limit_state_and_a_halt_meet_one_order_each_however_fast_they_come():
    with own_flow("limit-state", "halt") as flow:
        flow.oms.request(flow.book.order(MARKET_SELL), flow.book.order(), flow.book.order(MARKET_SELL))
        flow.until(lambda state: "blotter" in "".join(state["wanted"]))
        flow.oms.order(MARKET_SELL)

    told = [(exec_type, text and text.partition(":")[0]) for exec_type, text in reports(flow, 150, 58)]
    assert told == [("8", "LULD_LIMIT_STATE"), ("0", None), ("8", "TRADING_HALTED"), ("0", None), ("F", None)]


def test_the_house_takes_the_oms_s_own_bid_before_a_market_sell():
    with own_flow("zero-bid") as flow:
        bid, sell = flow.oms.order(), flow.oms.order(MARKET_SELL)
        flow.prompt("zero-bid")  # It is asked once the OMS has read the restatement.
        flow.give()
        assert flow.finish()["zero-bid"].outcome is Outcome.PASSED

    assert reports(flow, 11, 150, 44)[1:] == [(bid, "F", "1.00"), (sell, "0", None), (sell, "D", "0.05")]


def test_an_order_that_the_venue_rightly_rejects_uses_up_no_check():
    with own_flow("fill") as flow:
        flow.oms.order({44: "1.01"})
        flow.give()
        assert flow.finish()["fill"].reason.startswith("never exercised")


@pytest.mark.parametrize(("cum_qty", "outcome"), [(7, Outcome.PASSED), (2, Outcome.FAILED)])
def test_a_question_confirms_a_check_and_ends_the_run(cum_qty, outcome):
    with own_flow("partial-fills", held_open=False) as flow:
        name = flow.oms.order()
        question = flow.prompt("partial-fills")
        shown = {"status": "partially_filled", "cum_qty": cum_qty, "leaves_qty": None, "avg_px": None, "price": 1}
        flow.post("/answer", id=question["id"], **shown)

        assert question["cl_ord_id"] == name
        assert flow.outcomes()["partial-fills"][0] == outcome


def test_an_order_that_is_left_pending_after_a_refusal_fails_when_asked():
    with own_flow("replace-refused") as flow:
        flow.oms.request(flow.book.replace(flow.book.orders[flow.oms.order()], {44: "1.05"}))
        shown = {"status": "pending_replace", "cum_qty": 0, "leaves_qty": 10, "avg_px": 0, "price": 1}
        flow.post("/answer", id=flow.prompt("replace-refused")["id"], **shown)
        cause = flow.until(lambda state: state["tests"][0]["outcome"] == "failed")["tests"][0]["reason"]

    assert "status is pending_replace, expected new. The OMS has missed the refusal of its request" in cause


def test_a_complex_order_is_compared_as_a_whole():
    with own_flow("halt", "book") as flow:
        legs = [(555, "2"), (600, SERIES[0]), (623, "1"), (624, "1"), (600, SERIES[1]), (623, "1"), (624, "1")]
        terms = [(11, "S"), (55, "[N/A]"), (54, "1"), *legs, (60, "20350101-00:00:00"), (38, "5"), (40, "2"), (44, "1")]
        flow.oms.send("AB", SimpleNamespace(items=lambda: terms))
        flow.oms.sync()
        [(order_id,)] = reports(flow, 37)
        assert http_request(flow.url, "POST", "/api/v1/actions/cancel_order", {"order_id": order_id})[0] == 200

        assert flow.give(f"{HEADER}S,cancelled,0,0,0,1")["right"] == 1
        assert flow.give(f"{HEADER}S,filled,5,0,1,1")["wrong"] == 1


def test_a_skipped_question_gives_way_to_the_next():
    with own_flow("partial-fills", "fill") as flow:
        flow.oms.request(flow.book.order(), flow.book.order())
        flow.prompt("partial-fills")
        flow.post("/skip")
        flow.prompt("fill")
        assert set(outcomes(flow.finish()).values()) == {Outcome.NOT_DONE}


def test_an_oms_that_reads_past_a_gap_fails(monkeypatch):
    monkeypatch.setattr(runner, "RACE_SECONDS", 0)
    with own_flow("lost-report") as flow:
        flow.oms.ignores_gaps = True
        flow.oms.order()
        cause = flow.finish()["lost-report"].failure.cause

    assert re.match(r"The venue lost the fill of 3 at 1.00 .* sent no ResendRequest", cause)


def test_an_order_sent_twice_is_a_grave_failure_unless_it_is_marked():
    with own_flow("no-duplicates") as flow:
        order = flow.book.order()
        flow.oms.request(order)
        flow.oms.wait_for("2")  # The ResendRequest for it.
        flow.oms.request({97: "Y"} | order)
        assert flow.give()["right"] == 1
        assert flow.certification.scores.cases["no-duplicates"].outcome is Outcome.NOT_DONE
        flow.oms.request(order)
        assert flow.give(f"{HEADER}{order[11]},new,0,10,0,1.00")["right"] == 1
        failure = flow.finish()["no-duplicates"].failure

    assert failure.grave
    assert f"Order {order[11]} was sent again as new" in failure.cause


@pytest.mark.parametrize(("race_seconds", "outcome"), [(0, Outcome.FAILED), (1000, Outcome.PASSED)])
def test_a_stale_orig_cl_ord_id_fails_only_beyond_a_fair_race(monkeypatch, race_seconds, outcome):
    monkeypatch.setattr(wire, "RACE_SECONDS", race_seconds)
    with own_flow("replace", "replace-chains") as flow:
        order = flow.book.orders[name := flow.oms.order()]
        flow.oms.request(flow.book.replace(order, {44: "1.05"}))
        flow.prompt("replace")  # It is asked once the OMS has read the replace's confirmation.
        flow.oms.request(flow.book.cancel(order) | {41: name})
        case = flow.finish()["replace-chains"]

    assert case.outcome is outcome
    assert f"OrigClOrdID(41) {name}" in case.warnings[0]


@pytest.mark.parametrize("has_read_the_end", [True, False])
def test_a_cancel_of_an_ended_order_fails_only_if_the_oms_had_read_the_end(monkeypatch, has_read_the_end):
    monkeypatch.setattr(wire, "RACE_SECONDS", 0)
    monkeypatch.setattr(delivery, "IN_FLIGHT_MS", -1)  # To a venue that is behind, any request seems late.
    with own_flow("fill", "dead-orders") as flow:
        order = flow.book.order()
        cancel = flow.book.cancel(flow.book.orders[order[11]])
        if has_read_the_end:
            flow.oms.request(order)
            flow.prompt("fill")  # It is asked once the OMS has read the fill.
            flow.oms.request(cancel)
        else:
            monkeypatch.setattr(wire.Probes, "next_id", lambda *_: None)
            flow.oms.request(order, cancel)
        case = flow.finish()["dead-orders"]

    if has_read_the_end:
        assert re.search(f"order {order[11]}, though the OMS had read the fill .* left it filled", case.failure.cause)
    else:
        assert case.outcome is Outcome.PASSED


def test_an_invalid_message_fails_the_session():
    with own_flow("session-rules") as flow:
        flow.oms.order({38: "ten"})
        assert "OrderQty(38)" in flow.finish()["session-rules"].failure.cause


def test_a_bad_blotter_is_refused_and_the_run_goes_on():
    with own_flow("fill") as flow:
        flow.oms.order()
        status, answer = flow.request("POST", "/blotter", "a,b\n1,2\n")
        assert (status, "ClOrdID" in answer["error"]) == (422, True)
        flow.give()
        assert flow.finish()["fill"].outcome is Outcome.PASSED


def test_the_file_is_read_when_the_run_is_ended_early(tmp_path, brief_waits):
    with own_flow("fill", "cancel", blotter=tmp_path / "blotter.csv") as flow:
        flow.oms.order()
        (tmp_path / "blotter.csv").write_text(flow.book.export(), encoding="utf-8")
        assert outcomes(flow.finish()) == {"fill": Outcome.PASSED, "cancel": Outcome.NOT_DONE}

    assert "the certification is over" in [each.get(58) for each in flow.oms.received]


def test_a_file_that_never_comes_is_named(tmp_path, brief_waits):
    with own_flow("fill", "book", blotter=tmp_path / "blotter.csv", held_open=False) as flow:
        flow.oms.send("D", {11: "A", 55: SERIES[0], 54: "1", 60: "20350101-00:00:00", 38: "1", 40: "1"})
        outcome, reason = flow.outcomes()["book"]

    assert outcome == Outcome.NOT_DONE
    assert "blotter.csv cannot be read: No such file" in reason


@pytest.mark.parametrize("is_left_over", [False, True])
def test_an_old_file_is_waited_for_after_the_logout(tmp_path, brief_waits, monkeypatch, is_left_over):
    monkeypatch.setattr(runner, "SAVING_SECONDS", TIMEOUT)
    path, saved = tmp_path / "blotter.csv", threading.Semaphore(0)
    is_saved = runner.FlowRunner._is_saved
    monkeypatch.setattr(runner.FlowRunner, "_is_saved", lambda *given: is_saved(*given) or saved.release())
    if is_left_over:
        path.write_text(f"{HEADER}A,cancelled,0,0,0,9\n", encoding="utf-8")
    with own_flow("fill", "book", blotter=path, held_open=False) as flow:
        if not is_left_over:
            path.write_text(f"{HEADER}A,pending_new,0,1,0,1\n", encoding="utf-8")
        flow.oms.send("D", {11: "A", 55: SERIES[0], 54: "1", 60: "20350101-00:00:00", 38: "1", 40: "2", 44: "1"})
        assert saved.acquire(timeout=TIMEOUT)  # The run has looked at the old file, and goes on waiting.
        path.write_text(f"{HEADER}A,filled,1,0,0.90,1.00\n", encoding="utf-8")
        assert {outcome for outcome, _ in flow.outcomes().values()} == {Outcome.PASSED}


def test_an_earlier_run_s_file_is_no_wrong_book(tmp_path, brief_waits):
    (path := tmp_path / "blotter.csv").write_text(f"{HEADER}A,cancelled,0,0,0,9\n", encoding="utf-8")
    with own_flow("fill", "book", blotter=path, held_open=False) as flow:
        flow.oms.send("D", {11: "A", 55: SERIES[0], 54: "1", 60: "20350101-00:00:00", 38: "1", 40: "1"})
        outcome, reason = flow.outcomes()["book"]

    assert outcome == Outcome.NOT_DONE
    assert reason.endswith("it has not been written since the run began")
    assert export.Export(path, {}, is_resumed=True).look()


def test_rows_and_sheets_that_are_not_read_are_named():
    with own_flow("fill", "book") as flow:
        flow.oms.order()
        workbook, saved = openpyxl.Workbook(), io.BytesIO()
        for line in [*flow.book.export().splitlines(), "Total,,10"]:
            workbook.active.append(line.split(","))
        workbook.create_sheet("Notes").append(["Exported at noon"])
        workbook.create_sheet("Old").sheet_state = "hidden"
        workbook.create_sheet("Empty")
        workbook.save(saved)
        answer = flow.certification.take_blotter(saved.getvalue())
        book = flow.finish()["book"]

    assert answer["skipped"] == ["the hidden sheet 'Old'", "sheet 'Notes'", "row 3 of sheet 'Sheet'"]
    assert list(book.warnings) == [f"Not read as orders: {'; '.join(answer['skipped'])}."]
    assert answer["text"].endswith(book.warnings[0])


def test_the_checks_times_add_up_to_the_run_s():
    started = time.monotonic()
    with own_flow("fill", "book") as flow:
        began = time.monotonic()
        flow.oms.order()
        flow.give()
        least = time.monotonic() - began
        flow.finish()

    assert least <= flow.certification.result().seconds <= time.monotonic() - started


def test_a_version_of_the_file_counts_only_when_it_is_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(export, "_REWRITE_SECONDS", -1)
    path = tmp_path / "blotter.csv"
    file = export.Export(path, {})
    path.write_text(f"{HEADER}A,new,0,10,0,1.25\n", encoding="utf-8")
    assert file.look().rows[0].values["price"] == "1.25"

    path.write_text(f"{HEADER}A,new,0,10,0,1.2", encoding="utf-8")
    assert (file.look(), file.is_unreadable) == (None, False)
    path.write_text("a,b\n1,2\n", encoding="utf-8")
    assert (file.look(), file.is_unreadable, "ClOrdID" in file.problem) == (None, True, True)


def test_a_flood_ends_the_run_at_its_limit(monkeypatch):
    monkeypatch.setattr(runner, "MOST_MESSAGES", 3)
    with own_flow("halt") as flow:
        flow.oms.request(flow.book.order(), flow.book.order())
        flow.outcomes()
        assert flow.certification.end_reason == "the run reached its limit of 3 requests and reports"


def test_a_run_goes_on_from_its_data_directory(tmp_path):
    checks = ("partial-fills", "bust", "cancel", "book")
    with own_flow(*checks, data_dir=tmp_path, bug="ignores busts") as flow:
        first, busted = flow.oms.order(), flow.oms.order()
    with own_flow(*checks, data_dir=tmp_path, oms=flow.oms) as flow:
        flow.until(lambda state: state["wanted"] == ["a cancel of a working order"])
        flow.oms.request(flow.book.cancel(flow.book.orders[first]))
        flow.give()
        cases = flow.finish()

    assert [check for check in checks if cases[check].outcome is Outcome.PASSED] == ["partial-fills", "cancel"]
    assert re.match(f"Order {busted}: .* has missed the bust", cases["bust"].failure.cause)
