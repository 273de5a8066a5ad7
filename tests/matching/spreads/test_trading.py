import pytest

from matching.model.commands import BustTrade, Forbidden, TakeSpread
from matching.spreads import executions, trading
from tests.matching.harness import HIGHER, SERIES, Driver, without_legs

ONE_BY_THREE = [(SERIES, 1), (HIGHER, -3)]


def rest(x, *order, **more):
    x.spread(*order, **more)
    x.advance(1)


def test_a_strategy_has_one_book_however_it_is_written(x):
    x.away_quote("2.00", "2.20")
    x.away_quote("1.00", "1.10", series=HIGHER)
    rest(x, "A", "buy", 10, "1.20")
    assert x.spread("B", "buy", 4, "-1.15", legs=[(HIGHER, 1), (SERIES, -1)], tif="ioc") == [
        "B accepted",
        "B bought 4 units @ -1.20",
        "B buys 4 C55 @ 1.00",
        "B sells 4 C50 @ 2.20",
        "A bought 4 units @ 1.20, 6 left",
        "A buys 4 C50 @ 2.20",
        "A sells 4 C55 @ 1.00",
    ]


@pytest.mark.parametrize(
    ("offer", "trade"),
    [
        ("1.19", ["B bought 1 units @ 1.19", "S sold 1 units @ 1.19"]),
        ("1.20", ["B bought 1 units @ 1.20", "house sold 1 @ 2.20, 99 left", "house bought 1 @ 1.00, 99 left"]),
    ],
)
def test_the_better_net_price_trades_and_the_legs_win_a_tie(quoted, offer, trade):
    rest(quoted, "S", "sell", 1, offer)
    assert without_legs(quoted.spread("B", "buy", 1, "1.30", tif="ioc")) == ["B accepted", *trade]


def test_legs_trade_in_ratio_and_in_whole_units(x):
    x.quote(ask="2.20")
    x.quote("1.00", series=HIGHER, bid_size=14)
    assert x.spread("A", "buy", 10, "-0.80", legs=ONE_BY_THREE, tif="ioc") == [
        "A accepted",
        "A bought 4 units @ -0.80, 6 left",
        "A buys 4 C50 @ 2.20",
        "A sells 12 C55 @ 1.00",
        "house sold 4 @ 2.20, 96 left",
        "house bought 12 @ 1.00, 2 left",
        "A cancelled NO_LIQUIDITY",
    ]


def test_no_leg_trades_unless_all_can(quoted):
    quoted.away_quote("1.05", series=HIGHER)
    assert quoted.spread("A", "buy", 1, tif="ioc") == ["A accepted", "A cancelled NO_LIQUIDITY"]
    quoted.away_quote(series=HIGHER)
    assert quoted.spread("B", "buy", 101, tif="fok") == ["B accepted", "B cancelled NO_LIQUIDITY"]
    assert quoted.spread("C", "buy", 100, tif="fok")[:2] == ["C accepted", "C bought 100 units @ 1.20"]


def test_a_resting_order_legs_in_once_a_level_holds_a_whole_unit(x):
    x.quote(ask="2.20")
    rest(x, "A", "buy", 1, "-0.80", legs=ONE_BY_THREE)
    assert x.buy("B", 2, "1.00", series=HIGHER) == ["B accepted"]
    assert without_legs(x.buy("C", 1, "1.00", series=HIGHER)) == [
        "C accepted",
        "A bought 1 units @ -0.80",
        "house sold 1 @ 2.20, 99 left",
        "B bought 2 @ 1.00",
        "C bought 1 @ 1.00",
    ]


def test_a_resting_order_legs_in_when_the_away_quote_in_its_way_goes(quoted):
    quoted.away_quote(ask="2.15")
    rest(quoted, "A", "buy", 1, "1.20")
    assert quoted.away_quote()[0] == "A bought 1 units @ 1.20"


def test_among_strategies_the_earliest_order_legs_in_first(x):
    x.quote("1.00", series=HIGHER)
    rest(x, "A", "buy", 1, "-0.80", legs=ONE_BY_THREE)
    rest(x, "B", "buy", 1, "1.20")
    assert without_legs(x.sell("S", 1, "2.20")) == [
        "S accepted",
        "A bought 1 units @ -0.80",
        "S sold 1 @ 2.20",
        "house bought 3 @ 1.00, 97 left",
    ]


def test_a_leg_elects_a_stop_once_all_the_legs_have_traded(quoted):
    quoted.buy("STOP", 2, stop="2.20")
    assert without_legs(quoted.spread("A", "buy", 1, "1.20", tif="ioc")) == [
        "A accepted",
        "A bought 1 units @ 1.20",
        "house sold 1 @ 2.20, 99 left",
        "house bought 1 @ 1.00, 99 left",
        "STOP restated STOP_ELECTED",
        "STOP bought 2 @ 2.20",
        "house sold 2 @ 2.20, 97 left",
    ]


def test_a_trade_between_complex_orders_elects_no_stop(quoted):
    quoted.buy("STOP", 2, stop="2.05")
    rest(quoted, "S", "sell", 1, "1.15")  # the first leg is then at 2.15 or above
    assert without_legs(quoted.spread("B", "buy", 1, "1.15", tif="ioc")) == [
        "B accepted",
        "B bought 1 units @ 1.15",
        "S sold 1 units @ 1.15",
    ]


def test_the_house_takes_a_spread_and_its_legs_cannot_be_busted(x):
    x.spread("A", "buy", 2, "1.00")
    assert without_legs(x.apply(TakeSpread(1))) == ["A bought 2 units @ 1.00", "cola ended"]
    with pytest.raises(Forbidden, match="legs stand together"):
        x.apply(BustTrade(1))


def test_work_does_not_grow_with_the_strategies_that_share_a_leg(monkeypatch):
    x, count, glances, looks = Driver(), 60, [], []
    x.quote(ask="2.50", ask_size=1000)
    for number in range(count):
        other = f"XYZ351221P{number + 1:05}000"
        x.quote("1.00", series=other)
        rest(x, f"A{number}", "buy", 1, "1.20", legs=[(SERIES, 1), (other, -1)])
    x.buy("FIRST", 1, "0.50")
    head, depth = trading.head_that_can_leg, executions.legging_depth
    monkeypatch.setattr(trading, "head_that_can_leg", lambda *asked: glances.append(asked) or head(*asked))
    monkeypatch.setattr(executions, "legging_depth", lambda *asked: looks.append(asked) or depth(*asked))
    x.buy("BEHIND", 1, "0.45")
    x.buy("TAKES", 1, "2.50")
    assert not glances
    x.quote(ask="2.25", ask_size=1000)  # a nickel short of them all
    assert glances
    assert not looks
    glances.clear()
    assert sum("units" in line for line in x.quote(ask="2.20", ask_size=1000)) == count
    assert len(looks) <= 4 * count
    assert len(glances) <= 6 * count
    assert not x.market.strategies


def test_a_resting_spread_legs_in_when_small_moves_of_both_legs_add_up(quoted):
    x = quoted
    x.spread("A", "buy", 1, "0.95")
    x.advance(1)
    assert x.sell("S", 1, "2.10", owner="BROKER2") == ["S accepted"]
    assert x.buy("B", 1, "1.05", series=HIGHER, owner="BROKER2") == ["B accepted"]
    assert x.sell("S2", 1, "2.05", owner="BROKER2") == ["S2 accepted"]
    x.quote("1.00", "1.20", series=HIGHER)
    assert x.buy("B2", 1, "1.10", series=HIGHER, owner="BROKER2")[:2] == ["B2 accepted", "A bought 1 units @ 0.95"]
