"""What the views share: cursors, pages, and values that may be absent."""

import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from fixgw.venue.clock import iso_time
from fixgw.venue.errors import ActionRefused
from matching.model.prices import format_price

T = TypeVar("T")
Json = dict[str, Any]

CURSOR = re.compile(r"(\d{1,18})(?:\.(\d{1,9}))?", re.ASCII)


def cursor(after: str | None) -> tuple[int, int]:
    """An ID and, for a message, its number in that row of the journal. The first page starts after (0, 0)."""
    match = CURSOR.fullmatch(after or "0")
    if match is None:
        raise bad_cursor(after)
    return int(match[1]), int(match[2] or 0)


def bad_cursor(after: str | None) -> ActionRefused:
    return ActionRefused(f"after is {after!r}, and must be the `next` of an earlier page")


def ids_after(ids: range, after: str | None, newest_first: bool) -> range:
    """The IDs that earlier pages have not covered, in the order asked for."""
    if after:
        last = cursor(after)[0]
        ids = range(ids.start, min(ids.stop, last)) if newest_first else range(max(ids.start, last + 1), ids.stop)
    return ids[::-1] if newest_first else ids


def page(found: Sequence[T], limit: int, show: Callable[[T], Json], key: str, searched_to: int | None = None) -> Json:
    """One page of `found`, which must have more than `limit` items if there is another page.

    `key` names the field of an item that serves as a cursor. `searched_to` is where an unfinished search stopped.
    """
    items = [show(each) for each in found[:limit]]
    following = items[-1][key] if len(found) > limit else searched_to
    return {"items": items, "next": None if following is None else str(following)}


def price_or_none(price: int) -> str | None:
    return format_price(price) if price else None


def time_or_none(ms: int | None) -> str | None:
    return iso_time(ms) if ms else None
