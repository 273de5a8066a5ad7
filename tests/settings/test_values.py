import pytest
from pydantic import TypeAdapter, ValidationError

from fixgw.settings.errors import InputError
from fixgw.settings.loading import load_settings, settings_from
from fixgw.settings.values import Milliseconds, Price, SeriesSymbol, Size, Underlying, nearest
from fixgw.venue.actions import ACTIONS
from matching.model.reasons import Reason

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


def with_reason(text):
    return settings_from({"reasons": {"INVALID_PRICE": {"text": text}}})


@pytest.mark.parametrize(
    ("typed", "sent"),
    [("Bad\xa0price", "Bad price"), ("5\u202f%", "5 %"), ("refusé", "refusé"), ("refuse\u0301", "refusé")],
)
def test_pasted_text_is_taken_as_it_looks(typed, sent):
    assert with_reason(typed).reasons[Reason.INVALID_PRICE].text == sent


@pytest.mark.parametrize(
    ("typed", "named"),
    [
        ("Ошибка", "only Latin-1.*U.041E cyrillic capital letter o"),
        ("can\u2019t", "only Latin-1.*U.2019 right single quotation mark"),
        ("Bad\u200bprice", "U.200B zero width space"),
        ("x" * 100 + "\xadx", "U.00AD soft hyphen"),
        ("Bad\nprice", "not one line of text.*U.000A"),
    ],
)
@pytest.mark.parametrize(
    "use",
    [
        with_reason,
        lambda text: settings_from({"reactions": [{"when": {"Account": text}, "then": [{"do": "fill"}]}]}),
        lambda text: ACTIONS["logout"](session="A", text=text),
        lambda text: ACTIONS["fault"](session="A", kind="unknown_tag", value=text),
    ],
    ids=["reason", "reaction", "logout", "fault"],
)
def test_text_that_a_fix_field_cannot_hold_is_refused_by_its_character(use, typed, named):
    with pytest.raises((InputError, ValidationError), match=named):
        use(typed)


@pytest.mark.parametrize("given", [{"comp_id": "A\u200bB"}, {"start": "op\u200ben"}, {"sta\u200brt": "open"}])
def test_an_invisible_character_is_named_in_any_key_or_value(given):
    with pytest.raises(InputError, match=r"\(with U\+200B zero width space\)"):
        settings_from(given)


def test_a_file_name_may_be_in_any_script(tmp_path):
    (tmp_path / "биржа.yaml").write_text("comp_id: BASE", encoding="utf-8")
    (tmp_path / "venue.yaml").write_text("extends: биржа.yaml", encoding="utf-8")
    assert load_settings(tmp_path / "venue.yaml").comp_id == "BASE"


def test_nearest_ignores_case_and_gives_up_on_strangers():
    assert nearest("clordid_", ["OrderID", "ClOrdID"]) == "ClOrdID"
    assert nearest("banana", ["OrderID", "ClOrdID"]) is None
