"""Reads back the messages that the journal keeps as bytes: the reports about an order, and the requests behind them.

Quantities and prices stay as they were written, since a rejected order's may be no numbers at all. A message of any
dialect is first put into FIX 4.4's terms.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from fixgw.dialects import codes, exec_ids
from fixgw.dialects.bodies import Pair
from fixgw.dialects.requests import AMENDMENTS, NEW_ORDERS, read_quantity
from fixgw.dialects.translation import Translator
from fixgw.wire.decoding import split_fields, value_name
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.tags import MsgType
from fixgw.wire.timestamps import parse_timestamp
from matching.model.orders import OrderType, TimeInForce
from matching.model.reasons import Reason

Amendment = Literal["cancel", "replace"]

_OUTCOMES = {  # by ExecType(150)
    "0": "accepted",
    "3": "done_for_day",
    "4": "cancelled",
    "5": "replaced",
    "6": "pending",
    "8": "rejected",
    "C": "expired",
    "D": "restated",
    "E": "pending",
    "F": "filled",
    "G": "corrected",
    "H": "busted",
}
_PENDING: dict[str, Amendment] = {"6": "cancel", "E": "replace"}  # by ExecType(150)
_REFUSED: dict[str, Amendment] = {"1": "cancel", "2": "replace"}  # by CxlRejResponseTo(434)
_LEG_REPORT = "2"  # MultiLegReportingType(442)
_MSG_TYPE = re.compile(rb"\x0135=([^\x01]*)")
_SEQ = re.compile(rb"\x0134=(?:([0-9]{1,18})\x01)?")


class WrittenTerms(NamedTuple):
    """An order's terms as one message gives them. Any may be missing."""

    side: str  # in words, such as "sell short"
    quantity: str | None
    has_type: bool
    type: OrderType | None  # None also for one that is not offered
    price: str | None
    stop_price: str | None
    time_in_force: TimeInForce

    @property
    def contracts(self) -> int | None:
        return read_quantity(self.quantity) if self.quantity else None


class WrittenFill(NamedTuple):
    quantity: str
    price: str | None
    away_market: str | None
    leg: str | None  # its series, if this is the fill of one leg of a complex order

    @property
    def contracts(self) -> int | None:
        return read_quantity(self.quantity)


@dataclass(frozen=True, slots=True)
class StoredReport:
    """An ExecutionReport(8) or an OrderCancelReject(9)."""

    outcome: str  # "accepted", "filled" and so on; "refused" for a cancel reject
    amendment: Amendment | None  # the one that is pending or refused
    is_order_rejected: bool  # by OrdStatus(39), which a rejected duplicate does not change
    time: int
    order_id: str
    cl_ord_id: str
    orig_cl_ord_id: str | None
    exec_id: str
    exec_ref_id: str | None
    terms: WrittenTerms
    fill: WrittenFill | None
    filled: str | None
    leaves: str | None
    reason: Reason | None
    text: str  # without the reason's code


@dataclass(frozen=True, slots=True)
class StoredRequest:
    """A new order, a cancel or a replace."""

    name: str  # such as NewOrderSingle
    amendment: Amendment | None
    orig_cl_ord_id: str | None
    terms: WrittenTerms | None  # None for a cross, which holds two orders


