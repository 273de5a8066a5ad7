import pytest

from matching.model.reasons import Explanation, Reason
from tests.matching.harness import OTHER_CLASS, PUT, SERIES


@pytest.fixture
def two(x):
    x.buy("A", 10, "1.00")
    x.buy("B", 10, "1.00")
    return x


def test_a_cancel_takes_what_is_left(two):
    two.sell("S", 4, "1.00")
    assert two.cancel("A", "C") == ["C cancelled A"]
    assert (two.events[0].status, two.events[0].filled) == ("cancelled", 4)
    assert two.bids() == ["B 10 @ 1.00"]


@pytest.mark.parametrize(
    ("original", "cl_ord_id", "more", "reason"),
    [
        ("Z", "C", {}, "UNKNOWN_ORDER"),
        ("A", "C", {"owner": "BROKER2"}, "UNKNOWN_ORDER"),
        ("A", "B", {}, "DUPLICATE_CLORDID"),
        ("A", "C", {"side": "sell"}, "ORDER_MISMATCH"),
        ("A", "C", {"series": PUT}, "ORDER_MISMATCH"),
    ],
)
def test_a_refused_request_leaves_the_book_alone(two, original, cl_ord_id, more, reason):
    assert two.cancel(original, cl_ord_id, **more) == [f"{cl_ord_id} cancel refused {reason}"]
    cl_ord_id = cl_ord_id.replace("C", "D")
    assert two.replace(original, cl_ord_id, 5, "1.00", **more) == [f"{cl_ord_id} replace refused {reason}"]
    assert two.bids() == ["A 10 @ 1.00", "B 10 @ 1.00"]


def test_it_is_too_late_for_a_finished_order(two):
    two.sell("S", 10, "1.00")
    two.cancel("B", "C")
    assert two.replace("A", "D", 20, "1.00") == ["D replace refused TOO_LATE"]
    assert two.events[0].status == "filled"
    assert two.cancel("B", "E") == ["E cancel refused TOO_LATE"]
    assert two.events[0].status == "cancelled"


def test_a_replaced_order_answers_to_its_new_name_only(two):
    two.replace("A", "A2", 5, "1.00")
    assert two.cancel("A", "C") == ["C cancel refused STALE_ORIGCLORDID"]
    assert two.cancel("A2", "D") == ["D cancelled A2"]


def test_a_request_may_follow_on_from_a_refused_one(two):
    assert two.replace("A", "A2", 5, "1.01") == ["A2 replace refused INVALID_PRICE"]
    assert two.cancel("A2", "C") == ["C cancelled A"]


def test_a_resent_request_is_ignored(two):
    two.cancel("A", "C")
    two.replace("B", "B2", 5, "1.00")
    assert two.cancel("A", "C", resend=True) == []
    assert two.replace("B", "B2", 5, "1.00", resend=True) == []


@pytest.mark.parametrize(
    ("quantity", "tif", "queue"),
    [
        (9, "day", ["A2 9 @ 1.00", "B 10 @ 1.00"]),
        (10, "day", ["B 10 @ 1.00", "A2 10 @ 1.00"]),
        (11, "day", ["B 10 @ 1.00", "A2 11 @ 1.00"]),
        (9, "gtc", ["B 10 @ 1.00", "A2 9 @ 1.00"]),
    ],
)
def test_a_replace_keeps_priority_only_if_it_just_lowers_the_quantity(two, quantity, tif, queue):
    assert two.replace("A", "A2", quantity, "1.00", tif=tif) == ["A2 replaced A"]
    assert two.bids() == queue


def test_a_new_price_joins_the_back_of_its_queue(two):
    two.buy("C", 1, "0.95")
    assert two.replace("A", "A2", 5, "0.95") == ["A2 replaced A"]
    assert two.bids() == ["B 10 @ 1.00", "C 1 @ 0.95", "A2 5 @ 0.95"]


def test_a_replace_that_crosses_trades_what_is_left(two):
    two.sell("S", 4, "1.00")
    two.sell("T", 20, "1.10")
    assert two.replace("A", "A2", 12, "1.20") == ["A2 replaced A", "A2 bought 8 @ 1.10", "T sold 8 @ 1.10, 12 left"]


def test_a_replace_must_leave_more_than_is_filled(two):
    two.sell("S", 4, "1.00")
    assert two.replace("A", "A2", 4, "1.00") == ["A2 replace refused INVALID_QUANTITY"]
    assert two.replace("A", "A3", 5, "1.00") == ["A3 replaced A"]
    assert two.bids() == ["A3 1 @ 1.00", "B 10 @ 1.00"]


def test_a_replace_to_ioc_does_not_rest(two):
    assert two.replace("A", "A2", 5, "1.00", tif="ioc") == ["A2 replaced A", "A2 cancelled NO_LIQUIDITY"]
    assert two.bids() == ["B 10 @ 1.00"]


@pytest.mark.parametrize(
    ("scope", "names"),
    [
        ({}, "ABCD"),
        ({"underlying": "XYZ"}, "ABC"),
        ({"series": SERIES}, "AB"),
        ({"underlying": "XYZ", "side": "sell"}, "C"),
        ({"underlying": "XY"}, ""),
    ],
)
def test_a_mass_cancel_takes_its_owners_orders_in_scope(two, scope, names):
    two.sell("C", 1, "2.00", series=PUT)
    two.sell("D", 1, "2.00", series=OTHER_CLASS, tif="gtc")
    two.sell("E", 1, "2.00", owner="BROKER2")
    cancels = [f"{name} cancelled MASS_CANCEL" for name in names]
    assert two.mass_cancel("M", **scope) == [f"M cancels {len(names)}", *cancels]
    assert two.asks() == ["E 1 @ 2.00"]


def test_a_refused_mass_cancel_cancels_nothing(two):
    assert two.mass_cancel("M", decode_error=Explanation(Reason.UNKNOWN_SERIES, "")) == ["M refused UNKNOWN_SERIES"]
    assert two.mass_cancel("M") == ["M refused DUPLICATE_CLORDID"]
    assert two.mass_cancel("M", resend=True) == []
    assert two.bids() == ["A 10 @ 1.00", "B 10 @ 1.00"]


def test_cancel_on_disconnect_spares_other_owners(two):
    two.buy("C", 1, "1.00", owner="BROKER2")
    assert two.disconnect() == ["A cancelled CANCEL_ON_DISCONNECT", "B cancelled CANCEL_ON_DISCONNECT"]
    assert two.bids() == ["C 1 @ 1.00"]
