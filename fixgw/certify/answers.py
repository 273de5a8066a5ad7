"""What an OMS shows for an order: how it is written in a plan or an answer, and how two of them compare."""

import re
from collections.abc import Mapping
from decimal import Decimal

from fixgw.reports.results import Mismatch
from fixgw.script.naming import NamingError
from fixgw.script.nodes import is_none
from fixgw.settings.schema import suggestion
from fixgw.settings.values import shown

STATUS = "status"
FIELDS = {
    STATUS: "status",
    "cum_qty": "filled quantity",
    "leaves_qty": "open quantity",
    "price": "limit price",
    "avg_px": "average price",
    "quantity": "order quantity",
}
STATUSES = (
    "new",
    "partially_filled",
    "filled",
    "cancelled",
    "rejected",
    "expired",
    "done_for_day",
    "pending_new",
    "pending_cancel",
    "pending_replace",
    "unknown",
)

_OTHER_SPELLINGS = {"canceled": "cancelled", "partial": "partially_filled"}
_NUMBER = re.compile(r"-?(?:\d{1,18}\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?", re.ASCII)
# An OMS may keep prices as floats, and an average has as many decimals as it likes.
_SAME_WITHIN = Decimal("0.0001")

Shown = Mapping[str, str | None]


def read_value(field: str, value: object) -> str | None:
    """A field's value in its one spelling. None: the OMS shows none. Raises NamingError."""
    text = str(value).strip()
    if is_none(text):
        return None
    if field != STATUS:
        if not _NUMBER.fullmatch(text):
            raise NamingError(f"{field} is a number or none, and {shown(text)} is neither")
        return text
    word = re.sub(r"[- ]", "_", text.casefold())
    if (status := _OTHER_SPELLINGS.get(word, word)) not in STATUSES:
        hint = suggestion(word, STATUSES) or f"; the choices are {', '.join(STATUSES)}"
        raise NamingError(f"there is no status {shown(text)}{hint}")
    return status


def compare(expected: Shown, actual: Shown) -> list[Mismatch]:
    return [
        Mismatch(field, wanted or "none", actual[field] or "none")
        for field, wanted in expected.items()
        if not _same(field, wanted, actual[field])
    ]


def _same(field: str, wanted: str | None, actual: str | None) -> bool:
    if field == "avg_px":  # With no fill there is no average, which FIX writes as 0.
        wanted, actual = wanted or "0", actual or "0"
    if field == STATUS or wanted is None or actual is None:
        return wanted == actual
    return abs(Decimal(wanted) - Decimal(actual)) < _SAME_WITHIN
