"""Under random traffic, a crash gives each client just what a disconnect at the same moment would have given it."""

from contextlib import suppress
from random import Random

import pytest

from fixgw.venue.errors import ActionRefused
from tests.support.broker import body, timestamp

STEPS = 90
REACTIONS = {
    "BUST": [{"do": "fill"}, {"do": "bust", "after": 5}],
    "HALF": [{"do": "fill", "fraction": 0.5, "after": 2}, {"do": "correct", "after": 90_000}],
    "LATE": [{"do": "fill", "after": 3}],
    "REJECT": [{"do": "reject", "after": 2}],
    "DONE": [{"do": "done_for_day", "after": 4}],
}
SETTINGS = {
    "classes": [{"underlying": "XYZ"}],
    "reactions": [{"when": {"Account": account}, "then": steps} for account, steps in REACTIONS.items()],
    "sessions": [
        {"comp_id": "A", "cancel_on_disconnect": True},
        {"comp_id": "B"},
        {"comp_id": "C", "role": "drop_copy"},
    ],
}
TIMES = (43, 60, 122)  # A dead venue cannot know when it died.


class Run:
    def __init__(self, harness, seed, crashes):
        self.harness, self.random, self.crashes = harness, Random(seed), crashes
        self.received = {harness.broker(name): {} for name in "ABC"}
        self.orders = {broker: [] for broker in list(self.received)[:2]}

    def play(self):
        """All that each client received, in sequence."""
        moves = {self.enter: 6, self.amend: 5, self.hold: 3, self.halt: 1, self.bust: 1, self.wait: 2, self.outage: 2}
        for number in range(STEPS):
            broker = self.random.choice(list(self.orders))
            (move,) = self.random.choices(list(moves), list(moves.values())) if self.orders[broker] else [self.enter]
            with suppress(ActionRefused):
                move(broker, number)
            for each in self.received:
                self.keep(each, each.take())
        return [[message for _, message in sorted(own.items())] for own in self.received.values()]

    def keep(self, broker, messages):
        for message in messages:
            if message[35] != "4":
                kept = {tag: value for tag, value in body(message).items() if tag not in TIMES}
                assert self.received[broker].setdefault(int(message[34]), kept) == kept

    def terms(self):
        choice, soon = self.random.choice, timestamp(self.harness.now + 5000)
        kind = choice(["", "", "", "", "40=1|44=", "40=3|99=1.00", "40=4|99=1.00", f"59=6|126={soon}"])
        return f"38={self.random.randint(1, 9)}|44={choice(['0.95', '1.00', '1.05'])}|59={choice('0011123')}|{kind}"

    def enter(self, broker, number):
        side, account = self.random.choice("12"), self.random.choice([*REACTIONS, *["PLAIN"] * 5])
        self.orders[broker].append((number, side))
        self.keep(broker, broker.order(f"11={number}|54={side}|1={account}|{self.terms()}"))

    def amend(self, broker, number):
        original, side = self.random.choice(self.orders[broker][-4:])
        self.orders[broker].append((number, side))
        ids = f"11={number}|41={original}|54={side}"
        self.keep(broker, broker.replace(f"{ids}|{self.terms()}") if number % 3 else broker.cancel(ids))

    def hold(self, broker, number):
        self.harness.act("fault", session=broker.comp_id, kind="hold" if number % 4 else "release")

    def halt(self, _, number):
        self.harness.act("resume" if number % 2 else "halt", underlying="XYZ")

    def bust(self, *_):
        self.harness.act("bust", exec_id=f"T{self.random.randint(1, 6)}B")

    def wait(self, *_):
        self.harness.wait(1)

    def outage(self, *_):
        harness, seconds = self.harness, self.random.choice([0, 1, 10, 10, 23 * 3600])
        if self.crashes:
            harness.now += seconds * 1000
            harness.crash()
        else:
            for broker in self.received:
                broker.hang_up()
                harness.act("fault", session=broker.comp_id, kind="clear")
            harness.wait(seconds)
        for broker, own in self.received.items():
            first_missed = max(own, default=1) + 1
            self.keep(broker, broker.log_on())
            self.keep(broker, broker.resend(first_missed))


@pytest.mark.parametrize("seed", range(12))
def test_a_crash_is_no_more_than_a_disconnect(start, tmp_path, seed):
    settings = SETTINGS | ({"hours": {"sequence_reset": False}} if seed % 2 else {})
    crashed, disconnected = (
        Run(start(tmp_path / str(crashes), **settings), seed, crashes).play() for crashes in (True, False)
    )
    assert crashed == disconnected
    *traders, copied = ([each[17] for each in own if each[35] == "8"] for own in crashed)
    assert sorted(traders[0] + traders[1]) == sorted(set(copied))
    assert len(copied) == len(set(copied)) > 0
