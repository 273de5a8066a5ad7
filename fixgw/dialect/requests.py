"""Order messages to commands. What cannot be put into an order's terms becomes its flaw, and so its reject."""

import re
from collections.abc import Mapping
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from fixgw.dialect import codes, instrument
from fixgw.session.session import reverse_route
from fixgw.wire.dictionary import label
from fixgw.wire.message import Message
from fixgw.wire.timestamps import parse_timestamp
from matching.commands import Cancel, MassCancel, NewOrder, Replace, Scope
from matching.orders import OrderType, Side, Terms, TimeInForce
from matching.prices import parse_price
from matching.reasons import Reason, Why
from matching.rules.acceptance import earliest

_ECHOED = (1, 77, 528)
# Orders mostly differ only in ClOrdID, quantity and price, so the rest of one is read once and remembered.
_FORM_TAGS = (*instrument.TAGS, *_ECHOED, 54, 40, 59, 18, 100, 110)
_WHOLE = re.compile(r"(-?)0*(\d*)(?:\.0*)?", re.ASCII)

_price = lru_cache(maxsize=4096)(parse_price)


class Form(NamedTuple):
    series: str
    side: Side
    type: OrderType
    time_in_force: TimeInForce
    routable: bool | None
    echo: str
    flaw: Why | None


class Requests:
    """Reads the order messages of one FIX session."""

    def __init__(self, owner: str, routable: bool, require_position_effect: bool) -> None:
        self._owner = owner
        self._routable = routable
        self._require_position_effect = require_position_effect

    def new_order(self, message: Message) -> NewOrder:
        terms, flaw = self._terms(message)
        return NewOrder(self._owner, terms, flaw, message.fields.get(97) == "Y")

    def replace(self, message: Message) -> Replace:
        terms, flaw = self._terms(message)
        return Replace(self._owner, message.fields[41], terms, flaw, message.fields.get(97) == "Y")

    def cancel(self, message: Message) -> Cancel:
        fields = message.fields
        # Many an OMS names only the root in a cancel, so a series that cannot be read is not held against it.
        form = _form(*map(fields.get, _FORM_TAGS))
        return Cancel(self._owner, fields[41], fields[11], form.side, form.series or None, fields.get(97) == "Y")

    def mass_cancel(self, message: Message) -> MassCancel:
        fields = message.fields
        scope = read_scope(fields, 530)
        if isinstance(scope, Why):
            return MassCancel(self._owner, fields[11], Scope(), scope, fields.get(97) == "Y")
        return MassCancel(self._owner, fields[11], scope, None, fields.get(97) == "Y")

    def _terms(self, message: Message) -> tuple[Terms, Why | None]:
        fields = message.fields
        series, side, order_type, time_in_force, routable, echo, flaw = _form(*map(fields.get, _FORM_TAGS))
        quantity = _quantity(fields.get(38, ""))
        price = _price(fields.get(44, "")) if order_type != "market" and order_type != "stop" else 0
        terms = Terms(
            fields[11],
            series,
            side,
            order_type,
            time_in_force,
            quantity or 0,
            price or 0,
            echo,
            reverse_route(message),
            self._routable if routable is None else routable,
        )
        if not quantity or quantity == codes.HUGE_QUANTITY:
            flaw = _flawed(terms, flaw, fields, 38, _quantity_flaw(fields.get(38)))
        if not price and order_type in ("limit", "stop_limit"):
            flaw = _flawed(terms, flaw, fields, 44, _price_flaw(fields, 44))
        if order_type in ("stop", "stop_limit"):
            terms.stop_price = _price(fields.get(99, "")) or 0
            if not terms.stop_price:
                flaw = _flawed(terms, flaw, fields, 99, _price_flaw(fields, 99))
        if time_in_force == "gtd":
            _read_expiry(terms, fields)
        if self._require_position_effect and 77 not in fields:
            flaw = earliest(flaw, Why(Reason.POSITION_EFFECT_REQUIRED, f"this exchange requires {label(77)}"))
        return terms, flaw


