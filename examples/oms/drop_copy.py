"""A second FIX session that sends no order, and keeps books of its own from copies of the reports."""

from examples.oms.engine import Engine
from examples.oms.feature import Feature, Json
from examples.oms.orders import TERMS, Blotter, Fields, Order


class CopiedBlotter(Blotter):
    def receive(self, message: Fields) -> None:
        """It learns of an order from the first report. OrderID(37) stays the same while the ClOrdID(11) changes."""
        if message[35] == "8":
            first = Order(message[11], {tag: message[tag] for tag in TERMS if tag in message})
            self._orders[message[11]] = self._orders.setdefault(f"OrderID {message[37]}", first)
            super().receive(message)

    def find(self, cl_ord_id: str) -> Order:
        return self._orders[cl_ord_id]


class DropCopy(Feature):
    books: CopiedBlotter | None = None

    def do_log_on_drop_copy(self, prompt: Json) -> None:
        """After a disconnect, QuickFIX logs on again by itself."""
        if self.books is None:
            self.books = CopiedBlotter()
            Engine(self.books.receive, "DROPCOPY").start(*self.engine.place)

    def show_drop_copy(self, prompt: Json) -> Order:
        assert self.books
        return self.books.find(prompt["cl_ord_id"])
