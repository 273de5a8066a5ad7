import pytest

from tests.interop.messages import (
    BUY,
    IOC,
    OTHER_SERIES,
    SELL,
    SERIES,
    UNDERLYING,
    cancel,
    cancelled_by_venue,
    converted,
    enter,
    limit,
    market,
    rejected,
    rest,
    traded,
)
from tests.support.quickfix import needs_quickfix

pytestmark = needs_quickfix


def test_a_market_sell_with_no_bid_queues_at_the_minimum_increment_by_its_time_of_receipt(broker, contra):
    rest(broker, limit("EARLY", SELL, 1, "0.05"))
    enter(broker, market("M", SELL, 10), converted("M", "0.05", leaves=10))
    rest(broker, limit("LATE", SELL, 1, "0.05"))
    enter(contra, limit("B", BUY, 5, "0.05"), {32: 1}, {32: 4})
    as_limit = {40: "2", 44: "0.05"}
    broker.expect(traded("EARLY", 1, "0.05", leaves=0), traded("M", 4, "0.05", leaves=6) | as_limit)
    broker.send("F", cancel("C", "M", SELL))
    broker.expect({150: "4", 39: "4", 11: "C", 41: "M", 14: 4, 151: 0} | as_limit)


def test_what_is_left_after_the_last_bid_is_converted(broker, venue):
    venue.perform("quote", series=SERIES, bid="0.10", bid_size=3)
    enter(broker, market("M", SELL, 10), traded("M", 3, "0.10", leaves=7), converted("M", "0.05", leaves=7) | {39: "1"})


def test_market_orders_that_cannot_trade_or_rest_are_cancelled(broker):
    enter(broker, market("B", BUY, 10), cancelled_by_venue("B", "NO_OFFER"))
    enter(broker, market("S", SELL, 10, IOC), cancelled_by_venue("S", "NO_LIQUIDITY"))


@pytest.mark.parametrize(("state", "reason"), [("limit", "LULD_LIMIT_STATE"), ("straddle", "LULD_STRADDLE_STATE")])
def test_luld_rejects_market_orders_in_its_own_class_while_it_lasts(broker, venue, state, reason):
    venue.perform("quote", series=SERIES, ask="1.10")
    venue.perform("luld", underlying=UNDERLYING, state=state)
    broker.send("D", market("B", BUY, 1))
    broker.send("D", market("S", SELL, 1))
    broker.expect(rejected("B", reason, 0), rejected("S", reason, 0))
    enter(broker, limit("L", BUY, 1, "1.10"), traded("L", 1, "1.10", leaves=0))
    enter(broker, market("OTHER", SELL, 1, series=OTHER_SERIES), converted("OTHER", "0.05", leaves=1))
    venue.perform("luld", underlying=UNDERLYING, state="normal")
    enter(broker, market("AFTER", BUY, 1), traded("AFTER", 1, "1.10", leaves=0))


def test_a_halt_rejects_what_cannot_wait_and_holds_limit_orders_for_the_reopening(broker, contra, venue):
    rest(contra, limit("S", SELL, 5, "1.10"))
    venue.perform("halt", underlying=UNDERLYING)
    broker.send("D", market("M", SELL, 1))
    broker.send("D", limit("I", BUY, 1, "1.10", IOC))
    broker.expect(rejected("M", "TRADING_HALTED", 0), rejected("I", "TRADING_HALTED", 0))
    rest(broker, limit("L", BUY, 5, "1.10"))
    venue.perform("resume", underlying=UNDERLYING)
    broker.expect(traded("L", 5, "1.10", leaves=0))
    contra.expect(traded("S", 5, "1.10", leaves=0))


def test_a_day_of_opening_routing_stops_staff_actions_and_expiry(broker, venue):
    venue.perform("pre_open")
    rest(broker, limit("OPG", BUY, 1, "0.50", "2"))
    venue.perform("open")
    broker.expect(cancelled_by_venue("OPG", "UNFILLED_AT_OPENING"))

    venue.perform("away_quote", series=SERIES, market="CBOE", ask="1.05", ask_size=2)
    broker.send("D", limit("DNR", BUY, 2, "1.05") | {100: "DNR"})
    broker.expect({11: "DNR", 150: "0"}, cancelled_by_venue("DNR", "AWAY_MARKET_BETTER"))
    enter(broker, limit("R", BUY, 2, "1.05"), traded("R", 2, "1.05", leaves=0) | {30: "CBOE", 851: "3"})

    [stop] = enter(broker, limit("STOP", BUY, 5, "1.05") | {40: "4", 99: "1.00"})
    venue.perform("quote", series=SERIES, bid="1.00", ask="1.10")
    broker.expect({11: "STOP", 150: "D", 378: "8", 636: "Y", 58: "STOP_ELECTED"})
    venue.perform("fill", order_id=stop[37], quantity=2)
    venue.perform("cancel_order", order_id=stop[37])
    broker.expect(traded("STOP", 2, "1.05", leaves=3), cancelled_by_venue("STOP", "CANCELLED_BY_EXCHANGE", filled=2))

    rest(broker, limit("GTD", BUY, 1, "0.50", "6") | {432: "20991231"}, limit("DAY", BUY, 1, "0.50"))
    venue.perform("close")
    broker.expect({11: "DAY", 150: "C", 39: "C", 151: 0, 58: "EXPIRED"})
