"""A real venue on a real SQLite file, with no sockets and a wall clock that stands still until it is moved."""

import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest

from fixgw.settings.loading import settings_from
from fixgw.store.store import Store
from fixgw.venue.actions import ACTIONS
from fixgw.venue.venue import Venue
from tests.support.broker import Broker, expect

START_MS = 1_767_625_200_000  # Monday 5 January 2026, 15:00 UTC


def wait_for_the_disk(writer):
    """The harness's clock stands still, so a checkpoint must take none of its time, however slow the disk is."""

    def is_syncing():
        writer._await_checkpoint()
        return False

    writer.is_syncing = is_syncing


class VenueHarness:
    """The keyword arguments are the keys of a venue file."""

    def __init__(self, directory, **settings):
        self.directory = directory
        self.settings = {"comp_id": "PHLX", **settings}
        self.now = START_MS
        self.stopwatch = float  # one that stands still lets every turn run to its end
        self.open()

    def broker(self, comp_id="BROKER1", target="PHLX"):
        """A client that has just logged on."""
        broker = Broker(self, comp_id, target)
        expect(broker.log_on(), "35=A")
        return broker

    def act(self, name, **arguments):
        return self.venue.perform(ACTIONS[name].model_validate(arguments), self.now)

    def wait(self, seconds):
        self.now += round(seconds * 1000)
        self.venue.tick(self.now)

    def restart(self, fresh=False, **settings):
        self.venue.shut_down(self.now)
        self.close()
        self.settings |= settings
        self.open(fresh)

    def crash(self):
        """Start again from the files as they are at this moment, as if the process had been killed."""
        self.directory = shutil.copytree(self.directory, Path(f"{self.directory}+"))
        self.close()
        self.open()

    def close(self):
        self.venue.store.close()

    def open(self, fresh=False):
        with ExitStack() as on_failure:
            store = Store.open(self.directory, fresh)
            on_failure.callback(store.close)
            wait_for_the_disk(store._writer)
            self.venue = Venue(settings_from(self.settings), store, self.now, lambda: self.stopwatch())
            on_failure.pop_all()


@pytest.fixture
def start(tmp_path):
    """Starts a venue, given the keys of a venue file, and closes it after the test."""
    with ExitStack() as stack:

        def start(directory=tmp_path / "data", **settings):
            harness = VenueHarness(directory, **settings)
            stack.callback(harness.close)
            return harness

        yield start


@pytest.fixture
def harness(start):
    return start(classes=[{"underlying": "XYZ"}, {"underlying": "ABC"}])


@pytest.fixture
def broker(harness):
    return harness.broker()
