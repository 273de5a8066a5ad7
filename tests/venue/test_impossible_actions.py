"""An action that cannot be done says why, and leaves both the memory and the store as they were."""

import sqlite3
from contextlib import closing

import pytest
from pydantic import ValidationError

from fixgw.venue import views
from fixgw.venue.errors import ActionRefused
from tests.support.broker import SERIES, expect

HALTED, CLOSED, SINGLY_LISTED = "HLT351221C00050000", "CLS351221C00050000", "ONE351221C00050000"
UNUSED = "XYZ351221P00010000"
RESTING, STOP, MANUAL, CANCELLED, IN_HALT = 1, 2, 3, 4, 5


@pytest.fixture
def harness(start):
    classes = [{"underlying": name, "multiply_listed": name != "ONE"} for name in ("XYZ", "HLT", "CLS", "ONE")]
    return start(extends="phlx-2006", rules={"luld": True}, classes=classes)


@pytest.fixture
def broker(harness):
    broker = harness.broker()
    orders = ["", "40=3|44=|99=2.00", f"55={SINGLY_LISTED}|54=2|40=1|44=", "", f"55={HALTED}"]
    for number, order in enumerate(orders, 1):
        expect(broker.order(f"11={number}|{order}"), f"150=0|37={number}")
    broker.cancel(f"11=C|41={CANCELLED}")
    harness.act("away_quote", series=SERIES, bid="0.90", ask="1.20")
    harness.act("halt", underlying="HLT")
    harness.act("close", underlying="CLS")
    return broker


def whole_state(harness):
    venue = harness.venue
    with closing(sqlite3.connect(":memory:")) as copy:
        venue.store._writer.settled().backup(copy)
        stored = list(copy.iterdump())
    books = [views.book(venue, series, 10) for series in venue.order_entry.exchange.market.books]
    return (
        stored,
        books,
        views.status(venue, harness.now),
        views.classes(venue, None, 10, None),
        views.halts(venue, None, 10),
    )


@pytest.mark.parametrize(
    ("name", "arguments", "status", "cause"),
    [
        ("price_bands", {"underlying": "XYZ", "lower": 11, "upper": 9}, 422, "below the upper band"),
        ("price_bands", {"underlying": "XYZ", "lower": 9, "upper": 9}, 422, "below the upper band"),
        ("price_bands", {"underlying": "NOPE", "lower": 9, "upper": 11}, 422, "NOPE"),
        ("underlying_quote", {"underlying": "NOPE", "bid": 9}, 422, "NOPE"),
        ("underlying_quote", {"underlying": "XYZ", "bid": -9}, 422, "not negative"),
        *((name, {"underlying": "NOPE"}, 422, "NOPE") for name in ("halt", "resume", "pre_open", "open", "close")),
        ("luld", {"underlying": "NOPE", "state": "limit"}, 422, "NOPE"),
        ("quote", {"series": UNUSED, "bid": 1, "bid_size": -1}, 422, "whole number"),
        ("quote", {"series": UNUSED, "bid": 2, "ask": 1}, 422, "below the ask"),
        ("quote", {"series": CLOSED, "bid": 1}, 409, "closed"),
        ("away_quote", {"series": UNUSED, "bid": "3.05"}, 422, "increment"),
        ("away_quote", {"series": SINGLY_LISTED, "bid": 1}, 422, "no away market"),
        ("halt", {"underlying": "HLT"}, 409, "already halted"),
        ("resume", {"underlying": "XYZ"}, 409, "no halt"),
        ("circuit_breaker", {"level": 4}, 422, "1 to 3"),
        ("open", {"underlying": "XYZ"}, 409, "already open"),
        ("close", {"underlying": "CLS"}, 409, "already closed"),
        ("advance", {"seconds": -1}, 422, "not negative"),
        ("advance", {"seconds": 40_000_000}, 422, "a year"),
        ("fill", {"order_id": RESTING, "quantity": 11}, 422, "10 left"),
        ("fill", {"order_id": RESTING, "price": "1.05"}, 422, "limit"),
        ("fill", {"order_id": RESTING, "price": "0.85"}, 409, "trade through"),
        ("fill", {"order_id": MANUAL}, 422, "needs a price"),
        ("fill", {"order_id": MANUAL, "price": 0}, 422, "above zero"),
        ("fill", {"order_id": STOP, "price": 1}, 409, "not been elected"),
        ("fill", {"order_id": IN_HALT}, 409, "halted"),
        *((name, {"order_id": CANCELLED}, 409, "already cancelled") for name in ("fill", "cancel_order")),
        *((name, {"order_id": 99}, 422, "no order 99") for name in ("fill", "cancel_order")),
    ],
)
def test_it_is_refused_and_changes_nothing(harness, broker, name, arguments, status, cause):
    before = whole_state(harness)
    with pytest.raises((ActionRefused, ValidationError), match=cause) as refusal:
        harness.act(name, **arguments)
    assert (422 if refusal.type is ValidationError else refusal.value.status) == status
    expect(broker.take())
    assert whole_state(harness) == before
