import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixgw.wire.standard import FIX44
from fixgw.wire.timestamps import format_timestamp, parse_timestamp
from fixgw.wire.values import value_problem
from tests.wire.samples import seeded

BILLENNIUM = "20010909-01:46:40"  # A billion seconds after the epoch.


def test_format():
    assert format_timestamp(0) == "19700101-00:00:00.000"
    assert format_timestamp(10**12 + 7) == f"{BILLENNIUM}.007"


@pytest.mark.parametrize(
    ("fraction", "ms"), [("", 0), (".007", 7), (".007999", 7), (".007999999", 7), (".007999999999", 7)]
)
def test_parse_rounds_down_to_the_millisecond(fraction, ms):
    assert parse_timestamp(BILLENNIUM + fraction) == 10**12 + ms


def test_a_leap_second_is_the_first_of_the_next_day():
    assert parse_timestamp("19700101-23:59:60") == 86_400_000


@pytest.mark.parametrize("tail", [".", ".1", ".1234", "." + "1" * 15, "Z", ".123\n", ".²²²"])
def test_a_bad_fraction_is_no_timestamp(tail):
    assert parse_timestamp(BILLENNIUM + tail) is None


@pytest.mark.parametrize("text", ["", "20010909", "20010909 01:46:40", "20010909-24:00:00", "20010909-01:46:61"])
def test_not_a_timestamp(text):
    assert parse_timestamp(text) is None


@seeded
@given(st.integers(-(10**13), 10**14))
def test_round_trip(ms):
    assert parse_timestamp(format_timestamp(ms)) == ms


def test_the_dictionary_takes_just_the_days_of_the_calendar():
    days = [f"{year:04d}0229" for year in range(2500)] + [f"2035{day:04d}" for day in range(1400)]
    for text in (f"{day}-00:00:00" for day in days):
        assert (value_problem(FIX44, 52, text) is None) == (parse_timestamp(text) is not None), text


def test_other_numbers_of_digits():
    fractions = [format_timestamp(10**12 + 987, digits).removeprefix(BILLENNIUM) for digits in (0, 3, 6, 9)]
    assert fractions == ["", ".987", ".987000", ".987000000"]
    with pytest.raises(ValueError, match="not 4"):
        format_timestamp(0, 4)
