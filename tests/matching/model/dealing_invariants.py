"""What holds of complex orders, auctions and market makers' quotes, after each step."""

from collections import Counter

from matching.model import commands, events
from matching.model.orders import HOUSE
from matching.model.prices import CENT
from matching.model.states import LuldState, Phase
from matching.timers import TimerKind
from tests.matching.model.picture import working


def _sign(terms):
    return 1 if terms.side == "buy" else -1


def _executions(step):
    """Each complex execution, with the leg reports that follow it."""
    found = []
    for event in step.events:
        if isinstance(event, events.ComplexTraded):
            found.append((event, []))
        elif isinstance(event, events.LegTraded):
            found[-1][1].append(event)
    return found


def legs_trade_together_and_in_ratio(step):
    """Each leg is reported, and the record of trades has just those contracts at just those prices."""
    owed = Counter()
    for whole, legs in _executions(step):
        assert [(each.order_id, each.leg, each.units) for each in legs] == [
            (whole.order_id, leg, whole.units) for leg in whole.terms.legs
        ]
        for each in legs if whole.owner != HOUSE else ():
            owed[whole.order_id, each.leg.series, each.price] += _sign(whole.terms) * each.leg.ratio * whole.units
    for trade in step.of(events.Traded):
        if trade.owner != HOUSE:
            owed[trade.order_id, trade.terms.series, trade.price] += _sign(trade.terms) * trade.quantity
    recorded = Counter()
    for trade in step.trades():
        for order_id, sign in ((trade.buy_order, 1), (trade.sell_order, -1)):
            if order_id:
                recorded[order_id, trade.series, trade.price] += sign * trade.quantity
    assert owed == recorded


def leg_prices_are_positive_and_add_up(step):
    for whole, legs in _executions(step):
        assert all(each.price > 0 and each.price % CENT == 0 for each in legs)
        assert sum(each.leg.ratio * each.price for each in legs) == whole.net_price
        assert sum(each.leg_notional * (1 if each.leg.ratio > 0 else -1) for each in legs) == whole.notional


def a_complex_order_keeps_to_its_limit_and_to_luld(step):
    for whole, _, luld, _ in step.with_state(events.ComplexTraded):
        if whole.terms.type == "limit":
            assert _sign(whole.terms) * (whole.terms.price - whole.net_price) >= 0
        else:
            assert luld is LuldState.NORMAL


def _open_strategies(market):
    for name, strategy in market.strategies.items():
        if strategy.option_class.phase is Phase.OPEN and not market.timers.due(TimerKind.STRATEGY_OPENING, name):
            yield strategy


def an_open_complex_book_has_nothing_to_trade(step):
    for strategy in _open_strategies(step.market):
        assert not strategy.market_orders()
        if strategy.bids.levels and strategy.asks.levels:
            assert max(strategy.bids.levels) < min(strategy.asks.levels)
        for order in (*strategy.bids.orders(), *strategy.asks.orders()):
            cost = _cost_of_a_unit(step.market, order.terms)
            assert cost is None or cost > _sign(order.terms) * order.terms.price, f"order {order.id} could leg in"


def _cost_of_a_unit(market, terms):
    cost = 0
    for series, ratio in terms.legs:
        book, bought = market.books[series], _sign(terms) * ratio
        level = (book.asks if bought > 0 else book.bids).best
        if level is None or level.quantity < abs(bought) or book.quote_through(level.price):
            return None
        cost += bought * level.price
    return cost


def only_working_orders_take_memory(step):
    market = step.market
    complex_orders = [order.terms for order in working(market).values() if order.terms.legs]
    assert set(market.strategies) == {terms.series for terms in complex_orders}
    legs = {(leg.series, terms.series) for terms in complex_orders for leg in terms.legs}
    assert {(series, name) for series, names in market.strategies_by_leg.items() for name in names} == legs
    assert market.leg_tops.keys() <= market.strategies_by_leg.keys()


def each_auction_is_announced_and_ends(step):
    market, running = step.market, set(step.before["auctions"])
    for event, phase, _, halted in step.with_state((events.AuctionStarted, events.AuctionEnded)):
        assert (phase, halted) == (Phase.OPEN, False)
        assert (event.auction_id in running) == isinstance(event, events.AuctionEnded)
        running ^= {event.auction_id}
    assert running == set(market.auctions)
    for auction in market.auctions.values():
        assert auction.order.leaves
        assert market.classes[auction.order.terms.underlying].phase is Phase.OPEN
        assert market.now < auction.ends == market.timers.due(TimerKind.AUCTION, str(auction.id))


def a_cross_is_taken_whole_and_its_agency_order_is_filled(step):
    if isinstance(step.command, commands.NewCross):
        assert len(step.of(events.Accepted)) in (0, 2)
        assert len(step.of((events.Accepted, events.Rejected))) == 2
    assert not [event for event in step.of((events.Ended, events.Cancelled)) if event.terms.role == "agency"]


def market_exhaust_keeps_to_the_quote_range(step):
    middles = {order_id: middle for _, order_id, middle, *_ in step.before["auctions"].values() if middle}
    for event in step.events:
        if isinstance(event, events.Traded) and event.order_id in middles:
            assert abs(event.price - middles[event.order_id]) <= step.market.rulebook.auction_quote_range
        elif isinstance(event, events.Restated):  # re-entered, with a new range
            middles.pop(event.order_id, None)
        elif isinstance(event, events.HaltChanged | events.PhaseChanged):
            return


def a_market_maker_knows_its_quotes(step):
    """What it has sent, less what it has withdrawn or been told is gone, is what works."""
    known = {
        (owner, terms.series, terms.side): terms
        for _, owner, terms, *_ in step.before["orders"].values()
        if terms.role == "quote" and owner != HOUSE
    }

    def drop(owner, covers):
        for key in [key for key, terms in known.items() if key[0] == owner and covers(terms)]:
            del known[key]

    for event in step.events:
        match event, step.command:
            case events.QuotesAnswered(owner, None), commands.SetQuotes(_, entries):
                for entry in entries:
                    drop(owner, commands.Scope(entry.series).covers)
                    known.update({(owner, entry.series, terms.side): terms for terms in entry.sides})
            case events.QuotesAnswered(owner, None), commands.CancelQuotes(_, scopes):
                for scope in scopes:
                    drop(owner, scope.covers)
            case events.QuotePurged(owner, terms), _:
                drop(owner, commands.Scope(terms.series).covers)
            case events.Busted() | events.Corrected(), _ if event.order_id not in step.before["orders"]:
                pass  # of an earlier quote
            case events.OrderEvent(_, owner, terms, status), _ if terms.role == "quote" and owner != HOUSE:
                if status not in ("new", "partially_filled"):
                    del known[owner, terms.series, terms.side]
    quotes = [each for each in working(step.market).values() if each.terms.role == "quote" and each.owner != HOUSE]
    assert sorted(known) == sorted((each.owner, each.terms.series, each.terms.side) for each in quotes)


DEALING_INVARIANTS = (
    legs_trade_together_and_in_ratio,
    leg_prices_are_positive_and_add_up,
    a_complex_order_keeps_to_its_limit_and_to_luld,
    an_open_complex_book_has_nothing_to_trade,
    only_working_orders_take_memory,
    each_auction_is_announced_and_ends,
    a_cross_is_taken_whole_and_its_agency_order_is_filled,
    market_exhaust_keeps_to_the_quote_range,
    a_market_maker_knows_its_quotes,
)
