"""Whatever values the venue takes in, from a client or in a control action, every view can still be read."""

import json
from contextlib import suppress
from datetime import UTC, datetime
from random import Random

import pytest
from pydantic import ValidationError

from fixgw.server.queries import QUERIES
from fixgw.venue.actions import ACTIONS
from fixgw.venue.errors import CONFLICT, ActionRefused
from fixgw.wire.framing import frame
from tests.support.broker import SERIES, Broker, expect, timestamp

YEAR = 366 * 24 * 60 * 60
LATIN_1 = "".join(map(chr, [*range(2, 124), *range(125, 256)]))  # but for SOH, and the | that stands for it here
TEXTS = [LATIN_1, "\xff\xdf\xb5", "\x00", " ", "\"'\\%_{0}", "\r\n", "37=1", "35=8", "THROTTLED: x", "9" * 128, "\xb2"]
TIMES = ["99991231-23:59:60", "99991231-23:59:60.999", "99991231-23:59:59.999999999", "00010101-00:00:00"]
TIMES += ["19700101-00:00:00", "19691231-23:59:59.999", "20380119-03:14:08", "20261231-23:59:60"]
DATES = ["99991231", "00010101", "19700101", "20280229", "00000101", "20260230"]
PRICES = ["99999999.9", "99999999.99", "99999999.9999", "0.01", "0.0001", "0", "-0", "-99999999.9", "100000000", ".5"]
PRICES += ["0" * 100 + "1.0" + "0" * 20, "9" * 120]
SIZES = ["999999999", "1", "0", "-1", "0" * 100 + "7", "5.000", "0.5", str(2**63), "9" * 120]
SYMBOLS = ["ZZZZZZ991231P99999999", "0000101C00000001", "A.....000101C00000001", "XYZ   351221C00050000"]
PUT = "XYZ351221P00050000"

# The values that a message may have in place of its usual one, or besides.
FIELDS = {
    **dict.fromkeys((1, 11, 23, 50, 58, 100, 115, 116, 117, 142, 548), TEXTS),
    **dict.fromkeys((38, 110, 134, 135, 623), SIZES),
    **dict.fromkeys((44, 99, 132, 133), PRICES),
    **dict.fromkeys((55, 600), SYMBOLS + TEXTS[:2]),
    **dict.fromkeys((60, 126), TIMES),
    **dict.fromkeys((432, 541), DATES),
    200: ["209912", "200001", "999912", "000101", "20351221", "203512w3"],
    202: ["99999.999", "0.001", *PRICES],
    54: list("1256BC"),
    40: list("1234P"),
    59: list("01234567"),
}
ARGUMENTS = {
    **dict.fromkeys(("bid", "ask", "price", "lower", "upper"), ("99999999.9", "99999999.9999", "0.0001", "1.00", "0")),
    **dict.fromkeys(("quantity", "bid_size", "ask_size", "count", "tag", "next_out"), (1, 5, 6, 999_999_999)),
    **dict.fromkeys(("text", "value"), ("\u20ac\U0001f600\xff", "x" * 5000)),
    **dict.fromkeys(("market", "cl_ord_id", "id"), ("~" * 64, "\"'\\%", "37=1")),
    "series": (SERIES, SERIES, *SYMBOLS),
    "underlying": ("XYZ", "ZZZZZZ", "A.....", "0"),
    "seconds": ("0.001", 1, 20, YEAR, "999999999.999"),
    "side": ("buy", "sell"),
    "state": ("normal", "limit", "straddle"),
    "level": (1, 2, 3),
    "session": ("BROKER1",),
    "kind": ("delay", "unknown_tag", "hold", "release", "clear"),
    "msg_type": ("8", "F"),
    "messages_per_second": (0, 1_000_000),
    "next_in": (999_999_999,),
    "begin": (1, 999_999_999),
    "skip": (0, 999_999_999),
    "gap_fill": (True, False),
    "new_seq_no": (1, 999_999_999),
}
# What must come before an action, for the venue to carry it out.
BEFORE = {
    "open": ("pre_open", {}),
    "resume": ("halt", {"underlying": "XYZ"}),
}


class RawBroker(Broker):
    """Sends any byte in any field, and lets tags repeat."""

    def send_pairs(self, msg_type, pairs):
        header = [(35, msg_type), (49, self.comp_id), (56, self.target), (34, self.next_out)]
        header += [(52, timestamp(self.harness.now)), *(pair for pair in pairs if pair[0] in (50, 115, 116, 142))]
        self.next_out += 1
        text = "".join(f"{tag}={value}\x01" for tag, value in header + [pair for pair in pairs if pair not in header])
        self.send_bytes(frame("FIX.4.4", text))

    def write(self, data):
        """The views are what is judged here, and a fault may spoil what is sent."""


