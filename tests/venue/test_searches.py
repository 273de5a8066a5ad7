"""The views that search: each page does bounded work, and the pages together miss nothing."""

import pytest
from pydantic import ValidationError

from fixgw.server.queries import QUERIES
from fixgw.venue.errors import ActionRefused, NotFound
from fixgw.venue.views import blotter, search
from tests.support.broker import SERIES


def get(harness, name, **arguments):
    return QUERIES[name].model_validate(arguments).read(harness.venue, harness.now)


def pages(harness, name, **arguments):
    found = [get(harness, name, **arguments)]
    while found[-1]["next"]:
        found.append(get(harness, name, after=found[-1]["next"], **arguments))
    return [page["items"] for page in found]


def every(harness, name, key, **arguments):
    return [item[key] for page in pages(harness, name, **arguments) for item in page]


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(("searched", "limit"), [(1000, 2), (3, 100), (2, 1), (1, 4)])
def test_orders(start, monkeypatch, newest_first, searched, limit):
    monkeypatch.setattr(blotter, "ROWS_SEARCHED", searched)
    harness = start(extends="phlx-2006")
    broker = harness.broker()
    broker.order("11=gone")
    harness.act("reset")
    for text in ("11=m1|54=2|40=1|44=", "11=m2|54=2|40=1|44=", "11=m3|54=2|40=1|44=", "11=a%", "11=Stop|40=4|99=2"):
        broker.order(text)
    harness.act("quote", series=SERIES, ask="2.00")
    broker.cancel("11=M2x|41=m2|54=2")

    def names(**filters):
        found = every(harness, "orders", "cl_ord_id", limit=limit, newest_first=newest_first, **filters)
        return " ".join(found[::-1] if newest_first else found)

    assert names() == "m1 M2x m3 a% Stop"
    assert [names(waits_in=place) for place in ("manual", "book", "stops", "auction")] == ["m1 m3", "a%", "Stop", ""]
    assert [names(cl_ord_id=part) for part in ("M", "sTO", "%", "_")] == ["m1 M2x m3", "Stop", "a%", ""]
    assert names(waits_in="manual", cl_ord_id="3") == "m3"


@pytest.mark.parametrize(
    ("settings", "waiting"),
    [
        ({"extends": "phlx-2006"}, ["A"]),
        ({"reactions": [{"when": {"Side": "sell"}, "then": [{"do": "cancel", "after": 60}]}]}, ["A"]),
        ({}, []),
    ],
)
def test_the_manual_queue_is_one_page_among_any_number_of_orders(start, monkeypatch, settings, waiting):
    monkeypatch.setattr(blotter, "ROWS_SEARCHED", 3)
    harness = start(**settings)
    broker = harness.broker()
    broker.market("11=A|54=2")
    for number in range(10):
        broker.order(f"11={number}")
    harness.restart(reactions=None)
    (page,) = pages(harness, "orders", waits_in="manual", newest_first=True)
    assert [order["cl_ord_id"] for order in page] == waiting
    assert len(pages(harness, "orders", status="expired")) == 4


def test_the_manual_queue_is_read_from_its_index(start):
    harness = start(extends="phlx-2006")
    broker = harness.broker()
    broker.market("11=A|54=2")
    broker.send_bytes(b"".join(broker.encode("D", broker.terms(f"11={n}")) for n in range(500)))
    steps = []
    harness.venue.store.orders._settled().set_progress_handler(lambda: steps.append(1), 1)
    assert every(harness, "orders", "cl_ord_id", waits_in="manual", newest_first=True) == ["A"]
    assert len(steps) < 500


