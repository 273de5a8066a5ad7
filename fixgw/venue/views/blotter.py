"""The list of orders, working and finished."""

from datetime import date
from typing import get_args

from fixgw.store.orders import OrderFilter
from fixgw.venue.clock import iso_time
from fixgw.venue.errors import ActionRefused
from fixgw.venue.venue import Venue
from fixgw.venue.views.pages import Json, ids_after, page, price_or_none, time_or_none
from matching.model.legs import Leg
from matching.model.orders import Order, Place, Status, Terms
from matching.model.prices import format_average, format_price

# Orders have no index by session, series or status, since every order would pay for it. A request searches this many,
# so a rare match gives a short page, and `next` goes on from there.
ROWS_SEARCHED = 8_000


def orders(
    venue: Venue,
    after: str | None,
    limit: int,
    session: str | None,
    series: str | None,
    status: str | None,
    waits_in: str | None = None,
    cl_ord_id: str | None = None,
    newest_first: bool = False,
) -> Json:
    _check_choice("status", status, get_args(Status))
    _check_choice("waits_in", waits_in, tuple(filter(None, get_args(Place))))
    stored, wanted = venue.store.orders, OrderFilter(session, series, status, waits_in, cl_ord_id)
    ids = ids_after(stored.span(), after, newest_first)
    searched = stored.within_reach(ids, waits_in, ROWS_SEARCHED)
    found = stored.among(searched, wanted, limit + 1)
    return page(found, limit, order_view, "order_id", searched[-1] if len(searched) < len(ids) else None)


def _check_choice(name: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value not in (None, *choices):
        raise ActionRefused(f"{name} is {value!r}, and must be one of: {', '.join(choices)}")


def order_view(order: Order) -> Json:
    terms = order.terms
    return {
        "order_id": str(order.id),
        "session": order.owner,
        "cl_ord_id": terms.cl_ord_id,
        "series": terms.series or None,
        "legs": terms.legs and [leg_view(leg) for leg in terms.legs],
        "role": terms.role,
        "side": terms.side,
        "type": terms.type,
        "time_in_force": terms.time_in_force,
        "quantity": terms.quantity,
        "price": limit_price(terms),
        "stop_price": price_or_none(terms.stop_price),
        "expires": date.fromordinal(terms.expire_date).isoformat()
        if terms.expire_date
        else time_or_none(terms.expire_time),
        "status": order.status,
        "cum_qty": order.filled,
        "leaves_qty": order.leaves,
        "avg_px": format_average(order.notional, order.filled),
        "waits_in": order.place or None,
        "received": iso_time(order.received),
        "reason": order.why and order.why.reason.value,
        "text": order.why and order.why.text,
    }


def limit_price(terms: Terms) -> str | None:
    return format_price(terms.price) if terms.price or (terms.legs and terms.type == "limit") else None


def leg_view(leg: Leg) -> Json:
    return {"series": leg.series, "side": "buy" if leg.ratio > 0 else "sell", "ratio": abs(leg.ratio)}
