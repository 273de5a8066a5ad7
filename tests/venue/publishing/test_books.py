import pytest

from tests.support.broker import SERIES, expect
from tests.support.subscriber import Subscriber, expect_entries

OTHER = "ABC351221P00020000"
ONCE, FULL = "263=0|264=0", "263=1|264=0|265=0"
ZERO_BID = "269=0|270=0.00|271=0|346=0"


def bid(broker, *prices):
    for price in prices:
        broker.order(f"11=B{broker.next_out}|44={price}")


@pytest.mark.parametrize(("depth", "shown"), [(0, 3), (1, 1), (2, 2), (10**18 - 1, 3)])
def test_a_snapshot_has_the_best_levels_by_price(harness, broker, watcher, depth, shown):
    bid(broker, "0.90", "1.00", "0.95", "1.00")
    harness.act("quote", series=SERIES, ask="1.10")
    bids = ["269=0|270=1.00|271=20|346=2|290=1", "269=0|270=0.95|271=10|290=2", "269=0|270=0.90|290=3"]
    offer = "269=1|270=1.10|271=100|290=1"
    expect_entries(watcher.request(f"263=0|264={depth}"), f"35=W|262=M|55={SERIES}", *bids[:shown], offer)
    bid(broker, "1.05")
    assert watcher.take() == []


def test_no_bid_is_a_bid_of_zero_and_no_offer_is_nothing(broker, watcher):
    expect_entries(watcher.request(), "35=W", ZERO_BID)
    broker.order("11=A")
    expect_entries(watcher.take(), "35=X", "279=2|269=0|270=0.00", "279=0|269=0|270=1.00|271=10")
    broker.cancel("11=C|41=A")
    expect_entries(watcher.take(), "35=X", "279=2|269=0|270=1.00", f"279=0|{ZERO_BID}")
    expect_entries(watcher.request(ONCE, "1", request_id="N"), "35=W")


def test_the_top_of_the_book_ignores_what_is_below_it(broker, watcher):
    broker.order("11=A")
    watcher.request("263=1|264=1|265=1")
    bid(broker, "0.95")
    broker.order("11=STOP|40=4|99=2.00|44=2.00")
    assert watcher.take() == []
    broker.cancel("11=C|41=A")
    expect_entries(watcher.take(), "35=X", "279=2|270=1.00", "279=0|270=0.95|271=10")


def test_a_trade_is_published_once_and_then_corrected_and_busted(harness, broker, watcher):
    harness.act("quote", series=SERIES, ask="1.00")
    watcher.request(types="12")
    fill = broker.order("11=A")[-1]
    trade = f"279=0|269=2|278=1|55={SERIES}|270=1.00|271=10|272=20260105|273=15:00:00.000"
    expect_entries(watcher.take(), "35=X", trade, "279=1|269=1|270=1.00|271=90")
    harness.act("correct", exec_id=fill[17], price="0.95")
    expect_entries(watcher.take(), "35=X", "279=1|269=2|278=1|270=0.95|271=10")
    harness.act("bust", exec_id=broker.take()[0][17])
    expect_entries(watcher.take(), "35=X", "279=2|285=0|269=2|278=1")


def test_full_refreshes_show_each_trade_and_fall_back_after_a_bust(harness, broker, watcher):
    bid(broker, "1.00", "0.95")
    watcher.request(FULL, "02")
    fills = harness.broker("SELLER").market("11=S|54=2|38=12")
    first, second = watcher.take()
    expect_entries([first], "35=W", "269=0|270=0.95|271=8", "269=2|270=1.00|271=10")
    expect_entries([second], "35=W", "269=0|270=0.95|271=8", "269=2|270=0.95|271=2")
    harness.act("bust", exec_id=fills[-1][17])
    expect_entries(watcher.take(), "35=W", "269=0|271=8", "269=2|270=1.00|271=10")


def test_the_last_sale_outlives_a_restart_and_is_never_a_routed_trade(harness, broker, watcher):
    harness.act("quote", series=SERIES, ask="1.00", ask_size=10)
    broker.order("11=A")
    harness.act("away_quote", series=SERIES, ask="0.90")
    watcher.request(types="2")
    expect(broker.order("11=B"), "150=0", "150=F|851=3")
    assert watcher.take() == []
    harness.restart()
    expect_entries(Subscriber(harness, "LATE").request(ONCE, "2"), "35=W", "269=2|270=1.00|271=10")


def test_a_subscription_starts_after_the_trades_of_the_same_read(harness, watcher):
    harness.act("quote", series=SERIES, ask="1.00")
    request = f"262=M|263=1|264=0|265=1|267=1|269=2|146=1|55={SERIES}"
    parts = [("D", watcher.terms("11=A|38=1")), ("V", request), ("D", watcher.terms("11=B|38=2"))]
    messages = watcher.send_bytes(b"".join(watcher.encode(*part) for part in parts))
    expect([each for each in messages if each[35] != "8"], "35=W|268=1|271=1", "35=X|268=1|271=2")


