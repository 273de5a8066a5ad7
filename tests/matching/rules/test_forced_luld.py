import pytest

from tests.matching.harness import OTHER_CLASS, PUT


@pytest.fixture(params=["limit", "straddle"])
def reason(request, x):
    """Puts XYZ in each state, and gives that state's reason."""
    assert x.luld(request.param) == [f"XYZ luld {request.param}"]
    return f"LULD_{request.param.upper()}_STATE"


def test_market_orders_are_rejected_and_not_converted(x, reason):
    assert x.sell("S", 1) == [f"S rejected {reason}"]
    assert x.buy("B", 1, series=PUT) == [f"B rejected {reason}"]
    assert x.asks() == []


def test_other_underlyings_are_untouched(x, reason):
    assert x.sell("S", 1, series=OTHER_CLASS) == ["S accepted", "S restated ZERO_BID_CONVERTED 0.05"]


def test_limit_orders_trade_as_usual(x, reason):
    x.sell("S", 1, "1.00")
    assert x.buy("B", 1, "1.00", tif="ioc") == ["B accepted", "B bought 1 @ 1.00", "S sold 1 @ 1.00"]


def test_a_replace_to_a_market_order_is_refused(x, reason):
    x.sell("S", 1, "1.00")
    assert x.replace("S", "S2", 1) == [f"S2 replace refused {reason}"]
    assert x.asks() == ["S 1 @ 1.00"]


def test_a_forced_state_has_no_timer_and_holds_until_changed(x, reason):
    assert x.advance(600) == []
    assert x.buy("A", 1) == [f"A rejected {reason}"]
    assert x.luld("normal") == ["XYZ luld normal"]
    assert x.buy("B", 1) == ["B accepted", "B cancelled NO_OFFER"]


def test_a_halted_class_does_not_reopen_until_the_state_ends(x, reason):
    x.halt()
    assert x.resume() == ["XYZ halt ended"]
    assert x.luld("normal") == ["XYZ luld normal", "XYZ open"]