def read_scope(fields: Mapping[int, str], type_tag: int) -> Scope | Why:
    """The orders that a mass cancel or a mass status request is about."""
    side = codes.SIDES.get(fields[54], "other") if 54 in fields else None
    match fields[type_tag]:
        case "1":
            series = instrument.read_series(fields)
            return series if isinstance(series, Why) else Scope(series=series, side=side)
        case "2":
            underlying = instrument.read_underlying(fields)
            return underlying if isinstance(underlying, Why) else Scope(underlying=underlying, side=side)
        case "7":
            return Scope(side=side)
    text = f"{label(type_tag)} {fields[type_tag]} is not offered; use 1 (a series), 2 (an underlying) or 7 (all)"
    return Why(Reason.UNSUPPORTED_ORDER, text)


@lru_cache(maxsize=32768)
def _form(*values: str | None) -> Form:
    fields = {tag: value for tag, value in zip(_FORM_TAGS, values, strict=True) if value is not None}
    fields.setdefault(59, "0")
    order_type = codes.ORDER_TYPES.get(fields.get(40, ""), "other")
    echoed = (*_ECHOED, 54, 59, 40) if order_type == "other" else (*_ECHOED, 54, 59)
    series = instrument.read_series(fields)
    return Form(
        "" if isinstance(series, Why) else series,
        codes.SIDES.get(fields[54], "other"),
        order_type,
        codes.TIMES_IN_FORCE.get(fields[59], "other"),
        codes.ROUTABLE.get(fields.get(100, "").upper()),
        instrument.echo(fields) + "".join(f"{tag}={fields[tag]}\x01" for tag in echoed if tag in fields),
        series if isinstance(series, Why) else _unsupported(fields),
    )


def _unsupported(fields: Mapping[int, str]) -> Why | None:
    offers: list[tuple[int, Mapping[str, str]]] = [
        (54, codes.SIDES),
        (40, codes.ORDER_TYPES),
        (59, codes.TIMES_IN_FORCE),
    ]
    for tag, offered in offers:
        if tag in fields and fields[tag] not in offered:
            choices = ", ".join(f"{code} ({word})" for code, word in offered.items())
            return Why(Reason.UNSUPPORTED_ORDER, f"{label(tag)} {fields[tag]} is not offered; use {choices}")
    if instructions := codes.UNSUPPORTED_INSTRUCTIONS.intersection(fields.get(18, "").split()):
        return Why(Reason.UNSUPPORTED_ORDER, f"{label(18)} {min(instructions)} is not offered")
    if _quantity(fields.get(110, "0")) not in (0, 1):
        return Why(Reason.UNSUPPORTED_ORDER, f"{label(110)} is not offered")
    return None


@lru_cache(maxsize=4096)
def _quantity(text: str) -> int | None:
    match = _WHOLE.fullmatch(text)
    quantity = int(f"{match[1]}0{match[2]}") if match else None
    return None if quantity is None or quantity < 0 else min(quantity, codes.HUGE_QUANTITY)


def _quantity_flaw(text: str | None) -> Why:
    if text is None:
        return Why(Reason.INVALID_QUANTITY, f"{label(38)} is missing")
    if _quantity(text) == codes.HUGE_QUANTITY:
        return Why(Reason.QUANTITY_LIMIT, f"{label(38)} {text} is above the limit")
    return Why(Reason.INVALID_QUANTITY, f"{label(38)} is {text}, and must be a whole number above zero")


def _price_flaw(fields: Mapping[int, str], tag: int) -> Why:
    if tag not in fields:
        return Why(Reason.INVALID_PRICE, f"{label(tag)} is missing, and this {label(40)} needs it")
    text = f"{label(tag)} is {fields[tag]}, and must be above zero, below 100000000 and on the minimum increment"
    return Why(Reason.INVALID_PRICE, text)


def _flawed(terms: Terms, flaw: Why | None, fields: Mapping[int, str], tag: int, why: Why) -> Why:
    """The terms cannot hold this value, so the reject echoes it as it was sent."""
    if tag in fields:
        terms.echo += f"{tag}={fields[tag]}\x01"
    return earliest(flaw, why)


def _read_expiry(terms: Terms, fields: Mapping[int, str]) -> None:
    terms.echo += "".join(f"{tag}={fields[tag]}\x01" for tag in (432, 126) if tag in fields)
    if 126 in fields:
        terms.expire_time = parse_timestamp(fields[126]) or 0
    elif 432 in fields and parse_timestamp(f"{fields[432]}-00:00:00") is not None:
        terms.expire_date = date.fromisoformat(fields[432]).toordinal()
