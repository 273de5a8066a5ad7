"""Looks for findings in refused requests, in session notices and on each tick. An accepted order pays nothing."""

from collections import deque

from fixgw.session.checks import number
from fixgw.session.connection import Connection, State
from fixgw.session.notices import Cause, Kind, Notice
from fixgw.session.session import Session
from fixgw.venue.findings.delivery import Delivery
from fixgw.venue.findings.record import FindingKind, Findings
from fixgw.venue.sessions import Link, SessionContext, Sessions
from fixgw.wire.message import Entry, Message
from fixgw.wire.tags import Tag
from matching.model.events import CancelRefused, MassCancelAnswered, Rejected
from matching.model.reasons import Reason

# A client is in a loop once the same order is rejected this often in this time.
LOOP_REJECTS = 5
LOOP_MS = 2000
_MOST_LOOPS = 100  # how many different rejected orders of one session are remembered
# Two orders are the same if they, their sides and their legs agree in these fields.
_SAME_ORDER = (
    Tag.ACCOUNT,
    Tag.IOI_ID,
    Tag.ORDER_QTY,
    Tag.ORD_TYPE,
    Tag.PRICE,
    Tag.SIDE,
    Tag.SYMBOL,
    Tag.TIME_IN_FORCE,
    Tag.STOP_PX,
    Tag.MATURITY_MONTH_YEAR,
    Tag.PUT_OR_CALL,
    Tag.STRIKE_PRICE,
    Tag.MATURITY_DAY,
    Tag.CFI_CODE,
    Tag.MATURITY_DATE,
    Tag.LEG_SYMBOL,
    Tag.LEG_CFI_CODE,
    Tag.LEG_MATURITY_MONTH_YEAR,
    Tag.LEG_MATURITY_DATE,
    Tag.LEG_STRIKE_PRICE,
    Tag.LEG_RATIO_QTY,
    Tag.LEG_SIDE,
)
_REJECT_DETAILS = (Tag.REF_MSG_TYPE, Tag.REF_TAG_ID, Tag.SESSION_REJECT_REASON, Tag.BUSINESS_REJECT_REASON, Tag.TEXT)
# Many engines look at the clock once a second. Below this interval, that alone would make them late.
_SHORTEST_JUDGED_MS = 5000


class _Client:
    """What is remembered of one FIX session."""

    def __init__(self, session: Session) -> None:
        self.delivery = Delivery(session)
        # The times of each order's latest rejects. The key is a hash, since a rejected order can be of any size.
        self.rejects: dict[int, deque[int]] = {}
        self.tested_at: int | None = None  # the time of the last TestRequest(1) that has been judged
        # As they were at the venue's last ResendRequest(2): the time, the delivery's `mended_before`, and how many
        # such requests the client had ignored.
        self.asked_at = 0
        self.unmended_from = 0
        self.resends_ignored = 0


