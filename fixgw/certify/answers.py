"""What an OMS shows for an order or a market: how it is written in a plan or an answer, and how two of them compare."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from fixgw.reports.results import Mismatch
from fixgw.script.naming import NamingError
from fixgw.settings.schema import suggestion
from fixgw.settings.values import NOTHING, shown


class Subject(NamedTuple):
    wording: str
    fields: tuple[str, ...]


ORDER = "order"
LEG = "leg"
_TWO_SIDES = ("bid", "bid_size", "ask", "ask_size")

FIELDS = {
    "status": "status",
    "cum_qty": "filled quantity",
    "leaves_qty": "open quantity",
    "price": "limit price",
    "avg_px": "average price",
    "quantity": "order quantity",
    "bid": "bid",
    "bid_size": "bid size",
    "ask": "offer",
    "ask_size": "offer size",
    "trading_status": "trading status",
}
SUBJECTS = {
    ORDER: Subject("order {order}", ("status", "cum_qty", "leaves_qty", "price", "avg_px", "quantity")),
    LEG: Subject("the {series} leg of order {order}", ("cum_qty", "avg_px")),
    "auction": Subject("the running auction in {series}", ("quantity", "price")),
    "quote": Subject("its own quote in {series}", _TWO_SIDES),
    "book": Subject("the top of the book in {series}", _TWO_SIDES),
    "security": Subject("the series {series}", ("trading_status",)),
    "trading_session": Subject("the trading session", ("trading_status",)),
}
# The fields that hold a word. The others hold a number.
WORDS = {
    "status": (
        *("new", "partially_filled", "filled", "cancelled", "rejected", "expired", "done_for_day"),
        *("pending_new", "pending_cancel", "pending_replace", "unknown"),
    ),
    "trading_status": ("pre_open", "open", "halted", "closed", "unknown"),
}

# FIX writes 0 for the average price of no fills, and for an empty side of a market.
_ZERO_IS_NONE = ("avg_px", *_TWO_SIDES)
_OTHER_SPELLINGS = {"canceled": "cancelled", "partial": "partially_filled"}
_NUMBER = re.compile(r"-?(?:\d{1,18}\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?", re.ASCII)
# An OMS may keep prices as floats, and an average has as many decimals as it likes.
_SAME_WITHIN = Decimal("0.0001")

Shown = Mapping[str, str | None]


def read_value(field: str, value: object) -> str | None:
    """A field's value in its canonical spelling, or None if the OMS shows none. Raises NamingError."""
    text = str(value).strip()
    if text in NOTHING:
        return None
    if field not in WORDS:
        if not _NUMBER.fullmatch(text):
            raise NamingError(f"{field} is a number or none, and {shown(text)} is neither")
        return text
    word = re.sub(r"[- ]", "_", text.casefold())
    words = WORDS[field]
    if (status := _OTHER_SPELLINGS.get(word, word)) not in words:
        hint = suggestion(word, words) or f"; the choices are {', '.join(words)}"
        raise NamingError(f"there is no {FIELDS[field]} {shown(text)}{hint}")
    return status


def compare(expected: Mapping[str, Sequence[str | None]], actual: Shown) -> list[Mismatch]:
    """Any one of a field's expected values will do."""
    return [
        Mismatch(field, " or ".join(wanted or "none" for wanted in choices), actual[field] or "none")
        for field, choices in expected.items()
        if not any(_same(field, wanted, actual[field]) for wanted in choices)
    ]


def _same(field: str, wanted: str | None, actual: str | None) -> bool:
    if field in _ZERO_IS_NONE:
        wanted, actual = wanted or "0", actual or "0"
    if field in WORDS or wanted is None or actual is None:
        return wanted == actual
    return abs(Decimal(wanted) - Decimal(actual)) < _SAME_WITHIN
