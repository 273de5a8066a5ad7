from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matching.model.series import Series, parse_series, underlying_of
from tests.matching.harness import SERIES, px

CALL = Series("XYZ", date(2035, 12, 21), True, px("50"))


@pytest.mark.parametrize("symbol", [SERIES, "XYZ   351221C00050000"])
def test_padded_and_compact_symbols_name_one_series(symbol):
    assert parse_series(symbol) == CALL
    assert CALL.symbol == SERIES


def test_a_root_may_end_in_a_digit():
    assert parse_series("XYZ1280229P00002500") == Series("XYZ1", date(2028, 2, 29), False, px("2.5"))


@pytest.mark.parametrize(
    "symbol",
    [
        "XYZ",
        "351221C00050000",
        "xyz351221C00050000",
        "TOOLONG351221C00050000",
        "XYZ350229C00050000",
        "XYZ351221X00050000",
        "XYZ351221C0005000",
        "XYZ351221C00000000",
        "XYZ351221C00050000\n",
    ],
)
def test_what_is_not_an_osi_symbol_is_refused(symbol):
    assert parse_series(symbol) is None


@pytest.mark.parametrize(
    "change",
    [
        {"strike": px("50.0001")},
        {"strike": px("100000")},
        {"strike": px("-50")},
        {"expiry": date(2135, 12, 21)},
        {"root": "XYZ "},
    ],
)
def test_a_series_that_no_symbol_can_name_is_ill_formed(change):
    assert not CALL._replace(**change).is_well_formed


@settings(derandomize=True, deadline=None, database=None)
@given(
    st.text("ACP019", min_size=1, max_size=6),
    st.dates(date(2000, 1, 1), date(2099, 12, 31)),
    st.booleans(),
    st.integers(1, 99_999_999),
)
def test_a_symbol_gives_back_its_series(root, expiry, is_call, thousandths):
    series = Series(root, expiry, is_call, thousandths * 10)
    assert series.is_well_formed
    assert parse_series(root.ljust(6) + series.symbol[len(root) :]) == series
    assert underlying_of(series.symbol) == root
