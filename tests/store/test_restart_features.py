"""Complex orders, quotes and running auctions come through a restart."""

import pytest

from tests.support.broker import SERIES, expect
from tests.support.trader import HIGHER, Trader, quote_legs


@pytest.fixture(params=["restart", "crash"])
def come_back(request):
    def come_back(harness, *traders):
        getattr(harness, request.param)()
        for trader in traders:
            trader.take()
            expect(trader.log_on(), "35=A")

    return come_back


@pytest.fixture
def open_floor(start):
    def open_floor(**settings):
        harness = start(**settings, sessions=[{"comp_id": "BROKER1"}, {"comp_id": "MAKER", "auction_notices": True}])
        return harness, Trader(harness), Trader(harness, "MAKER")

    return open_floor


def test_a_partly_filled_spread_keeps_its_legs_averages_and_still_legs_in(harness, come_back):
    trader = Trader(harness)
    quote_legs(harness, size=4)
    legs = f"555=2|600=XYZ|608=OCXXXX|611=20351221|612=55|624=2|654=L|600={SERIES}|624=1"
    trader.spread("11=A", legs, price="1.20")
    harness.wait(1)
    expect(trader.take(), "442=3|32=4|31=1.20", "442=2|31=1.00", "442=2|31=2.20")
    come_back(harness, trader)
    harness.act("quote", series=HIGHER, bid="1.10")
    harness.act("quote", series=SERIES, ask="2.10")
    expect(
        trader.take(),
        "442=3|39=2|32=6|31=1.00|14=10|6=1.08",
        "442=2|55=XYZ|202=55|654=L|54=2|31=1.10|14=10|6=1.06",
        f"442=2|55={SERIES}|54=1|31=2.10|14=10|6=2.14",
    )


@pytest.mark.parametrize("price", ["1.00", "0.00", "-0.25"])
def test_spreads_keep_their_price_and_their_turn(open_floor, come_back, price):
    harness, trader, maker = open_floor()
    for text in ("11=A", "11=B"):
        trader.spread(text, price=price)
        harness.wait(1)
    come_back(harness, trader, maker)
    maker.spread("11=C|59=3", side=2, quantity=12, price=price)
    whole = [report for report in trader.take() if report[442] == "3"]
    expect(whole, f"11=A|32=10|31={price}", f"11=B|32=2|31={price}")
    expect(trader.cancel("11=B2|41=B"), "150=4|442=3|14=2")


def test_a_strategy_opens_when_it_was_due_to(open_floor, come_back):
    harness, trader, maker = open_floor(start="pre_open", opening={"strategy_seconds": 5})
    trader.spread("11=A")
    maker.spread("11=B", side=2)
    harness.act("open")
    come_back(harness, trader, maker)
    harness.wait(4.999)
    expect(trader.take())
    harness.wait(0.001)
    expect(trader.take(), "442=3|39=2|31=1.00", "442=2", "442=2")


def test_a_fix_quote_trades_and_can_be_replaced_cancelled_and_purged(open_floor, come_back):
    harness, trader, maker = open_floor()
    third = "XYZ351221C00060000"
    sides = "132=1.00|133=1.10|134=10|135=10"
    maker.mass_quote("M", *(f"299=E{n}|55={each}|{sides}" for n, each in enumerate((SERIES, HIGHER, third))))
    trader.market("11=A|38=4")
    come_back(harness, trader, maker)
    trader.market("11=B|38=1")
    expect(maker.take(), "11=E0|150=F|14=5|151=5")
    maker.quote("117=Q|133=1.20|135=1")
    maker.send_as_typed("Z", f"117=C|298=1|295=1|55={HIGHER}")
    come_back(harness, trader, maker)
    expect(trader.market("11=C|38=1"), "150=0", "31=1.20")
    expect(trader.market(f"11=D|55={HIGHER}"), "150=0", "58=NO_OFFER*")
    harness.act("halt", underlying="XYZ")
    expect(maker.take(), "11=Q|150=F", f"35=AI|117=E2|297=6|55={third}")


def test_a_house_quote_keeps_what_is_left_and_is_replaced_by_the_next(harness, come_back):
    trader = Trader(harness)
    harness.act("quote", series=SERIES, bid="1.00", ask="1.10", ask_size=10)
    trader.market("11=A|38=4")
    come_back(harness, trader)
    expect(trader.market("11=B"), "150=0", "32=6|31=1.10", "58=NO_OFFER*")
    harness.act("quote", series=SERIES, bid="0.50")
    expect(trader.market("11=C|54=2"), "150=0", "31=0.50")


