"""Quote, MassQuote and QuoteCancel to commands, and their acknowledgements."""

from collections.abc import Mapping

from fixgw.dialects import codes, instrument
from fixgw.dialects.reports import QuoteAcknowledgement, QuoteRemoval
from fixgw.dialects.requests import OrderDefaults, quantity_error, read_quantity
from fixgw.session.session import reverse_route
from fixgw.wire.encoding import copied
from fixgw.wire.message import Entry, Message
from fixgw.wire.standard import label
from fixgw.wire.timestamps import format_timestamp
from matching.model.commands import CancelQuotes, QuoteEntry, Scope, SetQuotes
from matching.model.orders import Terms
from matching.model.prices import parse_price
from matching.model.reasons import Explanation, Reason

# Side(54), and the tags of its price, its size and a MassQuote's default size.
_SIDES = (("1", 132, 134, 293), ("2", 133, 135, 294))
_ACCEPTED, _REJECTED, _REMOVED_FROM_MARKET = "0", "5", "6"  # QuoteStatus(297)
_NO_ANSWER, _REJECTS_ONLY = "0", "1"  # QuoteResponseLevel(301)
_BY_SERIES, _BY_UNDERLYING, _ALL = "1", "3", "4"  # QuoteCancelType(298), and the QuoteStatus(297) that answers it


def read_quote(defaults: OrderDefaults, message: Message) -> SetQuotes:
    return SetQuotes(defaults.owner, [_entry(message, message, message.fields[117])], defaults.firm)


def read_mass_quote(defaults: OrderDefaults, message: Message) -> SetQuotes:
    return SetQuotes(
        defaults.owner, [_entry(message, entry, entry.fields[299]) for _, entry in _entries(message)], defaults.firm
    )


def read_cancel(defaults: OrderDefaults, message: Message) -> CancelQuotes:
    owner, kind, entries = defaults.owner, message.fields[298], message.groups.get(295, [])
    if kind == _ALL:
        return CancelQuotes(owner, [Scope()])
    if kind not in (_BY_SERIES, _BY_UNDERLYING):
        text = f"{label(298)} {kind} is not offered; use 1 (series), 3 (underlyings) or 4 (all)"
        return CancelQuotes(owner, [], Explanation(Reason.UNSUPPORTED_ORDER, text))
    if not entries:
        return CancelQuotes(owner, [], Explanation(Reason.UNKNOWN_SERIES, f"{label(295)} must name what to cancel"))
    scopes = []
    for entry in entries:
        if kind == _BY_SERIES:
            name = instrument.read_series(entry.fields)
        else:
            name = instrument.read_underlying(next(iter(entry.groups.get(711, ())), entry).fields)
        if isinstance(name, Explanation):
            return CancelQuotes(owner, [], name)
        scopes.append(Scope(series=name) if kind == _BY_SERIES else Scope(underlying=name))
    return CancelQuotes(owner, scopes)


def acknowledgement(report: QuoteAcknowledgement, text: str) -> tuple[str, str] | None:
    """Its MsgType(35) and body. None if the request asks for none. `text` is the Text(58) field of a refusal."""
    request, event = report.request, report.event
    fields, why = request.fields, event.refusal
    if fields.get(301) == _NO_ANSWER or (fields.get(301) == _REJECTS_ONLY and why is None):
        return None
    status = _REJECTED if why else fields[298] if request.msg_type == "Z" else _ACCEPTED
    head = f"117={fields[117]}\x01297={status}\x01{text}"
    if request.msg_type == "i":
        return "b", head + (_refused_entry(request, event.entry, why) if why else "")
    about = request.groups[295][0].fields if len(request.groups.get(295, ())) == 1 else fields
    quoted = copied(fields, (1, 132, 133, 134, 135))
    return "AI", f"{head}{instrument.echo(about)}{quoted}60={format_timestamp(report.time)}\x01"


def removal(report: QuoteRemoval, text: str) -> str:
    """The body of a QuoteStatusReport. It names the series as the quote did."""
    terms = report.event.terms
    about = terms.echo.rpartition("\x0154=")[0]
    return (
        f"117={terms.cl_ord_id}\x01297={_REMOVED_FROM_MARKET}\x01{about}\x01"
        f"60={format_timestamp(report.time)}\x01{text}"
    )


def _entries(mass_quote: Message) -> list[tuple[Entry, Entry]]:
    return [
        (quote_set, entry) for quote_set in mass_quote.groups.get(296, ()) for entry in quote_set.groups.get(295, ())
    ]


def _entry(message: Message, entry: Message | Entry, quote_id: str) -> QuoteEntry:
    if entry.groups.get(555):
        return QuoteEntry("", (), Explanation(Reason.UNSUPPORTED_ORDER, "a quote is in one series, and has no legs"))
    series = instrument.read_series(entry.fields)
    if isinstance(series, Explanation):
        return QuoteEntry("", (), series)
    echo, route = copied(message.fields, (1,)) + instrument.echo(entry.fields), reverse_route(message)
    sides = []
    for code, price_tag, size_tag, default_tag in _SIDES:
        side = _side(entry.fields, price_tag, size_tag, message.fields.get(default_tag))
        if isinstance(side, Explanation):
            return QuoteEntry(series, (), side)
        if side is not None:
            own = f"{echo}54={code}\x01"
            terms = Terms(quote_id, series, codes.SIDES[code], "limit", "day", *side, own, route, False, role="quote")
            sides.append(terms)
    return QuoteEntry(series, tuple(sides))


def _side(
    fields: Mapping[int, str], price_tag: int, size_tag: int, default: str | None
) -> tuple[int, int] | Explanation | None:
    """Its size and price. None if it is not quoted: it has no price, or a price or size of 0."""
    price, size_text = parse_price(fields.get(price_tag, "0")), fields.get(size_tag, default)
    size = None if size_text is None else read_quantity(size_text)
    if price == 0 or size == 0:
        return None
    if size is None or size == codes.HUGE_QUANTITY:
        return quantity_error(size_text, size_tag)
    if price is None:
        return Explanation(
            Reason.INVALID_PRICE, f"{label(price_tag)} {fields[price_tag]} is not on the minimum increment"
        )
    return size, price


def _refused_entry(request: Message, place: int, why: Explanation) -> str:
    quote_set, entry = _entries(request)[place]
    code = codes.QUOTE_REJECT_REASON.get(why.reason, codes.OTHER)
    about = copied({311: "[N/A]", **quote_set.fields}, (302, 311))
    return f"300={code}\x01296=1\x01{about}304=1\x01295=1\x01299={entry.fields[299]}\x01368={code}\x01"