def test_a_request_lists_a_series_and_the_house_quotes_it(start):
    watcher = Subscriber(start(house={"default": {"bid": "1.00", "ask": "1.10"}}))
    messages = watcher.request(ONCE, series=["XYZ|541=20351221|201=1|202=50", SERIES])
    expect_entries(messages, f"35=W|55={SERIES}", "269=0|270=1.00", "269=1|270=1.10")


@pytest.mark.parametrize(
    ("request_", "answer"),
    [
        ({"series": [SERIES, "QQQ351221C00050000"]}, "281=0|58=UNKNOWN_SERIES: QQQ*"),
        ({"series": ["XYZ"]}, "281=0"),
        ({"series": []}, "281=0"),
        ({"series": [f"{SERIES}|555=1|600={SERIES}"]}, "281=0"),
        ({"text": "263=1|264=-1|265=1"}, "281=5"),
        ({"text": "263=1|264=0"}, "281=6"),
        ({"text": f"{FULL}|266=N"}, "281=7"),
        ({"types": "04"}, "281=8"),
        ({"types": ""}, "281=8"),
        ({"text": f"{FULL}|386=1|336=NIGHT"}, "281=9"),
        ({"text": f"{FULL}|546=2"}, "281=A"),
        ({"text": "263=2|264=0"}, "281=|58=UNKNOWN_REQUEST_ID*"),
    ],
)
def test_a_bad_request_is_rejected_whole(harness, watcher, request_, answer):
    expect(watcher.request(**request_), f"35=Y|262=M|{answer}")
    assert not harness.venue.order_entry.exchange.market.books
    assert not harness.venue.order_entry.publisher.active


def test_a_request_cannot_list_more_than_the_limit(start):
    harness = start(limits={"series": 1})
    expect(Subscriber(harness).request(series=[SERIES, OTHER]), "35=Y|281=0")
    assert not harness.venue.order_entry.exchange.market.books


def test_an_id_is_taken_until_its_subscription_ends(broker, watcher):
    watcher.request()
    expect(watcher.request(series=[OTHER]), "35=Y|281=1")
    assert watcher.request("263=2|264=0") == []
    broker.order("11=A")
    expect(watcher.request(series=[OTHER]), f"35=W|55={OTHER}")


def test_a_connection_has_a_thousand_subscriptions(watcher):
    many = [f"XYZ351221C{strike:05}000" for strike in range(1, 1000)]
    assert len(watcher.request(series=many)) == 999
    expect(watcher.send("g", "335=G|263=1"), "340=2")
    expect(watcher.request(request_id="N"), "35=Y|281=2|58=SUBSCRIPTION_LIMIT*")
    expect(watcher.send("e", "324=E|55=XYZ|263=1"), "35=j|379=E|58=SUBSCRIPTION_LIMIT*")
    expect(watcher.request(ONCE, request_id="N"), "35=W")
    watcher.send("g", "335=G|263=2")
    expect(watcher.request(request_id="N"), "35=W")


def test_subscriptions_end_with_the_connection(harness, broker, watcher):
    watcher.request()
    watcher.send("e", "324=E|55=XYZ|263=1")
    watcher.hang_up()
    assert not harness.venue.order_entry.publisher.active
    broker.order("11=A")
    expect(watcher.log_on(), "35=A|34=4")
    expect(watcher.request(), "35=W")


def test_a_resend_fills_over_market_data_and_a_new_snapshot_follows(broker, watcher):
    watcher.request()
    broker.order("11=A")
    watcher.take()
    expect(watcher.resend(2), "35=4|34=2|123=Y|36=4", "35=W|34=4|43=|270=1.00|271=10")


def test_a_reset_sends_new_snapshots_and_the_feed_goes_on(harness, broker, watcher):
    harness.act("quote", series=SERIES, bid="0.50", ask="1.00")
    broker.order("11=A")
    watcher.request()
    harness.act("reset")
    expect_entries(watcher.take(), "35=W", ZERO_BID)
    broker.order("11=A|54=2")
    expect_entries(watcher.take(), "35=X", "279=0|269=1|270=1.00")


def test_a_reset_ends_a_subscription_that_no_longer_fits(harness, watcher):
    watcher.request(ONCE, series=[SERIES, OTHER])
    harness.restart(limits={"series": 1})
    late = Subscriber(harness, "LATE")
    expect(late.request(series=[SERIES, OTHER]), "35=W", "35=W")
    harness.act("reset")
    expect(late.take(), "35=Y|281=0")
    assert not harness.venue.order_entry.publisher.active
