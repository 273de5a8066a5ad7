"""A mass cancel with a drop copy that reads as fast as it can, and must get every report. fixgw alone."""

from benchmarks.client import BYSTANDER_COMP_ID, CLIENT_COMP_ID, Bystander, logged_on
from benchmarks.crowd import crowd, rest
from benchmarks.figures import Figure, Readings
from benchmarks.measures.mass_cancel import CANCEL_ALL, CANCELLED, CANCELLED_FIELD, check_owners_reports
from benchmarks.replies import check_ended, in_sequence
from benchmarks.venues import Venue

WITH_PEER = False
_SESSIONS = [{"comp_id": CLIENT_COMP_ID}, {"comp_id": BYSTANDER_COMP_ID}, {"comp_id": "COPY", "role": "drop_copy"}]


def measure(venue: Venue, messages: int) -> Readings:
    orders = messages * 15 // 2
    with venue.with_settings(sessions=_SESSIONS).start() as running, logged_on(running.port) as owner:
        rest(owner, crowd(orders))
        # The drop copy starts a new sequence, so that it need not ask for the acknowledgements that it missed.
        with logged_on(running.port, "COPY", reset=True) as copy, logged_on(running.port, BYSTANDER_COMP_ID) as other:
            bystander = Bystander(other)
            owed = {owner: orders, copy: orders}
            seconds = bystander.stand_by(lambda: owner.send(CANCEL_ALL), owed, CANCELLED_FIELD)
            reports, copies = owner.take_all(), copy.take_all()
    check_owners_reports(reports, orders)
    # The drop copy also gets the acknowledgements of the bystander's orders, which are the only new ones.
    check_ended((reply for reply in in_sequence(copies) if reply.get(150) != "0"), orders, CANCELLED)
    title = f"Mass cancel of {orders:,} with a drop copy"
    return {
        Figure(f"{title}: until both have every report", "ms"): seconds * 1000,
        Figure(f"{title}: another client's longest wait", "ms"): bystander.longest_wait * 1000,
    }
