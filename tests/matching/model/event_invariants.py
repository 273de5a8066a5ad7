"""What holds of the events of one step, each judged by the state at its own moment."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from matching.market import Market
from matching.model import commands, events
from matching.model.orders import CROSS_SIDES, HOUSE
from matching.model.states import LuldState, Phase
from tests.matching.harness import OTHER_SIDE
from tests.matching.model.picture import working


@dataclass
class Step:
    command: object
    before: dict  # a picture
    events: list
    market: Market  # as it is afterwards

    def of(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    def trades(self):
        """Those that it added to the record."""
        return map(
            self.market.find_trade, range(self.before["counters"].trade_id + 1, self.market.counters.trade_id + 1)
        )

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
                name = event.terms.underlying
                halted = any(halt.end is None and halt.underlying in (None, name) for halt in halts.values())
                yield event, phases.get(name, self.before["day"][2]), luld.get(name, LuldState.NORMAL), halted


def quantity_is_conserved(step):
    """The fills add up to what each order says, and an order stops working only when it is told so."""
    totals = {key: order[4:6] for key, order in step.before["orders"].items() if order[1] != HOUSE}
    for event in step.of(events.OrderEvent):
        if event.owner == HOUSE or isinstance(event, events.LegTraded):
            continue
        if isinstance(event, events.Rejected) and (event.status != "rejected" or event.order_id not in totals):
            continue
        if event.terms.role == "quote" and event.order_id > step.before["counters"].order_id:
            totals.setdefault(event.order_id, (0, 0))  # a quote's sides are not acknowledged one by one
        if isinstance(event, events.Busted | events.Corrected):  # the ledger judges their totals
            was_working = totals.pop(event.order_id, None) is not None
            assert was_working or event.status not in ("new", "partially_filled")
            filled, notional = event.filled, event.notional
        else:
            filled, notional = (0, 0) if isinstance(event, events.Accepted) else totals.pop(event.order_id)
        if isinstance(event, events.Traded):
            filled, notional = filled + event.quantity, notional + event.quantity * event.price
        elif isinstance(event, events.ComplexTraded):
            filled, notional = filled + event.units, notional + event.units * event.net_price
        assert (event.filled, event.notional) == (filled, notional)
        assert filled <= event.terms.quantity
        assert (event.status == "filled") == (filled == event.terms.quantity)
        if event.status in ("new", "partially_filled"):
            totals[event.order_id] = filled, notional
    orders = working(step.market).values()
    for order in orders:
        if order.owner != HOUSE:
            reported = totals.pop(order.id, (0, 0) if order.terms.role == "quote" else None)
            assert reported == (order.filled, order.notional)
    assert all(step.market.find(order_id).terms.role == "quote" for order_id in totals)
    assert all(0 < order.leaves == order.terms.quantity - order.filled for order in orders)


def each_trade_has_a_buyer_and_a_seller(step):
    trades = defaultdict(list)
    for event in step.of(events.Traded):
        trades[event.trade_id].append(event)
    for number, parties in enumerate(trades.values()):
        if parties[0].away_market or (number == 0 and isinstance(step.command, commands.FillOrder)):
            assert len(parties) == 1
        elif len(parties) == 1:
            trade = step.market.find_trade(parties[0].trade_id)
            contra = trade.order_on(OTHER_SIDE[parties[0].terms.side])
            assert contra in {whole.order_id for whole in step.of(events.ComplexTraded)}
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
    for _, phase, _, halted in step.with_state((events.Traded, events.ComplexTraded, events.Restated)):
        assert (phase, halted) == (Phase.OPEN, False)


def _away_quotes(step, series, side):
    """Those that face one side, as they stood once the step's own quote was set."""
    quotes = step.before["away"].get(series, {}).get(side, [])
    if isinstance(command := step.command, commands.SetAwayQuote) and command.series == series:
        new = command.quote
        price, size = (new.ask, new.ask_size) if side == "buy" else (new.bid, new.bid_size)
        return [quote for quote in quotes if quote[0] != command.market] + [(command.market, price, size)] * bool(price)
    return quotes


def nothing_trades_through_an_away_quote(step):
    """A cross was stopped at a price inside the NBBO, and keeps that guarantee when the away markets move."""
    used, trades = defaultdict(int), step.of(events.Traded)
    stopped = {trade.trade_id for trade in trades if trade.terms.role == "agency" and trade.price == trade.terms.price}
    parties = Counter(trade.trade_id for trade in trades)
    for trade in trades:
        series, side, role = trade.terms.series, trade.terms.side, trade.terms.role
        if role == "agency" or (trade.trade_id in stopped and role in ("initiator", "response")):
            continue
        # The other side of a leg has no event of this kind.
        is_leg = parties[trade.trade_id] == 1 and not trade.away_market and step.of(events.ComplexTraded)
        for way in (OTHER_SIDE[side], side) if is_leg else (side,):
            left = {
                (name, price): size - used[series, way, name] for name, price, size in _away_quotes(step, series, way)
            }
            for (_, price), size in left.items():
                assert not size or (trade.price <= price if way == "buy" else trade.price >= price)
        if trade.away_market:
            assert trade.terms.routable
            assert trade.quantity <= left[trade.away_market, trade.price]
            used[series, side, trade.away_market] += trade.quantity


def no_market_order_is_accepted_while_barred(step):
    for event, phase, luld, halted in step.with_state((events.Accepted, events.Replaced, events.Restated)):
        assert phase is not Phase.CLOSED
        if event.terms.type in ("market", "stop") and not event.terms.awaits_election:
            assert not halted or step.market.rulebook.queue_market_orders_in_halt
            assert phase is not Phase.OPEN or luld is LuldState.NORMAL


def a_fok_order_fills_in_full_or_not_at_all(step):
    killed = {event.order_id for event in step.of(events.Ended) if event.terms.time_in_force == "fok"}
    assert not any(trade.order_id in killed for trade in step.of((events.Traded, events.ComplexTraded)))


def no_stop_waits_that_a_trade_elects(step):
    stops = [order.terms for order in working(step.market).values() if order.terms.awaits_election]
    stopped = step.of((events.HaltChanged, events.PhaseChanged))
    for trade in step.of(events.Traded):
        for stop in () if stopped and trade.terms.role in CROSS_SIDES else stops:  # a halt cut that auction short
            if stop.series == trade.terms.series and not trade.away_market:
                assert trade.price < stop.stop_price if stop.side == "buy" else trade.price > stop.stop_price


def a_standing_quote_is_never_found_missing(step):
    """Only an away quote can take a side of it off the book."""
    for event in step.of((events.Restated, events.Ended)):
        series = event.terms.series
        book = step.market.books.get(series)
        if book and book.standing_quote and not any(step.before["away"].get(series, {}).values()):
            opened = any(change.phase is Phase.OPEN for change in step.of(events.PhaseChanged))
            _, shown = step.before["quotes"].get(series, (None, ()))
            if opened or sum(owner == HOUSE for owner, _ in shown) == 2:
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
