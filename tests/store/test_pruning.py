"""The harness starts on a Monday at 10:00 in New York."""

import pytest

from fixgw.store import pruner, pruning
from fixgw.store.pruning import Tally, first_kept_moment
from fixgw.venue import views
from fixgw.venue.errors import ActionRefused, NotFound
from tests.support.broker import SERIES, expect

DAY = 24 * 3600
TO_MIDNIGHT = 14 * 3600


@pytest.fixture(autouse=True, params=[1, 250], ids=["small slices", "usual slices"])
def slices(request, monkeypatch):
    monkeypatch.setattr(pruning, "_SLICE_ROWS", request.param)
    monkeypatch.setattr(pruner, "_TURN_SECONDS", 0)


def turn_the_day(harness):
    harness.act("close")
    harness.wait(DAY)
    harness.act("open")


def begin(harness, dry_run=False):
    return harness.venue.store.pruning(first_kept_moment(harness.now, 0, "America/New_York"), dry_run)


def prune(harness, dry_run=False):
    started = begin(harness, dry_run)
    list(started.slices)
    return started.tally


def orders(harness):
    return [each["cl_ord_id"] for each in views.orders(harness.venue, None, 99, None, None, None)["items"]]


def trades(harness):
    return [each["trade_id"] for each in views.trades(harness.venue, None, 99, None, False)["items"]]


def messages(harness):
    return views.messages(harness.venue, None, 99, None, None)["items"]


def trade_on_monday(broker):
    """14 messages with the Logons, 2 trades, 3 finished orders, and GTC, which has 4 filled and still works."""
    broker.order("11=GTC|59=1")
    broker.order("11=HIT|54=2|38=4")
    broker.order("11=BUY|44=1.05")
    broker.order("11=SELL|54=2|44=1.05")


@pytest.fixture
def tuesday(harness, broker):
    trade_on_monday(broker)
    turn_the_day(harness)
    broker.order("11=NEW|44=1.05")
    broker.order("11=NEWER|54=2|44=1.05")


@pytest.mark.parametrize(
    ("now", "keep_days", "moment"),
    [
        (1_767_625_200, 0, 1_767_589_200),  # 5 January 2026 at 15:00 UTC, to 05:00 UTC
        (1_767_589_199, 0, 1_767_502_800),  # still the 4th in New York
        (1_773_068_400, 1, 1_772_946_000),  # 9 March, to the start of the 8th, which had 23 hours
    ],
)
def test_days_begin_at_the_venues_midnight(now, keep_days, moment):
    assert first_kept_moment(now * 1000, keep_days, "America/New_York") == moment * 1000


@pytest.mark.usefixtures("tuesday")
def test_the_old_day_goes_and_a_working_order_stays_whole(harness, broker):
    assert prune(harness) == Tally(messages=14, trades=2, orders=3)
    assert prune(harness) == Tally()
    harness.crash()
    assert (orders(harness), trades(harness)) == (["GTC", "NEW", "NEWER"], ["3"])
    assert [each["msg_type"] for each in messages(harness)] == ["D", "8", "D", "8", "8", "8"]
    broker.log_on()
    expect(broker.order("11=HIT|54=2|38=6")[2:], "11=GTC|32=6|14=10|6=1.00|39=2")


@pytest.mark.usefixtures("tuesday")
def test_a_dry_run_counts_the_same_and_removes_nothing(harness):
    before = orders(harness), trades(harness), messages(harness)
    assert prune(harness, dry_run=True) == Tally(messages=14, trades=2, orders=3)
    assert (orders(harness), trades(harness), messages(harness)) == before


@pytest.mark.usefixtures("tuesday")
def test_a_resend_fills_the_gap(harness, broker):
    prune(harness)
    expect(broker.send("2", "7=3|16=5"), "35=4|34=3|123=Y|43=Y|36=6")
    expect(broker.resend(1), "35=4|34=1|123=Y|43=Y|36=10", "34=10|11=NEW|43=Y", "34=11", "34=12", "34=13")


