"""Takes the messages of one FIX session in the log's order, and gives each to the checks that it concerns."""

from fixgw.certify.past import checks
from fixgw.certify.past.connection import Connection
from fixgw.certify.past.entries import Entry, Frame
from fixgw.certify.past.inbound import Inbound
from fixgw.certify.past.marks import Marks
from fixgw.certify.past.messages import Messages
from fixgw.certify.past.orders import REQUEST_TYPES, Orders
from fixgw.certify.past.outbound import Outbound
from fixgw.certify.past.timing import RACE_SECONDS, Clocks
from fixgw.dialects.definition import Definition
from fixgw.logs.message import LoggedMessage
from fixgw.wire.tags import ADMIN_TYPES, MsgType, Tag


class GradedSession:
    def __init__(self, oms: str, venue: str, dialect: Definition) -> None:
        self.oms, self.venue, self.dialect = oms, venue, dialect
        self.marks = marks = Marks(oms, venue)
        self.counts = {True: 0, False: 0}  # By whether the OMS sent them.
        self.logged_twice = 0
        self.sends_orders = False
        self._clocks = clocks = Clocks()
        self._connection = Connection(marks, clocks)
        self._inbound = Inbound(marks, clocks)
        self._outbound = Outbound(marks, clocks)
        self._orders = Orders(marks, clocks, self._inbound, self._outbound)
        self._messages = Messages(marks, dialect)
        self._unread = {True: 0, False: 0}  # The log's count of unread lines, at each side's last message.
        self._has_heartbeats = self._has_admin = False

    def take(self, message: LoggedMessage, frame: Frame, unread: int) -> None:
        entry = Entry.of(message)
        from_oms = entry.sender == self.oms
        if self._is_logged_twice(entry, from_oms):
            self.logged_twice += 1
            return
        self.counts[from_oms] += 1
        self._has_admin |= entry.msg_type in ADMIN_TYPES
        self._has_heartbeats |= entry.msg_type == MsgType.HEARTBEAT and Tag.TEST_REQ_ID not in message.values
        if from_oms:
            self._messages.sent(message, entry, frame)
        else:
            self.marks.has_venue = True
            self._messages.received(frame)
        if not entry.seq or (not from_oms and self._messages.is_garbled(entry, frame)):
            self._unread[from_oms] = -1
            return
        may_lack, self._unread[from_oms] = self._unread[from_oms] != unread, unread
        is_logon = entry.msg_type == MsgType.LOGON and not entry.is_resend
        if is_logon:
            self._log_on(entry, from_oms)
        is_in_connection = not is_logon and not self._connection.is_before_it(entry, from_oms)
        (self._sent if from_oms else self._received)(entry, may_lack, is_in_connection)
        self.marks.recent.append(entry)

    def close(self) -> None:
        self._end_connection(None)
        self._messages.close()
        if self._outbound.has_holes and not self._has_admin:
            for check in (checks.NUMBERS, checks.TOO_LOW):
                self.marks.doubt(check, "the log has no session messages, so it cannot show a reset")
        # Many engines leave Heartbeats out of their logs, and each then looks like a gap.
        idle = max(self._connection.interval - 1, 1) if self._connection.interval else RACE_SECONDS
        if self._outbound.has_holes:
            self.marks.doubt(checks.GAPS, "the log lacks messages of the OMS, so it may lack the venue's too")
        elif not self._has_heartbeats and self._inbound.shortest_gap >= idle:
            self.marks.doubt(checks.GAPS, "the log has no Heartbeats, and each gap may be one that was not logged")

    def _is_logged_twice(self, entry: Entry, from_oms: bool) -> bool:
        """A copy to the byte is the logger's doing, unless the venue has just asked for that number."""
        for earlier in reversed(self.marks.recent):
            if earlier.raw == entry.raw:
                return not (from_oms and self._outbound.is_wanted(entry.seq))
            if earlier.sender == entry.sender and MsgType.LOGON in (entry.msg_type, earlier.msg_type):
                break  # Within a second, one connection can look just like the last.
        return False

    def _log_on(self, logon: Entry, from_oms: bool) -> None:
        if not self._connection.awaits_logon(from_oms):
            self._end_connection(logon)
            self._connection = Connection(self.marks, self._clocks, self._connection.interval)
        self._connection.log_on(logon, from_oms)
        if not from_oms:
            self._inbound.recovery = logon  # What the venue sent before may have been lost with the connection.

    def _end_connection(self, next_logon: Entry | None) -> None:
        self._connection.close(next_logon)
        self._inbound.close()
        self._outbound.close(self._connection)

    def _sent(self, entry: Entry, may_lack: bool, is_in_connection: bool) -> None:
        recent = self.marks.recent
        if recent and recent[-1].sender != self.oms:
            self._clocks.compare(recent[-1], entry)
        follows = self._outbound.sent(entry, may_lack)
        if is_in_connection:
            self._connection.sent(entry, follows)
            self._inbound.sent(entry, follows)
        if entry.msg_type in REQUEST_TYPES:
            self.sends_orders = True
            self._orders.sent(entry)

    def _received(self, entry: Entry, may_lack: bool, is_in_connection: bool) -> None:
        follows = self._inbound.received(entry, may_lack)
        if is_in_connection:
            is_held = self._inbound.is_behind and entry.msg_type != MsgType.LOGOUT
            self._connection.received(entry, follows, is_held)
        match entry.msg_type:
            case MsgType.RESEND_REQUEST if not entry.is_resend:
                self._outbound.requested(entry)
            case MsgType.EXECUTION_REPORT:
                self._orders.report(entry)
            case MsgType.ORDER_CANCEL_REJECT:
                self._orders.cancel_reject(entry)
            case MsgType.REJECT | MsgType.BUSINESS_MESSAGE_REJECT:
                request = self._outbound.messages.get(entry.number(Tag.REF_SEQ_NUM))
                self._messages.rejected(request, entry)
                if request:
                    self._orders.rejected(request, entry)
