"""A turn is stored whole or not at all, wherever in it an error is raised, and nothing is sent that is not stored."""

import shutil
import sys
from inspect import CO_GENERATOR
from itertools import count
from pathlib import Path

import pytest

import fixgw
import matching
from fixgw.store.errors import StoreError
from fixgw.store.store import Store
from fixgw.venue import views
from fixgw.venue.errors import ActionRefused, VenueFailed
from tests.support.broker import SERIES, Broker, timestamp
from tests.support.harness import VenueHarness
from tests.support.subscriber import Subscriber

OURS = tuple(str(Path(package.__file__).parent) for package in (fixgw, matching))
SESSIONS = [
    {"comp_id": "BUYER", "cancel_on_disconnect": True},
    {"comp_id": "SELLER"},
    {"comp_id": "RISK", "role": "drop_copy"},
]
TURNS = {
    "a trade": lambda harness, buyer, seller: seller.order("11=S|54=2|38=15"),
    "a control action": lambda harness, buyer, seller: harness.act("close"),
    "a timer": lambda harness, buyer, seller: harness.wait(61),
    "a disconnect": lambda harness, buyer, seller: buyer.hang_up(),
}


class Tripwire:
    """Raises at one call of a function of the product's. Not in a generator, as Python also runs one to discard it."""

    def __init__(self, call, error):
        self.tripped = False
        self._left = call
        self._error = error

    def __enter__(self):
        self._earlier = sys.gettrace()
        sys.settrace(self._trace)

    def __exit__(self, *exception):
        sys.settrace(self._earlier)

    def _trace(self, frame, event, argument):
        code = frame.f_code
        if code.co_filename.startswith(OURS) and not code.co_flags & CO_GENERATOR and self._in_venue(frame):
            self._left -= 1
            if self._left < 0:
                self.tripped = True
                raise self._error

    @staticmethod
    def _in_venue(frame):
        """The test's clients check what they are sent with the product's parser, and that is no part of the turn."""
        while not frame.f_code.co_filename.endswith(("pipeline.py", "venue.py")):
            if (frame := frame.f_back) is None or not frame.f_code.co_filename.startswith((*OURS, "<")):
                return False
        return True


def prepare(directory):
    harness = VenueHarness(directory, sessions=SESSIONS)
    buyer, seller, risk = harness.broker("BUYER"), harness.broker("SELLER"), Subscriber(harness, "RISK")
    risk.request()
    buyer.order("11=A")
    buyer.order(f"11=B|59=6|126={timestamp(harness.now + 60_000)}")
    risk.take()
    return harness, buyer, seller, risk


def stored(harness, directory):
    """The rows of every table, read from a copy of the folder, as a process that was killed now would leave it."""
    store = Store.open(shutil.copytree(harness.directory, directory))
    try:
        state = store.state()
        return (
            sorted(store.sessions()),
            store.counters(),
            [(order.id, order.status, order.leaves) for order in state.orders],
            sorted(map(tuple, state.cl_ord_ids)),
            sorted(map(repr, state.records)),
            [store.trades.find(trade_id) for trade_id in (1, 2)],
            sorted((row.session, row.kinds, row.blob) for row in store.journal.rows(0)),
        )
    finally:
        store.close()


@pytest.mark.parametrize("name", TURNS)
def test_an_error_at_any_call_of_a_turn_leaves_none_of_it_or_all(tmp_path, name):
    turn = TURNS[name]
    harness, buyer, seller, _ = prepare(tmp_path / "whole")
    before = stored(harness, tmp_path / "before")
    turn(harness, buyer, seller)
    after = stored(harness, tmp_path / "after")
    harness.close()
    assert before != after

    outcomes = []
    for call in count():
        harness, *clients = prepare(tmp_path / f"{call}")
        tripwire, raised = Tripwire(call, (MemoryError, RuntimeError)[call % 2]), False
        try:
            with tripwire:
                turn(harness, *clients[:2])
        except (MemoryError, RuntimeError, StoreError):
            raised = True
        assert raised == tripwire.tripped, f"call {call} raised, and the turn went on"
        sent = any(client.take() for client in clients)
        if harness.venue.failed:
            with pytest.raises(VenueFailed):
                harness.venue.shut_down(harness.now)
            assert not any(client.take() for client in clients)
        killed = stored(harness, tmp_path / f"{call}-killed")
        harness.close()
        closed = stored(harness, tmp_path / f"{call}-closed")
        if not raised:
            break
        for found in (killed, closed):
            assert found == after if sent else found in (before, after), f"call {call}"
        outcomes.append(killed == after)
    assert outcomes.count(False) > 20
    assert outcomes == sorted(outcomes)  # there is one moment at which the turn becomes stored


def test_a_restart_gives_the_last_whole_turn(tmp_path, monkeypatch):
    harness, _, seller, _ = prepare(tmp_path / "data")
    seller.order("11=R|54=2|44=2.00")

    def run_out(*arguments):
        raise MemoryError

    # The seller has its acknowledgement and its fill in the journal by the time that the buyer's fill is written.
    monkeypatch.setattr(harness.venue.sessions.by_name["BUYER"].session, "send", run_out)
    with pytest.raises(MemoryError):
        seller.order("11=S|54=2")
    assert seller.take() == []
    harness.close()
    harness.open()
    again = Broker(harness, "SELLER", "PHLX")
    again.next_out = seller.next_out - 1  # the venue never had the last order
    assert [(message[35], message[34]) for message in again.log_on()] == [("A", "3")]
    assert again.working() == ["R"]
    assert views.book(harness.venue, SERIES, 5)["asks"][0]["size"] == 10
    harness.close()


def test_a_refused_action_is_no_failure(harness, broker):
    with pytest.raises(ActionRefused, match="no FIX session"):
        harness.act("disconnect", session="NOBODY")
    assert not harness.venue.failed
    assert broker.order("11=A")[0][150] == "0"
