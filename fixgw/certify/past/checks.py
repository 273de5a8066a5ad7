"""What a log is checked for. docs/certify-a-log.md gives the rule of each check."""

from typing import NamedTuple


class Check(NamedTuple):
    id: str
    name: str
    group: str
    needs: str  # What a log must have to exercise it.
    needs_venue: bool = False  # Whether it takes the venue's messages too.


def _check(group: str, word: str, name: str, needs: str, needs_venue: bool = False) -> Check:
    return Check(f"log-{word}", name, group, needs, needs_venue)


LOGON = _check("session", "logon", "Starts each connection with a Logon", "a Logon from the OMS")
LOGOUT = _check("session", "logout", "Answers a Logout, and sends nothing new after its own", "a Logout")
HEARTBEATS = _check(
    "session", "heartbeats", "Sends Heartbeats in time", "a Logon that gives HeartBtInt(108), and then an idle interval"
)
TEST_REQUESTS = _check("session", "test-requests", "Answers a TestRequest", "a TestRequest from the venue", True)
SILENCE = _check("session", "silence", "Notices that the venue is silent", "a silence of the venue", True)
NUMBERS = _check("sequence", "numbers", "Numbers its messages in order", "two messages from the OMS")
RECONNECTS = _check("sequence", "reconnects", "Keeps its numbers from one connection to the next", "a reconnection")
GAPS = _check("sequence", "gaps", "Asks for what it missed", "a gap in the venue's numbers", True)
TOO_LOW = _check("sequence", "too-low", "Logs out when a number is too low", "a number that the venue repeats", True)
RESETS = _check("sequence", "resets", "Obeys a SequenceReset", "a SequenceReset from the venue", True)
RESENDS = _check("resends", "resends", "Answers a ResendRequest in full", "a ResendRequest from the venue", True)
RESEND_FLAGS = _check("resends", "resend-flags", "Marks a resend with PossDupFlag and OrigSendingTime", "a resend")
RESEND_CONTENT = _check("resends", "resend-content", "Resends a message unchanged", "a resend and its original")
GAP_FILLS = _check("resends", "gap-fills", "Fills the place of session messages", "a SequenceReset from the OMS")
RESENT_AS_NEW = _check("resends", "resent-as-new", "Never resends an order as a new one", "an order that is sent again")
DUPLICATES = _check("orders", "clordids", "Uses each ClOrdID once", "two orders, cancels or replaces")
DEAD_ORDERS = _check("orders", "dead-orders", "Leaves a finished order alone", "a cancel or a replace", True)
UNKNOWN_ORDERS = _check("orders", "unknown-orders", "Cancels and replaces only its own orders", "a cancel or a replace")
CHAINS = _check("orders", "chains", "Names an order by its latest ClOrdID", "a request after a replace or cancel", True)
TERMS = _check("orders", "side-and-series", "Keeps an order's side and series", "an order and its cancel or replace")
FRAMING = _check("messages", "framing", "Gets BodyLength and CheckSum right", "a message as it was on the wire")
REQUIRED = _check("messages", "required-fields", "Sends every required field", "a message from the OMS")
VALUES = _check("messages", "values", "Sends well-formed values", "a message from the OMS")
REJECTS = _check("messages", "rejects", "Earns no Reject", "a message from the OMS", True)

CHECKS = (
    *(LOGON, LOGOUT, HEARTBEATS, TEST_REQUESTS, SILENCE),
    *(NUMBERS, RECONNECTS, GAPS, TOO_LOW, RESETS),
    *(RESENDS, RESEND_FLAGS, RESEND_CONTENT, GAP_FILLS, RESENT_AS_NEW),
    *(DUPLICATES, DEAD_ORDERS, UNKNOWN_ORDERS, CHAINS, TERMS),
    *(FRAMING, REQUIRED, VALUES, REJECTS),
)
