"""What the wire shows of an OMS: how far it has read, whether it recovers a lost report, and where it breaks FIX."""

import time
from collections import deque
from collections.abc import Iterable, Mapping
from itertools import takewhile
from typing import Any

from fixgw.certify.flow.checks import CHAINS, DEAD_ORDERS, LOST_REPORT, NO_DUPLICATES, SESSION
from fixgw.certify.flow.ledger import NEW_ORDERS, PENDING, Entry, Ledger, Order
from fixgw.certify.flow.reconciling import in_words
from fixgw.certify.session_check import VOLUNTARY
from fixgw.script.messages import Message
from fixgw.session.notices import Cause, Kind, Notice
from fixgw.venue.findings.delivery import IN_FLIGHT_MS
from fixgw.venue.findings.record import Finding, FindingKind
from fixgw.wire.tags import MsgType, Tag

RACE_SECONDS = IN_FLIGHT_MS / 1000  # A request may cross a report that the OMS's engine has read this recently.
_PROBE = "fixgw-flow-"
_PROBE_SECONDS = 2.0
# A request may only have crossed a report. The answers to TestRequests tell that from a fault, and a finding cannot.
_RACES = {FindingKind.STALE_ORIGCLORDID: CHAINS, FindingKind.CANCEL_OF_FINISHED_ORDER: DEAD_ORDERS}


class Probes:
    """An OMS that answers a TestRequest has read all the reports before it."""

    def __init__(self) -> None:
        self._answers: deque[tuple[float, int]] = deque([(0.0, 0)], maxlen=100)  # When, and how many reports.
        self._unanswered: dict[str, int] = {}
        self._sent_at = 0.0
        self._count = 0

    def read(self, seconds_ago: float = 0.0) -> int:
        """How many reports the OMS had read by then."""
        then = time.monotonic() - seconds_ago
        return next((reports for when, reports in reversed(self._answers) if when <= then), 0)

    def next_id(self, reports: int, urgent: int) -> str | None:
        """The TestReqID(112) to send now, if one is due. The first `urgent` reports are asked after at once."""
        is_late = time.monotonic() - self._sent_at > _PROBE_SECONDS
        if not (self.read() < reports and (is_late or (self.read() < urgent and not self._unanswered))):
            return None
        self._count += 1
        self._sent_at, test_id = time.monotonic(), f"{_PROBE}{self._count}"
        self._unanswered[test_id] = reports
        if len(self._unanswered) > (self._answers.maxlen or 0):
            del self._unanswered[next(iter(self._unanswered))]
        return test_id

    def answered(self, test_id: str | None) -> None:
        if (reports := self._unanswered.get(test_id or "")) is not None:
            self._answers.append((time.monotonic(), max(reports, self.read())))
            self._unanswered = {key: each for key, each in self._unanswered.items() if each > reports}

    def send_again(self) -> None:
        """A gap fill or a new connection may have taken the place of a TestRequest."""
        self._sent_at = 0.0


