import pytest

from fixgw.session.notices import Cause, Kind
from fixgw.venue.errors import ActionRefused
from fixgw.venue.events import Noticed, Performed, Received, Sent, Served
from tests.support.broker import SERIES, Broker, expect
from tests.support.harness import START_MS


def listen(harness):
    heard = []
    harness.venue.events.listeners.append(heard.extend)
    return heard


def test_messages_of_several_sessions_come_in_the_order_of_their_causes(harness):
    buyer, seller = harness.broker("BUYER"), harness.broker("SELLER")
    buyer.order("11=B|38=20")
    heard = listen(harness)
    seller.send_bytes(b"".join(seller.encode("D", seller.terms(f"11={name}|54=2")) for name in "ST"))
    lines = [(type(each), each.party.name) for each in heard]
    one_order = [(Received, "SELLER"), (Served, "SELLER"), (Sent, "SELLER"), (Sent, "SELLER"), (Sent, "BUYER")]
    assert lines == one_order * 2


def test_an_action_comes_before_its_messages_and_a_refusal_has_its_status(harness, broker):
    broker.order("11=A")
    heard = listen(harness)
    harness.now += 250
    harness.act("quote", series=SERIES, ask="1.00")
    with pytest.raises(ActionRefused):
        harness.act("resume", underlying="XYZ")
    assert [type(each) for each in heard] == [Performed, Sent, Performed]
    assert [heard[0].refused, heard[2].refused] == [None, 409]
    assert {each.market_time for each in heard} == {START_MS + 250}


def test_logons_and_ends_are_heard_without_the_password(harness):
    heard = listen(harness)
    broker = Broker(harness, "BROKER1", "PHLX")
    broker.log_on("554=sesame")
    broker.hang_up()
    notices = [each.notice for each in heard if isinstance(each, Noticed)]
    assert [(each.kind, each.cause) for each in notices] == [
        (Kind.LOGGED_ON, None),
        (Kind.ENDED, Cause.CONNECTION_LOST),
    ]
    assert b"\x01554=******\x01" in heard[0].raw


def test_a_listener_hears_only_what_is_committed(harness, broker):
    uncommitted = []
    harness.venue.events.listeners.append(lambda _: uncommitted.append(len(harness.venue.store.journal.pages)))
    broker.order("11=A")
    assert uncommitted == [0]


def test_a_listener_that_fails_is_dropped_and_the_client_is_answered(harness, broker):
    harness.venue.events.listeners.append(lambda _: 1 / 0)
    expect(broker.order("11=A"), "150=0")
    assert harness.venue.events.listeners == []
