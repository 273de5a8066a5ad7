"""MarketDataRequest(V) in; snapshots (W), incremental refreshes (X) and the request's reject (Y) out."""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import NamedTuple

from fixgw.dialects import instrument
from fixgw.dialects.trading_status import session_problem
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import clean
from fixgw.wire.message import Entry, Message
from fixgw.wire.tags import MsgType
from fixgw.wire.timestamps import format_timestamp
from matching.model.orders import Side
from matching.model.prices import format_price
from matching.model.reasons import Explanation
from matching.model.trades import Trade

_ENTRY_TYPES: dict[Side, str] = {"buy": "0", "sell": "1"}  # MDEntryType(269)
_TRADE = "2"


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
    series: list[str]
    sides: tuple[Side, ...]  # bids before offers
    trades: bool
    depth: int  # levels of each side
    subscribes: bool
    incremental: bool


class MarketDataCodec:
    """Reads and writes market data as FIX 4.4 has it. A method that writes gives a MsgType(35) and a body."""

    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary

    def read_request(self, message: Message, most_levels: int) -> Request:
        """Raises Refused."""
        fields, groups = message.fields, message.groups
        entry_types = {entry.fields[269] for entry in groups[267]}
        self._check_supported(fields, entry_types)
        for entry in groups.get(386, ()):
            if problem := session_problem(self._dictionary, entry.fields):
                raise Refused(RejectCode.TRADING_SESSION, problem)
        if not groups[146]:
            raise Refused(RejectCode.UNKNOWN_SYMBOL, f"UNKNOWN_SERIES: {self._dictionary.label(146)} names no series")
        return Request(
            series=list(dict.fromkeys(map(_read_series, groups[146]))),
            sides=tuple(side for side, code in _ENTRY_TYPES.items() if code in entry_types),
            trades=_TRADE in entry_types,
            depth=min(int(fields[264]) or most_levels, most_levels),
            subscribes=fields[263] == "1",
            incremental=int(fields.get(265, 0)) == 1,
        )

    def _check_supported(self, fields: Mapping[int, str], entry_types: set[str]) -> None:
        label = self._dictionary.label
        if (depth := int(fields[264])) < 0:
            raise _unsupported(RejectCode.MARKET_DEPTH, f"{label(264)} is {depth}; send 0 for all levels, or more")
        if fields[263] == "1" and 265 not in fields:
            text = f"a subscription needs {label(265)}: 0 for full refreshes, or 1 for incremental ones"
            raise _unsupported(RejectCode.UPDATE_TYPE, text)
        if fields.get(266) == "N":
            raise _unsupported(RejectCode.AGGREGATED_BOOK, f"{label(266)} is N, and books are shown only by price")
        if not entry_types or entry_types - {*_ENTRY_TYPES.values(), _TRADE}:
            text = f"ask for one or more of {label(269)} 0 (bid), 1 (offer) and 2 (trade), and no other"
            raise _unsupported(RejectCode.ENTRY_TYPE, text)
        if fields.get(546, "1") != "1":
            raise _unsupported(RejectCode.SCOPE, f"{label(546)} must be 1: only this exchange's book is shown")

    def snapshot(
        self, request_id: str, series: str, sides: Mapping[Side, Mapping[int, LevelSize]], last_sale: Trade | None
    ) -> tuple[str, str]:
        """Each side gives its levels by price, best first."""
        entries = [
            f"269={_ENTRY_TYPES[side]}\x01{_level(price, size)}290={position}\x01"
            for side, levels in sides.items()
            for position, (price, size) in enumerate(levels.items(), 1)
        ]
        if last_sale is not None:
            entries.append(f"269={_TRADE}\x01{_sale(last_sale)}")
        return MsgType.MARKET_DATA_SNAPSHOT_FULL_REFRESH, f"262={request_id}\x0155={series}\x01{_group(entries)}"

    def incremental(
        self, request_id: str, series: str, trades: Iterable[TradeUpdate], levels: Iterable[LevelUpdate]
    ) -> tuple[str, str]:
        entries = [*map(_trade_update, trades), *(_level_update(series, update) for update in levels)]
        return MsgType.MARKET_DATA_INCREMENTAL_REFRESH, f"262={request_id}\x01{_group(entries)}"

    def reject(self, request_id: str, code: RejectCode | None, text: str) -> tuple[str, str]:
        reason = "" if code is None else f"281={code}\x01"
        return MsgType.MARKET_DATA_REQUEST_REJECT, f"262={request_id}\x01{reason}58={clean(text)}\x01"


def _unsupported(code: RejectCode, text: str) -> Refused:
    return Refused(code, f"UNSUPPORTED_REQUEST: {text}")


def _read_series(entry: Entry) -> str:
    if entry.groups.get(555):
        raise Refused(RejectCode.UNKNOWN_SYMBOL, "UNKNOWN_SERIES: strategies are not published; ask for each leg")
    series = instrument.read_series(entry.fields)
    if isinstance(series, Explanation):
        raise Refused(RejectCode.UNKNOWN_SYMBOL, f"{series.reason}: {series.text}")
    return series


def _level_update(series: str, update: LevelUpdate) -> str:
    action, side, price, size = update
    level = f"270={format_price(price)}\x01" if action is UpdateAction.DELETE else _level(price, size)
    return f"279={action}\x01269={_ENTRY_TYPES[side]}\x0155={series}\x01{level}"


def _trade_update(update: TradeUpdate) -> str:
    action, trade = update
    bust = "285=0\x01" if action is UpdateAction.DELETE else ""
    return f"279={action}\x01{bust}269={_TRADE}\x01278={trade.id}\x0155={trade.series}\x01{_sale(trade)}"


def _group(entries: list[str]) -> str:
    return f"268={len(entries)}\x01{''.join(entries)}"


def _level(price: int, size: LevelSize) -> str:
    return f"270={format_price(price)}\x01271={size.contracts}\x01346={size.orders}\x01"


def _sale(trade: Trade) -> str:
    day, _, time = format_timestamp(trade.time).partition("-")
    return f"270={format_price(trade.price)}\x01271={trade.quantity}\x01272={day}\x01273={time}\x01"
