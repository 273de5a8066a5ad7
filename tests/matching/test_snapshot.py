"""Every test that uses the `make` or `x` fixture also runs across restarts. These are about the snapshot itself."""

import random
from datetime import date

import pytest

from fixgw.agents.house import House
from matching.model.commands import Forbidden
from tests.matching.harness import PUT, SERIES, Driver, house_quote


def test_changes_are_handed_over_once():
    x = Driver()
    assert x.exchange.take_changes() is not None
    assert x.exchange.take_changes() is None


def test_the_turn_of_the_day_survives_a_restart():
    x = Driver()
    x.buy("A", 1, "1.00", tif="ioc")
    x.buy("B", 1, "1.00", tif="gtc")
    x.restart()
    assert x.advance(9 * 3600) == ["day 2030-01-08"]
    x.restart()
    assert x.market.trade_date == date(2030, 1, 8)
    assert x.buy("A", 1, "1.00") == ["A accepted"]
    assert x.buy("B", 1, "1.00") == ["B rejected DUPLICATE_CLORDID"]


def random_step(rng, number):
    name, earlier = f"O{number}", f"O{number - rng.randint(1, 8)}"
    quantity, price = rng.randint(1, 12), rng.choice([None, "0.05", "0.10", "0.15", "0.20"])
    order = {"tif": rng.choice(["day", "day", "gtc", "ioc", "fok"]), "series": rng.choice([SERIES, PUT])}
    steps = [
        (8, "buy", (name, quantity, price), order),
        (8, "sell", (name, quantity, price), order),
        (3, "cancel", (earlier, name), {}),
        (5, "replace", (earlier, name, quantity, price), {}),
        (1, "mass_cancel", (name,), {"side": "buy"}),
        (1, "quote", (price, "0.25"), {"bid_size": quantity}),
        (1, "luld", (rng.choice(["limit", "straddle"]),), {}),
        (3, "luld", ("normal",), {}),
        (1, "halt", (), {}),
        (3, "resume", (), {}),
        (1, "advance", (20_000,), {}),
    ]
    return rng.choices(steps, [step[0] for step in steps])[0][1:]


def outcome(x, action, arguments, keywords):
    try:
        getattr(x, action)(*arguments, **keywords)
    except Forbidden as error:
        return str(error)
    return x.events


@pytest.mark.parametrize("seed", range(4))
def test_restarts_change_no_event(seed):
    rng, house = random.Random(seed), House(house_quote("0.10", "0.20", 5, 5)) if seed % 2 else None
    running, restarting = Driver(house=house), Driver(house=house, restarting=True)
    for number in range(400):
        step = random_step(rng, number)
        assert outcome(restarting, *step) == outcome(running, *step), (number, step)
    assert running.market.counters.trade_id > 10
    assert restarting.market.halts == running.market.halts
