"""The seven profiles as they ship, each against its own filing."""

from dataclasses import replace
from functools import cache

import pytest

from fixgw.settings.loading import load_settings
from matching.model.prices import Increments
from matching.model.rulebook import Listing, ZeroBidRule
from tests.matching.harness import px

OWN_BID = ["phlx-2018", "phlx-2005"]
NBBO = ["nom-2018", "bx-2018"]
SPREAD_TEST = ["phlx-2013", "phlx-2008", "phlx-2006"]
ALL = OWN_BID + NBBO + SPREAD_TEST
WITH_LULD = ["phlx-2018", "nom-2018", "bx-2018", "phlx-2013"]

CONVERTED = ["S accepted", "S restated ZERO_BID_CONVERTED 0.05"]
CANCELLED = ["S accepted", "S cancelled ZERO_BID_NOT_CONVERTED"]
MANUAL = ["S accepted MANUAL_HANDLING"]
ROUTED = ["S accepted", "S sold 10 @ 0.10 on AWAY"]


@cache
def rulebook(name):
    return load_settings(name).rulebook()


@pytest.fixture
def under(make):
    return lambda name, **listing: make(rulebook(name), classes={"XYZ": Listing(**listing)})


@pytest.mark.parametrize("multiply_listed", [True, False])
@pytest.mark.parametrize("name", ALL)
def test_every_profile_converts_at_a_spread_of_25_cents(under, name, multiply_listed):
    x = under(name, multiply_listed=multiply_listed)
    x.quote(ask="0.25")
    assert x.sell("S", 10) == CONVERTED
    assert x.asks() == ["S 10 @ 0.05", "house 100 @ 0.25"]


@pytest.mark.parametrize("multiply_listed", [True, False])
@pytest.mark.parametrize(
    ("name", "answer"),
    [(name, CONVERTED) for name in OWN_BID + NBBO]
    + [("phlx-2013", CANCELLED), ("phlx-2008", CANCELLED), ("phlx-2006", MANUAL)],
)
def test_a_spread_of_30_cents_fails_the_spread_test(under, name, answer, multiply_listed):
    x = under(name, multiply_listed=multiply_listed)
    x.quote(ask="0.30")
    assert x.sell("S", 10) == answer


def test_so_does_one_of_26_cents(under):
    x = under("phlx-2013", increments=Increments.PENNY)
    x.quote(ask="0.26")
    assert x.sell("S", 10) == CANCELLED


@pytest.mark.parametrize(("name", "answer"), [("phlx-2013", CANCELLED), ("phlx-2006", MANUAL), ("nom-2018", CONVERTED)])
def test_with_no_offer_here_there_is_no_spread(under, name, answer):
    x = under(name)
    x.away_quote(ask="0.10")
    assert x.sell("S", 10) == answer


def test_an_order_on_the_book_makes_the_spread_as_a_quote_does(under):
    x = under("phlx-2006")
    x.sell("OFFER", 1, "0.25")
    assert x.sell("S", 10) == CONVERTED


@pytest.mark.parametrize(
    ("name", "answer"),
    [(name, [*CONVERTED, ROUTED[1]]) for name in OWN_BID]
    + [(name, ROUTED) for name in [*NBBO, "phlx-2013", "phlx-2008"]]
    + [("phlx-2006", MANUAL)],
)
def test_a_bid_on_another_exchange(under, name, answer):
    x = under(name)
    x.quote(ask="0.25")
    x.away_quote("0.10")
    assert x.sell("S", 10) == answer


@pytest.mark.parametrize(
    ("name", "ask", "rest"),
    [("nom-2018", "0.30", CONVERTED), ("phlx-2013", "0.25", CONVERTED), ("phlx-2013", "0.30", CANCELLED)],
)
def test_what_is_left_after_the_last_away_bid_is_tested_again(under, name, ask, rest):
    x = under(name)
    x.quote(ask=ask)
    x.away_quote("0.10", bid_size=4)
    assert x.sell("S", 10) == ["S accepted", "S sold 4 @ 0.10 on AWAY, 6 left", rest[1]]


@pytest.mark.parametrize("increments", [Increments.PENNY, Increments.PENNY_ALL])
@pytest.mark.parametrize("name", ALL)
def test_the_price_is_five_cents_until_2008_and_the_minimum_increment_since(under, name, increments):
    x = under(name, increments=increments)
    x.quote(ask="0.25")
    price = "0.05" if name in ("phlx-2005", "phlx-2006") else "0.01"
    assert x.sell("S", 10) == ["S accepted", f"S restated ZERO_BID_CONVERTED {price}"]


@pytest.mark.parametrize("name", ALL)
def test_a_bid_here_is_simply_hit(under, name):
    x = under(name)
    x.quote("0.05", "5.00", bid_size=10)
    assert x.sell("S", 10) == ["S accepted", "S sold 10 @ 0.05", "house bought 10 @ 0.05"]


@pytest.mark.parametrize("tif", ["ioc", "fok"])
@pytest.mark.parametrize("name", ["nom-2018", "phlx-2013", "phlx-2006"])
def test_an_immediate_market_sell_with_no_bid_never_waits(under, name, tif):
    x = under(name)
    x.quote(ask="0.30")
    assert x.sell("S", 10, tif=tif) == ["S accepted", "S cancelled NO_LIQUIDITY"]


@pytest.mark.parametrize("name", ALL)
def test_limit_up_limit_down_applies_from_2013(under, name):
    x = under(name)
    x.quote(ask="0.25")
    x.price_bands("9.50", "10.50")
    if name in WITH_LULD:
        assert x.underlying_quote("9.40", "9.50") == ["XYZ luld limit"]
        assert x.sell("S", 10) == ["S rejected LULD_LIMIT_STATE"]
    else:
        assert x.underlying_quote("9.40", "9.50") == []
        assert x.advance(15) == []
        assert x.luld("straddle") == []
        assert x.sell("S", 10) == CONVERTED


@pytest.mark.parametrize("price", [None, "1.00"])
@pytest.mark.parametrize("name", ALL)
def test_only_phlx_takes_stops(under, name, price):
    answer = "rejected UNSUPPORTED_ORDER" if name in NBBO else "accepted"
    assert under(name).buy("B", 1, price, stop="1.00") == [f"B {answer}"]


@pytest.mark.parametrize("name", ALL)
def test_every_profile_rejects_a_market_order_in_a_halt(under, name):
    x = under(name)
    x.halt()
    assert x.sell("S", 1) == ["S rejected TRADING_HALTED"]


def test_the_columns_can_be_mixed(make):
    x = make(replace(rulebook("phlx-2018"), zero_bid=ZeroBidRule(max_spread=px("0.50"), price=px("0.10"))))
    x.quote(ask="0.55")
    assert x.sell("S", 1) == CANCELLED
    x.quote(ask="0.50")
    assert x.sell("T", 1) == ["T accepted", "T restated ZERO_BID_CONVERTED 0.10"]
