"""The order book of an OMS that is sound, but for the bugs that are switched on by name. It speaks FIX 4.4 and 4.2."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from decimal import Decimal
from itertools import count

TAGS = {"side": 54, "quantity": 38, "type": 40, "price": 44, "stop_price": 99, "time_in_force": 59, "expire_date": 432}
CODES = {
    "side": {"buy": "1", "sell": "2"},
    "type": {"market": "1", "limit": "2", "stop": "3", "stop_limit": "4"},
    "time_in_force": {"day": "0", "gtc": "1", "opening": "2", "ioc": "3", "fok": "4", "gtd": "6"},
}
TERMS = (38, 40, 44, 99)
ENDINGS = {"3": "done_for_day", "4": "cancelled", "8": "rejected", "C": "expired"}
PENDING = {"6": "pending_cancel", "E": "pending_replace"}
BY_EXEC_TRANS_TYPE = {"1": "H", "2": "G", "3": "I"}


@dataclass
class Order:
    cl_ord_id: str  # The last that the venue accepted.
    terms: dict
    fills: dict = field(default_factory=dict)  # Quantity and price, by ExecID(17).
    acknowledged: bool = False
    pending: str | None = None
    ending: str | None = None

    @property
    def cum_qty(self):
        return sum(quantity for quantity, _ in self.fills.values())

    @property
    def leaves_qty(self):
        return 0 if self.ending else Decimal(self.terms[38]) - self.cum_qty

    @property
    def avg_px(self):
        return sum(quantity * price for quantity, price in self.fills.values()) / (self.cum_qty or 1)

    @property
    def status(self):
        if self.ending or self.leaves_qty <= 0:
            return self.ending or "filled"
        return self.pending or ("partially_filled" if self.fills else "new" if self.acknowledged else "pending_new")


class Book:
    """`send(msg_type, body)` returns the MsgSeqNum(34) that it used. Its callers must not overlap."""

    def __init__(self, bugs, send, begin_string):
        self.bugs = bugs
        self._send = send
        self._is_42 = begin_string == "FIX.4.2"
        self._numbers = count(1)
        self._labels = {}
        self._orders = {}  # Under each ClOrdID(11) that the order has had or asked for.
        self._requests = {}  # The MsgType(35) and the order, by MsgSeqNum(34).
        self._exec_ids = set()

    def instruct(self, prompt):
        """False if the book lacks the feature."""
        if not (method := getattr(self, f"_do_{prompt.get('do')}", None)):
            return False
        method(prompt)
        return True

    def answer(self, prompt):
        """The body for POST /answer, or None if the question is not about one of its orders."""
        if prompt["about"] != "order" or "session" in prompt:
            return None
        order = self._labels[prompt["order"]]
        shown = {
            "status": order.status,
            "cum_qty": order.cum_qty,
            "leaves_qty": order.leaves_qty,
            "avg_px": round(order.avg_px, 8),
            "quantity": order.terms[38],
            "price": order.terms.get(44),
        }
        return {"id": prompt["id"], **{name: str(shown[name]).lower() for name in prompt["fields"]}}

    def receive(self, pairs):
        message = dict(pairs)
        if message[35] in ("3", "j"):
            self._refused(message)
        elif not (order := self._orders.get(message.get(11)) or self._orders.get(message.get(41))):
            return
        elif message[35] == "9":
            order.pending = None
        elif message[35] == "8" and message[17] not in self._exec_ids:
            self._exec_ids.add(message[17])
            self._apply(order, message)

    def reconnected(self):
        """A sound book has nothing to do."""

    def _do_new_order(self, prompt):
        order = self._labels[prompt["order"]] = Order(self._next_id(), {55: prompt["series"], **_terms(prompt)})
        self._request("D", order, {11: order.cl_ord_id, **order.terms})

    def _do_cancel(self, prompt):
        order = self._labels[prompt["order"]]
        order.pending = "pending_cancel"
        self._request("F", order, self._chain(order) | {tag: order.terms[tag] for tag in (55, 54, 38)})

    def _do_replace(self, prompt):
        order = self._labels[prompt["order"]]
        order.pending = "pending_replace"
        self._request("G", order, self._chain(order) | order.terms | _terms(prompt))

    def _do_status(self, prompt):
        order = self._labels[prompt["order"]]
        self._send("H", [(11, order.cl_ord_id), (55, order.terms[55]), (54, order.terms[54])])

    def _do_mass_cancel(self, prompt):
        self._send("q", [(11, self._next_id()), (530, "7"), (60, _now())])

    def _next_id(self):
        return f"C{next(self._numbers)}"

    def _chain(self, order):
        return {11: self._next_id(), 41: order.cl_ord_id}

    def _request(self, msg_type, order, body):
        self._orders[body[11]] = order
        body = body | {60: _now()} | ({21: "1"} if self._is_42 and msg_type != "F" else {})
        self._requests[self._send(msg_type, list(body.items()))] = msg_type, order

    def _refused(self, message):
        msg_type, order = self._requests.get(int(message.get(45, 0)), (None, None))
        if msg_type == "D":
            order.ending = "rejected"
        elif order:
            order.pending = None

    def _apply(self, order, report):
        exec_type = BY_EXEC_TRANS_TYPE.get(report.get(20), "F" if report[150] in ("1", "2") else report[150])
        order.acknowledged |= exec_type != "A"
        if exec_type in ("G", "H"):
            order.fills.pop(report[19], None)
            order.ending = ENDINGS.get(report[39])
        if exec_type in ("F", "G"):
            order.fills[report[17]] = Decimal(report[32]), Decimal(report[31])
        if exec_type in ("5", "D", "G", "H"):
            order.terms |= {tag: report[tag] for tag in TERMS if tag in report}
        if exec_type == "5":
            order.cl_ord_id, order.pending = report[11], None
        order.pending = PENDING.get(exec_type, order.pending)
        order.ending = ENDINGS.get(exec_type, order.ending)


def _terms(prompt):
    given = {key: str(prompt[key]) for key in TAGS if key in prompt}
    return {TAGS[key]: CODES[key][value] if key in CODES else value for key, value in given.items()}


def _now():
    return f"{datetime.now(UTC):%Y%m%d-%H:%M:%S}"
