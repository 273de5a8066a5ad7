"""What all the feeds share: who has subscribed, and how to reach them."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Generic, TypeVar

from fixgw.dialects.publishing import PublishingCodec
from fixgw.dialects.reports import BusinessReject, BusinessRejectReason
from fixgw.venue.sessions import SessionContext
from fixgw.wire.message import Message
from matching.exchange import Exchange
from matching.model.events import Event

T = TypeVar("T")


class Refusal(StrEnum):
    """Why a request of any kind can be refused."""

    DUPLICATE_REQUEST_ID = "DUPLICATE_REQUEST_ID"
    UNKNOWN_REQUEST_ID = "UNKNOWN_REQUEST_ID"
    SUBSCRIPTION_LIMIT = "SUBSCRIPTION_LIMIT"
    UNSUPPORTED_REQUEST = "UNSUPPORTED_REQUEST"


@dataclass(frozen=True, slots=True)
class Recipient:
    """Where the answers to one request go, and how they are written."""

    context: SessionContext
    codec: PublishingCodec
    request: Message
    request_id: str
    route: str  # the header fields that lead back to whoever asked

    def send(self, message: tuple[str, str], now: int) -> None:
        """Send what a codec has written."""
        msg_type, body = message
        self.context.session.send(msg_type, body, now, self.route)

    def reject(
        self,
        message: tuple[str, str] | None,
        text: str,
        now: int,
        reason: BusinessRejectReason = BusinessRejectReason.OTHER,
    ) -> None:
        """Send the reject that a codec has written or, if the dictionary has none, a BusinessMessageReject."""
        if message is None:
            self.context.send(BusinessReject(self.request, reason, text), now, self.route)
        else:
            self.send(message, now)


class Feed(ABC, Generic[T]):
    """Serves one type of request. `T` is what it keeps for a subscription."""

    def __init__(self) -> None:
        self.subscriptions: dict[SessionContext, dict[str, T]] = {}  # then by the request's ID

    def __iter__(self) -> Iterator[T]:
        return (each for own in self.subscriptions.values() for each in own.values())

    @abstractmethod
    def answer(self, exchange: Exchange, recipient: Recipient, now: int) -> T | None:
        """Send the present state, and give what a subscription would keep. None if the request was refused."""

    @abstractmethod
    def publish(self, exchange: Exchange, events: list[Event], now: int) -> None:
        """Tell the subscribers what has changed since the last call."""

    @abstractmethod
    def start_over(self, exchange: Exchange, now: int) -> None:
        """Tell the subscribers the state of a new exchange, which a reset has put in place of the old one."""

    def refuse(self, recipient: Recipient, refusal: Refusal, text: str, now: int) -> None:
        reason = (
            BusinessRejectReason.UNKNOWN_ID if refusal is Refusal.UNKNOWN_REQUEST_ID else BusinessRejectReason.OTHER
        )
        recipient.reject(self._own_reject(recipient, refusal, text), text, now, reason)

    def _own_reject(self, recipient: Recipient, refusal: Refusal, text: str) -> tuple[str, str] | None:
        """None for a request that has no reject of its own."""
        return None

    def held_by(self, context: SessionContext) -> int:
        """How many subscriptions count against this connection's limit."""
        return len(self.subscriptions.get(context, ()))

    def subscribe(self, exchange: Exchange, recipient: Recipient, subscription: T) -> None:
        self.subscriptions.setdefault(recipient.context, {})[recipient.request_id] = subscription

    def unsubscribe(self, context: SessionContext, request_id: str) -> T:
        subscription = self.subscriptions[context].pop(request_id)
        if not self.subscriptions[context]:
            del self.subscriptions[context]
        return subscription
