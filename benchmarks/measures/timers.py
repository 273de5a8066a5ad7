"""GTD orders expire in one advance of the clock, with and without a market data subscriber. fixgw alone."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

from benchmarks.client import BYSTANDER_COMP_ID, Bystander, logged_on
from benchmarks.crowd import rest
from benchmarks.figures import Figure, Readings
from benchmarks.replies import check_ended, check_in_order, in_sequence
from benchmarks.venues import Venue
from benchmarks.workload import limit_order, market_data_request

WITH_PEER = False
_START = datetime(2035, 6, 1, 14, tzinfo=UTC)
_EXPIRED = "C"


def measure(venue: Venue, messages: int) -> Readings:
    venue = venue.with_settings(clock="manual", start_time=f"{_START:%Y-%m-%d %H:%M:%S}Z")
    return _expire(venue, messages // 2, subscribed=False) | _expire(venue, messages // 2, subscribed=True)


def _expire(venue: Venue, orders: int, subscribed: bool) -> Readings:
    """Each order has an ExpireTime(126) of its own, so each is a change of the book that a subscriber must hear of."""
    with (
        venue.start() as running,
        logged_on(running.port) as owner,
        logged_on(running.port, "WATCHER") as watcher,
        logged_on(running.port, BYSTANDER_COMP_ID) as other,
        ThreadPoolExecutor(1) as operator,
    ):
        rest(owner, (limit_order(f"R{n}", "2", "2.00") | {59: "6", 126: _expire_time(n)} for n in range(orders)))
        running.perform("advance", seconds="0.001")  # the control API loads at its first request
        if subscribed:
            watcher.round_trips([market_data_request("TOP", "1", depth=1, subscribe=True)])
        bystander, answers = Bystander(other), []
        seconds = bystander.stand_by(
            lambda: answers.append(operator.submit(running.perform, "advance", seconds=str(2 + orders // 1000))),
            {owner: orders},
            f"\x01150={_EXPIRED}\x01".encode(),
        )
        answers[0].result()
        reports, market_data = owner.take_all(), watcher.take_all()
    check_ended(in_sequence(reports), orders, _EXPIRED)
    shrinking = [{35: "X", 279: "1", 346: str(left)} for left in range(orders - 1, 0, -1)]
    updates = [{35: "W", 346: str(orders)}, *shrinking, {35: "X", 279: "2", 270: "2.00"}]
    check_in_order(market_data, updates if subscribed else [])
    title = f"{orders:,} timers fall due, with {'a' if subscribed else 'no'} subscriber"
    return {
        Figure(title, "ms"): seconds * 1000,
        Figure(f"{title}: another client's longest wait", "ms"): bystander.longest_wait * 1000,
    }


def _expire_time(n: int) -> str:
    return f"{_START + timedelta(milliseconds=1000 + n):%Y%m%d-%H:%M:%S.%f}"[:-3]
