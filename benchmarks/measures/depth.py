"""The mixed workload among few resting orders, and among a hundred times as many. fixgw alone."""

from benchmarks.client import logged_on
from benchmarks.crowd import ORDERS_A_SERIES, fill_with_crowd
from benchmarks.figures import Figure, Readings
from benchmarks.replies import check_replies
from benchmarks.venues import Venue
from benchmarks.workload import mixed

WITH_PEER = False


def measure(venue: Venue, messages: int) -> Readings:
    workload = mixed(messages)
    readings = {}
    for orders in (messages // 4, messages * 25):
        with venue.start() as running:
            fill_with_crowd(running.port, orders)
            with logged_on(running.port) as client:
                seconds = client.pipeline(workload.requests)
        check_replies(bytes(client.received), workload.replies)
        title = f"Throughput among {orders:,} resting orders in {orders // ORDERS_A_SERIES:,} series"
        readings[Figure(title, "messages/s", more_is_better=True)] = messages / seconds
    return readings
