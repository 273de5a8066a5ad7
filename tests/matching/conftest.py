from functools import partial

import pytest

from tests.matching.harness import Driver


@pytest.fixture(params=[False, True], ids=["running", "restarting"])
def make(request):
    """Makes a Driver. Each test runs twice, the second time with a restart before every step."""
    return partial(Driver, restarting=request.param)


@pytest.fixture
def x(make):
    """An exchange under the default rules, phlx-2018."""
    return make()
