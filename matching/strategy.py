"""The complex book of one strategy. Its sides and prices are those of the canonical legs."""

from matching.book import BaseBook, Book, BookSide
from matching.model.legs import Legs, orientation, strategy_name
from matching.model.orders import Order, Terms


def direction(terms: Terms) -> int:
    """1 if the order buys its strategy, and -1 if it sells it."""
    return orientation(terms.legs or ()) * (1 if terms.side == "buy" else -1)


def turned(order: Order, price: int) -> int:
    """A net price in the order's terms as the strategy has it, or the other way round."""
    return orientation(order.terms.legs or ()) * price


def reaches(order: Order, net: int) -> bool:
    """Whether the order's limit allows a trade at the strategy's net price. 0 is a limit like any other."""
    return order.terms.type == "market" or direction(order.terms) * (turned(order, order.terms.price) - net) >= 0


class Strategy(BaseBook):
    """The complex orders in one set of legs. It exists only while it has some."""

    __slots__ = ("auctions", "books", "legs", "name")

    def __init__(self, legs: Legs, books: list[Book]) -> None:
        super().__init__(books[0].option_class)
        self.name = strategy_name(legs)
        self.legs = legs
        self.books = books
        self.auctions = 0  # how many of its orders are in a COLA

    @property
    def is_idle(self) -> bool:
        return self.bids.best is None and self.asks.best is None and not self.has_market_orders and not self.auctions

    def side(self, way: int) -> BookSide:
        """The bids for 1, and the offers for -1."""
        return self.bids if way > 0 else self.asks

    def hold(self, order: Order) -> None:
        if order.terms.type == "market":
            self._hold_for_opening(order)
        else:
            order.place = "book"
            self.side(direction(order.terms)).add(order, turned(order, order.terms.price))


AnyBook = Book | Strategy
