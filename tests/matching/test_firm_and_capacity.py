"""Whose account an order is for stays with it, whatever becomes of it."""

from fixgw.agents.house import House
from matching.model import commands
from tests.matching.harness import MAKER, SERIES, house_quote, quote_entry

WHOSE = {"firm": "ACME", "capacity": "professional"}


def accounts(x):
    return {(order.terms.firm, order.terms.capacity) for order in x.market.orders.values()}


def test_a_replace_cannot_change_them(x):
    x.buy("A", 5, "1.00", **WHOSE)
    assert x.replace("A", "B", 4, "1.00") + x.replace("B", "C", 4, "1.05") == ["B replaced A", "C replaced B"]
    assert accounts(x) == {("ACME", "professional")}


def test_a_conversion_and_a_cross_keep_them(x):
    assert x.sell("S", 5, **WHOSE) == ["S accepted", "S restated ZERO_BID_CONVERTED 0.05"]
    assert x.cross("buy", 5, "0.04", **WHOSE)[-1] == "price_improvement began"
    assert accounts(x) == {("ACME", "professional")}


def test_a_reentry_keeps_them(make):
    x = make(market_exhaust=True)
    x.sell("near", 1, "1.00", **WHOSE)
    x.buy("A", 5, "1.00", reenter=True, **WHOSE)
    assert "A restated ORDER_REENTERED 1.00" in x.advance(2)
    assert accounts(x) == {("ACME", "professional")}


def test_every_quote_is_a_market_makers(make):
    x = make(house=House(house_quote("1.00", "1.20", 1, 1)))
    x.apply(commands.SetQuotes(MAKER, [quote_entry(house_quote("0.90", "1.30"), SERIES)], firm="ACME"))
    x.buy("takes the house's offer", 1, "1.20")
    assert accounts(x) == {("ACME", "market_maker"), ("", "market_maker")}
