"""The ways in which a message names a series. All of them give its compact OSI symbol."""

from collections.abc import Container, Mapping
from contextlib import suppress
from datetime import date

from fixgw.dialects.bodies import Body, plain
from fixgw.wire.encoding import copied
from fixgw.wire.standard import label
from matching.model.prices import format_price, parse_price
from matching.model.reasons import Explanation, Reason
from matching.model.series import ROOT, Series, parse_series

TAGS = (55, 48, 22, 167, 461, 200, 205, 541, 201, 202, 207)

_IS_CALL = {"0": False, "1": True, "OP": False, "OC": True}


class _Unreadable(Exception):
    pass


def read_series(fields: Mapping[int, str], by_root: bool = False) -> str | Explanation:
    """With `by_root`, Symbol(55) must be the root."""
    try:
        if by_root and parse_series(fields.get(55, "")):
            raise _Unreadable(f"{label(55)} must be the root alone, and not an OSI symbol")
        return _read(fields).symbol
    except _Unreadable as error:
        return Explanation(Reason.UNKNOWN_SERIES, str(error))


def read_underlying(fields: Mapping[int, str]) -> str | Explanation:
    symbol = fields.get(311) or fields.get(55, "")
    if (series := parse_series(symbol)) is not None:
        return series.root
    if ROOT.fullmatch(symbol):
        return symbol
    return Explanation(Reason.UNKNOWN_SERIES, f"{label(311)} or {label(55)} must name an underlying, such as XYZ")


def echo(fields: Mapping[int, str]) -> str:
    """The instrument as it was sent. FIX 4.4 has no MaturityDay(205), so that comes back in MaturityDate(541)."""
    echoed = {tag: fields[tag] for tag in TAGS if tag in fields and tag != 205}
    echoed.setdefault(55, "[N/A]")
    if 205 in fields and 541 not in fields:
        with suppress(_Unreadable):
            if expiry := _expiry(fields):
                echoed[541] = expiry.isoformat().replace("-", "")
    return copied(echoed, echoed)


def in_form(given: Body, tags: Container[int], spelled_out: bool) -> Body:
    """A message with its instrument in the fields that a layout has. `spelled_out` is the root, with all its parts."""
    body, fields = dict(given), plain(given)
    expiry = is_call = None
    with suppress(_Unreadable):
        is_call = _is_call(fields)
    with suppress(_Unreadable):
        expiry = _expiry(fields)
    with suppress(_Unreadable):
        if spelled_out:
            root, expiry, is_call, strike = _read(fields)
            body |= {55: root, 202: fields.get(202) or format_price(strike)}
            fields |= {541: "", 205: "", 201: ""}
    if expiry is not None:
        has_no_place = [tag for tag in (541, 205) if tag in fields and tag not in tags]
        if 205 in tags and 200 in tags and (205 in fields or has_no_place or 541 not in tags):
            body |= {200: f"{expiry:%Y%m}", 205: fields.get(205) or f"{expiry:%d}"}
        if 541 in tags and (541 in fields or has_no_place):
            body[541] = f"{expiry:%Y%m%d}"
        body = {tag: value for tag, value in body.items() if tag not in has_no_place}
    if is_call is not None:
        if 201 in tags and (201 in fields or 461 not in tags):
            body[201] = "1" if is_call else "0"
        elif 461 in tags:
            body.setdefault(461, cfi_code(is_call))
        body = {tag: value for tag, value in body.items() if tag in tags or tag not in (201, 461)}
    return body


def cfi_code(is_call: bool) -> str:
    return "OCXXXX" if is_call else "OPXXXX"


def _read(fields: Mapping[int, str]) -> Series:
    symbol = fields.get(55, "")
    if fields.get(167, "OPT") != "OPT":
        raise _Unreadable(f"{label(167)} is {fields[167]}, and only options (OPT) are listed here")
    expiry, is_call, strike = _expiry(fields), _is_call(fields), _strike(fields)
    named = parse_series(symbol)
    if named is not None:
        month_agrees = fields.get(200, "")[:6] in ("", f"{named.expiry:%Y%m}")
        if not month_agrees or any(
            given not in (None, own) for given, own in zip((expiry, is_call, strike), named[1:], strict=True)
        ):
            raise _Unreadable(f"the expiry, put or call, or strike in the other fields differs from {symbol}")
        return named
    if not ROOT.fullmatch(symbol):
        raise _Unreadable(f"{label(55)} {symbol!r} is neither an OSI symbol, such as XYZ351221C00050000, nor a root")
    if expiry is None or is_call is None or strike is None:
        wanted = [
            (strike, label(202)),
            (is_call, f"{label(201)} or {label(461)}"),
            (expiry, f"{label(541)} or {label(200)} with {label(205)}"),
        ]
        missing = "; ".join(tags for value, tags in wanted if value is None)
        raise _Unreadable(f"{label(55)} {symbol} is not an OSI symbol, so the series also needs: {missing}")
    series = Series(symbol, expiry, is_call, strike)
    if not series.is_well_formed:
        raise _Unreadable("a series expires from 2000 to 2099, and has a strike from 0.001 to 99999.999")
    return series


def _expiry(fields: Mapping[int, str]) -> date | None:
    month_year = fields.get(200, "")
    texts = [fields[541]] if 541 in fields else []
    if len(month_year) == 8 and month_year.isdigit():
        texts.append(month_year)
    if month_year and 205 in fields:
        texts.append(month_year[:6] + fields[205].zfill(2))
    if not texts:
        return None
    if len(set(texts)) > 1 or not texts[0].startswith(month_year[:6]):
        raise _Unreadable(f"{label(541)}, {label(200)} and {label(205)} give different expiries")
    try:
        return date(int(texts[0][:4]), int(texts[0][4:6]), int(texts[0][6:]))
    except (ValueError, OverflowError):
        raise _Unreadable(f"the expiry {texts[0]} is not a date") from None


def _is_call(fields: Mapping[int, str]) -> bool | None:
    kinds = {_IS_CALL[code] for code in (fields.get(201, ""), fields.get(461, "")[:2]) if code in _IS_CALL}
    if len(kinds) > 1:
        raise _Unreadable(f"{label(201)} and {label(461)} disagree on put or call")
    return kinds.pop() if kinds else None


def _strike(fields: Mapping[int, str]) -> int | None:
    if 202 not in fields:
        return None
    strike = parse_price(fields[202])
    if strike is None:
        raise _Unreadable(f"{label(202)} {fields[202]} is not a strike price")
    return strike