def attempt(harness, name, arguments):
    """Whether the venue carried the action out."""
    with suppress(ValidationError, ActionRefused):
        return bool(harness.act(name, **arguments))
    return False


def items(harness, name, **arguments):
    """Every page of a view, by way of the JSON that the control API sends."""
    key, found, after = "story" if name == "order" else "items", [], None
    while True:
        page = read(harness, name, after=after, **arguments)
        found += page[key]
        if (after := page["next"]) is None:
            return found


def read(harness, name, **arguments):
    return json.loads(json.dumps(QUERIES[name](**arguments).read(harness.venue, harness.now), allow_nan=False))


def read_everything(harness):
    """What each view gave."""
    lists = ("sessions", "refusals", "orders", "trades", "classes", "halts", "auctions", "messages", "findings")
    seen = {name: items(harness, name) for name in lists}
    seen["status"] = read(harness, "status")
    seen["order"] = [items(harness, "order", order_id=each["order_id"]) for each in seen["orders"]]
    seen["message"] = [read(harness, "message", id=each["id"]) for each in seen["messages"]]
    seen["chain"] = [row for each in seen["classes"] for row in items(harness, "chain", underlying=each["underlying"])]
    seen["book"] = [read(harness, "book", series=row["series"]) for row in seen["chain"]]
    seen["message_types"] = [read(harness, "message_types", session=each["session"]) for each in seen["sessions"]]
    assert seen.keys() == QUERIES.keys()
    return seen


class Traffic:
    def __init__(self, harness, seed):
        self.harness, self.random = harness, Random(seed)
        self.broker = RawBroker(harness, "BROKER1", "PHLX")
        self.sent = 0

    def log_on(self):
        if not self.broker.connected:
            self.broker.next_out = 1
            self.broker.log_on("141=Y")

    def messages(self):
        """One of each kind that leaves something in the store, with usual values."""
        self.sent += 1
        name, time, side = f"O{self.sent}", (60, timestamp(self.harness.now)), self.random.choice("12")
        order = [(11, name), (1, "A"), (55, SERIES), (54, side), time, (38, 5), (40, 2), (44, "1.00"), (59, 1)]
        spread = [(11, name), (54, side), (55, "[N/A]"), (555, 2), (600, SERIES), (623, 1), (624, 1), (600, PUT)]
        spread += [(623, 1), (624, 2), time, (38, 5), (40, 2), (44, "0.10")]
        cross = [(548, "X"), (549, 2), (550, 1), (552, 2), (54, 1), (11, name), (38, 5), (54, 2), (11, f"{name}C")]
        cross += [(38, 5), (55, PUT), time, (40, 2), (44, "1.00")]
        return [
            ("D", [*order, (50, "S"), (58, "T"), (100, "E"), (110, 0), (115, "B"), (116, "S"), (142, "L")]),
            ("D", [*order[:-1], (59, 6), (126, "20350101-00:00:00")]),
            ("D", [*order[:-1], (59, 6), (432, "20350101")]),
            ("D", [*order[:6], (40, 4), (44, "1.00"), (99, "1.00")]),
            ("D", [*order[:2], (55, "XYZ"), (541, "20351221"), (201, 1), (202, 50), *order[3:]]),
            ("D", [*order[:2], (55, "XYZ"), (200, "20351221"), (201, 0), (202, 50), *order[3:]]),
            ("D", [*order, (23, 1)]),
            ("G", [(41, f"O{self.sent - self.random.randint(1, 5)}"), *order]),
            ("F", [(41, f"O{self.sent - self.random.randint(1, 5)}"), order[0], *order[2:6]]),
            ("AB", spread),
            ("s", cross),
            ("S", [(117, name), (55, SERIES), (132, "0.90"), (133, "1.10"), (134, 5), (135, 5)]),
        ]

    def send(self, msg_type, pairs, changes):
        self.log_on()
        self.broker.send_pairs(msg_type, [(tag, changes.get(tag, value)) for tag, value in pairs])

    def send_each_value(self):
        """With all else as usual. A field that the first NewOrderSingle has is not tried again in the others."""
        usual = self.messages()
        for kind, (msg_type, pairs) in enumerate(usual):
            tried = dict(usual[0][1]) if kind and msg_type == "D" else {}
            for tag in sorted((FIELDS.keys() & dict(pairs)) - tried.keys()):
                for value in FIELDS[tag]:
                    self.send(*self.messages()[kind], {tag: value})

    def send_mixed(self):
        msg_type, pairs = self.random.choice(self.messages())
        tags = self.random.sample(sorted(FIELDS.keys() & dict(pairs)), self.random.randint(0, 3))
        self.send(msg_type, pairs, {tag: self.random.choice(FIELDS[tag][:4]) for tag in tags})

    def start_afresh(self):
        """With a trade, a resting order, a spread and an auction for the actions to work on."""
        self.harness.act("reset")
        self.log_on()
        order, spread = (next(each for each in self.messages() if each[0] == kind) for kind in ("D", "AB"))
        self.send(*order, {11: "BUY", 54: 1, 38: 999_999_999, 44: "99999999.9"})
        self.send(*order, {11: "SELL", 54: 2})
        self.send(*spread, {54: 1, 38: 999_999_999})
        self.harness.act("advance", seconds=5)
        self.harness.act("start_auction", series="ABC351221C00050000", side="sell", quantity=5, price="0.05")

    def act(self, name):
        """Whether the venue carried it out."""
        self.log_on()
        working = [
            each["order_id"] for each in read(self.harness, "orders", newest_first=True)["items"] if each["leaves_qty"]
        ]
        sides = [each["buy"] or each["sell"] for each in read(self.harness, "trades", newest_first=True)["items"]]
        choices = ARGUMENTS | {
            "order_id": working or [1],
            "auction_id": [each["auction_id"] for each in items(self.harness, "auctions")] or [1],
            "exec_id": [side["exec_id"] for side in sides if side] or ["T1B"],
        }
        arguments = {
            argument: self.random.choice(choices[argument])
            for argument, field in ACTIONS[name].model_fields.items()
            if field.is_required() or self.random.random() < 0.5
        }
        return attempt(self.harness, name, arguments)


