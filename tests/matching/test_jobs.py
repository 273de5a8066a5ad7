"""A command that ends more orders than it reports at once. Each test also runs with a restart before every step."""

import pytest

from matching.model import commands
from matching.model.commands import Forbidden, Scope
from matching.model.steps import Step
from tests.matching.harness import HIGHER, OTHER_CLASS, OTHER_SIDE, OWNER, PUT, SERIES, START, Driver, px, terms

DAY = 24 * 3600


@pytest.fixture
def x(make):
    """A to E rest in that order, in two series and on both sides. Two orders are reported at once."""
    x = make(inline_limit=2)
    x.buy("A", 1, "1.00")
    x.sell("B", 2, "2.00", series=PUT)
    x.sell("C", 3, "2.00")
    x.buy("D", 4, "1.00")
    x.buy("E", 5, "1.05")
    return x


def cancelled(names, reason="MASS_CANCEL"):
    return [f"{name} cancelled {reason}" for name in names]


def test_the_count_is_whole_and_the_reports_come_by_order_id(x):
    assert x.apply(commands.MassCancel(OWNER, "M", Scope())) == ["M cancels 5", *cancelled("AB")]
    x.advance(1)
    assert x.work(2) == cancelled("CD")
    (job,) = x.exchange.jobs
    assert (job.owner, job.time) == (OWNER, START)
    assert x.work(2) == cancelled("E")
    x.restart()
    assert (x.exchange.jobs, x.market.orders) == ([], {})


def test_no_job_is_left_when_the_last_order_is_reported_at_once(x):
    assert x.mass_cancel("M", side="sell") == ["M cancels 2", *cancelled("BC")]
    assert x.exchange.jobs == []


def test_a_finished_job_cannot_be_worked():
    x = Driver(inline_limit=0)
    x.buy("A", 1, "1.00")
    x.mass_cancel("M")
    (job,) = x.exchange.jobs
    x.work(1)
    with pytest.raises(ValueError, match="job 1 is not running"):
        x.exchange.work(job, 1)


def test_what_is_still_to_be_reported_neither_trades_nor_shows_nor_counts(x):
    x.buy("other", 7, "1.00", owner="BROKER2")
    x.buy("stop", 1, stop="1.50")
    x.mass_cancel("M")
    assert (x.bids(), x.asks()) == (["other 7 @ 1.00"], [])
    assert (x.exchange.usage(OWNER)[0], x.exchange.working_orders(OWNER, Scope())) == (0, [])
    assert x.sell("S", 1, "1.00", owner="BROKER2") == ["S accepted", "S sold 1 @ 1.00", "other bought 1 @ 1.00, 6 left"]
    assert x.buy("high", 1, "2.00", owner="BROKER2") == ["high accepted"]
    assert x.mass_cancel("M2") == ["M2 cancels 0"]


def test_a_watched_book_shows_the_whole_change_at_once():
    x = Driver(inline_limit=0)
    x.buy("A", 1, "1.00")
    x.sell("B", 1, "2.00")
    x.exchange.watch(SERIES, True)
    x.mass_cancel("M")
    assert x.exchange.take_book_changes() == {SERIES: {("buy", px("1.00")), ("sell", px("2.00"))}}
    x.work(2)
    assert x.exchange.take_book_changes() == {}


def test_a_later_order_is_not_among_them(x):
    x.mass_cancel("M")
    x.buy("F", 1, "1.00")
    assert x.work(9) == cancelled("CDE")
    assert x.bids() == ["F 1 @ 1.00"]


def test_nor_is_an_earlier_order_that_a_replace_brings_into_the_scope(x):
    x.buy("G", 1, "1.00", tif="gtc")
    x.close()
    x.open()
    x.replace("G", "G2", 1, "1.00", tif="day")
    assert x.work(9) == [f"{name} expired EXPIRED" for name in "CDE"]
    assert x.bids() == ["G2 1 @ 1.00"]


def test_an_order_that_changed_groups_is_reported_once_and_in_its_turn(x):
    x.replace("A", "A2", 1, "1.00", tif="gtc")
    x.replace("A2", "A3", 1, "1.00", tif="day")
    x.replace("D", "D2", 4, "1.00", tif="gtc")
    assert x.mass_cancel("M") + x.work(9) == ["M cancels 5", *cancelled(["A3", "B", "C", "D2", "E"])]


def test_a_request_about_one_of_them_gets_its_report_first(x):
    x.mass_cancel("M")
    assert x.cancel("D", "X") == [*cancelled("D"), "X cancel refused TOO_LATE"]
    assert x.replace("E", "Y", 1, "1.00") == [*cancelled("E"), "Y replace refused TOO_LATE"]
    assert x.work(9) == cancelled("C")


