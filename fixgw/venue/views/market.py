"""The market: its classes, books, halts and auctions."""

from bisect import bisect_right
from functools import cache, lru_cache, partial
from importlib.metadata import version
from itertools import islice

from fixgw.venue.clock import iso_time
from fixgw.venue.errors import NotFound
from fixgw.venue.sessions import SAMPLE_COMP_ID
from fixgw.venue.venue import Venue
from fixgw.venue.views.blotter import leg_view, limit_price
from fixgw.venue.views.clients import how_to_connect
from fixgw.venue.views.pages import Json, bad_cursor, cursor, page, price_or_none, time_or_none
from matching.book import AwayQuote, Book, BookSide, OptionClass
from matching.model.orders import HOUSE, Auction
from matching.model.prices import format_price
from matching.model.rulebook import BidTest
from matching.model.series import parse_series
from matching.model.states import Halt
from matching.queries import Queries
from matching.timers import TimerKind


def status(venue: Venue, now: int) -> Json:
    query = venue.order_entry.exchange.query
    return {
        "version": _version(),
        "profile": venue.settings.profile,
        **venue.hosting(),
        **how_to_connect(venue.settings),
        "ever_connected": venue.store.journal.has_sent_to_other_than(SAMPLE_COMP_ID),
        "clock": venue.settings.clock,
        "house": venue.settings.house is not None,
        "market_time": iso_time(venue.clock.market_time(now)),
        "trade_date": query.trade_date.isoformat(),
        "sessions_logged_on": sum(link.context is not None for link in venue.links),
        "working_orders": query.count_working_orders(),
        "series": len(query.books),
        "classes": len(query.classes),
    }


def classes(venue: Venue, after: str | None, limit: int, starts_with: str | None) -> Json:
    query, start = venue.order_entry.exchange.query, (starts_with or "").upper()
    names = sorted(name for name in query.classes if name.startswith(start) and name > (after or ""))
    return page([query.classes[name] for name in names[: limit + 1]], limit, partial(_class, query), "underlying")


def book(venue: Venue, series: str, depth: int) -> Json:
    query = venue.order_entry.exchange.query
    if series not in query.books:
        raise NotFound(f"{series} has no book: it is not listed, or has not been used yet")
    found = query.books[series]
    return {
        "series": series,
        "underlying": found.option_class.underlying,
        "state": _state(query, found.option_class),
        "luld": found.option_class.luld.value,
        "bids": _levels(found.bids, depth),
        "asks": _levels(found.asks, depth),
        "away_bids": list(map(_away, found.away_bids)),
        "away_asks": list(map(_away, found.away_asks)),
        "nbbo": _nbbo(found),
    }


def chain(venue: Venue, underlying: str, after: str | None, limit: int) -> Json:
    query = venue.order_entry.exchange.query
    if underlying not in query.classes:
        raise NotFound(f"{underlying} has no chain: it is not listed, or has not been used yet")
    if after and parse_series(after) is None:
        raise bad_cursor(after)
    names = _in_chain_order(tuple(query.classes[underlying].books))
    first = bisect_right(names, _chain_order(after), key=_chain_order) if after else 0
    found = [query.books[name] for name in names[first : first + limit + 1]]
    return page(found, limit, partial(_series, query.rulebook.zero_bid.bid), "series")


def halts(venue: Venue, after: str | None, limit: int) -> Json:
    first = cursor(after)[0] + 1
    record = venue.order_entry.exchange.query.halts
    return page([record[each] for each in range(first, first + limit + 1) if each in record], limit, _halt, "id")


def auctions(venue: Venue, after: str | None, limit: int) -> Json:
    running, last = venue.order_entry.exchange.query.auctions, cursor(after)[0]
    return page([running[each] for each in sorted(running) if each > last], limit, _auction, "auction_id")


@cache
def _version() -> str:
    return version("fixgw")


def _chain_order(symbol: str) -> str:
    """By expiry, strike, and call before put. An OSI symbol ends in YYMMDD, C or P, and eight digits of strike."""
    return symbol[-15:-9] + symbol[-8:] + symbol[-9]


@lru_cache(maxsize=16)
def _in_chain_order(symbols: tuple[str, ...]) -> list[str]:
    return sorted(symbols, key=_chain_order)


def _series(whose_bid: BidTest, book: Book) -> Json:
    series = parse_series(book.series)
    assert series is not None
    bid, ask = book.bids.best, book.asks.best
    return {
        "series": book.series,
        "expiry": series.expiry.isoformat(),
        "strike": format_price(series.strike),
        "put_or_call": "call" if series.is_call else "put",
        "bid": price_or_none(book.bids.best_price),
        "bid_size": bid.quantity if bid else 0,
        "ask": price_or_none(book.asks.best_price),
        "ask_size": ask.quantity if ask else 0,
        "nbbo": _nbbo(book),
        "zero_bid": not (book.national_bid if whose_bid is BidTest.NBBO else bid),
    }


def _nbbo(book: Book) -> Json:
    return {"bid": price_or_none(book.national_bid), "ask": price_or_none(book.national_ask)}


def _state(query: Queries, option_class: OptionClass) -> str:
    return "halted" if query.trading_state(option_class.underlying).halts else option_class.phase.value


def _class(query: Queries, option_class: OptionClass) -> Json:
    stock, name = option_class.stock, option_class.underlying
    in_force = query.trading_state(name).halts
    return {
        "underlying": name,
        "state": _state(query, option_class),
        "halts": [
            {"cause": halt.cause.value, "ends": time_or_none(query.due(TimerKind.HALT, str(halt.id)))}
            for halt in in_force
        ],
        "opens": time_or_none(query.due(TimerKind.OPENING, name)),
        "luld": option_class.luld.value,
        "luld_forced": stock.forced is not None,
        "pauses": time_or_none(query.due(TimerKind.LIMIT_STATE, name)),
        "lower_band": price_or_none(stock.lower_band),
        "upper_band": price_or_none(stock.upper_band),
        "bid": price_or_none(stock.bid),
        "ask": price_or_none(stock.ask),
        "increments": option_class.listing.increments.value,
        "multiply_listed": option_class.listing.multiply_listed,
        "series": len(option_class.books),
    }


def _auction(auction: Auction) -> Json:
    order, terms = auction.order, auction.order.terms
    return {
        "auction_id": str(auction.id),
        "kind": auction.kind.value,
        "order_id": None if order.owner == HOUSE else str(order.id),
        "series": terms.series,
        "legs": terms.legs and [leg_view(leg) for leg in terms.legs],
        "side": terms.side,
        "quantity": order.leaves,
        "price": limit_price(terms),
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


def _halt(halt: Halt) -> Json:
    return {
        "id": halt.id,
        "underlying": halt.underlying,
        "cause": halt.cause.value,
        "start": iso_time(halt.start),
        "end": time_or_none(halt.end),
        "duration_seconds": None if halt.end is None else (halt.end - halt.start) / 1000,
    }
