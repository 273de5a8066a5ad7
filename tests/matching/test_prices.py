from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matching.model.prices import Increments, format_average, format_price, parse_price
from tests.matching.harness import px

seeded = settings(derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize(
    ("text", "price"),
    [
        ("1.05", 10_500),
        ("0", 0),
        (".05", 500),
        ("5.", 50_000),
        ("0000000001.0500000000", 10_500),
        ("-0.0001", -1),
        ("99999999.9999", 999_999_999_999),
    ],
)
def test_a_price_is_read_exactly(text, price):
    assert parse_price(text) == price


@pytest.mark.parametrize(
    "text", ["", ".", "-", "+1", "1e2", "NaN", " 1", "1\n", "1,0", "1_0", "1.2.3", "0.00001", "100000000", "\u0663"]
)
def test_what_is_not_a_price_that_fits_is_refused(text):
    assert parse_price(text) is None


@pytest.mark.parametrize(("price", "text"), [(0, "0.00"), (10_000, "1.00"), (10_250, "1.025"), (-500, "-0.05")])
def test_a_price_is_printed_with_at_least_two_decimals(price, text):
    assert format_price(price) == text


@seeded
@given(st.integers(-(10**12) + 1, 10**12 - 1))
def test_printing_and_reading_a_price_agree_with_decimal(price):
    text = format_price(price)
    assert Decimal(text) * 10_000 == price == parse_price(text)


@seeded
@given(st.text("-.0019", max_size=16))
def test_whatever_is_read_as_a_price_has_its_decimal_value(text):
    price = parse_price(text)
    assert price is None or Decimal(text) * 10_000 == price


@pytest.mark.parametrize(
    ("notional", "quantity", "text"),
    [(0, 0, "0"), (21_000, 2, "1.05"), (10_000, 3, "0.33333333"), (20_000, 3, "0.66666667"), (1, 8, "0.0000125")],
)
def test_an_average_is_exact_to_eight_decimals(notional, quantity, text):
    assert format_average(notional, quantity) == text


@seeded
@given(st.integers(1, 10**18), st.integers(1, 999_999))
def test_an_average_is_the_nearest_at_eight_decimals(notional, quantity):
    error = Fraction(format_average(notional, quantity)) - Fraction(notional, quantity * 10_000)
    assert abs(error) <= Fraction(1, 2 * 10**8)


@pytest.mark.parametrize(
    ("name", "below", "above"), [("standard", "0.05", "0.10"), ("penny", "0.01", "0.05"), ("penny_all", "0.01", "0.01")]
)
def test_the_increment_changes_at_three_dollars(name, below, above):
    schedule = Increments(name)
    assert [schedule.lowest, schedule.at(px("2.99")), schedule.at(px("3.00"))] == [px(below), px(below), px(above)]


@pytest.mark.parametrize(("price", "rounded"), [("1.00", "1.00"), ("1.025", "1.05"), ("2.96", "3"), ("3.01", "3.10")])
def test_rounding_up_to_the_increment(price, rounded):
    assert Increments.STANDARD.round_up(px(price)) == px(rounded)
