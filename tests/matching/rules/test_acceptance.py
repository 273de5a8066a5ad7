import pytest

from matching.model.commands import NewOrder
from matching.model.prices import Increments
from matching.model.reasons import Explanation, Reason
from matching.model.rulebook import Listing
from tests.matching.harness import OTHER_CLASS, OWNER, PUT, SERIES, terms

ONE_SERIES = {"XYZ": Listing(series=frozenset({SERIES}))}


def test_the_first_check_that_fails_gives_the_reject(make):
    """An order with every fault, mended one at a time."""
    x = make(classes=ONE_SERIES, stops=False)
    x.buy("A", 1, "1.00")
    x.luld("limit")
    x.halt()
    x.close()
    assert x.buy("A", 0, "1.01", stop="1", series=PUT) == ["A rejected DUPLICATE_CLORDID"]
    assert x.buy("B", 0, "1.01", stop="1", series=PUT) == ["B rejected UNKNOWN_SERIES"]
    assert x.buy("C", 0, "1.01", stop="1") == ["C rejected UNSUPPORTED_ORDER"]
    assert x.buy("D", 0, "1.01") == ["D rejected INVALID_QUANTITY"]
    assert x.buy("E", 1_000_000, "1.01") == ["E rejected QUANTITY_LIMIT"]
    assert x.buy("F", 1, "1.01") == ["F rejected INVALID_PRICE"]
    assert x.sell("G", 1, tif="ioc") == ["G rejected EXCHANGE_CLOSED"]
    x.pre_open()
    assert x.sell("H", 1, tif="ioc") == ["H rejected TRADING_HALTED"]
    x.resume()
    assert x.sell("I", 1, tif="ioc") == ["I rejected NOT_OPEN"]
    x.luld("normal")
    x.open()
    x.luld("limit")
    assert x.sell("J", 1, tif="ioc") == ["J rejected LULD_LIMIT_STATE"]


@pytest.mark.parametrize(
    ("found", "quantity", "series", "reason"),
    [
        ("UNSUPPORTED_ORDER", 0, PUT, "UNKNOWN_SERIES"),
        ("UNSUPPORTED_ORDER", 0, SERIES, "UNSUPPORTED_ORDER"),
        ("INVALID_PRICE", 0, SERIES, "INVALID_QUANTITY"),
        ("INVALID_PRICE", 1, SERIES, "INVALID_PRICE"),
        ("UNKNOWN_SERIES", 0, "", "UNKNOWN_SERIES"),
    ],
)
def test_a_fault_that_the_gateway_found_waits_its_turn(make, found, quantity, series, reason):
    x = make(classes=ONE_SERIES)
    assert x.buy("A", quantity, "1.00", series=series, decode_error=Explanation(Reason(found), "")) == [
        f"A rejected {reason}"
    ]


@pytest.mark.parametrize("term", ["side", "type", "time_in_force"])
def test_a_term_that_the_exchange_lacks_is_rejected(x, term):
    order = terms("A", "buy", 1, "1.00")
    setattr(order, term, "other")
    assert x.apply(NewOrder(OWNER, order, Explanation(Reason.UNSUPPORTED_ORDER, ""))) == [
        "A rejected UNSUPPORTED_ORDER"
    ]


@pytest.mark.parametrize(
    ("quantity", "price", "answer"),
    [
        (-1, "1.00", "rejected INVALID_QUANTITY"),
        (0, "1.00", "rejected INVALID_QUANTITY"),
        (999_999, "1.00", "accepted"),
        (1_000_000, "1.00", "rejected QUANTITY_LIMIT"),
        (1, "-0.05", "rejected INVALID_PRICE"),
        (1, "0", "rejected INVALID_PRICE"),
        (1, "0.04", "rejected INVALID_PRICE"),
        (1, "0.05", "accepted"),
        (1, "2.95", "accepted"),
        (1, "3.00", "accepted"),
        (1, "3.05", "rejected INVALID_PRICE"),
        (1, "3.10", "accepted"),
    ],
)
def test_the_bounds_of_quantity_and_price(x, quantity, price, answer):
    assert x.buy("A", quantity, price) == [f"A {answer}"]


