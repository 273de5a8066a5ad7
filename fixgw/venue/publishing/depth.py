"""The price levels that market data shows of one side of a book, and how they change."""

from collections.abc import Iterable
from itertools import islice

from sortedcontainers import SortedList

from fixgw.dialects.market_data import LevelSize, LevelUpdate, UpdateAction
from matching.book import Book, BookSide
from matching.model.orders import Side

_NO_CUTOFF = 1 << 64  # beyond the rank of any price
_NO_BID = LevelSize(0, 0)  # an empty bid side is shown as a bid of zero, and an empty offer side as nothing


def best_levels(book: Book, side: Side, depth: int | None) -> dict[int, LevelSize]:
    """By price, best first. A depth of None is every level."""
    levels = {level.price: LevelSize(level.quantity, len(level)) for level in islice(_side_of(book, side), depth)}
    return levels if levels or side == "sell" else {0: _NO_BID}


class PublishedSide:
    """One side of a book as its subscribers last saw it, to its full depth. An update costs only what has changed.

    A level's rank is its price, negated for a bid, so that the best level has the lowest.
    """

    def __init__(self, book: Book, side: Side) -> None:
        self._live = _side_of(book, side)
        self._side = side
        self._sign = -1 if side == "buy" else 1
        self._sizes = {price * self._sign: size for price, size in best_levels(book, side, None).items()}  # by rank
        self._ranks: SortedList[int] = SortedList(self._sizes)

    def update(self, prices: Iterable[int], depths: Iterable[int]) -> dict[int, list[LevelUpdate]]:
        """Catch up with the book at these prices. Gives what a subscriber to each depth must be told, best first."""
        cutoffs = {depth: self._cutoff(depth) for depth in depths}
        before: dict[int, LevelSize | None] = {}
        for price in prices:
            level = self._live.levels.get(price)
            self._set(price * self._sign, LevelSize(level.quantity, len(level)) if level else None, before)
        if self._side == "buy":
            self._set(0, _NO_BID if self._live.best is None else None, before)
        return {depth: self._updates(before, cutoff, self._cutoff(depth)) for depth, cutoff in cutoffs.items()}

    def _cutoff(self, depth: int) -> int:
        """The rank of the last level that this depth shows, unless it has room for more."""
        return self._ranks[depth - 1] if len(self._sizes) >= depth else _NO_CUTOFF

    def _set(self, rank: int, size: LevelSize | None, before: dict[int, LevelSize | None]) -> None:
        """Record a level's size, or None if it is gone. If that is a change, `before` gets the size that it had."""
        if (old := self._sizes.get(rank)) == size:
            return
        before[rank] = old
        if size is None:
            del self._sizes[rank]
            self._ranks.remove(rank)
        else:
            self._sizes[rank] = size
            if old is None:
                self._ranks.add(rank)

    def _updates(self, before: dict[int, LevelSize | None], old_cutoff: int, cutoff: int) -> list[LevelUpdate]:
        ranks = set(before)
        if cutoff != old_cutoff:  # the levels between the two have come into the depth, or dropped out of it
            ranks.update(self._ranks.irange(min(old_cutoff, cutoff), max(old_cutoff, cutoff)))
        updates = []
        for rank in sorted(ranks):
            size, price = self._sizes.get(rank), rank * self._sign
            old = before.get(rank, size) if rank <= old_cutoff else None
            if size is not None and rank <= cutoff:
                if size != old:
                    action = UpdateAction.NEW if old is None else UpdateAction.CHANGE
                    updates.append(LevelUpdate(action, self._side, price, size))
            elif old is not None:
                updates.append(LevelUpdate(UpdateAction.DELETE, self._side, price, old))
        return updates


def _side_of(book: Book, side: Side) -> BookSide:
    return book.bids if side == "buy" else book.asks
