import re

import pytest

from fixgw.store.database import FILE_NAME
from tests.store.test_pruning import orders, trade_on_monday, turn_the_day
from tests.support.process import run_fixgw


def prune(harness, *options):
    """The harness's days are long past."""
    return run_fixgw("prune", "--keep-days", 2, "--data-dir", harness.directory, *options)


@pytest.fixture
def stopped(harness, broker):
    """With a megabyte to remove: 500 orders, and 1,500 messages about them."""
    trade_on_monday(broker)
    terms = (broker.terms(f"11={number}|59=3|44=0.50|1={'x' * 500}") for number in range(500))
    broker.send_bytes(b"".join(broker.encode("D", each) for each in terms))
    turn_the_day(harness)
    harness.close()
    return harness.directory / FILE_NAME


def test_it_says_what_it_removed_and_gives_the_space_back(harness, stopped):
    what = r" 1,514 messages, 2 trades and 503 finished orders from before \d{4}-\d\d-\d\d \(America/New_York\)\.\n"
    before = stopped.read_bytes()
    assert re.fullmatch(f"Would remove{what}", prune(harness, "--dry-run").stdout)
    assert stopped.read_bytes() == before
    result = prune(harness)
    assert result.returncode == 0
    assert re.fullmatch(rf"Removed{what}The data took 1\.\d MB, and now takes 0\.2 MB\.\n", result.stdout)
    assert list(harness.directory.iterdir()) == [stopped]
    harness.open()
    assert orders(harness) == ["GTC"]


def test_it_says_why_the_orders_of_the_last_trade_date_stay(harness, broker):
    trade_on_monday(broker)
    harness.close()
    assert "Kept 3 finished orders of those days" in prune(harness).stdout


def test_a_running_venue_is_refused(harness, broker):
    result = prune(harness)
    assert (result.returncode, result.stdout) == (2, "")
    assert "Stop it first, or set pruning.keep_days" in result.stderr
    assert broker.order("11=A")[0][150] == "0"


def test_a_directory_with_no_data_is_refused_and_not_made(tmp_path):
    result = run_fixgw("prune", "--keep-days", 1, cwd=tmp_path)
    assert result.returncode == 2
    assert ".fixgw holds no venue's data" in result.stderr
    assert list(tmp_path.iterdir()) == []
