"""An order's story. The rules and filings are those that docs/rulebook.md gives."""

import pytest

from fixgw.settings.loading import bundled_profiles, load_settings
from fixgw.venue import views
from fixgw.venue.errors import NotFound
from fixgw.venue.views import search, story
from fixgw.venue.views.citations import CITATIONS
from tests.support.broker import SERIES
from tests.support.trader import HIGHER, Trader, quote_legs


def read(harness, order_id):
    """The steps of every page, and the number of pages."""
    steps, after, pages = [], None, 0
    while after or not pages:
        page = views.order(harness.venue, int(order_id), after)
        steps, after, pages = steps + page["story"], page["next"], pages + 1
    return steps, pages


def told(harness, order_id, *keys):
    return [tuple(step[key] for key in keys) if keys else step["step"] for step in read(harness, order_id)[0]]


def chatter(broker, messages):
    for _ in range(messages):
        broker.send("0")


def test_a_zero_bid_conversion_and_its_fill(harness, broker):
    order_id = broker.market("11=A|54=2")[0][37]
    harness.wait(1)
    harness.act("quote", series=SERIES, bid="0.05", bid_size=4)
    assert told(harness, order_id, "step", "direction", "quantity", "price", "reason", "exec_id") == [
        ("received", "in", 10, None, None, None),
        ("accepted", "out", 10, None, None, None),
        ("converted", "out", 10, "0.05", "ZERO_BID_CONVERTED", None),
        ("filled", "out", 4, "0.05", None, "T1S"),
    ]
    received, _, converted, filled = steps = read(harness, order_id)[0]
    assert received["text"] == "Received NewOrderSingle A: sell 10 at market."
    assert "a limit order at 0.05" in converted["text"]
    assert (filled["text"], filled["time"]) == ("Filled 4 at 0.05, which leaves 6.", "2026-01-05T15:00:01.000Z")
    assert [views.message(harness.venue, step["message_id"])["msg_type"] for step in steps] == list("D888")


@pytest.mark.parametrize(
    ("profile", "rule"),
    [
        ("phlx-2018", "Phlx 1035 (SR-Phlx-2018-35)"),
        ("demo", "Phlx 1035 (SR-Phlx-2018-35)"),
        ("nom-2018", "NOM Chapter VI, Section 6(a)(3) (SR-NASDAQ-2018-051)"),
        ("bx-2018", "BX Chapter VI, Section 6(a)(3) (SR-BX-2018-033)"),
        ("phlx-2013", "Phlx 1080(i) (SR-Phlx-2006-32)"),
        ("phlx-2008", "Phlx 1080(i) (as SR-Phlx-2018-35 recounts it)"),
        ("phlx-2006", "Phlx 1080(i) (SR-Phlx-2006-32)"),
        ("phlx-2005", "Phlx 1080(i) (SR-Phlx-2005-03)"),
    ],
)
def test_a_conversion_names_its_profiles_rule(start, profile, rule):
    harness = start(extends=profile)
    harness.act("quote", series=SERIES, ask="0.10")
    order_id = harness.broker().market("11=A|54=2")[0][37]
    assert told(harness, order_id, "step", "rule") == [("received", None), ("accepted", None), ("converted", rule)]


def test_every_profile_has_its_citations():
    assert set(CITATIONS) == {load_settings(name).profile for name in bundled_profiles()}


def test_a_rule_that_the_venue_file_changes_is_not_passed_off_as_the_filings(start):
    harness = start(rules={"zero_bid": {"price": "0.10"}})
    order_id = harness.broker().market("11=A|54=2")[0][37]
    assert told(harness, order_id, "rule")[-1] == ("Phlx 1035 (SR-Phlx-2018-35), as the venue file changes it",)


@pytest.mark.parametrize(("profile", "cited"), [("phlx-2018", True), ("phlx-2013", True), ("phlx-2006", False)])
def test_the_no_offer_rule_dates_from_2012(start, profile, cited):
    harness = start(extends=profile)
    step, reason, rule = told(harness, harness.broker().market("11=A")[0][37], "step", "reason", "rule")[-1]
    assert (step, reason, "1082(a)(ii)(B)(4)(a)" in (rule or "")) == ("cancelled", "NO_OFFER", cited)


