"""The rulebooks that the random runs are held under."""

from dataclasses import replace
from functools import cache

from fixgw.settings.loading import load_settings
from matching.model.prices import CENT, Increments
from matching.model.rulebook import Listing

PROFILES = ("phlx-2018", "nom-2018", "bx-2018", "phlx-2013", "phlx-2008", "phlx-2006", "phlx-2005")
VENUES = (*PROFILES, "demo", "custom", "everything")


@cache
def rulebook_of(venue):
    if venue == "everything":  # all three auctions, with LULD and a timed strategy opening
        changes = {"market_exhaust": True, "strategy_opening_ms": 1000, "queue_market_orders_in_halt": True}
        return replace(rulebook_of("phlx-2018"), auction_quote_range=10 * CENT, **changes)
    if venue != "custom":
        return load_settings(venue).rulebook()
    # The settings that no profile turns on, and manual handling together with LULD.
    classes = {"XYZ": Listing(), "ABC": Listing(Increments.PENNY, multiply_listed=False)}
    changes = {"luld": True, "queue_market_orders_in_halt": True, "opening_ms": 1000, "start_open": False}
    return replace(rulebook_of("phlx-2006"), classes=classes, **changes)
