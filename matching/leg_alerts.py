"""Which complex books to look at when a leg's market moves. One series can be a leg of thousands of strategies."""

from bisect import bisect_left, insort
from collections.abc import Iterator

from matching.book import Book
from matching.strategy import Strategy

_ANY_PRICE = -(1 << 63)

_LegSide = tuple[str, int]  # a series, and 1 for its bids or -1 for its offers
_Alert = tuple[int, str, int]  # a price times that sign, so that higher is better; a strategy; and its side


class LegAlerts:
    """For each side of each complex book, the leg prices at which its best order might be able to leg in.

    An order that is some way from the net price of its legs cannot leg in until one leg has moved by at least its
    share of that distance. So an alert may go off early, but never late.
    """

    def __init__(self) -> None:
        self._by_leg: dict[_LegSide, list[_Alert]] = {}  # each list is sorted
        self._by_strategy: dict[tuple[str, int], list[tuple[_LegSide, _Alert]]] = {}

    def reached(self, book: Book) -> Iterator[tuple[str, int]]:
        """The strategies and sides whose alerts the book's best prices have reached."""
        for sign, level in ((1, book.bids.best), (-1, book.asks.best)):
            for threshold, name, way in self._by_leg.get((book.series, sign), ()):
                if level is None or threshold > sign * level.price:
                    break
                yield name, way

    def set(self, strategy: Strategy, way: int) -> None:
        """Set the alerts of the strategy's bids (1) or offers (-1), from the prices of this moment."""
        self._replace(strategy.name, way, self._thresholds(strategy, way))

    def set_off(self, strategy: Strategy) -> None:
        """Have the strategy looked at when any of its legs next moves."""
        for way in (1, -1):
            self._replace(strategy.name, way, dict.fromkeys(_faced(strategy, way), _ANY_PRICE))

    def remove(self, strategy: Strategy) -> None:
        for way in (1, -1):
            self._replace(strategy.name, way, {})

    def _replace(self, name: str, way: int, thresholds: dict[_LegSide, int]) -> None:
        for leg_side, alert in self._by_strategy.pop((name, way), ()):
            alerts = self._by_leg[leg_side]
            del alerts[bisect_left(alerts, alert)]
            if not alerts:
                del self._by_leg[leg_side]
        for leg_side, threshold in thresholds.items():
            alert = threshold, name, way
            insort(self._by_leg.setdefault(leg_side, []), alert)
            self._by_strategy.setdefault((name, way), []).append((leg_side, alert))

    def _thresholds(self, strategy: Strategy, way: int) -> dict[_LegSide, int]:
        if (best := strategy.side(way).best) is None:
            return {}
        prices, missing, net = {}, [], 0
        for book, leg, (series, sign) in zip(strategy.books, strategy.legs, _faced(strategy, way), strict=True):
            if (level := (book.bids if sign > 0 else book.asks).best) is None:
                missing.append((series, sign))
            else:
                prices[series, sign] = sign * level.price
                net += leg.ratio * level.price
        if missing:  # nothing can happen until each of these has a price, so wait for the least shared one
            return {min(missing, key=lambda leg_side: len(self._by_leg.get(leg_side, ()))): _ANY_PRICE}
        distance = way * (net - best.price)
        if distance <= 0:  # only a size, an away quote or the state of the class can hold the order back
            return dict.fromkeys(prices, _ANY_PRICE)
        share = -(-distance // sum(abs(leg.ratio) for leg in strategy.legs))  # rounded up
        return {leg_side: price + share for leg_side, price in prices.items()}


def _faced(strategy: Strategy, way: int) -> list[_LegSide]:
    """The side of each leg that a buyer (1) or a seller (-1) of the strategy trades with."""
    return [(series, -1 if way * ratio > 0 else 1) for series, ratio in strategy.legs]
