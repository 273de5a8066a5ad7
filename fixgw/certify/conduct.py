"""What one FIX session must not do in any test: break FIX 4.4, or lose its connection unplanned."""

from fixgw.certify.conversation import Conversation
from fixgw.certify.plan import Detail, Instruct, PlanTest, Receive
from fixgw.script.actions import ActionCall
from fixgw.session.notices import Cause, Kind

# After any other end of a connection, the venue has sent the OMS away.
_VOLUNTARY = (Cause.CLIENT_LOGOUT, Cause.VENUE_LOGOUT, Cause.VENUE_DISCONNECT, Cause.CONNECTION_LOST)


class Conduct:
    def __init__(self, test: PlanTest, conversation: Conversation) -> None:
        self._talk = conversation
        self._may_end = test.performs("set_seqnums")
        self._planned: set[int] = set()  # The connections that are to end, by how many Logons came before in the test.

    def before(self, detail: Detail) -> None:
        if self._talk.logon and self._ends_the_connection(detail):
            self._planned.add(sum(notice.kind is Kind.LOGGED_ON for notice in self._talk.notices))

    def breach(self) -> str | None:
        who, logons = self._talk.oms.title, 0
        for notice in self._talk.notices:
            logons += notice.kind is Kind.LOGGED_ON
            if notice.kind is Kind.REJECTED:
                return f"{who} sent a message that breaks FIX 4.4, and the venue rejected it: {notice.text}."
            if notice.cause is None or self._may_end:
                continue
            if notice.cause not in _VOLUNTARY:
                return f"The venue had to end the connection: {notice.text}."
            if logons not in self._planned:
                return f"{who} was disconnected during the test, which no step called for: {notice.text}."
        return None

    def _ends_the_connection(self, detail: Detail) -> bool:
        match detail:
            case ActionCall(name="disconnect" | "logout") | Instruct(do="log_out"):
                return True
            case Receive(pattern) if pattern.msg_type == "A":  # It waits for a Logon that has yet to come.
                return not any(message.msg_type == "A" for message in self._talk.from_oms)
            case Receive(pattern):
                return pattern.msg_type == "5"
        return False
