"""The exchange as the gateway sees it: commands, timers, jobs, queries, and the changes to be stored."""

from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import Any

from matching import auction_entry, entry, jobs, operations, quote_entry, reactions, snapshot
from matching.auctions import endings
from matching.book import BookChanges
from matching.market import INLINE_LIMIT, Archive, Counters, Market, TradeArchive
from matching.model import commands
from matching.model.commands import Command, Scope
from matching.model.events import Event
from matching.model.jobs import Job
from matching.model.orders import Order
from matching.model.reasons import Explanation
from matching.model.rulebook import Rulebook
from matching.model.states import HaltCause
from matching.queries import Queries
from matching.rules import calendar, halts, listing, luld, opening, post_trade, trading_day
from matching.snapshot import State
from matching.spreads import opening as strategy_opening
from matching.spreads import review
from matching.timers import TimerKind


def _end_timed_halt(market: Market, halt_id: str) -> None:
    halt = market.halts[int(halt_id)]
    if halt.underlying is not None and halt.cause is HaltCause.LULD_PAUSE:
        luld.forget_quote(market, market.classes[halt.underlying])
    halts.end(market, halt)


def _follow_up(market: Market) -> None:
    """What any command or timer may set off in auctions and complex books."""
    if market.auctions:
        endings.close_orphans(market)
    if market.strategies:
        review.review(market)


_COMMANDS: dict[type[Command], Callable[[Market, Any], None]] = {
    commands.NewOrder: entry.new_order,
    commands.ReactingOrder: reactions.new_order,
    commands.Cancel: entry.cancel,
    commands.Replace: entry.replace_order,
    commands.MassCancel: entry.mass_cancel,
    commands.CancelOnDisconnect: entry.cancel_on_disconnect,
    commands.NewCross: auction_entry.new_cross,
    commands.Response: auction_entry.respond,
    commands.HouseResponse: auction_entry.house_response,
    commands.HouseCross: auction_entry.house_cross,
    commands.TakeSpread: auction_entry.take_spread,
    commands.SetQuotes: quote_entry.set_quotes,
    commands.CancelQuotes: quote_entry.cancel_quotes,
    commands.SetQuote: operations.set_quote,
    commands.SetAwayQuote: operations.set_away_quote,
    commands.FillOrder: operations.fill_order,
    commands.CancelOrder: operations.cancel_order,
    commands.ReduceOrder: operations.reduce_order,
    commands.DoneForDay: operations.done_for_day,
    commands.BustTrade: post_trade.bust,
    commands.CorrectTrade: post_trade.correct,
    commands.SetPriceBands: luld.set_price_bands,
    commands.SetUnderlyingQuote: luld.set_underlying_quote,
    commands.ForceLuld: luld.force,
    commands.HaltClass: halts.halt_class,
    commands.ResumeClass: halts.resume_class,
    commands.TripCircuitBreaker: halts.trip_circuit_breaker,
    commands.PreOpen: trading_day.pre_open,
    commands.Open: trading_day.open_,
    commands.Close: trading_day.close,
}
_TIMERS: dict[TimerKind, Callable[[Market, str], None]] = {
    TimerKind.LIMIT_STATE: luld.pause,
    TimerKind.HALT: _end_timed_halt,
    TimerKind.OPENING: opening.complete,
    TimerKind.STRATEGY_OPENING: strategy_opening.complete,
    TimerKind.AUCTION: endings.time_up,
    TimerKind.EXPIRY: trading_day.expire_on_time,
    TimerKind.CALENDAR: calendar.ring,
    TimerKind.REACTION: reactions.resume,
}


