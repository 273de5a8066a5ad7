"""What all the feeds share: who has subscribed, and how to reach them."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar, Generic, TypeVar

from fixgw.dialects import status
from fixgw.dialects.status import BusinessRejectReason
from fixgw.venue.sessions import SessionContext
from fixgw.wire.message import Message
from matching.market import Market
from matching.model.events import Event

T = TypeVar("T")


class Refusal(StrEnum):
    """Why a request of any kind can be refused."""

    DUPLICATE_REQUEST_ID = "DUPLICATE_REQUEST_ID"
    UNKNOWN_REQUEST_ID = "UNKNOWN_REQUEST_ID"
    SUBSCRIPTION_LIMIT = "SUBSCRIPTION_LIMIT"


@dataclass(frozen=True, slots=True)
class Asker:
    """Where the answers to one request go."""

    context: SessionContext
    request_id: str
    route: str

    def send(self, msg_type: str, body: str, now: int) -> None:
        self.context.session.send(msg_type, body, now, self.route)


class Feed(ABC, Generic[T]):
    """Serves one type of request. `T` is what it keeps for a subscription."""

    id_tag: ClassVar[int]

    def __init__(self) -> None:
        self.subscriptions: dict[SessionContext, dict[str, T]] = {}

    def __iter__(self) -> Iterator[T]:
        return (each for own in self.subscriptions.values() for each in own.values())

    @abstractmethod
    def answer(self, market: Market, asker: Asker, request: Message, now: int) -> T | None:
        """Send how things stand, and give what it takes to keep that up. None if the request was refused."""

    @abstractmethod
    def publish(self, market: Market, events: list[Event], now: int) -> None:
        """Tell the subscribers what one command or timer has changed."""

    @abstractmethod
    def start_over(self, market: Market, now: int) -> None:
        """Tell the subscribers of a new market, which has taken the place of the old one."""

    def refuse(self, asker: Asker, request: Message, refusal: Refusal, text: str, now: int) -> None:
        unknown = refusal is Refusal.UNKNOWN_REQUEST_ID
        reason = BusinessRejectReason.UNKNOWN_ID if unknown else BusinessRejectReason.OTHER
        asker.send("j", status.business_reject(request, reason, text), now)

    def held_by(self, context: SessionContext) -> int:
        """What counts against the limit."""
        return len(self.subscriptions.get(context, ()))

    def subscribe(self, asker: Asker, subscription: T) -> None:
        self.subscriptions.setdefault(asker.context, {})[asker.request_id] = subscription

    def unsubscribe(self, context: SessionContext, request_id: str) -> T:
        subscription = self.subscriptions[context].pop(request_id)
        if not self.subscriptions[context]:
            del self.subscriptions[context]
        return subscription