def test_a_limit_state_rejects_under_one_paragraph_and_cancels_a_stop_under_another(harness, broker):
    harness.act("luld", underlying="XYZ", state="limit")
    rejected, stop = broker.market("11=A")[0][37], broker.order("11=B|40=3|44=|99=1.00")[0][37]
    harness.act("quote", series=SERIES, bid="1.00", ask="1.10")
    keys = "step", "reason", "rule"
    assert told(harness, rejected, *keys) == [
        ("received", None, None),
        ("rejected", "LULD_LIMIT_STATE", "Phlx 1047(f)(ii) (SR-Phlx-2013-20)"),
    ]
    assert told(harness, stop, *keys)[-1] == ("cancelled", "LULD_LIMIT_STATE", "Phlx 1047(f)(iii) (SR-Phlx-2013-20)")


def test_an_elected_stop_that_expires(harness, broker):
    order_id = broker.order("11=A|40=4|99=1.00")[0][37]
    harness.act("quote", series=SERIES, bid="1.00", ask="1.10")
    harness.act("close")
    assert told(harness, order_id) == ["received", "accepted", "elected", "expired"]


def test_requests_stand_before_their_answers(harness, broker):
    order_id = broker.order("11=A")[0][37]
    broker.replace("11=B|41=A|38=5|44=0.95|59=1")
    broker.order("11=B")
    broker.status("11=B")
    broker.replace("11=C|41=B|44=0.951")
    broker.resend(1)
    broker.cancel("11=D|41=B")
    broker.cancel("11=E|41=D")
    assert told(harness, order_id, "step", "reason")[2:] == [
        ("replace_requested", None),
        ("replaced", None),
        ("refused", "DUPLICATE_CLORDID"),
        ("replace_requested", None),
        ("refused", "INVALID_PRICE"),
        ("cancel_requested", None),
        ("cancelled", None),
        ("cancel_requested", None),
        ("refused", "TOO_LATE"),
    ]
    assert told(harness, order_id, "text")[2] == (
        "OrderCancelReplaceRequest B asks to change A to buy 5 at 0.95, GTC.",
    )


def test_a_request_over_a_limit_is_refused_with_its_reason(start):
    harness = start(limits={"working_orders": 1, "client_order_ids": 2})
    broker = harness.broker()
    rejected = broker.order("11=A|44=0.951")[0][37]
    working = broker.order("11=B")[0][37]
    broker.order("11=A")
    broker.replace("11=C|41=B|38=5")
    assert told(harness, rejected, "step", "reason")[1:] == [("rejected", "INVALID_PRICE"), ("refused", "ORDER_LIMIT")]
    assert told(harness, working, "step", "reason")[-1] == ("refused", "CLORDID_LIMIT")


def test_a_held_cancel_is_requested_once(harness, broker):
    order_id = broker.order("11=A")[0][37]
    harness.act("fault", session="BROKER1", kind="hold")
    broker.cancel("11=B|41=A")
    harness.act("fault", session="BROKER1", kind="release")
    assert told(harness, order_id)[2:] == ["cancel_requested", "pending", "cancelled"]


def test_an_order_that_waited_behind_a_sequence_gap_is_still_received(harness, broker):
    late = broker.encode("0")
    broker.order("11=A")
    order_id = broker.send_bytes(late)[0][37]
    assert told(harness, order_id) == ["received", "accepted"]


def test_an_exec_id_is_given_until_its_trade_is_busted(harness, broker):
    order_id = broker.order("11=A")[0][37]
    for _ in range(2):
        harness.act("fill", order_id=order_id, quantity=2)
    harness.act("correct", exec_id="T1B", price="0.95")
    harness.act("bust", exec_id="T2B")
    harness.act("done_for_day", order_id=order_id)
    assert told(harness, order_id, "step", "exec_id")[2:] == [
        ("filled", "T1B"),
        ("filled", None),
        ("corrected", "T1B-C1"),
        ("busted", None),
        ("done_for_day", None),
    ]


def test_another_venues_words_keep_their_reason(start):
    harness = start(reasons={"ZERO_BID_CONVERTED": {"text": "Repriced"}})
    order_id = harness.broker().market("11=A|54=2")[0][37]
    harness.act("close")
    assert told(harness, order_id, "step", "reason", "text")[2] == (
        "converted",
        "ZERO_BID_CONVERTED",
        "Converted: Repriced.",
    )


