import pytest

from tests.support.broker import SERIES, expect


@pytest.fixture
def harness(start):
    return start(extends="demo", comp_id=None)


def test_any_pair_trades_any_option_at_once(harness):
    broker = harness.broker("MY_OMS", "ANYTHING")
    expect(broker.market("11=A|55=AAPL300118P00150000"), "150=0|49=ANYTHING", "150=F|39=2")


def test_the_house_quotes_and_replenishes(broker):
    expect(broker.market("11=A|38=100"), "150=0", "150=F|31=1.10|39=2")
    expect(broker.market("11=B|38=100"), "150=0", "150=F|31=1.10|39=2")
    expect(broker.market("11=C|54=2"), "150=0", "150=F|31=1.00|39=2")


def test_one_series_has_no_bid(broker):
    expect(broker.market("11=A|54=2|55=XYZ351221C00200000"), "150=0", "150=D|44=0.05")


def test_the_house_is_back_after_a_halt_a_reset_and_a_crash(harness, broker):
    harness.act("halt", underlying="XYZ")
    harness.act("resume", underlying="XYZ")
    expect(broker.market("11=A"), "150=0", "150=F|31=1.10")
    harness.act("quote", series=SERIES, ask="2.00")
    harness.act("reset")
    harness.crash()
    broker.log_on()
    for name in "AB":
        expect(broker.market(f"11={name}|38=100"), "150=0", "150=F|31=1.10|39=2")
