"""Typed reports to the bodies of FIX 4.4 messages."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from fixgw.dialects import auctions, codes, exec_ids, instrument, multileg, quoting, reports
from fixgw.dialects.reports import ExecutionReport, MassStatusPlace, OrderStatus, Pending, Report, RequestPending
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import clean
from fixgw.wire.timestamps import format_timestamp
from matching.model import events
from matching.model.events import LegTraded, Liquidity, OrderEvent
from matching.model.orders import OrderType, Status, Terms
from matching.model.prices import format_average, format_price
from matching.model.reasons import Explanation, Reason

_UNDISCLOSED = "7"  # Side(54)
# A message's own ID is the first ID that it requires, except in these.
_OWN_IDS = {"F": 11, "G": 11, "AC": 11, "8": 17, "9": 11, "Q": 17, "a": 649}


class Encoded(NamedTuple):
    msg_type: str
    body: str


class Wording(NamedTuple):
    """Another venue's Text(58) and reject code for a reason."""

    text: str | None
    code: int | None


_OURS = Wording(None, None)


class ReportWriter:
    """Encodes each report in one step, from its values alone. Nothing that it has written is read again."""

    def __init__(self, dictionary: Dictionary, wordings: Mapping[Reason, Wording]) -> None:
        self._dictionary = dictionary
        self._wordings = wordings
        self._time, self._transact_time = 0, format_timestamp(0)  # the last one, since many reports share it
        # For each kind of event: its ExecType(150), and the fields that only such a report has.
        self._executions: dict[type[OrderEvent], Callable[[Any], tuple[str, str]]] = {
            events.Accepted: self._accepted,
            events.Rejected: self._rejected,
            events.Restated: self._restated,
            events.Traded: self._traded,
            events.ComplexTraded: self._complex_traded,
            LegTraded: self._leg_traded,
            events.Busted: self._busted,
            events.Corrected: self._corrected,
            events.Replaced: self._replaced,
            events.Cancelled: self._cancelled,
            events.Ended: self._ended,
            RequestPending: self._request_pending,
            OrderStatus: self._order_status,
        }
        self._messages: dict[type[Report], Callable[[Any], Encoded | None]] = {
            ExecutionReport: self._execution_report,
            reports.NoSuchOrder: self._no_such_order,
            reports.CancelReject: self._cancel_reject,
            reports.MassCancelReport: self._mass_cancel_report,
            reports.QuoteAcknowledgement: self._quote_acknowledgement,
            reports.QuoteRemoval: self._quote_removal,
            reports.AuctionNotice: self._auction_notice,
            reports.BusinessReject: self._business_reject,
        }

    def encode(self, report: Report) -> Encoded | None:
        """None if the request asked for no answer."""
        return self._messages[type(report)](report)

    def execution(self, event: OrderEvent, exec_id: str, time: int, pending: Pending | None) -> str:
        """The body of an ExecutionReport. It takes the report's values, which saves every order an object."""
        exec_type, details = self._executions[type(event)](event)
        if type(event) is LegTraded:
            event = _leg_as_order(event)
        if time != self._time:
            self._time, self._transact_time = time, format_timestamp(time)
        terms = event.terms
        amounts = _amounts(
            event.status,
            pending,
            terms.quantity,
            event.filled,
            event.notional,
            terms.type,
            terms.price,
            terms.stop_price,
            terms.elected,
        )
        return (
            f"37={event.order_id or 'NONE'}\x0111={terms.cl_ord_id}\x0117={exec_id}\x01150={exec_type}\x01"
            f"{terms.echo}{amounts}60={self._transact_time}\x01{details}"
        )

    def drop_copy(self, report: ExecutionReport) -> Encoded:
        return Encoded("8", f"{self._execution_report(report).body}797=Y\x01")

    def _execution_report(self, report: ExecutionReport) -> Encoded:
        return Encoded("8", self.execution(report.event, report.exec_id, report.time, report.pending))

    # The parts of an ExecutionReport that depend on its event

    def _accepted(self, event: events.Accepted) -> tuple[str, str]:
        return "0", "" if event.why is None else self._text(event.why)

    def _rejected(self, event: events.Rejected) -> tuple[str, str]:
        return "8", self._rejection(event.why)

    def _restated(self, event: events.Restated) -> tuple[str, str]:
        return "D", f"378={codes.EXEC_RESTATEMENT_REASON[event.why.reason]}\x01{self._text(event.why)}"

    def _traded(self, event: events.Traded) -> tuple[str, str]:
        details = _last_fill(event.price, event.quantity, event.liquidity)
        return "F", f"{details}30={event.away_market}\x01" if event.away_market else details

    def _complex_traded(self, event: events.ComplexTraded) -> tuple[str, str]:
        return "F", _last_fill(event.net_price, event.units, event.liquidity)

    def _leg_traded(self, event: LegTraded) -> tuple[str, str]:
        return "F", _last_fill(event.price, event.units * abs(event.leg.ratio), event.liquidity)

    def _busted(self, event: events.Busted) -> tuple[str, str]:
        return "H", self._amendment(event, event.trade.corrections)

    def _corrected(self, event: events.Corrected) -> tuple[str, str]:
        return "G", self._amendment(event, event.trade.corrections - 1)

    def _amendment(self, event: events.Busted | events.Corrected, last_correction: int) -> str:
        """ExecRefID(19) names the trade's latest report, as FIX 4.4 asks."""
        trade = event.trade
        away = f"30={trade.away_market}\x01" if trade.away_market else ""
        return (
            f"19={exec_ids.of_fill(trade.id, event.terms.side, last_correction)}\x01"
            f"31={format_price(trade.price)}\x0132={trade.quantity}\x01{away}{self._text(event.why)}"
        )

    def _replaced(self, event: events.Replaced) -> tuple[str, str]:
        return "5", f"41={event.orig_cl_ord_id}\x01"

    def _cancelled(self, event: events.Cancelled) -> tuple[str, str]:
        return "4", f"41={event.orig_cl_ord_id}\x01"

    def _ended(self, event: events.Ended) -> tuple[str, str]:
        """ExecType(150) and OrdStatus(39) share the codes for an order's end."""
        return codes.ORD_STATUS[event.status], self._text(event.why)

    def _request_pending(self, event: RequestPending) -> tuple[str, str]:
        return codes.PENDING[event.kind], f"41={event.orig_cl_ord_id}\x01"

    def _order_status(self, event: OrderStatus) -> tuple[str, str]:
        details = _status_request(event.request_id, event.place)
        if event.why is not None:
            details += self._rejection(event.why) if event.status == "rejected" else self._text(event.why)
        return "I", details

    # The other messages

    def _no_such_order(self, report: reports.NoSuchOrder) -> Encoded:
        fields, asked = report.request.fields, _status_request(report.request_id, report.place)
        if report.place is None:
            details = f"11={fields[11]}\x01{asked}{self._rejection(report.why)}"
        else:
            details = f"{asked}{self._text(report.why)}"
        return Encoded(
            "8",
            f"37=NONE\x0117={exec_ids.OF_STATUS}\x01150=I\x0139=8\x01{instrument.echo(fields)}"
            f"54={fields.get(54, _UNDISCLOSED)}\x01151=0\x0114=0\x016=0\x01"
            f"60={format_timestamp(report.time)}\x01{details}",
        )

    def _cancel_reject(self, report: reports.CancelReject) -> Encoded:
        event = report.event
        code = self._code(event.why, codes.CXL_REJ_REASON.get(event.why.reason, codes.CXL_REJ_BY_RULE))
        return Encoded(
            "9",
            f"37={event.order_id or 'NONE'}\x0111={event.cl_ord_id}\x0141={event.orig_cl_ord_id}\x01"
            f"39={_ord_status(event.status, report.pending)}\x01434={2 if event.is_replace else 1}\x01102={code}\x01"
            f"60={format_timestamp(report.time)}\x01{self._text(event.why)}",
        )

    def _mass_cancel_report(self, report: reports.MassCancelReport) -> Encoded:
        event, request_type = report.event, report.request.fields[530]
        head = (
            f"37={report.report_id}\x0111={event.cl_ord_id}\x01530={request_type}\x01"
            f"60={format_timestamp(report.time)}\x01"
        )
        if event.refusal is None:
            return Encoded("r", f"{head}531={request_type}\x01533={event.count}\x01")
        # MassCancelRejectReason(532) is a single character, so a FIX engine would refuse its value for "other", 99.
        code = {Reason.UNSUPPORTED_ORDER: "0", Reason.UNKNOWN_SERIES: request_type}.get(event.refusal.reason)
        reason = f"532={code}\x01" if code else ""
        return Encoded("r", f"{head}531=0\x01{reason}{self._text(event.refusal)}")

    def _quote_acknowledgement(self, report: reports.QuoteAcknowledgement) -> Encoded | None:
        why = report.event.refusal
        answer = quoting.acknowledgement(report, self._text(why) if why else "", self._dictionary)
        return answer and Encoded(*answer)

    def _quote_removal(self, report: reports.QuoteRemoval) -> Encoded | None:
        notice = quoting.removal(report, self._text(report.event.why), self._dictionary)
        return notice and Encoded(*notice)

    def _auction_notice(self, report: reports.AuctionNotice) -> Encoded:
        return Encoded("6", auctions.announcement(report))

    def _business_reject(self, report: reports.BusinessReject) -> Encoded:
        request, why = report.request, report.why
        reference = request.fields.get(self._own_id(request.msg_type))
        about = f"379={reference}\x01" if reference else ""
        text = f"58={clean(why)}\x01" if isinstance(why, str) else self._text(why)
        return Encoded(
            "j", f"45={request.fields[34]}\x01372={request.msg_type}\x01{about}380={report.reason}\x01{text}"
        )

    def _own_id(self, msg_type: str) -> int:
        required, fields = self._dictionary.body_layout(msg_type).required, self._dictionary.fields
        return _OWN_IDS.get(msg_type) or next((tag for tag in required if fields[tag].name.endswith("ID")), 0)

    # Reasons

    def _text(self, why: Explanation) -> str:
        return f"58={clean(self._wordings.get(why.reason, _OURS).text or f'{why.reason}: {why.text}')}\x01"

    def _rejection(self, why: Explanation) -> str:
        return f"103={self._code(why, codes.ORD_REJ_REASON.get(why.reason, codes.OTHER))}\x01{self._text(why)}"

    def _code(self, why: Explanation, ours: int) -> int:
        theirs = self._wordings.get(why.reason, _OURS).code
        return ours if theirs is None else theirs