class Detector:
    """Judges what clients do, and adds to the findings. It never blames a client for what a fault has caused."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._clients: dict[str, _Client] = {}
        self._last_refused: Message | None = None  # a cross is refused once for each side

    def refused(
        self, context: SessionContext, request: Message, event: Rejected | CancelRefused | MassCancelAnswered, now: int
    ) -> None:
        """Judge a request that was refused on arrival. Do not pass one that a `hold` fault had kept waiting."""
        why = event.refusal if isinstance(event, MassCancelAnswered) else event.why
        session, fields = context.session, request.fields
        # A message that is sent again was written earlier, when the client could not have known better.
        if why is None or "Y" in (fields.get(Tag.POSS_DUP_FLAG), fields.get(Tag.POSS_RESEND)):
            return
        if request is self._last_refused:
            return
        self._last_refused = request
        sent = f"{session.dictionary.message_label(request.msg_type)} with MsgSeqNum(34)={fields[Tag.MSG_SEQ_NUM]}"
        if why.reason is Reason.DUPLICATE_CLORDID:
            used = fields.get(Tag.CL_ORD_ID) or " or ".join(
                side.fields[Tag.CL_ORD_ID] for side in request.groups[Tag.NO_SIDES]
            )
            happened = f"{sent} had ClOrdID(11) {used}, which this session had already used."
            self._findings.add(session.name, FindingKind.REUSED_CLORDID, happened, now)
            if context.dialect.definition.ignores_duplicates:  # with no reject, there is no loop of them
                return
        if isinstance(event, Rejected):
            self._check_for_loop(session, request, event, now)
        elif isinstance(event, CancelRefused) and why.reason is Reason.STALE_ORIGCLORDID:
            stale = fields[Tag.ORIG_CL_ORD_ID]
            happened = f"{sent} had OrigClOrdID(41) {stale}, but a replace had made that {event.orig_cl_ord_id}."
            self._findings.add(session.name, FindingKind.STALE_ORIGCLORDID, happened, now)
        elif isinstance(event, CancelRefused) and why.reason is Reason.TOO_LATE:
            seq = self._client(session).delivery.told_of_end(event.order_id)
            if seq is not None:
                happened = (
                    f"{sent} was for the order {fields[Tag.ORIG_CL_ORD_ID]}, which was {event.status}. "
                    f"The venue had said so over a second before, in MsgSeqNum(34)={seq}."
                )
                self._findings.add(session.name, FindingKind.CANCEL_OF_FINISHED_ORDER, happened, now)

    def rejected_by(self, session: Session, reject: Message, now: int) -> None:
        """The client sent a Reject(3) or a BusinessMessageReject(j)."""
        fields = reject.fields
        seq = number(fields.get(Tag.REF_SEQ_NUM))
        if seq in session.spoiled or (not seq and session.spoiled):  # a fault made it invalid, or may have
            return
        what = f"MsgSeqNum(34)={seq}" if seq else "message"
        details = ", ".join(
            f"{session.dictionary.label(tag)}={fields[tag]}" for tag in _REJECT_DETAILS if tag in fields
        )
        sent = session.dictionary.message_label(reject.msg_type)
        happened = f"{sent} refused the venue's {what}, which was valid: {details or 'no reason given'}."
        self._findings.add(session.name, FindingKind.REJECTED_VALID_MESSAGE, happened, now)

    def noticed(self, link: Link, notice: Notice, now: int) -> None:
        connection = link.connection
        if (session := connection.session) is None:
            return
        client = self._client(session)
        if notice.reject is not None:
            self.rejected_by(session, notice.reject, now)
        elif notice.problem is not None and notice.problem.remedy:
            happened = f"The venue rejected {notice.text}. To let it in, {notice.problem.remedy}."
            self._findings.add(session.name, FindingKind.UNEXPECTED_TAG, happened, now)
        elif notice.kind is Kind.LOGGED_ON:
            client.delivery.interrupted()
            client.resends_ignored = connection.resends_ignored
        elif notice.kind is Kind.GAP:
            self._asked_for_resend(session, connection, now)
        elif notice.kind is Kind.RESEND_REQUESTED:
            client.delivery.interrupted()
            client.delivery.mended()
        elif notice.cause is Cause.HEARTBEAT_TIMEOUT and connection.silence.interval_ms < _SHORTEST_JUDGED_MS:
            self._late(session, connection, "dropped the connection", now)

    def tick(self, link: Link, now: int) -> None:
        connection = link.connection
        if (session := connection.session) is None or connection.state is not State.LOGGED_ON:
            return
        client, silence = self._client(session), connection.silence
        if link.writable and not connection.backlog:
            client.delivery.flowing(now)
        else:
            client.delivery.interrupted()
        if silence.tested_at not in (None, client.tested_at):
            client.tested_at = silence.tested_at
            if silence.interval_ms >= _SHORTEST_JUDGED_MS:
                self._late(session, connection, "sent a TestRequest(1)", now)

    def reset(self, sessions: Sessions) -> None:
        """The venue was reset, and has forgotten every session that is not connected."""
        connected = {name for name, context in sessions.by_name.items() if context.link is not None}
        self._findings.keep_only(connected)
        self._clients = {name: client for name, client in self._clients.items() if name in connected}
        for client in self._clients.values():
            client.rejects.clear()
            client.delivery.mended()

    def _client(self, session: Session) -> _Client:
        client = self._clients.get(session.name)
        if client is None:
            client = self._clients[session.name] = _Client(session)
        elif client.delivery.epoch != session.epoch:
            client.delivery = Delivery(session)
        return client

    def _asked_for_resend(self, session: Session, connection: Connection, now: int) -> None:
        client = self._client(session)
        # A fault may have lost the answer, or kept the request from the client.
        excused = connection.lost_at >= client.asked_at or any(seq >= client.unmended_from for seq in session.spoiled)
        if connection.resends_ignored > client.resends_ignored and not excused:
            happened = (
                f"The venue asked for a resend, and MsgSeqNum(34)={session.next_in} had not come "
                f"{(now - client.asked_at) / 1000:.1f} s later. All that follows it has to wait."
            )
            self._findings.add(session.name, FindingKind.IGNORED_RESEND_REQUEST, happened, now)
        client.asked_at, client.resends_ignored = now, connection.resends_ignored
        client.unmended_from = client.delivery.mended_before

    def _late(self, session: Session, connection: Connection, consequence: str, now: int) -> None:
        silence = connection.silence
        if connection.lost_at < silence.since:  # or else it did speak, and a fault lost the message
            happened = (
                f"Nothing came for {(now - silence.since) / 1000:.1f} s with "
                f"HeartBtInt(108)={silence.interval_ms // 1000}, so the venue {consequence}."
            )
            self._findings.add(session.name, FindingKind.LATE_HEARTBEAT, happened, now)

    def _check_for_loop(self, session: Session, request: Message, event: Rejected, now: int) -> None:
        rejects = self._client(session).rejects
        parts: list[Message | Entry] = [
            request,
            *request.groups.get(Tag.NO_SIDES, ()),
            *request.groups.get(Tag.NO_LEGS, ()),
        ]
        order = hash(tuple(part.fields.get(tag) for part in parts for tag in _SAME_ORDER))
        times = rejects[order] = rejects.pop(order, deque(maxlen=LOOP_REJECTS))  # the latest goes last
        if len(rejects) > _MOST_LOOPS:
            del rejects[next(iter(rejects))]
        if times and times[-1] == now:  # sent together, so not in answer to a reject
            return
        times.append(now)
        if len(times) == LOOP_REJECTS and now - times[0] <= LOOP_MS:
            happened = (
                f"The same order was sent and rejected {LOOP_REJECTS} times in {now - times[0]} ms, "
                f"last as ClOrdID(11) {event.terms.cl_ord_id}, for {event.why.reason}: {event.why.text}."
            )
            self._findings.add(session.name, FindingKind.REJECT_LOOP, happened, now)
