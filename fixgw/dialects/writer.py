"""Typed reports to the bodies of a dialect's messages."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from fixgw.dialects import auctions, codes, exec_ids, instrument, quoting, reports
from fixgw.dialects.bodies import Body, allows, fitted, text_of
from fixgw.dialects.definition import Definition, Wording
from fixgw.dialects.executions import Executions, status_request
from fixgw.dialects.notes import Notes, read_notes
from fixgw.dialects.reports import ExecutionReport, Report
from fixgw.dialects.templates import ord_status
from fixgw.dialects.wordings import Wordings
from fixgw.wire.encoding import clean
from fixgw.wire.timestamps import format_timestamp
from matching.model.reasons import Reason

CANCEL_REJECT_TAGS = frozenset({37, 11, 41, 39, 434, 102, 60, 58})
# A message's own ID is the first ID that it requires, except in these.
_OWN_IDS = {"F": 11, "G": 11, "AC": 11, "8": 17, "9": 11, "Q": 17, "a": 649}


class Encoded(NamedTuple):
    msg_type: str
    body: str


class ReportWriter:
    """Encodes each report in one step, from its values alone. All the sessions of a dialect can share one."""

    def __init__(self, definition: Definition, overrides: Mapping[Reason, Wording], with_optional: bool) -> None:
        self._definition = definition
        self._dictionary = dictionary = definition.published
        self._wordings = Wordings(definition, overrides)
        self._executions = Executions(definition, self._wordings, with_optional)
        self._text = self._executions.text
        self._copy_mark = "797=Y\x01" if 797 in dictionary.body_layout("8").tags else ""
        # By the event's type. These take a report's values, which saves every order an object.
        self.executions = self._executions.by_event
        self.echoes = self._executions.echoes
        self.echoes_on_cancel_rejects = any(tag in dictionary.body_layout("9").tags for tag in definition.echo)
        self._messages: dict[type[Report], Callable[[Any], Encoded | None]] = {
            reports.NoSuchOrder: self._no_such_order,
            reports.CancelReject: self._cancel_reject,
            reports.MassCancelReport: self._mass_cancel_report,
            reports.QuoteAcknowledgement: self._quote_acknowledgement,
            reports.QuoteRemoval: self._quote_removal,
            reports.AuctionNotice: self._auction_notice,
            reports.BusinessReject: self._business_reject,
        }

    def encode(self, report: Report) -> list[Encoded]:
        """There is no message if the request asked for none, or the dialect has none. A spread may have several."""
        if isinstance(report, ExecutionReport):
            return [Encoded("8", body) for body in self._bodies(report)]
        message = self._messages[type(report)](report)
        return [message] if message else []

    def drop_copies(self, report: ExecutionReport) -> list[str]:
        """The bodies of ExecutionReports."""
        return [body + self._copy_mark for body in self._bodies(report)]

    def _bodies(self, report: ExecutionReport) -> tuple[str, ...]:
        return self.executions[type(report.event)](report.event, report.exec_id, report.time, report.pending)

    def _no_such_order(self, report: reports.NoSuchOrder) -> Encoded:
        definition, executions = self._definition, self._executions
        fields, asked = report.request.fields, status_request(report.request_id, report.place)
        if report.place is None:
            details = f"11={fields[11]}\x01{asked}{executions.rejection(report.why)}"
        else:
            details = f"{asked}{self._text(report.why)}"
        about = f"{instrument.echo(fields)}54={fields.get(54, codes.UNDISCLOSED)}\x01"
        echo = self.echoes[about, Notes(definition.name, {}).dump(), "customer"]
        body = (
            f"37={definition.no_order_id}\x0117={exec_ids.OF_STATUS}\x01{executions.status.head}"
            f"39={definition.statuses['rejected']}\x01{echo}"
            f"151=0\x0114=0\x016=0\x01{executions.stamp(report.time)}{details}"
        )
        return Encoded("8", executions.status.finish(body))

    def _cancel_reject(self, report: reports.CancelReject) -> Encoded | None:
        definition, event, why = self._definition, report.event, report.event.why
        if definition.ignores_duplicates and why.reason is Reason.DUPLICATE_CLORDID:
            return None
        head: Body = {
            37: str(event.order_id or definition.no_order_id),
            11: event.cl_ord_id,
            41: event.orig_cl_ord_id,
            39: ord_status(definition.statuses, event.status, report.pending),
            434: "2" if event.is_replace else "1",
        }
        rest: Body = {60: self._timestamp(report.time), 58: self._wordings.text(why, of_cancel=True)}
        if (terms := report.terms) is not None:
            own = self.echoes.own_fields(read_notes(terms.notes), terms.capacity)
            rest |= {tag: value for tag, value in own.items() if tag in definition.echo}
        # The venue file may give a code that the dictionary lacks, and that one is sent all the same.
        code = self._wordings.code(why.reason, why.detail, of_cancel=True)
        coded = f"102={code}\x01" if code and 102 in self._dictionary.body_layout("9").tags else ""
        return Encoded("9", self._fitted("9", head).body + coded + self._fitted("9", rest).body)

    def _mass_cancel_report(self, report: reports.MassCancelReport) -> Encoded:
        event, request_type = report.event, report.request.fields[530]
        body: Body = {37: report.report_id, 11: event.cl_ord_id, 530: request_type, 60: self._timestamp(report.time)}
        if event.refusal is None:
            return self._fitted("r", body | {531: request_type, 533: str(event.count)})
        body[531] = "0"
        # MassCancelRejectReason(532) is a single character, so a FIX engine would refuse its value for "other", 99.
        if code := {Reason.UNSUPPORTED_ORDER: "0", Reason.UNKNOWN_SERIES: request_type}.get(event.refusal.reason):
            body[532] = code
        return self._fitted("r", body | {58: self._wordings.text(event.refusal)})

    def _quote_acknowledgement(self, report: reports.QuoteAcknowledgement) -> Encoded | None:
        why, digits = report.event.refusal, self._definition.timestamp_digits
        answer = quoting.acknowledgement(report, self._text(why) if why else "", self._dictionary, digits)
        return answer and Encoded(*answer)

    def _quote_removal(self, report: reports.QuoteRemoval) -> Encoded | None:
        digits = self._definition.timestamp_digits
        notice = quoting.removal(report, self._text(report.event.why), self._dictionary, digits)
        return notice and Encoded(*notice)

    def _auction_notice(self, report: reports.AuctionNotice) -> Encoded | None:
        body = auctions.announcement(report, self._definition)
        return None if body is None else self._fitted("6", body)

    def _business_reject(self, report: reports.BusinessReject) -> Encoded:
        request, why, code = report.request, report.why, str(report.reason.value)
        body: Body = {45: request.fields[34], 372: request.msg_type}
        if reference := request.fields.get(self._own_id(request.msg_type)):
            body[379] = reference
        body[380] = code if allows(self._dictionary, 380, code) else str(reports.BusinessRejectReason.OTHER.value)
        return self._fitted("j", body | {58: clean(why) if isinstance(why, str) else self._wordings.text(why)})

    def _own_id(self, msg_type: str) -> int:
        required, fields = self._dictionary.body_layout(msg_type).required, self._dictionary.fields
        return _OWN_IDS.get(msg_type) or next((tag for tag in required if fields[tag].name.endswith("ID")), 0)

    def _timestamp(self, time: int) -> str:
        return format_timestamp(time, self._definition.timestamp_digits)

    def _fitted(self, msg_type: str, body: Body) -> Encoded:
        return Encoded(msg_type, text_of(fitted(body, self._dictionary.body_layout(msg_type), self._dictionary)))
