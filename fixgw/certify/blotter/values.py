"""Reads the numbers and statuses of a blotter, in the ways that OMSs and spreadsheets write them."""

import re
from collections.abc import Iterable
from decimal import Decimal

from fixgw.settings.values import shown

QUANTITIES = ("cum_qty", "leaves_qty")

_BLANKS = {"", "-", "--", "\u2013", "\u2014", "n/a", "na", "#n/a", "none", "null", "nan", "\\n"}
_MARKET = {"mkt", "market", "mrkt", "at market", "moo", "moc"}
_CURRENCY = re.compile(r"us\$|usd|eur|gbp|[$€£]", re.IGNORECASE)
_SIGNED = re.compile(r"\((?P<bracketed>.*)\)|-(?P<leading>.*)|(?P<trailing>.*)-|\+?(?P<plus>.*)", re.DOTALL)
_NUMBER_WITH = {
    mark: re.compile(
        rf"(?=[.,]?\d)(?P<whole>\d{{0,18}}|[1-9]\d{{0,2}}(?:[{other} '\u2019]\d{{3}}){{1,5}})"
        rf"(?:[{mark}](?P<fraction>\d{{0,40}}))?(?P<exponent>[eE][-+]?\d{{1,2}})?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}

_WORKING = ("new", "partially_filled")
_DONE = ("filled", "cancelled", "expired", "done_for_day", "rejected")
_STATUS_WORDS = {
    ("new",): "new, 0",
    ("partially_filled",): "partially filled, partial, partial fill, part filled, part fill, partly filled, part, "
    "partial filled, partially executed, pfill, pfilled, pf, 1",
    ("filled",): "filled, fill, fully filled, full fill, executed, fully executed, complete, completed, fld, f, 2",
    ("done_for_day",): "done for day, done for the day, dfd, 3",
    ("cancelled",): "cancelled, canceled, cancel, cxl, cxld, cxled, canc, cncl, can, out, ur out, x, "
    "partially cancelled, partially canceled, 4",
    ("pending_cancel",): "pending cancel, cancel pending, pend cancel, pend cxl, pending cxl, cxl pending, pcxl, "
    "cancelling, canceling, cancel requested, cancel sent, 6",
    ("rejected",): "rejected, reject, rej, rejd, refused, 8",
    ("pending_new",): "pending new, new pending, pend new, pnew, sent, unacked, unacknowledged, pending ack, "
    "pending submit",
    ("expired",): "expired, exp, expd, lapsed",
    ("pending_replace",): "pending replace, replace pending, pend replace, pend repl, pend rpl, prpl, replacing, "
    "pending cancel replace, pending amend, amend pending, pending modify, replace requested",
    ("unknown",): "unknown",
    # These words do not say which of several statuses the order has.
    _WORKING: "open, working, live, active, accepted, acknowledged, acked, ack, wrk, resting, "
    "replaced, rpld, amended, modified, 5",
    ("pending_new", "pending_cancel", "pending_replace"): "pending, pend",
    ("pending_new", *_WORKING): "submitted",
    _DONE: "done, closed",
}
_STATUSES = {word.replace(" ", ""): statuses for statuses, words in _STATUS_WORDS.items() for word in words.split(", ")}
# As initials, these letters would more likely mean accepted, cancelled and executed.
_LETTER_CODES = {"a": "pending_new", "c": "expired", "e": "pending_replace"}
_CODE_AND_WORD = re.compile(r"\w\s*[-=:(]\s*(\w{2}.*)|(.*\w{2})\s*\(\w\)")


def decimal_mark(cells: Iterable[object]) -> str | None:
    """The decimal mark that the cells prove: "" if they prove none, and None if they prove both."""
    readings = (_readings(cell) for cell in cells if isinstance(cell, str))
    proven = {next(iter(each)) for each in readings if len(each) == 1}
    return None if len(proven) > 1 else next(iter(proven), "")


def _readings(text: str) -> dict[str, Decimal]:
    """What the text means under each decimal mark that it could be written with."""
    signed = _SIGNED.fullmatch(_CURRENCY.sub("", text).replace("\u2212", "-").strip())
    assert signed is not None
    sign = "" if signed.lastgroup == "plus" else "-"
    readings = {}
    for mark, pattern in _NUMBER_WITH.items():
        if parts := pattern.fullmatch("".join(signed.groups("")).strip()):
            whole = re.sub(r"\D", "", parts["whole"]) or "0"
            readings[mark] = Decimal(f"{sign}{whole}.{parts['fraction'] or ''}{parts['exponent'] or ''}")
    return readings


def read_number(column: str, cell: str | Decimal, mark: str | None, separator: str | None) -> str | None:
    """Raises ValueError, whose text goes on from the cell's name."""
    if isinstance(cell, Decimal):
        number = cell
    elif _CURRENCY.sub("", cell).strip().casefold() in _BLANKS:
        return "0" if column in QUANTITIES else None
    elif column == "price" and cell.casefold() in _MARKET:
        return None
    else:
        number = _one_reading(column, cell, mark, separator)
    if abs(number) >= 10**18:
        raise ValueError(f"is {shown(str(cell))}, which is too large: check that it is the right column")
    return str(int(number)) if column in QUANTITIES and number == int(number) else f"{number:f}"


def _one_reading(column: str, text: str, mark: str | None, separator: str | None) -> Decimal:
    readings = _readings(text)
    if not readings:
        advice = "widen the column before saving" if text.startswith("##") else "correct it, or export again"
        raise ValueError(f"is {shown(text)}, which is not a number: {advice}")
    low, high = min(readings.values(), key=abs), max(readings.values(), key=abs)
    if low == high:
        return low
    if mark:
        return readings[mark]
    # Contracts are whole, so 1,500 of them is not one and a half.
    if column in QUANTITIES and low != int(low):
        return high
    # A program that writes decimal commas does not separate with commas, unless it quotes them.
    if mark == "" and separator == "," and ("," not in text or column in QUANTITIES):
        return readings["."]
    raise ValueError(
        f"is {shown(text)}, which could be {low.normalize():f} or {high:f}, and the other numbers do not settle it: "
        "export without thousands marks, with prices to 2 or 4 decimals"
    )


def read_status(text: str, fix_codes: bool) -> tuple[str, ...]:
    """The statuses that the text may mean. `fix_codes` says that the column is known to hold OrdStatus's codes."""
    both = _CODE_AND_WORD.fullmatch(text)
    for spelling in (text, "".join(both.groups("")) if both else text.rpartition(".")[2]):
        word = re.sub(r"[\W_]", "", re.sub(r"(?<=\d)[.,]0+$", "", spelling).casefold())
        if word in _STATUSES and not (word.isdigit() and not text.startswith(word) and not both):
            return _STATUSES[word]
    if code := _LETTER_CODES.get(text.casefold()):
        if fix_codes:
            return (code,)
        raise ValueError(
            f"is {shown(text)}, which could be FIX's code for {code} or a word's initial: "
            "export statuses as words, or head the column OrdStatus if it holds FIX's codes"
        )
    known = ", ".join(statuses[0] for statuses in _STATUS_WORDS if len(statuses) == 1)
    raise ValueError(f"is {shown(text) if text else 'empty'}, which is no known status: replace it with one of {known}")
