"""What holds of the events of one step, each judged by the state at its own moment."""

from collections import defaultdict
from dataclasses import dataclass

from matching import commands, events
from matching.market import Market
from matching.orders import HOUSE
from matching.series import underlying_of
from matching.states import LuldState, Phase
from tests.matching.model.picture import working


@dataclass
class Step:
    command: object
    before: dict  # a picture
    events: list
    market: Market  # as it is afterwards

    def of(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    def with_state(self, kinds):
        """Each such order event, with its class's phase and LULD state then, and whether it was halted."""
        phases, luld = dict(self.before["phases"]), dict(self.before["luld"])
        halts = dict(self.before["halts"])
        for event in self.events:
            if isinstance(event, events.PhaseChanged):
                phases[event.underlying] = event.phase
            elif isinstance(event, events.LuldChanged):
                luld[event.underlying] = event.state
            elif isinstance(event, events.HaltChanged):
                halts[event.halt.id] = event.halt
            elif isinstance(event, kinds):
                name = underlying_of(event.terms.series)
                halted = any(halt.end is None and halt.underlying in (None, name) for halt in halts.values())
                yield event, phases.get(name, self.before["day"][2]), luld.get(name, LuldState.NORMAL), halted


def quantity_is_conserved(step):
    """The fills add up to what each order says, and an order stops working only when it is told so."""
    totals = {key: order[4:6] for key, order in step.before["orders"].items() if order[1] != HOUSE}
    for event in step.of(events.OrderEvent):
        if event.owner == HOUSE or isinstance(event, events.Rejected):
            continue
        if isinstance(event, events.Busted | events.Corrected):  # the ledger judges their totals
            was_working = totals.pop(event.order_id, None) is not None
            assert was_working or event.status not in ("new", "partially_filled")
            filled, notional = event.filled, event.notional
        else:
            filled, notional = (0, 0) if isinstance(event, events.Accepted) else totals.pop(event.order_id)
        if isinstance(event, events.Traded):
            filled, notional = filled + event.quantity, notional + event.quantity * event.price
        assert (event.filled, event.notional) == (filled, notional)
        assert filled <= event.terms.quantity
        assert (event.status == "filled") == (filled == event.terms.quantity)
        if event.status in ("new", "partially_filled"):
            totals[event.order_id] = filled, notional
    orders = working(step.market).values()
    assert totals == {order.id: (order.filled, order.notional) for order in orders if order.owner != HOUSE}
    assert all(0 < order.leaves == order.terms.quantity - order.filled for order in orders)


def each_trade_has_a_buyer_and_a_seller(step):
    trades = defaultdict(list)
    for event in step.of(events.Traded):
        trades[event.trade_id].append(event)
    for number, parties in enumerate(trades.values()):
        if parties[0].away_market or (number == 0 and isinstance(step.command, commands.FillOrder)):
            assert len(parties) == 1
        else:
            assert sorted(party.terms.side for party in parties) == ["buy", "sell"]
            assert len({(party.terms.series, party.quantity, party.price) for party in parties}) == 1


def nothing_trades_at_zero_or_off_a_limit(step):
    for trade in step.of(events.Traded):
        assert min(trade.price, trade.quantity) > 0
        assert not trade.terms.awaits_election
        if limit := trade.terms.price:
            assert trade.price <= limit if trade.terms.side == "buy" else trade.price >= limit


def nothing_trades_or_is_elected_unless_open(step):
    for _, phase, _, halted in step.with_state((events.Traded, events.Restated)):
        assert (phase, halted) == (Phase.OPEN, False)


def nothing_trades_through_an_away_quote(step):
    used = defaultdict(int)
    for trade in step.of(events.Traded):
        series, side = trade.terms.series, trade.terms.side
        quotes = step.before["away"][series][side] if series in step.before["away"] else []
        left = {(name, price): size - used[series, side, name] for name, price, size in quotes}
        for (_, price), size in left.items():
            assert not size or (trade.price <= price if side == "buy" else trade.price >= price)
        if trade.away_market:
            assert trade.terms.routable
            assert trade.quantity <= left[trade.away_market, trade.price]
            used[series, side, trade.away_market] += trade.quantity


def no_market_order_is_accepted_while_barred(step):
    for event, phase, luld, halted in step.with_state((events.Accepted, events.Replaced, events.Restated)):
        assert phase is not Phase.CLOSED
        if not (event.terms.price or event.terms.awaits_election):
            assert not halted or step.market.rulebook.queue_market_orders_in_halt
            assert phase is not Phase.OPEN or luld is LuldState.NORMAL


def a_fok_order_fills_in_full_or_not_at_all(step):
    killed = {event.order_id for event in step.of(events.Ended) if event.terms.time_in_force == "fok"}
    assert not any(trade.order_id in killed for trade in step.of(events.Traded))


def no_stop_waits_that_a_trade_elects(step):
    stops = [order.terms for order in working(step.market).values() if order.terms.awaits_election]
    for trade in step.of(events.Traded):
        for stop in stops:
            if stop.series == trade.terms.series and not trade.away_market:
                assert trade.price < stop.stop_price if stop.side == "buy" else trade.price > stop.stop_price


def a_standing_quote_is_never_found_missing(step):
    """Only an away quote can take a side of it off the book."""
    for event in step.of((events.Restated, events.Ended)):
        series = event.terms.series
        book = step.market.books[series]
        if book.standing_quote and not any(step.before["away"].get(series, {}).values()):
            opened = any(change.phase is Phase.OPEN for change in step.of(events.PhaseChanged))
            if opened or len(step.before["house"].get(series, ((), ()))[1]) == 2:
                assert event.why.reason not in ("NO_OFFER", "ZERO_BID_CONVERTED")


EVENT_INVARIANTS = (
    quantity_is_conserved,
    each_trade_has_a_buyer_and_a_seller,
    nothing_trades_at_zero_or_off_a_limit,
    nothing_trades_or_is_elected_unless_open,
    nothing_trades_through_an_away_quote,
    no_market_order_is_accepted_while_barred,
    a_fok_order_fills_in_full_or_not_at_all,
    no_stop_waits_that_a_trade_elects,
    a_standing_quote_is_never_found_missing,
)
