"""The close, the next day, GTD orders and scheduled hours. The clock starts on Monday 2030-01-07, 10:00 in New York."""

from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import pytest

from matching.model.rulebook import Hours
from tests.matching.harness import OTHER_CLASS, START

HOUR = 3600
NEW_YORK = ZoneInfo("America/New_York")
OPENED = ["XYZ opening", "XYZ open"]


def until(day):
    return {"tif": "gtd", "expire_date": date(2030, 1, day).toordinal()}


def test_the_close_ends_day_orders_and_expired_gtd_orders(x):
    x.buy("DAY", 1, "1.00")
    x.buy("STOP", 1, stop="2.00")
    x.buy("TODAY", 1, "1.00", **until(7))
    x.buy("TOMORROW", 1, "1.00", **until(8))
    x.buy("GTC", 1, "1.00", tif="gtc")
    x.quote("0.50", "3.00")
    assert x.close() == ["XYZ closed", "DAY expired EXPIRED", "STOP expired EXPIRED", "TODAY expired EXPIRED"]
    assert (x.bids(), x.asks()) == (["TOMORROW 1 @ 1.00", "GTC 1 @ 1.00"], [])
    assert x.open() == ["day 2030-01-08", *OPENED]
    assert x.close() == ["XYZ closed", "TOMORROW expired EXPIRED"]


def test_while_closed_an_order_can_only_be_cancelled(x):
    x.buy("A", 1, "1.00", tif="gtc")
    x.close()
    assert x.buy("B", 1, "1.00") == ["B rejected EXCHANGE_CLOSED"]
    assert x.replace("A", "A2", 2, "1.00") == ["A2 replace refused EXCHANGE_CLOSED"]
    assert x.cancel("A", "C") == ["C cancelled A"]


def test_gtc_orders_keep_their_priority_and_their_ids_into_the_next_day(x):
    x.buy("DAY", 1, "1.00")
    x.buy("GTC", 1, "1.00", tif="gtc")
    x.close()
    assert x.pre_open() == ["day 2030-01-08", "XYZ pre_open"]
    assert x.buy("DAY", 1, "1.00") == ["DAY accepted"]
    assert x.buy("GTC", 1, "1.00") == ["GTC rejected DUPLICATE_CLORDID"]
    assert x.open() == OPENED
    assert x.sell("S", 1) == ["S accepted", "S sold 1 @ 1.00", "GTC bought 1 @ 1.00"]


def test_one_class_closes_and_reopens_within_the_day(x):
    x.buy("X", 1, "1.00")
    x.buy("A", 1, "1.00", series=OTHER_CLASS)
    assert x.close("XYZ") == ["XYZ closed", "X expired EXPIRED"]
    assert x.open("XYZ") == OPENED


@pytest.mark.parametrize(
    ("more", "answer"),
    [
        ({"tif": "gtd"}, "rejected INVALID_EXPIRY"),
        (until(6), "rejected INVALID_EXPIRY"),
        (until(7), "accepted"),
        ({"tif": "gtd", "expire_time": START}, "rejected INVALID_EXPIRY"),
        ({"tif": "gtd", "expire_time": START + 1}, "accepted"),
    ],
)
def test_a_gtd_order_needs_an_expiry_that_is_still_to_come(x, more, answer):
    assert x.buy("A", 1, "1.00", **more) == [f"A {answer}"]


def test_a_gtd_order_expires_at_its_time_unless_it_is_gone_or_replaced(x):
    for name in "ABCD":
        x.buy(name, 2, "1.00", tif="gtd", expire_time=START + 60_000)
    x.cancel("B", "B2")
    x.replace("C", "C2", 1, "1.00", expire_time=START + 60_000)
    x.replace("D", "D2", 2, "1.00", expire_time=START + 90_000)
    assert x.advance(59.999) == []
    assert x.advance(0.001) == ["A expired EXPIRED", "C2 expired EXPIRED"]
    assert x.advance(30) == ["D2 expired EXPIRED"]


def test_without_hours_the_venue_stays_open_and_the_date_turns_at_midnight(make):
    x = make(time_zone=NEW_YORK)
    x.buy("DAY", 1, "1.00")
    x.buy("TODAY", 1, "1.00", **until(7))
    assert x.advance(14 * HOUR - 0.001) == []
    assert x.advance(0.001) == ["day 2030-01-08", "TODAY expired EXPIRED"]
    assert x.sell("S", 1) == ["S accepted", "S sold 1 @ 1.00", "DAY bought 1 @ 1.00"]


