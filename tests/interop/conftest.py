from itertools import count

import pytest

from tests.interop.initiator import Engine, Initiator
from tests.interop.messages import SETTINGS
from tests.support.process import VenueProcess

_SESSION_NUMBERS = count(1)


@pytest.fixture(scope="package")
def shared_venue(tmp_path_factory):
    with VenueProcess(tmp_path_factory.mktemp("venue"), SETTINGS) as venue:
        yield venue


@pytest.fixture
def venue(shared_venue):
    shared_venue.perform("reset")
    return shared_venue


@pytest.fixture(scope="package")
def engine():
    with Engine() as engine:
        yield engine


@pytest.fixture
def connect(engine, venue, tmp_path):
    """Logs an initiator on. The test fails if any initiator has sent a Reject by its end."""
    initiators = []

    def connect(comp_id=None, engine=engine):
        initiator = Initiator(engine, comp_id or f"BROKER{next(_SESSION_NUMBERS)}", venue.port, tmp_path)
        initiators.append(initiator)
        initiator.wait_for_logon()
        return initiator

    yield connect
    for initiator in initiators:
        initiator.log_out()
    assert [reject for initiator in initiators for reject in initiator.rejects] == []


@pytest.fixture
def broker(connect):
    return connect()


@pytest.fixture
def contra(connect):
    return connect()
