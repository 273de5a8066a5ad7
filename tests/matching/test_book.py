import random

import pytest

from matching.book import BookSide
from matching.model.orders import Group, Order
from tests.matching.harness import terms


@pytest.mark.parametrize("highest_first", [True, False])
def test_a_side_agrees_with_a_sorted_list(highest_first):
    """Orders join at any place in time, leave from anywhere, and come back in any group."""
    rng, side, resting = random.Random(1), BookSide(highest_first), []
    orders = [Order(n, "B", terms("", "buy", 1, rng.choice("1222222223")), 0, n, n) for n in range(1, 41)]
    groups = [Group(owner, orders[0].terms, {}) for owner in "ABC"]
    for _ in range(1500):
        order = rng.choice(orders)
        if order in resting:
            resting.remove(order)
            order.move()
        else:
            resting.append(order)
            order.group = rng.choice(groups)
            side.add(order, order.terms.price)
        resting.sort(key=lambda order: (order.terms.price * (-1 if highest_first else 1), order.priority))
        assert list(side.orders()) == resting
        assert [order for level in side for order in level] == resting
        assert side.best.first() is resting[0]
        assert side.best_price == resting[0].terms.price
        assert sum(level.quantity for level in side) == sum(order.leaves for order in resting)
    for order in resting:
        order.move()
    assert (side.best, side.best_price, list(side)) == (None, 0, [])
