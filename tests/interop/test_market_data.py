from tests.interop.initiator import Initiator
from tests.interop.messages import BUY, OTHER_SERIES, SELL, SERIES, SETTINGS, enter, limit, market, rest, traded
from tests.support.process import VenueProcess
from tests.support.quickfix import needs_quickfix

pytestmark = needs_quickfix


def request(request_id, kind="1", types="012", series=(SERIES,)):
    groups = {267: [{269: each} for each in types], 146: [{55: each} for each in series]}
    return {262: request_id, 263: kind, 264: 0, 265: 1} | groups


def test_snapshots_and_every_kind_of_update(broker, contra, venue):
    rest(contra, limit("A", BUY, 10, "1.00"), limit("B", BUY, 10, "0.95"), limit("C", SELL, 10, "1.10"))
    broker.send("V", request("M", series=(SERIES, OTHER_SERIES)))
    broker.expect({35: "W", 55: SERIES, 268: 3}, {35: "W", 55: OTHER_SERIES, 268: 1, 270: "0.00"})
    contra.send("D", market("S", SELL, 12))
    fill = contra.read()[-1]
    broker.expect({35: "X", 262: "M", 268: 4})
    venue.perform("correct", exec_id=fill[17], price="0.90")
    venue.perform("bust", exec_id=contra.read()[0][17])
    broker.expect({35: "X", 279: 1, 270: "0.90"}, {35: "X", 279: 2, 285: 0})
    broker.send("V", request("LAST", "0", "2", (SERIES, OTHER_SERIES)))
    broker.send("V", request("M"))
    broker.expect({35: "W", 268: 1, 269: 2, 270: "1.00", 271: 10}, {35: "W", 268: 0}, {35: "Y", 281: 1})


def test_the_list_and_the_statuses(broker, venue):
    for series in (SERIES, OTHER_SERIES):
        venue.perform("quote", series=series, ask="1.00")
    broker.send("x", {320: "L", 559: 4})
    broker.send("x", {320: "L", 559: 0, 55: "QQQ"})
    broker.send("x", {320: "L", 559: 0})
    broker.expect({35: "y", 560: 0, 146: 2}, {35: "y", 560: 2}, {35: "y", 560: 1})
    broker.send("e", {324: "E", 55: "XYZ", 263: 1})
    broker.send("g", {335: "G", 263: 1})
    broker.expect({35: "f", 326: 17}, {35: "h", 340: 2})
    venue.perform("circuit_breaker", level=1)
    venue.perform("advance", seconds=900)
    broker.expect({340: 1}, {326: 2}, {340: 2, 58: "HALT_ENDED"}, {340: 2}, {326: 3}, {326: 17})
    broker.send("e", {324: "F", 55: "QQQ", 263: 0})
    broker.send("e", {324: "E", 55: "XYZ", 263: 1})
    broker.send("g", {335: "H", 336: "NIGHT", 263: 0})
    broker.expect({326: 20}, {35: "j", 379: "E"}, {340: 6, 567: 1})


def test_a_lost_update_is_made_good_by_a_snapshot_and_the_rest_is_resent(broker, venue):
    broker.send("V", request("M"))
    broker.expect({35: "W"})
    venue.perform("fault", session=broker.comp_id, kind="drop", count=3)
    venue.perform("quote", series=SERIES, ask="1.10")
    broker.send("x", {320: "L", 559: 4})
    broker.send("e", {324: "E", 55: "XYZ", 263: 0})
    messages = broker.read() + broker.read()
    assert [(each[35], each.get(43)) for each in messages] == [("y", "Y"), ("f", "Y"), ("W", None)]
    assert messages[-1][270] == "1.10"


def test_a_drop_copy_catches_up_and_gets_a_spreads_reports(engine, tmp_path):
    sessions = [{"comp_id": "COPIED"}, {"comp_id": "RISK", "role": "drop_copy", "copies": ["COPIED"]}]
    with VenueProcess(tmp_path, SETTINGS | {"sessions": sessions}) as venue:
        venue.perform("quote", series=SERIES, ask="1.00")
        broker = Initiator(engine, "COPIED", venue.port, tmp_path)
        broker.wait_for_logon()
        enter(broker, market("A", BUY, 4), traded("A", 4, "1.00", leaves=0))
        risk = Initiator(engine, "RISK", venue.port, tmp_path)
        risk.wait_for_logon()
        risk.expect({11: "A", 150: "0", 43: "Y", 797: "Y"}, {11: "A", 150: "F", 43: "Y", 797: "Y"})
        # A spread's reports have a repeating group, which must not swallow CopyMsgIndicator(797).
        legs = [
            {600: SERIES, 654: "L1", 623: "1", 624: BUY},
            {600: "XYZ351221C00055000", 654: "L2", 623: "1", 624: SELL},
        ]
        broker.send("AB", limit("B", BUY, 2, "0.40", series="[N/A]") | {555: legs, 60: "20300107-15:00:00"})
        venue.perform("take_spread", order_id=broker.read()[0][37])
        copies = [{150: "0", 442: 3}, {150: "F", 442: 3}, {442: 2, 654: "L1"}, {442: 2, 654: "L2"}]
        risk.expect(*(each | {11: "B", 797: "Y"} for each in copies))
        broker.log_out()
        risk.log_out()
