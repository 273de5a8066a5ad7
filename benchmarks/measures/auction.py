"""The end of a price-improvement auction, with a long queue of orders at its stop price. fixgw alone."""

import time
from statistics import median

from benchmarks.client import Client, logged_on
from benchmarks.codec import group
from benchmarks.crowd import rest
from benchmarks.errors import BenchmarkError
from benchmarks.figures import Figure, Readings
from benchmarks.replies import in_sequence
from benchmarks.venues import Running, Venue
from benchmarks.workload import SERIES, limit_order

WITH_PEER = False
_AUCTIONS = 21
_STOP_PRICE = "1.00"


def measure(venue: Venue, messages: int) -> Readings:
    usual = max(messages // 2, _AUCTIONS)
    return {
        Figure(f"The end of an auction, with {orders:,} orders at its price", "µs"): _median_end(venue, orders) * 1e6
        for orders in (usual, usual * 10)
    }


def _median_end(venue: Venue, orders: int) -> float:
    with (
        venue.with_settings(clock="manual").start() as running,
        logged_on(running.port, "CROWD") as rival,
        logged_on(running.port) as initiator,
    ):
        rest(rival, (limit_order(f"R{n}", "2", _STOP_PRICE) for n in range(orders)))
        return median(_auction(running, initiator, n) for n in range(_AUCTIONS))


def _auction(running: Running, initiator: Client, n: int) -> float:
    """The seconds that the action which ends it takes. Against one rival, the initiator's share is half."""
    agency, contra = f"A{n}", f"I{n}"
    sides = group({54: "1", 11: agency, 38: "10"}, {54: "2", 11: contra, 38: "10"})
    initiator.pipeline([{35: "s", 548: f"X{n}", 549: "1", 550: "0", 552: sides, 55: SERIES, 40: "2", 44: _STOP_PRICE}])
    start = time.perf_counter()
    running.perform("advance", seconds="1")
    seconds = time.perf_counter() - start
    replies = list(in_sequence(initiator.take_all()))
    fills = sorted((reply[11], reply[32]) for reply in replies if reply.get(150) == "F")
    if fills != [(agency, "5"), (agency, "5"), (contra, "5")]:
        raise BenchmarkError(f"an auction did not share its 10 contracts equally with the one rival: {replies}")
    return seconds
