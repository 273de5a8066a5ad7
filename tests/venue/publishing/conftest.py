import pytest

from tests.support.subscriber import Subscriber


@pytest.fixture
def watcher(floor):
    return Subscriber(floor)
