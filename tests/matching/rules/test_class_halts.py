import pytest

from matching.model.commands import Forbidden
from matching.model.states import Halt, HaltCause
from tests.matching.harness import OTHER_CLASS, PUT, START

REOPENED = ["XYZ halt ended", "XYZ open"]


@pytest.mark.parametrize(("price", "tif"), [(None, "day"), (None, "gtc"), ("1.00", "ioc"), ("1.00", "fok")])
def test_market_and_immediate_orders_are_rejected_in_that_class_only(x, price, tif):
    x.halt()
    assert x.sell("S", 1, price, tif=tif) == ["S rejected TRADING_HALTED"]
    assert x.buy("B", 1, price, tif=tif, series=PUT) == ["B rejected TRADING_HALTED"]
    assert x.buy("C", 1, series=OTHER_CLASS) == ["C accepted", "C cancelled NO_OFFER"]


def test_orders_stay_and_quotes_are_purged(x):
    x.quote("1.00", "1.10")
    x.buy("B", 5, "0.95")
    assert x.halt() == ["XYZ halt began", "XYZ opening"]
    assert x.resume() == REOPENED
    assert (x.bids(), x.asks()) == (["B 5 @ 0.95"], [])


def test_orders_that_cross_wait_and_reopen_at_one_price(x):
    x.buy("B", 5, "1.00")
    x.buy("GONE", 5, "1.00")
    x.halt()
    assert x.sell("S", 5, "1.00") == ["S accepted"]
    assert x.replace("B", "B2", 5, "1.20") == ["B2 replaced B"]
    assert x.cancel("GONE", "C") == ["C cancelled GONE"]
    assert x.resume() == [*REOPENED, "B2 bought 5 @ 1.10", "S sold 5 @ 1.10"]


def test_a_setting_queues_market_orders_for_the_reopening(make):
    x = make(queue_market_orders_in_halt=True)
    x.halt()
    assert x.sell("S", 5) == ["S accepted"]
    assert x.sell("I", 5, tif="ioc") == ["I rejected TRADING_HALTED"]
    assert x.resume() == [*REOPENED, "S restated ZERO_BID_CONVERTED 0.05"]


def test_each_halt_is_recorded(x):
    x.halt()
    assert x.advance(90) == []
    x.resume()
    x.halt("ABC")
    assert list(x.market.halts.values()) == [
        Halt(1, "XYZ", HaltCause.HALT, START, START + 90_000),
        Halt(2, "ABC", HaltCause.HALT, START + 90_000),
    ]


def test_halt_and_resume_must_alternate(x):
    with pytest.raises(Forbidden, match="XYZ has no halt"):
        x.resume()
    x.halt()
    with pytest.raises(Forbidden, match="XYZ is already halted"):
        x.halt()
    assert x.resume() == REOPENED
