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


def point_at(venue, folder):
    settings = folder / "initiator.cfg"
    text = settings.read_text(encoding="utf-8")
    settings.write_text(text.replace("Port=9878", f"Port={venue.port}"), encoding="utf-8")


def trade_and_leave(venue, folder, days_ago):
    """An order rests on the first day, and is filled after its initiator has stopped."""
    point_at(venue, folder)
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


VENDOR = """
extends: fix42
comp_id: MADEUP
fields: {9001: Desk, 9002: Stage}
messages: {orders: [Desk]}
echo: [Desk]
add: {ExecutionReport: {Stage: UAT}}
"""


@pytest.mark.parametrize(
    ("dialect", "own_fields", "exec_types", "too_late"),
    [
        ("fix44", {}, "0 F 5 4 0 F H 8 0 D", "0"),
        ("fix42", {}, "0 1 5 4 0 2 4 8 0 D", "0"),
        ("phlx", {50: "FIRM", 76: "DNR"}, "0 1 E 5 6 4 0 2 8 0", "2"),
        ("nom", {47: "P", 76: "SEEK"}, "0 1 5 4 0 2 4 8 0 D", "2"),
        ("bx", {47: "P"}, "0 1 5 4 0 2 4 8 0 D", "2"),
        ("vendor.yaml", {9001: "D7"}, "0 1 5 4 0 2 4 8 0 D", "0"),
    ],
)
def test_quickfix_takes_an_orders_life_with_a_dialects_files(tmp_path, dialect, own_fields, exec_types, too_late):
    (tmp_path / "vendor.yaml").write_text(VENDOR, encoding="utf-8")
    assert run_fixgw("init", "out", "--dialect", dialect, cwd=tmp_path).returncode == 0
    folder, header = tmp_path / "out", {tag: value for tag, value in own_fields.items() if tag == 50}
    series = {55: "XYZ", 541: "20351221", 201: 1, 202: 50}
    order = {**series, 21: 1, 54: BUY, 38: 10, 40: 2, 59: 0, 77: "O", 204: 0, 439: "123", 440: "ABC", **own_fields}
    reports = []

    def ask(msg_type, fields):
        broker.send(msg_type, fields)
        reports.extend(broker.read())

    with VenueProcess(folder, "venue.yaml", memory=True) as venue:
        point_at(venue, folder)
        with started(folder) as broker:
            broker.wait_for_logon()
            ask("D", order | {11: "A", 44: "1.05"})
            venue.perform("sample_order", series=SERIES, side="sell", quantity=4, price="1.05")
            ask("G", order | {11: "B", 41: "A", 38: 8, 44: "1.05"})
            for cl_ord_id in ("C", "TOO_LATE"):
                ask("F", {**header, **series, 11: cl_ord_id, 41: "B", 54: BUY, 38: 8})
            ask("D", order | {11: "D", 44: "1.10"})
            venue.perform("bust", exec_id=reports[-1][17])
            venue.perform("luld", underlying="XYZ", state="limit")
            ask("D", order | {11: "E", 40: 1})
            venue.perform("luld", underlying="XYZ", state="normal")
            ask("D", order | {11: "NO_BID", 202: 200, 54: 2, 40: 1})
            assert broker.rejects == []
    assert " ".join(each[150] for each in reports if each[35] == "8") == exec_types
    assert [each[102] for each in reports if each[35] != "8"] == [too_late]


def test_quickfix_trades_a_spread_in_fix42_with_phlxs_dictionary(tmp_path):
    assert run_fixgw("init", "--dialect", "phlx", cwd=tmp_path).returncode == 0
    legs = [
        {654: name, 600: "XYZ", 608: "OC", 611: "20351221", 612: strike, 623: 1, 624: side, 564: "O"}
        for name, strike, side in (("L1", 50, 1), ("L2", 55, 2))
    ]
    with VenueProcess(tmp_path, "venue.yaml", memory=True) as venue:
        point_at(venue, tmp_path)
        with started(tmp_path) as broker:
            broker.wait_for_logon()
            broker.send("AB", {50: "FIRM", 11: "S", 167: "MLEG", 555: legs, 38: 5, 40: 2, 44: "0.10", 59: 3, 204: 1})
            broker.expect(*({150: exec_type, 442: 2, 654: leg} for exec_type in "02" for leg in ("L1", "L2")))
