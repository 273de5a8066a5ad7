"""A run with spreads, auctions and quotes can be recorded, replayed from its log and decoded."""

import pytest

from fixgw.script.loading import load_cases
from fixgw.script.recording import recording
from fixgw.script.runner import run_case
from fixgw.venue import views
from fixgw.wire.standard import FIX44
from tests.support.broker import SERIES, expect
from tests.support.harness import start  # noqa: F401
from tests.support.process import run_fixgw
from tests.support.trader import HIGHER, Trader

NOTICES = {"session_defaults": {"auction_notices": True}}


def trade(harness):
    trader, maker = Trader(harness), Trader(harness, "MAKER")
    maker.quote("117=Q|132=2.00|133=2.20|134=50|135=50")
    maker.mass_quote("M", f"299=E|55={HIGHER}|132=1.00|133=1.10|134=50|135=50")
    trader.spread("11=A", price="1.20")
    maker.spread(f"11=R|23={maker.take()[0][23]}", side=2, quantity=4, price="1.15")
    harness.wait(1)
    auction = trader.cross("AGENCY", "FIRM", "2.10")[-1][23]
    expect(maker.order(f"11=S|54=2|44=2.10|38=5|23={auction}")[-1:], "150=0")
    harness.wait(1)
    maker.send_as_typed("Z", "117=C|298=4")
    return trader


def assert_passes(path):
    result = run_case(*load_cases([path], FIX44))
    assert result.outcome == "passed", (result.failure, path.read_text("utf-8"))


def test_a_recording_has_the_houses_net_prices_and_follows_auctions_by_variable(start, tmp_path):  # noqa: F811
    harness, path = start(**NOTICES, auctions={"cola_seconds": 0.5, "quote_range": 0.25}), tmp_path / "run.yaml"
    with recording(path, FIX44) as attach:
        attach(harness.venue)
    trader = trade(harness)
    accepted, notice = trader.spread("11=B", price="-0.20")[-2:]
    harness.act("respond", price="-0.25", quantity=1, auction_id=notice[23])
    harness.wait(1)
    harness.act("take_spread", order_id=accepted[37], price="-0.30")
    assert_passes(path)
    text = path.read_text("utf-8")
    assert 'respond: {price: -0.25, quantity: 1, auction_id: "${auction3}"}' in text
    assert 'IOIID: "${auction1}"' in text


@pytest.fixture
def log(start, tmp_path):  # noqa: F811
    """From a venue that has been in use, so that its auctions have other IDs than a fresh one's."""
    harness = start(**NOTICES)
    harness.act("quote", series="ABC351221C00050000", bid="1.00", ask="1.10")
    trade(harness)
    messages = views.messages(harness.venue, None, 1000, None, None)["items"]
    messages.sort(key=lambda each: each["time"])
    (tmp_path / "fix.log").write_text("".join(f"{each['raw']}\n" for each in messages), encoding="utf-8")
    (tmp_path / "venue.yaml").write_text("session_defaults: {auction_notices: true}", encoding="utf-8")
    return messages


def test_a_replay_follows_quotes_and_auctions(log, tmp_path):
    options = ("--config", "venue.yaml", "--save", "day.yaml")
    result = run_fixgw("replay", "fix.log", *options, cwd=tmp_path)
    answers = sum(each["direction"] == "out" and each["msg_type"] != "A" for each in log)
    assert result.stdout.endswith(f"Answers: {answers} the same.\n"), result.stdout + result.stderr
    assert_passes(tmp_path / "day.yaml")


def test_decode_indents_nested_groups(log, tmp_path):
    shown = run_fixgw("decode", "fix.log", "--type", "MassQuote,AB", cwd=tmp_path).stdout
    assert "\n      QuoteEntryID(299) " in shown
    assert f"LegSymbol(600) {SERIES}" in " ".join(shown.split())
