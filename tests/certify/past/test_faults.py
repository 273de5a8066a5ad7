"""Each log has one planted fault, and fails the checks for that fault and no other."""

import pytest

from tests.certify.past.writer import Writer, case, failures, grade

FAULTS, DOUBTS = [], []


def fails(*words, saying):
    return lambda plant: FAULTS.append(pytest.param(plant, set(words), saying, id=plant.__name__))


def warns(word, saying):
    return lambda plant: DOUBTS.append(pytest.param(plant, word, saying, id=plant.__name__))


def around(plant, version="FIX.4.4", skew=0):
    """Order A works, and is message 2 of the OMS."""
    log = Writer(version, skew=skew)
    log.log_on()
    log.first = log.order("A")
    log.idle()
    plant(log)
    log.idle()
    log.log_out()
    return log.lines


def ask_for_a(log):
    log.venue("2", {7: 2, 16: 2})


def reconnect(log, next_number, fields=None):
    log.log_out()
    log.wait(10)
    log.next[True] = next_number
    log.oms("A", {98: 0, 108: 30} | (fields or {}))


@fails("logon", saying="must have 1")
def reset_flag_with_an_old_number(log):
    reconnect(log, 5, {141: "Y"})
    log.venue("A", {98: 0, 108: 30})


@fails("logout", saying="did not answer this Logout")
def logout_ignored(log):
    log.venue("5")
    log.wait(30)
    log.oms("0")
    log.log_on()


@fails("logout", saying="with no Logon between them")
def order_after_logout(log):
    log.log_out()
    log.wait(10)
    log.request("D", "B")
    log.log_on()


@fails("heartbeats", saying="sent nothing for 90 s")
def no_heartbeats(log):
    for _ in range(2):
        log.wait(30)
        log.venue("0")


@fails("test-requests", saying="TestReqID(112), T")
def probe_ignored(log):
    log.venue("1", {112: "T"})


@fails("test-requests", saying="TestReqID(112), T")
def wrong_test_req_id(log):
    log.venue("1", {112: "T"})
    log.oms("0", {112: "U"})


@fails("silence", saying="sent no TestRequest")
def silence_unnoticed(log):
    for _ in range(3):
        log.wait(30)
        log.oms("0")


@fails("numbers", saying="is 3 with no PossDupFlag(43), and 4 was next")
def number_used_twice(log):
    log.next[True] -= 1
    log.order("B")


@fails("reconnects", saying="the venue did not reset")
def numbers_forgotten(log):
    reconnect(log, 1)
    log.venue("5", {58: "MsgSeqNum too low"})
    log.next[True] = 5
    log.wait(5)
    log.log_on()


@fails("reconnects", saying="3, and 5 was next")
def stale_store(log):
    reconnect(log, 3)
    log.venue("A", {98: 0, 108: 30})


@fails("gaps", saying="messages 4 to 5")
def gap_ignored(log):
    log.next[False] += 2
    log.report("A", "1")


@fails("gaps", saying="messages 4 to 5")
def asks_from_too_late(log):
    log.next[False] += 2
    log.report("A", "1")
    log.oms("2", {7: 6, 16: 0})


@fails("too-low", saying="2 is too low")
def low_number_accepted(log):
    log.venue("0", {34: 2})


@fails("resets", saying="on to 20")
def reset_ignored(log):
    log.venue("4", {36: 20})
    log.next[False] = 20
    log.venue("0")
    log.oms("2", {7: 4, 16: 0})


@fails("resends", saying="message 2, which")
def resend_request_ignored(log):
    ask_for_a(log)


@fails("resends", saying="message 3, which")
def heartbeat_not_gap_filled(log):
    log.venue("2", {7: 2, 16: 0})
    log.resend(log.first)


@fails("resend-flags", saying="no OrigSendingTime(122)")
def no_orig_sending_time(log):
    ask_for_a(log)
    log.resend(log.first, {122: None})


@fails("resend-flags", saying="later than SendingTime(52)")
def orig_sending_time_in_the_future(log):
    ask_for_a(log)
    log.resend(log.first, {122: log.stamp(600)})


@fails("resend-flags", saying="no PossDupFlag(43)")
def resent_to_the_byte(log):
    ask_for_a(log)
    log.lines.append(log.lines[2])


