"""The exchange's whole state, and the few steps that the rules are made of. Each step notes what it changed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime

from matching.book import Book, BookChanges, OptionClass
from matching.cl_ord_ids import PACK_FROM, PackedIds
from matching.model.events import Ended, Event, Liquidity, PhaseChanged, Rejected, Restated, Traded
from matching.model.orders import HOUSE, Auction, Order, Side, Status, Terms
from matching.model.reasons import Explanation
from matching.model.rulebook import Rulebook
from matching.model.states import Halt, HaltCause, Phase
from matching.model.steps import Reaction
from matching.model.trades import Trade, TradeRow
from matching.strategy import AnyBook, Strategy
from matching.timers import TimerKind, Timers

Archive = Callable[[int], Order | None]
TradeArchive = Callable[[int], Trade | None]


@dataclass(slots=True)
class Participant:
    orders: dict[int, Order] = field(default_factory=dict)  # those that still work
    # Today's ClOrdIDs. Each gives its order's ID; minus that for a refused request; 0 if it has no order.
    cl_ord_ids: dict[str, int] | PackedIds = field(default_factory=dict)

    def use(self, cl_ord_id: str, order_id: int) -> None:
        used = self.cl_ord_ids
        used[cl_ord_id] = order_id
        if type(used) is dict and len(used) >= PACK_FROM:
            self.cl_ord_ids = PackedIds(used)


class Participants(dict[str, Participant]):
    def __missing__(self, owner: str) -> Participant:
        participant = self[owner] = Participant()
        return participant


@dataclass(slots=True)
class Counters:
    order_id: int = 0
    priority: int = 0
    trade_id: int = 0


@dataclass(slots=True)
class Unsaved:
    orders: dict[int, Order] = field(default_factory=dict)
    cl_ord_ids: list[tuple[str, str, int]] = field(default_factory=list)
    trades: dict[int, TradeRow] = field(default_factory=dict)
    new_day: bool = False  # the ClOrdIDs of earlier days are void
    parts: set["Market | OptionClass | Book | Halt | Reaction | Auction"] = field(default_factory=set)


class Market:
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
        self.requoted: set[str] = set()  # legs whose markets moved with no event to show it
        self.auctions: dict[int, Auction] = {}
        self.auctioned: dict[int, Auction] = {}  # the same, by their orders' IDs
        # Called just before an open class stops trading. The auctions, which are built on the rules, set it.
        self.interrupt: Callable[[Market, OptionClass], None] = lambda _market, _option_class: None
        self.participants = Participants()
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

    def book_of(self, order: Order) -> AnyBook:
        """The book of a working order's series or strategy."""
        terms = order.terms
        return self.books[terms.series] if terms.legs is None else self.strategies[terms.series]

    def add_strategy(self, strategy: Strategy) -> Strategy:
        self.strategies[strategy.name] = strategy
        for leg in strategy.legs:
            self.strategies_by_leg.setdefault(leg.series, {})[strategy.name] = strategy
        return strategy

    def forget_strategy(self, name: str) -> None:
        for series, _ in self.strategies.pop(name).legs:
            del self.strategies_by_leg[series][name]
            if not self.strategies_by_leg[series]:
                del self.strategies_by_leg[series]
                self.leg_tops.pop(series, None)

    def add_auction(self, auction: Auction) -> None:
        self.auctions[auction.id] = self.auctioned[auction.order.id] = auction
        if isinstance(book := self.book_of(auction.order), Strategy):
            book.auctions += 1

    def remove_auction(self, auction: Auction) -> None:
        del self.auctions[auction.id], self.auctioned[auction.order.id]
        if isinstance(book := self.book_of(auction.order), Strategy):
            book.auctions -= 1

    def note_requote(self, book: Book) -> None:
        if book.series in self.strategies_by_leg:
            self.requoted.add(book.series)

    def find(self, order_id: int, owner: str | None = None) -> Order | None:
        """An order, working or finished. With an owner, only one of theirs."""
        holders = self.participants.values() if owner is None else (self.participants[owner],)
        for participant in holders:
            if order_id in participant.orders:
                return participant.orders[order_id]
        order = self.unsaved.orders.get(order_id)
        if order is None and order_id and self._archive is not None:
            order = self._archive(order_id)
        return order if order is not None and owner in (None, order.owner) else None

    def find_trade(self, trade_id: int) -> Trade | None:
        if trade_id in self.unsaved.trades:
            return Trade(*self.unsaved.trades[trade_id])
        return None if self._trades is None else self._trades(trade_id)

    def use_cl_ord_id(self, owner: str, cl_ord_id: str, order_id: int) -> None:
        self.participants[owner].use(cl_ord_id, order_id)
        self.unsaved.cl_ord_ids.append((owner, cl_ord_id, order_id))

    def next_priority(self) -> int:
        self.counters.priority += 1
        return self.counters.priority

    def create(self, owner: str, terms: Terms) -> Order:
        counters = self.counters
        order_id = counters.order_id = counters.order_id + 1
        counters.priority += 1
        order = Order(order_id, owner, terms, self.now, counters.priority, terms.quantity)
        self.participants[owner].orders[order_id] = self.unsaved.orders[order_id] = order
        return order

    def cross(self, book: Book, resting: Order, incoming: Order, quantity: int, price: int) -> None:
        trade_id = self.record_trade(book.series, incoming.terms.side, incoming, resting, quantity, price)
        self.execute(book, incoming, trade_id, quantity, price, "removed")
        self.execute(book, resting, trade_id, quantity, price, "added")
        if book.stops is not None:
            book.stops.note_trade(price)

    def fill(self, book: Book, order: Order, quantity: int, price: int, liquidity: Liquidity, away: str = "") -> None:
        """Trade an order with the house, outside its quote, or with an away market."""
        trade_id = self.record_trade(book.series, order.terms.side, order, None, quantity, price, away)
        self.execute(book, order, trade_id, quantity, price, liquidity, away)

    def record_trade(
        self, series: str, side: Side, order: Order, contra: Order | None, quantity: int, price: int, away: str = ""
    ) -> int:
        """`side` is the order's in this series. The house's orders are recorded as 0."""
        trade_id = self.counters.trade_id = self.counters.trade_id + 1
        own, other = order.id if order.owner else 0, contra.id if contra is not None and contra.owner else 0
        buy, sell = (own, other) if side == "buy" else (other, own)
        self.unsaved.trades[trade_id] = (trade_id, self.now, series, quantity, price, buy, sell, away, 0, 0)
        return trade_id

    def execute(
        self, book: Book, order: Order, trade_id: int, quantity: int, price: int, liquidity: Liquidity, away: str = ""
    ) -> None:
        self.add_fill(book, order, quantity, price)
        self.events.append(Traded(*order.state(), trade_id, quantity, price, liquidity, away))

    def add_fill(self, book: AnyBook, order: Order, quantity: int, price: int) -> None:
        order.filled += quantity
        order.notional += quantity * price
        if quantity == order.leaves:
            self.finish(book, order, "filled")
        else:
            book.reduce(order, quantity)
            order.status = "partially_filled"
            self.unsaved.orders[order.id] = order

    def restate(self, order: Order, terms: Terms, why: Explanation) -> None:
        """Change the terms of an order that is off the book."""
        order.terms = terms
        order.why = why
        self.unsaved.orders[order.id] = order
        self.events.append(Restated(*order.state(), why))

    def reject(self, book: AnyBook | None, order: Order, why: Explanation) -> None:
        self.finish(book, order, "rejected")
        order.why = why
        self.events.append(Rejected(*order.state(), why))

    def end(self, book: AnyBook, order: Order, why: Explanation, status: Status = "cancelled") -> None:
        """Cancel or expire an order unasked."""
        self.finish(book, order, status)
        order.why = why
        if order.owner != HOUSE:
            self.events.append(Ended(*order.state(), why))

    def finish(self, book: AnyBook | None, order: Order, status: Status) -> None:
        if order.place and book is not None:
            book.remove(order)
        if order.terms.expire_time:
            self.timers.cancel(TimerKind.EXPIRY, str(order.id))
        order.leaves = 0
        order.status = status
        del self.participants[order.owner].orders[order.id]
        self.unsaved.orders[order.id] = order
