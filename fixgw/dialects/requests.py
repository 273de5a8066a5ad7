"""Order messages to requests: commands for the exchange, and questions about orders.

Reading never fails. A value that an order's terms cannot hold becomes the command's `decode_error`, which the exchange
weighs with its own checks, so that an order with several faults is always rejected for the same one.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from fixgw.dialects import codes, instrument, multileg
from fixgw.session.session import reverse_route
from fixgw.wire.encoding import copied
from fixgw.wire.message import Message
from fixgw.wire.standard import label
from fixgw.wire.timestamps import parse_timestamp
from matching.model.commands import Cancel, Command, MassCancel, NewOrder, Replace, Response, Scope
from matching.model.legs import Legs, strategy_name
from matching.model.orders import Capacity, OrderType, Side, Terms, TimeInForce
from matching.model.prices import parse_price
from matching.model.reasons import Explanation, Reason
from matching.rules.acceptance import earliest

NEW_ORDERS = frozenset({"D", "AB", "s"})
REPLACES = frozenset({"G", "AC"})
AMENDMENTS = REPLACES | {"F"}

_ECHOED = (1, 77, 528)
# Orders mostly differ only in ClOrdID, quantity and price, so the rest of one is read once and remembered.
_FORM_TAGS = (*instrument.TAGS, *_ECHOED, 54, 40, 59, 18, 100, 110, 529)
_LONGEST_FORM = 200
_WHOLE = re.compile(r"(-?)0*(\d*)(?:\.0*)?", re.ASCII)

_price = lru_cache(maxsize=4096)(parse_price)


@dataclass(slots=True)
class StatusRequest:
    cl_ord_id: str
    request_id: str | None


@dataclass(slots=True)
class MassStatusRequest:
    request_id: str
    scope: Scope | Explanation


Request = Command | StatusRequest | MassStatusRequest


class OrderDefaults(NamedTuple):
    """What a FIX session's settings say of all its orders."""

    owner: str
    firm: str
    routable: bool
    reenter: bool
    require_position_effect: bool


class Form(NamedTuple):
    """All of an order but its ClOrdID, quantity, prices and expiry."""

    series: str
    side: Side
    type: OrderType
    time_in_force: TimeInForce
    routable: bool | None  # None: as the session's settings say
    capacity: Capacity
    echo: str
    decode_error: Explanation | None
    legs: Legs | None = None


class OrderReader:
    """Reads the order messages of one FIX session."""

    def __init__(self, defaults: OrderDefaults) -> None:
        self.owner, self._firm, self._routable, self._reenter, self._require_position_effect = defaults

    def new_order(self, message: Message) -> NewOrder:
        fields = message.fields
        form = simple_form(fields, message.tags) if message.msg_type == "D" else _complex_form(message)
        terms, decode_error = self.terms(fields, form, reverse_route(message))
        if 23 not in fields:
            return NewOrder(self.owner, terms, decode_error, fields.get(97) == "Y")
        # An order with an auction's IOIID(23) is a response to it.
        ioi_id, terms.role = fields[23], "response"
        terms.auction_id = int(ioi_id) if ioi_id.isascii() and ioi_id.isdecimal() and len(ioi_id) < 16 else 0
        return Response(self.owner, terms, decode_error, fields.get(97) == "Y")

    def replace(self, message: Message) -> Replace:
        fields = message.fields
        form = simple_form(fields, message.tags) if message.msg_type == "G" else _complex_form(message)
        terms, decode_error = self.terms(fields, form, reverse_route(message))
        return Replace(self.owner, fields[41], terms, decode_error, fields.get(97) == "Y")

    def cancel(self, message: Message) -> Cancel:
        fields = message.fields
        # Many an OMS names only the root in a cancel, so a series that cannot be read is not held against it.
        series = simple_form(fields, message.tags).series or None
        side = codes.STRATEGY_SIDES.get(fields[54], "other")
        return Cancel(self.owner, fields[41], fields[11], side, series, fields.get(97) == "Y")

    def mass_cancel(self, message: Message) -> MassCancel:
        fields = message.fields
        scope = _read_scope(fields, 530)
        if isinstance(scope, Explanation):
            return MassCancel(self.owner, fields[11], Scope(), scope, fields.get(97) == "Y")
        return MassCancel(self.owner, fields[11], scope, None, fields.get(97) == "Y")

    def terms(self, fields: Mapping[int, str], form: Form, reply_to: str) -> tuple[Terms, Explanation | None]:
        """The terms, and the first reason why they are not all that the order asked for."""
        series, side, order_type, time_in_force, routable, capacity, echo, decode_error, legs = form
        quantity = read_quantity(fields.get(38, ""))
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
            reply_to,
            self._routable if routable is None else routable,
        )
        terms.reenter, terms.legs, terms.firm, terms.capacity = self._reenter, legs, self._firm, capacity
        if not quantity or quantity == codes.HUGE_QUANTITY:
            decode_error = _unreadable(terms, decode_error, fields, 38, quantity_error(fields.get(38), 38))
        if not price and order_type in ("limit", "stop_limit"):
            if price == 0 and legs is not None:
                terms.echo += "44=0\x01"  # an even net price, which a report would otherwise leave out
            else:
                decode_error = _unreadable(terms, decode_error, fields, 44, _price_error(fields, 44, legs is not None))
        if order_type in ("stop", "stop_limit"):
            terms.stop_price = _price(fields.get(99, "")) or 0
            if not terms.stop_price:
                decode_error = _unreadable(terms, decode_error, fields, 99, _price_error(fields, 99))
        if time_in_force == "gtd":
            _read_expiry(terms, fields)
        if self._require_position_effect and 77 not in fields and not (legs and multileg.has_position_effects(echo)):
            decode_error = earliest(
                decode_error, Explanation(Reason.POSITION_EFFECT_REQUIRED, f"this exchange requires {label(77)}")
            )
        return terms, decode_error


