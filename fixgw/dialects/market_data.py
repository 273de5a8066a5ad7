"""MarketDataRequest(V) in; snapshots (W), incremental refreshes (X) and the request's reject (Y) out."""

import re
from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import NamedTuple

from fixgw.dialects import instrument
from fixgw.dialects.layout_writer import body_writer
from fixgw.dialects.security_list import SERIES_TERMS, series_fields
from fixgw.dialects.trading_status import session_problem
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import clean
from fixgw.wire.message import Entry, Message
from fixgw.wire.tags import MsgType
from fixgw.wire.timestamps import format_timestamp
from matching.model.orders import Side
from matching.model.prices import format_price
from matching.model.reasons import Explanation
from matching.model.series import parse_series
from matching.model.trades import Trade

_ENTRY_TYPES: dict[Side, str] = {"buy": "0", "sell": "1"}  # MDEntryType(269)
_TRADE = "2"
_ALL_TYPES = frozenset({*_ENTRY_TYPES.values(), _TRADE})
_BUST = "0"  # DeleteReason(285)
_DEPTH = re.compile(r"\d{1,18}|-0+", re.ASCII)

SeriesName = tuple[str, ...]  # the values of the fields that name a series to one subscriber


class UpdateAction(StrEnum):
    """MDUpdateAction(279)."""

    NEW = "0"
    CHANGE = "1"
    DELETE = "2"


class LevelSize(NamedTuple):
    """What rests at one price."""

    contracts: int
    orders: int


class LevelUpdate(NamedTuple):
    action: UpdateAction
    side: Side
    price: int
    size: LevelSize  # of a deleted level, the last that was shown


class TradeUpdate(NamedTuple):
    """A new trade, a correction (CHANGE) or a bust (DELETE)."""

    action: UpdateAction
    trade: Trade


class RejectCode(StrEnum):
    """MDReqRejReason(281)."""

    UNKNOWN_SYMBOL = "0"
    DUPLICATE_ID = "1"
    INSUFFICIENT_BANDWIDTH = "2"
    SUBSCRIPTION_TYPE = "4"
    MARKET_DEPTH = "5"
    UPDATE_TYPE = "6"
    AGGREGATED_BOOK = "7"
    ENTRY_TYPE = "8"
    TRADING_SESSION = "9"
    SCOPE = "A"


class Refused(Exception):
    """A MarketDataRequest(V) cannot be served. The text is for the client."""

    def __init__(self, code: RejectCode, text: str) -> None:
        super().__init__(text)
        self.code = code


class Request(NamedTuple):
    series: dict[str, SeriesName]  # by OSI symbol
    sides: tuple[Side, ...]  # bids before offers
    trades: bool
    depth: int  # levels of each side
    subscribes: bool
    incremental: bool


