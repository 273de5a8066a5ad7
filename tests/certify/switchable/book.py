"""The order book of an OMS that is sound, but for the bugs that are switched on by name. It speaks FIX 4.4 and 4.2."""

from contextlib import suppress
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
STATUSES = {"1": "partially_filled", "2": "filled", "A": "pending_new", **ENDINGS, **PENDING}
BY_EXEC_TRANS_TYPE = {"1": "H", "2": "G", "3": "I"}

# What FIX allows, though this book does otherwise.
HABITS = frozenset({"copies_state_from_reports", "sends_unanswered_orders_as_poss_resend"})
# Bugs that pass over a report of this ExecType(150), and those that take it for another.
IGNORED = {
    "ignores_reject": "8",
    "ignores_expiry": "C",
    "ignores_done_for_day": "3",
    "ignores_restatement": "D",
    "ignores_bust": "H",
    "ignores_correction": "G",
}
MISTAKEN = {
    "takes_pending_cancel_for_done": ("6", "4"),
    "takes_pending_new_for_reject": ("A", "8"),
    "books_correction_as_fill": ("G", "F"),
}
# Bugs that drop a fill, if this holds of its order and its report.
DROPPED_FILLS = {
    "drops_fill_before_ack": lambda order, report: not order.acknowledged,
    "drops_fill_while_cancel_pending": lambda order, report: order.pending == "pending_cancel",
    "drops_fill_under_earlier_id": lambda order, report: order.pending == "pending_replace",
    "drops_fill_after_cancel": lambda order, report: order.ending,
    "drops_fill_under_new_id": lambda order, report: report[11] != order.first_id,
    "drops_like_fills": lambda order, report: (Decimal(report[32]), Decimal(report[31])) in order.fills.values(),
    "drops_fill_above_limit": lambda order, report: Decimal(report[31]) > Decimal(order.terms.get(44, "inf")),
}
# Bugs that raise on a report, which is then lost.
PARSERS = {
    "needs_numeric_exec_id": lambda report: int(report[17]),
    "needs_numeric_order_id": lambda report: int(report[37]),
    "needs_whole_quantities": lambda report: int(report[151]),
    "needs_milliseconds": lambda report: 60 in report and datetime.strptime(report[60], "%Y%m%d-%H:%M:%S.%f"),
    "needs_transact_time": lambda report: report[60],
    "needs_text_in_reject": lambda report: report[150] == "8" and report[58],
    "needs_field_order": lambda report: list(report).index(150, list(report).index(11)),
}


