"""The record of trades."""

from functools import partial

from fixgw.dialects import exec_ids
from fixgw.venue.clock import iso_time
from fixgw.venue.venue import Venue
from fixgw.venue.views.pages import Json, ids_after, page
from matching.model.orders import Side
from matching.model.prices import format_price
from matching.model.trades import Trade

# Trades have no index by series, since every trade would pay for it. A request searches this many, so a quiet series
# gives a short page, and `next` goes on from there.
ROWS_SEARCHED = 20_000


def trades(venue: Venue, after: str | None, limit: int, series: str | None, newest_first: bool) -> Json:
    ids = ids_after(venue.store.trades.span(), after, newest_first)
    searched = venue.store.trades.within_reach(ids, ROWS_SEARCHED)
    found = venue.store.trades.among(searched, series, limit + 1)
    return page(found, limit, partial(_trade, venue), "trade_id", searched[-1] if len(searched) < len(ids) else None)


def _trade(venue: Venue, trade: Trade) -> Json:
    return {
        "trade_id": str(trade.id),
        "time": iso_time(trade.time),
        "series": trade.series,
        "quantity": trade.quantity,
        "price": format_price(trade.price),
        "status": "busted" if trade.busted else "corrected" if trade.corrections else "traded",
        "away_market": trade.away_market or None,
        "buy": _party(venue, trade, "buy"),
        "sell": _party(venue, trade, "sell"),
    }


def _party(venue: Venue, trade: Trade, side: Side) -> Json | None:
    """None for the house or an away market."""
    order = venue.store.orders.find(trade.order_on(side))
    if order is None:
        return None
    # One report of a leg may cover several trades, so no ExecID stands for that side of this one.
    exec_id = None if order.terms.legs else exec_ids.of_fill(trade.id, side, trade.corrections)
    return {"session": order.owner, "order_id": str(order.id), "cl_ord_id": order.terms.cl_ord_id, "exec_id": exec_id}
