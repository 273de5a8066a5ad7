"""An exchange that leaves a job for all but one order, and works its jobs late and across restarts."""

from matching.model.events import Ended, QuotePurged
from tests.matching.harness import Driver


class Sliced:
    """It must report what an exchange without jobs does. Only the ends of orders and quotes may come later."""

    def __init__(self, rulebook, reached):
        self.driver = Driver(rulebook, inline_limit=1)
        self._reached = reached
        self._owed = []

    def compare(self, expected, outcome):
        if isinstance(expected, str):
            assert outcome == expected
            return
        assert [event for event in outcome if not _may_wait(event)] == [e for e in expected if not _may_wait(e)]
        overdue = {event.order_id for event in self._owed if isinstance(event, Ended)}
        for event in outcome:
            if isinstance(event, Ended):
                overdue.discard(event.order_id)
            assert getattr(event, "order_id", None) not in overdue, "it came before the order's end was reported"
        self._reached["command during a job"] += bool(self._owed)
        self._owed += filter(_may_wait, expected)
        self._settle(outcome)

    def work(self, rng):
        jobs = self.driver.exchange.jobs
        if jobs and rng.random() < 0.5:
            self._reached["restart during a job"] += 1
            self.driver.restart()
        if jobs:
            self.driver.work(rng.randint(1, 2), rng.randrange(len(jobs)))
            self._settle(self.driver.events)

    def finish(self, steady):
        while self.driver.exchange.jobs:
            self.driver.work(3)
            self._settle(self.driver.events)
        assert _stored(self.driver) == _stored(steady)

    def _settle(self, events):
        for event in filter(_may_wait, events):
            self._owed.remove(event)
        assert self.driver.exchange.jobs or not self._owed


def _may_wait(event):
    return isinstance(event, Ended | QuotePurged)


def _stored(driver):
    return {key: (*order.state(), order.leaves, order.place, order.why) for key, order in driver.storage.orders.items()}