@pytest.mark.parametrize("then", [[], ["expired"]])
def test_a_conversion_that_is_not_reported_is_still_told(start, then):
    harness = start(rules={"zero_bid": {"report": False}})
    order_id = harness.broker().market("11=A|54=2")[0][37]
    if then:
        harness.act("close")
    assert told(harness, order_id) == ["received", "accepted", "converted", *then]
    assert told(harness, order_id, "message_id", "price", "rule")[2] == (None, "0.05", "Phlx 1035 (SR-Phlx-2018-35)")


def test_a_spread_and_a_cross(harness):
    trader = Trader(harness)
    quote_legs(harness)
    spread = trader.spread("11=A", price="1.20")[0][37]
    harness.wait(2)
    assert told(harness, spread, "text") == [
        ("Received NewOrderMultileg A: buy 10 at 1.20.",),
        (f"Accepted as order {spread}.",),
        ("Filled 10 at 1.20, which leaves 0.",),
        (f"The leg {SERIES} bought 10 at 2.20.",),
        (f"The leg {HIGHER} sold 10 at 1.00.",),
    ]
    trader.take()
    initiator = trader.cross("B", "C", price="2.10")[1][37]
    assert told(harness, initiator, "text")[0] == ("Received NewOrderCross C: sell 10 at 2.10.",)


@pytest.mark.parametrize("flaw", ["38=0", "38=1.5", "54=5", "40=P", "44=", "59=5", "55=NONE"])
def test_an_order_that_makes_no_sense_still_has_a_story(harness, broker, flaw):
    assert told(harness, broker.order(f"11=A|{flaw}")[0][37]) == ["received", "rejected"]


def test_the_house_has_no_story(harness):
    harness.act("quote", series=SERIES, bid="1.00")
    for order_id in (1, 2):
        with pytest.raises(NotFound, match=f"no order {order_id}"):
            views.order(harness.venue, order_id, None)


def test_a_long_life_comes_in_pages(harness, broker, monkeypatch):
    monkeypatch.setattr(search, "EFFORT", 10_000)
    monkeypatch.setattr(story, "MOST_REPORTS", 2)
    chatter(broker, 30)
    order_id = broker.order("11=A")[0][37]
    chatter(broker, 30)
    seller = harness.broker("BROKER3")
    seller.send_bytes(b"".join(seller.encode("D", seller.terms(f"11=S{n}|54=2|38=1")) for n in range(5)))
    chatter(broker, 30)
    broker.cancel("11=B|41=A")
    chatter(broker, 300)
    steps, pages = read(harness, order_id)
    assert [step["step"] for step in steps] == [
        "received",
        "accepted",
        *["filled"] * 5,
        "cancel_requested",
        "cancelled",
    ]
    assert 10 < pages < 25  # some five rows a page, and none of the last 300


@pytest.mark.parametrize("upset", ["nothing", "restart", "crash"])
@pytest.mark.parametrize("reset", [False, True])
def test_the_span_of_an_order_in_the_journal(harness, broker, reset, upset):
    gone = harness.broker("GONE")
    gone.order("11=OLD")
    broker.order("11=OLD")
    gone.order("11=OLDER")
    gone.hang_up()
    if reset:
        harness.act("reset")  # which leaves holes in the journal, one of them at its end
    if upset != "nothing":
        getattr(harness, upset)()
    other = harness.broker("OTHER")
    order_id = int(other.order("11=A")[0][37])
    first = harness.venue.store.journal.last_id
    other.order("11=B")
    other.cancel("11=C|41=A")
    last = harness.venue.store.journal.last_id
    other.order("11=D")
    for _ in range(2):
        store = harness.venue.store
        assert (store.journal.first_row_of(order_id), store.orders.last_row_of(order_id)) == (first, last)
        assert told(harness, order_id) == ["received", "accepted", "cancel_requested", "cancelled"]
        harness.restart()


def test_the_side_of_a_quote_has_only_its_fills(harness, broker):
    trader = Trader(harness, "MAKER")
    trader.quote("117=Q|133=1.00|135=5")
    broker.order("11=A")
    assert told(harness, trader.take()[0][37], "step", "quantity") == [("filled", 5)]
