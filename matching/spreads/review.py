"""What the simple books do to resting complex orders: a class opens, or a leg's market moves to an order."""

from heapq import heappop, heappush

from matching.book import Book
from matching.market import Market
from matching.model.events import AuctionEnded, OrderEvent, PhaseChanged
from matching.model.states import Phase
from matching.spreads import opening, trading
from matching.spreads.acceptance import LARGEST_RATIO

_Candidate = tuple[int, str, int]  # the priority of the order at the head of a side, its strategy, and the side


def review(market: Market) -> None:
    """Follow up the events of one command or timer, and those that this adds. Then forget the idle strategies."""
    seen, touched = 0, set[str]()
    able: list[_Candidate] = []
    while True:
        moved = _read_events(market, seen)
        seen = len(market.events)
        touched |= moved
        for name, way in _affected(market, moved):
            strategy = market.strategies[name]
            market.leg_alerts.set(strategy, way)
            if (head := trading.head_that_can_leg(strategy, way)) and trading.is_open(market, strategy):
                heappush(able, (head.priority, name, way))
        if not _leg_earliest(market, able):
            break
    for name in touched:
        if name in market.strategies and market.strategies[name].is_idle:
            market.forget_strategy(name)


def _read_events(market: Market, seen: int) -> set[str]:
    """Start the openings that they call for, and give the series and strategies that may have changed."""
    moved, events = set(), market.events
    while seen < len(events):
        event = events[seen]
        seen += 1
        if isinstance(event, OrderEvent | AuctionEnded):
            moved.add(event.terms.series)
        elif isinstance(event, PhaseChanged) and event.phase is Phase.OPEN:
            opening.start(market, market.classes[event.underlying])
    moved |= market.requoted
    market.requoted.clear()
    return moved


def _affected(market: Market, moved: set[str]) -> set[tuple[str, int]]:
    """The strategies and sides whose first order may now be able to leg in."""
    found: set[tuple[str, int]] = set()
    for name in moved:
        if name in market.strategies:
            found.update(((name, 1), (name, -1)))
        elif name in market.strategies_by_leg and (top := _top(market.books[name])) != market.leg_tops.get(name):
            market.leg_tops[name] = top
            found.update(market.leg_alerts.reached(market.books[name]))
    return found


def _top(book: Book) -> tuple[int, ...]:
    """All of a book that decides whether one unit of any strategy can leg in, and at what price."""
    top: list[int] = []
    for level in (book.bids.best, book.asks.best):
        if level is None or book.quote_through(level.price):
            top += (0, 0)
        else:
            top += (level.price, min(level.quantity, LARGEST_RATIO))
    return tuple(top)


def _leg_earliest(market: Market, able: list[_Candidate]) -> bool:
    """Of the orders at the head of a complex book that can still leg in, the earliest does."""
    while able:
        priority, name, way = heappop(able)
        strategy = market.strategies[name]
        if (head := trading.head_that_can_leg(strategy, way)) and head.priority == priority:
            trading.leg_resting(market, strategy, head)
            return True
    return False
