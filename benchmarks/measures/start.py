"""`fixgw serve` until it is ready, and one more embedded venue in a process that has had one. fixgw alone."""

import time
from statistics import median

from benchmarks.client import logged_on
from benchmarks.figures import Figure, Readings
from benchmarks.venues import Venue
from fixgw.cli.logs import LogFormat, LogLevel, configure_logging
from fixgw.server.embedded import EmbeddedVenue
from fixgw.settings.loading import settings_from

WITH_PEER = False
SERVE = Figure("`fixgw serve` until ready", "ms")
EMBEDDED = Figure("A further embedded venue, until it has answered a Logon", "µs")


def measure(venue: Venue, messages: int) -> Readings:
    with venue.start() as running, logged_on(running.port):
        pass
    if venue.checkout:  # this process can embed only the installed fixgw
        return {SERVE: running.seconds_to_start * 1000}
    configure_logging(LogFormat.CONSOLE, LogLevel.ERROR)
    seconds = [_embed() for _ in range(21)][1:]
    return {SERVE: running.seconds_to_start * 1000, EMBEDDED: median(seconds) * 1e6}


def _embed() -> float:
    start = time.perf_counter()
    with EmbeddedVenue(settings_from({"extends": "phlx-2018"})) as embedded, logged_on(embedded.port):
        return time.perf_counter() - start
