"""The row that holds an order, declared once. The table, writing and reading all follow from the declaration.

A field that most orders set has a column. Every other field of `Terms` is kept by name in the JSON column `extra`, and
only when it differs from its default. So a new field with a plain JSON value and a default needs no edit here, and
giving it a column is one line.
"""

import json
from collections.abc import Callable, Sequence
from inspect import signature
from operator import attrgetter, itemgetter
from sys import intern
from typing import Any

from pydantic_core import to_json

from matching.model.legs import Leg
from matching.model.orders import Order, Terms
from matching.model.reasons import Explanation, Reason

# Each value is a plain int or str, which sqlite3 binds several times faster than None, a bool or an enum.
_ORDER_COLUMNS = {
    "id": "INTEGER PRIMARY KEY",
    "received": "INTEGER",
    "priority": "INTEGER",
    "leaves": "INTEGER",
    "filled": "INTEGER",
    "owner": "TEXT",
    "status": "TEXT",
    "place": "TEXT",
}
_TERMS_COLUMNS = {
    "cl_ord_id": "TEXT",
    "series": "TEXT",
    "side": "TEXT",
    "type": "TEXT",
    "time_in_force": "TEXT",
    "quantity": "INTEGER",
    "price": "INTEGER",
    "firm": "TEXT",
    "capacity": "TEXT",
    "echo": "TEXT",
}
# `Store.commit` adds these. `last_row` is the journal's last row when the order last changed, and `notional` is text
# because it can outgrow 64 bits.
_COMPUTED_COLUMNS = {"last_row": "INTEGER", "notional": "TEXT", "extra": "TEXT"}
_COLUMNS = _ORDER_COLUMNS | _TERMS_COLUMNS | _COMPUTED_COLUMNS

COLUMN_NAMES = ", ".join(_COLUMNS)
# `dialect` names the dialect that `echo` is written in.
CREATE_TABLE = (
    f"CREATE TABLE orders ({', '.join(map(' '.join, _COLUMNS.items()))}, dialect TEXT NOT NULL DEFAULT 'fix44')"
)

_RARE_TERMS = {name: each.default for name, each in signature(Terms).parameters.items() if name not in _COLUMNS}
_EXTRA_DEFAULTS: dict[str, Any] = _RARE_TERMS | {"why": None, "leg_notionals": ()}
# For the fields in `extra` that JSON does not give back as they were.
_FROM_JSON: dict[str, Callable[[Any], Any]] = {
    "legs": lambda legs: tuple(Leg(*leg) for leg in legs),
    "why": lambda why: Explanation(Reason(why[0]), why[1]),
    "leg_notionals": tuple,
}

order_columns = attrgetter(*_ORDER_COLUMNS)
terms_columns = attrgetter(*_TERMS_COLUMNS)
rare_terms = attrgetter(*_RARE_TERMS)
PLAIN_TERMS = tuple(_RARE_TERMS.values())  # what `rare_terms` gives for an order that sets none of them


def extra(order: Order) -> str:
    fields = {}
    if (rare := rare_terms(order.terms)) != PLAIN_TERMS:
        fields = {name: value for name, value in zip(_RARE_TERMS, rare, strict=True) if value != _RARE_TERMS[name]}
    if order.why is not None:
        fields["why"] = order.why.reason.value, order.why.text
    if order.leg_notionals:
        fields["leg_notionals"] = order.leg_notionals
    return to_json(fields).decode()


# `order_from` lays out an order's values under these names, and picks each constructor's arguments from them.
_NAMES = [*_COLUMNS, *_EXTRA_DEFAULTS, "terms"]
_terms_arguments = itemgetter(*map(_NAMES.index, signature(Terms).parameters))
_order_arguments = itemgetter(*(_NAMES.index(name) for name in signature(Order).parameters if name in _NAMES))
_NOTIONAL, _EXTRA = _NAMES.index("notional"), _NAMES.index("extra")
_NO_EXTRA = tuple(_EXTRA_DEFAULTS.values())
# A million orders have a handful of values in these columns, so they share the strings.
_SHARED = [
    _NAMES.index(name)
    for name, kind in (_ORDER_COLUMNS | _TERMS_COLUMNS).items()
    if kind == "TEXT" and name not in ("cl_ord_id", "series")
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
