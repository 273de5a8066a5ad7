import pytest

from tests.interop.messages import BUY, OTHER_SERIES, SELL, SERIES, SETTINGS, enter, limit, market, rejected, traded
from tests.support.process import VenueProcess
from tests.support.quickfix import needs_quickfix
from tests.support.trader import HIGHER

pytestmark = needs_quickfix

AUCTION_SECONDS = 600  # so that only `advance` ends one
BOUGHT = {600: SERIES, 602: "1", 603: "OCC", 623: 1, 624: BUY, 564: "O", 654: "L1"}
SOLD = {600: "XYZ", 608: "OCXXXX", 609: "OPT", 611: "20351221", 612: 55, 623: 2, 624: SELL, 564: "C"}


@pytest.fixture(scope="module")
def own_venue(tmp_path_factory):
    settings = {
        "rules": {"market_exhaust": True},
        "auctions": {f"{kind}_seconds": AUCTION_SECONDS for kind in ("cola", "price_improvement", "exhaust")},
        "session_defaults": {"auction_notices": True, "reenter_orders": True},
    }
    with VenueProcess(tmp_path_factory.mktemp("venue"), SETTINGS | settings) as venue:
        yield venue


@pytest.fixture
def venue(own_venue):
    own_venue.perform("reset")
    return own_venue


def spread(cl_ord_id, price, side=BUY, legs=(BOUGHT, SOLD)):
    return {11: cl_ord_id, 54: side, 55: "XYZ", 167: "MLEG", 555: list(legs), 38: 10, 40: "2", 44: price}


def cross(name, price="1.05", side=SELL, quantity=10):
    parties = [{448: "FIRM", 447: "D", 452: 1}]
    sides = [{54: BUY, 11: f"{name}1", 453: parties, 38: 10, 528: "A"}, {54: side, 11: f"{name}2", 38: quantity}]
    return {548: name, 549: 1, 550: 0, 552: sides, 55: SERIES, 40: "2", 44: price}


def mass_quote(quote_id, bid="1.00"):
    entries = [{299: "E1", 55: SERIES, 133: "2.20", 135: 50}, {299: "E2", 55: HIGHER, 132: bid, 134: 50}]
    return {117: quote_id, 296: [{302: "S", 311: "XYZ", 304: 2, 295: entries}]}


def started(kind):
    return {35: "6", 28: "N", 58: kind}


def ended(notice):
    return {35: "6", 28: "C", 26: notice[23]}


def test_a_spread_through_its_cola_its_fills_a_replace_and_a_cancel(venue, broker, contra):
    broker.send("AB", spread("A", "-0.10", "B"))
    accepted, notice = broker.expect({150: "0", 442: 3, 54: "B", 44: "-0.10"}, started("COLA"))
    assert (accepted.every(600), accepted.every(564)) == ([SERIES, "XYZ"], ["O", "C"])
    assert (notice.every(600), notice.every(623), notice.every(624)) == ([SERIES, HIGHER], ["1", "2"], [BUY, SELL])
    contra.send("AB", spread("R", "-0.15", "C") | {23: notice[23], 38: 4})
    contra.expect(started("COLA"), {150: "0"})
    venue.perform("advance", seconds=AUCTION_SECONDS)
    _, bought, sold, _ = broker.expect(
        traded("A", 4, "-0.15", leaves=6) | {442: 3, 555: 2},
        {442: 2, 55: SERIES, 54: BUY, 32: 4, 77: "O", 555: 1, 654: "L1"},
        {442: 2, 55: "XYZ", 202: 55, 541: "20351221", 54: SELL, 32: 8, 77: "C", 555: None},
        ended(notice),
    )
    assert float(bought[31]) - 2 * float(sold[31]) == pytest.approx(-0.15)
    contra.expect({442: 3, 39: "2"}, {442: 2}, {442: 2}, ended(notice))
    broker.send("AC", spread("B", "-0.10", "B") | {41: "A", 38: 8})
    broker.send("AC", spread("C", "0", "B", [SOLD, BOUGHT]) | {41: "B"})
    broker.send("H", {11: "B", 55: "XYZ", 54: "B"})
    broker.send("F", {11: "D", 41: "B", 55: "XYZ", 54: "B"})
    broker.expect({150: "5", 151: 4, 555: 2}, {35: "9", 58: "ORDER_MISMATCH"}, {150: "I", 555: 2}, {150: "4", 555: 2})


