"""What stays in memory of orders that have finished, whose ClOrdIDs are as long as a UUID. fixgw alone."""

from benchmarks.client import logged_on
from benchmarks.errors import BenchmarkError
from benchmarks.figures import Figure, Readings
from benchmarks.venues import Venue
from benchmarks.workload import mixed

WITH_PEER = False
FINISHED = Figure("Memory for a finished order", "bytes")

_ROUNDS = 12


def measure(venue: Venue, messages: int) -> Readings:
    with venue.start() as running, logged_on(running.port) as client:
        empty = running.resident_bytes()
        for number in range(_ROUNDS):
            client.pipeline(mixed(messages, prefix=f"{number:030}-").requests)
            finished = client.received.count(b"\x01151=0\x01")
            if finished != messages * 3 // 4:
                raise BenchmarkError(f"{finished} orders finished, and {messages * 3 // 4} should have")
            client.received.clear()
        return {FINISHED: (running.resident_bytes() - empty) / (finished * _ROUNDS)}
