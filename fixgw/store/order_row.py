"""The row that holds an order, declared once. The table, writing and reading all follow from the declaration.

A field that most orders set has a column. Every other field of `Terms` is kept by name in the JSON column `extra`, and
only when it differs from its default. So a new field with a plain JSON value and a default needs no edit here, and
giving it a column is one line.
"""

import json
from collections.abc import Callable, Sequence
from inspect import signature
from operator import itemgetter
from sys import intern
from typing import Any, cast

from pydantic_core import to_json

from matching.model.legs import Leg
from matching.model.orders import Order, Terms
from matching.model.reasons import Explanation, Reason

# Each column's type, and the expression that gives its value. A value is a plain int or str, which sqlite3 binds
# several times faster than None, a bool or an enum.
_COLUMNS = {
    "id": ("INTEGER PRIMARY KEY", "order.id"),
    "received": ("INTEGER", "order.received"),
    "priority": ("INTEGER", "order.priority"),
    "leaves": ("INTEGER", "order.leaves"),
    "filled": ("INTEGER", "order.filled"),
    "owner": ("TEXT", "order.owner"),
    "status": ("TEXT", "order.status"),
    "place": ("TEXT", "order.place"),
    "cl_ord_id": ("TEXT", "terms.cl_ord_id"),
    "series": ("TEXT", "terms.series"),
    "side": ("TEXT", "terms.side"),
    "type": ("TEXT", "terms.type"),
    "time_in_force": ("TEXT", "terms.time_in_force"),
    "quantity": ("INTEGER", "terms.quantity"),
    "price": ("INTEGER", "terms.price"),
    "firm": ("TEXT", "terms.firm"),
    "capacity": ("TEXT", "terms.capacity"),
    "echo": ("TEXT", "terms.echo"),
    "notes": ("TEXT NOT NULL DEFAULT ''", "terms.notes"),
    "reply_to": ("TEXT", "terms.reply_to"),
    "last_row": ("INTEGER", "last_row"),  # the journal's last row when the order last changed
    "notional": ("TEXT", "f'{order.notional}'"),  # it can outgrow 64 bits
    "extra": ("TEXT", "extra"),
}

COLUMN_NAMES = ", ".join(_COLUMNS)
_DEFINITIONS = ", ".join(f"{name} {kind}" for name, (kind, _) in _COLUMNS.items())
CREATE_TABLE = f"CREATE TABLE orders ({_DEFINITIONS})"

_RARE_TERMS = {name: each.default for name, each in signature(Terms).parameters.items() if name not in _COLUMNS}
_PLAIN_TERMS = tuple(_RARE_TERMS.values())
_EXTRA_DEFAULTS: dict[str, Any] = _RARE_TERMS | {"why": None, "leg_notionals": ()}
# For the fields in `extra` that JSON does not give back as they were.
_FROM_JSON: dict[str, Callable[[Any], Any]] = {
    "legs": lambda legs: tuple(Leg(*leg) for leg in legs),
    "why": lambda why: Explanation(Reason(why[0]), *why[1:]),
    "leg_notionals": tuple,
}


def _compile_row_of() -> Callable[[Order, int], tuple[int | str, ...]]:
    """The function that gives an order's row, from the order and the ID of the journal's last row.

    It is compiled from the declaration, as a dataclass's methods are. Every change to an order pays for it, and reading
    the attributes by name takes three times as long.
    """
    source = f"""
def row_of(order, last_row):
    terms, why = order.terms, order.why
    rare = {", ".join(f"terms.{name}" for name in _RARE_TERMS)}
    extra = "" if why is None and rare == plain else encode_extra(order, rare)
    return {", ".join(value for _, value in _COLUMNS.values())}
"""
    names: dict[str, Any] = {"plain": _PLAIN_TERMS, "encode_extra": _encode_extra}
    exec(source, names)
    return cast("Callable[[Order, int], tuple[int | str, ...]]", names["row_of"])


def _encode_extra(order: Order, rare: tuple[Any, ...]) -> str:
    fields = {}
    if rare != _PLAIN_TERMS:
        fields = {name: value for name, value in zip(_RARE_TERMS, rare, strict=True) if value != _RARE_TERMS[name]}
    if order.why is not None:
        fields["why"] = order.why.reason.value, order.why.text, *filter(None, [order.why.detail])
    if order.leg_notionals:
        fields["leg_notionals"] = order.leg_notionals
    return to_json(fields).decode()


row_of = _compile_row_of()

# `order_from` lays out an order's values under these names, and picks each constructor's arguments from them.
_NAMES = [*_COLUMNS, *_EXTRA_DEFAULTS, "terms"]
_terms_arguments = itemgetter(*map(_NAMES.index, signature(Terms).parameters))
_order_arguments = itemgetter(*(_NAMES.index(name) for name in signature(Order).parameters if name in _NAMES))
_NOTIONAL, _EXTRA = _NAMES.index("notional"), _NAMES.index("extra")
_NO_EXTRA = tuple(_EXTRA_DEFAULTS.values())
# A million orders have a handful of values in these columns, so they share the strings.
_SHARED = [
    _NAMES.index(name)
    for name, (kind, _) in _COLUMNS.items()
    if kind.startswith("TEXT") and name not in ("cl_ord_id", "series", "notional", "extra")
]


def order_from(row: Sequence[Any]) -> Order:
    """The order in a row of `COLUMN_NAMES`."""
    values = [*row, *_NO_EXTRA]
    for index in _SHARED:
        values[index] = intern(values[index])
    values[_NOTIONAL] = int(values[_NOTIONAL])
    if row[_EXTRA]:
        for name, value in json.loads(row[_EXTRA]).items():
            values[_NAMES.index(name)] = _FROM_JSON[name](value) if name in _FROM_JSON else value
    values.append(Terms(*_terms_arguments(values)))
    return Order(*_order_arguments(values))