def test_a_duplicate_shows_the_order_that_has_the_id_and_leaves_it_alone(x):
    x.buy("A", 10, "1.00")
    x.sell("S", 4, "1.00")
    assert x.sell("A", 1, "1.00") == ["A rejected DUPLICATE_CLORDID"]
    assert x.events[0].status == "partially_filled"
    assert x.buy("S", 1, "1.00") == ["S rejected DUPLICATE_CLORDID"]
    assert x.events[0].status == "filled"
    assert x.bids() == ["A 6 @ 1.00"]


def test_a_rejected_order_and_a_refused_cancel_use_up_their_ids(x):
    x.buy("A", 0, "1.00")
    x.cancel("Z", "B")
    assert x.buy("A", 1, "1.00") == ["A rejected DUPLICATE_CLORDID"]
    assert x.buy("B", 1, "1.00") == ["B rejected DUPLICATE_CLORDID"]


def test_a_possible_resend_is_ignored_only_if_its_owner_has_used_the_id(x):
    assert x.buy("A", 1, "1.00", resend=True) == ["A accepted"]
    assert x.buy("A", 1, "1.00", resend=True) == []
    assert x.buy("A", 1, "1.00", resend=True, owner="BROKER2") == ["A accepted"]


def test_only_listed_classes_trade(make):
    x = make(classes={"XYZ": Listing()})
    assert x.buy("A", 1, "1.00", series=PUT) == ["A accepted"]
    assert x.buy("B", 1, "1.00", series=OTHER_CLASS) == ["B rejected UNKNOWN_SERIES"]


def test_listing_on_first_use_has_a_bound(make):
    x = make(max_series=1)
    assert x.buy("A", 1, "1.00") == ["A accepted"]
    assert x.buy("B", 1, "1.00", series=PUT) == ["B rejected UNKNOWN_SERIES"]
    assert x.buy("C", 1, "1.00", series=OTHER_CLASS) == ["C rejected UNKNOWN_SERIES"]


@pytest.mark.parametrize(
    ("name", "valid", "invalid"),
    [
        ("standard", ["0.05", "2.95", "3.00", "3.10"], ["0.01", "2.99", "3.01", "3.05"]),
        ("penny", ["0.01", "2.95", "2.99", "3.00", "3.05"], ["0.005", "3.01", "3.04"]),
        ("penny_all", ["0.01", "2.95", "3.00", "3.01", "3.05"], ["0.005", "3.005"]),
    ],
)
def test_limit_and_stop_prices_keep_to_the_increments_of_the_class(make, name, valid, invalid):
    x = make(classes={"XYZ": Listing(Increments(name))})
    for price in valid + invalid:
        answer = "accepted" if price in valid else "rejected INVALID_PRICE"
        assert x.sell(f"L{price}", 1, price) == [f"L{price} {answer}"]
        assert x.buy(f"S{price}", 1, stop=price) == [f"S{price} {answer}"]


@pytest.mark.parametrize("price", [None, "1.00"])
@pytest.mark.parametrize("stop", ["0", "-0.05"])
def test_a_stop_price_must_be_positive(x, stop, price):
    assert x.buy("A", 1, price, stop=stop) == ["A rejected INVALID_PRICE"]


def test_the_same_checks_judge_a_replace(x):
    x.buy("A", 5, "1.00")
    assert x.replace("A", "B", 1_000_000, "1.00") == ["B replace refused QUANTITY_LIMIT"]
    assert x.replace("A", "C", 5, "3.05") == ["C replace refused INVALID_PRICE"]
    x.halt()
    assert x.replace("A", "D", 5) == ["D replace refused TRADING_HALTED"]
    assert x.bids() == ["A 5 @ 1.00"]
