import pytest

from tests.matching.harness import SPREAD, without_legs


def respond(x, name, quantity, price, side="sell"):
    return x.respond(name, side, quantity, price, legs=SPREAD)


@pytest.mark.parametrize(
    ("side", "price", "starts"),
    [
        ("buy", None, True),
        ("buy", "0.91", True),
        ("buy", "0.90", False),
        ("sell", "1.19", True),
        ("sell", "1.20", False),
    ],
)
def test_a_market_order_or_one_that_improves_the_net_price_starts_it(quoted, side, price, starts):
    assert quoted.spread("A", side, 1, price) == ["A accepted", *["cola began"] * starts]


def test_the_complex_book_is_part_of_the_best_net_price(quoted):
    quoted.spread("A", "buy", 1, "1.00")
    assert quoted.advance(1) == ["cola ended"]
    assert quoted.spread("B", "buy", 1, "1.00") == ["B accepted"]
    assert quoted.spread("C", "buy", 1, "1.01") == ["C accepted", "cola began"]


def test_it_takes_responses_until_its_last_millisecond(quoted):
    quoted.spread("A", "buy", 10, "1.20")
    assert quoted.advance(0.999) == []
    assert respond(quoted, "R", 4, "1.15") == ["R accepted"]
    respond(quoted, "WORSE", 4, "1.21")
    assert without_legs(quoted.advance(0.001)) == [
        "A bought 4 units @ 1.15, 6 left",
        "R sold 4 units @ 1.15",
        "A bought 6 units @ 1.20",
        "house sold 6 @ 2.20, 94 left",
        "house bought 6 @ 1.00, 94 left",
        "WORSE cancelled AUCTION_OVER",
        "cola ended",
    ]
    assert respond(quoted, "LATE", 4, "1.15") == ["LATE rejected NO_AUCTION"]


@pytest.mark.parametrize(("bid", "price"), [("0.80", "0.90"), ("1.00", "1.00")])
def test_a_response_never_trades_through_the_best_net_price(quoted, bid, price):
    quoted.spread("RESTS", "buy", 1, bid)
    quoted.advance(1)
    quoted.spread("A", "buy", 1, "1.10")
    respond(quoted, "R", 1, "0.10")
    assert without_legs(quoted.advance(1)) == [f"A bought 1 units @ {price}", f"R sold 1 units @ {price}", "cola ended"]


def test_nor_does_that_take_the_order_past_its_limit(quoted):
    quoted.spread("A", "sell", 1, "1.10")
    respond(quoted, "R", 1, "1.50", "buy")
    quoted.quote("2.00", "2.05")
    assert without_legs(quoted.advance(1)) == ["A sold 1 units @ 1.10", "R bought 1 units @ 1.10", "cola ended"]


@pytest.mark.parametrize("state", ["limit", "straddle"])
def test_a_market_order_is_cancelled_if_it_ends_in_either_state(quoted, state):
    quoted.spread("A", "buy", 1)
    respond(quoted, "R", 1, "1.15")
    assert quoted.luld(state) == [f"XYZ luld {state}"]
    assert quoted.advance(1) == [f"A cancelled LULD_{state.upper()}_STATE", "R cancelled AUCTION_OVER", "cola ended"]


def test_a_halt_ends_it_and_the_order_waits(x):
    x.spread("A", "buy", 1, "1.00")
    respond(x, "R", 1, "1.00")
    assert x.halt() == ["R cancelled AUCTION_OVER", "cola ended", "XYZ halt began", "XYZ opening"]
    assert respond(x, "R2", 1, "1.00") == ["R2 rejected TRADING_HALTED"]
    x.spread("S", "sell", 1, "1.00")
    assert without_legs(x.resume()) == [
        "XYZ halt ended",
        "XYZ open",
        "S sold 1 units @ 1.00",
        "A bought 1 units @ 1.00",
    ]


def test_it_ends_with_its_order(x):
    over = ["R cancelled AUCTION_OVER", "cola ended"]
    x.spread("A", "buy", 1, "1.00", tif="gtd", expire_time=x.market.now + 500)
    respond(x, "R", 1, "1.00")
    assert x.replace("A", "A2", 1, "1.05") == ["A2 replace refused IN_AUCTION"]
    assert x.advance(1) == ["A expired EXPIRED", *over]
    x.spread("B", "buy", 1, "1.00")
    assert x.cancel("B", "B2") == ["B2 cancelled B", "cola ended"]
    x.spread("C", "buy", 1, "1.00")
    assert x.close() == ["cola ended", "XYZ closed", "C expired EXPIRED"]
    assert x.advance(1) == []
