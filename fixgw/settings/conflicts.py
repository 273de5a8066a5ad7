"""Finds settings that are each valid but do not fit together."""

from collections.abc import Iterator

from fixgw.settings.market import Quote
from fixgw.settings.model import Settings, listing_of
from fixgw.settings.schema import KeyPath
from matching.model.prices import Increments, format_price
from matching.model.series import underlying_of

Conflict = tuple[KeyPath, str]


def conflicts(merged: Settings, stated: Settings) -> Iterator[Conflict]:
    """What is wrong in `merged`, which is one file's `stated` settings laid over those that it extends."""
    yield from _in_hours(merged)
    yield from _in_classes(merged)
    yield from _in_house(merged, stated)
    yield from _in_copies(merged)
    yield from _in_tls(merged)
    if len(merged.sessions or ()) > merged.limits.sessions:
        yield ("sessions",), f"more sessions are listed than limits.sessions allows ({merged.limits.sessions})"


def _in_hours(merged: Settings) -> Iterator[Conflict]:
    hours = merged.hours
    if hours and hours.pre_open > hours.open:
        yield ("hours",), f"pre_open ({hours.pre_open}) must not be after open ({hours.open})"
    if hours and hours.close <= hours.open:
        yield ("hours",), f"close ({hours.close}) must be after open ({hours.open}), on a 24-hour clock"


def _in_copies(merged: Settings) -> Iterator[Conflict]:
    for index, listed in enumerate(merged.sessions or ()):
        if listed.copies is not None and listed.with_defaults(merged.session_defaults).role != "drop_copy":
            yield ("sessions", index, "copies"), "only a session with role: drop_copy gets copies"
        for position, comp_id in enumerate(listed.copies or ()):
            if (copied := merged.session(comp_id)) is None or copied.role == "drop_copy":
                yield (
                    ("sessions", index, "copies", position),
                    f"{comp_id} is not listed as a session that enters orders",
                )


def _in_tls(merged: Settings) -> Iterator[Conflict]:
    if merged.tls is None:
        return
    if merged.tls.client_names and merged.tls.client_ca is None:
        yield ("tls", "client_names"), "clients show certificates only if tls.client_ca is given"
    for comp_id in merged.tls.client_names:
        if merged.session(comp_id) is None:
            yield ("tls", "client_names", comp_id), f"{comp_id} is not listed under sessions"


def _in_classes(merged: Settings) -> Iterator[Conflict]:
    listed = set()
    for index, each in enumerate(merged.classes or ()):
        for position, series in enumerate(each.series or ()):
            listed.add(series)
            if underlying_of(series) != each.underlying:
                yield ("classes", index, "series", position), f"{series} is not a series of {each.underlying}"
    if len(listed) > merged.limits.series:
        yield ("classes",), f"more series are listed than limits.series allows ({merged.limits.series})"


def _in_house(merged: Settings, stated: Settings) -> Iterator[Conflict]:
    if merged.house is None:
        return
    listings = merged.listings()
    if merged.house.default:
        for increments in [each.increments for each in listings.values()] if listings else [Increments.STANDARD]:
            yield from _in_quote(("house", "default"), merged.house.default, increments)
    for series, quote in merged.house.quotes.items():
        path = ("house", "quotes", series)
        if listing := listing_of(series, listings):
            yield from _in_quote(path, quote, listing.increments)
        elif stated.house and series in stated.house.quotes:
            yield path, "this series is not listed under classes"


def _in_quote(path: KeyPath, quote: Quote, increments: Increments) -> Iterator[Conflict]:
    for side, price in (("bid", quote.bid), ("ask", quote.ask)):
        if price and price % increments.at(price):
            step = format_price(increments.at(price))
            yield (*path, side), f"{format_price(price)} is not a multiple of {step}, the {increments} increment"
    if quote.bid and quote.ask and quote.bid >= quote.ask:
        yield path, f"the bid {format_price(quote.bid)} must be below the ask {format_price(quote.ask)}"