def read_report(frame: bytes, translator: Translator, likeliest: Reason | None) -> StoredReport:
    """Of several reasons that a dialect or the venue file words alike, `likeliest` wins."""
    dictionary, pairs = translator.definition.dictionary, _pairs(frame, translator)
    fields = _first_values(translator.to_standard(pairs))
    if fields[35] == MsgType.ORDER_CANCEL_REJECT:
        outcome, amendment = "refused", _REFUSED.get(fields.get(434, ""))
    else:
        outcome, amendment = _OUTCOMES.get(fields[150], "reported"), _PENDING.get(fields[150])
    leg = fields.get(55) if fields.get(442) == _LEG_REPORT else None
    reason, text = _read_text(fields.get(58, ""), translator.reasons_of(pairs), likeliest)
    return StoredReport(
        outcome=outcome,
        amendment=amendment,
        is_order_rejected=fields.get(39) == translator.definition.standard.statuses["rejected"],
        time=parse_timestamp(fields.get(60) or fields[52]) or 0,
        order_id=fields.get(37, ""),
        cl_ord_id=fields.get(11, ""),
        orig_cl_ord_id=fields.get(41),
        exec_id=fields.get(17, ""),
        exec_ref_id=fields.get(19),
        terms=_terms(fields, dictionary),
        fill=WrittenFill(fields[32], fields.get(31), fields.get(30), leg) if 32 in fields else None,
        filled=fields.get(14),
        leaves=fields.get(151),
        reason=reason,
        text=text,
    )


def read_request(frame: bytes, translator: Translator) -> StoredRequest | None:
    """None if it is any other message."""
    dictionary = translator.definition.dictionary
    fields = _first_values(translator.to_standard(_pairs(frame, translator)))
    msg_type = fields.get(35, "")
    amendment: Amendment | None = None
    if msg_type in AMENDMENTS:
        amendment = "cancel" if msg_type == MsgType.ORDER_CANCEL_REQUEST else "replace"
    elif msg_type not in NEW_ORDERS:
        return None
    terms = None if msg_type == MsgType.NEW_ORDER_CROSS else _terms(fields, dictionary)
    return StoredRequest(value_name(35, msg_type, dictionary), amendment, fields.get(41), terms)


def field_bytes(tag: int, value: object) -> bytes:
    """What a frame holds if it has this field. Raises UnicodeEncodeError for a value that no frame can have."""
    return f"\x01{tag}={value}\x01".encode("latin-1")


def is_report(frame: bytes) -> bool:
    """Whether `read_report` can read a frame that the venue sent. The answer to a status request is no news."""
    return b"\x0135=9\x01" in frame or (b"\x0135=8\x01" in frame and field_bytes(17, exec_ids.OF_STATUS) not in frame)


def shows_finished(frame: bytes, order_id: int) -> bool:
    """Whether a frame that the venue sent says that nothing is left of this order."""
    return b"\x0137=%d\x01" % order_id in frame and b"\x01151=0\x01" in frame


def msg_type_of(frame: bytes) -> str | None:
    match = _MSG_TYPE.search(frame)
    return match[1].decode("latin-1") if match else None


def seq_of(frame: bytes) -> int | None:
    """Its MsgSeqNum(34), if it has one that is a number."""
    match = _SEQ.search(frame)
    return int(match[1]) if match and match[1] else None


def _pairs(frame: bytes, translator: Translator) -> list[Pair]:
    return split_fields(frame.decode("latin-1"), translator.definition.dictionary)


def _first_values(pairs: Iterable[Pair]) -> dict[int, str]:
    """No field that is read here stands in a group too, but for those of a cross, whose terms are not read."""
    return dict(reversed(list(pairs)))


def _terms(fields: Mapping[int, str], dictionary: Dictionary) -> WrittenTerms:
    return WrittenTerms(
        side=value_name(54, fields.get(54, ""), dictionary).replace("_", " "),
        quantity=fields.get(38),
        has_type=40 in fields,
        type=codes.ORDER_TYPES.get(fields.get(40, "")),
        price=fields.get(44),
        stop_price=fields.get(99),
        time_in_force=codes.TIMES_IN_FORCE.get(fields.get(59, "0"), "day"),
    )


def _read_text(text: str, reasons: frozenset[Reason], likeliest: Reason | None) -> tuple[Reason | None, str]:
    """The reason and the sentence in a Text(58), which is `REASON: sentence` unless it has been reworded."""
    reason = likeliest if likeliest in reasons else min(reasons) if len(reasons) == 1 else None
    return reason, text.removeprefix(f"{reason}: ")
