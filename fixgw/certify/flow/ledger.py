"""The OMS's orders as the venue has told them: each one's ClOrdIDs, and its state after every report.

It reads the messages themselves, in FIX 4.4's terms. So what a dialect does not report is not in it.
"""

from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from fixgw.dialects.definition import Definition
from fixgw.script.messages import Message
from fixgw.wire.tags import MsgType, Tag

NEW_ORDERS = (MsgType.NEW_ORDER_SINGLE, MsgType.NEW_ORDER_MULTILEG, MsgType.NEW_ORDER_CROSS)
PENDING = {
    MsgType.ORDER_CANCEL_REQUEST: "pending_cancel",
    MsgType.ORDER_CANCEL_REPLACE_REQUEST: "pending_replace",
    MsgType.MULTILEG_ORDER_CANCEL_REPLACE: "pending_replace",
}
ENDINGS = ("cancelled", "rejected", "expired", "done_for_day")

_OF_A_LEG = "2"
_NOTHING = Decimal(0)


class State(NamedTuple):
    status: str
    cum_qty: Decimal
    leaves_qty: Decimal
    notional: Decimal
    price: Decimal | None  # None: a market order, whose price an OMS may show as it likes.

    @property
    def avg_px(self) -> Decimal:
        return round(self.notional / self.cum_qty, 8) if self.cum_qty else _NOTHING


class Trade(NamedTuple):
    quantity: Decimal
    price: Decimal


@dataclass(frozen=True, slots=True)
class Entry:
    """One report of an order, and the state that it leaves. The first entry is the order as it was sent."""

    event: str  # One of the dialects' events, with "fill" for any fill; or "sent", "refused" or "resent".
    state: State
    raw: bytes
    number: int = 0  # Its place among all the session's reports, from 1.
    seq: int = 0
    time: float = 0.0  # In seconds, by the wall clock.
    exec_id: str = ""
    trade: Trade | None = None  # The trade that it books.
    undoes: str = ""  # The ExecID(17) of the trade that it takes back.
    quantity: Decimal | None = None  # OrderQty(38)


@dataclass(slots=True)
class Amendment:
    """A cancel or a replace."""

    pending: str  # The order's status while it waits.
    raw: bytes
    sent_after: int  # The index of the order's latest entry when it came.
    quantity: Decimal | None  # The terms that a replace asks for.
    price: Decimal | None
    answer: int | None = None  # The index of the entry that answers it.


@dataclass(slots=True, eq=False)
class Order:
    name: str  # Its first ClOrdID(11).
    entries: list[Entry]
    comparable: bool  # Not if the dialect reports only its legs.
    amendments: dict[str, Amendment] = field(default_factory=dict)  # By ClOrdID(11).
    trades: dict[str, Trade] = field(default_factory=dict)  # Those that stand, by ExecID(17).

    @property
    def chain(self) -> list[str]:
        """Its ClOrdIDs. Those that the venue has accepted come last, so that their rows win in a blotter."""
        accepted = [key for key, each in self.amendments.items() if self.is_accepted(each)]
        return [*(key for key, each in self.amendments.items() if not self.is_accepted(each)), self.name, *accepted]

    def is_accepted(self, amendment: Amendment) -> bool:
        return amendment.answer is not None and self.entries[amendment.answer].event != "refused"


class Ledger:
    def __init__(self) -> None:
        self.orders: list[Order] = []
        self.by_cl_ord_id: dict[str, Order] = {}
        self.reports = 0
        self.size = 0  # How many messages it holds.
        self._by_seq: dict[int | None, str] = {}  # The ClOrdID(11) of each request.

    def received(self, message: Message, definition: Definition) -> None:
        """Take any message of the OMS's. A ClOrdID(11) keeps the meaning of its first use."""
        is_new, known = message.msg_type in NEW_ORDERS, self.by_cl_ord_id
        order = known.get(message.get(Tag.ORIG_CL_ORD_ID) or "")
        if not (is_new or (order and message.msg_type in PENDING)):
            return
        for cl_ord_id in (value for tag, value in message.pairs if tag == Tag.CL_ORD_ID and value not in known):
            if is_new:
                order = _new_order(cl_ord_id, message, definition)
                self.orders.append(order)
            elif order:
                pending, terms = PENDING[message.msg_type], (_number(message, Tag.ORDER_QTY), _limit(message))
                order.amendments[cl_ord_id] = Amendment(pending, message.raw, len(order.entries) - 1, *terms)
            assert order
            known[cl_ord_id], self._by_seq[message.number(Tag.MSG_SEQ_NUM)] = order, cl_ord_id
            self.size += 1

    def sent(self, message: Message, definition: Definition, time: float) -> None:
        """Take any message that the venue has sent under a new MsgSeqNum(34)."""
        cl_ord_id = message.get(Tag.CL_ORD_ID) or ""
        if message.msg_type in (MsgType.REJECT, MsgType.BUSINESS_MESSAGE_REJECT):
            cl_ord_id = self._by_seq.pop(message.number(Tag.REF_SEQ_NUM), "")
        order = self.by_cl_ord_id.get(cl_ord_id)
        if order is None or (event := _event(message, order, cl_ord_id, definition)) is None:
            return
        self.reports += 1
        self.size += 1
        exec_id = message.get(Tag.EXEC_ID) or ""
        undoes = (message.get(Tag.EXEC_REF_ID) or "") if event in ("busted", "corrected") else ""
        trade = _trade(message) if event in ("fill", "corrected") else None
        order.trades.pop(undoes, None)
        if trade:
            order.trades[exec_id] = trade
        seq, quantity = message.number(Tag.MSG_SEQ_NUM) or 0, _number(message, Tag.ORDER_QTY)
        state = _state(message, event, order, definition)
        amendment = order.amendments.get(cl_ord_id)
        if amendment and amendment.answer is None and event in ("cancelled", "replaced", "refused"):
            amendment.answer = len(order.entries)
        order.entries.append(
            Entry(event, state, message.raw, self.reports, seq, time, exec_id, trade, undoes, quantity)
        )


