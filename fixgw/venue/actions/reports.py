"""Actions that tell a client what it has been told before."""

from pydantic import Field

from fixgw.session.resend import take_apart
from fixgw.session.tampering import is_repeat, msg_type_of, send_as_poss_resend
from fixgw.settings.fields import Name
from fixgw.settings.values import shown
from fixgw.venue.actions.base import Controls
from fixgw.venue.actions.orders import OrderId
from fixgw.venue.actions.sessions import OnSession
from fixgw.venue.errors import ActionRefused
from fixgw.wire.decoding import split_fields
from fixgw.wire.tags import MsgType, Tag

_LOOK_BACK = 1000


class ReportStatus(OnSession):
    """Send a status report on one of a session's orders, unasked."""

    order_id: OrderId = Field(description="The order's OrderID(37).")

    def run(self, venue: Controls, now: int) -> None:
        context = self.context(venue)
        if (order := venue.order_entry.exchange.query.order(self.order_id, self.session)) is None:
            raise ActionRefused(f"the FIX session {self.session} has no order {self.order_id}")
        context.send(venue.order_entry.status_report(order), now, order.terms.reply_to)


class RepeatReport(OnSession):
    """Send an ExecutionReport again, under a new MsgSeqNum(34) and with PossResend(97)=Y."""

    exec_id: Name = Field(description="The ExecID(17) of a report among the last 1,000 messages to the session.")

    def run(self, venue: Controls, now: int) -> None:
        session = self.context(venue).session
        last = session.next_out - 1
        for raw in reversed(session.journal.sent(session.name, session.epoch, max(1, last - _LOOK_BACK + 1), last)):
            is_first_copy = msg_type_of(raw) == MsgType.EXECUTION_REPORT and not is_repeat(raw)
            if is_first_copy and (Tag.EXEC_ID, self.exec_id) in split_fields(take_apart(raw).rest, session.dictionary):
                send_as_poss_resend(session, raw, now)
                return
        raise ActionRefused(
            f"none of the last {_LOOK_BACK} messages to {self.session} has the ExecID(17) {shown(self.exec_id)}"
        )