class MarketDataCodec:
    """Reads and writes market data. A method that writes gives a MsgType(35) and a body.

    A dictionary that has FIX 4.2's fields for a series gets them all, with the Symbol(55) of the request. Any other
    gets the OSI symbol alone.
    """

    def __init__(self, dictionary: Dictionary, timestamp_digits: int) -> None:
        self._dictionary = dictionary
        self._timestamp_digits = timestamp_digits
        self._snapshot = body_writer(dictionary, MsgType.MARKET_DATA_SNAPSHOT_FULL_REFRESH)
        self._incremental = body_writer(dictionary, MsgType.MARKET_DATA_INCREMENTAL_REFRESH)
        shown, self._updates = self._snapshot.group(268), self._incremental.group(268)
        self._names_terms = self._snapshot.has(*SERIES_TERMS) and (
            not self._updates or self._updates.has(*SERIES_TERMS)
        )
        name = self._name_tags = (55, 167, *SERIES_TERMS) if self._names_terms else (55,)
        self._snapshot_name = self._snapshot.template(*name)
        self._snapshot_id, self._incremental_id = self._snapshot.template(262), self._incremental.template(262)
        self._shown_level = shown.template(269, 270, 271, 346, 290)
        self._shown_sale = shown.template(269, 270, 271, 272, 273)
        self._changed_level = self._updates.template(279, 269, 270, 271, 346, *name)
        self._deleted_level = self._updates.template(279, 269, 270, *name)
        trade = (279, 269, 278, 270, 271, 272, 273, *name)
        self._trade = self._updates.template(*trade)
        self._busted_trade = self._updates.template(*trade, 285) if self._updates.code(285, _BUST) else self._trade

    def read_request(self, message: Message, most_levels: int) -> Request:
        """Raises Refused. A field that the dictionary leaves optional, and the request leaves out, asks for all."""
        fields, groups = message.fields, message.groups
        entry_types = {entry.fields.get(269, "") for entry in groups[267]} if 267 in groups else set(_ALL_TYPES)
        self._check_supported(fields, entry_types)
        named: list[Message | Entry] = list(groups.get(146, [message] if 55 in fields else ()))
        for entry in (*groups.get(386, ()), *named):  # FIX 4.2 has a TradingSessionID(336) for each series
            if problem := session_problem(self._dictionary, entry.fields):
                raise Refused(RejectCode.TRADING_SESSION, problem)
        if not named:
            raise Refused(RejectCode.UNKNOWN_SYMBOL, f"UNKNOWN_SERIES: {self._dictionary.label(146)} names no series")
        return Request(
            series=dict(map(self._read_series, named)),
            sides=tuple(side for side, code in _ENTRY_TYPES.items() if code in entry_types),
            trades=_TRADE in entry_types,
            depth=min(int(fields.get(264, 0)) or most_levels, most_levels),
            subscribes=fields.get(263) == "1",
            incremental=fields.get(265) == "1",
        )

    def _check_supported(self, fields: Mapping[int, str], entry_types: set[str]) -> None:
        label = self._dictionary.label
        if not _DEPTH.fullmatch(depth := fields.get(264, "0")):
            raise _unsupported(RejectCode.MARKET_DEPTH, f"{label(264)} is {depth}; send 0 for all levels, or more")
        if fields.get(263) == "1":
            self._check_update_type(fields.get(265))
        if fields.get(266) == "N":
            raise _unsupported(RejectCode.AGGREGATED_BOOK, f"{label(266)} is N, and books are shown only by price")
        if not entry_types or entry_types - _ALL_TYPES:
            text = f"ask for one or more of {label(269)} 0 (bid), 1 (offer) and 2 (trade), and no other"
            raise _unsupported(RejectCode.ENTRY_TYPE, text)
        if fields.get(546, "1") != "1":
            raise _unsupported(RejectCode.SCOPE, f"{label(546)} must be 1: only this exchange's book is shown")

    def _check_update_type(self, update_type: str | None) -> None:
        """A dictionary that has no MDUpdateType(265) gets full refreshes."""
        label = self._dictionary.label(265)
        if update_type not in ("0", "1") and body_writer(self._dictionary, MsgType.MARKET_DATA_REQUEST).has(265):
            text = f"a subscription needs {label}: 0 for full refreshes, or 1 for incremental ones"
            raise _unsupported(RejectCode.UPDATE_TYPE, text)
        if update_type == "1" and not self._updates:
            text = f"this session's dictionary has no incremental refresh (X) with entries; send 0 in {label}"
            raise _unsupported(RejectCode.UPDATE_TYPE, text)

    def _read_series(self, entry: Message | Entry) -> tuple[str, SeriesName]:
        if entry.groups.get(555):
            raise Refused(RejectCode.UNKNOWN_SYMBOL, "UNKNOWN_SERIES: strategies are not published; ask for each leg")
        symbol = instrument.read_series(entry.fields)
        if isinstance(symbol, Explanation):
            raise Refused(RejectCode.UNKNOWN_SYMBOL, f"{symbol.reason}: {symbol.text}")
        if self._names_terms and (series := parse_series(symbol)):
            fields = series_fields(series) | entry.fields
            return symbol, tuple(fields[tag] for tag in self._name_tags)
        return symbol, (symbol,)

    def snapshot(
        self, request_id: str, name: SeriesName, sides: Mapping[Side, Mapping[int, LevelSize]], last_sale: Trade | None
    ) -> tuple[str, str]:
        """Each side gives its levels by price, best first."""
        entries = [
            self._shown_level(_ENTRY_TYPES[side], format_price(price), *size, position)
            for side, levels in sides.items()
            for position, (price, size) in enumerate(levels.items(), 1)
        ]
        if last_sale is not None:
            entries.append(self._shown_sale(_TRADE, *self._sale(last_sale)))
        head = self._snapshot_id(request_id) if request_id else self._snapshot.write({262: ""})
        return MsgType.MARKET_DATA_SNAPSHOT_FULL_REFRESH, f"{head}{self._snapshot_name(*name)}{_group(entries)}"

    def incremental(
        self, request_id: str, name: SeriesName, trades: Iterable[TradeUpdate], levels: Iterable[LevelUpdate]
    ) -> tuple[str, str]:
        entries = [self._trade_update(name, update) for update in trades]
        entries += [self._level_update(name, update) for update in levels]
        head = self._incremental_id(request_id) if request_id else self._incremental.write({262: ""})
        return MsgType.MARKET_DATA_INCREMENTAL_REFRESH, head + _group(entries)

    def reject(self, request_id: str, code: RejectCode | None, text: str) -> tuple[str, str] | None:
        """None if the dictionary has no MarketDataRequestReject(Y)."""
        if not (reject := body_writer(self._dictionary, MsgType.MARKET_DATA_REQUEST_REJECT)):
            return None
        return MsgType.MARKET_DATA_REQUEST_REJECT, reject.write({262: request_id, 281: code, 58: clean(text)})

    def _level_update(self, name: SeriesName, update: LevelUpdate) -> str:
        action, side, price, size = update
        if action is UpdateAction.DELETE:
            return self._deleted_level(action, _ENTRY_TYPES[side], format_price(price), *name)
        return self._changed_level(action, _ENTRY_TYPES[side], format_price(price), *size, *name)

    def _trade_update(self, name: SeriesName, update: TradeUpdate) -> str:
        action, trade = update
        write = self._busted_trade if action is UpdateAction.DELETE else self._trade
        return write(action, _TRADE, trade.id, *self._sale(trade), *name, _BUST)

    def _sale(self, trade: Trade) -> tuple[str, int, str, str]:
        day, _, time = format_timestamp(trade.time, self._timestamp_digits).partition("-")
        return format_price(trade.price), trade.quantity, day, time


def _unsupported(code: RejectCode, text: str) -> Refused:
    return Refused(code, f"UNSUPPORTED_REQUEST: {text}")


def _group(entries: list[str]) -> str:
    return f"268={len(entries)}\x01{''.join(entries)}"
