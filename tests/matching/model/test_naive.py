"""The exchange and a naive matcher answer a long random run in the same words."""

from collections import Counter
from random import Random

import pytest

from matching.model.prices import Increments
from matching.model.rulebook import Listing
from tests.matching.harness import Driver
from tests.matching.model import reach
from tests.matching.model.naive import Interest, Naive, dollars
from tests.matching.model.venues import PROFILES, rulebook_of

STEPS = 2500
CENTS = (5, 10, 20, 25, 30, 35, 50)
SIZES = (1, 2, 3, 5, 10, 20)


def text(cents):
    return cents and dollars(cents)


def order(rng, x, naive, name):
    side, quantity, routable = rng.choice(("buy", "sell")), rng.choice(SIZES), rng.random() < 0.75
    price = rng.choice(CENTS) if rng.random() < 0.7 else None
    stop = rng.choice(CENTS) if rng.random() < 0.2 else None
    tif = "day" if stop else rng.choices(("day", "ioc", "fok"), (5, 1, 1))[0]
    lines = x.order(name, side, quantity, text(price), stop=text(stop), tif=tif, routable=routable)
    return lines, naive.order(Interest(name, side, quantity, price, stop, tif, routable))


def amend(rng, x, naive, name):
    if not naive.working():
        return order(rng, x, naive, name)
    old = rng.choice(naive.working())
    if rng.random() < 0.5:
        return x.cancel(old.name, name), naive.cancel(old, name)
    quantity = max(1, old.left + old.filled + rng.choice((-2, -1, 0, 2)))
    price = rng.choice((old.price, old.price, rng.choice(CENTS), None))
    # An elected stop that only lowers its quantity is sent with the stop price that it had.
    held = x.exchange.find_order("BROKER1", old.name).terms
    stop = held.stop_price // 100 if held.elected and price == old.price else old.stop
    lines = x.replace(old.name, name, quantity, text(price), stop=text(stop), routable=old.routable)
    return lines, naive.replace(old, name, quantity, price)


def quote(rng, x, naive, name):
    bid, ask = (price if rng.random() < 0.5 else None for price in sorted(rng.sample(CENTS, 2)))
    sizes = {"bid_size": rng.choice(SIZES), "ask_size": rng.choice(SIZES)}
    if market := rng.choice(("CBOE", "MIAX", None)):
        return x.away_quote(text(bid), text(ask), market=market, **sizes), naive.away_quote(market, bid, ask, **sizes)
    return x.quote(text(bid), text(ask), **sizes), naive.quote(bid, ask, **sizes)


def luld(rng, x, naive, name):
    state = rng.choices(("normal", "limit", "straddle"), (4, 1, 1))[0]
    return x.luld(state), naive.force_luld(state)


def compare(profile, increments, lowest, seed, steps):
    x = Driver(rulebook_of(profile), classes={"XYZ": Listing(increments)})
    naive, rng, reached = Naive(profile, lowest), Random(seed), Counter()
    for number, move in enumerate(rng.choices((order, amend, quote, luld), (24, 8, 6, 1), k=steps)):
        actual, expected = move(rng, x, naive, f"O{number}")
        reached.update(reach.labels(x.events))
        if x.market.auctions:
            actual += x.advance(2)
            reached.update(reach.labels(x.events))
        assert actual == expected, f"step {number}"
    return reached


@pytest.mark.parametrize(("increments", "lowest"), [(Increments.STANDARD, 5), (Increments.PENNY, 1)])
@pytest.mark.parametrize("profile", PROFILES)
def test_the_naive_matcher_gives_the_same_events(profile, increments, lowest):
    reached = compare(profile, increments, lowest, f"{profile} {increments}", STEPS)
    wanted = ["Traded:added", "Traded:routed", "Traded:fok", "Replaced", "Ended:AWAY_MARKET_BETTER", "Ended:NO_OFFER"]
    wanted += [label for label in reach.required(rulebook_of(profile)) if "ZERO_BID" in label or "ELECTED" in label]
    wanted += ["Accepted:MANUAL_HANDLING"] if profile == "phlx-2006" else []
    wanted += ["Ended:MARKET_EXHAUST"] if profile == "phlx-2008" else []
    assert not {label: reached[label] for label in wanted if reached[label] < 5}
