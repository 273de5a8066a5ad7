"""Auctions in FIX: a NewOrderCross starts one, an IOI announces it, and an order with that IOIID(23) responds."""

import re
from dataclasses import replace
from functools import reduce

from fixgw.dialects import instrument
from fixgw.dialects.bodies import Body
from fixgw.dialects.definition import Definition
from fixgw.dialects.reports import AuctionNotice
from fixgw.dialects.requests import OrderReader
from fixgw.session.session import reverse_route
from fixgw.wire.encoding import copied
from fixgw.wire.message import Entry, Message
from fixgw.wire.timestamps import format_timestamp
from matching.model.commands import NewCross
from matching.model.events import AuctionEnded
from matching.model.orders import Terms
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason
from matching.rules.acceptance import earliest

_AGENCY = "A"  # OrderCapacity(528)
# A stock dictionary allows only S, M or L in IOIQty(27), which it requires. OrderQty(38) has the size.
_IOI_QTY = "M"


def read_cross(reader: OrderReader, message: Message) -> NewCross:
    sides: list[Terms] = []
    decode_errors: list[Explanation] = []
    for entry in _agency_first(message):
        fields = message.fields | entry.fields
        side = replace(message, fields=fields, groups={**message.groups, **entry.groups}, tags=frozenset(fields))
        terms, decode_error = reader.terms(fields, reader.simple_form(side), reverse_route(message))
        terms.role = "initiator" if sides else "agency"
        terms.echo += copied(fields, (548, 549))
        sides.append(terms)
        decode_errors += [decode_error] if decode_error else []
    if message.groups.get(555):  # Symbol(55) is then no series, but the legs are the fault to report
        sides = [replace(terms, legs=()) for terms in sides]
        decode_errors = [Explanation(Reason.UNSUPPORTED_ORDER, "a cross is in one series, and has no legs")]
    return NewCross(
        reader.owner,
        tuple(sides),
        reduce(earliest, decode_errors) if decode_errors else None,
        message.fields.get(97) == "Y",
    )


def announcement(notice: AuctionNotice, definition: Definition) -> Body | None:
    """The body of an IOI. It does not say whose order it is. None if the dialect cannot name what is auctioned."""
    event, terms, digits = notice.event, notice.event.terms, definition.timestamp_digits
    layout = definition.published.body_layout("6") if definition.serves("6") else None
    if layout is None or (terms.legs and 555 not in layout.groups):
        return None
    about = instrument.in_form({55: terms.series}, layout.tags, definition.spells_out_series)
    if terms.legs:
        legs: list[Body] = [
            {600: series, 623: str(abs(ratio)), 624: "1" if ratio > 0 else "2", 682: _IOI_QTY}
            for series, ratio in terms.legs
        ]
        about = {55: terms.underlying, 555: legs}
    side = "1" if terms.side == "buy" else "2"
    common = about | {54: side, 27: _IOI_QTY, 58: event.kind.name, 60: format_timestamp(notice.time, digits)}
    if isinstance(event, AuctionEnded):
        return {23: f"{event.auction_id}-END", 28: "C", 26: str(event.auction_id), **common}
    body: Body = {23: str(event.auction_id), 28: "N", **common, 38: str(event.quantity)}
    if 38 not in layout.tags:  # as in FIX 4.2
        body[58] = f"{event.kind.name}: {event.quantity} contracts"
    if terms.type == "limit":
        body[44] = format_price(terms.price)
    return body | {62: format_timestamp(event.ends, digits)}


def with_quantity(announced: Body) -> Body:
    """An IOI whose quantity is in its Text(58), as FIX 4.4 would have it."""
    told = re.fullmatch(r"(\w+): (\d+) contracts", str(announced.get(58, "")))
    return announced | {58: told[1], 38: told[2]} if told and 38 not in announced else announced


def _agency_first(message: Message) -> list[Entry]:
    """The side that CrossPrioritization(550) names; or else the one with agency capacity; or else the first."""
    prioritized = message.fields.get(550)
    return sorted(
        message.groups[552], key=lambda side: (side.fields.get(54) != prioritized, side.fields.get(528) != _AGENCY)
    )
