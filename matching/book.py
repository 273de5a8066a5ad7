"""The book of one series: its price levels, its stops, and the away markets' quotes."""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from heapq import heappop, heappush, heapreplace
from typing import cast

from matching.model.orders import HOUSE, Auction, Group, Order, Side
from matching.model.rulebook import HouseQuote, Listing
from matching.model.states import Halt, HaltCause, LuldState, Phase, Stock

BookChanges = dict[str, set[tuple[Side, int]]]  # by series, the side and price of each level whose size changed

_SLACK = 16  # a queue or heap is rebuilt once its stale entries outnumber the live ones by this many
_OPENED = -1
_MANY_LEVELS = 200  # dropping this many levels one by one takes longer than ranking the others afresh


class Holding:
    """The orders of one group at one price. A level is made of holdings, so that a group can leave it in one step."""

    __slots__ = ("group", "level", "orders", "quantity", "queue", "start")

    def __init__(self, group: Group, level: "Level", priority: int) -> None:
        self.group = group
        self.level: Level | None = level  # None once it has left the book
        self.quantity = 0
        self.orders: dict[int, Order] = {}  # by priority
        self.queue = [priority]  # priorities in order, some of orders that have left
        self.start = 0  # no order is in the queue before this index

    def __lt__(self, other: "Holding") -> bool:
        """Heap entries can tie on their priority, and then either may come first."""
        return False

    def __iter__(self) -> Iterator[Order]:
        """In time order."""
        self.first_priority()
        priorities = map(self.queue.__getitem__, range(self.start, len(self.queue)))
        return filter(None, map(self.orders.get, priorities))

    def first_priority(self) -> int:
        while (priority := self.queue[self.start]) not in self.orders:
            self.start += 1
        return priority

    def insert(self, priority: int) -> None:
        """Queue an order ahead of later ones. If it was here before, its old entry may still be."""
        queue = self.queue
        index = bisect_left(queue, priority)
        if queue[index] != priority:
            queue.insert(index, priority)
        self.start = min(self.start, index)

    def reduce(self, quantity: int) -> None:
        self.quantity -= quantity
        if (level := self.level) is not None:
            level.quantity -= quantity
            if level.side.on_change is not None:
                level.side.on_change(level.price)

    def remove(self, order: Order) -> None:
        orders, level = self.orders, self.level
        if len(orders) == 1:
            self.detach()
        elif level is not None:
            level.count -= 1
            level.quantity -= order.leaves
            self.quantity -= order.leaves
            if level.side.on_change is not None:
                level.side.on_change(level.price)
        del orders[order.priority]
        if self.group.ending is not None:
            self.queue.pop()  # it is never read again, and freeing it all at once would take long
        elif len(self.queue) > 2 * len(orders) + _SLACK:
            self.queue, self.start = sorted(orders), 0

    def detach(self) -> None:
        """Take all its orders out of the level at once."""
        if (level := self.level) is not None:
            self.level = None
            self.group.holdings.remove(self)
            del level.holdings[self.group]
            level.quantity -= self.quantity
            level.count -= len(self.orders)
            if not level.count:
                level.side.drop(level)
            if level.side.on_change is not None:
                level.side.on_change(level.price)


class Level:
    """The orders at one price, in time order. An order can join anywhere, as a converted market order must."""

    __slots__ = ("count", "heads", "holdings", "price", "quantity", "side")

    def __init__(self, side: "BookSide", price: int) -> None:
        self.side = side
        self.price = price
        self.quantity = 0
        self.count = 0
        self.holdings: dict[Group, Holding] = {}
        # A heap. Each holding has an entry that is no later than its first order; `first` brings entries up to date.
        self.heads: list[tuple[int, Holding]] = []

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Order]:
        """Costs only as much as is read. The level must not change meanwhile."""
        if len(self.holdings) == 1:
            (only,) = self.holdings.values()
            return iter(only)
        return self._merge_holdings()

    def _merge_holdings(self) -> Iterator[Order]:
        """Walks down `heads` from its root, so that a holding is opened only when its turn has come."""
        heads = self.heads
        opened: dict[Holding, Iterator[Order]] = {}
        frontier = [(self.first().priority, 0, heads[0][1])]  # the number is an index in `heads`, or _OPENED
        while frontier:
            priority, index, holding = heappop(frontier)
            if index == _OPENED:
                yield holding.orders[priority]
            else:
                for child in range(2 * index + 1, min(2 * index + 3, len(heads))):
                    heappush(frontier, (heads[child][0], child, heads[child][1]))
                if holding.level is None or holding in opened:
                    continue
                opened[holding] = iter(holding)
            if (order := next(opened[holding], None)) is not None:
                heappush(frontier, (order.priority, _OPENED, holding))

    def first(self) -> Order:
        heads = self.heads
        while True:
            priority, holding = heads[0]
            if holding.level is None:
                heappop(heads)
            elif priority in holding.orders:
                return holding.orders[priority]
            else:
                heapreplace(heads, (holding.first_priority(), holding))

    def add_head(self, priority: int, holding: Holding) -> None:
        """The holding has an order with this priority, which may be its first."""
        heappush(self.heads, (priority, holding))
        if len(self.heads) > 2 * len(self.holdings) + _SLACK:
            self.heads = sorted((each.queue[0], each) for each in self.holdings.values())

    def owners(self) -> Iterator[str]:
        """An owner may come more than once."""
        return (group.owner for group in self.holdings)


