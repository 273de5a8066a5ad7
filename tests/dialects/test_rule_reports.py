"""Every field of the reports that manual handling, stops, routing, the opening and the close give."""

import pytest

from tests.support.broker import SERIES, body, expect, fields

COMMON = f"35=8|11=A|55={SERIES}|54=1|59=0|38=10|40=2|44=1.00|39=0|151=10|14=0|6=0|60=20260105-15:00:00.000"
MARKET_SELL = "54=2|40=1|44="


def exactly(reports, *wanted):
    """Each report is COMMON with these changes, and has nothing more but its IDs."""
    __tracebackhide__ = True
    texts = [f"{COMMON}|{text}" for text in wanted]
    expect(reports, *texts)
    for report, text in zip(reports, texts, strict=True):
        assert set(body(report)) == {37, 17} | {tag for tag, value in fields(text).items() if value}
    return reports[-1]


def test_manual_handling_then_fill_and_cancel_order(start):
    harness = start(extends="phlx-2006")
    broker = harness.broker()
    order_id = exactly(broker.market("11=A|54=2"), f"{MARKET_SELL}|150=0|58=MANUAL_HANDLING: *")[37]
    harness.act("fill", order_id=order_id, quantity=4, price="0.10")
    filled = f"{MARKET_SELL}|37={order_id}|14=4|6=0.10"
    exactly(broker.take(), f"{filled}|150=F|39=1|151=6|31=0.10|32=4|851=2")
    harness.act("cancel_order", order_id=order_id)
    exactly(broker.take(), f"{filled}|150=4|39=4|151=0|58=CANCELLED_BY_EXCHANGE: *")


def test_what_outlasts_the_last_bid_is_restated_for_manual_handling_and_its_owner_can_cancel_it(start):
    harness = start(extends="phlx-2006")
    broker = harness.broker()
    harness.act("quote", series=SERIES, bid="0.10", bid_size=4, ask="0.50")
    filled = f"{MARKET_SELL}|39=1|14=4|6=0.10|151=6"
    exactly(
        broker.market("11=A|54=2"),
        f"{MARKET_SELL}|150=0",
        f"{filled}|150=F|31=0.10|32=4|851=2",
        f"{filled}|150=D|378=8|58=MANUAL_HANDLING: *",
    )
    exactly(broker.cancel("11=C|41=A|54=2"), f"{filled}|11=C|41=A|150=4|39=4|151=0")


def test_fill_defaults_to_all_that_is_left_at_the_limit(harness, broker):
    harness.act("fill", order_id=broker.order("11=A")[0][37])
    exactly(broker.take(), "150=F|39=2|31=1.00|32=10|851=1|14=10|151=0|6=1.00")


@pytest.mark.parametrize("kind", ["40=3|44=|99=1.00", "40=4|44=1.10|99=1.00"])
def test_a_stop_is_acknowledged_elected_and_filled(harness, broker, kind):
    exactly(broker.order(f"11=A|{kind}"), f"{kind}|150=0|636=N")
    harness.act("quote", series=SERIES, bid="0.95", ask="1.10")
    expect(broker.take())
    harness.act("quote", series=SERIES, bid="1.00", ask="1.10")
    exactly(
        broker.take(),
        f"{kind}|150=D|378=8|636=Y|58=STOP_ELECTED: *",
        f"{kind}|150=F|39=2|636=Y|31=1.10|32=10|851=2|14=10|151=0|6=1.10",
    )


@pytest.mark.parametrize("profile", ["nom-2018", "bx-2018"])
def test_a_profile_without_stops_rejects_them(start, profile):
    expect(start(extends=profile).broker().order("11=A|40=4|99=1.00"), "150=8|103=11|58=UNSUPPORTED_ORDER: *")


@pytest.mark.parametrize(
    ("do_not_route", "destination", "routed"),
    [
        (False, "", True),
        (False, "DNR", False),
        (False, "dnr", False),
        (False, "XPHL", True),
        (True, "", False),
        (True, "ROUTE", True),
        (True, "XPHL", False),
    ],
)
def test_an_order_overrides_its_sessions_routing(start, do_not_route, destination, routed):
    harness = start(sessions=[{"comp_id": "BROKER1", "do_not_route": do_not_route}])
    broker = harness.broker()
    harness.act("away_quote", series=SERIES, market="CBOE", ask="0.95", ask_size=4)
    fill = "150=F|39=1|31=0.95|32=4|30=CBOE|851=3|14=4|151=6|6=0.95"
    cancel = "150=4|39=4|151=0|58=AWAY_MARKET_BETTER: CBOE offers 0.95*"
    exactly(broker.order(f"11=A|100={destination}"), "150=0", fill if routed else cancel)


def test_an_at_the_opening_order_that_does_not_trade_is_cancelled(start):
    harness = start(start="pre_open")
    broker = harness.broker()
    exactly(broker.order("11=A|59=2"), "59=2|150=0")
    harness.act("open")
    exactly(broker.take(), "59=2|150=4|39=4|151=0|58=UNFILLED_AT_OPENING: *")


def test_each_close_expires_the_orders_of_its_day(harness, broker):
    today, tomorrow = "11=B|59=6|432=20260105", "11=C|59=6|432=20260106"
    for order in ("11=A", today, tomorrow, "11=D|59=1"):
        exactly(broker.order(order), f"{order}|150=0")
    expired = "150=C|39=C|151=0|58=EXPIRED: *"
    harness.act("close")
    exactly(broker.take(), expired, f"{today}|{expired}")
    harness.act("open")
    harness.act("close")
    exactly(broker.take(), f"{tomorrow}|{expired}")
    assert broker.working() == ["D"]


@pytest.mark.parametrize("expiry", ["", "432=20260104", "126=20260105-15:00:00"])
def test_a_gtd_order_needs_an_expiry_that_is_still_to_come(broker, expiry):
    expect(broker.order(f"11=A|59=6|{expiry}"), f"150=8|103=99|58=INVALID_EXPIRY: *|{expiry}")
