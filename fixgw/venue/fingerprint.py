"""The settings that stored data depends on, and so cannot change under it."""

import json
from collections.abc import Iterator
from typing import Any

from fixgw.settings.hours import WEEK
from fixgw.settings.model import Settings
from fixgw.store.errors import StoreError
from fixgw.store.store import Store
from matching.model.prices import format_price
from matching.model.rulebook import HouseQuote

_PRICES = ("rules.zero_bid.max_spread", "rules.zero_bid.price")


def fingerprint(settings: Settings) -> dict[str, Any]:
    """Values by their keys in a venue file. A class or a series may be added later, so each has a key of its own."""
    values: dict[str, Any] = {
        "comp_id": settings.comp_id,
        "extends": settings.profile,
        "clock": settings.clock,
        "time_zone": settings.time_zone,
        "hours": settings.hours and "set",
        "house": settings.house and "set",
        "classes": None if settings.classes is None else "set",
        **dict(_flat("rules", settings.rules.model_dump(mode="json"))),
    }
    values |= {key: format_price(values[key]) for key in _PRICES if values[key] is not None}
    if hours := settings.hours:
        values |= {"hours.pre_open": str(hours.pre_open), "hours.open": str(hours.open)}
        values |= {"hours.close": str(hours.close), "hours.days": " ".join(sorted(hours.days, key=WEEK.index))}
    if house := settings.house:  # a series in use keeps the quote that it has, so a change would only half apply
        values["house.default"] = house.default and _quote(house.default.house_quote())
        values |= {f"house.quotes.{series}": _quote(quote.house_quote()) for series, quote in house.quotes.items()}
        values["house.quotes"] = f"for {len(house.quotes)} series"
    for underlying, listing in (settings.listings() or {}).items():
        key = f"classes.{underlying}"
        values[f"{key}.increments"] = listing.increments.value
        values[f"{key}.multiply_listed"] = listing.multiply_listed
        values[f"{key}.series"] = None if listing.series is None else "set"
        values |= {f"{key}.series.{series}": "listed" for series in listing.series or ()}
    return values


def check(store: Store, stored: dict[str, Any], current: dict[str, Any]) -> None:
    """Only stored keys count, so that a setting that a later release adds does not shut old data out."""
    for key, value in stored.items():
        if current.get(key) != value:
            raise StoreError(
                f"The data directory {store.directory} belongs to other settings: {key} was {_shown(value)}, and is "
                f"now {_shown(current.get(key))}. Use the earlier settings, another --data-dir, or --fresh to erase it."
            )


def _quote(quote: HouseQuote) -> str:
    return f"{quote.bid_size} at {format_price(quote.bid)} by {quote.ask_size} at {format_price(quote.ask)}"


def _flat(prefix: str, mapping: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in mapping.items():
        if isinstance(value, dict):
            yield from _flat(f"{prefix}.{key}", value)
        else:
            yield f"{prefix}.{key}", value


def _shown(value: Any) -> str:
    return "not set" if value is None else value if isinstance(value, str) else json.dumps(value)
