from tests.interop.initiator import assert_match
from tests.interop.messages import BUY, OTHER_SERIES, SELL, SERIES, cancel, enter, limit, rest, traded
from tests.support.quickfix import needs_quickfix

pytestmark = needs_quickfix

ALL_ORDERS, ONE_SERIES = "7", "1"


def test_cancel_and_the_three_ways_in_which_it_is_refused(broker):
    (ack,) = enter(broker, limit("A", BUY, 10, "1.00"))
    broker.send("F", cancel("A", "A", BUY))
    broker.expect({35: "9", 11: "A", 41: "A", 434: 1, 102: 6, 39: "0"})
    broker.send("F", cancel("C1", "A", BUY))
    broker.expect({35: "8", 150: "4", 39: "4", 11: "C1", 41: "A", 37: ack[37], 14: 0, 151: 0})
    broker.send("F", cancel("C2", "C1", BUY))
    broker.expect({35: "9", 11: "C2", 434: 1, 102: 0, 39: "4", 37: ack[37]})
    broker.send("F", cancel("C3", "NEVER", BUY))
    broker.expect({35: "9", 11: "C3", 41: "NEVER", 434: 1, 102: 1, 39: "8", 37: "NONE"})


def test_a_replace_keeps_priority_only_if_it_just_lowers_the_quantity(broker, contra):
    rest(broker, limit("A", BUY, 5, "1.00"), limit("B", BUY, 5, "1.00"), limit("C", BUY, 5, "1.00"))
    broker.send("G", limit("A2", BUY, 6, "1.00") | {41: "A"})
    broker.send("G", limit("B2", BUY, 4, "1.00") | {41: "B"})
    broker.expect(
        {35: "8", 150: "5", 39: "0", 11: "A2", 41: "A", 38: 6, 151: 6},
        {35: "8", 150: "5", 39: "0", 11: "B2", 41: "B", 38: 4, 151: 4},
    )
    enter(contra, limit("S", SELL, 10, "1.00"), {32: 4}, {32: 5}, {32: 1})
    broker.expect(
        traded("B2", 4, "1.00", leaves=0), traded("C", 5, "1.00", leaves=0), traded("A2", 1, "1.00", leaves=5)
    )


def test_a_refused_replace_leaves_the_order_as_it_was(broker, venue):
    venue.perform("quote", series=SERIES, ask="1.10", ask_size=4)
    enter(broker, limit("A", BUY, 10, "1.10"), traded("A", 4, "1.10", leaves=6))
    broker.send("G", limit("R1", BUY, 10, "1.11") | {41: "A"})
    broker.send("G", limit("R2", BUY, 4, "1.10") | {41: "A"})
    broker.send("G", limit("R3", BUY, 10, "1.10") | {41: "NEVER"})
    broker.send("H", {11: "A", 55: SERIES, 54: BUY, 790: "Q"})
    broker.expect(
        {35: "9", 11: "R1", 41: "A", 434: 2, 102: 2, 39: "1", 58: "INVALID_PRICE"},
        {35: "9", 11: "R2", 41: "A", 434: 2, 39: "1"},
        {35: "9", 11: "R3", 434: 2, 102: 1, 37: "NONE"},
        {35: "8", 150: "I", 39: "1", 11: "A", 790: "Q", 38: 10, 44: "1.10", 14: 4, 151: 6, 6: "1.10"},
    )


def test_the_status_of_an_unknown_order(broker):
    broker.send("H", {11: "NEVER", 55: SERIES, 54: BUY})
    broker.expect({35: "8", 150: "I", 39: "8", 11: "NEVER", 103: 5})


def test_mass_cancel_takes_only_its_scope_and_its_own_session(broker, contra):
    rest(
        broker, limit("A", BUY, 1, "1.00"), limit("B", SELL, 2, "2.00"), limit("C", BUY, 3, "1.00", series=OTHER_SERIES)
    )
    rest(contra, limit("X", BUY, 1, "1.00"))
    for request, cancelled in (({11: "M1", 530: ONE_SERIES, 55: SERIES}, "AB"), ({11: "M2", 530: ALL_ORDERS}, "C")):
        broker.send("q", request)
        # FIX does not say whether the summary comes before or after the orders' own reports.
        assert_match(
            sorted(broker.read(), key=lambda message: message[11]),
            [
                *({35: "8", 11: cl_ord_id, 150: "4", 39: "4", 151: 0} for cl_ord_id in cancelled),
                {35: "r", 11: request[11], 530: request[530], 531: request[530], 533: len(cancelled)},
            ],
        )
    contra.expect()


def test_a_mass_cancel_of_an_unknown_series_is_refused(broker):
    broker.send("q", {11: "M", 530: ONE_SERIES, 55: "NOPE351221C00050000"})
    broker.expect({35: "r", 11: "M", 531: 0, 532: 1})


def test_mass_status_reports_each_open_order_and_marks_the_last(broker, contra):
    rest(broker, limit("A", BUY, 1, "1.00"), limit("B", SELL, 2, "2.00"))
    rest(contra, limit("X", BUY, 1, "1.00"))
    broker.send("AF", {584: "Q", 585: ALL_ORDERS})
    status = {35: "8", 150: "I", 39: "0", 584: "Q", 911: 2}
    first, _ = broker.expect(status | {11: "A", 151: 1}, status | {11: "B", 151: 2, 912: "Y"})
    assert first.get(912, "N") == "N"


def test_mass_status_is_answered_when_there_are_no_orders(broker):
    broker.send("AF", {584: "Q", 585: ALL_ORDERS})
    broker.expect({35: "8", 150: "I", 584: "Q", 911: 0, 912: "Y"})
