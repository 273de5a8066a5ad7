"""What the venue tells someone whose client is not connected yet: where to log on, why not, and a sample order."""

from fixgw.venue import views
from tests.support.broker import SERIES, Broker, expect
from tests.support.trader import Trader


def status(floor):
    return views.status(floor.venue, floor.now)


def orders(floor):
    return views.orders(floor.venue, None, 100, None, None, None)["items"]


def test_only_a_logon_counts_as_having_connected(start):
    floor = start(sessions=[{"comp_id": "A", "username": "me"}, {"comp_id": "Z"}])
    Broker(floor, "A", "PHLX").log_on()
    floor.act("set_seqnums", session="Z", next_out=5)
    floor.act("sample_order", series=SERIES, side="sell")
    assert (status(floor)["ever_connected"], status(floor)["sender_comp_ids"]) == (False, ["A", "Z"])
    floor.broker("Z").hang_up()
    floor.restart()
    assert status(floor)["ever_connected"]
    floor.act("reset")
    assert not status(floor)["ever_connected"]


def test_the_sides_of_a_quote_are_not_working_orders(floor):
    trader = Trader(floor)
    trader.quote("117=Q|132=1.00|133=1.10|134=5|135=5")
    assert status(floor)["working_orders"] == 0
    trader.order("11=A|44=1.10")
    assert status(floor)["working_orders"] == 1


def test_refused_logons(start):
    floor = start(sessions=[{"comp_id": "A"}, {"comp_id": "B"}])
    Broker(floor, "STRANGER", "PHLX").log_on()
    Broker(floor, "A", "NASDAQ").log_on()
    page = views.refusals(floor.venue, None, 1)
    (latest,) = page["items"]
    assert {"sender_comp_id": "A", "target_comp_id": "NASDAQ", "cause": "unknown_session"}.items() < latest.items()
    assert "this venue is PHLX" in latest["text"]
    assert [each["peer"] for each in views.refusals(floor.venue, page["next"], 9)["items"]] == ["STRANGER"]
    assert [each["last_refusal"] for each in views.sessions(floor.venue, None, 9)["items"]] == [latest, None]


def test_refusals_are_bounded(floor):
    for _ in range(101):
        Broker(floor, "X" * 5000, "PHLX").log_on()
    kept = views.refusals(floor.venue, None, 1000)["items"]
    assert [each["id"] for each in kept] == list(range(101, 1, -1))
    assert len(kept[0]["sender_comp_id"]) == 500


def test_a_sample_order_is_a_real_order(floor, broker):
    assert floor.act("sample_order", series=SERIES, side="sell")["messages_sent"] == 2
    expect(broker.order("11=A|38=4"), "150=0", "150=F|31=0.05|32=4")
    sample = orders(floor)[0]
    assert {"session": "FIXGW-SAMPLE", "price": "0.05", "leaves_qty": 6}.items() < sample.items()
    story = views.order(floor.venue, int(sample["order_id"]), None)["story"]
    assert [step["step"] for step in story] == ["received", "accepted", "converted", "filled"]


def test_sample_orders_are_accepted_whatever_clients_are_held_to_and_across_a_restart(start):
    defaults = {"role": "drop_copy", "cancel_on_disconnect": True}
    floor = start(comp_id=None, session_defaults=defaults, rules={"require_position_effect": True})
    drop_copy = floor.broker()
    floor.act("sample_order", series=SERIES, side="buy", price="1.00", quantity=3, cl_ord_id="SAMPLE-2")
    assert drop_copy.take() == []
    floor.restart()
    floor.act("sample_order", series=SERIES, side="buy", price="0.95")
    found = [(each["cl_ord_id"], each["status"], each["quantity"], each["price"]) for each in orders(floor)]
    assert found == [("SAMPLE-2", "new", 3, "1.00"), ("SAMPLE-3", "new", 10, "0.95")]


def test_no_client_can_log_on_as_the_sample_session(floor):
    floor.act("sample_order", series=SERIES, side="sell")
    expect(Broker(floor, "FIXGW-SAMPLE", "PHLX").log_on("141=Y"), "35=5|58=SenderCompID(49) FIXGW-SAMPLE is kept*")
    assert [each["built_in"] for each in views.sessions(floor.venue, None, 9)["items"]] == [True]
