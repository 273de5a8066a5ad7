"""One session pipelines the mixed workload; the clock stops at the last reply."""

from benchmarks.client import logged_on
from benchmarks.figures import Figure, Readings
from benchmarks.replies import check_replies
from benchmarks.venues import Venue
from benchmarks.workload import mixed

THROUGHPUT = Figure("Throughput", "messages/s", more_is_better=True)


def measure(venue: Venue, messages: int) -> Readings:
    with venue.start(pipelined=True) as running:
        return {THROUGHPUT: rate(running.port, messages)}


def rate(port: int, messages: int) -> float:
    workload = mixed(messages)
    with logged_on(port) as client:
        seconds = client.pipeline(workload.requests)
    check_replies(bytes(client.received), workload.replies)
    return messages / seconds
