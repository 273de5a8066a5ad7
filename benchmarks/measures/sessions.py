"""100 FIX sessions pipeline the mixed workload at once, each in a series of its own. fixgw alone."""

from contextlib import ExitStack

from benchmarks.client import logged_on, pipeline_together
from benchmarks.figures import Figure, Readings
from benchmarks.measures import throughput
from benchmarks.replies import check_replies
from benchmarks.venues import Venue
from benchmarks.workload import UNDERLYING, mixed

WITH_PEER = False
SESSIONS = 100
RATE = Figure(f"Throughput, {SESSIONS} FIX sessions", "messages/s", more_is_better=True)
SHARE = Figure(f"Throughput, {SESSIONS} FIX sessions", "% of one FIX session's", more_is_better=True)


def measure(venue: Venue, messages: int) -> Readings:
    each = 4 * max(messages // SESSIONS, 1)
    simple = throughput.measure(venue, each * SESSIONS)[throughput.THROUGHPUT]
    workloads = [mixed(each, f"{UNDERLYING}351221C{strike:05}000") for strike in range(1, SESSIONS + 1)]
    with venue.start() as running, ExitStack() as stack:
        clients = [stack.enter_context(logged_on(running.port, f"LOAD{n}")) for n in range(SESSIONS)]
        shares = dict(zip(clients, workloads, strict=True))
        seconds = pipeline_together({client: workload.requests for client, workload in shares.items()})
    for client, workload in shares.items():
        check_replies(bytes(client.received), workload.replies)
    rate = each * SESSIONS / seconds
    return {RATE: rate, SHARE: 100 * rate / simple}
