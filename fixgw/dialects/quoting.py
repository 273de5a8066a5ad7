"""Quote, MassQuote and QuoteCancel to commands, and their acknowledgements."""

from collections.abc import Mapping

from fixgw.dialects import codes, instrument
from fixgw.dialects.layout_writer import LayoutWriter, Value, body_writer
from fixgw.dialects.reports import QuoteAcknowledgement, QuoteRemoval
from fixgw.dialects.requests import OrderDefaults, quantity_error, read_quantity
from fixgw.session.session import reverse_route
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import copied
from fixgw.wire.message import Entry, Message
from fixgw.wire.standard import FIX44, label
from fixgw.wire.timestamps import format_timestamp
from matching.model.commands import CancelQuotes, QuoteEntry, Scope, SetQuotes
from matching.model.orders import Terms
from matching.model.prices import parse_price
from matching.model.reasons import Explanation, Reason
from matching.model.series import underlying_of

# Side(54), and the tags of its price, its size and a MassQuote's default size.
_SIDES = (("1", 132, 134, 293), ("2", 133, 135, 294))
_ACCEPTED, _REJECTED, _REMOVED_FROM_MARKET = "0", "5", "6"  # QuoteStatus(297)
_NO_ANSWER, _REJECTS_ONLY = "0", "1"  # QuoteResponseLevel(301)
_BY_SERIES, _BY_UNDERLYING, _ALL = "1", "3", "4"  # QuoteCancelType(298), and the QuoteStatus(297) that answers it
_INVALID_PRICE = "8"  # QuoteRejectReason(300)
_STATUS_REPORT, _ACKNOWLEDGEMENT, _BUSINESS_REJECT = "AI", "b", "j"  # MsgType(35)


def read_quote(defaults: OrderDefaults, message: Message) -> SetQuotes:
    return SetQuotes(defaults.owner, [_entry(message, message, message.fields)], defaults.firm)


def read_mass_quote(defaults: OrderDefaults, message: Message) -> SetQuotes:
    """An entry with no Symbol(55) is in the class that its set names."""
    entries = [
        _entry(message, entry, {55: quote_set.fields[311]} | entry.fields if 311 in quote_set.fields else entry.fields)
        for quote_set, entry in _entries(message)
    ]
    return SetQuotes(defaults.owner, entries, defaults.firm)


def read_cancel(defaults: OrderDefaults, message: Message) -> CancelQuotes:
    owner, kind, entries = defaults.owner, message.fields.get(298), message.groups.get(295, [])
    if kind == _ALL:
        return CancelQuotes(owner, [Scope()])
    if kind not in (_BY_SERIES, _BY_UNDERLYING):
        fault = "is missing" if kind is None else f"{kind} is not offered"
        text = f"{label(298)} {fault}; use 1 (series), 3 (underlyings) or 4 (all)"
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


def acknowledgement(
    report: QuoteAcknowledgement, text: str, dictionary: Dictionary = FIX44, timestamp_digits: int = 3
) -> tuple[str, str] | None:
    """Its MsgType(35) and body. None if the request asks for none. `text` is the Text(58) field of a refusal.

    FIX 4.2 has no QuoteStatusReport(AI), and answers all three requests with QuoteAcknowledgement(b). Of the two, only
    b has QuoteResponseLevel(301) and QuoteRejectReason(300).
    """
    request, why = report.request, report.event.refusal
    fields = request.fields
    if fields.get(301) == _NO_ANSWER or (fields.get(301) == _REJECTS_ONLY and why is None):
        return None
    msg_type = _answer_type(dictionary, prefers_report=request.msg_type != "i")
    writer = body_writer(dictionary, msg_type)
    if msg_type == _BUSINESS_REJECT:
        refused = {45: fields[34], 372: request.msg_type, 379: fields.get(117), 380: 0}
        return (msg_type, writer.write(refused) + text) if why else None
    status = _REJECTED if why else fields[298] if request.msg_type == "Z" else _ACCEPTED
    head = writer.write({117: fields.get(117, ""), 297: status}) + (text if writer.has(58) else "")
    rest: dict[int, Value] = {301: fields.get(301), 300: _reject_codes(why)}
    if msg_type == _STATUS_REPORT:
        about = request.groups[295][0].fields if len(request.groups.get(295, ())) == 1 else fields
        rest |= writer.instrument(about)
        rest |= {tag: fields.get(tag) for tag in (1, 132, 133, 134, 135)}
        rest[60] = format_timestamp(report.time, timestamp_digits)
    elif why and request.msg_type == "i":
        quote_set, entry = _entries(request)[report.event.entry]
        refusal: dict[int, Value] = {299: entry.fields.get(299, "NONE"), 368: _reject_codes(why)}
        rest[296] = [_quote_set(writer, quote_set.fields.get(302, "NONE"), quote_set.fields.get(311, "[N/A]"), refusal)]
    return msg_type, head + writer.write(rest)