@pytest.fixture
def scheduled(make):
    def at(moment):
        now = int(datetime.fromisoformat(moment).replace(tzinfo=NEW_YORK).timestamp()) * 1000
        return make(now=now, time_zone=NEW_YORK, hours=Hours(time(7), time(9, 30), time(16), frozenset(range(5))))

    return at


@pytest.mark.parametrize(
    ("moment", "answer"),
    [
        ("2030-01-07 06:59:59", ["A rejected EXCHANGE_CLOSED"]),
        ("2030-01-07 07:00:00", ["A rejected NOT_OPEN"]),
        ("2030-01-07 09:29:59", ["A rejected NOT_OPEN"]),
        ("2030-01-07 09:30:00", ["A accepted", "A cancelled NO_LIQUIDITY"]),
        ("2030-01-07 15:59:59", ["A accepted", "A cancelled NO_LIQUIDITY"]),
        ("2030-01-07 16:00:00", ["A rejected EXCHANGE_CLOSED"]),
        ("2030-01-12 12:00:00", ["A rejected EXCHANGE_CLOSED"]),
    ],
)
def test_the_venue_starts_where_its_hours_say(scheduled, moment, answer):
    assert scheduled(moment).buy("A", 1, "1.00", tif="ioc") == answer


def test_the_bells_of_a_day(scheduled):
    x = scheduled("2030-01-07 06:00")
    x.price_bands("9.50", "10.50")
    for hours, events in (
        (1, ["day 2030-01-07", "XYZ pre_open"]),
        (2.5, OPENED),
        (6.5, ["XYZ closed"]),
        (15, ["day 2030-01-08", "XYZ pre_open"]),
    ):
        assert x.advance(hours * HOUR - 0.001) == []
        assert x.advance(0.001) == events


def test_the_hours_skip_the_weekend_and_follow_daylight_saving(scheduled):
    """The clocks go forward on Sunday 2030-03-10, so Friday 16:00 to Monday 07:00 is 62 hours."""
    x = scheduled("2030-03-08 15:00")
    x.buy("DAY", 1, "1.00")
    x.buy("SUNDAY", 1, "1.00", tif="gtd", expire_date=date(2030, 3, 10).toordinal())
    assert x.advance(HOUR) == ["XYZ closed", "DAY expired EXPIRED"]
    assert x.advance(62 * HOUR - 0.001) == []
    assert x.advance(0.001) == ["day 2030-03-11", "SUNDAY expired EXPIRED", "XYZ pre_open"]


def test_a_venue_opened_by_hand_at_the_weekend_has_mondays_date_on_monday(scheduled):
    x = scheduled("2030-01-12 07:00")
    x.price_bands("9.50", "10.50")
    assert x.open() == ["day 2030-01-12", *OPENED]
    assert x.advance(48 * HOUR) == ["day 2030-01-14", "XYZ pre_open"]


def test_a_day_that_is_started_by_hand_does_not_leave_the_bells_a_day_ahead(scheduled):
    x = scheduled("2030-01-07 15:00")
    x.price_bands("9.50", "10.50")
    x.close()
    assert x.open() == ["day 2030-01-08", *OPENED]
    assert x.advance(16 * HOUR) == ["XYZ closed", "XYZ pre_open"]
    assert x.buy("A", 1, "1.00", tif="gtd", expire_date=date(2030, 1, 8).toordinal()) == ["A accepted"]
    assert x.advance(24 * HOUR) == [*OPENED, "XYZ closed", "A expired EXPIRED", "day 2030-01-09", "XYZ pre_open"]


def test_the_opening_bell_after_a_close_by_hand_is_in_the_same_day(scheduled):
    x = scheduled("2030-01-07 08:30")
    x.buy("A", 1, "1.00")
    x.close()
    assert x.advance(HOUR) == OPENED
    assert x.buy("A", 1, "1.00") == ["A rejected DUPLICATE_CLORDID"]


def test_the_scheduled_pre_open_ends_a_level_3_halt(scheduled):
    x = scheduled("2030-01-07 15:00")
    x.price_bands("9.50", "10.50")
    x.circuit_breaker(3)
    assert x.advance(16 * HOUR) == ["XYZ closed", "day 2030-01-08", "market circuit_breaker_3 ended", "XYZ pre_open"]
