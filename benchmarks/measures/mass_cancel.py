"""A mass cancel of very many orders, and of ten times as many: another client's wait, and memory. fixgw alone."""

from benchmarks.client import BYSTANDER_COMP_ID, Bystander, logged_on
from benchmarks.codec import Fields
from benchmarks.crowd import crowd, rest
from benchmarks.errors import BenchmarkError
from benchmarks.figures import Figure, Readings
from benchmarks.replies import check_ended, in_sequence
from benchmarks.venues import Venue

WITH_PEER = False
CANCEL_ALL: Fields = {35: "q", 11: "ALL", 530: "7"}
CANCELLED = "4"
CANCELLED_FIELD = b"\x01150=4\x01"
_MEGABYTE = 1_000_000


def measure(venue: Venue, messages: int) -> Readings:
    usual = messages * 5 // 2
    return _cancel(venue, usual) | _cancel(venue, usual * 10)


def check_owners_reports(stream: bytes, orders: int) -> None:
    """The OrderMassCancelReport must count every order, and each order must have its own report."""
    counts = [reply.get(533) for reply in in_sequence(stream) if reply[35] == "r"]
    if counts != [str(orders)]:
        raise BenchmarkError(f"a mass cancel of {orders} orders was answered with TotalAffectedOrders(533) {counts}")
    check_ended((reply for reply in in_sequence(stream) if reply[35] != "r"), orders, CANCELLED)


def _cancel(venue: Venue, orders: int) -> Readings:
    with venue.start() as running, logged_on(running.port) as owner:
        rest(owner, crowd(orders))
        before = running.resident_bytes()
        with logged_on(running.port, BYSTANDER_COMP_ID) as other:
            bystander = Bystander(other)
            seconds = bystander.stand_by(lambda: owner.send(CANCEL_ALL), {owner: orders}, CANCELLED_FIELD)
        reports, peak = owner.take_all(), running.peak_resident_bytes()
    check_owners_reports(reports, orders)
    title = f"Mass cancel of {orders:,}"
    return {
        Figure(f"{title}: until the last report", "ms"): seconds * 1000,
        Figure(f"{title}: another client's longest wait", "ms"): bystander.longest_wait * 1000,
        Figure(f"{title}: memory before", "MB"): before / _MEGABYTE,
        **({} if peak is None else {Figure(f"{title}: memory at its peak", "MB"): peak / _MEGABYTE}),
    }
