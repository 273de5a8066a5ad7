"""The trading status of a class, or of the whole market."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import structlog

from fixgw.dialects.trading_status import Security, Status
from fixgw.venue.publishing.feed import Feed, Recipient, Refusal
from matching.exchange import Exchange
from matching.model.commands import Impossible
from matching.model.events import Event, HaltChanged, LuldChanged, PhaseChanged
from matching.model.reasons import Explanation, Reason
from matching.model.series import underlying_of
from matching.model.states import Halt, Phase
from matching.queries import Queries

log = structlog.get_logger()


@dataclass(slots=True)
class StatusSubscription:
    recipient: Recipient
    underlying: str | None = None  # None: the whole market
    echo: str = ""  # the request's instrument, for the codec to repeat
    last_sent: Status | None = field(default=None, init=False)

    def update(self, query: Queries, ended: list[Halt], now: int) -> None:
        """Tell of each of these halts that applied here, and then of the present status, each if it is news."""
        codec, underlying = self.recipient.codec.trading_status, self.underlying
        state = query.trading_state(underlying)
        status = codec.class_status(underlying, state) if underlying else codec.market_status(state)
        halt_ended = codec.class_halt_ended if underlying else codec.market_halt_ended
        for halt in ended:
            if halt.underlying in (None, underlying):
                self._send(halt_ended(halt, query.now, state), query.now, now)
        self._send(status, query.now, now)

    def _send(self, status: Status, market_time: int, now: int) -> None:
        if status == self.last_sent:
            return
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
    def _read(self, query: Queries, recipient: Recipient, now: int) -> StatusSubscription | None:
        """None after refusing the request."""

    def answer(self, exchange: Exchange, recipient: Recipient, now: int) -> StatusSubscription | None:
        self._phase = exchange.query.phase
        if subscription := self._read(exchange.query, recipient, now):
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

    def _read(self, query: Queries, recipient: Recipient, now: int) -> StatusSubscription | None:
        codec, request = recipient.codec.trading_status, recipient.request
        echo, underlying = codec.read_echo(request), _class_of(query, codec.read_security(request))
        if isinstance(underlying, Explanation):
            problem = f"{underlying.reason}: {underlying.text}"
        elif not (problem := codec.session_problem(request) or ""):
            return StatusSubscription(recipient, underlying, echo)
        # In FIX 4.2 the answer has no Text(58), so only the log can give the cause.
        log.info("status_refused", session=recipient.context.session.name, text=problem)
        recipient.reject(codec.security_reject(recipient.request_id, echo, problem, query.now), problem, now)
        return None


class SessionStatuses(_Statuses):
    """The status of the whole market, which FIX calls a trading session."""

    def _read(self, query: Queries, recipient: Recipient, now: int) -> StatusSubscription | None:
        codec, request = recipient.codec.trading_status, recipient.request
        if problem := codec.session_problem(request):
            recipient.reject(codec.session_reject(request, problem), problem, now)
            return None
        return StatusSubscription(recipient)

    def _own_reject(self, recipient: Recipient, refusal: Refusal, text: str) -> tuple[str, str] | None:
        return recipient.codec.trading_status.session_reject(recipient.request, text)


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