def _new_order(cl_ord_id: str, message: Message, definition: Definition) -> Order:
    quantity = _number(message, Tag.ORDER_QTY)
    state = State("pending_new", _NOTHING, quantity or _NOTHING, _NOTHING, _limit(message))
    comparable = message.msg_type != MsgType.NEW_ORDER_MULTILEG or definition.leg_reports != "legs"
    return Order(cl_ord_id, [Entry("sent", state, message.raw, quantity=quantity)], comparable)


def _event(message: Message, order: Order, cl_ord_id: str, definition: Definition) -> str | None:
    """None if the message tells nothing new of the order."""
    if message.msg_type == MsgType.ORDER_CANCEL_REJECT:
        return "refused"
    is_unanswered = cl_ord_id == order.name and len(order.entries) == 1
    if message.msg_type in (MsgType.REJECT, MsgType.BUSINESS_MESSAGE_REJECT):
        return "rejected" if is_unanswered else "refused"
    if message.msg_type != MsgType.EXECUTION_REPORT or message.get(Tag.MULTI_LEG_REPORTING_TYPE) == _OF_A_LEG:
        return None
    if message.get(Tag.POSS_RESEND) == "Y":
        return "resent"
    exec_type, reports = message.get(Tag.EXEC_TYPE), definition.standard.reports
    match next((event for event, rules in reports.items() if rules[Tag.EXEC_TYPE].text == exec_type), "status"):
        case "status":
            return None
        case "rejected":  # The reject of a duplicate leaves the order that has its ClOrdID(11) as it is.
            return "rejected" if is_unanswered else "refused"
        case "partial_fill" | "fill":
            return "fill"
        case "cancelled" | "cancelled_by_venue":
            return "cancelled" if Tag.ORIG_CL_ORD_ID in message else "cancelled_by_venue"
        case event:
            return event


def _state(message: Message, event: str, order: Order, definition: Definition) -> State:
    before = order.entries[-1].state
    if event in ("refused", "resent", *PENDING.values()):
        return before
    if event == "rejected":
        return before._replace(status="rejected", leaves_qty=_NOTHING)
    cum_qty, leaves_qty = (_number(message, tag) or _NOTHING for tag in (Tag.CUM_QTY, Tag.LEAVES_QTY))
    status = "partially_filled" if cum_qty else "new"
    if not leaves_qty:
        codes, code = definition.standard.statuses, message.get(Tag.ORD_STATUS)
        status = next((each for each in ENDINGS if codes[each] == code), "filled")
    notional = sum((trade.quantity * trade.price for trade in order.trades.values()), _NOTHING)
    # Other reports show the price of a conversion that was never announced, which the OMS need not take from them.
    price = _limit(message) if event in ("replaced", "restated") else before.price
    return State(status, cum_qty, leaves_qty, notional, price)


def _limit(message: Message) -> Decimal | None:
    return _number(message, Tag.PRICE) if message.get(Tag.ORD_TYPE) != "1" else None


def _trade(message: Message) -> Trade:
    return Trade(_number(message, Tag.LAST_QTY) or _NOTHING, _number(message, Tag.LAST_PX) or _NOTHING)


def _number(message: Message, tag: int) -> Decimal | None:
    """The OMS's own messages may hold anything."""
    try:
        number = Decimal(message.get(tag) or "")
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) < 18 else None
