"""Timers across a restart, and what the views show of them."""

import pytest

from fixgw.venue import views
from tests.support.broker import SERIES, expect, timestamp
from tests.support.harness import START_MS


def limit_state(harness):
    harness.act("price_bands", underlying="XYZ", lower="9.50", upper="10.50")
    harness.act("underlying_quote", underlying="XYZ", bid="9.40", ask="9.50")


def pause(harness):
    limit_state(harness)
    harness.act("advance", seconds=15)


def breaker(harness):
    harness.act("circuit_breaker", level=2)


def opening(harness):
    harness.act("pre_open")
    harness.act("open")


def expiry(harness):
    expect(harness.broker().order(f"11=A|59=6|126={timestamp(START_MS + 60_000)}"), "150=0")


def shown(harness):
    return views.status(harness.venue, harness.now) | {"classes": classes(harness)}


def classes(harness):
    return views.classes(harness.venue, None, 100, None)["items"]


def state(harness):
    status = shown(harness)
    return classes(harness)[0]["state"], status["working_orders"], status["trade_date"]


def halts(harness):
    return [tuple(halt.values()) for halt in views.halts(harness.venue, None, 10)["items"]]


MONDAY, TUESDAY = "2026-01-05", "2026-01-06"
TIMERS = {
    "limit state": (limit_state, {}, 15, ("open", 0, MONDAY), ("halted", 0, MONDAY)),
    "pause": (pause, {}, 300, ("halted", 0, MONDAY), ("open", 0, MONDAY)),
    "circuit breaker": (breaker, {}, 900, ("halted", 0, MONDAY), ("open", 0, MONDAY)),
    "opening": (opening, {"opening": {"seconds": 30}}, 30, ("opening", 0, MONDAY), ("open", 0, MONDAY)),
    "expiry": (expiry, {}, 60, ("open", 1, MONDAY), ("open", 0, MONDAY)),
    "close": (shown, {"hours": {}}, 6 * 3600, ("open", 0, MONDAY), ("closed", 0, MONDAY)),
    "midnight": (shown, {}, 14 * 3600, ("open", 0, MONDAY), ("open", 0, TUESDAY)),
}


@pytest.fixture(params=TIMERS)
def timer(request, start):
    """Starts a venue with one timer running. Gives it, the seconds to run, and the state before and after."""
    begin, settings, *rest = TIMERS[request.param]

    def timer(clock):
        harness = start(clock=clock, classes=[{"underlying": "XYZ"}], **settings)
        begin(harness)
        return harness, *rest

    return timer


def test_on_a_manual_clock_a_timer_waits_out_a_crash_and_fires_on_its_millisecond(timer):
    harness, seconds, before, after = timer("manual")
    harness.now += 7 * 86_400_000
    harness.crash()
    harness.act("advance", seconds=f"{seconds - 1}.999")
    assert state(harness) == before
    harness.restart()
    harness.act("advance", seconds="0.001")
    assert state(harness) == after


def test_on_the_real_clock_a_timer_runs_on_after_a_crash(timer):
    harness, seconds, before, after = timer("real")
    harness.now += seconds * 1000 - 1
    harness.crash()
    assert state(harness) == before
    harness.wait(0.001)
    assert state(harness) == after


def test_a_timer_that_fell_due_while_the_venue_was_down_fires_at_the_start(timer):
    harness, seconds, _, after = timer("real")
    harness.now += (seconds + 10) * 1000
    harness.crash()
    assert state(harness) == after


def test_overdue_timers_set_off_others_and_keep_their_own_times(harness, broker):
    limit_state(harness)
    expiry_time = timestamp(START_MS + 60_000)
    broker.order(f"11=A|59=6|126={expiry_time}")
    harness.now += 3_600_000
    harness.crash()
    assert halts(harness) == [(1, "XYZ", "luld_pause", "2026-01-05T15:00:15.000Z", "2026-01-05T15:05:15.000Z", 300)]
    expect(broker.log_on(), "35=A|34=4")
    expect(broker.resend(3), f"11=A|150=C|43=Y|60={expiry_time}", "35=4")


def test_overlapping_halts_are_shown_and_recorded_each_with_its_own_times(harness):
    harness.act("quote", series=SERIES, bid="1.00", ask="1.10")
    harness.act("halt", underlying="XYZ")
    harness.wait(1.5)
    breaker(harness)
    assert {halt["cause"]: halt["ends"] for halt in classes(harness)[1]["halts"]} == {
        "halt": None,
        "circuit_breaker_2": "2026-01-05T15:15:01.500Z",
    }
    harness.wait(900)
    assert [each["state"] for each in classes(harness)] == ["open", "halted"]
    book = views.book(harness.venue, SERIES, 5)
    assert (book["state"], book["bids"], book["asks"]) == ("halted", [], [])
    market_wide = (2, None, "circuit_breaker_2", "2026-01-05T15:00:01.500Z", "2026-01-05T15:15:01.500Z", 900)
    assert halts(harness) == [(1, "XYZ", "halt", "2026-01-05T15:00:00.000Z", None, None), market_wide]
    harness.act("resume", underlying="XYZ")
    harness.restart()
    assert halts(harness) == [
        (1, "XYZ", "halt", "2026-01-05T15:00:00.000Z", "2026-01-05T15:15:01.500Z", 901.5),
        market_wide,
    ]


def test_the_views_show_a_limit_state_and_the_away_size_that_routing_left(harness, broker):
    limit_state(harness)
    harness.act("quote", series=SERIES, bid="0.90", ask="1.10")
    harness.act("away_quote", series=SERIES, bid="0.85", ask="1.00", ask_size=25)
    broker.order("11=A")
    harness.crash()
    xyz = classes(harness)[1]
    assert (xyz["luld"], xyz["pauses"], xyz["lower_band"]) == ("limit", "2026-01-05T15:00:15.000Z", "9.50")
    book = views.book(harness.venue, SERIES, 5)
    assert book["away_asks"] == [{"market": "AWAY", "price": "1.00", "size": 15}]
    assert (book["luld"], book["nbbo"]) == ("limit", {"bid": "0.90", "ask": "1.00"})
