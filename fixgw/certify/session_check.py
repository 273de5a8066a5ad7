"""What fails any test, whatever its steps: a message that breaks FIX, or a disconnect that no step called for."""

from fixgw.certify.conversation import Conversation
from fixgw.certify.plan import Detail, Instruct, PlanTest, Receive
from fixgw.dialects.definition import PLAIN
from fixgw.script.actions import ActionCall
from fixgw.session.notices import Cause, Kind
from fixgw.wire.tags import MsgType

# Any other cause means that the venue ended the connection for a fault of the OMS.
VOLUNTARY = (Cause.CLIENT_LOGOUT, Cause.VENUE_LOGOUT, Cause.VENUE_DISCONNECT, Cause.CONNECTION_LOST)


class SessionCheck:
    """Watches one FIX session through one test."""

    def __init__(self, test: PlanTest, conversation: Conversation) -> None:
        self._session = conversation
        self._may_end = test.performs("set_seqnums")
        # The connections that a step will end, each known by the number of Logons in the test so far.
        self._planned: set[int] = set()

    def before(self, detail: Detail) -> None:
        """Note, before a step runs, whether it calls for the connection to end."""
        if self._session.logon and self._ends_the_connection(detail):
            self._planned.add(sum(notice.kind is Kind.LOGGED_ON for notice in self._session.notices))

    def violation(self) -> str | None:
        """What the session has done wrong so far, if anything."""
        who, logons = self._session.oms.title, 0
        definition = self._session.oms.dialect.definition
        rules = definition.dictionary.version if definition.key in PLAIN.values() else f"the dialect {definition.name}"
        for notice in self._session.notices:
            logons += notice.kind is Kind.LOGGED_ON
            if notice.kind is Kind.REJECTED:
                return f"{who} sent a message that breaks {rules}, and the venue rejected it: {notice.text}."
            if notice.cause is None or self._may_end:
                continue
            if notice.cause not in VOLUNTARY:
                return f"The venue had to end the connection: {notice.text}."
            if logons not in self._planned:
                return f"{who} was disconnected during the test, which no step called for: {notice.text}."
        return None

    def _ends_the_connection(self, detail: Detail) -> bool:
        match detail:
            case ActionCall(name="disconnect" | "logout") | Instruct(do="log_out"):
                return True
            case Receive(pattern) if pattern.msg_type == MsgType.LOGON:  # It waits for a Logon that has yet to come.
                return not any(message.msg_type == MsgType.LOGON for message in self._session.from_oms)
            case Receive(pattern):
                return pattern.msg_type == MsgType.LOGOUT
        return False
