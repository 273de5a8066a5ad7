"""Among 25 resting orders for each message: throughput, memory, and a restart after a crash. fixgw alone."""

from benchmarks.client import logged_on
from benchmarks.codec import decode
from benchmarks.crowd import ORDERS_A_SERIES, fill_with_crowd
from benchmarks.errors import BenchmarkError
from benchmarks.figures import Figure, Readings
from benchmarks.measures import throughput
from benchmarks.venues import Venue, scratch_folder
from benchmarks.workload import UNDERLYING

WITH_PEER = False


def measure(venue: Venue, messages: int) -> Readings:
    few, many = messages // 4, messages * 25
    with venue.start() as running:
        fill_with_crowd(running.port, few)
        among_few = throughput.rate(running.port, messages)
    with scratch_folder() as folder:
        with venue.start_in(folder) as running:
            empty = running.resident_bytes()
            fill_with_crowd(running.port, many)
            grown = running.resident_bytes() - empty
            # The empty venue is measured right before the full one, so that a slow spell of the machine falls on both.
            simple = throughput.measure(venue, messages)[throughput.THROUGHPUT]
            among_many = throughput.rate(running.port, messages)
        with venue.start_in(folder) as restarted:
            _check_still_resting(restarted.port, many)
    return {
        Figure(f"Throughput {_among(few)}", "messages/s", more_is_better=True): among_few,
        Figure(f"Throughput {_among(many)}", "messages/s", more_is_better=True): among_many,
        Figure(f"Throughput {_among(many)}", "% of an empty venue's", more_is_better=True): 100 * among_many / simple,
        Figure("Memory for a resting order", "bytes"): grown / many,
        Figure(f"Restart with {many:,} resting orders", "ms"): restarted.seconds_to_start * 1000,
    }


def _among(orders: int) -> str:
    return f"among {orders:,} resting orders in {orders // ORDERS_A_SERIES:,} series"


def _check_still_resting(port: int, orders: int) -> None:
    names = [f"R{n}" for n in (0, orders // 2, orders - 1)]
    with logged_on(port, "CROWD", reset=True) as client:
        client.round_trips([{35: "H", 11: name, 55: UNDERLYING, 54: "1"} for name in names])
    if [(reply.get(11), reply.get(39)) for reply in decode(bytes(client.received))] != [(name, "0") for name in names]:
        raise BenchmarkError(f"resting orders did not come through the restart: {bytes(client.received)!r}")
