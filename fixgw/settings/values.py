"""Pydantic types for the values that people type. Each takes text or a JSON number, and reads it exactly."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from difflib import get_close_matches
from typing import Annotated, Any

from pydantic import BeforeValidator, WithJsonSchema
from pydantic_core import PydanticCustomError

from matching.model.prices import parse_price
from matching.model.series import ROOT, parse_series

# The ways to write "no value". NONE and NULL are left out, because they may be a CompID or a symbol.
NOTHING = (None, "none", "None", "null", "Null", "~")

_LONGEST_SHOWN = 60
_LARGEST_SIZE = 999_999_999
_WHOLE = re.compile(r"0*(\d{1,15})(?:\.0*)?", re.ASCII)
_SECONDS = re.compile(r"(?=\.?\d)0*(\d{0,9})(?:\.(\d{0,3})0*)?", re.ASCII)


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that was probably meant, whatever the letter case."""
    by_fold = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word[:_LONGEST_SHOWN].casefold(), by_fold, n=1)
    return by_fold[close[0]] if close else None


def shown(value: object) -> str:
    """A value as a message quotes it: short, with no control characters, and naming one that cannot be seen."""
    if value is None:
        return "an empty value"
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "a list"
    text = str(value)
    quoted = repr(text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "...")
    unseen = None if text.isascii() else next(filter(_is_invisible, text[:_LONGEST_SHOWN]), None)
    return f"{quoted} (with {character_name(unseen)})" if unseen else quoted


def character_name(character: str) -> str:
    """Such as `U+00A0 no-break space`."""
    return f"U+{ord(character):04X} {unicodedata.name(character, '').lower()}".rstrip()


def _is_invisible(character: str) -> bool:
    return character != " " and unicodedata.category(character) in ("Zs", "Zl", "Zp", "Cf")


def refusal(cause: str) -> PydanticCustomError:
    """The error for a validator to raise, so that pydantic adds no words of its own."""
    return PydanticCustomError("refused", "{cause}", {"cause": cause})


def from_text(parse: Callable[[str], Any], expected: str) -> BeforeValidator:
    """A validator that gives a scalar's text to `parse`, which returns None to refuse it."""

    def validate(value: object) -> Any:
        parsed = None if value is None or isinstance(value, dict | list) else parse(_text(value))
        if parsed is None:
            raise refusal(f"{shown(value)} is not {expected}")
        return parsed

    return BeforeValidator(validate)


def _text(scalar: object) -> str:
    """A scalar as text. A number is written without an exponent, unless that would take very many digits."""
    if isinstance(scalar, float | Decimal) and abs((number := Decimal(str(scalar))).adjusted()) < _LONGEST_SHOWN:
        return format(number, "f")
    return str(scalar).strip()


def whole_number(lowest: int, highest: int) -> BeforeValidator:
    def parse(text: str) -> int | None:
        match = _WHOLE.fullmatch(text)
        return int(match[1]) if match and lowest <= int(match[1]) <= highest else None

    return from_text(parse, f"a whole number from {lowest} to {highest}")


def _price(text: str) -> int | None:
    return None if text.startswith("-") else parse_price(text)


def _series(text: str) -> str | None:
    series = parse_series(text.upper()) if text.isascii() else None
    return series.symbol if series else None


def _underlying(text: str) -> str | None:
    return text.upper() if text.isascii() and ROOT.fullmatch(text.upper()) else None


def _milliseconds(text: str) -> int | None:
    match = _SECONDS.fullmatch(text)
    return int(match[1] + (match[2] or "").ljust(3, "0")) if match else None


_DECIMAL_SCHEMA = WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "number", "minimum": 0}]})

Price = Annotated[int, from_text(_price, "a price such as 1.05 (not negative, at most 4 decimals)"), _DECIMAL_SCHEMA]
NetPrice = Annotated[
    int,
    from_text(parse_price, "a price such as 1.05, or a net price such as -0.20 (at most 4 decimals)"),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "number"}]}),
]
Milliseconds = Annotated[
    int,
    from_text(_milliseconds, "a number of seconds such as 15 or 0.25 (not negative, at most 3 decimals)"),
    _DECIMAL_SCHEMA,
]
Size = Annotated[
    int, whole_number(1, _LARGEST_SIZE), WithJsonSchema({"type": "integer", "minimum": 1, "maximum": _LARGEST_SIZE})
]
SeriesSymbol = Annotated[str, from_text(_series, "an OSI symbol such as XYZ351221C00050000")]
Underlying = Annotated[str, from_text(_underlying, "an underlying's symbol such as XYZ (1 to 6 letters or digits)")]
