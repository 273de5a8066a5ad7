"""Turns settings and control actions back into what a person would type."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, get_args

from pydantic import BaseModel

from fixgw.dialects.definition import Definition
from fixgw.settings.loading import load_settings
from fixgw.settings.model import Settings, listing_of
from fixgw.settings.values import Milliseconds, NetPrice, Price
from fixgw.venue.actions import Action
from fixgw.venue.actions.venue import LONGEST_ADVANCE_MS
from fixgw.venue.clock import iso_time
from matching.model.prices import format_price

_CREDENTIALS = ("username", "password_env", "password_file")
# Prices and durations are held as integers, so only their validator tells them apart from counts.
_READ_PRICES = (get_args(Price)[1], get_args(NetPrice)[1])
_READS_SECONDS = get_args(Milliseconds)[1]


def typed_venue(settings: Settings, start_ms: int) -> dict[str, object]:
    """The settings as a scenario's `venue`, with no other file, no password, and a clock that waits for `advance`."""
    # The recorded steps have their own resets.
    hours = settings.hours and settings.hours.model_copy(update={"sequence_reset": False})
    house = settings.house
    if house:  # A venue file may inherit a quote for a series that it does not list, but may not state one.
        quotes = {series: quote for series, quote in house.quotes.items() if listing_of(series, settings.listings())}
        house = house.model_copy(update={"quotes": quotes})
    unstated = {"clock": "real", "start_time": None, "sessions": None}
    scripted = settings.model_copy(update={"hours": hours, "house": house, **unstated})
    venue = {"extends": settings.profile, "start_time": iso_time(start_ms)}
    sessions = [
        {"comp_id": each.comp_id} | _differences(each, settings.session_defaults) for each in settings.sessions or ()
    ]
    listed = {} if settings.sessions is None else {"sessions": sessions}
    return venue | _differences(scripted, load_settings(settings.profile)) | listed


def typed_arguments(action: Action) -> dict[str, object]:
    return _differences(action, None)


def advances(ms: int) -> Iterator[dict[str, str]]:
    """The arguments of each `advance` that it takes for this much time to pass."""
    for done in range(0, ms, LONGEST_ADVANCE_MS):
        yield {"seconds": _typed_seconds(min(ms - done, LONGEST_ADVANCE_MS))}


def _typed_seconds(ms: int) -> str:
    return format(Decimal(ms).scaleb(-3).normalize(), "f")


def _differences(model: BaseModel, inherited: object) -> dict[str, object]:
    """The keys whose values are not the inherited ones or, where nothing is inherited, the defaults."""
    stated = {}
    for name, field in type(model).model_fields.items():
        value, usual = getattr(model, name), getattr(inherited, name, field.default)
        if value != usual and name not in _CREDENTIALS:
            stated[field.alias or name] = _typed(value, usual, [*field.metadata, *_parts(field.annotation)])
    return stated


def _typed(value: object, usual: object, annotations: list[Any]) -> object:
    if isinstance(value, Definition):
        return value.source
    if isinstance(value, BaseModel):
        return _differences(value, usual)
    if isinstance(value, dict):
        return {str(key): _typed(each, None, []) for key, each in value.items()}
    if isinstance(value, tuple):
        return [_typed(each, None, []) for each in value]
    if isinstance(value, int) and any(each in annotations for each in _READ_PRICES):
        return format_price(value)
    if isinstance(value, int) and _READS_SECONDS in annotations:
        return _typed_seconds(value)
    return value


def _parts(annotation: object) -> Iterator[object]:
    for part in get_args(annotation):
        yield part
        yield from _parts(part)