def removal(
    report: QuoteRemoval, text: str, dictionary: Dictionary = FIX44, timestamp_digits: int = 3
) -> tuple[str, str] | None:
    """Its MsgType(35) and body, which names the series as the quote did. None if the dictionary has no such message."""
    terms, msg_type = report.event.terms, _answer_type(dictionary, prefers_report=True)
    if msg_type == _BUSINESS_REJECT:
        return None
    writer = body_writer(dictionary, msg_type)
    sent = {int(tag): value for tag, _, value in (field.partition("=") for field in terms.echo.split("\x01")[:-1])}
    fields: dict[int, Value] = {117: terms.cl_ord_id, 297: (_REMOVED_FROM_MARKET, _BY_SERIES), 1: sent.get(1)}
    if msg_type == _STATUS_REPORT:
        fields |= writer.instrument(sent)
        fields[60] = format_timestamp(report.time, timestamp_digits)
        return msg_type, writer.write(fields) + (text if writer.has(58) else "")
    entry = {299: terms.cl_ord_id, **writer.group(296).group(295).instrument(sent)}
    quote_set = _quote_set(writer, terms.cl_ord_id, underlying_of(terms.series), entry)
    return msg_type, writer.write(fields) + (text if writer.has(58) else "") + writer.write({296: [quote_set]})


def _answer_type(dictionary: Dictionary, prefers_report: bool) -> str:
    """With neither of the two answers, only a refusal can be told, by a BusinessMessageReject(j)."""
    answers = (_STATUS_REPORT, _ACKNOWLEDGEMENT) if prefers_report else (_ACKNOWLEDGEMENT, _STATUS_REPORT)
    return next((msg_type for msg_type in answers if msg_type in dictionary.messages), _BUSINESS_REJECT)


def _reject_codes(why: Explanation | None) -> tuple[str, ...] | None:
    """The code for "other", 99, is never sent: it is not in FIX 4.2, nor in every engine's FIX 4.4."""
    if why is None or why.reason not in codes.QUOTE_REJECT_REASON:
        return None
    code = str(codes.QUOTE_REJECT_REASON[why.reason])
    return (code, _INVALID_PRICE) if why.reason is Reason.CROSSED_QUOTE else (code,)


def _quote_set(acknowledgement: LayoutWriter, set_id: str, underlying: str, entry: Mapping[int, Value]) -> str:
    """A set with this one entry."""
    sets = acknowledgement.group(296)
    return sets.write({302: set_id, 311: underlying, 304: 1, 295: [sets.group(295).write(entry)]})


def _entries(mass_quote: Message) -> list[tuple[Entry, Entry]]:
    return [
        (quote_set, entry) for quote_set in mass_quote.groups.get(296, ()) for entry in quote_set.groups.get(295, ())
    ]


def _entry(message: Message, entry: Message | Entry, fields: Mapping[int, str]) -> QuoteEntry:
    if not (quote_id := fields.get(299) or message.fields.get(117)):
        text = f"{label(117)} is missing, and the quote's reports need it"
        return QuoteEntry("", (), Explanation(Reason.UNSUPPORTED_ORDER, text))
    if entry.groups.get(555):
        return QuoteEntry("", (), Explanation(Reason.UNSUPPORTED_ORDER, "a quote is in one series, and has no legs"))
    series = instrument.read_series(fields)
    if isinstance(series, Explanation):
        return QuoteEntry("", (), series)
    echo, route = copied(message.fields, (1,)) + instrument.echo(fields), reverse_route(message)
    sides = []
    for code, price_tag, size_tag, default_tag in _SIDES:
        side = _side(fields, price_tag, size_tag, message.fields.get(default_tag))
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