class Wire:
    """`faults` and `warnings` hold the first of each check's, in words."""

    def __init__(self, ledger: Ledger, saved: Mapping[str, Any]) -> None:
        self.probes = Probes()
        self.logged_on = False
        self.faults: dict[str, str] = dict(saved.get("faults", {}))
        self.warnings: dict[str, str] = dict(saved.get("warnings", {}))
        self.has_duplicate: bool = saved.get("has_duplicate", False)
        self.recovered: bool = saved.get("recovered", False)
        self.lost: Entry | None = None
        self._ledger = ledger

    def as_json(self) -> dict[str, Any]:
        flags = {"has_duplicate": self.has_duplicate, "recovered": self.recovered}
        return {"faults": dict(self.faults), "warnings": dict(self.warnings), **flags}

    def received(self, message: Message) -> None:
        if message.msg_type == MsgType.HEARTBEAT:
            self.probes.answered(message.get(Tag.TEST_REQ_ID))

    def served(self, message: Message) -> None:
        cl_ord_id = message.get(Tag.CL_ORD_ID) or ""
        is_marked = "Y" in (message.get(Tag.POSS_DUP_FLAG), message.get(Tag.POSS_RESEND))
        if message.msg_type in NEW_ORDERS and (order := self._ledger.by_cl_ord_id.get(cl_ord_id)):
            stands = any(entry.event == "accepted" for entry in order.entries)
            if stands and not is_marked and not self.has_duplicate:
                self.has_duplicate = True
                self.faults[NO_DUPLICATES] = (
                    f"Order {cl_ord_id} was sent again as new, in MsgSeqNum {message.get(Tag.MSG_SEQ_NUM)}, with "
                    "neither PossDupFlag(43) nor PossResend(97). A venue that took it would have the order twice."
                )
        elif message.msg_type in PENDING and not is_marked:
            self._check_request(cl_ord_id, message.get(Tag.ORIG_CL_ORD_ID) or "")

    def resent(self, message: Message) -> None:
        if self.lost and message.number(Tag.MSG_SEQ_NUM) == self.lost.seq:
            self.recovered, self.lost = True, None

    def noticed(self, notice: Notice) -> None:
        if notice.kind in (Kind.LOGGED_ON, Kind.GAP, Kind.RESEND_REQUESTED):
            self.probes.send_again()
        if notice.kind is Kind.LOGGED_ON:
            self.logged_on = True
        elif notice.kind is Kind.REJECTED:
            self.faults.setdefault(SESSION, f"The venue had to reject a message of the OMS's: {notice.text}.")
        elif notice.cause and notice.kind is not Kind.LOGON_REFUSED:
            self.logged_on = False
            if notice.cause not in VOLUNTARY:
                self.faults.setdefault(SESSION, f"The venue had to end the connection: {notice.text}.")
            elif notice.cause is Cause.CONNECTION_LOST:
                self.warnings.setdefault(SESSION, f"The OMS was disconnected with no Logout: {notice.text}.")

    def found(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            text = f"{finding.happened} {finding.change}"
            if finding.kind in _RACES:
                self.warnings.setdefault(_RACES[finding.kind], text)
            else:
                self.faults.setdefault(NO_DUPLICATES if finding.kind is FindingKind.REUSED_CLORDID else SESSION, text)

    def check_recovery(self, seconds: float) -> None:
        """Fail an OMS that read past the gap so long ago, and has not asked for what it missed."""
        if self.lost and self.probes.read(seconds) >= self.lost.number:
            self.faults.setdefault(
                LOST_REPORT,
                f"The venue lost {in_words(self.lost)}. The OMS read on past the gap, and sent no ResendRequest(2).",
            )

    def _check_request(self, cl_ord_id: str, named: str) -> None:
        if (order := self._ledger.by_cl_ord_id.get(named)) is None:
            text = f"The request {cl_ord_id} named the order {named}, which was not sent in this run."
            self.warnings.setdefault(CHAINS, text)
            return
        read = self.probes.read(RACE_SECONDS)
        if (end := _end(order)) and end.number <= read:
            self.faults.setdefault(
                DEAD_ORDERS,
                f"The request {cl_ord_id} was for order {order.name}, though the OMS had read {in_words(end)}, "
                f"which left it {end.state.status}.",
            )
        earlier = order.amendments.get(named)
        answer = order.entries[earlier.answer] if earlier and earlier.answer is not None else None
        if answer and answer.event == "refused" and answer.number <= read:
            self.faults.setdefault(
                CHAINS,
                f"The request {cl_ord_id} for order {order.name} has OrigClOrdID(41) {named}, though the OMS had read "
                f"{in_words(answer)}, by which {named} never became the order's.",
            )
        elif (newer := _successor(order, named)) and newer[1].number <= read:
            self.faults.setdefault(
                CHAINS,
                f"The request {cl_ord_id} for order {order.name} has OrigClOrdID(41) {named}, though the OMS had read "
                f"{in_words(newer[1])}, which made it {newer[0]}.",
            )


def _end(order: Order) -> Entry | None:
    """The report since which nothing of the order has been open."""
    ended = list(takewhile(lambda entry: not entry.state.leaves_qty, reversed(order.entries[1:])))
    return ended[-1] if ended else None


def _successor(order: Order, cl_ord_id: str) -> tuple[str, Entry] | None:
    """The ClOrdID(11) that has replaced this one, and the report that said so."""
    replaces = {
        key: order.entries[each.answer]
        for key, each in order.amendments.items()
        if each.answer is not None and order.entries[each.answer].event == "replaced"
    }
    chain = [order.name, *replaces]
    if cl_ord_id not in chain[:-1]:
        return None
    successor = chain[chain.index(cl_ord_id) + 1]
    return successor, replaces[successor]