def test_price_improvement_keeps_its_responses_and_its_timer(open_floor, come_back):
    harness, trader, maker = open_floor()
    trader.cross("AGENCY", "FIRM")
    auction = expect(maker.take(), "35=6|28=N")[23]
    maker.order(f"11=BETTER|54=2|38=2|44=1.04|23={auction}")
    maker.order(f"11=GONE|54=2|44=1.01|23={auction}")
    maker.cancel("11=X|41=GONE|54=2")
    harness.act("respond", price="1.03", quantity=2)
    harness.wait(0.5)
    come_back(harness, trader, maker)
    expect(maker.order(f"11=LATE|54=2|44=1.05|23={auction}"), "150=0")
    expect(trader.cancel("11=X|41=AGENCY"), "35=9|58=IN_AUCTION*")
    harness.wait(0.499)
    expect(trader.take())
    harness.wait(0.001)
    expect(
        trader.take(),
        "11=AGENCY|32=2|31=1.03",
        "11=AGENCY|32=2|31=1.04",
        "11=AGENCY|32=3|31=1.05",
        "11=FIRM|32=3|548=X",
        "11=AGENCY|32=3|31=1.05|39=2",
        "11=FIRM|150=4|58=AUCTION_OVER*",
    )
    expect(maker.take(), "11=BETTER|39=2", "11=LATE|32=3", "11=LATE|150=4", f"35=6|28=C|26={auction}")


def test_the_houses_own_auction_goes_on(open_floor, come_back):
    harness, _, maker = open_floor()
    harness.act("start_auction", series=SERIES, side="buy", quantity=10, price="1.05")
    maker.order(f"11=R|54=2|44=1.04|23={maker.take()[0][23]}")
    come_back(harness, maker)
    harness.wait(1)
    expect(maker.take(), "11=R|32=10|31=1.04", "35=6|28=C")


def test_a_cola_keeps_its_responses(open_floor, come_back):
    harness, trader, maker = open_floor()
    trader.spread("11=A")
    maker.spread(f"11=R|23={maker.take()[0][23]}", side=2, quantity=4, price="0.95")
    harness.act("respond", price="0.90", quantity=1)
    come_back(harness, trader, maker)
    harness.wait(1)
    expect([each for each in trader.take() if each[442] == "3"], "32=1|31=0.90", "32=4|31=0.95|151=5")
    come_back(harness, trader, maker)
    expect(maker.spread("11=S|59=3", side=2)[:2], "150=0", "442=3|32=5|31=1.00")


def test_market_exhaust_keeps_its_stage_its_range_and_its_one_reentry(open_floor, come_back):
    harness, trader, maker = open_floor(extends="phlx-2008", session_defaults={"reenter_orders": True})
    maker.order("11=NEAR|54=2|38=1")
    maker.order("11=FAR|54=2|38=1|44=2.00")
    trader.order("11=A|44=3.00")
    maker.order(f"11=R|54=2|38=2|44=1.50|23={maker.take()[0][23]}")
    come_back(harness, trader, maker)
    harness.wait(1)
    expect(trader.take(), "32=1|31=1.00", "32=2|31=1.50")
    expect(maker.take()[-1:], "35=6|28=N|58=PROVISIONAL_AUCTION|38=7")
    harness.act("respond", price="1.25", quantity=3)
    come_back(harness, trader, maker)
    harness.wait(1)
    expect(trader.take(), "32=3|31=1.25", "150=D|58=ORDER_REENTERED*")
    come_back(harness, trader, maker)
    harness.wait(2)
    expect(trader.take(), "32=1|31=2.00", "150=4|14=7|58=MARKET_EXHAUST*")


def test_an_auction_that_fell_due_while_the_venue_was_down_ends_at_its_own_time(harness):
    trader = Trader(harness)
    trader.cross("AGENCY", "FIRM")
    harness.now += 60_000
    harness.crash()
    trader.log_on()
    expect(trader.resend(4), "11=AGENCY|39=2|60=20260105-15:00:01.000", "11=FIRM|39=2", "35=4")
