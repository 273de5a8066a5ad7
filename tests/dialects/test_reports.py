from tests.support.broker import SERIES, body, expect, fields

COMMON = f"35=8|55={SERIES}|59=0|60=20260105-15:00:00.000"


def exactly(report, text):
    """All the fields but the IDs and the sentence, whose forms are not promised."""
    shown = {tag: value.partition(":")[0] if tag == 58 else value for tag, value in body(report).items()}
    assert shown.pop(37)
    assert shown.pop(17)
    assert shown == fields(f"{COMMON}|{text}")


def test_accepted_echoes_the_order(broker):
    (report,) = broker.order("11=A|1=ACCT|77=O|528=A|47=A|204=0|59=1|5001=ignored")
    exactly(report, "11=A|150=0|39=0|54=1|38=10|40=2|44=1.00|151=10|14=0|6=0|1=ACCT|77=O|528=A|59=1")


def test_a_trade_is_reported_to_both_sides_at_the_resting_price(harness, broker):
    seller = harness.broker("BROKER2")
    (resting,) = broker.order("11=A")
    accepted, taken = seller.order("11=B|54=2|38=4|44=0.90")
    (made,) = broker.take()
    exactly(accepted, "11=B|150=0|39=0|54=2|38=4|40=2|44=0.90|151=4|14=0|6=0")
    exactly(taken, "11=B|150=F|39=2|54=2|38=4|40=2|44=0.90|151=0|14=4|6=1.00|31=1.00|32=4|851=2")
    exactly(made, "11=A|150=F|39=1|54=1|38=10|40=2|44=1.00|151=6|14=4|6=1.00|31=1.00|32=4|851=1")
    assert resting[37] == made[37] != accepted[37] == taken[37]
    assert len({report[17] for report in (resting, accepted, taken, made)}) == 4


def test_the_average_price_is_exact_to_eight_decimals(harness, broker):
    seller = harness.broker("BROKER2")
    for name, price in (("A", "1.00"), ("B", "1.05"), ("C", "1.15")):
        seller.order(f"11={name}|54=2|38=1|44={price}")
    expect(broker.market("11=M|38=3"), "150=0|40=1|44=", "14=1|6=1.00", "14=2|6=1.025", "14=3|6=1.06666667|39=2")


def test_a_market_sell_with_no_bid_is_restated_and_stays_a_limit_order(harness, broker):
    accepted, restated = broker.market("11=A|54=2")
    exactly(accepted, "11=A|150=0|39=0|54=2|38=10|40=1|151=10|14=0|6=0")
    exactly(restated, "11=A|150=D|378=3|39=0|54=2|38=10|40=2|44=0.05|151=10|14=0|6=0|58=ZERO_BID_CONVERTED")
    harness.act("quote", series=SERIES, bid="0.05", bid_size=3)
    expect(broker.take(), "150=F|40=2|44=0.05|31=0.05|32=3")
    expect(broker.cancel("11=B|41=A|54=2"), "150=4|40=2|44=0.05|14=3")


def test_the_conversion_report_can_be_turned_off(start):
    broker = start(rules={"zero_bid": {"report": False}}).broker()
    expect(broker.market("11=A|54=2"), "150=0|40=1")
    expect(broker.status("11=A|54=2"), "150=I|39=0|40=2|44=0.05")


def test_rejected(broker):
    (report,) = broker.order("11=A|44=1.02")
    exactly(report, "11=A|150=8|39=8|103=99|54=1|38=10|40=2|44=1.02|151=0|14=0|6=0|58=INVALID_PRICE")
    assert "1.02" in report[58]
    assert "0.05" in report[58]


def test_replaced_and_cancelled_name_the_last_accepted_clordid(broker):
    (accepted,) = broker.order("11=A")
    (replaced,) = broker.replace("11=B|41=A|38=7|44=1.05")
    (cancelled,) = broker.cancel("11=C|41=B")
    exactly(replaced, "11=B|41=A|150=5|39=0|54=1|38=7|40=2|44=1.05|151=7|14=0|6=0")
    exactly(cancelled, "11=C|41=B|150=4|39=4|54=1|38=7|40=2|44=1.05|151=0|14=0|6=0")
    assert accepted[37] == replaced[37] == cancelled[37]


def test_a_cancel_by_the_venue_has_a_reason_and_no_origclordid(broker):
    _, cancelled = broker.market("11=A")
    exactly(cancelled, "11=A|150=4|39=4|54=1|38=10|40=1|151=0|14=0|6=0|58=NO_OFFER")


def test_ioc_takes_what_there_is_and_fok_all_or_nothing(harness, broker):
    harness.act("quote", series=SERIES, ask="1.00", ask_size=4)
    expect(broker.order("11=A|59=4"), "150=0", "150=4|14=0|58=NO_LIQUIDITY: *")
    expect(broker.order("11=B|59=3"), "150=0", "150=F|32=4|151=6", "150=4|14=4|151=0|58=NO_LIQUIDITY: *")


def test_a_later_fill_goes_back_to_the_desk_that_entered_the_order(harness, broker):
    back = "57=DESK|143=NY|128=FIRM|50=|115="
    expect(broker.order("11=A|50=DESK|142=NY|115=FIRM"), back)
    expect(broker.order("11=B|44=0.50"), "57=|128=")
    harness.act("quote", series=SERIES, ask="1.00")
    expect(broker.take(), f"11=A|150=F|{back}")


def test_an_answer_goes_back_to_the_desk_that_asked(broker):
    broker.order("11=A|50=DESK")
    expect(broker.order("11=A|50=RISK"), "150=8|57=RISK")
    expect(broker.status("11=A|50=RISK"), "150=I|57=RISK")
    expect(broker.cancel("11=B|41=NOPE|50=RISK"), "35=9|57=RISK")
    expect(broker.cancel("11=C|41=A|50=RISK"), "150=4|57=RISK")


def test_a_setting_replaces_the_text_and_the_code_of_a_reason(start):
    reasons = {"INVALID_PRICE": {"text": "BAD TICK", "code": 0}, "UNKNOWN_ORDER": {"code": 99}}
    broker = start(reasons=reasons | {"NO_OFFER": {"text": "NO SELLERS"}}).broker()
    expect(broker.order("11=A|44=1.02"), "103=0|58=BAD TICK")
    expect(broker.cancel("11=B|41=NOPE"), "102=99|58=UNKNOWN_ORDER: *")
    expect(broker.market("11=C"), "150=0", "150=4|58=NO SELLERS")
    expect(broker.order("11=D|38=0"), "103=13|58=INVALID_QUANTITY: *")