class BookSide:
    """Price levels, best first. No level is empty. An order leaves through its `holding`."""

    __slots__ = ("_ranks", "_sign", "best", "levels", "on_change")

    def __init__(self, highest_first: bool) -> None:
        self.best: Level | None = None
        self.levels: dict[int, Level] = {}
        self.on_change: Callable[[int], None] | None = None  # is given the price of each level whose size changes
        self._sign = 1 if highest_first else -1
        self._ranks: list[int] = []  # the prices times the sign, sorted: the best, which changes most, is last

    def __iter__(self) -> Iterator[Level]:
        return (self.levels[rank * self._sign] for rank in reversed(self._ranks))

    @property
    def best_price(self) -> int:
        """0 if the side is empty."""
        return 0 if self.best is None else self.best.price

    def orders(self) -> Iterator[Order]:
        return (order for level in self for order in level)

    def add(self, order: Order, price: int) -> None:
        level = self.levels.get(price)
        if level is None:
            level = self.levels[price] = Level(self, price)
            insort(self._ranks, rank := price * self._sign)
            if self._ranks[-1] == rank:
                self.best = level
        group, priority = order.group, order.priority
        holding = level.holdings.get(group)
        if holding is None:
            holding = level.holdings[group] = Holding(group, level, priority)
            group.holdings.add(holding)
            level.add_head(priority, holding)
        elif priority > holding.queue[-1]:
            holding.queue.append(priority)
        else:
            holding.insert(priority)
            level.add_head(priority, holding)
        order.holding = holding
        group.unsaved[order.id] = holding.orders[priority] = order
        holding.quantity += order.leaves
        level.quantity += order.leaves
        level.count += 1
        if self.on_change is not None:
            self.on_change(price)

    def drop(self, level: Level) -> None:
        """Forget a level that has become empty."""
        del self.levels[level.price]
        if ranks := self._ranks:  # or `detach_all` is under way
            del ranks[bisect_left(ranks, level.price * self._sign)]
            if level is self.best:
                self.best = self.levels[ranks[-1] * self._sign] if ranks else None

    def detach_all(self, holdings: list[Holding]) -> None:
        if rank_afresh := len(holdings) >= _MANY_LEVELS:
            self._ranks = []
        for holding in holdings:
            holding.detach()
        if rank_afresh:
            self._ranks = sorted(price * self._sign for price in self.levels)
            self.best = next(iter(self), None)


class Stops:
    """Stop orders by stop price, and the range of the trades that have not yet been compared with them."""

    __slots__ = ("buys", "high", "low", "sells")

    def __init__(self) -> None:
        self.buys = BookSide(highest_first=False)
        self.sells = BookSide(highest_first=True)
        self.high = self.low = 0


@dataclass(slots=True)
class AwayQuote:
    """One side of another exchange's quote."""

    market: str
    price: int
    size: int


@dataclass(slots=True, eq=False)
class OptionClass:
    """All the series of one underlying, and the state that they share."""

    underlying: str
    listing: Listing
    phase: Phase
    luld: LuldState = LuldState.NORMAL
    stock: Stock = field(default_factory=Stock)
    halts: dict[HaltCause, Halt] = field(default_factory=dict)
    books: dict[str, "Book"] = field(default_factory=dict)
    auctions: dict[int, Auction] = field(default_factory=dict)  # oldest first


class BaseBook:
    """What the books of a series and of a strategy share: two sides, and market orders that wait for the opening.

    No reader sees the orders of an ended group. They are taken out when the book is next read, so that a mass cancel
    over many books does not pay for them all at once.
    """

    __slots__ = ("_asks", "_bids", "_ended", "_waiting", "option_class")

    def __init__(self, option_class: OptionClass) -> None:
        self.option_class = option_class
        self._bids = BookSide(highest_first=True)
        self._asks = BookSide(highest_first=False)
        self._waiting: BookSide | None = None  # the market orders, all at the price 0
        self._ended: list[Group] = []

    @property
    def bids(self) -> BookSide:
        if self._ended:
            self._clear_ended()
        return self._bids

    @property
    def asks(self) -> BookSide:
        if self._ended:
            self._clear_ended()
        return self._asks

    def contra(self, buying: bool) -> BookSide:
        """The side that an order trades with."""
        if self._ended:
            self._clear_ended()
        return self._asks if buying else self._bids

    @property
    def has_market_orders(self) -> bool:
        self._clear_ended()
        return self._waiting is not None and self._waiting.best is not None

    def market_orders(self) -> list[Order]:
        """Those that wait for the opening, in time order."""
        self._clear_ended()
        return [] if self._waiting is None else list(self._waiting.orders())

    def drop(self, group: Group) -> None:
        """The group has ended."""
        self._ended.append(group)

    def _clear_ended(self) -> None:
        while self._ended:
            by_side: dict[BookSide, list[Holding]] = {}
            for holding in cast(set[Holding], self._ended.pop().holdings):
                assert holding.level is not None
                by_side.setdefault(holding.level.side, []).append(holding)
            for side, holdings in by_side.items():
                side.detach_all(holdings)

    def _hold_for_opening(self, order: Order) -> None:
        order.place = "opening"
        if self._waiting is None:
            self._waiting = BookSide(highest_first=False)
        self._waiting.add(order, 0)


