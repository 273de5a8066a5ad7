"""The venue's state, ready for JSON. Prices are decimal strings, and times are ISO 8601 in UTC.

A view runs between two FIX messages, so a search does a few milliseconds' work and then leaves the rest to `next`.
"""

from fixgw.venue.views.blotter import orders
from fixgw.venue.views.clients import findings, refusals, sessions
from fixgw.venue.views.market import auctions, book, chain, classes, halts, status
from fixgw.venue.views.message_log import message, message_types, messages
from fixgw.venue.views.pages import Json
from fixgw.venue.views.story import order
from fixgw.venue.views.trade_record import trades

__all__ = [
    "Json",
    "auctions",
    "book",
    "chain",
    "classes",
    "findings",
    "halts",
    "message",
    "message_types",
    "messages",
    "order",
    "orders",
    "refusals",
    "sessions",
    "status",
    "trades",
]
