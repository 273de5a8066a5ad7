"""Complex orders, crosses and quotes beside the venue's other parts: holds, the throttle, findings and the views."""

import pytest

from fixgw.server.queries import QUERIES
from fixgw.venue.errors import ActionRefused
from tests.support.broker import SERIES, body, expect
from tests.support.trader import HIGHER, Trader, quote_legs


@pytest.fixture
def trader(harness):
    quote_legs(harness)
    return Trader(harness)


@pytest.fixture
def resting(harness, trader):
    """The OrderID of the spread A, which bids 1.00 for 10 and is past its COLA."""
    order_id = expect(trader.spread("11=A"), "150=0")[37]
    harness.wait(1)
    return order_id


def items(harness, name, **arguments):
    return QUERIES[name](**arguments).read(harness.venue, harness.now)["items"]


def fault(harness, kind):
    harness.act("fault", session="BROKER1", kind=kind)


def test_a_spread_trades_while_its_replace_is_held(harness, trader, resting):
    fault(harness, "hold")
    expect(trader.spread("11=B|41=A", quantity=8), "150=E|39=E|442=3|555=2|38=10")
    harness.act("take_spread", order_id=resting, quantity=3)
    expect(trader.take(), "442=3|39=E|32=3", "442=2|39=E", "442=2|39=E")
    expect(trader.spread("11=B"), "150=8|103=6|39=E")
    fault(harness, "release")
    expect(trader.take(), "11=B|150=5|39=1|38=8|151=5")


def test_a_held_replace_keeps_its_legs_through_a_crash(harness, trader, resting):
    fault(harness, "hold")
    trader.spread("11=B|41=A", quantity=8)
    harness.crash()
    trader.log_on()
    expect(trader.resend(4), f"11=B|150=5|38=8|555=2|600={HIGHER}", "35=4")


def test_a_cross_cannot_take_the_clordid_of_a_held_request(harness, trader):
    trader.order("11=A")
    fault(harness, "hold")
    trader.cancel("11=B|41=A")
    expect(trader.cross("C", "B", "2.10"), "11=C|150=8|39=8|103=6", "11=B|150=8|39=6|103=6")
    assert items(harness, "auctions") == []
    fault(harness, "release")
    expect(trader.take(), "11=B|150=4")


def test_the_throttle_refuses_each_in_its_own_way(harness, trader, resting):
    harness.act("throttle", session="BROKER1", messages_per_second=1)
    trader.order("11=FIRST")
    throttled = "58=THROTTLED*"
    expect(trader.spread("11=B"), f"150=8|442=3|555=2|{throttled}")
    expect(trader.spread("11=B|41=A"), f"35=9|434=2|37={resting}|{throttled}")
    expect(trader.cross("B", "C", "2.10"), f"11=B|150=8|548=X|{throttled}", f"11=C|150=8|548=X|{throttled}")
    expect(trader.quote("117=Q|132=1|134=1"), f"35=j|379=Q|{throttled}")


@pytest.mark.parametrize(("strikes", "expected"), [([60] * 5, ["reject_loop"]), (range(60, 65), [])])
def test_spreads_in_other_legs_are_no_reject_loop(harness, trader, strikes, expected):
    for number, strike in enumerate(strikes):
        legs = f"555=2|600={SERIES}|624=1|600=XYZ351221C000{strike}000|624=2"
        expect(trader.spread(f"11=A{number}", legs, price="1.001"), "150=8")
        harness.wait(0.01)
    assert [each["kind"] for each in items(harness, "findings")] == expected


@pytest.mark.parametrize(("quantities", "expected"), [([10] * 5, [True]), (range(1, 6), [])])
def test_crosses_of_other_sizes_are_no_reject_loop(harness, trader, quantities, expected):
    for number, quantity in enumerate(quantities):
        expect(trader.cross(f"A{number}", f"B{number}", "5.00", quantity), "150=8", "150=8")
        harness.wait(0.01)
    assert ["ClOrdID(11) A4," in each["happened"] for each in items(harness, "findings")] == expected


def test_a_cross_with_a_used_clordid_is_one_finding(harness, trader):
    trader.order("11=A")
    trader.cross("A", "B", "2.10")
    assert [(each["kind"], each["count"]) for each in items(harness, "findings")] == [("reused_clordid", 1)]


def test_mass_requests_cover_a_spread_by_its_underlying_and_never_a_quote(trader, resting):
    trader.quote("117=Q|132=2.00|134=1")
    expect(trader.status("11=A"), "150=I|442=3|555=2|44=1.00")
    expect(trader.send("AF", "584=M|585=2|311=XYZ"), "11=A|442=3|911=1")
    expect(trader.mass_cancel(f"11=M1|530=1|55={SERIES}"), "533=0")
    expect(trader.mass_cancel("11=M2|530=2|311=ABC"), "533=0")
    expect(trader.mass_cancel("11=M3|530=2|311=XYZ|54=1"), "533=1", "11=A|150=4|442=3")


def test_a_drop_copy_gets_the_fills_of_legs_and_quotes(start):
    harness = start(sessions=[{"comp_id": "BROKER1"}, {"comp_id": "COPY", "role": "drop_copy"}])
    trader, copy = Trader(harness), harness.broker("COPY")
    trader.mass_quote("M", f"299=E1|55={SERIES}|133=2.20|135=10", f"299=E2|55={HIGHER}|132=1.00|134=10")
    reports = trader.spread("11=A|59=3", price="1.20")
    expect(reports, "150=0", "442=3", "442=2", "442=2", "11=E1|150=F", "11=E2|150=F")
    assert list(map(body, copy.take())) == [body(report) | {797: "Y"} for report in reports]


def test_the_views_of_an_auction_and_its_order(harness, trader):
    order_id = trader.spread("11=A", side=2, price="0")[0][37]
    harness.act("respond", price="1.00", quantity=4)
    legs = [{"series": SERIES, "side": "buy", "ratio": 1}, {"series": HIGHER, "side": "sell", "ratio": 1}]
    shared = {"order_id": order_id, "legs": legs, "side": "sell", "quantity": 10, "price": "0.00"}
    (auction,), (order,) = items(harness, "auctions"), items(harness, "orders")
    assert auction.items() >= (shared | {"kind": "cola", "responses": 1}).items()
    assert order.items() >= (shared | {"waits_in": "auction"}).items()
    harness.wait(1)
    assert items(harness, "auctions") == []


def test_the_record_of_trades_names_only_execids_that_were_sent(harness, trader):
    trader.quote("117=Q|133=2.15|135=10")
    fill = trader.spread("11=A|59=3", price="1.15")[-1]
    first, second = items(harness, "trades")
    assert (first["price"], first["buy"]["cl_ord_id"], first["buy"]["exec_id"]) == ("2.15", "A", None)
    assert (first["sell"]["exec_id"], second["sell"]["exec_id"], second["buy"]) == (fill[17], None, None)
    with pytest.raises(ActionRefused, match="complex"):
        harness.act("bust", exec_id=fill[17])
