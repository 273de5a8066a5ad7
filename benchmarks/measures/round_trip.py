"""One order at a time, from its write to the last byte of its acknowledgement."""

from statistics import median, quantiles

from benchmarks.client import logged_on
from benchmarks.figures import Figure, Readings
from benchmarks.replies import check_replies
from benchmarks.venues import Venue
from benchmarks.workload import resting

MEDIAN = Figure("Round trip, median", "µs")
TAIL = Figure("Round trip, 99th percentile", "µs")
FAR_TAIL = Figure("Round trip, 99.9th percentile", "µs")

_WARM_UP_ORDERS = 200
_MOST_ORDERS = 5_000


def measure(venue: Venue, messages: int) -> Readings:
    workload = resting(_WARM_UP_ORDERS + min(messages, _MOST_ORDERS))
    with venue.start() as running, logged_on(running.port) as client:
        seconds = client.round_trips(workload.requests)[_WARM_UP_ORDERS:]
    check_replies(bytes(client.received), workload.replies)
    thousandths = quantiles(seconds, n=1000, method="inclusive")
    return {MEDIAN: median(seconds) * 1e6, TAIL: thousandths[989] * 1e6, FAR_TAIL: thousandths[998] * 1e6}
