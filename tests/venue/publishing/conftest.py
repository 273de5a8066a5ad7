import pytest

from tests.support.subscriber import Subscriber


@pytest.fixture
def watcher(harness):
    return Subscriber(harness)
