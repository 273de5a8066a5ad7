import pytest

from benchmarks.codec import encode
from benchmarks.errors import BenchmarkError
from benchmarks.measures.mass_cancel import check_owners_reports
from benchmarks.replies import check_ended, check_in_order, check_replies, in_sequence
from benchmarks.workload import mixed

EXPECTED = mixed(4).replies


def stream(replies):
    return b"".join(encode({34: str(n), 17: f"E{n}"} | reply) for n, reply in enumerate(replies, start=2))


def changed(index, fields):
    return stream([reply | fields if n == index else reply for n, reply in enumerate(EXPECTED)])


def test_the_workload_is_half_resting_a_quarter_trading_and_a_quarter_cancelling():
    workload = mixed(440)
    assert [request[35] for request in workload.requests].count("F") == 110
    assert len(workload.requests) == 440
    exec_types = [reply[150] for reply in workload.replies]
    assert [exec_types.count(exec_type) for exec_type in "0F4"] == [330, 220, 110]


def test_a_venue_may_write_prices_its_own_way_and_tell_either_side_of_a_trade_first():
    bid, offer, taker, taker_fill, maker_fill, cancelled = EXPECTED
    check_replies(stream([bid | {44: "0.9"}, offer, taker, maker_fill, taker_fill, cancelled]), EXPECTED)


@pytest.mark.parametrize(
    ("replies", "complaint"),
    [
        (stream(EXPECTED[:-1]), "1 of 6 replies never came"),
        (stream([*EXPECTED, EXPECTED[0]]), "does not call for it"),
        (stream([*EXPECTED, {35: "3"}]), "does not call for it"),
        (stream(EXPECTED[::-1]), "tag 150 should be 0"),
        (changed(3, {31: "1.25"}), "tag 31 should be 1.20"),
        (changed(3, {32: "ten"}), "tag 32 should be 10"),
        (changed(1, {17: "E2"}), "ExecID"),
        (changed(1, {34: "9"}), "MsgSeqNum"),
        (stream(EXPECTED).replace(b"11=C1", b"11=C2"), "garbled at byte 0"),
        (stream(EXPECTED)[:-1], "garbled"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_wrong_replies_fail(replies, complaint):
    with pytest.raises(BenchmarkError, match=complaint):
        check_replies(replies, EXPECTED)


ENDED = [{35: "8", 11: f"R{n}", 150: "4", 39: "4", 14: "0", 151: "0"} for n in range(3)]


def test_orders_may_end_in_any_order():
    check_ended(in_sequence(stream(ENDED[::-1])), 3, "4")


@pytest.mark.parametrize(
    ("replies", "complaint"),
    [
        (ENDED[:2], "1 of 3 orders were never reported as ended, such as R2"),
        ([*ENDED, ENDED[0]], "no such order was still working"),
        ([*ENDED[:2], ENDED[2] | {39: "C"}], "tag 39 should be 4"),
        ([*ENDED[:2], ENDED[2] | {34: "9"}], "MsgSeqNum"),
    ],
)
def test_each_order_must_end_once(replies, complaint):
    with pytest.raises(BenchmarkError, match=complaint):
        check_ended(in_sequence(stream(replies)), 3, "4")


@pytest.mark.parametrize("answers", [[], [{35: "r", 533: "2"}], [{35: "r", 533: "3"}] * 2])
def test_a_mass_cancel_must_be_answered_once_with_its_count(answers):
    with pytest.raises(BenchmarkError, match="TotalAffectedOrders"):
        check_owners_reports(stream([*answers, *ENDED]), 3)


@pytest.mark.parametrize(
    ("replies", "complaint"),
    [(ENDED[:2], "2 replies came"), ([*ENDED, ENDED[0]], "4 replies came"), (ENDED[::-1], "tag 11 should be R0")],
)
def test_replies_that_have_an_order_must_keep_it(replies, complaint):
    with pytest.raises(BenchmarkError, match=complaint):
        check_in_order(stream(replies), ENDED)
