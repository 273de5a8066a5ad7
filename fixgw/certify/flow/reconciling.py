"""Holds one row of a blotter against its order's history, and works out what the OMS got wrong."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from fixgw.certify import answers, comparing
from fixgw.certify.blotter import Row
from fixgw.certify.dialect import SessionDialect
from fixgw.certify.flow.ledger import ENDINGS, PENDING, Entry, Order, State, Trade
from fixgw.reports.results import Mismatch

_MOST_REPLAYED = 200  # A history is replayed once for each of its entries.
_WORDS = {
    "sent": "the order as it was sent",
    "accepted": "the acknowledgement",
    "rejected": "the reject",
    "fill": "the fill",
    "replaced": "the confirmation of the replace",
    "cancelled": "the confirmation of the cancel",
    "cancelled_by_venue": "the venue's unasked cancel",
    "expired": "the expiry",
    "done_for_day": "the report that it is done for the day",
    "restated": "the restatement",
    "busted": "the bust",
    "corrected": "the correction",
    "refused": "the refusal of its request",
    "resent": "the resent report",
    "pending_cancel": "the pending cancel",
    "pending_replace": "the pending replace",
}


class Difference(NamedTuple):
    entry: int  # The index of the one that is to blame.
    text: str
    mismatches: Sequence[Mismatch]


def in_words(entry: Entry) -> str:
    trade = f" of {entry.trade.quantity:f} at {entry.trade.price:f}" if entry.trade else ""
    trade = trade.replace(" of", " to", 1) if entry.undoes else trade
    ids = [f"ExecID {entry.exec_id}"] * bool(entry.exec_id) + [f"MsgSeqNum {entry.seq}"] * bool(entry.seq)
    return _WORDS[entry.event] + trade + (f" ({', '.join(ids)})" if ids else "")


class Comparison:
    """`fits` has the indexes of the order's entries whose state the row shows."""

    def __init__(self, order: Order, row: Row, dialect: SessionDialect) -> None:
        self.order = order
        self.row = row
        self._dialect = dialect
        self.fits = [
            index for index, entry in enumerate(order.entries) if not self._against(entry.state, self._pending(index))
        ]

    @property
    def is_pending(self) -> bool:
        return self.row.values.get("status") in PENDING.values()

    @property
    def may_await_an_answer(self) -> bool:
        """Whether the row would be right if the OMS had a cancel or a replace on its way to the venue."""
        status, entries = str(self.row.values.get("status")), self.order.entries
        if not self.is_pending:
            return False
        has_come = any(each.pending == status for each in self.order.amendments.values())
        possible = entries if not has_come else entries[-1:] if entries[-1].state.leaves_qty else []
        return any(not self._against(entry.state, [status]) for entry in possible)

    def difference(self, suspects: Container[int]) -> Difference:
        """The OMS's mistake, for a row that is wrong. Where several would explain it, the `suspects` come first."""
        entries = self.order.entries
        mismatches = self._against(entries[-1].state, self._pending(len(entries) - 1))
        index, mistake = self._mistake(mismatches[0].field, suspects)
        text = f"Order {self.order.name}: {comparing.in_words(mismatches)}. The OMS {mistake}."
        if self.row.cl_ord_id != self.order.name:
            text = text.replace(":", f" (shown as {self.row.cl_ord_id}):", 1)
        return Difference(index, text, mismatches)

    def _mistake(self, field: str, suspects: Container[int]) -> tuple[int, str]:
        entries = self.order.entries
        slips = _slips(self.order) if len(entries) <= _MOST_REPLAYED else ()
        for index, mistake, history in sorted(slips, key=lambda slip: slip[0] not in suspects):
            if any(not self._against(state) for state in _replayed(history)):
                return index, mistake
        if self.fits:
            index = self.fits[-1] + 1
            return index, f"has missed {in_words(entries[index])}"
        values = [getattr(entry.state, field) for entry in entries]
        index = next((index for index in range(len(values) - 1, 0, -1) if values[index] != values[index - 1]), 0)
        return index, f"may have misread {in_words(entries[index])}, which set the {answers.FIELDS[field]}"

    def _pending(self, index: int) -> list[str]:
        """The OMS shows a request as pending from when it sends it, which the venue cannot see."""
        return [each.pending for each in self.order.amendments.values() if each.answer is None or each.answer > index]

    def _against(self, state: State, pending: Sequence[str] = ()) -> list[Mismatch]:
        statuses = [state.status, *(["new"] if state.status == "pending_new" else [])]
        expected: dict[str, list[str | None]] = {
            "status": [*statuses],
            "cum_qty": [f"{state.cum_qty:f}"],
            "leaves_qty": [f"{state.leaves_qty:f}"],
            "avg_px": [f"{state.avg_px.normalize():f}"],
            "price": [f"{state.price:f}" if state.price is not None else None],
        }
        shown = self.row.values
        if (status := shown.get("status")) in pending:
            expected["status"].append(status)
        unjudged = {field for field in ("cum_qty", "leaves_qty") if not (shown.get(field) or getattr(state, field))}
        if state.price is None:
            unjudged.add("price")
        if status == "pending_replace":  # It may show the terms that it has asked for.
            unjudged |= {"price", "leaves_qty"}
        judged = {key: self._dialect.acceptable(key, each) for key, each in expected.items() if key not in unjudged}
        return [replace(each, expected=expected[each.field][0] or "none") for each in self.row.compare(judged)]


