import pytest
from pydantic import ValidationError

from fixgw.venue import views
from fixgw.venue.errors import ActionRefused
from tests.support.broker import SERIES, expect

ABC = "ABC351221C00050000"


def test_a_quote_replaces_the_last_and_is_not_replenished(harness, broker):
    harness.act("quote", series=SERIES, bid="0.90", ask="1.00")
    harness.act("quote", series="XYZ   351221C00050000", bid=0, ask=1.1)
    expect(broker.market("11=A|38=101"), "150=0", "150=F|31=1.10|32=100", "150=4|58=NO_OFFER: *")
    expect(broker.market("11=B|54=2"), "150=0", "150=D")


def test_an_action_answers_after_its_messages_are_sent(harness, broker):
    broker.order("11=A")
    result = harness.act("quote", series=SERIES, ask="1.00")
    assert result == {"market_time": "2026-01-05T15:00:00.000Z", "messages_sent": 1}
    expect(broker.take(), "150=F")


@pytest.mark.parametrize("state", ["limit", "straddle"])
def test_a_forced_state_holds_for_one_underlying_until_it_is_changed(harness, broker, state):
    harness.act("luld", underlying="XYZ", state=state)
    harness.act("advance", seconds=60)
    expect(broker.market("11=A|54=2"), f"150=8|58=LULD_{state.upper()}_STATE: *")
    expect(broker.order("11=B|54=2"), "150=0")
    expect(broker.market(f"11=C|54=2|55={ABC}"), "150=0", "150=D")
    harness.act("luld", underlying="XYZ", state="normal")
    expect(broker.market("11=D|54=2"), "150=0", "150=D")


def test_a_halt_purges_quotes_and_holds_orders_until_resume(harness, broker):
    seller = harness.broker("BROKER2")
    harness.act("quote", series=SERIES, ask="0.50")
    harness.act("halt", underlying="XYZ")
    expect(broker.order("11=A"), "150=0")
    expect(seller.order("11=B|54=2"), "150=0")
    harness.act("resume", underlying="XYZ")
    expect(broker.take(), "11=A|150=F|31=1.00|32=10")
    expect(seller.take(), "11=B|150=F")


def test_advance_moves_transact_time_and_not_sending_time(harness, broker):
    assert harness.act("advance", seconds="90.5")["market_time"] == "2026-01-05T15:01:30.500Z"
    harness.wait(1)
    expect(broker.order("11=A"), "52=20260105-15:00:01.000|60=20260105-15:01:31.500")


def test_a_manual_clock_moves_only_by_advance_and_a_timer_reports_its_own_time(start):
    harness = start(clock="manual", opening={"seconds": 5})
    broker = harness.broker()
    harness.act("halt", underlying="XYZ")
    broker.order("11=A")
    broker.order("11=B|54=2")
    harness.act("resume", underlying="XYZ")
    harness.wait(60)
    assert broker.take() == []
    harness.act("advance", seconds=30)
    expect(broker.take(), *["150=F|60=20260105-15:00:05.000"] * 2)


def test_reset_empties_the_market_and_keeps_connections_in_sequence(harness, broker):
    away = harness.broker("BROKER2")
    away.order("11=A")
    away.hang_up()
    (before,) = broker.order("11=A")
    harness.act("halt", underlying="XYZ")
    harness.act("advance", seconds=60)
    assert harness.act("reset") == {"market_time": "2026-01-05T15:00:00.000Z", "messages_sent": 0}
    after, _ = broker.market("11=A|54=2")
    expect([after], "34=3|150=0")
    assert after[37] != before[37]
    assert after[17] != before[17]
    harness.crash()
    assert [order["side"] for order in views.orders(harness.venue, None, 9, None, None, None)["items"]] == ["sell"]
    assert views.halts(harness.venue, None, 9)["items"] == []
    expect(broker.log_on(), "35=A|34=5")
    expect(harness.broker("BROKER2").order("11=A|44=0.05"), "34=2|150=0", "150=F")


@pytest.mark.parametrize(
    ("name", "arguments", "status", "cause"),
    [
        ("quote", {"series": "QQQ351221C00050000", "bid": 1}, 422, "QQQ is not listed"),
        ("quote", {"series": SERIES, "bid": "1.02"}, 422, "increment"),
        ("quote", {"series": SERIES, "bid": 1, "ask": 1}, 422, "below the ask"),
        ("quote", {"series": SERIES, "bid": 1, "bid_size": 1_000_000}, 422, "size"),
        ("luld", {"underlying": "QQQ", "state": "limit"}, 422, "QQQ is not listed"),
        ("halt", {"underlying": "QQQ"}, 422, "QQQ is not listed"),
        ("halt", {"underlying": "ABC"}, 409, "already halted"),
        ("resume", {"underlying": "XYZ"}, 409, "no halt"),
        ("advance", {"seconds": 367 * 86_400}, 422, "year"),
    ],
)
def test_a_refused_action_changes_nothing(harness, name, arguments, status, cause):
    harness.act("halt", underlying="ABC")
    before = views.status(harness.venue, harness.now), views.classes(harness.venue, None, 9, None)
    with pytest.raises(ActionRefused, match=cause) as refusal:
        harness.act(name, **arguments)
    assert refusal.value.status == status
    assert (views.status(harness.venue, harness.now), views.classes(harness.venue, None, 9, None)) == before


@pytest.mark.parametrize(
    ("name", "arguments", "wrong"),
    [
        ("quote", {"series": "XYZ"}, "series"),
        ("quote", {"series": SERIES, "bid": -1}, "bid"),
        ("quote", {"series": SERIES, "ask_size": 1.5}, "ask_size"),
        ("luld", {"underlying": "XYZ", "state": "up"}, "state"),
        ("halt", {}, "underlying"),
        ("advance", {"seconds": -1}, "seconds"),
        ("reset", {"hard": True}, "hard"),
    ],
)
def test_bad_arguments(harness, name, arguments, wrong):
    with pytest.raises(ValidationError) as refusal:
        harness.act(name, **arguments)
    assert [fault["loc"] for fault in refusal.value.errors()] == [(wrong,)]