class Book(BaseBook):
    """One series. It notes its own changes: in `unsaved` for the store and, while it is watched, for market data."""

    __slots__ = (
        "_changes",
        "_stops",
        "_unsaved",
        "away_asks",
        "away_bids",
        "has_had_stops",
        "quotes",
        "series",
        "standing_quote",
    )

    def __init__(self, series: str, option_class: OptionClass, unsaved: set[object]) -> None:
        super().__init__(option_class)
        self.series = series
        self.away_bids: list[AwayQuote] = []  # best first
        self.away_asks: list[AwayQuote] = []
        self.quotes: list[Order] = []  # the sides of the market makers' quotes, some perhaps filled
        self.standing_quote: HouseQuote | None = None  # a quote that comes back whenever it trades
        self.has_had_stops = False  # most series never see one
        self._stops: Stops | None = None
        self._changes: BookChanges | None = None
        self._unsaved = unsaved
        unsaved.add(self)

    @property
    def stops(self) -> Stops | None:
        if self._ended:
            self._clear_ended()
        return self._stops

    @property
    def national_bid(self) -> int:
        """0 if there is none."""
        return max(self.bids.best_price, self.away_bids[0].price if self.away_bids else 0)

    @property
    def national_ask(self) -> int:
        """0 if there is none."""
        return min(filter(None, (self.asks.best_price, *(away.price for away in self.away_asks[:1]))), default=0)

    def quote_through(self, price: int) -> AwayQuote | None:
        """The away quote that a trade here at this price would trade through."""
        if self.away_bids and self.away_bids[0].price > price:
            return self.away_bids[0]
        return self.away_asks[0] if self.away_asks and self.away_asks[0].price < price else None

    def rest(self, order: Order) -> None:
        order.place = "book"
        terms = order.terms
        (self._bids if terms.side == "buy" else self._asks).add(order, terms.price)

    def hold(self, order: Order) -> None:
        """Keep an order that may not trade yet."""
        terms = order.terms
        if terms.awaits_election:
            order.place = "stops"
            self.has_had_stops = True
            stops = self._stops = self._stops or Stops()
            (stops.buys if terms.side == "buy" else stops.sells).add(order, terms.stop_price)
        elif terms.price:
            self.rest(order)
        else:
            self._hold_for_opening(order)

    def drop(self, group: Group) -> None:
        self._ended.append(group)
        if self._changes is not None:  # market data must hear of it now
            self._clear_ended()

    def note_trade(self, price: int) -> None:
        """A trade at this price may elect stops."""
        if (stops := self._stops) is not None:
            stops.high = max(stops.high, price)
            stops.low = min(stops.low or price, price)

    def stands(self, order: Order) -> bool:
        """Whether the order is a side of the standing quote."""
        return self.standing_quote is not None and order.owner == HOUSE

    def set_standing_quote(self, quote: HouseQuote | None) -> None:
        self.standing_quote = quote
        self._unsaved.add(self)

    def set_away(self, bids: list[AwayQuote], asks: list[AwayQuote]) -> None:
        self.away_bids = sorted(bids, key=lambda away: -away.price)
        self.away_asks = sorted(asks, key=lambda away: away.price)
        self._note_away()

    def take_away(self, side: Side, quantity: int) -> None:
        """An order on this side has been routed to the best away quote that faces it."""
        facing = self.away_asks if side == "buy" else self.away_bids
        facing[0].size -= quantity
        if not facing[0].size:
            del facing[0]
        self._note_away()

    def watch(self, changes: BookChanges | None) -> None:
        """Note each change that market data would show in `changes`. None stops that."""
        self._changes = changes
        self.bids.on_change = None if changes is None else partial(self._note_level, changes, "buy")
        self.asks.on_change = None if changes is None else partial(self._note_level, changes, "sell")

    def _note_level(self, changes: BookChanges, side: Side, price: int) -> None:
        changes.setdefault(self.series, set()).add((side, price))

    def _note_away(self) -> None:
        self._unsaved.add(self)
        if self._changes is not None:
            self._changes.setdefault(self.series, set())
