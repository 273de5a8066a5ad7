import dataclasses
from contextlib import closing
from inspect import signature

import pytest

from fixgw.store.store import Store
from matching.model.legs import Leg
from matching.model.orders import Order, Terms
from matching.model.reasons import Explanation, Reason
from matching.snapshot import State

PLAIN = Terms("A", "XYZ351221C00050000", "buy", "limit", "day", 10)
OTHER_VALUES = {"legs": (Leg("XYZ351221C00050000", 1), Leg("XYZ351221C00055000", -2))}


def another(name):
    """A value that this field of Terms does not have in PLAIN."""
    value = getattr(PLAIN, name)
    if name in OTHER_VALUES:
        return OTHER_VALUES[name]
    return not value if isinstance(value, bool) else value + (7 if isinstance(value, int) else '"\xe9\x01')


def after_a_restart(order, directory):
    with closing(Store.open(directory)) as store:
        store.commit(0, [], State([order], [], []), None)
    with closing(Store.open(directory)) as store:
        return store.orders.find(order.id)


@pytest.mark.parametrize("name", signature(Terms).parameters)
def test_each_field_of_the_terms_is_kept(tmp_path, name):
    terms = dataclasses.replace(PLAIN, **{name: another(name)})
    assert after_a_restart(Order(1, "OWNER", terms, 2, 3, 4), tmp_path).terms == terms


def test_each_field_of_an_order_is_kept(tmp_path):
    values = {
        "id": 1,
        "owner": "OWNER",
        "terms": dataclasses.replace(PLAIN, **OTHER_VALUES),
        "received": 2,
        "priority": 3,
        "leaves": 4,
        "status": "partially_filled",
        "filled": 5,
        "notional": -(2**70),
        "place": "book",
        "why": Explanation(Reason.INVALID_QUANTITY, "a text"),
        "leg_notionals": (2**70, 6),
    }
    found = after_a_restart(Order(**values), tmp_path)
    assert {name: getattr(found, name) for name in values} == values
