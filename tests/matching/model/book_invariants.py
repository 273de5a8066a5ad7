"""What holds of every book between two commands."""

from matching.model.orders import BY_TIME, HOUSE, group_key
from matching.model.states import Phase
from tests.matching.model.picture import complex_sides, held_by, sides, working, working_of


def _open_books(market):
    return [book for book in market.books.values() if book.option_class.phase is Phase.OPEN]


def levels_equal_their_orders(market):
    pairs = ([strategy.bids, strategy.asks] for strategy in market.strategies.values())
    for each in (*map(sides, market.books.values()), *pairs):
        for side, highest_first in zip(each, (True, False, False, True), strict=False):
            assert [level.price for level in side] == sorted(side.levels, reverse=highest_first)
            assert side.best is next(iter(side), None)
            for level in side:
                assert 0 < level.quantity == sum(order.leaves for order in level)
                held = [order for holding in level.holdings.values() for order in holding.orders.values()]
                assert list(level) == sorted(held, key=BY_TIME)
                assert len(level) == len(held)
                assert level.first().priority == min(order.priority for order in level)


def each_working_order_waits_in_one_place(market):
    waiting = [order.id for order in working(market).values() if order.place == "manual"]
    for book in market.books.values():
        waiting += [order.id for order in book.market_orders()]
        waiting += [order.id for side in sides(book) for order in side.orders()]
    waiting += [order.id for side in complex_sides(market) for order in side.orders()]
    waiting += [order.id for strategy in market.strategies.values() for order in strategy.market_orders()]
    waiting += [order.id for auction in market.auctions.values() for order in held_by(auction)]
    assert sorted(waiting) == sorted(working(market))


def each_working_order_is_in_its_group(market):
    for owner, participant in market.participants.items():
        groups = participant.groups_of(None)
        members = [order for group in groups for order in market.members(group)]
        assert sorted(order.id for order in members) == [order.id for order in working_of(market, owner)]
        assert participant.working == len(members) == sum(group.count for group in groups)
        assert all(group_key(order.terms) == group_key(order.group.terms) for order in members)


def only_lasting_orders_wait(market):
    for order in working(market).values():
        terms, phase = order.terms, market.classes[order.terms.underlying].phase
        assert terms.time_in_force not in ("ioc", "fok")
        assert not 0 < terms.expire_time <= market.now
        assert not 0 < terms.expire_date < market.trade_date.toordinal()
        if phase is Phase.OPEN:
            assert terms.time_in_force != "opening"
            assert order.place != "opening" or terms.legs  # a strategy has its own opening
        if phase is Phase.CLOSED:
            assert terms.time_in_force in ("gtc", "gtd")


def an_open_book_is_never_crossed(market):
    for book in _open_books(market):
        if book.bids.levels and book.asks.levels:
            assert max(book.bids.levels) < min(book.asks.levels)


def no_stop_waits_that_the_quote_elects(market):
    for book in _open_books(market):
        if book.stops:
            assert not any(bid >= stop for bid in book.bids.levels for stop in book.stops.buys.levels)
            assert not any(ask <= stop for ask in book.asks.levels for stop in book.stops.sells.levels)


def a_halted_class_is_not_open(market):
    assert not any(market.halts_on(book.option_class) for book in _open_books(market))


def a_standing_quote_shows_in_full(market):
    for book in _open_books(market):
        if book.standing_quote:
            assert not any(order.filled for side in sides(book) for order in side.orders() if order.owner == HOUSE)


BOOK_INVARIANTS = (
    levels_equal_their_orders,
    each_working_order_waits_in_one_place,
    each_working_order_is_in_its_group,
    only_lasting_orders_wait,
    an_open_book_is_never_crossed,
    no_stop_waits_that_the_quote_elects,
    a_halted_class_is_not_open,
    a_standing_quote_shows_in_full,
)
