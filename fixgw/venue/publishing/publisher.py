"""The desk's one door to all that is published."""

from collections.abc import Callable

from fixgw.venue.members import Member
from fixgw.wire.message import Message
from matching.events import Event
from matching.market import Market


class Publisher:
    def __init__(self) -> None:
        self.active = False
        self.services: dict[str, Callable[[Market, Member, Message, int], None]] = {}

    def serve(self, market: Market, member: Member, request: Message, now: int) -> None:
        self.services[request.msg_type](market, member, request, now)

    def publish(self, market: Market, events: list[Event], now: int) -> None:
        """Tell the subscribers what one command or timer has changed."""
