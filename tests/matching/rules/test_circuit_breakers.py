"""Market-wide halts (Phlx 1047(g)), and halts that overlap."""

import pytest

from matching.model.commands import Forbidden
from matching.model.states import Halt, HaltCause
from tests.matching.harness import OTHER_CLASS, START


@pytest.fixture
def two(x):
    x.buy("X", 1, "1.00")
    x.buy("A", 1, "1.00", series=OTHER_CLASS)
    return x


@pytest.mark.parametrize("level", [1, 2])
def test_levels_1_and_2_halt_every_class_for_15_minutes(two, level):
    cause = f"market circuit_breaker_{level}"
    assert two.circuit_breaker(level) == [f"{cause} began", "ABC opening", "XYZ opening"]
    assert two.sell("M", 1, series=OTHER_CLASS) == ["M rejected TRADING_HALTED"]
    assert two.sell("S", 1, "1.00") == ["S accepted"]
    assert two.advance(899.999) == []
    assert two.advance(0.001) == [f"{cause} ended", "ABC open", "XYZ open", "S sold 1 @ 1.00", "X bought 1 @ 1.00"]


def test_it_purges_quotes_and_leaves_orders(two):
    two.quote("0.95", "1.10")
    two.circuit_breaker(1)
    assert (two.bids(), two.asks()) == (["X 1 @ 1.00"], [])


def test_it_covers_a_class_that_is_first_used_during_it(x):
    assert x.circuit_breaker(1) == ["market circuit_breaker_1 began"]
    assert x.sell("S", 1) == ["S rejected TRADING_HALTED"]
    assert x.advance(900) == ["market circuit_breaker_1 ended", "XYZ open"]


def test_level_3_lasts_until_the_next_pre_open(two):
    assert two.circuit_breaker(3) == ["market circuit_breaker_3 began", "ABC opening", "XYZ opening"]
    assert two.advance(24 * 3600) == ["day 2030-01-08"]
    assert two.sell("S", 1) == ["S rejected TRADING_HALTED"]
    assert two.pre_open() == ["ABC pre_open", "XYZ pre_open", "market circuit_breaker_3 ended"]
    assert two.sell("T", 1) == ["T accepted"]
    assert two.open("XYZ") == ["XYZ opening", "XYZ open", "T sold 1 @ 1.00", "X bought 1 @ 1.00"]


def test_level_3_outlasts_the_close(x):
    x.circuit_breaker(3)
    x.buy("B", 1, "1.00")
    assert x.close() == ["XYZ closed", "B expired EXPIRED"]
    assert x.pre_open() == ["day 2030-01-08", "market circuit_breaker_3 ended", "XYZ pre_open"]


def test_it_cannot_be_tripped_twice_or_ended_by_resume(two):
    two.circuit_breaker(1)
    with pytest.raises(Forbidden, match="already in force"):
        two.circuit_breaker(1)
    with pytest.raises(Forbidden, match="level 1 circuit breaker"):
        two.resume()


def test_a_class_halt_outlasts_a_circuit_breaker(two):
    two.halt()
    assert two.circuit_breaker(1) == ["market circuit_breaker_1 began", "ABC opening"]
    assert two.advance(900) == ["market circuit_breaker_1 ended", "ABC open"]
    assert two.resume() == ["XYZ halt ended", "XYZ open"]


def test_a_class_reopens_after_its_last_cause_and_each_is_recorded(x):
    x.price_bands("9.50", "10.50")
    x.underlying_quote("9.40", "9.50")
    x.advance(15)
    assert x.halt() == ["XYZ halt began"]
    assert x.circuit_breaker(1) == ["market circuit_breaker_1 began"]
    assert x.advance(300) == ["XYZ luld_pause ended"]
    assert x.circuit_breaker(2) == ["market circuit_breaker_2 began"]
    assert x.resume() == ["XYZ halt ended"]
    assert x.advance(600) == ["market circuit_breaker_1 ended"]
    assert x.advance(300) == ["market circuit_breaker_2 ended", "XYZ open"]
    first = START + 15_000
    assert list(x.market.halts.values()) == [
        Halt(1, "XYZ", HaltCause.LULD_PAUSE, first, first + 300_000),
        Halt(2, "XYZ", HaltCause.HALT, first, first + 300_000),
        Halt(3, None, HaltCause.CIRCUIT_BREAKER_1, first, first + 900_000),
        Halt(4, None, HaltCause.CIRCUIT_BREAKER_2, first + 300_000, first + 1_200_000),
    ]


def test_the_end_of_a_halt_opens_no_class_that_was_not_due_to_open(two):
    two.pre_open("ABC")
    two.close("XYZ")
    assert two.circuit_breaker(1) == ["market circuit_breaker_1 began"]
    assert two.advance(900) == ["market circuit_breaker_1 ended"]
