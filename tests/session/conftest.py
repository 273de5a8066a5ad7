import pytest

from fixgw.wire.standard import FIX42, FIX44


@pytest.fixture(scope="package", params=[FIX44, FIX42], ids=["fix44", "fix42"])
def dictionary(request):
    return request.param
