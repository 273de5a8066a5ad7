"""What the venue tells someone whose client is not connected yet: where to log on, why not, and a sample order."""

from fixgw.venue import views
from tests.support.broker import SERIES, Broker, expect
from tests.support.trader import Trader


def status(harness):
    return views.status(harness.venue, harness.now)


def orders(harness):
    return views.orders(harness.venue, None, 100, None, None, None)["items"]


def test_only_a_logon_counts_as_having_connected(start):
    harness = start(sessions=[{"comp_id": "A", "username": "me"}, {"comp_id": "Z"}])
    Broker(harness, "A", "PHLX").log_on()
    harness.act("set_seqnums", session="Z", next_out=5)
    harness.act("sample_order", series=SERIES, side="sell")
    assert (status(harness)["ever_connected"], status(harness)["sender_comp_ids"]) == (False, ["A", "Z"])
    harness.broker("Z").hang_up()
    harness.restart()
    assert status(harness)["ever_connected"]
    harness.act("reset")
    assert not status(harness)["ever_connected"]


def test_the_sides_of_a_quote_are_not_working_orders(harness):
    trader = Trader(harness)
    trader.quote("117=Q|132=1.00|133=1.10|134=5|135=5")
    assert status(harness)["working_orders"] == 0
    trader.order("11=A|44=1.10")
    assert status(harness)["working_orders"] == 1


def test_refused_logons(start):
    harness = start(sessions=[{"comp_id": "A"}, {"comp_id": "B"}])
    Broker(harness, "STRANGER", "PHLX").log_on()
    Broker(harness, "A", "NASDAQ").log_on()
    page = views.refusals(harness.venue, None, 1)
    (latest,) = page["items"]
    assert {"sender_comp_id": "A", "target_comp_id": "NASDAQ", "cause": "unknown_session"}.items() < latest.items()
    assert "this venue is PHLX" in latest["text"]
    assert [each["peer"] for each in views.refusals(harness.venue, page["next"], 9)["items"]] == ["STRANGER"]
    assert [each["last_refusal"] for each in views.sessions(harness.venue, None, 9)["items"]] == [latest, None]


def test_refusals_are_bounded(harness):
    for _ in range(101):
        Broker(harness, "X" * 5000, "PHLX").log_on()
    kept = views.refusals(harness.venue, None, 1000)["items"]
    assert [each["id"] for each in kept] == list(range(101, 1, -1))
    assert len(kept[0]["sender_comp_id"]) == 500


def test_a_sample_order_is_a_real_order(harness, broker):
    assert harness.act("sample_order", series=SERIES, side="sell")["messages_sent"] == 2
    expect(broker.order("11=A|38=4"), "150=0", "150=F|31=0.05|32=4")
    sample = orders(harness)[0]
    assert {"session": "FIXGW-SAMPLE", "price": "0.05", "leaves_qty": 6}.items() < sample.items()
    story = views.order(harness.venue, int(sample["order_id"]), None)["story"]
    assert [step["step"] for step in story] == ["received", "accepted", "converted", "filled"]


def test_sample_orders_are_accepted_whatever_clients_are_held_to_and_across_a_restart(start):
    defaults = {"role": "drop_copy", "cancel_on_disconnect": True}
    harness = start(comp_id=None, session_defaults=defaults, rules={"require_position_effect": True})
    drop_copy = harness.broker()
    harness.act("sample_order", series=SERIES, side="buy", price="1.00", quantity=3, cl_ord_id="SAMPLE-2")
    assert drop_copy.take() == []
    harness.restart()
    harness.act("sample_order", series=SERIES, side="buy", price="0.95")
    found = [(each["cl_ord_id"], each["status"], each["quantity"], each["price"]) for each in orders(harness)]
    assert found == [("SAMPLE-2", "new", 3, "1.00"), ("SAMPLE-3", "new", 10, "0.95")]


def test_no_client_can_log_on_as_the_sample_session(harness):
    harness.act("sample_order", series=SERIES, side="sell")
    expect(Broker(harness, "FIXGW-SAMPLE", "PHLX").log_on("141=Y"), "35=5|58=SenderCompID(49) FIXGW-SAMPLE is kept*")
    assert [each["built_in"] for each in views.sessions(harness.venue, None, 9)["items"]] == [True]
