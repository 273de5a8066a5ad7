from datetime import datetime

import pytest

from fixgw.store.errors import StoreError
from fixgw.venue import views
from tests.support.broker import expect

HOUR = 3600
TO_MIDNIGHT = 14 * HOUR  # from 10:00 in New York


def numbers(harness):
    return [(each["next_in"], each["next_out"]) for each in views.sessions(harness.venue, None, 10)["items"]]


def log_on_afresh(broker):
    broker.next_out = 1
    return broker.log_on()


@pytest.mark.parametrize(
    ("friday", "bells"),
    [
        ("2026-03-06", ["2026-03-06T21:00Z", "2026-03-09T11:30Z", "2026-03-09T13:30Z", "2026-03-09T20:00Z"]),
        ("2026-10-30", ["2026-10-30T20:00Z", "2026-11-02T12:30Z", "2026-11-02T14:30Z", "2026-11-02T21:00Z"]),
    ],
)
def test_the_schedule_skips_a_weekend_on_which_the_clocks_change(start, friday, bells):
    harness = start(hours={}, clock="manual", start_time=f"{friday} 12:00", classes=[{"underlying": "XYZ"}])
    states = []
    for bell in bells:
        for early_ms in (1, 0):
            ms = int(datetime.fromisoformat(bell).timestamp()) * 1000 - early_ms - harness.venue.clock.offset
            harness.act("advance", seconds=ms / 1000)
            states.append(views.classes(harness.venue, None, 1, None)["items"][0]["state"])
    assert states == ["open", "closed", "closed", "pre_open", "pre_open", "open", "open", "closed"]
    assert views.status(harness.venue, harness.now)["trade_date"] == bells[-1][:10]


@pytest.mark.parametrize("settings", [{"hours": {"days": ["tue"]}}, {"hours": {}, "time_zone": "Asia/Tokyo"}])
def test_a_venue_that_starts_out_of_hours_is_closed(start, settings):
    expect(start(**settings).broker().order("11=A"), "150=8|58=EXCHANGE_CLOSED: *")


def test_at_midnight_a_client_is_logged_out_and_starts_again_at_1(start):
    harness = start(hours={})
    broker = harness.broker()
    broker.order("11=A")
    broker.order("11=B|59=1")
    harness.wait(TO_MIDNIGHT - 0.001)
    expect(broker.take(), "11=A|150=C|34=4|60=20260105-21:00:00.000")
    harness.wait(0.001)
    expect(broker.take(), "35=5|34=5|58=daily sequence reset*")
    assert not broker.connected
    harness.crash()
    expect(log_on_afresh(broker), "35=A|34=1")
    assert broker.working() == ["B"]
    harness.crash()
    assert numbers(harness) == [(3, 3)]
    harness.wait(24 * HOUR)
    assert numbers(harness) == [(1, 1)]


def test_one_advance_past_the_close_and_midnight_reports_before_it_logs_out(start):
    harness = start(hours={}, clock="manual")
    broker = harness.broker()
    broker.order("11=A")
    harness.act("advance", seconds=72 * HOUR)
    expect(broker.take(), "11=A|150=C|34=3", "35=5|34=4")
    expect(log_on_afresh(broker), "35=A|34=1")


def test_a_venue_that_was_down_resets_first_and_so_the_close_can_still_be_resent(start):
    harness = start(hours={})
    broker = harness.broker()
    broker.order("11=A")
    harness.now += 48 * HOUR * 1000
    harness.crash()
    expect(log_on_afresh(broker), "35=A|34=2")
    expect(broker.resend(1), "34=1|11=A|150=C|60=20260105-21:00:00.000", "35=4")


def test_what_the_logout_cancels_is_reported_in_the_new_sequence(start):
    harness = start(hours={}, session_defaults={"cancel_on_disconnect": True})
    broker = harness.broker()
    broker.order("11=A|59=1")
    harness.wait(TO_MIDNIGHT)
    expect(broker.take(), "35=5")
    expect(log_on_afresh(broker), "35=A|34=2")
    expect(broker.resend(1), "34=1|11=A|150=4|58=CANCEL_ON_DISCONNECT: *", "35=4")


def test_the_reset_action_takes_midnight_back_with_the_clock(start):
    harness = start(hours={}, clock="manual")
    harness.act("advance", seconds=72 * HOUR)
    harness.act("reset")
    broker = harness.broker()
    harness.act("advance", seconds=TO_MIDNIGHT)
    expect(broker.take(), "35=5")


@pytest.mark.parametrize("hours", [None, {"sequence_reset": False}])
def test_without_the_reset_a_client_stays_logged_on(start, hours):
    harness = start(hours=hours)
    broker = harness.broker()
    harness.wait(48 * HOUR)
    expect(broker.send("1", "112=T"), "35=0|34=2")


@pytest.mark.parametrize(
    ("earlier", "later", "cause"),
    [
        (None, {}, "hours was not set"),
        ({}, None, "hours was set"),
        ({}, {"close": "16:15"}, "hours.close was 16:00:00, and is now 16:15:00"),
        ({}, {"days": ["mon"]}, "hours.days was mon tue wed thu fri, and is now mon"),
    ],
)
def test_stored_data_is_tied_to_its_schedule(start, earlier, later, cause):
    with pytest.raises(StoreError, match=cause):
        start(hours=earlier).restart(hours=later)
