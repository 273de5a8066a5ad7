"""The trading status of a class, or of the whole market."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from fixgw.dialects import instrument, trading_status
from fixgw.dialects.trading_status import Status
from fixgw.venue.publishing.feed import Asker, Feed, Refusal
from fixgw.wire.message import Message
from matching.market import Market
from matching.model.commands import Impossible
from matching.model.events import Event, HaltChanged, LuldChanged, PhaseChanged
from matching.model.reasons import Explanation, Reason
from matching.model.series import ROOT, underlying_of
from matching.model.states import Halt, Phase
from matching.rules import listing


@dataclass(slots=True)
class Follower:
    asker: Asker
    underlying: str | None = None  # None: the whole market
    echo: str = ""
    told: Status | None = field(default=None, init=False)

    def update(self, market: Market, ended: list[Halt], now: int) -> None:
        underlying = self.underlying
        status = trading_status.class_status(market, underlying) if underlying else trading_status.market_status(market)
        for halt in ended:
            if halt.underlying in (None, underlying):
                resumed = trading_status.halt_ended(halt, market.now, status)
                self._tell(market, resumed if underlying else resumed._replace(code=status.code), now)
        if status != self.told:
            self._tell(market, status, now)

    def _tell(self, market: Market, status: Status, now: int) -> None:
        asker, unsolicited, self.told = self.asker, self.told is not None, status
        if self.underlying:
            asker.send(
                "f", trading_status.security_status(asker.request_id, self.echo, status, market.now, unsolicited), now
            )
        else:
            asker.send("h", trading_status.session_status(asker.request_id, status, unsolicited), now)


class _Statuses(Feed[Follower], ABC):
    def __init__(self) -> None:
        super().__init__()
        self._phase: Phase | None = None  # the market's own phase changes with no event

    @abstractmethod
    def _follower(self, market: Market, asker: Asker, request: Message, now: int) -> Follower | None:
        """None after refusing the request."""

    def answer(self, market: Market, asker: Asker, request: Message, now: int) -> Follower | None:
        self._phase = market.phase
        if follower := self._follower(market, asker, request, now):
            follower.update(market, [], now)
        return follower

    def publish(self, market: Market, events: list[Event], now: int) -> None:
        changes = [event for event in events if isinstance(event, HaltChanged | LuldChanged | PhaseChanged)]
        if changes or market.phase is not self._phase:
            halts = [event.halt for event in changes if isinstance(event, HaltChanged)]
            self._update(market, [halt for halt in halts if halt.end is not None], now)

    def start_over(self, market: Market, now: int) -> None:
        self._update(market, [], now)

    def _update(self, market: Market, ended: list[Halt], now: int) -> None:
        self._phase = market.phase
        for follower in self:
            follower.update(market, ended, now)


class SecurityStatuses(_Statuses):
    id_tag = 324

    def _follower(self, market: Market, asker: Asker, request: Message, now: int) -> Follower | None:
        echo, underlying = instrument.echo(request.fields), _read_class(market, request)
        if isinstance(underlying, Explanation):
            problem = f"{underlying.reason}: {underlying.text}"
        elif not (problem := trading_status.session_problem(request.fields) or ""):
            return Follower(asker, underlying, echo)
        status = trading_status.unknown_security(problem)
        asker.send("f", trading_status.security_status(asker.request_id, echo, status, market.now, False), now)
        return None


class SessionStatuses(_Statuses):
    id_tag = 335

    def _follower(self, market: Market, asker: Asker, request: Message, now: int) -> Follower | None:
        if problem := trading_status.session_problem(request.fields):
            asker.send("h", trading_status.session_reject(request.fields, problem), now)
            return None
        return Follower(asker)

    def refuse(self, asker: Asker, request: Message, refusal: Refusal, text: str, now: int) -> None:
        asker.send("h", trading_status.session_reject(request.fields, text), now)


def _read_class(market: Market, request: Message) -> str | Explanation:
    """A request names a series, or a class by its root alone. Nothing is listed for it."""
    fields = request.fields
    try:
        if ROOT.fullmatch(root := fields.get(55, "")) and fields.keys().isdisjoint((200, 201, 202, 541)):
            listing.listing_of(market, root)
            return root
        if isinstance(series := instrument.read_series(fields), Explanation):
            return series
        listing.check_series(market, series)
    except Impossible as error:
        return Explanation(Reason.UNKNOWN_SERIES, str(error))
    return underlying_of(series)
