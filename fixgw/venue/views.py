"""The venue's state, ready for JSON. Prices are decimal strings, and times are ISO 8601 in UTC."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from importlib.metadata import version
from itertools import islice
from typing import Any, TypeVar, get_args

from fixgw.venue.clock import iso_time
from fixgw.venue.errors import ActionRefused, NotFound
from fixgw.venue.faults import Fault, FaultKind
from fixgw.venue.findings import Finding
from fixgw.venue.members import Member
from fixgw.venue.venue import Venue
from matching.book import AwayQuote, BookSide, OptionClass
from matching.legs import Leg
from matching.market import Market
from matching.orders import HOUSE, Auction, Order, Status, Terms
from matching.prices import format_average, format_price
from matching.states import Halt
from matching.timers import TimerKind

T = TypeVar("T")
Json = dict[str, Any]

_CURSOR = re.compile(r"(\d{1,18})(?:\.(\d{1,9}))?", re.ASCII)
_HEADER = re.compile(rb"\x01(35|34)=([^\x01]*)")
_DIRECTIONS = {"i": "in", "o": "out", "r": "out"}
_ROWS_SEARCHED = 2000  # a filter that matches little gives a short page, and does not hold up trading


def status(venue: Venue, now: int) -> Json:
    market = venue.desk.exchange.market
    return {
        "version": version("fixgw"),
        "profile": venue.settings.profile,
        "comp_id": venue.settings.comp_id,
        "clock": venue.settings.clock,
        "market_time": iso_time(venue.clock.market_time(now)),
        "trade_date": market.trade_date.isoformat(),
        "sessions_logged_on": sum(link.member is not None for link in venue.links),
        "working_orders": sum(len(each.orders) for owner, each in market.participants.items() if owner != HOUSE),
        "series": len(market.books),
        "classes": [_class(market, market.classes[name]) for name in sorted(market.classes)],
    }


def sessions(venue: Venue, after: str | None, limit: int) -> Json:
    names = sorted(name for name in venue.members.by_name if after is None or name > after)[: limit + 1]
    return _page([venue.members.by_name[name] for name in names], limit, partial(_session, venue), "session")


def orders(
    venue: Venue, after: str | None, limit: int, session: str | None, series: str | None, status: str | None
) -> Json:
    if status not in (None, *get_args(Status)):
        raise ActionRefused(f"status is {status!r}, and must be one of: {', '.join(get_args(Status))}")
    found = venue.store.orders.page(_cursor(after)[0], limit + 1, session, series, status)
    return _page(found, limit, _order, "order_id")


def book(venue: Venue, series: str, depth: int) -> Json:
    market = venue.desk.exchange.market
    if series not in market.books:
        raise NotFound(f"{series} has no book: it is not listed, or has not been used yet")
    found = market.books[series]
    return {
        "series": series,
        "underlying": found.option_class.underlying,
        "state": _state(market, found.option_class),
        "luld": found.option_class.luld.value,
        "bids": _levels(found.bids, depth),
        "asks": _levels(found.asks, depth),
        "away_bids": list(map(_away, found.away_bids)),
        "away_asks": list(map(_away, found.away_asks)),
        "nbbo": {
            "bid": _best(max, found.bids, found.away_bids),
            "ask": _best(min, found.asks, found.away_asks),
        },
    }


def halts(venue: Venue, after: str | None, limit: int) -> Json:
    first = _cursor(after)[0] + 1
    record = venue.desk.exchange.market.halts
    return _page([record[each] for each in range(first, first + limit + 1) if each in record], limit, _halt, "id")


def auctions(venue: Venue, after: str | None, limit: int) -> Json:
    running, last = venue.desk.exchange.market.auctions, _cursor(after)[0]
    return _page([running[each] for each in sorted(running) if each > last], limit, _auction, "auction_id")


def messages(venue: Venue, after: str | None, limit: int, session: str | None, msg_type: str | None) -> Json:
    start = _cursor(after)
    items: list[Json] = []
    searched, last = 0, after
    for row in islice(venue.store.journal.rows(start[0]), _ROWS_SEARCHED):
        searched, last = searched + 1, f"{row.id}.{len(row.kinds)}"
        if session not in (None, row.session):
            continue
        for number, (kind, frame) in enumerate(zip(row.kinds, row.frames(), strict=True), 1):
            header = {tag: value.decode("latin-1") for tag, value in reversed(_HEADER.findall(frame))}
            if (row.id, number) <= start or msg_type not in (None, header.get(b"35")):
                continue
            if len(items) == limit:
                return {"items": items, "next": items[-1]["id"]}
            seq = header.get(b"34", "")
            items.append(
                {
                    "id": f"{row.id}.{number}",
                    "session": row.session,
                    "direction": _DIRECTIONS[kind],
                    "time": iso_time(row.time),
                    "seq": int(seq) if seq.isascii() and seq.isdigit() and len(seq) < 19 else None,
                    "msg_type": header.get(b"35"),
                    "raw": frame.decode("latin-1"),
                }
            )
    return {"items": items, "next": last if searched == _ROWS_SEARCHED else None}


def findings(venue: Venue, after: str | None, limit: int, session: str | None) -> Json:
    last = _cursor(after)[0]
    found = [each for each in venue.findings.all() if each.id > last and session in (None, each.session)]
    return _page(found, limit, Finding.as_json, "id")


def _cursor(after: str | None) -> tuple[int, int]:
    match = _CURSOR.fullmatch(after or "0")
    if match is None:
        raise ActionRefused(f"after is {after!r}, and must be the `next` of an earlier page")
    return int(match[1]), int(match[2] or 0)


def _page(found: Sequence[T], limit: int, show: Callable[[T], Json], key: str) -> Json:
    """`found` runs one past the limit if there is another page."""
    items = [show(each) for each in found[:limit]]
    return {"items": items, "next": str(items[-1][key]) if len(found) > limit else None}


def _price(price: int) -> str | None:
    return format_price(price) if price else None


def _time(ms: int | None) -> str | None:
    return iso_time(ms) if ms else None


def _state(market: Market, option_class: OptionClass) -> str:
    return "halted" if market.halts_on(option_class) else option_class.phase.value


def _class(market: Market, option_class: OptionClass) -> Json:
    stock, name = option_class.stock, option_class.underlying
    in_force = market.halts_on(option_class)
    return {
        "underlying": name,
        "state": _state(market, option_class),
        "halts": [
            {"cause": halt.cause.value, "ends": _time(market.timers.due(TimerKind.HALT, str(halt.id)))}
            for halt in in_force
        ],
        "opens": _time(market.timers.due(TimerKind.OPENING, name)),
        "luld": option_class.luld.value,
        "luld_forced": stock.forced is not None,
        "pauses": _time(market.timers.due(TimerKind.LIMIT_STATE, name)),
        "lower_band": _price(stock.lower_band),
        "upper_band": _price(stock.upper_band),
        "bid": _price(stock.bid),
        "ask": _price(stock.ask),
        "increments": option_class.listing.increments.value,
        "multiply_listed": option_class.listing.multiply_listed,
        "series": len(option_class.books),
    }


def _session(venue: Venue, member: Member) -> Json:
    session = member.session
    return {
        "session": session.name,
        "comp_id": session.client_comp_id,
        "venue_comp_id": session.venue_comp_id,
        "role": member.settings.role,
        "state": member.link.connection.state.name.lower() if member.link else "disconnected",
        "peer": member.link and member.link.peer,
        "next_in": session.next_in,
        "next_out": session.next_out,
        "throttle": member.throttle and member.throttle.rate,
        "faults": [_fault(kind, fault) for kind, fault in member.faults.active.items()],
        "held": list(venue.desk.holds.by_session.get(session.name, ())),
    }


def _fault(kind: FaultKind, fault: Fault) -> Json:
    shown: Json = {"kind": kind.value, "remaining": fault.remaining, "msg_type": fault.msg_type}
    if kind is FaultKind.DELAY:
        shown["seconds"] = fault.delay_ms / 1000
    elif kind is FaultKind.UNKNOWN_TAG:
        shown |= {"tag": fault.tag, "value": fault.value}
    return shown


def _order(order: Order) -> Json:
    terms = order.terms
    return {
        "order_id": str(order.id),
        "session": order.owner,
        "cl_ord_id": terms.client_id,
        "series": terms.series or None,
        "legs": terms.legs and [_leg(leg) for leg in terms.legs],
        "role": terms.role,
        "side": terms.side,
        "type": terms.type,
        "time_in_force": terms.time_in_force,
        "quantity": terms.quantity,
        "price": _limit(terms),
        "stop_price": _price(terms.stop_price),
        "expires": date.fromordinal(terms.expire_date).isoformat() if terms.expire_date else _time(terms.expire_time),
        "status": order.status,
        "cum_qty": order.filled,
        "leaves_qty": order.leaves,
        "avg_px": format_average(order.notional, order.filled),
        "waits_in": order.place or None,
        "received": iso_time(order.received),
        "reason": order.why and order.why.reason.value,
        "text": order.why and order.why.text,
    }


def _limit(terms: Terms) -> str | None:
    return format_price(terms.price) if terms.price or (terms.legs and terms.type == "limit") else None


def _leg(leg: Leg) -> Json:
    return {"series": leg.series, "side": "buy" if leg.ratio > 0 else "sell", "ratio": abs(leg.ratio)}


def _auction(auction: Auction) -> Json:
    order, terms = auction.order, auction.order.terms
    return {
        "auction_id": str(auction.id),
        "kind": auction.kind.value,
        "order_id": None if order.owner == HOUSE else str(order.id),
        "series": terms.series,
        "legs": terms.legs and [_leg(leg) for leg in terms.legs],
        "side": terms.side,
        "quantity": order.leaves,
        "price": _limit(terms),
        "responses": sum(bool(response.leaves) for response in auction.responses),
        "ends": iso_time(auction.ends),
    }


def _levels(side: BookSide, depth: int) -> list[Json]:
    return [
        {"price": format_price(level.price), "size": level.quantity, "orders": len(level)}
        for level in islice(side, depth)
    ]


def _away(quote: AwayQuote) -> Json:
    return {"market": quote.market, "price": format_price(quote.price), "size": quote.size}


def _best(better: Callable[..., int], side: BookSide, away: list[AwayQuote]) -> str | None:
    prices = [price for price in (side.best_price, *(quote.price for quote in away[:1])) if price]
    return _price(better(prices, default=0))


def _halt(halt: Halt) -> Json:
    return {
        "id": halt.id,
        "underlying": halt.underlying,
        "cause": halt.cause.value,
        "start": iso_time(halt.start),
        "end": _time(halt.end),
        "duration_seconds": None if halt.end is None else (halt.end - halt.start) / 1000,
    }
