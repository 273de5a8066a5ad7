"""SecurityListRequest(x) in, and SecurityList(y) out. FIX 4.4 gives the answer no Text(58) of its own."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from fixgw.dialects import instrument
from fixgw.dialects.trading_status import TRADING_SESSION_ID
from fixgw.wire.message import Message
from fixgw.wire.tags import MsgType
from matching.model.prices import format_price
from matching.model.series import ROOT, Series

SERIES_A_MESSAGE = 100

_BY_SYMBOL, _BY_TYPE, _BY_PRODUCT, _BY_SESSION, _ALL = range(5)  # SecurityListRequestType(559)
_VALID, _INVALID, _NONE_FOUND = range(3)  # SecurityRequestResult(560)
_EQUITY = 5  # Product(460)


class Selection(NamedTuple):
    """The series that a request asks for. If it names a class or one series, no others need be tried."""

    includes: Callable[[Series], bool]
    underlying: str | None = None
    series: str | None = None


class SecurityListCodec:
    """Reads and writes the security list as FIX 4.4 has it. A method that writes gives a MsgType(35) and a body."""

    def read_selection(self, request: Message) -> Selection | None:
        """None if the request lacks the field that its type calls for."""
        fields = request.fields
        kind = int(fields[559])
        if kind == _BY_SYMBOL:
            if isinstance(symbol := instrument.read_series(fields), str):
                return Selection(lambda series: series.symbol == symbol, series=symbol)
            if ROOT.fullmatch(root := fields.get(55, "")):
                return Selection(lambda series: series.root == root, underlying=root)
        elif kind == _BY_TYPE and (167 in fields or 461 in fields):
            wanted = fields.get(461, "")[:2].rstrip("X")  # in a CFICode(461), X stands for calls and puts alike
            return Selection(lambda series: fields.get(167, "OPT") == "OPT" and _cfi_code(series).startswith(wanted))
        elif kind == _BY_PRODUCT and 460 in fields:
            return Selection(lambda _: int(fields[460]) == _EQUITY)
        elif kind == _BY_SESSION and 336 in fields:
            return Selection(lambda _: fields[336] == TRADING_SESSION_ID)
        return Selection(lambda _: True) if kind == _ALL else None

    def fragments(self, request_id: str, response_id: str, listed: list[Series]) -> Iterator[tuple[str, str]]:
        if not listed:
            yield MsgType.SECURITY_LIST, f"{_head(request_id, response_id, _NONE_FOUND)}393=0\x01893=Y\x01"
        head = f"{_head(request_id, response_id, _VALID)}393={len(listed)}\x01"
        for start in range(0, len(listed), SERIES_A_MESSAGE):
            end = start + SERIES_A_MESSAGE
            part, last = listed[start:end], "Y" if end >= len(listed) else "N"
            yield MsgType.SECURITY_LIST, f"{head}893={last}\x01146={len(part)}\x01{''.join(map(_entry, part))}"

    def invalid(self, request_id: str, response_id: str) -> tuple[str, str]:
        return MsgType.SECURITY_LIST, _head(request_id, response_id, _INVALID)


def _head(request_id: str, response_id: str, result: int) -> str:
    return f"320={request_id}\x01322={response_id}\x01560={result}\x01"


def _cfi_code(series: Series) -> str:
    return "OCXXXX" if series.is_call else "OPXXXX"


def _entry(series: Series) -> str:
    return (
        f"55={series.symbol}\x01461={_cfi_code(series)}\x01167=OPT\x01200={series.expiry:%Y%m}\x01"
        f"541={series.expiry:%Y%m%d}\x01201={series.is_call:d}\x01202={format_price(series.strike)}\x01"
        f"711=1\x01311={series.root}\x01"
    )
