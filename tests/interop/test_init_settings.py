"""QuickFIX with the files that `fixgw init` writes. It dates a session by its store, so a test changes that date."""

from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import pytest

from tests.interop.initiator import Engine, Initiator, assert_match
from tests.interop.messages import BUY, SERIES, accepted, enter, limit, rest, traded
from tests.support.process import VenueProcess, run_fixgw
from tests.support.quickfix import needs_quickfix

pytestmark = needs_quickfix

RESTING = limit("A", BUY, 10, "0.50")
MISSED_FILL = traded("A", 10, "0.50", leaves=0) | {43: "Y"}


@pytest.fixture
def folder(tmp_path):
    assert run_fixgw("init", "my venue", cwd=tmp_path).returncode == 0
    return tmp_path / "my venue"


@contextmanager
def started(folder):
    """An initiator in a new process, whose working directory is not the folder."""
    with Engine() as engine:
        yield Initiator(engine, "BROKER1", None, folder / "quickfix", settings_path=folder / "initiator.cfg")


def trade_and_leave(venue, folder, days_ago):
    """An order rests on the first day, and is filled after its initiator has stopped."""
    settings = folder / "initiator.cfg"
    text = settings.read_text(encoding="utf-8")
    settings.write_text(text.replace("Port=9878", f"Port={venue.port}"), encoding="utf-8")
    with started(folder) as broker:
        broker.wait_for_logon()
        rest(broker, RESTING)
        broker.log_out()
        broker.wait_for_logout()
    venue.perform("quote", series=SERIES, bid="0.40", ask="0.50")
    (created,) = (folder / "quickfix" / "store").glob("*.session")
    created.write_text(f"{datetime.now(UTC) - timedelta(days=days_ago):%Y%m%d-%H:%M:%S}", encoding="ascii")
    return broker


@pytest.mark.parametrize("config", [None, "venue.yaml"], ids=["demo", "starter"])
def test_the_second_day_goes_on_from_the_first(folder, config):
    # Sunday begins QuickFIX's week, so then the other day of that week has to be Monday.
    days_ago = -1 if datetime.now(UTC).isoweekday() == 7 else 1
    with VenueProcess(folder, config) as venue:
        first = trade_and_leave(venue, folder, days_ago)
        assert [first.sent[0][34], first.admin[0][34]] == ["1", "1"]
        venue.perform("advance", seconds=24 * 3600)
        with started(folder) as second:
            second.wait_for_logon()
            second.expect(MISSED_FILL)
            enter(second, limit("B", BUY, 1, "0.05"))
        assert_match(second.sent[:1], [{35: "A", 34: int(first.sent[-1][34]) + 1, 141: None}])
        assert_match(second.admin[:1], [{35: "A", 34: int(first.admin[-1][34]) + 2}])


def test_the_command_in_the_file_begins_a_new_week_and_loses_no_report(folder):
    with VenueProcess(folder, "venue.yaml") as venue:
        trade_and_leave(venue, folder, days_ago=8)
        lines = (folder / "initiator.cfg").read_text(encoding="utf-8").splitlines()
        (command,) = (line.split()[2:] for line in lines if "fixgw ctl" in line)
        assert run_fixgw(*command, "--url", venue.control_url).returncode == 0
        with started(folder) as broker:
            broker.wait_for_logon()
            broker.expect(accepted(RESTING) | {43: "Y"}, MISSED_FILL)
            enter(broker, limit("B", BUY, 1, "0.05"))
        assert_match([message for message in broker.sent if message[35] == "A"], [{34: 1, 141: None}])
