"""The exchange's whole state, and the few steps that the rules are made of."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from heapq import heappop, heappush

from matching.book import Book, BookChanges, OptionClass
from matching.cl_ord_ids import PACK_FROM, PackedIds
from matching.leg_alerts import LegAlerts
from matching.model.events import (
    DayStarted,
    Ended,
    Event,
    HaltChanged,
    Liquidity,
    LuldChanged,
    PhaseChanged,
    Rejected,
    Restated,
    Traded,
)
from matching.model.jobs import Job
from matching.model.orders import HOUSE, Auction, Group, Order, Side, Status, Terms, group_key
from matching.model.reasons import Explanation
from matching.model.rulebook import Rulebook
from matching.model.states import Halt, HaltCause, LuldState, Phase, Stock
from matching.model.steps import Reaction
from matching.model.trades import Trade, TradeRow
from matching.participant import Participant
from matching.strategy import AnyBook, Strategy
from matching.timers import TimerKind, Timers

Archive = Callable[[int], Order | None]
TradeArchive = Callable[[int], Trade | None]

INLINE_LIMIT = 500  # how many orders a mass cancel or a close reports at once; a job reports the rest
_STALE_IDS = 16  # a group's IDs are rebuilt once those of orders that have left outnumber the others by this many


@dataclass(slots=True)
class Counters:
    order_id: int = 0
    priority: int = 0
    trade_id: int = 0


@dataclass(slots=True)
class Unsaved:
    """What has changed since the store last took the changes. Orders and books hold on to `orders` and `parts`."""

    orders: dict[int, Order] = field(default_factory=dict)
    parts: set[object] = field(default_factory=set)  # whatever else the snapshot makes a record of
    cl_ord_ids: list[tuple[str, str, int]] = field(default_factory=list)
    trades: dict[int, TradeRow] = field(default_factory=dict)
    new_day: bool = False  # the ClOrdIDs of earlier days are void


class Market:
    """All the state of the exchange.

    The rules decide what happens. They change the state through the methods of the market, its books and its orders,
    which note each change for the store. Events gather in `events` until the command is over.
    """

    # Without slots, CPython finds the attributes of an object that has more than 30 in a slower way.
    __slots__ = (
        "_archive",
        "_trades",
        "auctioned",
        "auctions",
        "book_changes",
        "books",
        "circuit_breakers",
        "classes",
        "counters",
        "events",
        "halts",
        "inline_limit",
        "interrupt",
        "jobs",
        "last_job_id",
        "leg_alerts",
        "leg_tops",
        "now",
        "orders",
        "participants",
        "phase",
        "reactions",
        "requoted",
        "rulebook",
        "strategies",
        "strategies_by_leg",
        "timers",
        "trade_date",
        "unsaved",
        "watched",
    )

    def __init__(
        self, rulebook: Rulebook, now: int, archive: Archive | None, counters: Counters, trades: TradeArchive | None
    ) -> None:
        self.rulebook = rulebook
        self.now = now
        self.trade_date = self.calendar_date()
        self.phase = Phase.OPEN if rulebook.start_open else Phase.PRE_OPEN  # the one that a new class starts in
        self.classes: dict[str, OptionClass] = {}
        self.books: dict[str, Book] = {}
        self.watched: set[str] = set()  # the series whose changes market data follows, listed or not
        self.book_changes: BookChanges = {}
        self.strategies: dict[str, Strategy] = {}  # between commands, only those with a working order
        self.strategies_by_leg: dict[str, dict[str, Strategy]] = {}
        self.leg_tops: dict[str, tuple[int, ...]] = {}  # each leg's market when its strategies were last reviewed
        self.leg_alerts = LegAlerts()
        self.requoted: set[str] = set()  # legs and strategies whose markets moved with no event to show it
        self.auctions: dict[int, Auction] = {}  # oldest first
        self.auctioned: dict[int, Auction] = {}  # the same, by their orders' IDs
        # Ends a class's auctions just before it stops trading. It is a hook because the rules may not import them.
        self.interrupt: Callable[[Market, OptionClass], None] = lambda _market, _option_class: None
        self.participants: dict[str, Participant] = defaultdict(Participant)
        self.orders: dict[int, Order] = {}  # those that work, and those that a job has still to report
        self.jobs: list[Job] = []
        self.last_job_id = 0
        self.inline_limit = INLINE_LIMIT
        self.circuit_breakers: dict[HaltCause, Halt] = {}
        self.halts: dict[int, Halt] = {}  # the record, past halts included
        self.reactions: dict[int, Reaction] = {}  # by order
        self.timers = Timers()
        self.counters = counters
        self.events: list[Event] = []
        self.unsaved = Unsaved()
        self._archive = archive
        self._trades = trades

    def calendar_date(self) -> date:
        return datetime.fromtimestamp(self.now // 1000, self.rulebook.time_zone).date()

    def halts_on(self, option_class: OptionClass) -> list[Halt]:
        return [*option_class.halts.values(), *self.circuit_breakers.values()]

    def phase_of(self, underlying: str) -> Phase:
        """A class that has not been used yet is in the market's phase."""
        return self.classes[underlying].phase if underlying in self.classes else self.phase

    def set_phase(self, option_class: OptionClass, phase: Phase) -> None:
        option_class.phase = phase
        self.timers.cancel(TimerKind.OPENING, option_class.underlying)
        self.unsaved.parts.add(option_class)
        self.events.append(PhaseChanged(option_class.underlying, phase))

    def set_market_phase(self, phase: Phase) -> None:
        self.phase = phase
        self.unsaved.parts.add(self)

    def start_day(self, trade_date: date) -> None:
        """A new trade date frees the ClOrdIDs, except those of orders that still work."""
        self.trade_date = trade_date
        self.unsaved.parts.add(self)
        self.unsaved.new_day = True
        self.unsaved.cl_ord_ids.clear()
        for participant in self.participants.values():
            participant.cl_ord_ids = {}
        for order in self.orders.values():
            if order.group.ending is None and order.owner != HOUSE and order.terms.role != "quote":
                self.use_cl_ord_id(order.owner, order.terms.cl_ord_id, order.id)
        self.events.append(DayStarted(trade_date))

    def add_class(self, option_class: OptionClass) -> None:
        self.classes[option_class.underlying] = option_class
        self.unsaved.parts.add(option_class)

    def add_book(self, series: str, option_class: OptionClass) -> Book:
        book = self.books[series] = option_class.books[series] = Book(series, option_class, self.unsaved.parts)
        if series in self.watched:
            book.watch(self.book_changes)
        return book

    def set_stock(self, option_class: OptionClass, stock: Stock) -> None:
        option_class.stock = stock
        self.unsaved.parts.add(option_class)

    def set_luld(self, option_class: OptionClass, state: LuldState) -> None:
        option_class.luld = state
        self.unsaved.parts.add(option_class)
        self.events.append(LuldChanged(option_class.underlying, state))

    def record_halt(self, halt: Halt) -> None:
        """A halt has begun or, if it has an end, is over."""
        self.halts[halt.id] = halt
        self.unsaved.parts.add(halt)
        self.events.append(HaltChanged(halt))

    def record_reaction(self, reaction: Reaction) -> None:
        """A reaction has begun or taken steps. It is forgotten when it has none left."""
        if reaction.steps:
            self.reactions[reaction.order_id] = reaction
        else:
            self.reactions.pop(reaction.order_id, None)
        self.unsaved.parts.add(reaction)

    def add_job(self, job: Job) -> None:
        self.jobs.append(job)
        self.last_job_id = job.id
        self.unsaved.parts.add(job)

    def remove_job(self, job: Job) -> None:
        self.jobs.remove(job)
        self.unsaved.parts.add(job)

    def book_of(self, order: Order) -> AnyBook:
        """The book of a working order's series or strategy."""
        terms = order.terms
        return self.books[terms.series] if terms.legs is None else self.strategies[terms.series]

    def add_strategy(self, strategy: Strategy) -> Strategy:
        self.strategies[strategy.name] = strategy
        for leg in strategy.legs:
            self.strategies_by_leg.setdefault(leg.series, {})[strategy.name] = strategy
        self.leg_alerts.set_off(strategy)
        return strategy

    def forget_strategy(self, name: str) -> None:
        strategy = self.strategies.pop(name)
        self.leg_alerts.remove(strategy)
        for series, _ in strategy.legs:
            del self.strategies_by_leg[series][name]
            if not self.strategies_by_leg[series]:
                del self.strategies_by_leg[series]
                self.leg_tops.pop(series, None)

    def reset_leg(self, series: str) -> None:
        """The series' market may have improved with no event, so its strategies are due a review when a leg moves."""
        self.leg_tops.pop(series, None)
        for strategy in self.strategies_by_leg.get(series, {}).values():
            self.leg_alerts.set_off(strategy)

    def add_auction(self, auction: Auction) -> None:
        self.auctions[auction.id] = self.auctioned[auction.order.id] = auction
        self.unsaved.parts.add(auction)
        book = self.book_of(auction.order)
        book.option_class.auctions[auction.id] = auction
        if isinstance(book, Strategy):
            book.auctions += 1

    def remove_auction(self, auction: Auction) -> None:
        del self.auctions[auction.id], self.auctioned[auction.order.id]
        self.unsaved.parts.add(auction)
        book = self.book_of(auction.order)
        del book.option_class.auctions[auction.id]
        if isinstance(book, Strategy):
            book.auctions -= 1

    def note_requote(self, name: str) -> None:
        if name in self.strategies_by_leg or name in self.strategies:
            self.requoted.add(name)

    def find(self, order_id: int, owner: str | None = None) -> Order | None:
        """An order, working or finished. With an owner, only one of theirs.

        This changes nothing. Of an order that a job has still to report, it gives a copy that shows how it ended.
        """
        order = self.orders.get(order_id)
        if order is None:
            order = self.unsaved.orders.get(order_id)
            if order is None and order_id and self._archive is not None:
                order = self._archive(order_id)
        elif (ending := order.group.ending) is not None:
            order = replace(order, leaves=0, place="", status=ending.status, why=ending.why)
        return order if order is not None and owner in (None, order.owner) else None

    def fetch(self, order_id: int, owner: str | None = None) -> Order | None:
        """Like `find`, for a command that will answer about the order or change it.

        If a job has still to report the order's end, that is reported now, so that the owner hears of it first.
        """
        order = self.orders.get(order_id)
        if order is None or owner not in (None, order.owner):
            order = self.find(order_id, owner)
            if order is not None:  # one from the archive has no group to note its changes in
                order.group = Group(order.owner, order.terms, self.unsaved.orders)
        elif order.group.ending is not None:
            self.report_ended(order)
        return order

    def members(self, group: Group) -> list[Order]:
        """A group's orders, by ID."""
        found = map(self.orders.get, sorted(set(group.ids)))
        return [order for order in found if order is not None and order.group is group]

    def find_trade(self, trade_id: int) -> Trade | None:
        if trade_id in self.unsaved.trades:
            return Trade(*self.unsaved.trades[trade_id])
        return None if self._trades is None else self._trades(trade_id)

    def use_cl_ord_id(self, owner: str, cl_ord_id: str, use: int) -> None:
        """`use` is an order's ID, or a `refused_use`."""
        participant = self.participants[owner]
        used = participant.cl_ord_ids
        used[cl_ord_id] = use
        if type(used) is dict and len(used) >= PACK_FROM:
            participant.cl_ord_ids = PackedIds(used)
        self.unsaved.cl_ord_ids.append((owner, cl_ord_id, use))

    def next_priority(self) -> int:
        self.counters.priority += 1
        return self.counters.priority

    def create(self, owner: str, terms: Terms) -> Order:
        counters = self.counters
        order_id = counters.order_id = counters.order_id + 1
        counters.priority += 1
        order = Order(order_id, owner, terms, self.now, counters.priority, terms.quantity)
        self.orders[order_id] = self.unsaved.orders[order_id] = order
        self.join_group(order)
        return order

    def create_rejected(self, owner: str, terms: Terms, why: Explanation) -> Order:
        """An order that fails acceptance has an ID and is stored, but never works."""
        order_id = self.counters.order_id = self.counters.order_id + 1
        order = Order(order_id, owner, terms, self.now, self.next_priority(), 0, "rejected", why=why)
        self.unsaved.orders[order_id] = order
        self.events.append(Rejected(*order.state(), why))
        return order

    def join_group(self, order: Order) -> None:
        participant, terms = self.participants[order.owner], order.terms
        siblings = participant.groups.get(terms.series)
        group = None if siblings is None else siblings.get(group_key(terms))
        if group is None or group.ending is not None:
            group = participant.add_group(Group(order.owner, terms, self.unsaved.orders))
        order.group = group
        heappush(group.ids, order.id)
        group.count += 1
        participant.working += 1

    def _left(self, group: Group, order_id: int) -> None:
        """An order has finished, or has joined another group."""
        group.count -= 1
        if group.ending is None:
            self.participants[group.owner].working -= 1
            if not group.count:
                group.ids.clear()
                return
            if group.ids[0] == order_id:  # as when orders fill in turn, which then never needs a rebuild
                heappop(group.ids)
            if len(group.ids) > 2 * group.count + _STALE_IDS:
                group.ids = [order.id for order in self.members(group)]
        elif not group.count:
            self.participants[group.owner].remove_group(group)

    def drop_groups(self, groups: list[Group]) -> None:
        """These have just been given their ending. Each of their orders is then to be reported with `report_ended`."""
        for group in groups:
            self.participants[group.owner].working -= group.count
            if group.holdings:
                series = group.terms.series
                (self.books.get(series) or self.strategies[series]).drop(group)
                if self.strategies:
                    self.note_requote(series)

    def report_ended(self, order: Order) -> None:
        ending = order.group.ending
        assert ending is not None
        self.end(order, ending.why, ending.status)

    def cross(self, book: Book, resting: Order, incoming: Order, quantity: int, price: int) -> None:
        trade_id = self.record_trade(book.series, incoming.terms.side, incoming, resting, quantity, price)
        self.execute(incoming, trade_id, quantity, price, "removed")
        self.execute(resting, trade_id, quantity, price, "added")
        book.note_trade(price)

    def fill(self, book: Book, order: Order, quantity: int, price: int, liquidity: Liquidity, away: str = "") -> None:
        """Trade an order with the house, outside its quote, or with an away market."""
        trade_id = self.record_trade(book.series, order.terms.side, order, None, quantity, price, away)
        self.execute(order, trade_id, quantity, price, liquidity, away)

    def amend_trade(self, trade: Trade) -> Trade:
        self.unsaved.trades[trade.id] = trade
        return trade

    def record_trade(
        self, series: str, side: Side, order: Order, contra: Order | None, quantity: int, price: int, away: str = ""
    ) -> int:
        """`side` is the order's in this series. The house's orders, and a missing contra, are recorded as 0."""
        trade_id = self.counters.trade_id = self.counters.trade_id + 1
        own, other = order.id if order.owner else 0, contra.id if contra is not None and contra.owner else 0
        buy, sell = (own, other) if side == "buy" else (other, own)
        self.unsaved.trades[trade_id] = (trade_id, self.now, series, quantity, price, buy, sell, away, 0, 0)
        return trade_id

    def execute(
        self, order: Order, trade_id: int, quantity: int, price: int, liquidity: Liquidity, away: str = ""
    ) -> None:
        self.add_fill(order, quantity, price)
        # The order's state is spelled out, which is quicker than unpacking it.
        filled, notional = order.filled, order.notional
        self.events.append(
            Traded(
                order.id,
                order.owner,
                order.terms,
                order.status,
                filled,
                notional,
                trade_id,
                quantity,
                price,
                liquidity,
                away,
            )
        )

    def add_fill(self, order: Order, quantity: int, price: int) -> None:
        order.filled += quantity
        order.notional += quantity * price
        if quantity == order.leaves:
            self.finish(order, "filled")
        else:
            order.status = "partially_filled"
            order.reduce(quantity)

    def restate(self, order: Order, terms: Terms, why: Explanation) -> None:
        """Change the terms of an order that is off the book, but not those that decide its group."""
        order.terms = terms
        order.explain(why)
        self.events.append(Restated(*order.state(), why))

    def renew(self, order: Order, terms: Terms) -> None:
        """Take an order off the book and give it new terms, with which it goes to the back of the queue."""
        order.move()
        if order.terms.expire_time:
            self.timers.cancel(TimerKind.EXPIRY, str(order.id))
        order.terms, order.leaves, order.priority = terms, terms.quantity - order.filled, self.next_priority()
        if group_key(terms) != group_key((old := order.group).terms):
            self.join_group(order)
            self._left(old, order.id)

    def reject(self, order: Order, why: Explanation) -> None:
        self.finish(order, "rejected")
        order.why = why
        self.events.append(Rejected(*order.state(), why))

    def end(self, order: Order, why: Explanation, status: Status = "cancelled") -> None:
        """Cancel or expire an order unasked."""
        self.finish(order, status)
        order.why = why
        if order.owner != HOUSE:
            self.events.append(Ended(*order.state(), why))

    def finish(self, order: Order, status: Status) -> None:
        order.move()
        if order.terms.expire_time:
            self.timers.cancel(TimerKind.EXPIRY, str(order.id))
        order.leaves = 0
        order.status = status
        del self.orders[order.id]
        self._left(order.group, order.id)
