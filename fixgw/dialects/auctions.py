"""Auctions in FIX: a NewOrderCross starts one, an IOI announces it, and an order with that IOIID(23) responds."""

from dataclasses import replace
from functools import reduce

from fixgw.dialects.reports import AuctionNotice
from fixgw.dialects.requests import OrderReader, simple_form
from fixgw.session.session import reverse_route
from fixgw.wire.encoding import copied
from fixgw.wire.message import Entry, Message
from fixgw.wire.timestamps import format_timestamp
from matching.model.commands import NewCross
from matching.model.events import AuctionEnded
from matching.model.legs import Legs
from matching.model.orders import Terms
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason
from matching.rules.acceptance import earliest

_AGENCY = "A"  # OrderCapacity(528)
# A stock FIX 4.4 dictionary allows only S, M or L in IOIQty(27), which it requires. OrderQty(38) has the size.
_IOI_QTY = "M"


def read_cross(reader: OrderReader, message: Message) -> NewCross:
    sides: list[Terms] = []
    decode_errors: list[Explanation] = []
    for entry in _agency_first(message):
        fields = message.fields | entry.fields
        terms, decode_error = reader.terms(fields, simple_form(fields, frozenset(fields)), reverse_route(message))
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


def announcement(notice: AuctionNotice) -> str:
    """The body of an IOI. It does not say whose order it is."""
    event, terms, transact_time = notice.event, notice.event.terms, format_timestamp(notice.time)
    about = f"55={terms.underlying}\x01{_legs(terms.legs)}" if terms.legs else f"55={terms.series}\x01"
    side = 1 if terms.side == "buy" else 2
    common = f"{about}54={side}\x0127={_IOI_QTY}\x0158={event.kind.name}\x0160={transact_time}\x01"
    if isinstance(event, AuctionEnded):
        return f"23={event.auction_id}-END\x0128=C\x0126={event.auction_id}\x01{common}"
    price = f"44={format_price(terms.price)}\x01" if terms.type == "limit" else ""
    return (
        f"23={event.auction_id}\x0128=N\x01{common}38={event.quantity}\x01{price}62={format_timestamp(event.ends)}\x01"
    )


def _legs(legs: Legs) -> str:
    group = "".join(
        f"600={series}\x01623={abs(ratio)}\x01624={1 if ratio > 0 else 2}\x01682={_IOI_QTY}\x01"
        for series, ratio in legs
    )
    return f"555={len(legs)}\x01{group}"


def _agency_first(message: Message) -> list[Entry]:
    """The side that CrossPrioritization(550) names; or else the one with agency capacity; or else the first."""
    prioritized = message.fields[550]
    return sorted(
        message.groups[552], key=lambda side: (side.fields[54] != prioritized, side.fields.get(528) != _AGENCY)
    )