def test_a_bad_place_is_refused(harness):
    with pytest.raises(ActionRefused, match="book, stops, opening, auction, manual"):
        get(harness, "orders", waits_in="queue")


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(("effort", "limit"), [(10**6, 2), (1, 100), (1, 1), (5000, 3)])
def test_messages(harness, broker, monkeypatch, newest_first, effort, limit):
    monkeypatch.setattr(search, "EFFORT", effort)
    broker.send_bytes(b"".join(broker.encode("D", broker.terms(f"11={name}")) for name in ("Ab", "Abc", "x")))
    harness.broker("BROKER2").order("11=ab")
    broker.send("1", "112=35=D")

    def types(**filters):
        found = every(harness, "messages", "msg_type", limit=limit, newest_first=newest_first, **filters)
        return "".join(found[::-1] if newest_first else found)

    assert types() == "AAD8D8D8AAD810"
    assert types(text="11=AB") == "D8D8D8"
    assert types(text="|11=aB|") == "D8D8"
    assert types(text="11=ab", session="BROKER1", msg_type="8") == "88"
    assert (types(msg_type="D"), types(msg_type="d", text="11"), types(text="\u20ac")) == ("DDDD", "", "")
    assert types(msg_type="NewOrderSingle") == types(msg_type="new_order_single") == "DDDD"


def test_a_search_of_messages_stops_at_a_number_of_bytes(harness, broker, monkeypatch):
    monkeypatch.setattr(search, "EFFORT", 100_000)
    for _ in range(6):
        broker.send("0", f"112={'x' * 50_000}")
    assert len(pages(harness, "messages", text="absent")) == 6
    monkeypatch.undo()
    assert [len(page) for page in pages(harness, "messages", msg_type="0")] == [2, 2, 2]


def test_a_message_in_names(harness, broker):
    broker.market("11=<b>|54=2")
    (item,) = get(harness, "messages", msg_type="D")["items"]
    assert (item["name"], item["summary"]) == ("NewOrderSingle", "ClOrdID=<b> Side=sell OrderQty=10 OrdType=market")
    whole = get(harness, "message", id=item["id"])
    assert item.items() < whole.items()
    assert {"tag": 54, "name": "Side", "value": "2", "value_name": "sell", "depth": 0} in whole["fields"]
    assert "".join(f"{field['tag']}={field['value']}\x01" for field in whole["fields"]) == item["raw"]


@pytest.mark.parametrize("message_id", ["1", "1.0", "1.3", "0.1", "2.1", "x", "9" * 30])
def test_no_such_message(harness, broker, message_id):
    with pytest.raises(NotFound, match="no message"):
        get(harness, "message", id=message_id)


def test_an_empty_message_id_is_refused(harness):
    with pytest.raises(ValidationError, match="at least 1 character"):
        get(harness, "message", id="")


@pytest.mark.parametrize("limit", [1, 3, 100])
def test_a_chain_is_by_expiry_then_strike_then_call_before_put(harness, limit):
    wanted = ["XYZ351121P00200000", "XYZ351221C00007500", "XYZ351221P00007500", "XYZ351221C00050000"]
    for count, series in enumerate(reversed(wanted), 1):
        harness.act("quote", series=series, ask="1.00")
        assert every(harness, "chain", "series", underlying="XYZ", limit=limit) == wanted[-count:]
    assert get(harness, "chain", underlying="ABC") == {"items": [], "next": None}
    with pytest.raises(NotFound, match="QQQ"):
        get(harness, "chain", underlying="QQQ")
    with pytest.raises(ActionRefused, match="after"):
        get(harness, "chain", underlying="XYZ", after="7")


@pytest.mark.parametrize(("profile", "zero_bid"), [("phlx-2018", True), ("nom-2018", False)])
def test_zero_bid_is_about_the_bid_that_the_profile_tests(start, profile, zero_bid):
    harness = start(extends=profile)
    harness.act("quote", series=SERIES, ask="0.20", ask_size=7)
    assert every(harness, "chain", "zero_bid", underlying="XYZ") == [True]
    harness.act("away_quote", series=SERIES, bid="0.10", ask="0.15")
    assert get(harness, "chain", underlying="XYZ")["items"] == [
        {
            **{"series": SERIES, "expiry": "2035-12-21", "strike": "50.00", "put_or_call": "call"},
            **{"bid": None, "bid_size": 0, "ask": "0.20", "ask_size": 7},
            **{"nbbo": {"bid": "0.10", "ask": "0.15"}, "zero_bid": zero_bid},
        }
    ]
    harness.act("quote", series=SERIES, bid="0.05")
    assert every(harness, "chain", "zero_bid", underlying="XYZ") == [False]
