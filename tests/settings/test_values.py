import pytest
from pydantic import TypeAdapter, ValidationError

from fixgw.settings.values import Milliseconds, Price, SeriesSymbol, Size, Underlying, nearest

TYPES = {"price": Price, "seconds": Milliseconds, "size": Size, "series": SeriesSymbol, "underlying": Underlying}


@pytest.mark.parametrize(
    ("kind", "given", "expected"),
    [
        ("price", "1.10", 11_000),
        ("price", 1.1, 11_000),
        ("price", 0.29, 2_900),
        ("price", 2, 20_000),
        ("price", ".05", 500),
        ("price", 0, 0),
        ("seconds", "15", 15_000),
        ("seconds", 0.001, 1),
        ("seconds", "0", 0),
        ("seconds", "1.5000", 1_500),
        ("size", "010", 10),
        ("size", 10.0, 10),
        ("series", "xyz   351221c00050000", "XYZ351221C00050000"),
        ("underlying", " brk.b ", "BRK.B"),
    ],
)
def test_a_value_is_read_exactly(kind, given, expected):
    assert TypeAdapter(TYPES[kind]).validate_python(given) == expected


@pytest.mark.parametrize(
    ("kind", "given"),
    [
        *[("price", bad) for bad in ("-1", "1,10", "0.00001", "1e3", "", True, None, [], float("nan"), 1e300)],
        *[("seconds", bad) for bad in (-1, "0.0001", "09:30", ".", float("inf"))],
        *[("size", bad) for bad in (0, "1.5", "0x10", "1_000", 10**9, True, "9" * 5000)],
        *[("series", bad) for bad in ("XYZ", "XYZ351321C00050000", "XYZ351221C00000000")],
        *[("underlying", bad) for bad in ("TOOLONG", "", "ß", "A B")],
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_value_is_refused_in_a_short_sentence(kind, given):
    with pytest.raises(ValidationError) as caught:
        TypeAdapter(TYPES[kind]).validate_python(given)
    message = caught.value.errors()[0]["msg"]
    assert " is not a" in message
    assert len(message) < 200


def test_nearest_ignores_case_and_gives_up_on_strangers():
    assert nearest("clordid_", ["OrderID", "ClOrdID"]) == "ClOrdID"
    assert nearest("banana", ["OrderID", "ClOrdID"]) is None
