"""Long work goes a slice at a time, between the other clients' turns, and no faster than its readers."""

from itertools import count

import pytest

from fixgw.venue.actions import ACTIONS
from fixgw.venue.jobs import LEAD_BYTES, PATIENCE_MS, REPORTS_A_STEP
from tests.support.broker import Broker, expect
from tests.support.disk import slow_disk

ORDERS = 900
NAMES = [f"O{number}" for number in range(ORDERS)]
SESSIONS = [{"comp_id": "OWNER"}, {"comp_id": "OTHER"}, {"comp_id": "RISK", "role": "drop_copy", "copies": ["OWNER"]}]


@pytest.fixture
def harness(start):
    return start(sessions=SESSIONS)


@pytest.fixture
def owner(harness):
    """It has many orders, and from now on each turn is out of time after its first step."""
    owner = harness.broker("OWNER")
    owner.send_bytes(b"".join(owner.encode("D", owner.terms(f"11={name}")) for name in NAMES))
    harness.stopwatch = count().__next__
    return owner


def finish(harness, client):
    """Tick until no job is left, and give what the client got at each tick."""
    slices = []
    while any(harness.venue.order_entry.jobs()):
        harness.wait(0.001)
        slices.append(client.take())
    return slices


def names(messages):
    return [message[11] for message in messages if message[35] == "8"]


def test_others_are_served_during_a_mass_cancel_and_cannot_trade_with_its_orders(harness, owner):
    other = harness.broker("OTHER")
    first = owner.mass_cancel("11=M|530=7")
    expect(first[:1], f"35=r|533={ORDERS}")
    assert len(first) < ORDERS
    expect(other.order("11=S|54=2|59=3"), "150=0", "150=4|14=0")
    slices = finish(harness, owner)
    assert max(map(len, slices)) == REPORTS_A_STEP
    reports = [*first[1:], *(report for each in slices for report in each)]
    assert names(reports) == NAMES
    assert {(report[150], report[60]) for report in reports} == {("4", first[0][60])}


def test_the_next_message_of_the_client_that_asked_waits_for_the_job(harness, owner):
    request = owner.encode("q", f"11=M|530=7|{owner.terms('38=|40=|44=')}")
    got = owner.send_bytes(request + owner.encode("D", owner.terms("11=NEXT")))
    assert owner.link.paused_at is not None
    got += [report for each in finish(harness, owner) for report in each]
    assert (owner.link.paused_at, owner.resumed, owner.link.connection.behind) == (None, 1, True)
    assert names(got + owner.send_bytes(b"")) == [*NAMES, "NEXT"]


def test_a_job_waits_for_a_drop_copy_as_long_as_it_reads(harness, owner):
    risk = harness.broker("RISK")
    owner.mass_cancel("11=M|530=7")
    risk.unsent = LEAD_BYTES + 10
    while risk.unsent > LEAD_BYTES + 1:
        risk.unsent -= 1
        harness.wait(PATIENCE_MS / 2000)
        assert owner.take() == []
    risk.unsent = 0
    finish(harness, owner)
    assert names(risk.take()) == NAMES


def test_a_job_waits_for_a_slow_disk_and_the_other_clients_do_not(harness, owner, monkeypatch):
    del harness.venue.store._writer.is_syncing  # the harness's own would wait for the disk
    other = harness.broker("OTHER")
    monkeypatch.setattr("fixgw.store.store._FULL_LOG", 1000)
    with slow_disk(harness.venue.store):
        harness.venue.store._writer.checkpoint_when_due(10**9, 10**4)
        got = owner.mass_cancel("11=M|530=7")
        harness.wait(1)
        assert owner.take() == []
        expect(other.order("11=S|54=2"), "150=0")
    assert names(got + [report for each in finish(harness, owner) for report in each]) == NAMES


def test_a_job_gives_up_waiting_for_a_drop_copy_that_has_stopped_reading(harness, owner):
    risk = harness.broker("RISK")
    got = owner.mass_cancel("11=M|530=7")
    risk.unsent = 10 * LEAD_BYTES
    harness.wait(0)
    harness.wait((PATIENCE_MS - 1) / 1000)
    assert owner.take() == []
    slices = finish(harness, owner)
    assert all(slices)
    assert names(got + [report for each in slices for report in each]) == NAMES


def test_the_wait_for_a_job_is_not_taken_for_the_clients_silence(harness, owner):
    risk = harness.broker("RISK")
    owner.next_out = 1
    expect(owner.send("A", "98=0|108=2|141=Y"), "35=A")
    owner.mass_cancel("11=M|530=7")
    for unsent in range(30, 0, -1):
        risk.unsent = LEAD_BYTES + unsent
        harness.wait(1)
    assert {message[35] for message in owner.take()} == {"0"}
    assert owner.connected


@pytest.mark.parametrize("stop", ["crash", "restart"])
def test_a_job_that_is_stopped_half_way_finishes_after_the_restart(harness, owner, stop):
    owner.mass_cancel("11=M|530=7")
    harness.wait(0.001)
    assert any(harness.venue.order_entry.jobs())
    getattr(harness, stop)()
    finish(harness, owner)
    harness.stopwatch = float
    again = Broker(harness, "OWNER", "PHLX")
    again.next_out = owner.next_out
    again.log_on()
    resent = again.resend(ORDERS + 2)
    while again.link.connection.backlog:
        harness.wait(0.001)
        resent += again.take()
    assert names(resent) == NAMES
    assert again.working() == []


def test_a_close_is_finished_when_its_last_report_is_sent(harness, owner):
    outcome = harness.venue.start(ACTIONS["close"](), harness.now)
    assert not outcome.finished
    finish(harness, owner)
    assert outcome.finished
    assert outcome.as_json()["messages_sent"] == 2 * ORDERS  # the drop copy is away, and its copies count too


def test_a_mass_status_goes_in_slices_and_waits_for_its_reader_without_limit(harness, owner):
    got = owner.send("AF", "584=ALL|585=7")
    assert len(got) == REPORTS_A_STEP
    owner.unsent = 2 * LEAD_BYTES
    for _ in range(3):
        harness.wait(PATIENCE_MS / 1000)
    assert owner.take() == []
    owner.unsent = 0
    got += [report for each in finish(harness, owner) for report in each]
    assert names(got) == NAMES
    assert [report[912] for report in got] == ["N"] * (ORDERS - 1) + ["Y"]


def test_a_mass_status_ends_with_its_connection(harness, owner):
    owner.send("AF", "584=ALL|585=7")
    owner.hang_up()
    sent = harness.venue.sessions.by_name["OWNER"].session.next_out
    finish(harness, owner)
    assert harness.venue.sessions.by_name["OWNER"].session.next_out == sent


def test_a_reset_ends_the_jobs_and_frees_who_waits_for_them(harness, owner):
    owner.mass_cancel("11=M|530=7")
    harness.act("reset")
    assert (owner.link.paused_at, owner.resumed) == (None, 1)
    harness.wait(1)
    assert owner.take() == []
    expect(owner.order("11=O1"), "150=0")
