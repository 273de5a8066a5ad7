"""Puts a report about an order, or the request that it answers, into words."""

from fixgw.dialects import exec_ids
from fixgw.dialects.journal import StoredReport, StoredRequest, WrittenFill, WrittenTerms
from fixgw.venue.clock import iso_time
from fixgw.venue.venue import Venue
from fixgw.venue.views.citations import citation
from fixgw.venue.views.pages import Json
from matching.model.reasons import ADMISSION_REASONS, Explanation, Reason

_RESTATEMENTS: dict[Reason | None, str] = {Reason.ZERO_BID_CONVERTED: "converted", Reason.STOP_ELECTED: "elected"}


def report_step(venue: Venue, message_id: str, report: StoredReport) -> Json:
    name, fill = _name_of(report), report.fill
    lead = _lead(name, report)
    step = _step(message_id, report, "out", name, f"{lead}: {report.text}" if report.text else lead)
    step |= _cause(venue, report.reason, is_stop=name == "cancelled" and report.terms.stop_price is not None)
    if fill is None:
        return step | _amounts(report.terms)
    trade = exec_ids.trade_of(report.exec_id, venue.store.trades.find)
    return step | _amounts(fill) | {"exec_id": report.exec_id if trade and not trade.busted else None}


def request_step(message_id: str, request: StoredRequest, answer: StoredReport) -> Json:
    """It takes the time of its answer, which is market time. The client's own clock may say anything."""
    named, terms = f"{request.name} {answer.cl_ord_id}", request.terms or answer.terms
    if request.amendment == "cancel":
        return _step(message_id, answer, "in", "cancel_requested", f"{named} asks to cancel {request.orig_cl_ord_id}")
    if request.amendment == "replace":
        name, text = "replace_requested", f"{named} asks to change {request.orig_cl_ord_id} to {_in_words(terms)}"
    else:
        name, text = "received", f"Received {named}: {_in_words(terms)}"
    return _step(message_id, answer, "in", name, text) | _amounts(terms)


def unreported_conversion(venue: Venue, before: StoredReport, price: str | None, dialect: str) -> Json:
    """The conversion of a market order that no report tells of. It takes the time of the report before it."""
    cause = f"{dialect} has none" if venue.settings.rules.zero_bid.report else "rules.zero_bid.report is off"
    text = f"Converted to a limit order at {price}, with no report, as {cause}"
    return _step(None, before, None, "converted", text) | _cause(venue, Reason.ZERO_BID_CONVERTED) | {"price": price}


def unreported(venue: Venue, before: StoredReport, name: str, why: Explanation, dialect: str) -> Json:
    """Any other event that the session's dialect does not report. It too takes the time of the report before it."""
    name = _RESTATEMENTS.get(why.reason, name)
    text = f"{name.replace('_', ' ').capitalize()}, with no report in {dialect}: {why.text}"
    return _step(None, before, None, name, text) | _cause(venue, why.reason)


def _step(message_id: str | None, report: StoredReport, direction: str | None, name: str, text: str) -> Json:
    return {
        "message_id": message_id,
        "time": iso_time(report.time),
        "direction": direction,
        "step": name,
        "text": text if text.endswith(".") else f"{text}.",
        "reason": None,
        "rule": None,
        "exec_id": None,
        "quantity": None,
        "price": None,
    }


def _cause(venue: Venue, reason: Reason | None, is_stop: bool = False) -> Json:
    return {"reason": reason and reason.value, "rule": reason and citation(venue.settings, reason, is_stop)}


def _amounts(written: WrittenTerms | WrittenFill) -> Json:
    return {"quantity": written.contracts, "price": written.price}


def _name_of(report: StoredReport) -> str:
    if report.outcome == "restated":
        return _RESTATEMENTS.get(report.reason, "restated")
    # The reject of another order with this ClOrdID(11) carries this order's OrderID(37) and status.
    is_of_another = not report.is_order_rejected or report.reason in (Reason.DUPLICATE_CLORDID, *ADMISSION_REASONS)
    return "refused" if report.outcome == "rejected" and is_of_another else report.outcome


def _lead(name: str, report: StoredReport) -> str:
    """The start of the step's sentence. The report's own text, if it has one, follows."""
    if report.fill is not None:
        return _fill_lead(name, report, report.fill)
    match name:
        case "accepted":
            return f"Accepted as order {report.order_id}"
        case "replaced":
            return f"Replaced by {report.cl_ord_id}: {_in_words(report.terms)}"
        case "cancelled" if report.orig_cl_ord_id is not None:
            return f"Cancelled as {report.cl_ord_id} asked, with {report.filled} filled"
        case "pending" | "refused" if report.amendment:
            return f"The {report.amendment} {report.cl_ord_id} is {name}"
        case "refused":
            return f"Another order with the ClOrdID {report.cl_ord_id} is refused"
    return name.replace("_", " ").capitalize()


def _fill_lead(name: str, report: StoredReport, fill: WrittenFill) -> str:
    trade = f"{fill.quantity} at {fill.price}" + (f" on {fill.away_market}" if fill.away_market else "")
    if name == "busted":
        return f"The fill {report.exec_ref_id} of {trade} is busted"
    if name == "corrected":
        return f"The fill {report.exec_ref_id} is now {trade}"
    if fill.leg is not None:
        return f"The leg {fill.leg} {'bought' if report.terms.side == 'buy' else 'sold'} {trade}"
    return f"Filled {trade}, which leaves {report.leaves}"


def _in_words(terms: WrittenTerms) -> str:
    """Such as `buy 10 at 1.00, stop 1.05, GTC`."""
    price = "at market" if terms.type in ("market", "stop") else "" if terms.price is None else f"at {terms.price}"
    parts = [" ".join(filter(None, (terms.side, terms.quantity, price)))]
    if terms.type in ("stop", "stop_limit") and terms.stop_price is not None:
        parts.append(f"stop {terms.stop_price}")
    if terms.time_in_force != "day":
        parts.append("at the opening" if terms.time_in_force == "opening" else terms.time_in_force.upper())
    return ", ".join(parts)
