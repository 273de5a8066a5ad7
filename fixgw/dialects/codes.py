"""The FIX 4.4 codes for the exchange's words."""

from matching.model.orders import Capacity, OrderType, Side, Status, TimeInForce
from matching.model.reasons import ADMISSION_REASONS, Reason

SIDES: dict[str, Side] = {"1": "buy", "2": "sell"}
STRATEGY_SIDES: dict[str, Side] = {**SIDES, "B": "buy", "C": "sell"}  # "as defined" and "opposite"
ORDER_TYPES: dict[str, OrderType] = {"1": "market", "2": "limit", "3": "stop", "4": "stop_limit"}
TIMES_IN_FORCE: dict[str, TimeInForce] = {"0": "day", "1": "gtc", "2": "opening", "3": "ioc", "4": "fok", "6": "gtd"}

# OrderCapacity(528): proprietary, principal, riskless principal, and agent for another member. The rest are customers.
CAPACITIES: dict[str, Capacity] = {"G": "firm", "P": "firm", "R": "firm", "W": "broker_dealer"}
AS_MARKET_MAKER = "5"  # in OrderRestrictions(529)
ORD_TYPE = {word: code for code, word in ORDER_TYPES.items()}
ORD_STATUS: dict[Status, str] = {
    "new": "0",
    "partially_filled": "1",
    "filled": "2",
    "done_for_day": "3",
    "cancelled": "4",
    "rejected": "8",
    "expired": "C",
}
PENDING = {"cancel": "6", "replace": "E"}  # as ExecType(150) and as OrdStatus(39)
LAST_LIQUIDITY_IND = {"added": "1", "removed": "2", "routed": "3"}

OTHER = 99  # as the reason of any reject
ORD_REJ_REASON = {
    Reason.DUPLICATE_CLORDID: 6,
    Reason.UNKNOWN_SERIES: 1,
    Reason.UNSUPPORTED_ORDER: 11,
    Reason.INVALID_QUANTITY: 13,
    Reason.QUANTITY_LIMIT: 3,
    Reason.UNEQUAL_SIDES: 13,
    Reason.EXCHANGE_CLOSED: 2,
    Reason.TRADING_HALTED: 0,
    Reason.NOT_OPEN: 0,
    Reason.OPENING_OVER: 4,
    Reason.LULD_LIMIT_STATE: 0,
    Reason.LULD_STRADDLE_STATE: 0,
    Reason.REJECTED_BY_EXCHANGE: 0,
    Reason.UNKNOWN_ORDER: 5,
}
CXL_REJ_REASON = {
    Reason.TOO_LATE: 0,
    Reason.UNKNOWN_ORDER: 1,
    Reason.DUPLICATE_CLORDID: 6,
    **dict.fromkeys(ADMISSION_REASONS, OTHER),
}
CXL_REJ_BY_RULE = 2
QUOTE_REJECT_REASON = {
    Reason.UNKNOWN_SERIES: 1,
    Reason.EXCHANGE_CLOSED: 2,
    Reason.QUANTITY_LIMIT: 3,
    Reason.CROSSED_QUOTE: 7,
    Reason.INVALID_PRICE: 8,
}
EXEC_RESTATEMENT_REASON = {
    Reason.ZERO_BID_CONVERTED: 3,
    Reason.STOP_ELECTED: 8,
    Reason.MANUAL_HANDLING: 8,
    Reason.ORDER_REENTERED: 8,
}

# Stands in an order's terms for a quantity that is too long to store. It is above every limit.
HUGE_QUANTITY = 10**15

# ExDestination(100) values that override a FIX session's do_not_route setting.
ROUTABLE = {"DNR": False, "ROUTE": True}
# ExecInst(18) values that would change how an order trades, and so cannot be ignored: add-only, all or none,
# suspend and the pegs.
UNSUPPORTED_INSTRUCTIONS = frozenset("6GSLMOPRWad")