def test_each_reject_of_a_spread(broker):
    cases = [
        ("INVALID_LEG_COUNT", 99, [BOUGHT]),
        ("INVALID_LEG_COUNT", 99, [{600: f"XYZ351221C0005{each}000", 624: BUY} for each in range(7)]),
        ("DUPLICATE_LEG", 99, [BOUGHT, BOUGHT]),
        ("INVALID_RATIO", 99, [BOUGHT, SOLD | {623: "1.5"}]),
        ("MIXED_UNDERLYINGS", 99, [BOUGHT, {600: OTHER_SERIES, 624: SELL}]),
        ("UNKNOWN_SERIES", 1, [BOUGHT, SOLD | {609: "SHARES"}]),
        ("UNSUPPORTED_ORDER", 11, [BOUGHT, SOLD | {624: "Z"}]),
    ]
    for number, (reason, code, legs) in enumerate(cases):
        broker.send("AB", spread(f"A{number}", "1.00", legs=legs))
        broker.expect(rejected(f"A{number}", reason, code) | {442: 3, 555: len(legs)})
    broker.send("AB", spread("B", "1.001"))
    broker.expect(rejected("B", "INVALID_PRICE", 99))


def test_a_cross_with_good_and_bad_responses(venue, broker, contra):
    broker.send("s", cross("X"))
    *_, notice = broker.expect({11: "X1", 548: "X", 528: "A"}, {11: "X2", 150: "0"}, started("PRICE_IMPROVEMENT"))
    contra.expect({35: "6", 55: SERIES, 54: BUY, 38: 10, 44: "1.05"})
    contra.send("D", limit("R", SELL, 4, "1.04") | {23: notice[23]})
    contra.send("D", limit("SAME", BUY, 4, "1.04") | {23: notice[23]})
    contra.send("D", limit("LOST", SELL, 4, "1.04") | {23: "none"})
    contra.expect({11: "R", 150: "0"}, rejected("SAME", "INVALID_RESPONSE", 99), rejected("LOST", "NO_AUCTION", 99))
    broker.send("F", {11: "C", 41: "X1", 55: SERIES, 54: BUY})
    broker.expect({35: "9", 102: 2, 58: "IN_AUCTION"})
    venue.perform("advance", seconds=AUCTION_SECONDS)
    broker.expect(
        traded("X1", 4, "1.04", leaves=6),
        traded("X1", 6, "1.05", leaves=0, filled=10, average="1.046"),
        traded("X2", 6, "1.05", leaves=4),
        {11: "X2", 150: "4", 58: "AUCTION_OVER"},
        ended(notice),
    )
    contra.expect(traded("R", 4, "1.04", leaves=0), ended(notice))


def test_each_reject_of_a_cross(venue, broker):
    venue.perform("quote", series=SERIES, bid="1.00", ask="1.10")
    for reason, code, message in [
        ("INVALID_CROSS", 99, cross("A", side=BUY)),
        ("UNEQUAL_SIDES", 13, cross("B", quantity=9)),
        ("OUTSIDE_NBBO", 99, cross("C", "1.11")),
        ("UNSUPPORTED_ORDER", 11, cross("D") | {59: "1"}),
    ]:
        broker.send("s", message)
        broker.expect(*(rejected(side[11], reason, code) for side in message[552]))


