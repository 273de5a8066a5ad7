"""The trading status of a class, or of the whole market."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from fixgw.dialects.trading_status import Security, Status
from fixgw.venue.publishing.feed import Feed, Recipient, Refusal
from fixgw.wire.message import Message
from matching.exchange import Exchange
from matching.model.commands import Impossible
from matching.model.events import Event, HaltChanged, LuldChanged, PhaseChanged
from matching.model.reasons import Explanation, Reason
from matching.model.series import underlying_of
from matching.model.states import Halt, Phase
from matching.queries import Queries


@dataclass(slots=True)
class StatusSubscription:
    recipient: Recipient
    underlying: str | None = None  # None: the whole market
    echo: str = ""  # the request's instrument, for the codec to repeat
    last_sent: Status | None = field(default=None, init=False)

    def update(self, query: Queries, ended: list[Halt], now: int) -> None:
        """Tell of each of these halts that applied here, and then of the present status if that is news."""
        codec, underlying = self.recipient.codec.trading_status, self.underlying
        state = query.trading_state(underlying)
        status = codec.class_status(underlying, state) if underlying else codec.market_status(state)
        halt_ended = codec.class_halt_ended if underlying else codec.market_halt_ended
        for halt in ended:
            if halt.underlying in (None, underlying):
                self._send(halt_ended(halt, query.now, status), query.now, now)
        if status != self.last_sent:
            self._send(status, query.now, now)

    def _send(self, status: Status, market_time: int, now: int) -> None:
        recipient, unsolicited = self.recipient, self.last_sent is not None
        codec, self.last_sent = recipient.codec.trading_status, status
        if self.underlying:
            recipient.send(
                codec.security_status(recipient.request_id, self.echo, status, market_time, unsolicited), now
            )
        else:
            recipient.send(codec.session_status(recipient.request_id, status, unsolicited), now)


class _Statuses(Feed[StatusSubscription], ABC):
    def __init__(self) -> None:
        super().__init__()
        self._phase: Phase | None = None  # the market's as last published, since it changes with no event

    @abstractmethod
    def _read(self, query: Queries, recipient: Recipient, request: Message, now: int) -> StatusSubscription | None:
        """None after refusing the request."""

    def answer(self, exchange: Exchange, recipient: Recipient, request: Message, now: int) -> StatusSubscription | None:
        self._phase = exchange.query.phase
        if subscription := self._read(exchange.query, recipient, request, now):
            subscription.update(exchange.query, [], now)
        return subscription

    def publish(self, exchange: Exchange, events: list[Event], now: int) -> None:
        query = exchange.query
        halts = [event.halt for event in events if isinstance(event, HaltChanged)]
        changed = {halt.underlying for halt in halts}  # None stands for the whole market, and so for every class
        changed.update(event.underlying for event in events if isinstance(event, LuldChanged | PhaseChanged))
        if query.phase is not self._phase:
            self._phase = query.phase
            changed.add(None)
        if changed:
            ended = [halt for halt in halts if halt.end is not None]
            for subscription in self:
                if None in changed or subscription.underlying in changed:
                    subscription.update(query, ended, now)

    def start_over(self, exchange: Exchange, now: int) -> None:
        self._phase = exchange.query.phase
        for subscription in self:
            subscription.update(exchange.query, [], now)


class SecurityStatuses(_Statuses):
    """The status of a class, asked for by its root or by any of its series. Asking lists neither."""

    def _read(self, query: Queries, recipient: Recipient, request: Message, now: int) -> StatusSubscription | None:
        codec = recipient.codec.trading_status
        echo, underlying = codec.read_echo(request), _class_of(query, codec.read_security(request))
        if isinstance(underlying, Explanation):
            problem = f"{underlying.reason}: {underlying.text}"
        elif not (problem := codec.session_problem(request) or ""):
            return StatusSubscription(recipient, underlying, echo)
        recipient.send(codec.security_reject(recipient.request_id, echo, problem, query.now), now)
        return None


class SessionStatuses(_Statuses):
    """The status of the whole market, which FIX calls a trading session."""

    def _read(self, query: Queries, recipient: Recipient, request: Message, now: int) -> StatusSubscription | None:
        codec = recipient.codec.trading_status
        if problem := codec.session_problem(request):
            recipient.send(codec.session_reject(request, problem), now)
            return None
        return StatusSubscription(recipient)

    def refuse(self, recipient: Recipient, request: Message, refusal: Refusal, text: str, now: int) -> None:
        recipient.send(recipient.codec.trading_status.session_reject(request, text), now)


def _class_of(query: Queries, security: Security | Explanation) -> str | Explanation:
    if isinstance(security, Explanation):
        return security
    try:
        if not security.is_series:
            query.check_class(security.symbol)
            return security.symbol
        query.check_series(security.symbol)
    except Impossible as error:
        return Explanation(Reason.UNKNOWN_SERIES, str(error))
    return underlying_of(security.symbol)
