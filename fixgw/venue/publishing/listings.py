"""The list of series, and then each that is added to it."""

from itertools import islice
from typing import NamedTuple

from fixgw.dialects import security_list
from fixgw.dialects.security_list import Result, Selection
from fixgw.venue.publishing.feed import Asker, Feed
from fixgw.wire.message import Message
from matching.market import Market
from matching.model.events import Event
from matching.model.series import Series


class Reader(NamedTuple):
    asker: Asker
    selection: Selection

    def send(self, listed: list[Series], now: int) -> None:
        for body in security_list.fragments(self.asker.request_id, _response_id(self.asker), listed):
            self.asker.send("y", body, now)


class Listings(Feed[Reader]):
    id_tag = 320

    def __init__(self) -> None:
        super().__init__()
        self._told = 0  # books are only ever added, so their count is a place among them

    def answer(self, market: Market, asker: Asker, request: Message, now: int) -> Reader | None:
        if (selection := security_list.read_selection(request.fields)) is None:
            asker.send("y", security_list.answer(asker.request_id, _response_id(asker), Result.INVALID), now)
            return None
        self._told = len(market.books)
        reader = Reader(asker, selection)
        reader.send(security_list.select(market.books, selection), now)
        return reader

    def publish(self, market: Market, events: list[Event], now: int) -> None:
        if new := list(islice(reversed(market.books), len(market.books) - self._told)):
            self._told = len(market.books)
            for reader in self:
                if listed := security_list.select(new, reader.selection):
                    reader.send(listed, now)

    def start_over(self, market: Market, now: int) -> None:
        self._told = len(market.books)
        for reader in self:
            reader.send(security_list.select(market.books, reader.selection), now)


def _response_id(asker: Asker) -> str:
    """From the MsgSeqNum(34) of the answer's first message, so not even a restart repeats it."""
    return f"L{asker.context.session.next_out}"
