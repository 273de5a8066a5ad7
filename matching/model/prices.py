"""Prices as integers, in ten-thousandths of a dollar, and the minimum increments."""

import re
from enum import StrEnum
from functools import lru_cache

DECIMALS = 4
DOLLAR: int = 10**DECIMALS
CENT = DOLLAR // 100
AVERAGE_DECIMALS = 8

# Eight whole digits keep price times quantity inside a 64-bit integer.
_DECIMAL = re.compile(r"(-?)(?=\.?\d)0*(\d{0,8})(?:\.(\d{0,4})0*)?", re.ASCII)


def parse_price(text: str) -> int | None:
    """The exact price, or None if the text is not a decimal number that fits."""
    match = _DECIMAL.fullmatch(text)
    if match is None:
        return None
    sign, whole, fraction = match.groups("")
    return int(sign + whole + fraction.ljust(DECIMALS, "0"))


@lru_cache(maxsize=4096)
def format_price(price: int) -> str:
    return _decimal(price, DECIMALS)


def format_average(notional: int, quantity: int) -> str:
    """The average price: exact if it ends within eight decimals, otherwise rounded to the nearest there."""
    if not quantity:
        return "0"
    if notional % quantity == 0:
        return format_price(notional // quantity)
    scaled = notional * 10 ** (AVERAGE_DECIMALS - DECIMALS)
    return _decimal((2 * scaled + quantity) // (2 * quantity), AVERAGE_DECIMALS)


def _decimal(scaled: int, decimals: int) -> str:
    whole, fraction = divmod(abs(scaled), 10**decimals)
    digits = f"{fraction:0{decimals}}".rstrip("0")
    return f"{'-' if scaled < 0 else ''}{whole}.{digits:0<2}"


class Increments(StrEnum):
    """A class's schedule of minimum increments (Phlx 1034)."""

    STANDARD = "standard"
    PENNY = "penny"
    PENNY_ALL = "penny_all"

    def at(self, price: int) -> int:
        return _STEPS[self][price >= 3 * DOLLAR]

    @property
    def lowest(self) -> int:
        return self.at(0)

    def round_up(self, price: int) -> int:
        return price + -price % self.at(price)


_STEPS = {
    Increments.STANDARD: (5 * CENT, 10 * CENT),
    Increments.PENNY: (CENT, 5 * CENT),
    Increments.PENNY_ALL: (CENT, CENT),
}
