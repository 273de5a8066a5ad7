"""Fills a venue with resting orders, before the clock starts."""

from collections.abc import Iterable, Iterator
from itertools import islice

from benchmarks.client import Client, logged_on
from benchmarks.codec import Fields
from benchmarks.errors import BenchmarkError
from benchmarks.workload import SERIES, UNDERLYING

ORDERS_A_SERIES = 100
_BATCH = 20_000


def crowd(orders: int) -> Iterator[Fields]:
    """Orders that the mixed workload has to work among, though it trades with none of them.

    Half are in its series: in its own bid levels, in thousands of offer levels, and as stops.
    """
    for n in range(orders):
        turn, kind = divmod(n, 10)
        order = {35: "D", 11: f"R{n}", 55: SERIES, 38: "10", 59: "1"}
        if kind < 2:
            yield order | {54: "1", 40: "2", 44: f"0.{80 + 5 * (turn % 4)}"}
        elif kind < 4:
            yield order | {54: "2", 40: "2", 44: f"{3 + turn % (orders // 200 + 1)}.00"}
        elif kind == 4:
            yield order | {54: "1", 40: "3", 99: f"{3 + turn % (orders // 200 + 1)}.00"}
        else:
            strike = 1 + turn % max(orders // ORDERS_A_SERIES, 1)
            yield order | {55: f"{UNDERLYING}351221P{strike:05}000", 54: "1", 40: "2", 44: f"0.{10 * kind}"}


def fill_with_crowd(port: int, orders: int) -> None:
    with logged_on(port, "CROWD") as client:
        rest(client, crowd(orders))


def rest(client: Client, orders: Iterable[Fields]) -> None:
    """Enter orders, each of which must be accepted and must not trade."""
    requests = iter(orders)
    while batch := list(islice(requests, _BATCH)):
        client.pipeline(batch)
        reports, accepted = map(client.take().count, (b"\x0135=8\x01", b"\x01150=0\x01"))
        if not reports == accepted == len(batch):
            raise BenchmarkError(f"{len(batch)} resting orders got {reports} reports, {accepted} of them New")