@dataclass
class Order:
    cl_ord_id: str  # The last that the venue accepted.
    terms: dict
    fills: dict = field(default_factory=dict)  # Quantity and price, by ExecID(17).
    first_id: str = ""
    acknowledged: bool = False
    pending: str | None = None
    ending: str | None = None
    reported: dict = field(default_factory=dict)  # The state that the venue last gave.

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
        self._latest = None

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
        prices = [price for _, price in order.fills.values()]
        average = sum(prices) / len(prices) if prices and "averages_without_weights" in self.bugs else order.avg_px
        shown = {
            "status": order.status,
            "cum_qty": order.cum_qty,
            "leaves_qty": order.leaves_qty,
            "avg_px": round(average, 2 if "rounds_average_to_cents" in self.bugs else 8),
            "quantity": order.terms[38],
            "price": order.terms.get(44),
        }
        if "copies_state_from_reports" in self.bugs:
            shown |= order.reported
        return {"id": prompt["id"], **{name: str(shown[name]).lower() for name in prompt["fields"]}}

    def receive(self, pairs):
        message = dict(pairs)
        order = self._orders.get(message.get(11)) or self._orders.get(message.get(41))
        if message[35] in ("3", "j"):
            self._refused(message)
        elif order and message[35] == "9":
            self._cancel_rejected(order, message)
        elif order and message[35] == "8" and self._can_parse(message) and not self._is_repeat(message):
            self._apply(self._latest if "books_on_latest_order" in self.bugs else order, message)

    def reconnected(self):
        """A sound book has nothing to do."""
        if "restarts_cl_ord_ids" in self.bugs:
            self._numbers = count(1)
        if "forgets_exec_ids_on_reconnect" in self.bugs:
            self._exec_ids.clear()
        if "forgets_orders_on_reconnect" in self.bugs:
            self._orders.clear()
        if (order := self._latest) and order.leaves_qty:
            if "ends_orders_on_reconnect" in self.bugs:
                order.ending = "cancelled"
            if not order.acknowledged and "sends_unanswered_orders_as_poss_resend" in self.bugs:
                self._request("D", order, {97: "Y", 11: order.cl_ord_id, **order.terms})
            again = "sends_working_orders_again" if order.acknowledged else "sends_unanswered_orders_again"
            if again in self.bugs:
                self._request("D", order, {11: self._next_id(), **order.terms})

    # Requests

    def _do_new_order(self, prompt):
        terms, cl_ord_id = {55: prompt["series"], **_terms(prompt)}, self._next_id()
        if 44 in terms and "truncates_float_prices" in self.bugs:
            terms[44] = str(int(float(terms[44]) * 100) / 100)
        if 44 in terms and "drops_zero_of_cents" in self.bugs:
            terms[44] = "{}.{}".format(*divmod(int(Decimal(terms[44]) * 100), 100))
        order = self._latest = self._labels[prompt["order"]] = Order(cl_ord_id, terms, first_id=cl_ord_id)
        self._request("D", order, {11: cl_ord_id, **terms})

    def _do_cancel(self, prompt):
        order = self._labels[prompt["order"]]
        order.pending = "pending_cancel"
        if "cancels_early" in self.bugs:
            order.ending = "cancelled"
        self._request("F", order, self._chain(order) | {tag: order.terms[tag] for tag in (55, 54, 38)})

    def _do_replace(self, prompt):
        order, changes = self._labels[prompt["order"]], _terms(prompt)
        order.pending = "pending_replace"
        if "replaces_early" in self.bugs:
            order.terms |= changes
        if 38 in changes and "replaces_with_open_quantity" in self.bugs:
            changes[38] = str(int(changes[38]) - order.cum_qty)
        self._request("G", order, self._chain(order) | order.terms | changes)

    def _do_status(self, prompt):
        order = self._labels[prompt["order"]]
        self._send("H", [(11, order.cl_ord_id), (55, order.terms[55]), (54, order.terms[54])])

    def _do_mass_cancel(self, prompt):
        self._send("q", [(11, self._next_id()), (530, "7"), (60, _now())])

    def _next_id(self):
        return f"C{next(self._numbers)}"

    def _chain(self, order):
        ids = {
            11: order.cl_ord_id if "reuses_cl_ord_id" in self.bugs else self._next_id(),
            41: order.first_id if "names_order_by_first_id" in self.bugs else order.cl_ord_id,
        }
        if "names_order_by_refused_id" in self.bugs:
            order.cl_ord_id = ids[11]
        return ids

    def _request(self, msg_type, order, body):
        self._orders[body[11]] = order
        body = body | {60: _now()} | ({21: "1"} if self._is_42 and msg_type != "F" else {})
        self._requests[self._send(msg_type, list(body.items()))] = msg_type, order

    # Answers

    def _refused(self, message):
        msg_type, order = self._requests.get(int(message.get(45, 0)), (None, None))
        kind = "session" if message[35] == "3" else "business"
        request = {"D": "order", "F": "cancel", "G": "replace"}.get(msg_type)
        if order is None or f"ignores_{kind}_reject_of_{request}" in self.bugs:
            return
        order.pending = None
        if request == "order" or f"ends_order_on_{kind}_reject_of_request" in self.bugs:
            order.ending = "rejected"

    def _cancel_rejected(self, order, message):
        order.reported["status"] = STATUSES.get(message[39], "new")
        if "ignores_cancel_reject" not in self.bugs:
            order.pending = None
        if "ends_order_on_cancel_reject" in self.bugs:
            order.ending = "rejected"
        if "revives_order_on_cancel_reject" in self.bugs:
            order.ending = None

    def _can_parse(self, report):
        with suppress(KeyError, ValueError):
            for bug in self.bugs & PARSERS.keys():
                PARSERS[bug](report)
            return True
        return False

    def _is_repeat(self, report):
        exec_id = report[17][:32] if "truncates_exec_ids" in self.bugs else report[17]
        seen = exec_id in self._exec_ids
        if "needs_rising_exec_ids" in self.bugs:
            seen = exec_id <= max(self._exec_ids, default="")
        if "remembers_only_last_exec_id" in self.bugs:
            self._exec_ids.clear()
        self._exec_ids.add(exec_id)
        return seen and "books_repeats" not in self.bugs

    def _exec_type(self, order, report):
        """As in FIX 4.4, or None for a report that is passed over."""
        exec_type = BY_EXEC_TRANS_TYPE.get(report.get(20), "F" if report[150] in ("1", "2") else report[150])
        if (
            any(IGNORED.get(bug) == exec_type for bug in self.bugs)
            or (exec_type == "4" and 41 not in report and "ignores_unsolicited_cancel" in self.bugs)
            or (order.ending and "ignores_reports_on_ended_orders" in self.bugs)
            or (order.status == "filled" and "ignores_reports_on_filled_orders" in self.bugs)
        ):
            return None
        return dict(MISTAKEN[bug] for bug in self.bugs & MISTAKEN.keys()).get(exec_type, exec_type)

    def _apply(self, order, report):
        match exec_type := self._exec_type(order, report):
            case "0" if "ack_erases_fills" in self.bugs:
                order.fills.clear()
            case "F" if not any(DROPPED_FILLS[bug](order, report) for bug in self.bugs & DROPPED_FILLS.keys()):
                self._book(order, report)
            case "I" if "books_status_as_fill" in self.bugs:
                self._book(order, report | {32: report[14], 31: report[6]})
            case "G" | "H":
                self._amend(order, report, exec_type)
            case "D":
                self._restate(order, report, "restates_only_price" in self.bugs)
            case "5":
                self._replaced(order, report)
            case "8" if "retries_rejects" in self.bugs and report[11] == order.first_id:
                self._request("D", order, {11: self._next_id(), **order.terms})
        order.reported = {"cum_qty": report[14], "leaves_qty": report[151], "avg_px": report[6]}
        order.reported["status"] = STATUSES.get(report[39], "new")
        order.acknowledged |= exec_type not in ("A", None)
        order.pending = PENDING.get(exec_type, order.pending)
        order.ending = ENDINGS.get(exec_type, order.ending)

    def _book(self, order, report):
        quantity = Decimal(report[14 if "books_cum_qty_as_fill" in self.bugs else 32])
        price = Decimal(order.terms.get(44, report[31]) if "books_fills_at_limit" in self.bugs else report[31])
        if "holds_quantity_in_16_bits" in self.bugs:
            quantity %= 2**16
        exec_id = report[17]
        while exec_id in order.fills:  # Only a bug lets a repeat come this far.
            exec_id += "'"
        order.fills[exec_id] = quantity, price

    def _amend(self, order, report, exec_type):
        named = next(reversed(order.fills), None) if "amends_latest_fill" in self.bugs else report[19]
        order.fills.pop(named, None)
        if exec_type == "G":
            self._book(order, report | ({17: named} if "forgets_id_of_correction" in self.bugs else {}))
        elif "forgets_busted_exec_id" in self.bugs:
            self._exec_ids.discard(named)
        if "reopens_busted_quantity" not in self.bugs:
            self._restate(order, report)
            order.ending = ENDINGS.get(report[39])

    def _restate(self, order, report, keeps_quantity=False):
        order.terms |= {tag: report[tag] for tag in TERMS if tag in report and not (keeps_quantity and tag == 38)}

    def _replaced(self, order, report):
        lowers = Decimal(report[38]) < Decimal(order.terms[38])
        self._restate(order, report, lowers and "never_lowers_quantity" in self.bugs)
        order.cl_ord_id, order.pending = report[11], None
        if "replace_erases_fills" in self.bugs:
            order.fills.clear()


def _terms(prompt):
    given = {key: str(prompt[key]) for key in TAGS if key in prompt}
    return {TAGS[key]: CODES[key][value] if key in CODES else value for key, value in given.items()}


def _now():
    return f"{datetime.now(UTC):%Y%m%d-%H:%M:%S}"
