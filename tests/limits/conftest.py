import contextlib
import re
from pathlib import Path

import pytest

from tests.limits.client import Client
from tests.support.process import VenueProcess

ROOM_BYTES = 64 * 1024 * 1024


@pytest.fixture
def capped(tmp_path):
    """Starts a real venue with these limits, which then cannot grow by more than ROOM_BYTES."""
    resource = pytest.importorskip("resource")
    if not hasattr(resource, "prlimit"):
        pytest.skip("only Linux can cap the memory of another process")
    with contextlib.ExitStack() as stack:

        def start(extends="phlx-2018", **limits):
            venue = stack.enter_context(VenueProcess(tmp_path, {"extends": extends, "limits": limits}))
            status = Path(f"/proc/{venue.process.pid}/status").read_text(encoding="utf-8")
            cap = int(re.search(r"VmData:\s+(\d+) kB", status)[1]) * 1024 + ROOM_BYTES
            resource.prlimit(venue.process.pid, resource.RLIMIT_DATA, (cap, cap))
            venue.connect = lambda comp_id="BROKER1": stack.enter_context(Client(venue, comp_id))
            stack.callback(check_is_well, venue)
            return venue

        yield start


def check_is_well(venue):
    assert venue.process.poll() is None, venue.log
    assert "internal_error" not in venue.log
    assert "MemoryError" not in venue.log
