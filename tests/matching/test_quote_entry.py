import pytest

from matching.model.commands import CancelQuotes, Scope
from tests.matching.harness import HIGHER, MAKER, OTHER_CLASS, PUT, SERIES

THREE = (SERIES, PUT, OTHER_CLASS)


def test_a_quote_makes_the_exchanges_bid_and_replaces_its_owners_last(x):
    x.maker_quote("0.90", "1.20", owner="OTHER", name="O")
    x.maker_quote("0.95", "1.15")
    assert x.maker_quote("1.00", name="Q2") == ["quotes taken"]
    assert (x.bids(), x.asks()) == (["Q2 100 @ 1.00", "O 100 @ 0.90"], ["O 100 @ 1.20"])
    assert x.sell("S", 1) == ["S accepted", "S sold 1 @ 1.00", "Q2 bought 1 @ 1.00, 99 left"]


def test_a_refused_quote_leaves_the_last_standing(x):
    x.maker_quote("0.95", "1.15")
    assert x.maker_quote("1.00", "1.00", name="Q2") == ["quotes refused CROSSED_QUOTE at 0"]
    assert x.bids() == ["Q 100 @ 0.95"]


def test_a_mass_quote_cannot_list_more_series_than_the_limit(make):
    x = make(max_series=2)
    assert x.maker_quote("1.00", series=(SERIES, PUT, HIGHER)) == ["quotes refused UNKNOWN_SERIES at 2"]
    assert not x.market.books
    assert x.maker_quote("1.00", series=(SERIES, PUT, SERIES)) == ["quotes taken"]


def test_nor_more_classes(make):
    x = make(max_series=2)
    x.halt("DEF")
    assert x.maker_quote("1.00", series=(SERIES, OTHER_CLASS)) == ["quotes refused UNKNOWN_SERIES at 1"]
    assert not x.market.books


@pytest.mark.parametrize(
    ("scopes", "left"),
    [
        ([Scope()], []),
        ([Scope(series=PUT), Scope(series=HIGHER)], [SERIES, OTHER_CLASS]),
        ([Scope(underlying="XYZ")], [OTHER_CLASS]),
        ([], list(THREE)),
    ],
)
def test_a_cancel_takes_only_its_owners_quotes_in_its_scope(x, scopes, left):
    x.maker_quote("0.90", series=THREE, owner="OTHER", name="O")
    x.maker_quote("1.00", series=THREE)
    assert x.apply(CancelQuotes(MAKER, scopes)) == ["quotes taken"]
    for series in THREE:
        assert x.bids(series) == [*["Q 100 @ 1.00"] * (series in left), "O 100 @ 0.90"]


@pytest.mark.parametrize(
    ("act", "lines"),
    [
        (lambda x: x.halt(), ["XYZ halt began", "XYZ opening", "Q purged"]),
        (lambda x: x.close(), ["XYZ closed", "Q purged"]),
        (lambda x: x.disconnect(MAKER), ["Q purged"]),
    ],
    ids=["halt", "close", "disconnect"],
)
def test_the_owner_is_told_of_a_purge(x, act, lines):
    x.maker_quote("1.00", "1.10")
    assert act(x) == lines
    assert (x.bids(), x.asks()) == ([], [])


def test_purges_go_by_series(x):
    x.maker_quote("1.00", series=(PUT,), name="PUT")
    x.maker_quote("1.00", name="CALL")
    assert x.halt()[2:] == ["CALL purged", "PUT purged"]


def test_the_owner_is_told_of_a_side_that_an_away_quote_takes_off(x):
    x.maker_quote("1.00", "1.10")
    x.away_quote(ask="0.95")
    assert x.sell("S", 1, "1.00") == ["S accepted", "Q cancelled AWAY_MARKET_BETTER"]


def test_a_quote_that_is_sent_in_a_halt_waits_and_trades_in_the_reopening(x):
    x.halt()
    x.buy("B", 4, "1.20")
    assert x.maker_quote("1.00", "1.10", ask_size=4) == ["quotes taken"]
    assert x.resume() == ["XYZ halt ended", "XYZ open", "Q sold 4 @ 1.15", "B bought 4 @ 1.15"]
