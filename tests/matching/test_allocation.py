from matching.allocation import allocate, pair_off
from matching.model.orders import Order
from tests.matching.harness import terms


def order(priority, leaves):
    return Order(priority, "B", terms("", "buy", leaves, "1.00"), 0, priority, leaves)


A, B, C, D = order(1, 5), order(2, 3), order(3, 4), order(4, 6)


def test_each_order_is_filled_before_the_next_gets_any():
    assert allocate([A, B, C], 7) == [(A, 5), (B, 2)]
    assert allocate([A, B, C], 8) == [(A, 5), (B, 3)]


def test_nobody_gets_more_than_their_size_or_a_share_of_nothing():
    assert allocate([A, B], 20) == [(A, 5), (B, 3)]
    assert allocate([A, B], 0) == []


def test_two_sides_pair_off_in_turn_with_the_earlier_order_first():
    assert list(pair_off([(A, 5), (D, 2)], [(B, 3), (C, 4)])) == [(A, B, 3), (A, C, 2), (C, D, 2)]
