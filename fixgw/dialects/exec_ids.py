"""The ExecIDs of a trade: T7B and T7S for its fills, T7B-C1 for its first correction, and T7B-X for its bust."""

import re
from collections.abc import Callable

from matching.model.events import Busted, Corrected
from matching.model.orders import Side
from matching.model.trades import Trade

OF_STATUS = "0"  # FIX asks for this in a status report

_LETTERS = {"buy": "B", "sell": "S"}
_EXEC_ID = re.compile(r"T([1-9]\d{0,17})([BS])(?:-C([1-9]\d{0,8})|(-X))?", re.ASCII)


def of_fill(trade_id: int, side: Side, correction: int = 0) -> str:
    return f"T{trade_id}{_LETTERS[side]}-C{correction}" if correction else f"T{trade_id}{_LETTERS[side]}"


def of_bust(trade_id: int, side: Side) -> str:
    return f"{of_fill(trade_id, side)}-X"


def of_leg(exec_id: str, number: int) -> str:
    """Where a dialect reports an event of a complex order once for each leg."""
    return exec_id if exec_id == OF_STATUS else f"{exec_id}-L{number}"


def leg_number(exec_id: str) -> int | None:
    """The reverse of `of_leg`."""
    _, found, number = exec_id.rpartition("-L")
    return int(number) if found else None


def of_pending(exec_id: str) -> str:
    """For the pending report that a dialect sends just before the one with this ExecID."""
    return f"{exec_id}-P"


def of_amendment(event: Busted | Corrected) -> str:
    trade, side = event.trade, event.terms.side
    return of_bust(trade.id, side) if isinstance(event, Busted) else of_fill(trade.id, side, trade.corrections)


def trade_of(exec_id: str, find: Callable[[int], Trade | None]) -> Trade | None:
    """The trade that a report with this ExecID was about. None if there was no such report."""
    match = _EXEC_ID.fullmatch(exec_id)
    trade = find(int(match[1])) if match else None
    if match is None or trade is None or not trade.order_on("buy" if match[2] == "B" else "sell"):
        return None
    return trade if (trade.busted if match[4] else int(match[3] or 0) <= trade.corrections) else None
