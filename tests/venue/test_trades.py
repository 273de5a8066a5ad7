import pytest

from fixgw.server.queries import QUERIES
from fixgw.venue.errors import ActionRefused
from fixgw.venue.views import trade_record
from tests.support.broker import SERIES, expect

ABC = "ABC351221C00050000"


@pytest.fixture
def seller(harness, broker):
    """The broker's A has bought 4 of its 10 from this one's S, which is filled."""
    seller = harness.broker("BROKER2")
    broker.order("11=A")
    expect(seller.order("11=S|54=2|38=4"), "150=0", "150=F|17=T1S|39=2")
    expect(broker.take(), "150=F|17=T1B|151=6")
    return seller


def trades(harness, **arguments):
    return QUERIES["trades"].model_validate(arguments).read(harness.venue, harness.now)


def refusal(harness, name, **arguments):
    with pytest.raises(ActionRefused) as caught:
        harness.act(name, **arguments)
    return f"{caught.value.status} {caught.value}"


def test_a_trade_and_its_corrections_outlive_a_crash(harness, broker, seller):
    harness.act("correct", exec_id="T1S", quantity=3, price="0.95")
    expect(broker.take(), "150=G|17=T1B-C1|19=T1B|32=3|31=0.95|38=9|14=3|151=6|6=0.95|39=1")
    expect(seller.take(), "150=G|17=T1S-C1|19=T1S|38=4|14=3|151=0|39=4")
    harness.crash()
    broker.log_on(), seller.log_on()
    harness.act("bust", exec_id="T1B-C1")
    expect(broker.take(), "150=H|17=T1B-X|19=T1B-C1|32=3|31=0.95|38=6|14=0|151=6|6=0|39=0")
    expect(seller.take(), "150=H|17=T1S-X|19=T1S-C1|14=0|151=0|39=4")
    harness.crash()
    for exec_id in ("T1B", "T1S", "T1S-C1", "T1B-X"):
        assert refusal(harness, "bust", exec_id=exec_id) == "409 trade 1 is already busted"
    seller.log_on()
    expect(seller.status("11=S|54=2"), "150=I|39=4|14=0|58=TRADE_BUSTED*")
    expect(seller.order("11=S2|54=2"), "150=0", "150=F|32=6|151=4")


@pytest.mark.parametrize("exec_id", ["E1", "T2B", "T0B", "T01B", "T1", "T1B-C1", "T1B-X", f"T{'9' * 30}B"])
def test_an_exec_id_that_no_fill_had_is_refused(harness, seller, exec_id):
    assert refusal(harness, "bust", exec_id=exec_id).startswith("422 no fill or correction has the ExecID(17)")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "already 4 at 1.00"),
        ({"quantity": 4, "price": "1"}, "already 4 at 1.00"),
        ({"price": 0}, "above zero"),
        ({"quantity": 5}, "order 2 would have 5 filled, and is for 4"),
    ],
)
def test_an_impossible_correction_changes_neither_side(harness, broker, seller, arguments, cause):
    assert cause in refusal(harness, "correct", exec_id="T1B", **arguments)
    expect(broker.status("11=A"), "14=4|38=10|6=1.00")
    expect(seller.take())


def test_a_reset_forgets_the_trades(harness, seller):
    harness.act("reset")
    assert refusal(harness, "bust", exec_id="T1B").startswith("422")
    assert trades(harness) == {"items": [], "next": None}


def test_a_drop_copy_hears_of_a_bust(start):
    harness = start(sessions=[{"comp_id": "BROKER1"}, {"comp_id": "COPY", "role": "drop_copy"}])
    broker, copy = harness.broker(), harness.broker("COPY")
    harness.act("fill", order_id=expect(broker.order("11=A"), "150=0")[37])
    assert refusal(harness, "bust", exec_id="T1S").startswith("422")  # the house's side had no report
    harness.act("bust", exec_id="T1B")
    expect(copy.take(), "150=0", "150=F", "150=H|19=T1B|797=Y")


def test_the_list_shows_both_sides_as_they_are_now(harness, broker, seller):
    harness.act("correct", exec_id="T1B", price="0.95")
    harness.act("away_quote", series=ABC, ask="2.00", market="CBOE")
    broker.market(f"11=B|55={ABC}")
    harness.act("bust", exec_id="T2B")
    here, routed = trades(harness)["items"]
    assert here == {
        "trade_id": "1",
        "time": "2026-01-05T15:00:00.000Z",
        "series": SERIES,
        "quantity": 4,
        "price": "0.95",
        "status": "corrected",
        "away_market": None,
        "buy": {"session": "BROKER1", "order_id": "1", "cl_ord_id": "A", "exec_id": "T1B-C1"},
        "sell": {"session": "BROKER2", "order_id": "2", "cl_ord_id": "S", "exec_id": "T1S-C1"},
    }
    assert (routed["status"], routed["away_market"], routed["sell"]) == ("busted", "CBOE", None)


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(("searched", "limit"), [(1000, 2), (3, 100), (3, 1), (4, 4)])
@pytest.mark.parametrize(("series", "wanted"), [(None, range(2, 12)), (ABC, [2, 3, 11])])
def test_pages_give_each_trade_once(
    harness, broker, seller, monkeypatch, newest_first, searched, limit, series, wanted
):
    monkeypatch.setattr(trade_record, "ROWS_SEARCHED", searched)
    harness.act("reset")
    for name in (SERIES, ABC):
        harness.act("quote", series=name, ask="1.00")
    for number in range(2, 12):
        broker.order(f"11=N{number}|38=1|55={ABC if number in (2, 3, 11) else SERIES}")
    found, after = [], None
    while not found or after:
        page = trades(harness, after=after, limit=limit, series=series, newest_first=newest_first)
        assert len(page["items"]) <= limit
        found, after = found + [int(item["trade_id"]) for item in page["items"]], page["next"]
    assert found == sorted(wanted, reverse=newest_first)


def test_a_bad_cursor_is_refused(harness):
    with pytest.raises(ActionRefused, match="the `next` of an earlier page"):
        trades(harness, after="-1")