class Exchange:
    """Commands and time go in, and events come out. `query` answers questions.

    A finished order leaves memory with `take_changes`, and `archive` finds it again by its ID. So does a trade,
    and `trades` finds it. A command that ends very many orders leaves a job in `jobs`, which the caller must `work`.
    """

    def __init__(
        self,
        rulebook: Rulebook,
        now: int,
        stored: State | None = None,
        archive: Archive | None = None,
        counters: Counters | None = None,
        trades: TradeArchive | None = None,
    ) -> None:
        self.market = market = Market(rulebook, now, archive, counters or Counters(), trades)
        self.query = Queries(market)
        self.jobs: list[Job] = market.jobs  # oldest first
        market.interrupt = endings.interrupt
        if stored is None:
            calendar.start(market)
        else:
            snapshot.restore(market, stored)
        listing.list_configured(market)

    @property
    def next_due(self) -> int | None:
        timer = self.market.timers.next
        return None if timer is None else timer.due

    def advance(self, now: int) -> Iterator[tuple[int, list[Event]]]:
        """Move the time on, and fire the timers on the way. Gives the time and the events of each."""
        market = self.market
        while (timer := market.timers.next) is not None and timer.due <= now:
            # If the clock jumps past a close, its expiries are reported before the next day begins.
            if timer.kind is TimerKind.CALENDAR and (expiries := [job for job in self.jobs if job.owner is None]):
                yield expiries[0].time, self.work(expiries[0], INLINE_LIMIT)
                continue
            market.timers.cancel(timer.kind, timer.key)
            market.now, market.events = timer.due, []
            _TIMERS[timer.kind](market, timer.key)
            _follow_up(market)
            yield timer.due, market.events
        market.now = now

    def apply(self, command: Command) -> list[Event]:
        """Carry out a command at the present time. A control command may raise Impossible or Forbidden."""
        market = self.market
        events = market.events = []
        _COMMANDS[type(command)](market, command)
        if market.auctions or market.strategies:
            _follow_up(market)
        return events

    def work(self, job: Job, limit: int) -> list[Event]:
        """Report up to `limit` more of a job's orders. The job leaves `jobs` with its last events."""
        events = self.market.events = []
        jobs.work(self.market, job, limit)
        return events

    def find_order(self, owner: str, cl_ord_id: str) -> Order | None:
        """The order that a ClOrdID of today named, or asked to cancel or replace."""
        return self.market.find(self.market.participants[owner].order_id_of(cl_ord_id), owner)

    def working_orders(self, owner: str, scope: Scope) -> list[Order]:
        """By ID, and without the sides of quotes."""
        groups = [group for group in self.market.participants[owner].groups_in(scope) if group.terms.role != "quote"]
        return sorted((order for group in groups for order in self.market.members(group)), key=attrgetter("id"))

    def take_changes(self) -> State | None:
        """What the store must write since the last call. None if nothing has changed."""
        market, unsaved = self.market, self.market.unsaved
        records = snapshot.take_records(market) if unsaved.parts or market.timers.changed else []
        if not (unsaved.orders or unsaved.cl_ord_ids or unsaved.trades or records):
            return None
        changes = State(
            [*unsaved.orders.values()], unsaved.cl_ord_ids, records, unsaved.new_day, unsaved.trades.values()
        )
        unsaved.orders.clear()
        unsaved.cl_ord_ids, unsaved.trades, unsaved.new_day = [], {}, False
        return changes

    def list_series(self, names: list[str]) -> Explanation | None:
        """List these series as their first use does, or say why one cannot be listed, and list none."""
        if why := next(filter(None, listing.refusals(self.market, names)), None):
            return why
        for series in names:
            listing.add_book(self.market, series)
        return None

    def watch(self, series: str, on: bool) -> None:
        """Start or stop noting the changes of a series for `take_book_changes`. It need not be listed yet."""
        market = self.market
        if on:
            market.watched.add(series)
        else:
            market.watched.discard(series)
            market.book_changes.pop(series, None)
        if series in market.books:
            market.books[series].watch(market.book_changes if on else None)

    def take_book_changes(self) -> BookChanges:
        """For each watched series that has changed since the last call, the side and price of the levels that did.

        The set is empty if only away quotes changed. A level may be gone, or back at the size that it had.
        """
        changes = self.market.book_changes.copy()
        self.market.book_changes.clear()
        return changes

    def take_timers_changed(self) -> bool:
        """Whether a timer has been set, cancelled or fired since the last call."""
        timers = self.market.timers
        moved, timers.moved = timers.moved, False
        return moved

    def usage(self, owner: str) -> tuple[int, int]:
        """How many orders and sides of quotes the owner has working, and how many ClOrdIDs it has used today."""
        participant = self.market.participants[owner]
        return participant.working, len(participant.cl_ord_ids)
