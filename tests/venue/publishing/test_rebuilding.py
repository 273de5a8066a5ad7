"""Under mixed traffic, a book that is rebuilt from the feed equals the snapshot, and its trades the record."""

from contextlib import suppress
from decimal import Decimal
from random import Random

import pytest

from fixgw.venue.errors import ActionRefused
from tests.support.broker import SERIES
from tests.support.subscriber import PUT, RebuiltBooks, Subscriber

BOTH = [SERIES, PUT]
REQUESTS = {"ALL": ("264=0", "265=1"), "TOP": ("264=1", "265=1"), "TWO": ("264=2", "265=1"), "FULL": ("264=3", "265=0")}
PRICES = ["0.85", "0.90", "0.95", "1.00", "1.05", "1.10", "1.15"]
# What the traffic must have led to, for the test to mean anything.
KINDS = {
    "a quote's fill": lambda report: report.get(150) == "F" and report[11].startswith("Q"),
    "a purge": lambda report: report.get(297) == "6",
    "a leg's fill": lambda report: report.get(442) == "2",
    "an auction's end": lambda report: (report[35], report.get(28)) == ("6", "C"),
}
UPDATES = {(action, entry_type) for action in "012" for entry_type in "012"}


class Traffic:
    def __init__(self, harness, seed):
        self.harness, self.broker, self.random = harness, Subscriber(harness, "BROKER1"), Random(seed)
        self.orders = []
        self.exec_ids = []
        self.auction_id = self.spread_id = 1
        self.seen = set()

    def step(self):
        random, broker = self.random, self.broker
        if random.random() < 0.7:
            reports = broker.send_bytes(b"".join(self._request() for _ in range(random.randint(1, 4))))
        else:
            with suppress(ActionRefused):
                self._act()
            reports = broker.take()
        self.exec_ids += [report[17] for report in reports if report.get(150) in ("F", "G")]
        for report in reports:
            self.auction_id = report.get(23, self.auction_id)
            if (report.get(150), report.get(442)) == ("0", "3"):
                self.spread_id = report[37]
            self.seen |= {kind for kind, holds in KINDS.items() if holds(report)}

    def _request(self):
        random, broker = self.random, self.broker
        name, amount = f"11=O{broker.next_out}", f"38={random.randint(1, 30)}|44={random.choice(PRICES)}"
        if self.orders and random.random() < 0.3:
            original = random.choice(self.orders[-8:])
            kind, terms = random.choice([("F", "40=|44="), ("G", amount)])
            return broker.encode(kind, broker.terms(f"{original}|{name}|{terms}"))
        what = f"55={random.choice(BOTH)}|54={random.choice('12')}"
        if random.random() < 0.4:
            return self._feature_request(name, what, amount)
        self.orders.append(f"41=O{broker.next_out}|{what}")
        how = random.choice(["", "", "", "59=1", "59=3", "40=1|44=", f"40=4|99={random.choice(PRICES)}"])
        return broker.encode("D", broker.terms(f"{name}|{what}|{amount}|{how}"))

    def _feature_request(self, name, what, amount):
        random, broker = self.random, self.broker
        quote = f"117=Q{broker.next_out}|55={random.choice(BOTH)}"
        match random.choice(["quote", "quote", "cancel_quotes", "response", "response", "spread", "spread"]):
            case "quote":
                bid = f"132={random.choice(PRICES[:4])}|134={random.choice([0, 4, 9])}"
                return broker.encode("S", f"{quote}|{bid}|133={random.choice(PRICES[4:])}|135=7")
            case "cancel_quotes":
                return broker.encode("Z", f"117=Q{broker.next_out}|298=4")
            case "response":
                return broker.encode("D", broker.terms(f"{name}|{what}|{amount}|23={self.auction_id}"))
        ratio = random.choice([1, 2])
        net = Decimal(random.choice(PRICES)) - ratio
        how = f"54={random.choice('12')}|38={random.randint(1, 9)}|44={net}|59={random.choice('003')}"
        return broker.encode_spread(f"{name}|{how}", ratio)

    def _act(self):
        random = self.random
        exec_id = random.choice(self.exec_ids[-5:] or ["none"])
        quote = {
            "series": random.choice(BOTH),
            "bid": random.choice([0, *PRICES[:3]]),
            "ask": random.choice(PRICES[3:]),
        }
        cross = {"side": random.choice(["buy", "sell"]), "quantity": 10, "price": random.choice(PRICES[2:5])}
        name, arguments = random.choice(
            [
                ("quote", quote | {"bid_size": 5, "ask_size": 5}),
                ("away_quote", quote | {"bid_size": 3, "ask_size": 3}),
                ("bust", {"exec_id": exec_id}),
                ("correct", {"exec_id": exec_id, "quantity": random.randint(1, 5)}),
                ("start_auction", {"series": quote["series"], **cross}),
                ("respond", {"price": random.choice(PRICES), "quantity": 2}),
                ("take_spread", {"order_id": self.spread_id, "quantity": 1}),
                *[("advance", {"seconds": 1})] * 3,
                (random.choice(["halt", "halt", "close", "pre_open"]), {"underlying": "XYZ"}),
                *[(name, {"underlying": "XYZ"}) for name in ("resume", "open") * 2],
            ]
        )
        self.harness.act(name, **arguments)


def snapshot(watcher, depth):
    rebuilt = RebuiltBooks()
    for message in watcher.request(f"263=0|{depth}", "01", BOTH, "ONCE"):
        rebuilt.take(message["pairs"])
    return rebuilt.books


@pytest.mark.parametrize(
    ("seed", "settings"),
    [(1, {}), (2, {"house": {"default": {"bid": "0.85", "ask": "1.15"}}}), (3, {"extends": "phlx-2008"})],
)
def test_the_rebuilt_books_equal_the_snapshots(start, seed, settings):
    harness = start(session_defaults={"auction_notices": True, "reenter_orders": True}, **settings)
    traffic, watcher, seen = Traffic(harness, seed), Subscriber(harness), set()
    rebuilt = {name: RebuiltBooks() for name in REQUESTS}
    for name, (depth, update_type) in REQUESTS.items():
        for message in watcher.request(f"263=1|{depth}|{update_type}", series=BOTH, request_id=name):
            rebuilt[name].take(message["pairs"])
    for step in range(1000):  # Until everything has happened, so that no seed is special.
        if step >= 150 and traffic.seen == KINDS.keys() and seen >= UPDATES:
            break
        traffic.step()
        for message in filter(lambda message: message[35] != "6", watcher.take()):
            rebuilt[message[262]].take(message["pairs"])
            seen.update((entry.get(279), entry[269]) for entry in message["entries"])
        for name, (depth, _) in REQUESTS.items():
            assert rebuilt[name].books == snapshot(watcher, depth)
    record = harness.venue.store.trades
    standing = [trade for trade in map(record.find, record.span()) if not (trade.busted or trade.away_market)]
    assert rebuilt["ALL"].trades == {t.id: (t.series, t.quantity, Decimal(t.price) / 10_000) for t in standing}
    assert seen >= UPDATES
    assert traffic.seen == KINDS.keys()