def test_queries_and_actions_find_it_ended(x):
    x.mass_cancel("M")
    order = x.exchange.find_order(OWNER, "D")
    assert (order.status, order.leaves, order.why.reason) == ("cancelled", 0, "MASS_CANCEL")
    with pytest.raises(Forbidden, match="already cancelled"):
        x.fill("D")
    assert x.work(9) == cancelled("CDE")


def test_a_bust_follows_the_report(x):
    x.sell("S", 2, "1.05", owner="BROKER2")
    x.mass_cancel("M")
    assert x.apply(commands.BustTrade(1)) == [*cancelled("E"), "E TRADE_BUSTED, 0 filled", "S TRADE_BUSTED, 0 filled"]


def test_its_own_timers_do_nothing_to_it(x):
    x.buy("T", 1, "1.00", tif="gtd", expire_time=START + 1000)
    x.apply(commands.ReactingOrder(OWNER, terms("R", "buy", 1, "1.00"), steps=(Step("fill", after=1000),)))
    x.mass_cancel("M")
    ((_, skipped),) = [fired for fired in x.exchange.advance(START + 2000) if fired[1]]
    assert [event.text for event in skipped] == ["order 7 is already cancelled"]
    assert x.work(9) == cancelled("CDETR")


def test_the_purge_of_quotes_is_reported_last_but_happens_at_once(x):
    x.maker_quote("0.50", "3.00", owner=OWNER)
    assert x.disconnect() == cancelled("AB", "CANCEL_ON_DISCONNECT")
    assert (x.bids(), x.asks()) == ([], [])
    assert x.work(2) == cancelled("CD", "CANCEL_ON_DISCONNECT")
    assert x.work(2) == [*cancelled("E", "CANCEL_ON_DISCONNECT"), "Q purged"]


def test_an_auction_ends_with_the_command(x):
    x.spread("S", "buy", 1, "1.00", legs=((SERIES, 1), (HIGHER, -1)))
    assert x.mass_cancel("M") == ["M cancels 6", *cancelled("ABS"), "cola ended"]
    assert x.work(9) == cancelled("CDE")


def test_a_response_among_them_does_not_trade(x):
    x.apply(commands.HouseCross(SERIES, "buy", 1, px("1.50")))
    x.respond("R", "sell", 1, "1.40", owner=OWNER)
    x.mass_cancel("M")
    assert x.advance(1) == ["house bought 1 @ 1.50", "house sold 1 @ 1.50", "price_improvement ended"]
    assert x.work(9) == cancelled("CDER")


def test_jobs_of_different_owners_go_in_any_order(x):
    for name in "FGH":
        x.buy(name, 1, "1.00", owner="BROKER2")
    x.mass_cancel("M")
    x.mass_cancel("M", owner="BROKER2")
    assert x.work(9, job=1) == cancelled("H")
    assert x.work(9) == cancelled("CDE")


def test_the_close_of_one_class_leaves_the_others(x):
    x.buy("F", 1, "1.00", series=OTHER_CLASS)
    x.buy("G", 1, "1.00", owner="BROKER2")
    assert x.close("XYZ") == ["XYZ closed", "A expired EXPIRED", "B expired EXPIRED"]
    assert x.exchange.jobs[0].owner is None
    assert x.work(9) == [f"{name} expired EXPIRED" for name in "CDEG"]
    assert x.bids(OTHER_CLASS) == ["F 1 @ 1.00"]


def test_the_calendar_waits_for_the_expiries(x):
    x.buy("F", 1, "1.00", series=OTHER_CLASS)
    x.close("XYZ")
    assert x.advance(DAY) == [*(f"{name} expired EXPIRED" for name in "CDE"), "day 2030-01-08"]
    assert x.exchange.jobs == []


@pytest.mark.parametrize("side", ["buy", "sell"])
def test_the_levels_that_remain_of_a_deep_book_keep_their_order(side):
    x = Driver(inline_limit=2)
    for dollars in range(1, 301):
        x.order(f"O{dollars}", side, 1, str(dollars))
    for price in ("150.00", "0.50", "200.50"):
        x.order(price, side, 1, price, owner="BROKER2")
    x.mass_cancel("M")
    rising = [f"{price} 1 @ {price}" for price in ("0.50", "150.00", "200.50")]
    assert x.bids()[::-1] + x.asks() == rising
    best = "200.50" if side == "buy" else "0.50"
    assert x.order("T", OTHER_SIDE[side], 1)[-1].startswith(f"{best} ")