def read_order_status(message: Message) -> StatusRequest:
    return StatusRequest(message.fields[11], message.fields.get(790))


def read_mass_status(message: Message) -> MassStatusRequest:
    return MassStatusRequest(message.fields[584], _read_scope(message.fields, 585))


def _read_scope(fields: Mapping[int, str], type_tag: int) -> Scope | Explanation:
    """The orders that a mass cancel or a mass status request is about."""
    side = codes.SIDES.get(fields[54], "other") if 54 in fields else None
    match fields[type_tag]:
        case "1":
            series = instrument.read_series(fields)
            return series if isinstance(series, Explanation) else Scope(series=series, side=side)
        case "2":
            underlying = instrument.read_underlying(fields)
            return underlying if isinstance(underlying, Explanation) else Scope(underlying=underlying, side=side)
        case "7":
            return Scope(side=side)
    text = f"{label(type_tag)} {fields[type_tag]} is not offered; use 1 (a series), 2 (an underlying) or 7 (all)"
    return Explanation(Reason.UNSUPPORTED_ORDER, text)


def simple_form(fields: Mapping[int, str], tags: frozenset[int]) -> Form:
    picker = _picker(tags)
    try:
        return _simple_form(picker, picker.values(fields))
    except _TooLongToRemember:
        return _read_simple_form(fields)


class _TooLongToRemember(Exception):
    """Raised for a form with long values, so that the cache does not keep them."""


class _Picker:
    """Takes the form's values from the messages that have one set of tags."""

    __slots__ = ("tags", "values")

    def __init__(self, tags: frozenset[int]) -> None:
        # Every order has Side(54). Taking it twice makes itemgetter give a tuple even if there is nothing else.
        self.tags = (54, *(tag for tag in _FORM_TAGS if tag in tags))
        self.values = itemgetter(*self.tags)


_picker = lru_cache(maxsize=1024)(_Picker)


@lru_cache(maxsize=65536)
def _simple_form(picker: _Picker, values: tuple[str, ...]) -> Form:
    if sum(map(len, values)) > _LONGEST_FORM:
        raise _TooLongToRemember
    return _read_simple_form(dict(zip(picker.tags, values, strict=True)))


def _read_simple_form(fields: Mapping[int, str]) -> Form:
    series = instrument.read_series(fields)
    form = _form(fields, codes.SIDES, instrument.echo(fields))
    return form._replace(decode_error=series) if isinstance(series, Explanation) else form._replace(series=series)


