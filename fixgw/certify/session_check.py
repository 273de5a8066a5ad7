"""What fails any test, whatever its steps: a message that breaks FIX, or a disconnect that no step called for."""

from fixgw.certify.conversation import Conversation
from fixgw.certify.plan import DISCONNECT, Await, Detail, Instruct, PlanTest, Receive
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
        self._connection = 0  # That of the last step.

    def before(self, detail: Detail) -> None:
        """Note, before a step runs, whether it calls for the connection to end."""
        if detail == Await(DISCONNECT):  # The step before it gave the cause, so the end may have come already.
            self._planned.add(self._connection)
        self._connection = sum(notice.kind is Kind.LOGGED_ON for notice in self._session.notices)
        if self._session.logon and self._ends_the_connection(detail):
            self._planned.add(self._connection)

    def rejection(self) -> str | None:
        """The first message that the venue had to reject, in words."""
        oms = self._session.oms
        definition = oms.dialect.definition
        rules = definition.dictionary.version if definition.key in PLAIN.values() else f"the dialect {definition.name}"
        for notice in self._session.notices:
            if notice.kind is Kind.REJECTED:
                return f"{oms.title} sent a message that breaks {rules}, and the venue rejected it: {notice.text}."
        return None

    def disconnect(self) -> str | None:
        """The first end of a connection that the test did not plan, in words."""
        who, logons = self._session.oms.title, 0
        for notice in self._session.notices:
            logons += notice.kind is Kind.LOGGED_ON
            if notice.cause is None or self._may_end:
                continue
            if notice.kind is Kind.LOGON_REFUSED:
                return f"{who} did not keep its sequence numbers, and the venue refused its Logon: {notice.text}."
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
