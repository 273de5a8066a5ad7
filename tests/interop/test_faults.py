import pytest

from tests.interop.messages import BUY, accepted, cancel, enter, limit, traded
from tests.support.quickfix import needs_quickfix

pytestmark = needs_quickfix


@pytest.mark.parametrize("kind", ["drop", "garble"])
def test_quickfix_recovers_a_fill_that_did_not_reach_it(venue, broker, kind):
    [ack] = enter(broker, limit("A", BUY, 10, "1.00"))
    venue.perform("fault", session=broker.comp_id, kind=kind)
    venue.perform("fill", order_id=ack[37], quantity=4)
    venue.perform("fill", order_id=ack[37])
    broker.expect(traded("A", 4, "1.00", leaves=6) | {43: "Y"}, traded("A", 6, "1.00", leaves=0, filled=10))
    assert [message[7] for message in broker.sent if message[35] == "2"] == [str(int(ack[34]) + 2)]


def test_quickfix_resends_an_order_that_the_venue_lost(venue, broker):
    venue.perform("fault", session=broker.comp_id, kind="drop_inbound")
    enter(broker, limit("A", BUY, 10, "1.00"))
    assert [message[35] for message in broker.admin].count("2") == 1


def test_quickfix_reads_fragments_ignores_a_duplicate_and_passes_on_a_possible_resend(venue, broker):
    for kind in ("fragment", "duplicate", "poss_resend"):
        venue.perform("fault", session=broker.comp_id, kind=kind)
    order = limit("A", BUY, 10, "1.00")
    first, second = enter(broker, order, accepted(order) | {97: "Y"})
    assert first[17] == second[17]


def test_quickfix_accepts_pending_reports(venue, broker):
    enter(broker, limit("A", BUY, 10, "1.00"))
    venue.perform("fault", session=broker.comp_id, kind="hold")
    broker.send("G", limit("B", BUY, 5, "1.00") | {41: "A"})
    broker.send("F", cancel("C", "B", BUY))
    broker.expect({150: "E", 39: "E"}, {150: "6", 39: "6"})
    venue.perform("fault", session=broker.comp_id, kind="release")
    broker.expect({150: "5", 11: "B", 39: "6"}, {150: "4", 11: "C", 41: "B", 39: "4"})
