"""An OMS that knows nothing of the control API: it sends seeded random requests, and exports its blotter.

As a program it uses QuickFIX: python -m tests.certify.flow.random_oms PORT DIALECT FOLDER [BUG]
"""

import random
import sys
import threading
import time
from decimal import Decimal
from pathlib import Path

from examples.oms.orders import Blotter, Fill

SERIES = ("XYZ351221C00050000", "XYZ351221P00045000", "ABC351221C00100000")


class Book(Blotter):
    """The example's books, with at most one bug."""

    def __init__(self, bug=None):
        super().__init__()
        self.bug = bug
        self.orders = {}  # By first ClOrdID(11).
        self.lock = threading.RLock()

    def order(self, changes=()):
        terms = {55: SERIES[0], 54: "1", 38: "10", 40: "2", 44: "1.00"} | dict(changes)
        order, message = self.new_order({tag: value for tag, value in terms.items() if value})
        self.orders[order.cl_ord_id] = order
        return message

    def random_request(self, rng):
        working = [each for each in self.orders.values() if each.status in ("new", "partially_filled")]
        draw, side = rng.random(), rng.choice("12")
        price = f"{rng.randint(10, 50) * Decimal('0.05')}"
        if working and draw < 0.4:
            order = rng.choice(working)
            order.pending = "pending_cancel" if draw < 0.2 else "pending_replace"
            changes = {38: str(order.quantity + rng.randint(1, 5)), 40: "2", 44: price}
            return self.cancel(order) if draw < 0.2 else self.replace(order, changes)
        terms = {55: rng.choice(SERIES), 54: side, 38: str(rng.randint(1, 30)), 44: price}
        odd = {40: "1", 44: None} if draw > 0.85 else {44: "1.013"} if draw > 0.82 else {59: "3"} if draw > 0.78 else {}
        return self.order(terms | odd)

    def export(self, header="ClOrdID,status,cum_qty,leaves_qty,avg_px,price"):
        with self.lock:
            rows = [
                f"{name},{each.status},{each.cum_qty},{each.leaves_qty},{each.avg_px},{each.price or ''}"
                for name, each in self.orders.items()
            ]
        return "\n".join([header, *rows, ""])

    def receive(self, message):
        with self.lock:
            order = self._orders.get(message.get(11))
            if self.bug == "cancel reject cancels" and message[35] == "9":
                order.ending = "cancelled"
            super().receive(message)

    def is_repeat(self, report):
        if self.bug == "books PossResend" and report.get(97) == "Y":
            report[17] += " again"
        return super().is_repeat(report)

    def apply(self, order, report):
        ignored = {"ignores busts": "H", "ignores corrections": "G", "ignores rejects": "8"}.get(self.bug)
        if report[150] == ignored or (
            self.bug == "ignores unasked cancels" and report[150] == "4" and 41 not in report
        ):
            return
        price = order.terms.get(44)
        if self.bug == "correction is a fill" and report[150] == "G":
            report = report | {150: "F"}
        if self.bug == "works a bust again" and report[150] == "H":
            report = report | {38: str(order.quantity)}
        super().apply(order, report)
        if self.bug == "fills at the limit" and report[150] == "F" and price:
            order.fills[report[17]] = Fill(Decimal(report[32]), Decimal(price))
        if self.bug == "keeps the old price" and report[150] == "5" and price:
            order.terms[44] = price


def main(port, dialect, folder, bug=None):
    from examples.oms.engine import Engine

    book, rng = Book(bug), random.Random(7)
    engine = Engine(book.receive, "VENDOR")
    engine.start("127.0.0.1", port, Path(folder), dialect)
    while True:  # Until it is killed.
        time.sleep(0.02)  # Its pace: 50 requests a second.
        (Path(folder) / "blotter.csv").write_text(book.export(), encoding="utf-8")
        if engine.session.isLoggedOn():
            with book.lock:
                request = book.random_request(rng)
            engine.send(request)


if __name__ == "__main__":
    main(*sys.argv[1:])