def _complex_form(message: Message) -> Form:
    fields, entries = message.fields, message.groups.get(555, [])
    form = _form(fields, codes.STRATEGY_SIDES, multileg.echo_strategy(fields))
    legs = multileg.read_legs(entries)
    form = form._replace(echo=form.echo + multileg.echo_legs(entries))
    if isinstance(legs, Explanation):
        return form._replace(decode_error=earliest(form.decode_error, legs), legs=())
    return form._replace(series=strategy_name(legs), legs=legs)


def _form(fields: Mapping[int, str], sides: Mapping[str, Side], instrument_echo: str) -> Form:
    """The echo has the account's fields before Symbol(55), where a leg's report finds them."""
    fields = {59: "0", **fields}
    order_type = codes.ORDER_TYPES.get(fields.get(40, ""), "other")
    last = (54, 59, 40) if order_type == "other" else (54, 59)
    return Form(
        "",
        sides.get(fields[54], "other"),
        order_type,
        codes.TIMES_IN_FORCE.get(fields[59], "other"),
        codes.ROUTABLE.get(fields.get(100, "").upper()),
        _capacity(fields),
        copied(fields, _ECHOED) + instrument_echo + copied(fields, last),
        _unsupported(fields, sides),
    )


def _capacity(fields: Mapping[int, str]) -> Capacity:
    if codes.AS_MARKET_MAKER in fields.get(529, "").split():
        return "market_maker"
    return codes.CAPACITIES.get(fields.get(528, ""), "customer")


def _unsupported(fields: Mapping[int, str], sides: Mapping[str, Side]) -> Explanation | None:
    offers: list[tuple[int, Mapping[str, str]]] = [
        (54, sides),
        (40, codes.ORDER_TYPES),
        (59, codes.TIMES_IN_FORCE),
    ]
    for tag, offered in offers:
        if tag in fields and fields[tag] not in offered:
            choices = ", ".join(f"{code} ({word})" for code, word in offered.items())
            return Explanation(Reason.UNSUPPORTED_ORDER, f"{label(tag)} {fields[tag]} is not offered; use {choices}")
    if instructions := codes.UNSUPPORTED_INSTRUCTIONS.intersection(fields.get(18, "").split()):
        return Explanation(Reason.UNSUPPORTED_ORDER, f"{label(18)} {min(instructions)} is not offered")
    if read_quantity(fields.get(110, "0")) not in (0, 1):
        return Explanation(Reason.UNSUPPORTED_ORDER, f"{label(110)} is not offered")
    return None


@lru_cache(maxsize=4096)
def read_quantity(text: str) -> int | None:
    match = _WHOLE.fullmatch(text)
    quantity = int(f"{match[1]}0{match[2]}") if match else None
    return None if quantity is None or quantity < 0 else min(quantity, codes.HUGE_QUANTITY)


def quantity_error(text: str | None, tag: int) -> Explanation:
    if text is None:
        return Explanation(Reason.INVALID_QUANTITY, f"{label(tag)} is missing")
    if read_quantity(text) == codes.HUGE_QUANTITY:
        return Explanation(Reason.QUANTITY_LIMIT, f"{label(tag)} {text} is above the limit")
    return Explanation(Reason.INVALID_QUANTITY, f"{label(tag)} is {text}, and must be a whole number above zero")


def _price_error(fields: Mapping[int, str], tag: int, is_net: bool = False) -> Explanation:
    if tag not in fields:
        return Explanation(Reason.INVALID_PRICE, f"{label(tag)} is missing, and this {label(40)} needs it")
    rule = "below 100000000 and in pennies" if is_net else "above zero, below 100000000 and on the minimum increment"
    return Explanation(Reason.INVALID_PRICE, f"{label(tag)} is {fields[tag]}, and must be {rule}")


def _unreadable(
    terms: Terms, decode_error: Explanation | None, fields: Mapping[int, str], tag: int, why: Explanation
) -> Explanation:
    """The terms cannot hold this value, so the reject echoes it as it was sent."""
    terms.echo += copied(fields, (tag,))
    return earliest(decode_error, why)


def _read_expiry(terms: Terms, fields: Mapping[int, str]) -> None:
    terms.echo += copied(fields, (432, 126))
    if 126 in fields:
        terms.expire_time = parse_timestamp(fields[126]) or 0
    elif 432 in fields and parse_timestamp(f"{fields[432]}-00:00:00") is not None:
        terms.expire_date = date.fromisoformat(fields[432]).toordinal()
