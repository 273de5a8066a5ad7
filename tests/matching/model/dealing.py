"""Random complex orders, crosses, responses and market makers' quotes, from participants and from the house."""

from dataclasses import replace

from matching.model import commands
from matching.model.legs import Leg, strategy_name
from matching.model.orders import Terms
from matching.model.prices import CENT
from matching.model.rulebook import HouseQuote
from tests.matching.harness import HIGHER, OTHER_CLASS, OTHER_SIDE, PUT, SERIES, SPREAD, quote_entry
from tests.matching.model import trading
from tests.matching.model.picture import working_of
from tests.matching.model.trading import OWNERS, SIZES, any_client_id, any_terms

LEGS = (SERIES, PUT, HIGHER)
STRATEGIES = {
    SPREAD: 12,
    ((SERIES, 1), (PUT, 1)): 3,
    ((SERIES, 2), (HIGHER, -3)): 3,
    ((SERIES, 1), (HIGHER, -2), (PUT, 1)): 3,
    ((SERIES, 1), (HIGHER, -4)): 0.2,
    ((SERIES, 1), (OTHER_CLASS, -1)): 0.2,
}
NEAR = (-20, -10, -5, -1, 0, 0, 1, 5, 10, 20)  # cents from the fair price, which is 1.00 a leg


def _side(rng):
    return rng.choice(("buy", "sell"))


def _near(rng, legs=None):
    return (100 * (sum(leg.ratio for leg in legs) if legs else 1) + rng.choice(NEAR)) * CENT


def _as_sent(rng, legs):
    """The same strategy, in any order and with either sign."""
    sign = rng.choice((1, -1))
    return tuple(Leg(series, sign * ratio) for series, ratio in rng.sample(legs, len(legs)))


def _complex_terms(rng, market, cl_ord_id, legs, side):
    terms = replace(any_terms(rng, market, cl_ord_id, strategy_name(legs), side), legs=legs)
    if terms.stop_price and rng.random() < 0.9:
        terms.type, terms.stop_price = "limit", 0
    terms.price = _near(rng, legs) if "limit" in terms.type else 0
    return terms


def spread(rng, market):
    owner, legs = rng.choice(OWNERS), _as_sent(rng, rng.choices(list(STRATEGIES), list(STRATEGIES.values()))[0])
    return commands.NewOrder(owner, _complex_terms(rng, market, any_client_id(rng, market, owner), legs, _side(rng)))


def _any_spread(rng, market):
    orders = [order for order in working_of(market, *OWNERS) if order.terms.legs]
    return rng.choice(orders) if orders else None


def replace_spread(rng, market):
    if (order := _any_spread(rng, market)) is None:
        return spread(rng, market)
    old, cl_ord_id = order.terms, any_client_id(rng, market, order.owner)
    return commands.Replace(order.owner, old.cl_ord_id, _complex_terms(rng, market, cl_ord_id, old.legs, old.side))


def take_spread(rng, market):
    if (order := _any_spread(rng, market)) is None:
        return spread(rng, market)
    return commands.TakeSpread(order.id, rng.choice((None, 1, 2)), rng.choice((None, _near(rng, order.terms.legs))))


def _stop_price(rng, market, series):
    book = market.books.get(series)
    inside = [price for price in (book.national_bid, book.national_ask) if price] if book else []
    return rng.choice([_near(rng), *inside])


def cross(rng, market):
    owner, series, side, size = rng.choice(OWNERS), trading.any_series(rng), _side(rng), rng.choice(SIZES)
    if rng.random() < 0.25:
        return commands.HouseCross(series, side, size, _stop_price(rng, market, series))
    name = any_client_id(rng, market, owner)
    agency = Terms(name, series, side, "limit", "day", size, _stop_price(rng, market, series), role="agency")
    initiator = replace(agency, cl_ord_id=f"{name}i", side=OTHER_SIDE[side], role="initiator")
    if rng.random() < 0.1:
        initiator = replace(initiator, **rng.choice(({"quantity": size + 1}, {"side": side}, {"cl_ord_id": name})))
    return commands.NewCross(owner, (agency, initiator))


def respond(rng, market):
    if not market.auctions:
        return rng.choice((cross, spread, trading.new_order))(rng, market)
    auction = rng.choice(list(market.auctions.values()))
    theirs, owner = auction.order.terms, rng.choice(OWNERS)
    price = rng.choice((theirs.price or auction.reference, _near(rng, theirs.legs), _near(rng, theirs.legs)))
    if rng.random() < 0.25:
        return commands.HouseResponse(price, rng.choice((None, 1, 3)), rng.choice((None, auction.id)))
    side = OTHER_SIDE[theirs.side] if rng.random() < 0.95 else theirs.side
    terms = Terms(any_client_id(rng, market, owner), theirs.series, side, "limit", "day", rng.choice(SIZES), price)
    terms.role, terms.auction_id, terms.legs = "response", auction.id - (rng.random() < 0.05), theirs.legs
    return commands.Response(owner, terms)


def _quote(rng):
    if rng.random() < 0.3:
        return trading.any_quote(rng)
    bid, ask = rng.choice((85, 90, 95, 100)), rng.choice((100, 105, 105, 110, 110, 115))
    return HouseQuote(bid * CENT, ask * CENT, rng.choice(SIZES), rng.choice(SIZES))


def quote(rng, market):
    entries = [quote_entry(_quote(rng), series) for series in rng.sample(LEGS, rng.choice((1, 2, 3, 3)))]
    return commands.SetQuotes(rng.choice(OWNERS), entries)


def cancel_quotes(rng, market):
    scope = rng.choice(({}, {}, {"series": SERIES}, {"underlying": "XYZ"}, {"underlying": "ABC"}))
    return commands.CancelQuotes(rng.choice(OWNERS), [commands.Scope(**scope)])


def wait(rng, market):
    return rng.choice((0.001, 0.5, 0.999, 1, 1, 1, 2))


SPREADS = {spread: 12, replace_spread: 2, take_spread: 1, respond: 3, quote: 3, wait: 4}
AUCTIONS = {cross: 4, respond: 8, trading.new_order: 4, quote: 1, cancel_quotes: 2, wait: 1}