def _leg_as_order(event: LegTraded) -> OrderEvent:
    """A leg is reported as if it were a simple order with no price, in contracts."""
    terms, (series, ratio) = event.terms, event.leg
    buys, size = (ratio > 0) == (terms.side == "buy"), abs(ratio)
    echo = f"{multileg.echo_of_leg(terms.echo, (terms.legs or ()).index(event.leg))}54={1 if buys else 2}\x01"
    own = Terms(terms.cl_ord_id, series, "other", "other", "other", terms.quantity * size, echo=echo)
    return OrderEvent(event.order_id, event.owner, own, event.status, event.filled * size, event.leg_notional)


def _status_request(request_id: str | None, place: MassStatusPlace | None) -> str:
    if place is not None:
        return f"584={place.request_id}\x01911={place.total}\x01912={'Y' if place.is_last else 'N'}\x01"
    return "" if request_id is None else f"790={request_id}\x01"


def _ord_status(status: Status, pending: Pending | None) -> str:
    """A pending request outranks New, Partially Filled and Filled. An order that ends in any other way says so."""
    if pending is not None and status in ("new", "partially_filled", "filled"):
        return codes.PENDING[pending]
    return codes.ORD_STATUS[status]


@lru_cache(maxsize=8192)
def _last_fill(price: int, quantity: int, liquidity: Liquidity) -> str:
    return f"31={format_price(price)}\x0132={quantity}\x01851={codes.LAST_LIQUIDITY_IND[liquidity]}\x01"


@lru_cache(maxsize=8192)
def _amounts(
    status: Status,
    pending: Pending | None,
    quantity: int,
    filled: int,
    notional: int,
    kind: OrderType,
    price: int,
    stop: int,
    elected: bool,
) -> str:
    """A quantity or price that the terms could not hold is left out here, since the order's echo has it as sent."""
    size = f"38={quantity}\x01" if 0 < quantity < codes.HUGE_QUANTITY else ""
    order_type = f"40={codes.ORD_TYPE[kind]}\x01" if kind != "other" else ""
    prices = f"44={format_price(price)}\x01" if price else ""
    if stop:
        prices += f"99={format_price(stop)}\x01636={'Y' if elected else 'N'}\x01"
    leaves = quantity - filled if status in ("new", "partially_filled") else 0
    return (
        f"39={_ord_status(status, pending)}\x01{size}{order_type}{prices}151={leaves}\x0114={filled}\x01"
        f"6={format_average(notional, filled)}\x01"
    )
