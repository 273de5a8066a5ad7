import pytest

from tests.support.broker import SERIES, expect, fields

INSTRUMENT = (55, 167, 200, 201, 202, 205, 461, 541)


@pytest.mark.parametrize(
    ("sent", "echoed"),
    [
        (f"55={SERIES}", None),
        ("55=XYZ   351221C00050000", None),
        (f"55={SERIES}|167=OPT|200=203512|201=1|202=50", None),
        ("55=XYZ|202=50|201=1|541=20351221", None),
        ("55=XYZ|202=50.000|461=OCASPS|541=20351221", None),
        ("55=XYZ|202=50|201=1|461=OCXXXX|200=20351221", None),
        ("55=XYZ|202=50|201=1|200=203512|205=21", "55=XYZ|202=50|201=1|200=203512|541=20351221"),
        ("55=XYZ|202=50|461=OC|200=203512|205=21|541=20351221", "55=XYZ|202=50|461=OC|200=203512|541=20351221"),
    ],
)
def test_every_form_reaches_one_book_and_is_echoed(harness, broker, sent, echoed):
    harness.act("quote", series=SERIES, ask="1.00")
    reports = broker.order(f"11=A|{sent}")
    expect(reports, "150=0", "150=F|39=2")
    for report in reports:
        assert {tag: report[tag] for tag in INSTRUMENT if tag in report} == fields(echoed or sent)


@pytest.mark.parametrize("put", ["201=0", "461=OPASPS"])
def test_a_put_with_a_fractional_strike_and_a_one_digit_day(harness, broker, put):
    harness.act("quote", series="XYZ351207P00012125", ask="1.00")
    expect(broker.order(f"11=A|55=XYZ|202=12.125|{put}|200=203512|205=7"), "150=0|541=20351207", "150=F")


@pytest.mark.parametrize(
    ("sent", "cause"),
    [
        ("55=", "Symbol(55)"),
        ("55=xyz", "neither an OSI symbol"),
        ("55=XYZ350231C00050000", "neither an OSI symbol"),
        ("55=QQQ351221C00050000", "QQQ is not listed"),
        ("55=XYZ|201=1|541=20351221", "StrikePrice(202)"),
        ("55=XYZ|202=50|541=20351221", "PutOrCall(201)"),
        ("55=XYZ|202=50|201=1|200=203512", "MaturityDay(205)"),
        ("55=XYZ|202=50|201=1|200=203502|205=30", "not a date"),
        ("55=XYZ|202=50|201=1|200=203511|541=20351221", "different expiries"),
        ("55=XYZ|202=50|201=1|461=OPXXXX|541=20351221", "disagree"),
        ("55=XYZ|202=50.0001|201=1|541=20351221", "strike"),
        ("55=XYZ|202=0|201=1|541=20351221", "strike"),
        ("55=XYZ|202=-50|201=1|541=20351221", "strike"),
        ("55=XYZ|202=100000|201=1|541=20351221", "strike"),
        ("55=XYZ|202=50|201=1|541=21351221", "2099"),
        ("202=55", "differs"),
        ("201=0", "differs"),
        ("200=203511", "differs"),
        ("167=FUT", "SecurityType(167)"),
    ],
)
def test_a_series_that_is_not_named_exactly_is_unknown(broker, sent, cause):
    report = expect(broker.order(f"11=A|{sent}"), "150=8|39=8|103=1|58=UNKNOWN_SERIES: *")
    assert cause in report[58]
