"""What the exchange tells market data about the series that it watches."""

from fixgw.agents.house import House
from tests.matching.harness import PUT, SERIES, Driver, house_quote, px


def watching(**rules):
    x = Driver(**rules)
    x.exchange.watch(SERIES, True)
    return x


def test_each_level_whose_size_changes_is_named_once():
    x = watching()
    x.buy("A", 5, "1.00")
    x.sell("B", 5, "1.20")
    assert x.exchange.take_book_changes() == {SERIES: {("buy", px("1.00")), ("sell", px("1.20"))}}
    assert x.exchange.take_book_changes() == {}
    x.sell("C", 2, "0.90")
    assert x.exchange.take_book_changes() == {SERIES: {("buy", px("1.00"))}}
    x.replace("B", "B2", 5, "1.30")
    assert x.exchange.take_book_changes() == {SERIES: {("sell", px("1.20")), ("sell", px("1.30"))}}


def test_the_quote_that_a_series_is_listed_with_is_a_change():
    x = watching(house=House(house_quote("1.00", "1.20")))
    x.buy("A", 1, "0.50", tif="ioc")
    assert x.exchange.take_book_changes() == {SERIES: {("buy", px("1.00")), ("sell", px("1.20"))}}


def test_an_away_quote_names_the_series_and_no_level():
    x = watching()
    x.away_quote("1.00", "1.20")
    assert x.exchange.take_book_changes() == {SERIES: set()}
    x.buy("A", 1, "1.20")
    assert x.exchange.take_book_changes() == {SERIES: set()}


def test_other_series_and_stops_are_not_noted():
    x = watching()
    x.buy("A", 1, "1.00", series=PUT)
    x.buy("B", 1, stop="2.00")
    assert x.exchange.take_book_changes() == {}


def test_nothing_is_noted_once_the_watch_ends():
    x = watching()
    x.buy("A", 1, "1.00")
    x.exchange.watch(SERIES, False)
    x.buy("B", 1, "1.00")
    assert x.exchange.take_book_changes() == {}
