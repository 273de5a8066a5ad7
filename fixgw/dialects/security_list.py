"""The listed series: SecurityListRequest(x) and SecurityList(y), or FIX 4.2's SecurityDefinitionRequest(c) and (d)."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from fixgw.dialects import instrument
from fixgw.dialects.layout_writer import LayoutWriter, Value, body_writer
from fixgw.dialects.trading_status import TRADING_SESSION_ID
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import clean
from fixgw.wire.message import Message
from fixgw.wire.tags import MsgType
from matching.model.prices import format_price, parse_price
from matching.model.reasons import Explanation, Reason
from matching.model.series import ROOT, Series, parse_series

SERIES_A_MESSAGE = 100
SERIES_TERMS = (200, 205, 201, 202)  # with the root in Symbol(55), these name a series in FIX 4.2

_BY_SYMBOL, _BY_TYPE, _BY_PRODUCT, _BY_SESSION, _ALL = "0", "1", "2", "3", "4"  # SecurityListRequestType(559)
_VALID, _INVALID, _NONE_FOUND = range(3)  # SecurityRequestResult(560)
_EQUITY = "5"  # Product(460)

_ONE_SECURITY, _LIST_TYPES, _LIST_SECURITIES = ("0", "1"), "2", "3"  # SecurityRequestType(321)
_ACCEPTED, _TYPES, _SECURITIES, _REJECTED, _NO_MATCH = "1", "3", "4", "5", "6"  # SecurityResponseType(323)
_EXCHANGE_SYMBOL = "8"  # IDSource(22)
_ANY_SYMBOL = ("[N/A]", "*")
# The entries of a SecurityDefinition have the underlying's tags, also when they list options.
_ENTRY_TAGS = {55: 311, 48: 309, 22: 305, 167: 310, 200: 313, 205: 314, 201: 315, 202: 316}


class Selection(NamedTuple):
    """The series that a request asks for. If it names a class or one series, no others need be tried."""

    includes: Callable[[Series], bool]
    underlying: str | None = None
    series: str | None = None


def series_fields(series: Series) -> dict[int, str]:
    """All that any version of FIX says of a series. Symbol(55) is the OSI symbol."""
    expiry = f"{series.expiry:%Y%m%d}"
    return {
        55: series.symbol,
        461: instrument.cfi_code(series.is_call),
        167: "OPT",
        200: expiry[:6],
        205: expiry[6:],
        541: expiry,
        201: f"{series.is_call:d}",
        202: format_price(series.strike),
    }


class SecurityListCodec:
    """A method that writes gives a MsgType(35) and a body. FIX gives a SecurityList no Text(58) of its own."""

    def __init__(self, dictionary: Dictionary) -> None:
        self._list = body_writer(dictionary, MsgType.SECURITY_LIST)
        entries = self._list.group(146)
        self._underlyings = entries.group(711)
        # QuickFIX/n and QuickFIX/Go refuse PutOrCall(201) in FIX 4.4, where CFICode(461) says the same.
        self._tags = (55, 167, 200, 205, 541, 202, 461 if entries.has(461) else 201)
        self._write_entry = entries.template(*self._tags, 711)

    def read_selection(self, request: Message) -> Selection | None:
        """None if the request lacks the field that its type calls for."""
        fields = request.fields
        kind = fields.get(559, _BY_SYMBOL if 55 in fields else _ALL)
        if kind == _BY_SYMBOL:
            if isinstance(symbol := instrument.read_series(fields), str):
                return Selection(lambda series: series.symbol == symbol, series=symbol)
            if ROOT.fullmatch(root := fields.get(55, "")):
                return Selection(lambda series: series.root == root, underlying=root)
        elif kind == _BY_TYPE and (167 in fields or 461 in fields):
            wanted = fields.get(461, "")[:2].rstrip("X")  # in a CFICode(461), X stands for calls and puts alike
            return Selection(
                lambda series: (
                    fields.get(167, "OPT") == "OPT" and instrument.cfi_code(series.is_call).startswith(wanted)
                )
            )
        elif kind == _BY_PRODUCT and 460 in fields:
            return Selection(lambda _: fields[460] == _EQUITY)
        elif kind == _BY_SESSION and 336 in fields:
            return Selection(lambda _: fields[336] == TRADING_SESSION_ID)
        return Selection(lambda _: True) if kind == _ALL else None

    def fragments(self, request_id: str, response_id: str, listed: list[Series]) -> Iterator[tuple[str, str]]:
        if not listed:
            yield self._answer(request_id, response_id, {560: _NONE_FOUND, 393: 0, 893: "Y"})
        for part in _parts(listed, SERIES_A_MESSAGE):
            last = "Y" if part[-1] is listed[-1] else "N"
            entries = list(map(self._entry, part))
            yield self._answer(request_id, response_id, {560: _VALID, 393: len(listed), 893: last, 146: entries})

    def invalid(self, request_id: str, response_id: str) -> tuple[str, str]:
        return self._answer(request_id, response_id, {560: _INVALID})

    def _answer(self, request_id: str, response_id: str, fields: Mapping[int, Value]) -> tuple[str, str]:
        return MsgType.SECURITY_LIST, self._list.write({320: request_id, 322: response_id, **fields})

    def _entry(self, series: Series) -> str:
        underlyings = f"1\x01311={series.root}" if self._underlyings.has(311) else "0"
        return self._write_entry(*map(series_fields(series).get, self._tags), underlyings)


class SecurityDefinitionCodec:
    """A method that writes gives a MsgType(35) and a body."""

    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary
        self._definition = body_writer(dictionary, MsgType.SECURITY_DEFINITION)
        self._entries = self._definition.group(146)

    def asks_for_types(self, request: Message) -> bool:
        return request.fields.get(321) == _LIST_TYPES

    def read_request(self, request: Message) -> Selection | Series | Explanation:
        """The list, or the one series, that it asks about."""
        fields, label = request.fields, self._dictionary.label
        kind, symbol = fields.get(321, _ONE_SECURITY[0]), fields.get(55, _ANY_SYMBOL[0])
        if kind not in (*_ONE_SECURITY, _LIST_SECURITIES):
            return Explanation(Reason.UNSUPPORTED_ORDER, f"{label(321)} {kind} is not offered; use 0, 1, 2 or 3")
        if request.groups.get(146) or request.groups.get(555):
            return Explanation(Reason.UNKNOWN_SERIES, "strategies are not defined here; ask for each leg")
        is_root = ROOT.fullmatch(symbol) is not None
        if (is_root or symbol in _ANY_SYMBOL) and (kind == _LIST_SECURITIES or fields.keys().isdisjoint(SERIES_TERMS)):
            return Selection(lambda series: _matches(series, fields), underlying=symbol if is_root else None)
        name = instrument.read_series(fields)
        if isinstance(name, Explanation):
            return name
        if kind in _ONE_SECURITY and (named := parse_series(name)):
            return named
        return Selection(lambda series: series.symbol == name, series=name)

    def fragments(self, request_id: str, response_id: str, listed: list[Series]) -> Iterator[tuple[str, str]]:
        """A dictionary that has no group for the list gets a message for each series."""
        if not listed:
            yield self._answer(request_id, response_id, _NO_MATCH, 0, {58: "no listed series matches the request"})
        for part in _parts(listed, SERIES_A_MESSAGE if self._entries else 1):
            fields = {146: list(map(self._entry, part))} if self._entries else _defined(part[0], self._definition)
            yield self._answer(request_id, response_id, _SECURITIES, len(listed), fields)

    def definition(self, request: Message, response_id: str, series: Series) -> tuple[str, str]:
        as_sent = {tag: request.fields[tag] for tag in (55, *SERIES_TERMS) if tag in request.fields}
        fields = {**_defined(series, self._definition), **as_sent}
        return self._answer(request.fields.get(320, ""), response_id, _ACCEPTED, 1, fields)

    def types(self, request_id: str, response_id: str) -> tuple[str, str]:
        entry = self._entries.write({311: _ANY_SYMBOL[0], 310: "OPT"})
        return self._answer(request_id, response_id, _TYPES, 1, {167: "OPT", 146: [entry]})

    def reject(self, request: Message, response_id: str, why: Explanation) -> tuple[str, str]:
        fields = {**self._definition.instrument(request.fields), 58: clean(f"{why.reason}: {why.text}")}
        return self._answer(request.fields.get(320, ""), response_id, _REJECTED, 0, fields)

    def _answer(
        self, request_id: str, response_id: str, kind: str, total: int, fields: Mapping[int, Value]
    ) -> tuple[str, str]:
        kinds = kind, _ACCEPTED if total else _REJECTED
        head: dict[int, Value] = {320: request_id, 322: response_id, 323: kinds, 393: total}
        return MsgType.SECURITY_DEFINITION, self._definition.write({**head, **fields})

    def _entry(self, series: Series) -> str:
        fields = _defined(series, self._entries, tuple(_ENTRY_TAGS[tag] for tag in SERIES_TERMS))
        return self._entries.write({tag: fields[own] for own, tag in _ENTRY_TAGS.items()})


def _defined(series: Series, writer: LayoutWriter, terms: tuple[int, ...] = SERIES_TERMS) -> dict[int, Value]:
    """Symbol(55) is the root only if there is a place for each of the terms."""
    symbol = series.root if writer.has(*terms) else series.symbol
    return {**series_fields(series), 55: symbol, 48: series.symbol, 22: _EXCHANGE_SYMBOL}


def _matches(series: Series, fields: Mapping[int, str]) -> bool:
    """Whether it agrees with each field that narrows a SecurityDefinitionRequest."""
    expiry = f"{series.expiry:%Y%m%d}"
    return (
        fields.get(55, series.root) in (series.root, *_ANY_SYMBOL)
        and fields.get(167, "OPT") == "OPT"
        and fields.get(336, TRADING_SESSION_ID) == TRADING_SESSION_ID
        and expiry.startswith(fields.get(200, ""))
        and (205 not in fields or fields[205].zfill(2) == expiry[6:])
        and fields.get(201) in (None, f"{series.is_call:d}")
        and (202 not in fields or parse_price(fields[202]) == series.strike)
    )


def _parts(listed: list[Series], size: int) -> Iterator[list[Series]]:
    return (listed[start : start + size] for start in range(0, len(listed), size))
