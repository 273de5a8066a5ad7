"""The security list: the series that are listed, and then each that is added."""

from collections.abc import Iterable
from typing import NamedTuple

from fixgw.dialects.security_list import SecurityDefinitionCodec, SecurityListCodec, Selection
from fixgw.venue.publishing.feed import Feed, Recipient
from matching.exchange import Exchange
from matching.model.commands import Impossible
from matching.model.events import Event
from matching.model.reasons import Explanation, Reason
from matching.model.series import Series, parse_series
from matching.queries import Queries


class ListSubscription(NamedTuple):
    recipient: Recipient
    codec: SecurityListCodec | SecurityDefinitionCodec
    selection: Selection

    def select(self, symbols: Iterable[str]) -> list[Series]:
        """By root, expiry, put before call, and strike."""
        includes = self.selection.includes
        return sorted(series for symbol in symbols if (series := parse_series(symbol)) and includes(series))

    def send(self, listed: list[Series], now: int) -> None:
        recipient = self.recipient
        for message in self.codec.fragments(recipient.request_id, _response_id(recipient), listed):
            recipient.send(message, now)

    def send_all(self, query: Queries, now: int) -> None:
        self.send(self.select(_candidates(query, self.selection)), now)


class Listings(Feed[ListSubscription]):
    def __init__(self) -> None:
        super().__init__()
        self._published = 0  # how many series; none is ever delisted, so those beyond this count are new

    def answer(self, exchange: Exchange, recipient: Recipient, now: int) -> ListSubscription | None:
        codec = recipient.codec.security_list
        if (selection := codec.read_selection(recipient.request)) is None:
            recipient.send(codec.invalid(recipient.request_id, _response_id(recipient)), now)
            return None
        return self._start(exchange.query, ListSubscription(recipient, codec, selection), now)

    def _start(self, query: Queries, subscription: ListSubscription, now: int) -> ListSubscription:
        self._published = len(query.books)
        subscription.send_all(query, now)
        return subscription

    def publish(self, exchange: Exchange, events: list[Event], now: int) -> None:
        if new := exchange.query.listed_after(self._published):
            self._published += len(new)
            for subscription in self:
                if listed := subscription.select(new):
                    subscription.send(listed, now)

    def start_over(self, exchange: Exchange, now: int) -> None:
        self._published = len(exchange.query.books)
        for subscription in self:
            subscription.send_all(exchange.query, now)


class Definitions(Listings):
    """The list as FIX 4.2 asks for it, and the definition of one series. Asking lists none."""

    def answer(self, exchange: Exchange, recipient: Recipient, now: int) -> ListSubscription | None:
        codec, request, response_id = recipient.codec.security_definition, recipient.request, _response_id(recipient)
        if codec.asks_for_types(request):
            recipient.send(codec.types(recipient.request_id, response_id), now)
            return None
        wanted = codec.read_request(request)
        if isinstance(wanted, Selection):
            return self._start(exchange.query, ListSubscription(recipient, codec, wanted), now)
        if isinstance(wanted, Series):
            try:
                exchange.query.check_series(wanted.symbol)
            except Impossible as error:
                wanted = Explanation(Reason.UNKNOWN_SERIES, str(error))
        if isinstance(wanted, Series):
            recipient.send(codec.definition(request, response_id, wanted), now)
        else:
            recipient.send(codec.reject(request, response_id, wanted), now)
        return None


def _candidates(query: Queries, selection: Selection) -> Iterable[str]:
    """The listed series that a selection could include."""
    if selection.series is not None:
        return [selection.series] if selection.series in query.books else []
    if selection.underlying is not None:
        return query.classes[selection.underlying].books if selection.underlying in query.classes else []
    return query.books


def _response_id(recipient: Recipient) -> str:
    """From the MsgSeqNum(34) of the answer's first message, so not even a restart repeats it."""
    return f"L{recipient.context.session.next_out}"
