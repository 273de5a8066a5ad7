from functools import partial

import pytest

from tests.matching.harness import HIGHER, Driver


@pytest.fixture(params=[False, True], ids=["running", "restarting"])
def make(request):
    """Makes a Driver. Each test runs twice, the second time with a restart before every step."""
    return partial(Driver, restarting=request.param)


@pytest.fixture
def x(make):
    """An exchange under the default rules, phlx-2018."""
    return make()


@pytest.fixture
def quoted(x):
    """The house quotes both legs of SPREAD, which makes its net market 0.90 by 1.20."""
    x.quote("2.00", "2.20")
    x.quote("1.00", "1.10", series=HIGHER)
    return x
