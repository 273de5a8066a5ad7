"""The price-time book of one series."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from heapq import heappop, heappush

from sortedcontainers import SortedList

from matching.model.orders import Order, Side
from matching.model.rulebook import HouseQuote, Listing
from matching.model.states import Halt, HaltCause, LuldState, Phase, Stock

BookChanges = dict[str, set[tuple[Side, int]]]  # by series, the side and price of each level whose size changed


class Level:
    """The orders at one price, by time. An order can join anywhere, as a converted one must."""

    __slots__ = ("_orders", "_queue", "price", "quantity")

    def __init__(self, price: int) -> None:
        self.price = price
        self.quantity = 0
        self._orders: dict[int, Order] = {}
        self._queue: list[int] = []  # a heap of priorities, some of orders that have left

    def __iter__(self) -> Iterator[Order]:
        return (self._orders[priority] for priority in sorted(self._orders))

    def __len__(self) -> int:
        return len(self._orders)

    def first(self) -> Order:
        queue = self._queue
        while queue[0] not in self._orders:
            heappop(queue)
        return self._orders[queue[0]]

    def add(self, order: Order) -> None:
        self._orders[order.priority] = order
        self.quantity += order.leaves
        heappush(self._queue, order.priority)

    def remove(self, order: Order) -> None:
        del self._orders[order.priority]
        self.quantity -= order.leaves
        if len(self._queue) > 2 * len(self._orders) + 16:
            self._queue = sorted(self._orders)


class BookSide:
    """Price levels, best first."""

    __slots__ = ("_ranks", "_sign", "best", "levels", "on_change")

    def __init__(self, highest_first: bool) -> None:
        self.best: Level | None = None
        self.levels: dict[int, Level] = {}
        self.on_change: Callable[[int], None] | None = None  # is given the price of each level whose size changes
        self._sign = -1 if highest_first else 1
        self._ranks: SortedList[int] = SortedList()

    def __iter__(self) -> Iterator[Level]:
        return (self.levels[rank * self._sign] for rank in self._ranks)

    @property
    def best_price(self) -> int:
        """0 if the side is empty."""
        return 0 if self.best is None else self.best.price

    def orders(self) -> Iterator[Order]:
        return (order for level in self for order in level)

    def add(self, order: Order, price: int) -> None:
        level = self.levels.get(price)
        if level is None:
            level = self.levels[price] = Level(price)
            self._ranks.add(price * self._sign)
            if self.best is None or price * self._sign < self.best.price * self._sign:
                self.best = level
        level.add(order)
        if self.on_change is not None:
            self.on_change(price)

    def reduce(self, price: int, quantity: int) -> None:
        self.levels[price].quantity -= quantity
        if self.on_change is not None:
            self.on_change(price)

    def remove(self, order: Order, price: int) -> None:
        level = self.levels[price]
        level.remove(order)
        if self.on_change is not None:
            self.on_change(price)
        if not level:
            del self.levels[price]
            self._ranks.remove(price * self._sign)
            if level is self.best:
                self.best = self.levels[self._ranks[0] * self._sign] if self.levels else None


class Stops:
    """Stop orders by stop price, and the range of the trades that have not yet been held against them."""

    __slots__ = ("buys", "high", "low", "sells")

    def __init__(self) -> None:
        self.buys = BookSide(highest_first=False)
        self.sells = BookSide(highest_first=True)
        self.high = self.low = 0

    def note_trade(self, price: int) -> None:
        self.high = max(self.high, price)
        self.low = min(self.low or price, price)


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


class Book:
    __slots__ = (
        "_changes",
        "asks",
        "away_asks",
        "away_bids",
        "bids",
        "market_orders",
        "option_class",
        "quotes",
        "series",
        "standing_quote",
        "stops",
    )

    def __init__(self, series: str, option_class: OptionClass) -> None:
        self.series = series
        self.option_class = option_class
        self.bids = BookSide(highest_first=True)
        self.asks = BookSide(highest_first=False)
        self.stops: Stops | None = None  # most series never see one
        self.market_orders: dict[int, Order] = {}  # waiting for the opening
        self.away_bids: list[AwayQuote] = []  # best first
        self.away_asks: list[AwayQuote] = []
        self.quotes: list[Order] = []  # the sides of the market makers' quotes, some perhaps filled
        self.standing_quote: HouseQuote | None = None  # what the house keeps up unasked
        self._changes: BookChanges | None = None

    def watch(self, changes: BookChanges | None) -> None:
        """Note each change that market data would show in `changes`. None stops that."""
        self._changes = changes
        self.bids.on_change = None if changes is None else partial(self._note_level, changes, "buy")
        self.asks.on_change = None if changes is None else partial(self._note_level, changes, "sell")

    def _note_level(self, changes: BookChanges, side: Side, price: int) -> None:
        changes.setdefault(self.series, set()).add((side, price))

    def note_away_change(self) -> None:
        if self._changes is not None:
            self._changes.setdefault(self.series, set())

    @property
    def national_bid(self) -> int:
        """0 if there is none."""
        return max(self.bids.best_price, self.away_bids[0].price if self.away_bids else 0)

    @property
    def national_ask(self) -> int:
        return min(filter(None, (self.asks.best_price, *(away.price for away in self.away_asks[:1]))), default=0)

    def quote_through(self, price: int) -> AwayQuote | None:
        """The away quote that a trade here at this price would trade through."""
        if self.away_bids and self.away_bids[0].price > price:
            return self.away_bids[0]
        return self.away_asks[0] if self.away_asks and self.away_asks[0].price < price else None

    def rest(self, order: Order) -> None:
        order.place = "book"
        terms = order.terms
        (self.bids if terms.side == "buy" else self.asks).add(order, terms.price)

    def hold(self, order: Order) -> None:
        """Keep an order that may not trade yet."""
        terms = order.terms
        if terms.awaits_election:
            order.place = "stops"
            stops = self.stops = self.stops or Stops()
            (stops.buys if terms.side == "buy" else stops.sells).add(order, terms.stop_price)
        elif terms.price:
            self.rest(order)
        else:
            order.place = "opening"
            self.market_orders[order.id] = order

    def remove(self, order: Order) -> None:
        terms = order.terms
        if order.place == "book":
            (self.bids if terms.side == "buy" else self.asks).remove(order, terms.price)
        elif order.place == "opening":
            del self.market_orders[order.id]
        elif order.place == "stops" and self.stops is not None:
            (self.stops.buys if terms.side == "buy" else self.stops.sells).remove(order, terms.stop_price)
        order.place = ""

    def reduce(self, order: Order, quantity: int) -> None:
        """Lower what is left of an order, which keeps its place."""
        order.leaves -= quantity
        terms = order.terms
        if order.place == "book":
            (self.bids if terms.side == "buy" else self.asks).reduce(terms.price, quantity)
        elif order.place == "stops" and self.stops is not None:
            (self.stops.buys if terms.side == "buy" else self.stops.sells).reduce(terms.stop_price, quantity)
