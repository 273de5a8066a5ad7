"""Order messages to requests: commands for the exchange, and questions about orders.

Reading never fails. A value that an order's terms cannot hold becomes the command's `decode_error`, which the exchange
weighs with its own checks, so that an order with several faults is always rejected for the same one.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from fixgw.dialects import codes, instrument, meanings, multileg
from fixgw.dialects.bodies import Body, body_of, entry_of
from fixgw.dialects.definition import Definition
from fixgw.dialects.echo import Echoes
from fixgw.dialects.forms import Form, FormReader
from fixgw.dialects.notes import read_echo, read_notes
from fixgw.session.session import reverse_route
from fixgw.wire.encoding import copied
from fixgw.wire.message import Message
from fixgw.wire.standard import label
from fixgw.wire.timestamps import parse_timestamp
from matching.model.commands import Cancel, Command, MassCancel, NewOrder, Replace, Response, Scope
from matching.model.orders import Terms
from matching.model.prices import parse_price
from matching.model.reasons import Explanation, Reason
from matching.rules.acceptance import earliest

NEW_ORDERS = frozenset({"D", "AB", "s"})
REPLACES = frozenset({"G", "AC"})
AMENDMENTS = REPLACES | {"F"}
COMPLEX_ORDERS = frozenset({"AB", "AC"})
WITH_TERMS = REPLACES | {"D", "AB"}  # each states all the terms of one order

FindTerms = Callable[[str, str], Terms | None]  # of an owner's order, by any of its ClOrdIDs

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


class OrderReader:
    """Reads the order messages of one FIX session."""

    def __init__(
        self, definition: Definition, forms: FormReader, echoes: Echoes, defaults: OrderDefaults, find_terms: FindTerms
    ) -> None:
        self.owner, self._firm, self._routable, self._reenter, self._require_position_effect = defaults
        self.simple_form, self._complex_form = forms.simple, forms.complex
        self._definition = definition
        self._echoes = echoes
        self._find_terms = find_terms
        # An echoed field outlasts a replace that leaves it out, unless it would change how the order trades.
        instructing = definition.meanings.tags({*meanings.VALUE_WORDS} - {*meanings.CAPACITIES, meanings.UNSUPPORTED})
        sized = [definition.meanings.field(word) for word in meanings.SIZED_INSTRUCTIONS]
        lasting = (tag for tag in definition.echo if tag not in (*instructing, *sized))
        self._inherited = (*definition.inherits, *definition.inherits_if_absent, *lasting)
        spreads = definition.dictionary.body_layout("AB").tags if definition.serves("AB") else (54,)
        self._spreads_have_no_side = 54 not in spreads

    def new_order(self, message: Message) -> NewOrder:
        fields = message.fields
        form = self.simple_form(message) if message.msg_type == "D" else self._complex_form(message)
        terms, decode_error = self.terms(fields, form, reverse_route(message))
        if 23 not in fields:
            return NewOrder(self.owner, terms, decode_error, fields.get(97) == "Y")
        # An order with an auction's IOIID(23) is a response to it.
        ioi_id, terms.role = fields[23], "response"
        terms.auction_id = int(ioi_id) if ioi_id.isascii() and ioi_id.isdecimal() and len(ioi_id) < 16 else 0
        return Response(self.owner, terms, decode_error, fields.get(97) == "Y")

    def replace(self, message: Message) -> Replace:
        if self._inherited and (earlier := self._find_terms(self.owner, message.fields[41])):
            message = self._with_inherited(message, earlier)
        fields = message.fields
        form = self.simple_form(message) if message.msg_type == "G" else self._complex_form(message)
        terms, decode_error = self.terms(fields, form, reverse_route(message))
        keeps_priority = self._definition.size_cut_keeps_priority
        return Replace(self.owner, fields[41], terms, decode_error, fields.get(97) == "Y", keeps_priority)

    def cancel(self, message: Message) -> Cancel:
        fields = message.fields
        # Many an OMS names only the root in a cancel, so a series that cannot be read is not held against it.
        series = self.simple_form(message).series or None
        side = codes.STRATEGY_SIDES.get(fields[54], "other") if 54 in fields else None
        if self._spreads_have_no_side and side != "buy":
            earlier = self._find_terms(self.owner, fields[41])
            side = None if earlier and earlier.legs else side
        return Cancel(self.owner, fields[41], fields[11], side, series, fields.get(97) == "Y")

    def _with_inherited(self, message: Message, earlier: Terms) -> Message:
        notes = read_notes(earlier.notes)
        had: Body = self._echoes.reworded(read_echo(earlier.echo)) | self._echoes.own_fields(notes, earlier.capacity)
        had |= notes.fields if notes.dialect == self._definition.name else {}
        own = {tag: value for tag, value in body_of(message).items() if tag not in self._definition.inherits}
        whole = entry_of({tag: had[tag] for tag in self._inherited if tag in had} | own)
        return replace(message, fields=whole.fields, groups=whole.groups, tags=frozenset(whole.fields))

    def mass_cancel(self, message: Message) -> MassCancel:
        fields = message.fields
        scope = _read_scope(fields, 530)
        if isinstance(scope, Explanation):
            return MassCancel(self.owner, fields[11], Scope(), scope, fields.get(97) == "Y")
        return MassCancel(self.owner, fields[11], scope, None, fields.get(97) == "Y")

    def terms(self, fields: Mapping[int, str], form: Form, reply_to: str) -> tuple[Terms, Explanation | None]:
        """The terms, and the first reason why they are not all that the order asked for."""
        order_type, legs, decode_error = form.type, form.legs, form.decode_error
        quantity = read_quantity(fields.get(38, ""))
        price = _price(fields.get(44, "")) if order_type not in {"market", "stop"} else 0
        terms = Terms(
            fields[11],
            form.series,
            form.side,
            order_type,
            form.time_in_force,
            quantity or 0,
            price or 0,
            form.echo,
            reply_to,
            self._routable if form.routable is None else form.routable,
            self._reenter,
            legs,
            form.firm or self._firm,
            form.capacity,
            form.notes,
        )
        if not quantity or quantity == codes.HUGE_QUANTITY:
            decode_error = _unreadable(terms, decode_error, fields, 38, quantity_error(fields.get(38), 38))
        if not price and order_type in ("limit", "stop_limit"):
            if price == 0 and legs is not None:
                terms.echo += "44=0\x01"  # an even net price, which a report would otherwise leave out
            else:
                decode_error = _unreadable(terms, decode_error, fields, 44, _price_error(fields, 44, legs is not None))
        if order_type in {"stop", "stop_limit"}:
            terms.stop_price = _price(fields.get(99, "")) or 0
            if not terms.stop_price:
                decode_error = _unreadable(terms, decode_error, fields, 99, _price_error(fields, 99))
        if form.time_in_force == "gtd":
            _read_expiry(terms, fields)
        if self._require_position_effect and not _has_position_effect(form.echo, bool(legs)):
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


def _has_position_effect(echo: str, has_legs: bool) -> bool:
    return "\x0177=" in f"\x01{echo}" or (has_legs and multileg.has_position_effects(echo))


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
    detail = "stop_price" if tag == 99 else ""
    if tag not in fields:
        return Explanation(Reason.INVALID_PRICE, f"{label(tag)} is missing, and this {label(40)} needs it", detail)
    rule = "below 100000000 and in pennies" if is_net else "above zero, below 100000000 and on the minimum increment"
    return Explanation(Reason.INVALID_PRICE, f"{label(tag)} is {fields[tag]}, and must be {rule}", detail)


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