@fails("resend-flags", saying="no PossDupFlag(43)")
def gap_fill_unmarked(log):
    log.venue("2", {7: 3, 16: 0})
    log.gap_fill(True, 3, 4, {43: None, 122: None})


@fails("resend-content", saying="in Price(44)")
def resent_at_another_price(log):
    ask_for_a(log)
    log.resend(log.first, {44: "1.10"})


@fails("gap-fills", saying="a Heartbeat is resent")
def heartbeat_resent(log):
    beat = log.oms("0")
    log.venue("2", {7: 4, 16: 0})
    log.resend(beat)


@fails("gap-fills", saying="may not go back")
def reset_backwards(log):
    log.oms("4", {34: 4, 36: 2})


@fails("resent-as-new", "resends", saying="under a new number, 4")
def resent_as_new(log):
    ask_for_a(log)
    log.request("D", "A")


@fails("resent-as-new", "clordids", saying="under a new number, 4")
def poss_dup_under_a_new_number(log):
    log.oms(
        "D", {tag: value for tag, value in log.first.items() if tag not in (34, 52)} | {43: "Y", 122: log.first[52]}
    )


@fails("clordids", saying="A was used on line 3")
def cl_ord_id_reused(log):
    log.request("D", "A", {38: 5})
    log.report("A", "8")
    log.wait(5)
    log.cancel("A2", "A")


@fails("clordids", saying="A was used on line 3")
def cancel_under_the_orders_own_id(log):
    log.request("F", "A", {41: "A"})


@fails("dead-orders", saying="reported as filled 10 s before, on line 7")
def cancel_of_a_filled_order(log):
    log.report("A", "2")
    log.wait(10)
    log.request("F", "A2", {41: "A"})
    log.refuse("A2", "A")


@fails("dead-orders", saying="reported as cancelled")
def replace_of_a_cancelled_order(log):
    log.cancel("A2", "A")
    log.wait(10)
    log.request("G", "A3", {41: "A"})


@fails("dead-orders", saying="reported as rejected")
def cancel_of_a_rejected_order(log):
    log.request("D", "B")
    log.report("B", "8")
    log.wait(10)
    log.request("F", "B2", {41: "B"})


@fails("unknown-orders", saying="knows the order Z")
def cancel_of_no_order(log):
    log.request("F", "Z2", {41: "Z"})
    log.refuse("Z2", "Z", 1)


@fails("chains", saying="the order is now A2")
def stale_orig_cl_ord_id(log):
    log.replace("A2", "A")
    log.wait(10)
    log.request("F", "A3", {41: "A"})


@fails("chains", saying="a request that the venue refused")
def chained_on_a_refused_replace(log):
    log.request("G", "A2", {41: "A"})
    log.refuse("A2", "A")
    log.wait(10)
    log.request("G", "A3", {41: "A2"})


@fails("side-and-series", saying="Side(54) is 2, and was 1")
def side_changed(log):
    log.request("G", "A2", {41: "A", 54: 2})


@fails("side-and-series", saying="StrikePrice(202) is 55, and was 50")
def series_changed(log):
    log.request("F", "A2", {41: "A", 202: 55})


@fails("framing", saying="CheckSum(10) is")
def wrong_checksum(log):
    log.request("D", "B")
    log.lines[-1] = log.lines[-1].replace("11=B", "11=C")


@fails("framing", saying="BodyLength(9) is")
def wrong_length(log):
    log.request("D", "B")
    log.lines[-1] = log.lines[-1].replace("11=B", "11=BB")


@fails("required-fields", saying="no TransactTime(60)")
def no_transact_time(log):
    log.request("D", "B", {60: None})


@fails("required-fields", saying="no Price(44), which a limit order needs")
def limit_with_no_price(log):
    log.request("D", "B", {44: None})


@fails("required-fields", saying="no StopPx(99)")
def stop_with_no_stop_price(log):
    log.request("D", "B", {40: 4})


@fails("required-fields", saying="no ExpireDate(432)")
def good_till_no_date(log):
    log.request("D", "B", {59: 6})


@fails("values", saying="Price(44)")
def decimal_comma(log):
    log.request("D", "B", {44: "1,05"})


