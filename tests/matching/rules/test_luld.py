"""The states that follow from the bands and the stock's quote: SR-Phlx-2013-20."""

import pytest

from matching.model.commands import Forbidden
from matching.model.states import Halt, HaltCause
from tests.matching.harness import OTHER_CLASS, PUT, START

PAUSED = ["XYZ luld_pause began", "XYZ opening", "XYZ luld normal"]
REOPENED = ["XYZ luld_pause ended", "XYZ open"]


@pytest.fixture
def banded(x):
    assert x.price_bands("9.50", "10.50") == []
    return x


@pytest.fixture
def limit_down(banded):
    assert banded.underlying_quote("9.40", "9.50") == ["XYZ luld limit"]
    return banded


@pytest.mark.parametrize(
    ("bid", "ask", "state"),
    [
        ("9.50", "10.50", None),
        ("9.50", "9.51", None),
        ("10.49", "10.50", None),
        (None, None, None),
        ("9.49", "9.50", "limit"),
        ("9.50", "9.50", "limit"),
        (None, "9.50", "limit"),
        ("10.50", "10.51", "limit"),
        ("10.50", "10.50", "limit"),
        ("10.50", None, "limit"),
        ("9.40", "9.60", "straddle"),
        ("9.49", "9.51", "straddle"),
        ("10.49", "10.51", "straddle"),
        ("9.49", "10.51", "straddle"),
        # crossed
        ("9.51", "9.50", None),
        ("10.50", "10.49", None),
        # an offer below the lower band, or a bid above the upper, is absent
        (None, "9.49", None),
        ("10.51", None, None),
        ("9.48", "9.49", "straddle"),
        ("10.51", "10.52", "straddle"),
        ("10.51", "9.50", "limit"),
        ("10.50", "9.49", "limit"),
    ],
)
def test_the_state_follows_from_the_quote(banded, bid, ask, state):
    assert banded.underlying_quote(bid, ask) == ([f"XYZ luld {state}"] if state else [])
    answer = [f"B rejected LULD_{state.upper()}_STATE"] if state else ["B accepted", "B cancelled NO_OFFER"]
    assert banded.buy("B", 1) == answer


def test_it_follows_from_the_bands_too(x):
    assert x.underlying_quote("9.40", "9.60") == []
    assert x.price_bands("9.50", "10.50") == ["XYZ luld straddle"]
    assert x.price_bands("9.60", "10.60") == ["XYZ luld limit"]
    assert x.price_bands("9.40", "10.40") == ["XYZ luld normal"]


def test_it_covers_all_the_series_of_the_underlying_and_no_others(limit_down):
    assert limit_down.sell("P", 1, series=PUT) == ["P rejected LULD_LIMIT_STATE"]
    assert limit_down.buy("A", 1, series=OTHER_CLASS) == ["A accepted", "A cancelled NO_OFFER"]
    assert limit_down.advance(15) == PAUSED
    assert limit_down.buy("B", 1, series=OTHER_CLASS) == ["B accepted", "B cancelled NO_OFFER"]


def test_15_seconds_of_a_limit_state_become_a_pause_of_5_minutes(limit_down):
    x = limit_down
    assert x.advance(14.999) == []
    assert x.advance(0.001) == PAUSED
    assert x.sell("S", 1) == ["S rejected TRADING_HALTED"]
    x.buy("B", 1, "1.00")
    assert x.sell("T", 1, "1.00") == ["T accepted"]
    assert x.advance(299.999) == []
    assert x.advance(0.001) == [*REOPENED, "T sold 1 @ 1.00", "B bought 1 @ 1.00"]
    assert list(x.market.halts.values()) == [Halt(1, "XYZ", HaltCause.LULD_PAUSE, START + 15_000, START + 315_000)]


@pytest.mark.parametrize(("bid", "state"), [("9.50", "normal"), ("9.40", "straddle")])
def test_leaving_the_limit_state_in_time_averts_the_pause(limit_down, bid, state):
    limit_down.advance(14.999)
    assert limit_down.underlying_quote(bid, "9.60") == [f"XYZ luld {state}"]
    assert limit_down.advance(3600) == []


def test_another_quote_at_the_band_does_not_restart_the_timer(limit_down):
    limit_down.advance(10)
    assert limit_down.underlying_quote("9.45", "9.50") == []
    assert limit_down.advance(5) == PAUSED


@pytest.mark.parametrize(
    "move",
    [
        lambda x: [x.underlying_quote("9.50", "9.60"), x.underlying_quote("9.40", "9.50")],
        lambda x: x.underlying_quote("10.50", "10.60"),
        lambda x: x.price_bands("8.40", "9.40"),
    ],
    ids=["out and in", "quote to the other band", "other band to the quote"],
)
def test_a_new_limit_state_has_its_own_15_seconds(limit_down, move):
    limit_down.advance(10)
    move(limit_down)
    assert limit_down.advance(14.999) == []
    assert limit_down.advance(0.001) == PAUSED


def test_after_the_pause_the_state_is_normal_until_the_next_quote(limit_down):
    x = limit_down
    x.advance(15)
    assert x.underlying_quote("9.40", "9.50") == []
    assert x.advance(300) == REOPENED
    assert x.price_bands("9.50", "10.50") == []
    assert x.advance(60) == []
    assert x.underlying_quote("9.40", "9.50") == ["XYZ luld limit"]


def test_one_long_step_fires_each_timer_at_its_own_time(limit_down):
    assert limit_down.advance(3600) == PAUSED + REOPENED
    assert limit_down.market.halts[1].end == START + 315_000


def test_resume_does_not_end_a_pause(limit_down):
    limit_down.advance(15)
    with pytest.raises(Forbidden, match="trading pause"):
        limit_down.resume()
    assert limit_down.advance(300) == REOPENED


def test_a_forced_state_overrides_the_quote(limit_down):
    assert limit_down.luld("straddle") == ["XYZ luld straddle"]
    assert limit_down.underlying_quote("10.00", "10.01") == []
    assert limit_down.advance(60) == []
    assert limit_down.luld("normal") == ["XYZ luld normal"]