@pytest.mark.usefixtures("tuesday")
def test_what_is_gone_is_unknown_and_the_rest_can_be_read_and_busted(harness, broker):
    prune(harness)
    with pytest.raises(NotFound):
        views.order(harness.venue, 2, None)
    with pytest.raises(NotFound):
        views.message(harness.venue, "2.1")
    with pytest.raises(ActionRefused, match="no fill or correction"):
        harness.act("bust", exec_id="T1B")
    assert views.order(harness.venue, 1, None)["story"] == []
    assert [step["step"] for step in views.order(harness.venue, 5, None)["story"]] == ["received", "accepted", "filled"]
    broker.cancel("11=X|41=GTC")
    assert [step["step"] for step in views.order(harness.venue, 1, None)["story"]] == ["cancel_requested", "cancelled"]
    harness.act("bust", exec_id="T3B")
    expect(broker.take(), "150=H|11=NEW", "150=H|11=NEWER")


def test_an_order_stays_while_one_of_todays_clordids_names_it(harness, broker):
    broker.order("11=OLD")
    broker.order("11=CARRIED|59=1")
    turn_the_day(harness)
    broker.replace("11=RENAMED|41=CARRIED|59=1|38=5")
    broker.cancel("11=X|41=RENAMED")
    broker.order("11=BAD|38=0")
    harness.act("close")  # so that the trade date outlasts midnight
    harness.wait(DAY)
    tally = prune(harness)
    assert (tally.orders, tally.orders_in_use) == (1, 2)
    expect(broker.order("11=CARRIED"), "150=8|103=6|37=2|39=4")
    expect(broker.status("11=BAD"), "37=3|39=8")


def test_an_old_order_that_changed_today_stays(harness, broker):
    trade_on_monday(broker)
    turn_the_day(harness)
    harness.act("bust", exec_id="T2B")
    prune(harness)
    assert (orders(harness), trades(harness)) == (["GTC", "BUY", "SELL"], ["2"])


def test_market_time_makes_nothing_old(harness, broker):
    trade_on_monday(broker)
    harness.act("close")
    harness.act("advance", seconds=3 * DAY)
    harness.act("open")
    assert prune(harness) == Tally()


def test_no_id_is_used_again_when_all_has_gone(harness, broker):
    before = broker.order("11=A") + broker.order("11=B|54=2")
    last_message = messages(harness)[-1]["id"]
    turn_the_day(harness)
    prune(harness)
    harness.crash()
    assert orders(harness) == trades(harness) == messages(harness) == []
    assert views.status(harness.venue, harness.now)["ever_connected"]
    expect(broker.log_on(), "35=A|34=6")
    after = broker.order("11=A") + broker.order("11=B|54=2")
    assert len({report[17] for report in before + after}) == 8
    assert len({report[37] for report in before + after}) == 4
    assert (last_message, messages(harness)[0]["id"]) == ("3.4", "4.1")


@pytest.mark.usefixtures("tuesday")
def test_a_gap_in_the_order_ids_costs_no_empty_pages(harness, monkeypatch):
    monkeypatch.setattr("fixgw.venue.views.blotter.ROWS_SEARCHED", 3)
    prune(harness)
    assert orders(harness) == ["GTC", "NEW", "NEWER"]


@pytest.mark.usefixtures("tuesday")
def test_after_a_crash_at_any_slice_each_trade_has_its_sides_and_the_next_pass_ends_the_work(harness):
    for done in range(1, len(list(begin(harness, dry_run=True).slices))):
        list(zip(range(done), begin(harness).slices, strict=False))
        harness.restart()
        assert all(each["buy"] and each["sell"] for each in views.trades(harness.venue, None, 9, None, False)["items"])
    prune(harness)
    assert (orders(harness), trades(harness)) == (["GTC", "NEW", "NEWER"], ["3"])


def test_a_running_venue_prunes_after_midnight_between_orders(start):
    harness = start(pruning={"keep_days": 1})
    broker = harness.broker()
    trade_on_monday(broker)
    turn_the_day(harness)
    harness.now += (TO_MIDNIGHT - 1) * 1000
    while harness.venue.tick(harness.now) == pruner.PAUSE_MS:
        pass
    assert len(messages(harness)) == 14
    harness.now += 1000
    new = []
    while harness.venue.tick(harness.now) == pruner.PAUSE_MS:
        new.append(f"N{len(new)}")
        harness.act("quote", series=SERIES, ask="2.00")
        expect(broker.order(f"11={new[-1]}|44=2.00|38=1"), "150=0", "39=2")
    assert len(new) > 3
    assert orders(harness) == ["GTC", *new]
    assert trades(harness) == [str(3 + number) for number in range(len(new))]


def test_by_default_nothing_is_pruned(harness, broker):
    trade_on_monday(broker)
    turn_the_day(harness)
    for _ in range(50):
        harness.wait(100 * DAY)
    assert len(messages(harness)) == 14