@pytest.fixture
def harness(start):
    return start(clock="manual", rules={"max_quantity": 999_999_999})


def test_an_expiry_in_the_leap_second_that_ends_9999_is_shown(harness, broker):
    expect(broker.order("11=A|59=6|126=99991231-23:59:60"), "150=0|126=99991231-23:59:60")
    assert [order["expires"] for order in items(harness, "orders")] == ["9999-12-31T23:59:59.999Z"]


def test_each_extreme_value_of_each_field(harness):
    Traffic(harness, seed=0).send_each_value()
    orders = read_everything(harness)["orders"]
    taken = [order for order in orders if order["status"] != "rejected"]
    assert {"9999-12-31", "9999-12-31T23:59:59.999Z"} <= {order["expires"] for order in taken}
    assert {"99999999.90"} <= {order["price"] for order in taken} & {order["stop_price"] for order in taken}
    assert 999_999_999 in {order["quantity"] for order in taken}
    assert set(SYMBOLS[:3]) & {order["series"] for order in taken}
    assert "\xff\xdf\xb5" in {order["cl_ord_id"] for order in taken}
    harness.restart()
    assert items(harness, "orders") == orders


@pytest.mark.parametrize("name", ACTIONS)
def test_extreme_arguments_of_each_action(harness, name):
    traffic = Traffic(harness, seed=name)
    for _ in range(4):
        traffic.start_afresh()
        if name in BEFORE:
            assert attempt(harness, *BEFORE[name])
        assert any(traffic.act(name) for _ in range(200)), "the venue refused every choice of arguments"
        read_everything(harness)


@pytest.mark.parametrize("seed", [1, 2])
def test_extreme_orders_and_actions_together(harness, seed):
    traffic = Traffic(harness, seed)
    traffic.start_afresh()
    for name in traffic.random.sample(sorted(ACTIONS.keys() - {"reset"}), len(ACTIONS) - 1):
        for _ in range(5):
            traffic.send_mixed()
        traffic.act(name)
    assert len(read_everything(harness)["orders"]) > 20


def test_market_time_stops_short_of_the_years_that_cannot_be_written(start):
    longest = "999999999.999"
    harness = start(
        clock="manual", auctions={"price_improvement_seconds": longest}, session_defaults={"auction_notices": True}
    )
    harness.close()
    harness.now = int(datetime(9898, 6, 1, tzinfo=UTC).timestamp()) * 1000  # a fresh venue starts at the wall clock
    harness.open(fresh=True)
    broker = harness.broker()
    harness.act("advance", seconds=YEAR)
    with pytest.raises(ActionRefused, match="cannot go past the year 9899") as refusal:
        harness.act("advance", seconds=YEAR)
    assert refusal.value.status == CONFLICT
    harness.act("start_auction", series=SERIES, side="buy", quantity=5, price="1.00")
    expect(broker.take(), "35=6")
    seen = read_everything(harness)
    assert "9899" <= seen["status"]["market_time"] < "9900" < seen["auctions"][0]["ends"]
