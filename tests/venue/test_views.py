import pytest

from fixgw.venue import views
from fixgw.venue.errors import ActionRefused, NotFound
from tests.support.broker import SERIES, Broker

ABC = "ABC351221C00050000"


def listed(view, harness, limit, *filters):
    """The items of every page."""
    items, after = [], None
    while True:
        page = view(harness.venue, after, limit, *filters)
        assert len(page["items"]) <= limit
        items += page["items"]
        if (after := page["next"]) is None:
            return items
        assert len(page["items"]) == limit


def test_status(harness, broker):
    harness.act("quote", series=SERIES, ask="2.00")
    broker.order("11=A")
    harness.act("luld", underlying="XYZ", state="straddle")
    harness.act("halt", underlying="ABC")
    status = views.status(harness.venue, harness.now)
    wanted = {"profile": "phlx-2018", "trade_date": "2026-01-05", "sessions_logged_on": 1, "working_orders": 1}
    assert wanted.items() <= status.items()
    assert status["classes"] == 2
    first = views.classes(harness.venue, None, 1, None)
    second = views.classes(harness.venue, first["next"], 1, None)
    states = [(each["underlying"], each["state"], each["luld"]) for each in first["items"] + second["items"]]
    assert (states, second["next"]) == ([("ABC", "halted", "normal"), ("XYZ", "open", "straddle")], None)
    assert views.classes(harness.venue, None, 1, "x") == second


def test_book(harness, broker):
    harness.act("quote", series=SERIES, bid="1.00", ask="1.10", bid_size=5)
    for text in ("11=A", "11=B|44=0.90", "11=C|44=0.95"):
        broker.order(text)
    book = views.book(harness.venue, SERIES, 2)
    assert book["bids"] == [{"price": "1.00", "size": 15, "orders": 2}, {"price": "0.95", "size": 10, "orders": 1}]
    assert book["asks"] == [{"price": "1.10", "size": 100, "orders": 1}]
    assert book["nbbo"] == {"bid": "1.00", "ask": "1.10"}
    with pytest.raises(NotFound, match=ABC):
        views.book(harness.venue, ABC, 2)


@pytest.mark.parametrize("limit", [1, 2, 3, 100])
class TestPages:
    def test_sessions(self, harness, limit):
        harness.broker("C").hang_up()
        harness.broker("A").order("11=A")
        harness.broker("B")
        found = [(each["session"], each["state"], each["next_in"]) for each in listed(views.sessions, harness, limit)]
        assert found == [("A", "logged_on", 3), ("B", "logged_on", 2), ("C", "disconnected", 2)]

    def test_orders(self, harness, broker, limit):
        harness.act("quote", series=SERIES, ask="1.00", ask_size=14)
        for text in ("11=A", "11=B", "11=C|38=0"):
            broker.order(text)
        harness.broker("BROKER2").order(f"11=D|55={ABC}")

        def names(session=None, series=None, status=None):
            return "".join(each["cl_ord_id"] for each in listed(views.orders, harness, limit, session, series, status))

        assert (names(), names("BROKER1"), names(series=ABC), names(status="rejected")) == ("ABCD", "ABC", "D", "C")
        (partial,) = listed(views.orders, harness, limit, None, None, "partially_filled")
        assert {"quantity": 10, "price": "1.00", "cum_qty": 4, "leaves_qty": 6}.items() <= partial.items()

    def test_halts(self, harness, limit):
        for seconds in (1, 2):
            harness.act("halt", underlying="XYZ")
            harness.wait(seconds)
            harness.act("resume", underlying="XYZ")
        harness.act("halt", underlying="ABC")
        found = [(each["underlying"], each["duration_seconds"]) for each in listed(views.halts, harness, limit)]
        assert found == [("XYZ", 1), ("XYZ", 2), ("ABC", None)]

    def test_messages(self, harness, broker, limit):
        broker.market("11=A")
        harness.broker("BROKER2")
        own = listed(views.messages, harness, limit, "BROKER1", None)
        found = [f"{each['direction']} {each['msg_type']} {each['seq']}" for each in own]
        assert found == ["in A 1", "out A 1", "in D 2", "out 8 2", "out 8 3"]
        logons = listed(views.messages, harness, limit, None, "A")
        assert [each["session"] for each in logons] == ["BROKER1", "BROKER1", "BROKER2", "BROKER2"]


def test_messages_show_no_password(harness):
    Broker(harness, "BROKER1", "PHLX").log_on("553=me|554=hunter2")
    assert "\x01554=*******\x01" in listed(views.messages, harness, 9, None, None)[0]["raw"]


def test_a_bad_cursor_or_status_is_refused(harness):
    with pytest.raises(ActionRefused, match="after"):
        views.halts(harness.venue, "-1", 9)
    with pytest.raises(ActionRefused, match="partially_filled"):
        views.orders(harness.venue, None, 9, None, None, "open")
