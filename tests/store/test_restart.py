import pytest

from fixgw.venue import views
from tests.support.broker import SERIES, body, expect

ABC = "ABC351221C00050000"


@pytest.fixture(params=["restart", "crash"])
def come_back(request, harness, broker):
    def come_back():
        getattr(harness, request.param)()
        broker.take()
        return expect(broker.log_on(), "35=A")

    return come_back


def test_sequence_numbers_go_on(harness, broker):
    broker.order("11=A")
    harness.crash()
    expect(broker.log_on(), "35=A|34=3")
    harness.restart()
    expect(broker.log_on(), "35=5|34=4", "35=A|34=5")


def test_a_report_is_resent_as_it_was(harness, broker, come_back):
    (first,) = broker.order("11=A")
    harness.wait(5)
    come_back()
    again, _ = broker.resend(2)
    assert body(again) == body(first) | {43: "Y", 122: first[52]}


def test_a_sequence_reset_is_kept(broker, come_back):
    broker.order("11=OLD")
    broker.next_out = 1
    expect(broker.send("A", "98=0|108=0|141=Y"), "35=A|34=1")
    broker.order("11=NEW")
    come_back()
    expect(broker.resend(2), "11=NEW", "35=4")


def test_a_long_resend_is_whole_and_in_order(harness, broker):
    count = 1100  # with their answers, more than one row of the journal
    broker.send_bytes(b"".join(broker.encode("D", broker.terms(f"11={number}")) for number in range(count)))
    harness.crash()
    broker.log_on()
    resent = broker.resend(1000)
    while harness.venue.tick(harness.now) == 0:
        resent += broker.take()
    assert [int(message[11]) for message in resent + broker.take() if 11 in message] == list(range(998, count))


def test_orders_keep_their_fills_their_form_and_their_priority(harness, broker, come_back):
    for text in ("11=A", "11=B|55=XYZ|202=50|201=1|541=20351221|50=DESK|1=ACCT", "11=C"):
        broker.order(text)
    broker.replace("11=A2|41=A|38=11")
    harness.act("quote", series=SERIES, ask="1.00", ask_size=4)
    come_back()
    broker.order("11=D")
    harness.act("quote", series=SERIES, ask="1.00")
    expect(broker.take(), "11=B|32=6|14=10|6=1.00|55=XYZ|202=50|57=DESK|1=ACCT", "11=C", "11=A2|32=11", "11=D")


def test_a_converted_order_is_not_judged_again(harness, broker, come_back):
    broker.market("11=A|54=2")
    harness.act("luld", underlying="XYZ", state="limit")
    come_back()
    expect(broker.status("11=A"), "39=0|40=2|44=0.05")


def test_the_market_is_as_it_was(harness, broker, come_back):
    harness.act("quote", series=SERIES, bid="0.90", ask="1.10")
    harness.act("luld", underlying="XYZ", state="straddle")
    harness.act("halt", underlying="ABC")
    harness.act("advance", seconds=60)

    def state():
        classes = views.classes(harness.venue, None, 9, None)
        return views.status(harness.venue, harness.now), classes, views.book(harness.venue, SERIES, 9)

    before = state()
    come_back()
    assert state() == before
    expect(broker.market("11=A"), "58=LULD_STRADDLE_STATE: *|60=20260105-15:01:00.000")
    expect(broker.market(f"11=B|55={ABC}"), "58=TRADING_HALTED: *")


def test_clordids_stay_used_and_finished_orders_known(broker, come_back):
    broker.order("11=A")
    broker.cancel("11=B|41=A")
    broker.order("11=C|38=0")
    come_back()
    for name, status in (("A", 4), ("B", 4), ("C", 8)):
        expect(broker.order(f"11={name}"), f"150=8|103=6|39={status}")
    expect(broker.cancel("11=D|41=B"), "35=9|102=0|39=4")


def test_no_id_is_used_again(broker, come_back):
    before = broker.order("11=A") + broker.order("11=B|54=2")
    come_back()
    after = broker.order("11=C") + broker.order("11=D|54=2")
    assert len({report[17] for report in before + after}) == 8
    assert len({report[37] for report in before + after}) == 4


def test_fresh_erases_everything_even_under_other_settings(harness, broker):
    broker.order("11=A")
    harness.restart(fresh=True, comp_id="NOM")
    expect(harness.broker(target="NOM").order("11=A"), "34=2|150=0")


def test_a_class_can_be_added(harness, broker):
    broker.order("11=A")
    harness.restart(classes=[*harness.settings["classes"], {"underlying": "QQQ"}])
    broker.log_on()
    broker.order("11=B|55=QQQ351221C00050000")
    assert broker.working() == ["A", "B"]


def test_a_busy_sessions_cl_ord_ids_stay_known(harness, broker, monkeypatch):
    monkeypatch.setattr("matching.market.PACK_FROM", 3)
    for name in "ABCDE":
        broker.order(f"11={name}")
    harness.crash()
    broker.log_on()
    assert not isinstance(harness.venue.order_entry.exchange.market.participants["BROKER1"].cl_ord_ids, dict)
    expect(broker.order("11=A"), "150=8|103=6|37=1")
    expect(broker.order("11=E"), "150=8|103=6|37=5")
    expect(broker.order("11=F"), "150=0")
    expect(broker.status("11=D"), "37=4|39=0")