@fails("rejects", saying="for the NewOrderSingle on line 7: Account is required")
def reject_earned(log):
    log.request("D", "B")
    log.venue("3", {45: 4, 373: 1, 371: 1, 58: "Account is required"})


@warns("rejects", "for the NewOrderSingle on line 3")
def reject_that_the_log_does_not_bear_out(log):
    log.venue("3", {45: 2, 373: 1, 371: 44})


@warns("numbers", "jumps from 3 to 6, and the venue asked")
def numbers_skipped(log):
    log.next[True] += 2
    log.oms("0")
    log.venue("2", {7: 4, 16: 0})
    log.gap_fill(True, 4, 7)


@warns("heartbeats", "sent nothing for 45 s")
def late_heartbeat(log):
    log.wait(15)
    log.venue("0")


@warns("gap-fills", "skips the NewOrderSingle on line 3")
def stale_order_gap_filled(log):
    ask_for_a(log)
    log.gap_fill(True, 2, 3)


@warns("resent-as-new", "but for its ClOrdID(11)")
def copy_under_another_id(log):
    ask_for_a(log)
    log.gap_fill(True, 2, 3)
    log.request("D", "B", {60: log.first[60]})


@warns("unknown-orders", "may be of an earlier day")
def cancel_of_yesterdays_order(log):
    log.cancel("Z2", "Z")


@warns("dead-orders", "reported as filled")
def filled_order_raised(log):
    log.report("A", "2")
    log.wait(10)
    log.request("G", "A2", {41: "A", 38: 20})


@warns("values", "TimeInForce(59)")
def a_venues_own_code(log):
    log.request("D", "B", {59: "Z"})


@warns("logout", "ended with no Logout")
def connection_lost(log):
    log.log_on()


@pytest.mark.parametrize(("version", "skew"), [("FIX.4.4", 0), ("FIX.4.2", 45)])
@pytest.mark.parametrize(("plant", "words", "saying"), FAULTS)
def test_a_fault_fails_its_checks_alone(tmp_path, plant, words, saying, version, skew):
    result = grade(tmp_path, around(plant, version, skew))
    found = failures(result)
    assert set(found) == words, found
    assert saying in "\n".join(found.values())
    assert result.verdict == "failed"


@pytest.mark.parametrize(("plant", "word", "saying"), DOUBTS)
def test_what_fix_allows_is_only_a_warning(tmp_path, plant, word, saying):
    result = grade(tmp_path, around(plant))
    assert failures(result) == {}
    assert saying in "\n".join(case(result, word).warnings)


def bust_then_cancel(log):
    log.report("A", "2")
    log.report("A", "H", "0")
    log.wait(10)
    log.cancel("A2", "A")


def chained_on_a_pending_replace(log):
    log.request("G", "A2", {41: "A"})
    log.request("G", "A3", {41: "A2"})
    log.report("A2", "5", "0", {41: "A"})
    log.report("A3", "5", "0", {41: "A2"})
    log.wait(10)
    log.cancel("A4", "A3")


def possible_resend(log):
    log.request("D", "A", {97: "Y"})
    log.report("A", "8")
    log.wait(10)
    log.cancel("A2", "A")


def cancel_while_the_fill_waits_behind_a_gap(log):
    log.next[False] += 1
    log.report("A", "2")
    log.oms("2", {7: 4, 16: 0})
    log.wait(10)
    log.request("F", "A2", {41: "A"})
    log.gap_fill(False, 4, 5)


def strike_written_another_way(log):
    log.request("F", "A2", {41: "A", 202: "50.00", 201: None})


def garbled_reset_ignored(log):
    log.venue("4", {36: 20})
    log.lines[-1] = log.lines[-1].replace("36=20", "36=21")
    log.venue("0")
    log.oms("2", {7: 4, 16: 0})
    log.gap_fill(False, 4, 6)


@pytest.mark.parametrize(
    "plant",
    [
        bust_then_cancel,
        chained_on_a_pending_replace,
        possible_resend,
        cancel_while_the_fill_waits_behind_a_gap,
        strike_written_another_way,
        garbled_reset_ignored,
    ],
)
def test_what_only_looks_like_a_fault_is_none(tmp_path, plant):
    result = grade(tmp_path, around(plant))
    assert failures(result) == {}
    assert [warning for each in result.cases for warning in each.warnings] == []
