"""What the gateway may ask the exchange. No query changes anything that the exchange does."""

from collections.abc import Mapping
from datetime import date
from itertools import islice
from typing import NamedTuple

from matching.book import Book, OptionClass
from matching.cl_ord_ids import PackedIds
from matching.market import Counters, Market
from matching.model.orders import HOUSE, Auction, Order
from matching.model.rulebook import Rulebook
from matching.model.states import Halt, LuldState, Phase
from matching.model.trades import Trade
from matching.rules import listing
from matching.timers import TimerKind


class TradingState(NamedTuple):
    """Whether a class, or the whole market, may trade."""

    phase: Phase
    luld: LuldState
    halts: list[Halt]  # those in force, circuit breakers included


class Queries:
    """Reached as `exchange.query`. What it returns is to be read, and holds until the next command."""

    def __init__(self, market: Market) -> None:
        self._market = market

    @property
    def now(self) -> int:
        """Market time."""
        return self._market.now

    @property
    def counters(self) -> Counters:
        return self._market.counters

    def order(self, order_id: int, owner: str | None = None) -> Order | None:
        """An order, working or finished. With an owner, only one of theirs."""
        return self._market.find(order_id, owner)

    def trade(self, trade_id: int) -> Trade | None:
        return self._market.find_trade(trade_id)

    def cl_ord_ids(self, owner: str) -> Mapping[str, int] | PackedIds:
        """The ClOrdIDs that this owner has used today."""
        return self._market.participants[owner].cl_ord_ids

    @property
    def rulebook(self) -> Rulebook:
        return self._market.rulebook

    @property
    def trade_date(self) -> date:
        return self._market.trade_date

    @property
    def classes(self) -> Mapping[str, OptionClass]:
        """By underlying."""
        return self._market.classes

    @property
    def books(self) -> Mapping[str, Book]:
        """By series. A series is never delisted."""
        return self._market.books

    def listed_after(self, count: int) -> list[str]:
        """The series that were listed after the first `count`, newest first."""
        books = self._market.books
        return list(islice(reversed(books), len(books) - count))

    @property
    def halts(self) -> Mapping[int, Halt]:
        """By ID, those that are over included."""
        return self._market.halts

    @property
    def auctions(self) -> Mapping[int, Auction]:
        """Those that are running, by ID."""
        return self._market.auctions

    @property
    def phase(self) -> Phase:
        """The market's, which is the one that a new class starts in."""
        return self._market.phase

    def trading_state(self, underlying: str | None) -> TradingState:
        """Of a class or, for None, of the whole market. A class that has not been used yet is in the market's."""
        market = self._market
        if underlying is not None and (option_class := market.classes.get(underlying)):
            return TradingState(option_class.phase, option_class.luld, market.halts_on(option_class))
        return TradingState(market.phase, LuldState.NORMAL, list(market.circuit_breakers.values()))

    def due(self, kind: TimerKind, key: str) -> int | None:
        """When a timer will fire, if it is set."""
        return self._market.timers.due(kind, key)

    @property
    def orders_in_memory(self) -> int:
        """Those that work, and those that a job has still to report."""
        return len(self._market.orders)

    def count_working_orders(self) -> int:
        """Those of clients. The sides of a quote are orders to the exchange, but not to their owner."""
        market = self._market
        held = sum(each.working for owner, each in market.participants.items() if owner != HOUSE)
        return held and held - sum(
            1 for book in market.books.values() for side in book.quotes if side.owner and side.leaves
        )

    def check_class(self, underlying: str) -> None:
        """Raise Impossible unless the class is listed, or would be on first use."""
        listing.listing_of(self._market, underlying)

    def check_series(self, series: str) -> None:
        """Raise Impossible unless the series is listed, or would be on first use."""
        listing.check_series(self._market, series)
