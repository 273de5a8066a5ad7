"""Orders and cancels at the top of a deep book, with and without a subscriber to all its levels. fixgw alone."""

from benchmarks.client import logged_on
from benchmarks.crowd import rest
from benchmarks.figures import Figure, Readings
from benchmarks.replies import check_in_order, check_replies
from benchmarks.venues import Venue
from benchmarks.workload import Workload, limit_order, market_data_request

WITH_PEER = False
_BEST_OFFER = "2.00"


def measure(venue: Venue, messages: int) -> Readings:
    usual = pairs = max(messages // 40, 1)
    return {
        Figure(f"An order or cancel above {levels:,} levels, with {who} subscriber", "µs"): (
            _seconds_each(venue, levels, pairs, subscribed) * 1e6
        )
        for levels in (usual, usual * 10)
        for subscribed, who in ((False, "no"), (True, "a full-depth"))
    }


def _seconds_each(venue: Venue, levels: int, pairs: int, subscribed: bool) -> float:
    """Each order makes a new best level, and its cancel removes that level."""
    workload = Workload()
    for _ in range(pairs):
        workload.cancel(workload.enter("2", _BEST_OFFER))
    with (
        venue.with_settings(limits={"book_levels": levels + 1}).start() as running,
        logged_on(running.port) as trader,
        logged_on(running.port, "WATCHER") as watcher,
    ):
        rest(watcher, (limit_order(f"R{n}", "2", f"{3 + n}.00") for n in range(levels)))
        if subscribed:
            watcher.pipeline([market_data_request("BOOK", "1", depth=0, subscribe=True)])
        seconds = trader.pipeline(workload.requests)
        market_data = watcher.take_all()
    check_replies(trader.take(), workload.replies)
    come_and_go = [{35: "X", 268: "1", 279: action, 270: _BEST_OFFER} for action in "02"]
    check_in_order(market_data, [{35: "W", 268: str(levels)}, *come_and_go * pairs] if subscribed else [])
    return seconds / len(workload.requests)
