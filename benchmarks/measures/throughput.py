"""One session pipelines the mixed workload; the clock stops at the last reply."""

from benchmarks.client import logged_on
from benchmarks.figures import Figure, Readings
from benchmarks.replies import check_replies
from benchmarks.venues import Venue
from benchmarks.workload import mixed

THROUGHPUT = Figure("Throughput", "messages/s", more_is_better=True)


def measure(venue: Venue, messages: int) -> Readings:
    workload = mixed(messages)
    with venue.start(pipelined=True) as running, logged_on(running.port) as client:
        seconds = client.pipeline(workload.requests)
    check_replies(bytes(client.received), workload.replies)
    return {THROUGHPUT: len(workload.requests) / seconds}
