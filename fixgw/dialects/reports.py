"""What the venue has to tell a FIX session, as values. Each recipient's dialect encodes a report in its own way."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

from fixgw.wire.message import Message
from matching.model.events import (
    AuctionEnded,
    AuctionStarted,
    CancelRefused,
    MassCancelAnswered,
    OrderEvent,
    QuotePurged,
    QuotesAnswered,
)
from matching.model.orders import Terms
from matching.model.reasons import Explanation

# The kind of request that has been answered as pending for an order. It outranks the order's own status in reports.
Pending = Literal["cancel", "replace"]


@dataclass(slots=True)
class RequestPending(OrderEvent):
    """A cancel or replace is pending. The terms are the order's as they stand, under the request's ClOrdID(11)."""

    orig_cl_ord_id: str
    kind: Pending


@dataclass(frozen=True, slots=True)
class MassStatusPlace:
    """Where one report stands in the answer to an OrderMassStatusRequest."""

    request_id: str
    total: int
    is_last: bool


@dataclass(slots=True)
class OrderStatus(OrderEvent):
    """An order as it stands, because its owner has asked."""

    why: Explanation | None
    request_id: str | None = None
    place: MassStatusPlace | None = None


class Report:
    __slots__ = ()


@dataclass(slots=True)
class ExecutionReport(Report):
    """Its owner and each drop copy get the same one, so they see the same ExecID(17)."""

    event: OrderEvent
    exec_id: str
    time: int  # market time, as in every report
    pending: Pending | None


@dataclass(slots=True)
class NoSuchOrder(Report):
    """The answer to a status request that matches nothing."""

    request: Message
    why: Explanation
    time: int
    request_id: str | None = None
    place: MassStatusPlace | None = None


@dataclass(slots=True)
class CancelReject(Report):
    event: CancelRefused
    time: int
    pending: Pending | None
    terms: Terms | None  # the order's, if there is one and the dialect echoes any of it here


@dataclass(slots=True)
class MassCancelReport(Report):
    request: Message
    event: MassCancelAnswered
    report_id: str
    time: int


@dataclass(slots=True)
class QuoteAcknowledgement(Report):
    request: Message
    event: QuotesAnswered
    time: int


@dataclass(slots=True)
class QuoteRemoval(Report):
    event: QuotePurged
    time: int


@dataclass(slots=True)
class AuctionNotice(Report):
    event: AuctionStarted | AuctionEnded
    time: int


class BusinessRejectReason(IntEnum):
    OTHER = 0
    UNKNOWN_ID = 1
    UNSUPPORTED_MESSAGE_TYPE = 3
    NOT_AUTHORIZED = 6


@dataclass(slots=True)
class BusinessReject(Report):
    """A valid message that the venue will not act on, and that has no reject of its own."""

    request: Message
    reason: BusinessRejectReason
    why: Explanation | str
