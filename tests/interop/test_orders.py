import pytest

from tests.interop.messages import (
    BUY,
    DAY,
    FOK,
    GTC,
    IOC,
    SELL,
    SERIES,
    cancelled_by_venue,
    enter,
    limit,
    market,
    rejected,
    rest,
    traded,
)
from tests.support.quickfix import needs_quickfix

pytestmark = needs_quickfix

ADDED, REMOVED = {851: "1"}, {851: "2"}
BY_PARTS = {55: "XYZ", 167: "OPT", 202: "50"}


def test_partial_and_full_fills_go_by_price_then_time_with_exact_totals(broker, contra):
    rest(contra, limit("S1", SELL, 5, "1.20"), limit("S2", SELL, 2, "1.10"), limit("S3", SELL, 3, "1.10", GTC))
    enter(
        broker,
        limit("B", BUY, 8, "1.25"),
        traded("B", 2, "1.10", leaves=6) | REMOVED,
        traded("B", 3, "1.10", leaves=3, filled=5) | REMOVED,
        traded("B", 3, "1.20", leaves=0, filled=8, average="1.1375") | REMOVED,
    )
    contra.expect(
        traded("S2", 2, "1.10", leaves=0) | ADDED,
        traded("S3", 3, "1.10", leaves=0) | ADDED,
        traded("S1", 3, "1.20", leaves=2) | ADDED,
    )


def test_an_average_price_that_never_ends_is_still_a_fix_price(broker, contra):
    rest(contra, limit("S1", SELL, 2, "1.00"), limit("S2", SELL, 1, "1.10"))
    *_, last = enter(broker, market("B", BUY, 3), traded("B", 2, "1.00", leaves=1), {39: "2", 14: 3})
    assert last[6].startswith("1.0333")


@pytest.mark.parametrize("time_in_force", [DAY, GTC, IOC, FOK])
def test_market_and_limit_orders_trade_at_the_resting_price(broker, venue, time_in_force):
    venue.perform("quote", series=SERIES, bid="1.00", ask="1.10")
    enter(broker, market("M", SELL, 4, time_in_force), traded("M", 4, "1.00", leaves=0))
    enter(broker, limit("L", BUY, 6, "1.50", time_in_force), traded("L", 6, "1.10", leaves=0))


def test_fok_takes_all_or_nothing_and_ioc_takes_what_there_is(broker, venue):
    venue.perform("quote", series=SERIES, ask="1.10", ask_size=4)
    enter(broker, limit("F", BUY, 5, "1.10", FOK), cancelled_by_venue("F", "NO_LIQUIDITY"))
    enter(
        broker,
        limit("I", BUY, 5, "1.10", IOC),
        traded("I", 4, "1.10", leaves=1),
        cancelled_by_venue("I", "NO_LIQUIDITY", filled=4),
    )


@pytest.mark.parametrize(
    "naming",
    [
        {55: SERIES},
        {55: "XYZ   351221C00050000"},
        BY_PARTS | {201: "1", 541: "20351221"},
        BY_PARTS | {461: "OCXXXX", 541: "20351221"},
        BY_PARTS | {201: "1", 200: "203512", 205: "21"},
        BY_PARTS | {461: "OCXXXX", 200: "203512", 205: "21"},
    ],
    ids=["compact", "padded", "PutOrCall-date", "CFICode-date", "PutOrCall-day", "CFICode-day"],
)
def test_every_way_of_naming_a_series_reaches_one_book_and_is_echoed(broker, venue, naming):
    venue.perform("quote", series=SERIES, ask="1.10")
    broker.send("D", limit("B", BUY, 1, "1.10") | naming)
    echo = {tag: value for tag, value in naming.items() if tag not in (200, 205)} | {205: None}
    reports = broker.expect({150: "0"} | echo, traded("B", 1, "1.10", leaves=0) | echo)
    if 200 in naming:
        # FIX 4.4 has no MaturityDay(205), so MaturityMonthYear(200) may carry the day.
        assert all(report[200] in ("203512", "20351221") for report in reports)


def test_an_order_as_an_options_oms_sends_it(broker):
    parties = [{448: "FIRM", 447: "D", 452: "1"}, {448: "CLEARER", 447: "D", 452: "4"}]
    extras = {1: "ACCOUNT 7", 21: "1", 47: "A", 77: "O", 204: "0", 453: parties, 50: "DESK", 115: "CLIENT"}
    broker.send("D", limit("B", BUY, 1, "1.00") | extras)
    broker.expect({150: "0", 1: "ACCOUNT 7", 57: "DESK", 128: "CLIENT"})


def test_a_duplicate_cl_ord_id_is_rejected_with_the_status_of_the_first_order(broker, venue):
    venue.perform("quote", series=SERIES, ask="1.10", ask_size=4)
    enter(broker, limit("B", BUY, 10, "1.10"), traded("B", 4, "1.10", leaves=6))
    broker.send("D", limit("B", BUY, 1, "1.00"))
    broker.expect({35: "8", 11: "B", 150: "8", 39: "1", 103: 6, 58: "DUPLICATE_CLORDID"})
    broker.send("D", limit("B", BUY, 10, "1.10") | {97: "Y"})
    broker.expect()


@pytest.mark.parametrize(
    ("change", "reason", "code"),
    [
        ({55: "NOPE351221C00050000"}, "UNKNOWN_SERIES", 1),
        ({55: "XYZ"}, "UNKNOWN_SERIES", 1),
        ({40: "P"}, "UNSUPPORTED_ORDER", 11),
        ({38: "0"}, "INVALID_QUANTITY", 13),
        ({38: "1.5"}, "INVALID_QUANTITY", 13),
        ({38: "1000000"}, "QUANTITY_LIMIT", 3),
        ({44: "1.01"}, "INVALID_PRICE", 99),
    ],
)
def test_an_order_that_fails_acceptance_is_rejected(broker, change, reason, code):
    broker.send("D", limit("B", BUY, 1, "1.00") | change)
    broker.expect(rejected("B", reason, code))
