"""Odd input in the messages that have repeating groups. The client checks each answer against the dictionary."""

import pytest

from tests.support.broker import SERIES, expect, timestamp
from tests.support.trader import HIGHER, LEGS, Trader, quote_legs

IOC = "59=3"


@pytest.fixture
def trader(harness):
    quote_legs(harness)
    return Trader(harness)


def legs(first="", second=""):
    return f"555=2|600={SERIES}|{first}|624=1|600={HIGHER}|{second}|624=2"


def test_a_spread_with_no_symbol_is_reported_with_none(trader):
    order = f"11=A|54=1|{legs()}|60={timestamp(trader.harness.now)}|38=1|40=2|44=0.50"
    expect(trader.send_as_typed("AB", order), "150=0|55=[N/A]|442=3")


@pytest.mark.parametrize(("source", "echoed"), [("8", "8"), ("OCC", "")])
def test_a_leg_report_has_an_id_source_only_if_fix_lists_it(trader, source, echoed):
    reports = trader.spread(f"11=A|{IOC}", legs(f"602=123|603={source}"), price="1.20")
    expect(reports, f"150=0|603={source}", "442=3", f"442=2|48=123|22={echoed}", "442=2|48=|22=")


@pytest.mark.parametrize(("effect", "echoed"), [("C", "C"), ("X", "O")])
def test_a_leg_report_has_its_own_position_effect_or_else_the_orders(trader, effect, echoed):
    own = f"555=2|600={SERIES}|624=1|564={effect}|654=L1|600={HIGHER}|624=2"
    reports = trader.spread(f"11=A|1=ACCT|77=O|{IOC}", own, price="1.20")
    expect(reports, "150=0", "442=3", f"1=ACCT|77={echoed}|555=1|654=L1", "1=ACCT|77=O|555=")


@pytest.mark.parametrize(
    ("ratio", "quantities", "answer"),
    [
        ("", (10, 20), "150=8|58=INVALID_RATIO: LegQty(687)*"),
        ("623=2", (10, 10), "150=8|58=INVALID_RATIO: LegQty(687)*"),
        ("623=0", (10, 10), "150=8|58=INVALID_RATIO: the ratio 1:0*"),
        ("623=2", (10, 20), "150=0"),
        ("623=2", (1, "2.0"), "150=0"),
    ],
)
def test_leg_quantities_may_not_contradict_the_ratio(trader, ratio, quantities, answer):
    sized = f"555=2|600={SERIES}|624=1|687={quantities[0]}|600={HIGHER}|{ratio}|624=2|687={quantities[1]}"
    expect(trader.spread("11=A", sized, price="0"), answer)


@pytest.mark.parametrize(
    ("group", "answer"),
    [
        ("555=0", "150=8|442=3|555=|58=INVALID_LEG_COUNT*"),
        (legs("609=FUT"), "150=8|58=UNKNOWN_SERIES: in leg 1, LegSecurityType(609)*"),
        (legs(second="623=-1"), "150=8|58=INVALID_RATIO: in leg 2*"),
        (f"555=2|600={SERIES}|600={HIGHER}", "150=8|58=UNSUPPORTED_ORDER: in leg 1, LegSide(624)*"),
        (f"555=3|600={SERIES}|624=1|600={HIGHER}|624=2", "35=3|373=16"),
    ],
)
def test_legs_that_cannot_be_read(trader, group, answer):
    expect(trader.spread("11=A", group), answer)
    assert trader.working() == []


def test_an_empty_group_of_legs_is_no_legs(trader):
    expect(trader.quote("117=Q|555=0|132=2.05|134=1"), "35=AI|297=0")
    expect(trader.cross("A", "B", "2.10", instrument=f"55={SERIES}|555=0"), "150=0", "150=0")


def test_a_quote_or_a_cross_in_a_strategy_is_not_offered(trader):
    refused = "58=UNSUPPORTED_ORDER*"
    expect(trader.quote(f"117=Q|{LEGS}|132=1|134=1", "XYZ"), f"297=5|{refused}")
    expect(trader.cross("A", "B", instrument=f"55=XYZ|{LEGS}"), f"11=A|{refused}", f"11=B|{refused}")


def test_a_cross_with_no_sides_breaks_the_dictionary(harness, trader):
    text = f"548=X|549=1|550=0|552=0|55={SERIES}|60={timestamp(harness.now)}|40=2|44=2.10"
    expect(trader.send_as_typed("s", text), "35=3|371=552")


def test_a_cross_whose_sides_share_a_clordid_is_rejected(trader):
    expect(trader.cross("A", "A", "2.10"), "150=8|103=6", "150=8|103=6")
    assert trader.working() == []


def test_empty_quote_groups(trader):
    expect(trader.send_as_typed("i", "117=M|296=0"), "35=b|297=0")
    expect(trader.mass_quote("M"), "35=b|297=0")
    expect(trader.send_as_typed("Z", "117=C|298=1|295=0"), "35=AI|297=5|58=UNKNOWN_SERIES*")


@pytest.mark.parametrize(
    ("side", "reason"),
    [
        ("132=-1|134=1", "INVALID_PRICE"),
        ("132=1.00001|134=1", "INVALID_PRICE"),
        (f"132={'9' * 30}|134=1", "INVALID_PRICE"),
        ("132=1", "INVALID_QUANTITY"),
        ("132=1|134=-1", "INVALID_QUANTITY"),
        ("132=1|134=1.5", "INVALID_QUANTITY"),
        (f"132=1|134={'9' * 30}", "QUANTITY_LIMIT"),
    ],
)
def test_a_bad_side_of_a_quote(trader, side, reason):
    expect(trader.quote(f"117=Q|{side}"), f"35=AI|297=5|58={reason}*")
    expect(trader.mass_quote("M", f"299=E|55={SERIES}|{side}"), f"35=b|297=5|311=[N/A]|304=1|299=E|58={reason}*")


@pytest.mark.parametrize("ioi_id", ["x", "-1", "9" * 30, "3-END"])
def test_a_response_to_an_id_that_no_auction_could_have(trader, ioi_id):
    expect(trader.order(f"11=R|23={ioi_id}"), "150=8|58=NO_AUCTION*")
