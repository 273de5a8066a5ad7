import json

import pytest

from tests.interop.initiator import Engine
from tests.interop.messages import (
    BUY,
    GTC,
    OTHER_SERIES,
    SELL,
    SETTINGS,
    cancelled_by_venue,
    converted,
    enter,
    limit,
    market,
    rejected,
    rest,
    traded,
)
from tests.server.client import Client
from tests.support.process import VenueProcess
from tests.support.quickfix import needs_quickfix

pytestmark = needs_quickfix


@pytest.fixture
def engine():
    with Engine() as engine:
        yield engine


@pytest.fixture
def venue(tmp_path):
    sessions = [{"comp_id": "BROKER"}, {"comp_id": "CONTRA"}, {"comp_id": "WARY", "cancel_on_disconnect": True}]
    with VenueProcess(tmp_path / "venue", SETTINGS | {"sessions": sessions}) as venue:
        yield venue


def test_a_lost_connection_cancels_orders_only_where_the_session_asks_for_that(connect):
    with Engine() as doomed:
        rest(connect("WARY", doomed), limit("W", BUY, 5, "1.05"))
        rest(connect("BROKER", doomed), limit("B", BUY, 5, "1.00"))
    wary, broker = connect("WARY"), connect("BROKER")
    wary.expect(cancelled_by_venue("W", "CANCEL_ON_DISCONNECT") | {43: "Y"})
    enter(connect("CONTRA"), limit("S", SELL, 10, "1.00"), traded("S", 5, "1.00", leaves=5))
    broker.expect(traded("B", 5, "1.00", leaves=0))


@pytest.mark.parametrize("filled", ["before", "after"])
@pytest.mark.parametrize(
    "change", [{"comp_id": "BROKER", "password_file": "secret"}, {"comp_id": "OTHER"}], ids=["password", "unlisted"]
)
def test_a_refused_logon_does_not_cost_a_fill(connect, engine, venue, change, filled):
    def restart(session):
        settings = SETTINGS | {"sessions": [session, {"comp_id": "CONTRA"}]}
        (venue.directory / "venue.yaml").write_text(json.dumps(settings), encoding="utf-8")
        venue.restart()

    def fill():
        with Client(venue, "CONTRA") as contra:
            contra.log_on().send("D", limit("S", SELL, 5, "1.00") | {60: "20260105-14:30:00"})
            assert [contra.receive()[150], contra.receive()[150]] == ["0", "F"]

    (venue.directory / "secret").write_text("not sent", encoding="utf-8")
    broker = connect("BROKER")
    rest(broker, limit("A", BUY, 5, "1.00"))
    broker.log_out()
    broker.wait_for_logout()
    restart(change)
    if filled == "before":
        fill()
    engine.command("BROKER", "log_on")
    broker.wait_for_logout()
    broker.log_out()
    explained = [message for message in broker.admin if message[35] == "5" and 58 in message]
    assert len(explained) == (filled == "after")
    if filled == "after":
        fill()
    restart({"comp_id": "BROKER"})
    broker.log_on()
    broker.expect(traded("A", 5, "1.00", leaves=0) | {43: "Y"})


@pytest.mark.parametrize("kill", [False, True], ids=["stopped", "killed"])
def test_a_restart_keeps_sequence_numbers_reports_orders_priority_and_the_market(connect, venue, kill):
    broker, contra = connect("BROKER"), connect("CONTRA")
    before = enter(broker, limit("A", SELL, 5, "0.05"))
    before += enter(broker, market("M", SELL, 5), converted("M", "0.05", leaves=5))
    before += enter(broker, limit("G", SELL, 5, "0.05", GTC))
    broker.send("G", limit("A2", SELL, 6, "0.05") | {41: "A"})  # larger, so it goes to the back
    before += broker.expect({150: "5"})
    broker.log_out()
    broker.wait_for_logout()
    before += enter(contra, limit("B1", BUY, 2, "0.05"), {32: 2})
    venue.perform("halt", underlying="ABC")

    venue.restart(kill=kill)
    contra.wait_for_logout()
    broker.log_on()
    contra.wait_for_logon()

    after = broker.expect(traded("M", 2, "0.05", leaves=3) | {43: "Y"})
    after += enter(contra, limit("B2", BUY, 9, "0.05"), {32: 3}, {32: 5}, {32: 1})
    after += broker.expect(
        traded("M", 3, "0.05", leaves=0, filled=5) | {40: "2", 37: before[1][37]},
        traded("G", 5, "0.05", leaves=0) | {59: GTC},
        traded("A2", 1, "0.05", leaves=5),
    )
    broker.send("D", limit("G", SELL, 1, "0.05"))
    broker.send("D", market("H", SELL, 1, series=OTHER_SERIES))
    after += broker.expect({150: "8", 39: "2", 58: "DUPLICATE_CLORDID"}, rejected("H", "TRADING_HALTED", 0))

    assert len({report[17] for report in before + after}) == len(before + after)
    assert after[1][37] not in {report[37] for report in before}
    for initiator in (broker, contra):
        first, second = (int(message[34]) for message in initiator.admin if message[35] == "A")
        assert first == 1 < second