def _slips(order: Order) -> Iterator[tuple[int, str, list[Entry]]]:
    """The histories that an OMS would have if it made one mistake, each with the entry to blame, the latest first."""
    entries = order.entries
    replaces = {each.answer: each for each in order.amendments.values() if each.pending == "pending_replace"}
    resent = {entry.exec_id for entry in entries if entry.event == "resent"}
    for index in range(len(entries) - 1, 0, -1):
        before, entry, after = entries[:index], entries[index], entries[index + 1 :]
        told = in_words(entry)
        yield index, f"has missed {told}", [*before, *after]
        if entry.event == "fill":
            again = ", which was resent with PossResend(97)=Y" if entry.exec_id in resent else ""
            yield index, f"has booked {told} twice{again}", [*before, entry, replace(entry, exec_id="again"), *after]
        if entry.undoes:
            undone = next((each.trade for each in before if each.exec_id == entry.undoes), None)
            as_fill = replace(entry, event="fill", undoes="", trade=entry.trade or undone)
            yield index, f"has booked {told} as a new fill", [*before, as_fill, *after]
            if entry.quantity != (kept := before[-1].quantity):
                lowered = f"has missed that {told} changed OrderQty(38) to {entry.quantity}"
                yield index, lowered, [*before, replace(entry, quantity=kept), *after]
        if entry.event == "refused":
            if asked := replaces.get(index):
                state = entry.state._replace(price=asked.price)
                done = replace(entry, event="replaced", state=state, quantity=asked.quantity)
                yield index, f"has taken the replace as done, despite {told}", [*before, done, *after]
            for ending in ("cancelled", "rejected"):
                ended = replace(entry, event=ending, state=entry.state._replace(status=ending))
                yield index, f"has taken {told} to mean that the order is {ending}", [*before, ended, *after]


def _replayed(entries: Sequence[Entry]) -> Iterator[State]:
    """The book of an OMS that adds up these reports. It may work out what is open, or take that from the last one."""
    trades: dict[str, Trade] = {}
    quantity, price, ending = entries[0].state.leaves_qty, entries[0].state.price, None
    for entry in entries:
        trades.pop(entry.undoes, None)
        if entry.trade:
            trades[entry.exec_id] = entry.trade
        if entry.event in ("replaced", "restated", "busted", "corrected"):
            quantity, price = entry.quantity or quantity, entry.state.price
        if entry.state.status in ENDINGS and entry.event not in ("refused", "resent"):
            ending = entry.state.status
    cum_qty = sum((trade.quantity for trade in trades.values()), Decimal(0))
    notional = sum((trade.quantity * trade.price for trade in trades.values()), Decimal(0))
    for leaves_qty in (quantity - cum_qty, max(quantity - cum_qty, Decimal(0)), entries[-1].state.leaves_qty):
        working = "partially_filled" if cum_qty else "new"
        for status in (ending or ("filled" if leaves_qty <= 0 else working), entries[-1].state.status):
            yield State(status, cum_qty, Decimal(0) if ending else leaves_qty, notional, price)
