"""A snapshot, a mass cancel of one series and a new strategy, beside much that they do not involve. fixgw alone."""

from statistics import median

from benchmarks.client import Client, logged_on
from benchmarks.codec import Fields, group
from benchmarks.crowd import crowd, rest
from benchmarks.errors import BenchmarkError
from benchmarks.figures import Figure, Readings
from benchmarks.replies import check_in_order
from benchmarks.venues import Venue
from benchmarks.workload import SERIES, UNDERLYING, limit_order, market_data_request

WITH_PEER = False
_REPEATS = 21
_ORDERS_FOR_A_TRADE = _ORDERS_FOR_A_STRATEGY = 20
_TRADED_SERIES, _CANCELLED_SERIES = f"{UNDERLYING}361220C00001000", f"{UNDERLYING}361220C00002000"


def measure(venue: Venue, messages: int) -> Readings:
    return _beside(venue, messages // 2) | _beside(venue, messages * 5)


def _beside(venue: Venue, orders: int) -> Readings:
    """One FIX session owns everything, since its own orders are what a mass cancel is likeliest to search."""
    # The clock stands still, so that no auction ends while a request is timed.
    with venue.with_settings(clock="manual").start() as running, logged_on(running.port) as client:
        rest(client, crowd(orders))
        _trade(client, orders // _ORDERS_FOR_A_TRADE)
        rest(client, (_spread(f"S{n}", "370116", n) for n in range(orders // _ORDERS_FOR_A_STRATEGY)))
        running.perform("advance", seconds="2")  # ends the auctions of those spreads, which then rest
        requests = {"A snapshot": _snapshot, "A mass cancel of one series": _mass_cancel, "A new strategy": _strategy}
        return {
            Figure(f"{title} beside {orders:,} orders", "µs"): median(timed(client, n) for n in range(_REPEATS)) * 1e6
            for title, timed in requests.items()
        }


def _trade(client: Client, trades: int) -> None:
    client.pipeline([limit_order(f"T{n}-{side}", side, "1.00", _TRADED_SERIES) for n in range(trades) for side in "12"])
    if (fills := client.take().count(b"\x01150=F\x01")) != 2 * trades:
        raise BenchmarkError(f"{trades} trades gave {fills} fills")


def _spread(cl_ord_id: str, expiry: str, n: int) -> Fields:
    """Each is a strategy of its own, and all of them have SERIES as a leg."""
    legs = group({600: SERIES, 623: "1", 624: "1"}, {600: f"{UNDERLYING}{expiry}C{n + 1:05}000", 623: "1", 624: "2"})
    return {35: "AB", 11: cl_ord_id, 54: "1", 55: UNDERLYING, 555: legs, 38: "10", 40: "2", 44: "0.10"}


def _timed(client: Client, request: Fields, replies: list[Fields]) -> float:
    seconds = client.ask(request)
    check_in_order(client.take(), replies)
    return seconds


def _snapshot(client: Client, n: int) -> float:
    """It asks for the last sale too. The series has never traded, so the answer is only the best offer."""
    request = market_data_request(f"V{n}", "12", depth=1, subscribe=False)
    return _timed(client, request, [{35: "W", 262: f"V{n}", 268: "1", 269: "1", 270: "3.00"}])


def _mass_cancel(client: Client, n: int) -> float:
    rest(client, [limit_order(f"M{n}", "1", "1.00", _CANCELLED_SERIES)])
    request = {35: "q", 11: f"Q{n}", 530: "1", 55: _CANCELLED_SERIES}
    return _timed(client, request, [{35: "r", 533: "1"}, {35: "8", 150: "4", 55: _CANCELLED_SERIES}])


def _strategy(client: Client, n: int) -> float:
    return _timed(client, _spread(f"N{n}", "380115", n), [{35: "8", 11: f"N{n}", 150: "0"}])
