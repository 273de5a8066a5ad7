"""SecurityListRequest(x) in, and SecurityList(y) out. FIX 4.4 gives the answer no Text(58) of its own."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from enum import IntEnum

from fixgw.dialects import instrument
from fixgw.dialects.trading_status import TRADING_SESSION_ID
from matching.model.prices import format_price
from matching.model.series import ROOT, Series, parse_series

FRAGMENT = 100  # series in one message

Selection = Callable[[Series], bool]
_BY_SYMBOL, _BY_TYPE, _BY_PRODUCT, _BY_SESSION, _ALL = range(5)  # SecurityListRequestType(559)
_EQUITY = 5  # Product(460)


class Result(IntEnum):
    """SecurityRequestResult(560)."""

    VALID = 0
    INVALID = 1
    NONE_FOUND = 2


def read_selection(fields: Mapping[int, str]) -> Selection | None:
    """None if the request lacks the field that its type calls for."""
    kind = int(fields[559])
    if kind == _BY_SYMBOL:
        if isinstance(symbol := instrument.read_series(fields), str):
            return lambda series: series.symbol == symbol
        if ROOT.fullmatch(root := fields.get(55, "")):
            return lambda series: series.root == root
    elif kind == _BY_TYPE and (167 in fields or 461 in fields):
        wanted = fields.get(461, "")[:2].rstrip("X")  # X: either kind
        return lambda series: fields.get(167, "OPT") == "OPT" and _cfi_code(series).startswith(wanted)
    elif kind == _BY_PRODUCT and 460 in fields:
        return lambda _: int(fields[460]) == _EQUITY
    elif kind == _BY_SESSION and 336 in fields:
        return lambda _: fields[336] == TRADING_SESSION_ID
    return (lambda _: True) if kind == _ALL else None


def select(symbols: Iterable[str], selection: Selection) -> list[Series]:
    """By root, expiry, put before call, and strike."""
    return sorted(series for symbol in symbols if (series := parse_series(symbol)) and selection(series))


def fragments(request_id: str, response_id: str, listed: list[Series]) -> Iterator[str]:
    if not listed:
        yield f"{answer(request_id, response_id, Result.NONE_FOUND)}393=0\x01893=Y\x01"
    for start in range(0, len(listed), FRAGMENT):
        part, last = listed[start : start + FRAGMENT], "Y" if start + FRAGMENT >= len(listed) else "N"
        yield (
            f"{answer(request_id, response_id, Result.VALID)}393={len(listed)}\x01893={last}\x01"
            f"146={len(part)}\x01{''.join(map(_entry, part))}"
        )


def answer(request_id: str, response_id: str, result: Result) -> str:
    return f"320={request_id}\x01322={response_id}\x01560={result}\x01"


def _cfi_code(series: Series) -> str:
    return "OCXXXX" if series.is_call else "OPXXXX"


def _entry(series: Series) -> str:
    return (
        f"55={series.symbol}\x01461={_cfi_code(series)}\x01167=OPT\x01200={series.expiry:%Y%m}\x01"
        f"541={series.expiry:%Y%m%d}\x01201={series.is_call:d}\x01202={format_price(series.strike)}\x01"
        f"711=1\x01311={series.root}\x01"
    )
