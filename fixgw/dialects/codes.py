"""The codes for the exchange's words that are the same in every dialect. The others are in config/dialects."""

from matching.model.orders import OrderType, Side, TimeInForce
from matching.model.reasons import Reason

SIDES: dict[str, Side] = {"1": "buy", "2": "sell"}
STRATEGY_SIDES: dict[str, Side] = {**SIDES, "B": "buy", "C": "sell"}  # "as defined" and "opposite"
ORDER_TYPES: dict[str, OrderType] = {"1": "market", "2": "limit", "3": "stop", "4": "stop_limit"}
TIMES_IN_FORCE: dict[str, TimeInForce] = {"0": "day", "1": "gtc", "2": "opening", "3": "ioc", "4": "fok", "6": "gtd"}
ORD_TYPE: dict[str, str] = {word: code for code, word in ORDER_TYPES.items()}
TIME_IN_FORCE: dict[str, str] = {word: code for code, word in TIMES_IN_FORCE.items()}  # as an order's echo has it
UNDISCLOSED = "7"  # Side(54)

OTHER = 99  # as the reason of any reject in FIX 4.4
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
    Reason.QUANTITY_REDUCED: 5,
}

# Stands in an order's terms for a quantity that is too long to store. It is above every limit.
HUGE_QUANTITY = 10**15
