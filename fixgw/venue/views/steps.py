"""Puts a report about an order, or the request that it answers, into words."""

from fixgw.dialects import codes, exec_ids
from fixgw.dialects.terms import read_quantity
from fixgw.venue.clock import iso_time
from fixgw.venue.venue import Venue
from fixgw.venue.views.citations import citation
from fixgw.venue.views.pages import Json
from fixgw.wire.decoding import value_name
from fixgw.wire.encoding import clean
from fixgw.wire.timestamps import parse_timestamp
from matching.model.orders import Order
from matching.model.reasons import Reason

Fields = dict[int, str]

_BY_EXEC_TYPE = {
    "0": "accepted",
    "3": "done_for_day",
    "4": "cancelled",
    "5": "replaced",
    "6": "pending",
    "8": "rejected",
    "C": "expired",
    "D": "restated",
    "E": "pending",
    "F": "filled",
    "G": "corrected",
    "H": "busted",
}
_RESTATEMENTS = {Reason.ZERO_BID_CONVERTED: "converted", Reason.STOP_ELECTED: "elected"}
_TURNED_AWAY = ("THROTTLED", "ORDER_LIMIT", "CLORDID_LIMIT", "PENDING_LIMIT")  # before the exchange saw the request
_LEG_REPORT = "2"  # MultiLegReportingType(442)


class Narrator:
    """Tells of one order."""

    def __init__(self, venue: Venue, order: Order) -> None:
        self._venue = venue
        self._order = order

    def report(self, message_id: str, report: Fields) -> Json:
        reason, because = self._why(report.get(58, ""))
        step = self._step_of(report, reason)
        lead = _lead(step, report)
        traded = 32 in report
        return self._step(message_id, report, "out", step, f"{lead}: {because}" if because else lead, reason) | {
            "exec_id": self._standing_exec_id(report[17]) if traded else None,
            **_amounts(report.get(32 if traded else 38), report.get(31 if traded else 44)),
        }

    def request(self, message_id: str, request: Fields, answer: Fields) -> Json:
        """It has its answer's time, which is market time, as the client's own is not."""
        name, terms = f"{value_name(35, request[35])} {answer[11]}", request
        if request[35] == "F":
            step, text, terms = "cancel_requested", f"{name} asks to cancel {request.get(41)}", {}
        elif request[35] in ("G", "AC"):
            step, text = "replace_requested", f"{name} asks to change {request.get(41)} to {_terms(request)}"
        else:
            terms = answer if request[35] == "s" else request  # a cross holds two orders
            step, text = "received", f"Received {name}: {_terms(terms)}"
        return self._step(message_id, answer, "in", step, text, None) | _amounts(terms.get(38), terms.get(44))

    def unreported_conversion(self, near: Fields, price: str | None) -> Json:
        text = f"Converted to a limit order at {price}, with no report, as rules.zero_bid.report is off"
        return self._step(None, near, None, "converted", text, Reason.ZERO_BID_CONVERTED) | {"price": price}

    def _step(
        self, message_id: str | None, report: Fields, direction: str | None, step: str, text: str, reason: str | None
    ) -> Json:
        is_stop = step == "cancelled" and 99 in report
        known = Reason.__members__.get(reason or "")
        return {
            "message_id": message_id,
            "time": iso_time(parse_timestamp(report[60]) or 0),
            "direction": direction,
            "step": step,
            "text": text if text.endswith(".") else f"{text}.",
            "reason": reason and str(reason),
            "rule": known and citation(self._venue.settings, known, is_stop),
            "exec_id": None,
            "quantity": None,
            "price": None,
        }

    def _why(self, text: str) -> tuple[str | None, str]:
        """The reason code and the sentence in a Text(58), which the venue file may have put in other words."""
        why = self._order.why
        reasons = self._venue.settings.reasons
        if worded := [reason for reason, theirs in reasons.items() if theirs.text and clean(theirs.text) == text]:
            if why and why.reason in worded:
                return why.reason, text
            return worded[0] if len(worded) == 1 else None, text
        code, _, sentence = text.partition(": ")
        return (code, sentence) if code in Reason.__members__ or code in _TURNED_AWAY else (None, text)

    def _step_of(self, report: Fields, reason: str | None) -> str:
        if report[35] == "9":
            return "refused"
        step = _BY_EXEC_TYPE[report[150]]
        if step == "restated":
            return next((name for cause, name in _RESTATEMENTS.items() if cause == reason), step)
        # The reject of another order with this ClOrdID(11) carries this order's OrderID(37) and status.
        if step == "rejected" and (report[39] != "8" or reason in (Reason.DUPLICATE_CLORDID, *_TURNED_AWAY)):
            return "refused"
        return step

    def _standing_exec_id(self, exec_id: str) -> str | None:
        trade = exec_ids.trade_of(exec_id, self._venue.store.trades.find)
        return exec_id if trade and not trade.busted else None


def _lead(step: str, report: Fields) -> str:
    trade = f"{report.get(32)} at {report.get(31)}" + (f" on {report[30]}" if 30 in report else "")
    match step:
        case "accepted":
            return f"Accepted as order {report[37]}"
        case "filled" if report.get(442) == _LEG_REPORT:
            return f"The leg {report.get(55)} {'bought' if report.get(54) == '1' else 'sold'} {trade}"
        case "filled":
            return f"Filled {trade}, which leaves {report[151]}"
        case "busted":
            return f"The fill {report[19]} of {trade} is busted"
        case "corrected":
            return f"The fill {report[19]} is now {trade}"
        case "replaced":
            return f"Replaced by {report[11]}: {_terms(report)}"
        case "pending":
            return f"The {'cancel' if report[150] == '6' else 'replace'} {report[11]} is pending"
        case "cancelled" if 41 in report:
            return f"Cancelled as {report[11]} asked, with {report[14]} filled"
        case "refused" if 434 in report:
            return f"The {'cancel' if report[434] == '1' else 'replace'} {report[11]} is refused"
        case "refused":
            return f"Another order with the ClOrdID {report[11]} is refused"
    return step.replace("_", " ").capitalize()


def _terms(fields: Fields) -> str:
    """Such as `buy 10 at 1.00, stop 1.05, GTC`. A rejected order may lack any part."""
    kind = codes.ORDER_TYPES.get(fields.get(40, ""))
    price = "at market" if kind in ("market", "stop") else f"at {fields[44]}" if 44 in fields else ""
    parts = [" ".join(filter(None, (value_name(54, fields.get(54, "")).replace("_", " "), fields.get(38), price)))]
    if kind in ("stop", "stop_limit") and 99 in fields:
        parts.append(f"stop {fields[99]}")
    if (lasts := codes.TIMES_IN_FORCE.get(fields.get(59, "0"), "day")) != "day":
        parts.append("at the opening" if lasts == "opening" else lasts.upper())
    return ", ".join(parts)


def _amounts(quantity: str | None, price: str | None) -> Json:
    return {"quantity": read_quantity(quantity) if quantity else None, "price": price}
