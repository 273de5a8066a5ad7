"""Random order flow. A move takes a Random and the market, and gives a command."""

from dataclasses import replace

from matching.model import commands
from matching.model.orders import HOUSE, Terms
from matching.model.prices import CENT
from matching.model.rulebook import HouseQuote
from tests.matching.harness import OTHER_CLASS, PUT, SERIES
from tests.matching.model.picture import working, working_of

OWNERS = ("BROKER1", "BROKER2")
# Few, so that orders meet: either side of the $0.25 spread test, and around the demo's quote.
PRICES = tuple(cents * CENT for cents in (5, 10, 25, 30, 95, 100, 105, 110, 115))
SIZES = (1, 2, 3, 5, 5, 10, 10, 150)


def any_series(rng):
    return rng.choices((SERIES, PUT, OTHER_CLASS), (8, 1, 1))[0]


def any_working(rng, market):
    orders = working_of(market, *OWNERS)
    return rng.choice(orders) if orders else None


def any_client_id(rng, market, owner):
    """A new one, but now and then one that was used before."""
    used = market.participants[owner].cl_ord_ids
    if used and rng.random() < 0.03:
        return rng.choice(sorted(used))
    return f"{market.trade_date:%d}.{len(used)}"


def any_terms(rng, market, cl_ord_id, series, side):
    kind = rng.choices(("limit", "market", "stop", "stop_limit"), (10, 5, 2, 2))[0]
    tif = rng.choices(("day", "gtc", "gtd", "ioc", "fok", "opening"), (8, 4, 3, 2, 2, 2))[0]
    terms = Terms(cl_ord_id, series, side, kind, tif, rng.choice(SIZES), routable=rng.random() < 0.75)
    terms.reenter = rng.random() < 0.5
    terms.price = rng.choice(PRICES) if "limit" in kind else 0
    terms.stop_price = rng.choice(PRICES) if "stop" in kind else 0
    if tif == "gtd" and rng.random() < 0.5:
        terms.expire_time = market.now + rng.choice((0, 1000, 15_000, 900_000))
    elif tif == "gtd":
        terms.expire_date = market.trade_date.toordinal() + rng.choice((-1, 0, 1))
    if rng.random() < 0.04:
        return replace(terms, **rng.choice(({"quantity": 0}, {"quantity": 10**6}, {"price": terms.price * 101 // 100})))
    return terms


def new_order(rng, market):
    owner, side = rng.choice(OWNERS), rng.choice(("buy", "sell"))
    return commands.NewOrder(owner, any_terms(rng, market, any_client_id(rng, market, owner), any_series(rng), side))


def cancel(rng, market):
    order = any_working(rng, market)
    if order is not None and rng.random() < 0.7:
        return commands.Cancel(order.owner, order.terms.cl_ord_id, any_client_id(rng, market, order.owner))
    owner = rng.choice(OWNERS)
    named = rng.choice(["unknown", *sorted(market.participants[owner].cl_ord_ids)])
    return commands.Cancel(owner, named, any_client_id(rng, market, owner))


def replace_order(rng, market):
    order = any_working(rng, market)
    if order is None:
        return new_order(rng, market)
    old, cl_ord_id = order.terms, any_client_id(rng, market, order.owner)
    if old.legs or rng.random() < 0.5:
        terms = replace(old, cl_ord_id=cl_ord_id, quantity=old.quantity + rng.choice((-2, -1, 0, 3)), elected=False)
    else:
        terms = any_terms(rng, market, cl_ord_id, old.series, old.side)
    return commands.Replace(order.owner, old.cl_ord_id, terms)


def mass_cancel(rng, market):
    owner = rng.choice(OWNERS)
    scope = rng.choice(({}, {"series": SERIES}, {"underlying": "ABC"}, {"side": "buy"}, None))
    if scope is None:
        return commands.CancelOnDisconnect(owner)
    return commands.MassCancel(owner, any_client_id(rng, market, owner), commands.Scope(**scope))


def any_quote(rng):
    bid, ask = sorted(rng.sample(PRICES, 2))
    return HouseQuote(rng.choice((0, bid)), rng.choice((0, ask, ask)), rng.choice(SIZES), rng.choice(SIZES))


def house_quote(rng, market):
    series = any_series(rng)
    book = market.books.get(series)
    # A quote ends the standing one for good, which would leave little of it to test.
    if market.rulebook.house and (book is None or book.standing_quote) and rng.random() < 0.9:
        return new_order(rng, market)
    return commands.SetQuote(series, any_quote(rng))


def away_quote(rng, market):
    quote = any_quote(rng) if rng.random() < 0.7 else HouseQuote()
    return commands.SetAwayQuote(any_series(rng), rng.choice(("CBOE", "MIAX")), quote)


def _any_order_id(rng, market):
    order = any_working(rng, market)
    if order is not None and rng.random() < 0.8:
        return order.id
    return rng.choice([0, market.counters.order_id, *(order.id for order in working_of(market, HOUSE))])


def fill(rng, market):
    quantity, price = rng.choice((None, None, 0, 1, 1, 200)), rng.choice((None, None, 0, rng.choice(PRICES)))
    return commands.FillOrder(_any_order_id(rng, market), quantity, price)


def cancel_order(rng, market):
    return commands.CancelOrder(_any_order_id(rng, market))


def done_for_day(rng, market):
    return commands.DoneForDay(_any_order_id(rng, market))


def _any_trade_id(rng, market):
    """Most trades are of finished orders, so those of working ones are sought out."""
    last, orders = market.counters.trade_id, working(market)
    recent = filter(None, map(market.find_trade, range(max(1, last - 20), last + 1)))
    live = [trade.id for trade in recent if trade.buy_order in orders or trade.sell_order in orders]
    if live and rng.random() < 0.7:
        return rng.choice(live)
    return last - rng.choice((-1, 0, 0, 0, 1, 1, 2, 5))


def bust(rng, market):
    return commands.BustTrade(_any_trade_id(rng, market))


def correct(rng, market):
    quantity, price = rng.choice((None, 0, 1, 2, *SIZES)), rng.choice((None, None, 0, *PRICES))
    return commands.CorrectTrade(_any_trade_id(rng, market), quantity, price)


AMENDMENTS = {bust: 2, correct: 5, done_for_day: 1}
# Each move, and how often it is made.
MOVES = {
    new_order: 30,
    replace_order: 8,
    cancel: 4,
    house_quote: 3,
    away_quote: 4,
    fill: 3,
    cancel_order: 1,
    mass_cancel: 1,
}
