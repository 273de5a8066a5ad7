"""How much one FIX session may make the exchange remember."""

from fixgw.dialects.requests import NEW_ORDERS, REPLACES
from fixgw.settings.sessions import Limits
from matching.participant import Participant

_CANCELS = ("F", "q")
_QUOTES = ("S", "i")
_LONGEST_READ = 128 * 1024
_BYTES_AN_ORDER = 16  # no message makes orders faster than this, not even a MassQuote


class SessionLimits:
    def __init__(self, limits: Limits) -> None:
        self._orders = limits.working_orders
        self._cl_ord_ids = limits.client_order_ids
        # What one call can serve beyond its own bytes: a message begun earlier, a gap's queue, and a turn's leavings.
        self._carried = limits.message_bytes + limits.queued_bytes + _LONGEST_READ

    def is_ample(self, participant: Participant, size: int) -> bool:
        """Whether so many bytes of messages surely stay within it, and need not be checked one by one."""
        most = (size + self._carried) // _BYTES_AN_ORDER
        return participant.working + most < self._orders and len(participant.cl_ord_ids) + most < self._cl_ord_ids

    def refusal(self, participant: Participant, msg_type: str) -> str | None:
        if participant.working >= self._orders and (msg_type in NEW_ORDERS or msg_type in _QUOTES):
            return (
                f"ORDER_LIMIT: this FIX session has {self._orders} working orders and quote sides, "
                "which is limits.working_orders; cancel some first"
            )
        # Cancels go on for longer, so that a session can always take its orders back.
        beyond = len(participant.cl_ord_ids) - self._cl_ord_ids
        if beyond >= (self._orders if msg_type in _CANCELS else 0) and msg_type in (*NEW_ORDERS, *REPLACES, *_CANCELS):
            return (
                f"CLORDID_LIMIT: this FIX session has used {self._cl_ord_ids} ClOrdIDs today, "
                "which is limits.client_order_ids; the next trading day frees them"
            )
        return None
