"""MarketDataRequest(V) in; snapshots (W), incremental refreshes (X) and the request's reject (Y) out."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import islice
from typing import NamedTuple

from fixgw.dialects import instrument
from fixgw.dialects.trading_status import session_problem
from fixgw.wire.encoding import clean
from fixgw.wire.message import Entry, Message
from fixgw.wire.standard import label
from fixgw.wire.timestamps import format_timestamp
from matching.book import Book, BookSide
from matching.model.prices import format_price
from matching.model.reasons import Explanation
from matching.model.trades import Trade

BID, OFFER, TRADE = "0", "1", "2"  # MDEntryType(269)
NEW, CHANGE, DELETE = "0", "1", "2"  # MDUpdateAction(279)

# What a client sees of a book: contracts and orders, by MDEntryType(269) and price. Each side is best first.
Levels = dict[tuple[str, int], tuple[int, int]]


class RejectCode(StrEnum):
    """MDReqRejReason(281)."""

    UNKNOWN_SYMBOL = "0"
    DUPLICATE_ID = "1"
    INSUFFICIENT_BANDWIDTH = "2"
    MARKET_DEPTH = "5"
    UPDATE_TYPE = "6"
    AGGREGATED_BOOK = "7"
    ENTRY_TYPE = "8"
    TRADING_SESSION = "9"
    SCOPE = "A"


class Refused(Exception):
    def __init__(self, code: RejectCode, text: str) -> None:
        super().__init__(text)
        self.code = code


class Request(NamedTuple):
    series: list[str]
    entry_types: frozenset[str]
    depth: int
    incremental: bool


def read_request(message: Message, most_levels: int) -> Request:
    """Raises Refused."""
    fields, groups = message.fields, message.groups
    depth = int(fields[264])
    entry_types = frozenset(entry.fields[269] for entry in groups[267])
    unsupported = "UNSUPPORTED_REQUEST: "
    if depth < 0:
        raise Refused(RejectCode.MARKET_DEPTH, f"{unsupported}{label(264)} is {depth}; send 0 for all levels, or more")
    if fields[263] == "1" and 265 not in fields:
        text = f"a subscription needs {label(265)}: 0 for full refreshes, or 1 for incremental ones"
        raise Refused(RejectCode.UPDATE_TYPE, unsupported + text)
    if fields.get(266) == "N":
        raise Refused(RejectCode.AGGREGATED_BOOK, f"{unsupported}{label(266)} is N, and books are shown only by price")
    if not entry_types or entry_types - {BID, OFFER, TRADE}:
        text = f"ask for one or more of {label(269)} 0 (bid), 1 (offer) and 2 (trade), and no other"
        raise Refused(RejectCode.ENTRY_TYPE, unsupported + text)
    if fields.get(546, "1") != "1":
        raise Refused(RejectCode.SCOPE, f"{unsupported}{label(546)} must be 1: only this exchange's book is shown")
    for entry in groups.get(386, ()):
        if problem := session_problem(entry.fields):
            raise Refused(RejectCode.TRADING_SESSION, problem)
    if not groups[146]:
        raise Refused(RejectCode.UNKNOWN_SYMBOL, f"UNKNOWN_SERIES: {label(146)} names no series")
    series = list(dict.fromkeys(map(_read_series, groups[146])))
    return Request(series, entry_types, min(depth or most_levels, most_levels), int(fields.get(265, 0)) == 1)


def _read_series(entry: Entry) -> str:
    if entry.groups.get(555):
        raise Refused(RejectCode.UNKNOWN_SYMBOL, "UNKNOWN_SERIES: strategies are not published; ask for each leg")
    series = instrument.read_series(entry.fields)
    if isinstance(series, Explanation):
        raise Refused(RejectCode.UNKNOWN_SYMBOL, f"{series.reason}: {series.text}")
    return series


def levels_of(book: Book, request: Request) -> Levels:
    levels: Levels = {}
    if BID in request.entry_types:
        levels.update(_side(BID, book.bids, request.depth) or {(BID, 0): (0, 0)})  # no bid is a bid of zero
    if OFFER in request.entry_types:
        levels.update(_side(OFFER, book.asks, request.depth))
    return levels


def _side(entry_type: str, side: BookSide, depth: int) -> Levels:
    shown = islice(side, depth)
    return {(entry_type, level.price): (level.quantity, len(level)) for level in shown}


def snapshot(request_id: str, series: str, levels: Levels, last_sale: Trade | None) -> str:
    entries, positions = [], {BID: 0, OFFER: 0}
    for (entry_type, price), (quantity, orders) in levels.items():
        positions[entry_type] += 1
        entries.append(f"269={entry_type}\x01{_level(price, quantity, orders)}290={positions[entry_type]}\x01")
    if last_sale is not None:
        entries.append(f"269={TRADE}\x01{_sale(last_sale)}")
    return f"262={request_id}\x0155={series}\x01{_group(entries)}"


def level_updates(series: str, before: Levels, after: Levels) -> Iterator[str]:
    """Deletions come first, so a client's book is never deeper than it asked for."""
    for entry_type, price in before:
        if (entry_type, price) not in after:
            yield f"279={DELETE}\x01269={entry_type}\x0155={series}\x01270={format_price(price)}\x01"
    for (entry_type, price), size in after.items():
        if (old := before.get((entry_type, price))) != size:
            action = NEW if old is None else CHANGE
            yield f"279={action}\x01269={entry_type}\x0155={series}\x01{_level(price, *size)}"


def trade_update(action: str, trade: Trade) -> str:
    bust = "285=0\x01" if action == DELETE else ""
    return f"279={action}\x01{bust}269={TRADE}\x01278={trade.id}\x0155={trade.series}\x01{_sale(trade)}"


def incremental(request_id: str, entries: Sequence[str]) -> str:
    return f"262={request_id}\x01{_group(entries)}"


def reject(request_id: str, code: RejectCode | None, text: str) -> str:
    reason = "" if code is None else f"281={code}\x01"
    return f"262={request_id}\x01{reason}58={clean(text)}\x01"


def _group(entries: Sequence[str]) -> str:
    return f"268={len(entries)}\x01{''.join(entries)}"


def _level(price: int, quantity: int, orders: int) -> str:
    return f"270={format_price(price)}\x01271={quantity}\x01346={orders}\x01"


def _sale(trade: Trade) -> str:
    day, _, time = format_timestamp(trade.time).partition("-")
    return f"270={format_price(trade.price)}\x01271={trade.quantity}\x01272={day}\x01273={time}\x01"