def test_market_exhaust_and_reentry(venue, broker):
    venue.perform("away_quote", series=SERIES, ask="1.10", ask_size=4)
    _, notice = enter(broker, market("A", BUY, 10), started("MARKET_EXHAUST") | {44: None})
    venue.perform("advance", seconds=2 * AUCTION_SECONDS)
    broker.expect(
        traded("A", 4, "1.10", leaves=6),
        ended(notice),
        started("PROVISIONAL_AUCTION"),
        {35: "6", 28: "C"},
        {150: "D", 378: 8, 58: "ORDER_REENTERED"},
        {150: "4", 58: "NO_OFFER"},
    )


def test_quotes_with_their_answers_fills_and_purge(venue, broker, contra):
    broker.send("i", mass_quote("BAD", "1.01"))
    broker.send("i", mass_quote("M"))
    broker.expect({35: "b", 297: 5, 300: 8, 302: "S", 299: "E2", 368: 8}, {35: "b", 117: "M", 297: 0})
    named = {55: "XYZ", 461: "OCXXXX", 541: "20351221", 202: 50}
    broker.send("S", {117: "BAD", **named, 132: "2.20", 133: "2.20", 134: 5, 135: 5})
    broker.send("S", {117: "Q", 1: "ACCT", **named, 132: "2.00", 133: "2.20", 134: 5, 135: 5})
    broker.expect({35: "AI", 297: 5, 58: "CROSSED_QUOTE"}, {35: "AI", 117: "Q", 297: 0, 132: "2.00"} | named)
    enter(contra, market("A", BUY, 2), traded("A", 2, "2.20", leaves=0))
    broker.expect(traded("Q", 2, "2.20", leaves=3) | named)
    broker.send("Z", {117: "C", 298: 1, 295: [{55: HIGHER}]})
    broker.send("Z", {117: "C", 298: 3, 295: [{55: "[N/A]", 711: [{311: "ABC"}]}]})
    broker.send("Z", {117: "C", 298: 2})
    broker.expect(*({35: "AI", 297: status} for status in (1, 3, 5)))
    venue.perform("halt", underlying="XYZ")
    broker.expect({35: "AI", 117: "Q", 297: 6, 1: "ACCT", 58: "QUOTE_PURGED"} | named)
    broker.send("Z", {117: "C", 298: 4})
    broker.expect({35: "AI", 297: 4})


def test_all_of_it_is_accepted_again_in_a_resend(venue, broker):
    def run():
        broker.send("i", mass_quote("BAD", "1.01"))
        broker.send("i", mass_quote("M"))
        broker.send("S", {117: "Q", 55: SERIES, 133: "2.20", 135: 50})
        broker.send("AB", spread("A", "0.20") | {59: "3"})
        broker.send("s", cross("B"))
        broker.send("AB", spread("C", "0.10"))
        return broker.read()

    first = run()
    assert {message[35] for message in first} == {"b", "AI", "8", "6"}
    venue.perform("reset")
    venue.perform("fault", session=broker.comp_id, kind="drop", count=len(first))
    again = run() + broker.read()
    assert {message.get(43) for message in again} == {"Y"}
    for tag in (35, 11, 442, 600, 654, 299, 297):
        assert [message.every(tag) for message in again] == [message.every(tag) for message in first]


def test_the_venue_takes_the_groups_that_quickfix_resends(venue, broker):
    venue.perform("fault", session=broker.comp_id, kind="drop_inbound", count=3)
    broker.send("i", mass_quote("M"))
    broker.send("s", cross("X"))
    broker.send("AB", spread("A", "0.10"))
    cross_answers = {11: "X1", 150: "0"}, {11: "X2", 150: "0"}, started("PRICE_IMPROVEMENT")
    broker.expect({35: "b", 297: 0}, *cross_answers, {11: "A", 150: "0", 555: 2}, started("COLA"))
    assert [message[35] for message in broker.sent if message.get(43) == "Y" and message[35] != "4"] == ["i", "s", "AB"]
