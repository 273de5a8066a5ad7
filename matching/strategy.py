"""The complex book of one strategy. Its sides and prices are those of the canonical legs."""

from matching.book import Book, BookSide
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


class Strategy:
    __slots__ = ("asks", "auctions", "bids", "books", "legs", "market_orders", "name", "option_class")

    def __init__(self, legs: Legs, books: list[Book]) -> None:
        self.name = strategy_name(legs)
        self.legs = legs
        self.books = books
        self.option_class = books[0].option_class
        self.bids = BookSide(highest_first=True)
        self.asks = BookSide(highest_first=False)
        self.market_orders: dict[int, Order] = {}  # waiting for the strategy's opening
        self.auctions = 0  # how many of its orders are in a COLA

    @property
    def is_idle(self) -> bool:
        return self.bids.best is None and self.asks.best is None and not self.market_orders and not self.auctions

    def side(self, way: int) -> BookSide:
        return self.bids if way > 0 else self.asks

    def hold(self, order: Order) -> None:
        if order.terms.type == "market":
            order.place = "opening"
            self.market_orders[order.id] = order
        else:
            order.place = "book"
            self.side(direction(order.terms)).add(order, turned(order, order.terms.price))

    def remove(self, order: Order) -> None:
        if order.place == "book":
            self.side(direction(order.terms)).remove(order, turned(order, order.terms.price))
        elif order.place == "opening":
            del self.market_orders[order.id]
        order.place = ""

    def reduce(self, order: Order, quantity: int) -> None:
        order.leaves -= quantity
        if order.place == "book":
            self.side(direction(order.terms)).levels[turned(order, order.terms.price)].quantity -= quantity


AnyBook = Book | Strategy
