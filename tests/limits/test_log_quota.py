import pytest
from structlog import DropEvent

from fixgw.server.log_quota import LogQuota


def test_the_next_minute_says_how_many_lines_were_skipped():
    now = 0
    quota = LogQuota(2, lambda: now)

    def line():
        return quota(None, "info", {"event": "garbled", "session": "A"})

    assert ["muted" in line() for _ in range(2)] == [False, True]
    now = 59
    for _ in range(3):
        with pytest.raises(DropEvent):
            line()
    now = 60
    assert [line().get("skipped_before") for _ in range(2)] == [3, None]
