"""The state machine. New moves go in a MOVES table, and new invariants in an INVARIANTS tuple."""

from hypothesis import note
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule

from matching.model.commands import CancelOnDisconnect, Close, Command, Forbidden, HaltClass, Impossible, PreOpen
from tests.matching.harness import Driver
from tests.matching.model import control, dealing, reach, trading
from tests.matching.model.book_invariants import BOOK_INVARIANTS
from tests.matching.model.dealing_invariants import DEALING_INVARIANTS
from tests.matching.model.event_invariants import EVENT_INVARIANTS, Step
from tests.matching.model.feed import Subscription
from tests.matching.model.ledger import Ledger
from tests.matching.model.picture import differences, picture
from tests.matching.model.sliced import Sliced

# One draw a rule: drawing each field from hypothesis would cost more than the exchange does.
RANDOMS = st.randoms(use_true_random=True)


class ExchangeMachine(RuleBasedStateMachine):
    """Three exchanges take the same commands. One never restarts, one does, and one also puts off its jobs."""

    def __init__(self, rulebook, reached):
        super().__init__()
        self.steady, self.restarted = Driver(rulebook), Driver(rulebook)
        self.reached = reached
        self.sliced = Sliced(rulebook, reached)
        self.ledger = Ledger()
        self.picture = picture(self.steady.market)
        self.subscription = Subscription(self.steady.exchange)
        self.steady.listen = self.subscription.follow
        self.subscription.follow(self.steady.market)

    @rule(rng=RANDOMS)
    def trade(self, rng):
        self._make(rng, trading.MOVES, 6)
        self._make(rng, trading.AMENDMENTS, 3)

    @rule(rng=RANDOMS)
    def disturb(self, rng):
        self._make(rng, control.MOVES, 2)
        self._make(rng, trading.MOVES, 5)

    @rule(rng=RANDOMS)
    def trade_through_luld(self, rng):
        self._recover()
        self._make(rng, {control.stock: 3, control.force_luld: 1}, 2)
        self._make(rng, trading.MOVES, 8)

    @rule(rng=RANDOMS)
    def reopen(self, rng):
        self._step(rng.choice((PreOpen(), PreOpen("XYZ"), HaltClass("XYZ"), HaltClass("XYZ"), Close())))
        self._make(rng, trading.MOVES, 8)
        self._make(rng, dealing.SPREADS, 4 * self.steady.rulebook.complex_orders)
        self._recover()
        self._make(rng, trading.MOVES, 4)

    @rule(rng=RANDOMS)
    def deal(self, rng):
        """Start auctions and rest spreads, and let anything at all happen to them."""
        self._recover()
        spreads = rng.random() < (0.6 if self.steady.rulebook.complex_orders else 0.1)
        moves = dealing.SPREADS if spreads else dealing.AUCTIONS
        self._make(rng, {dealing.quote: 3, dealing.cancel_quotes: 1}, 1)
        self._make(rng, moves, 6)
        if rng.random() < 0.3:
            self.restart()
        self._make(rng, rng.choice((control.MOVES, trading.MOVES, trading.MOVES, trading.AMENDMENTS)), 2)
        self._make(rng, moves, 3)
        self._make(rng, {dealing.wait: 1}, 1)

    @rule(rng=RANDOMS)
    def end_many(self, rng):
        """Leave jobs, and go on trading between their slices."""
        self._recover()
        self._make(rng, rng.choice((trading.MOVES, dealing.SPREADS, dealing.AUCTIONS)), 6)
        self._step(rng.choice((Close(), Close("XYZ"), *map(CancelOnDisconnect, trading.OWNERS))))
        for _ in range(3):
            self._make(rng, rng.choice((trading.MOVES, trading.AMENDMENTS)), 2)
            self.sliced.work(rng)
            assert not differences(self.picture, picture(self.sliced.driver.market)), "a slice changed the market"

    def teardown(self):
        self.sliced.finish(self.steady)

    @rule()
    def restart(self):
        self.restarted.restart()
        self.reached["restart"] += 1
        self.reached.update(f"restart:{auction.kind}" for auction in self.restarted.market.auctions.values())
        self.subscription.equals_the_snapshot(self.restarted.exchange)
        assert not differences(self.picture, picture(self.restarted.market)), "a restart changed something"

    def _recover(self):
        for _ in range(10):
            if (command := control.towards_normal(self.steady.market)) is None:
                return
            self._step(command)
        raise AssertionError("the class never reopened")

    def _make(self, rng, moves, count):
        for move in rng.choices(list(moves), list(moves.values()), k=count):
            self._step(move(rng, self.steady.market))

    def _step(self, command):
        note(f"#   {command}")
        outcome = _carry_out(self.steady, command)
        market, before = self.steady.market, self.picture
        self.picture = picture(market)
        assert _carry_out(self.restarted, command) == outcome, f"a restart changed the answer to {command}"
        self.sliced.compare(outcome, _carry_out(self.sliced.driver, command))
        assert not differences(self.picture, picture(self.sliced.driver.market)), "a job left something behind"
        if isinstance(outcome, str):
            self.reached[outcome] += 1
            assert not differences(before, self.picture), f"{command} was refused, but changed something"
            return
        self.reached.update(reach.labels(outcome))
        step = Step(command, before, outcome, market)
        self.ledger.book(step)
        for event_invariant in (*EVENT_INVARIANTS, *DEALING_INVARIANTS):
            event_invariant(step)
        for book_invariant in BOOK_INVARIANTS:
            book_invariant(market)
        self.subscription.equals_the_resting_orders(market)


def _carry_out(driver, command):
    """The events, or the kind of refusal."""
    try:
        driver.apply(command) if isinstance(command, Command) else driver.advance(command)
    except (Impossible, Forbidden) as refusal:
        return type(refusal).__name__
    return driver.events
