from tests.interop.messages import BUY, SELL, SERIES, enter, limit, market, rest, traded
from tests.support.quickfix import needs_quickfix

pytestmark = needs_quickfix


def test_both_sides_take_a_correction_and_a_bust(broker, contra, venue):
    rest(broker, limit("A", BUY, 10, "1.00"))
    enter(contra, market("S", SELL, 4), traded("S", 4, "1.00", leaves=0))
    (fill,) = broker.expect(traded("A", 4, "1.00", leaves=6))
    venue.perform("correct", exec_id=fill[17], quantity=3, price="0.95")
    (correction,) = broker.expect({150: "G", 39: "1", 19: fill[17], 32: 3, 31: "0.95", 38: 9, 14: 3, 151: 6})
    contra.expect({150: "G", 39: "4", 14: 3, 151: 0, 6: "0.95"})
    venue.perform("bust", exec_id=correction[17])
    broker.expect({150: "H", 39: "0", 19: correction[17], 38: 6, 14: 0, 151: 6, 6: 0})
    contra.expect({150: "H", 39: "4", 14: 0, 151: 0})
    venue.perform("done_for_day", order_id=fill[37])
    broker.expect({150: "3", 39: "3", 151: 0, 58: "DONE_FOR_DAY"})


def test_a_routed_fill_is_busted(broker, venue):
    venue.perform("away_quote", series=SERIES, ask="1.00", market="XCBO")
    _, fill = enter(broker, market("A", BUY, 4), traded("A", 4, "1.00", leaves=0))
    venue.perform("bust", exec_id=fill[17])
    broker.expect({150: "H", 39: "4", 19: fill[17], 30: "XCBO", 14: 0})
