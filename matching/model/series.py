"""Option series, named by their compact OSI symbol: root, expiry, C or P, and the strike in thousandths."""

import re
from datetime import date
from typing import NamedTuple

from matching.model.prices import DOLLAR

ROOT = re.compile(r"[A-Z0-9][A-Z0-9.]{0,5}")
_OSI = re.compile(rf"({ROOT.pattern}) *(\d\d)(\d\d)(\d\d)([CP])(\d{{8}})", re.ASCII)
_STRIKE_UNIT = DOLLAR // 1000
_SUFFIX_LENGTH = 15


class Series(NamedTuple):
    root: str
    expiry: date
    is_call: bool
    strike: int

    @property
    def symbol(self) -> str:
        return f"{self.root}{self.expiry:%y%m%d}{'C' if self.is_call else 'P'}{self.strike // _STRIKE_UNIT:08}"

    @property
    def is_well_formed(self) -> bool:
        """Whether an OSI symbol can say exactly this."""
        return parse_series(self.symbol) == self


def parse_series(symbol: str) -> Series | None:
    """Read an OSI symbol, padded or compact. None if it is not one."""
    match = _OSI.fullmatch(symbol)
    if match is None or not int(match[6]):
        return None
    try:
        expiry = date(2000 + int(match[2]), int(match[3]), int(match[4]))
    except ValueError:
        return None
    return Series(match[1], expiry, match[5] == "C", int(match[6]) * _STRIKE_UNIT)


def underlying_of(symbol: str) -> str:
    """The root of a compact OSI symbol."""
    return symbol[:-_SUFFIX_LENGTH]
