"""The example OMS, with one fault each: `python -m tests.certify.broken_oms FAULT [ARGUMENTS]`.

It runs only as a child process, because the QuickFIX binding can crash the process that imports it.
"""

import sys

from examples.oms.__main__ import FEATURES, main
from examples.oms.basics import Basics
from examples.oms.engine import Engine
from examples.oms.market_data import DELETE, MarketData
from examples.oms.orders import Blotter


class IgnoresBusts(Blotter):
    def apply(self, order, report):
        if report[150] != "H":
            super().apply(order, report)


class BlindToExecIds(Blotter):
    def receive(self, message):
        super().receive(message | {17: self.next_id()})


class AddsLegFills(Blotter):
    def is_of_a_leg(self, report):
        return False


class IgnoresDeletes(MarketData):
    def apply(self, entry):
        if entry.get(279) != DELETE:
            super().apply(entry)


class PassesOnPossDups(Engine):
    """It counts a fill only when that comes again, so the repeat is not too low."""

    def fromApp(self, message, session_id):
        super().fromApp(message, session_id)
        if message.getField(150) == "F" and not message.getHeader().isSetField(43):
            self.session.setNextTargetMsgSeqNum(int(message.getHeader().getField(34)) - 1)


class DropsPossDups(Engine):
    def fromApp(self, message, session_id):
        if not message.getHeader().isSetField(43):
            super().fromApp(message, session_id)


class NeverResends(Engine):
    """Whatever is asked for, QuickFIX is shown a request for the Logon, which the venue already has."""

    def fromAdmin(self, message, session_id):
        if message.getHeader().getField(35) == "2":
            message.setField(7, "1")
            message.setField(16, "1")


class AnswersNoTestRequest(Engine):
    """It lets the first answer through, or the venue would wait 10 seconds for that before it starts the test."""

    answered = False

    def toAdmin(self, message, session_id):
        if self.answered:
            message.removeField(112)
        self.answered |= message.isSetField(112)


FAULTS = {
    "books_poss_dup_twice": (BlindToExecIds, PassesOnPossDups),
    "drops_resent_fills": (Blotter, DropsPossDups),
    "never_resends": (Blotter, NeverResends),
    "answers_no_test_request": (Blotter, AnswersNoTestRequest),
    "ignores_bust": (IgnoresBusts, Engine),
    "adds_leg_fills": (AddsLegFills, Engine),
    "ignores_deletes": (Blotter, Engine, IgnoresDeletes),
    "has_only_the_basics": (Blotter, Engine, Basics),
}

if __name__ == "__main__":
    blotter_class, engine_class, *features = FAULTS[sys.argv.pop(1)]
    blotter = blotter_class()
    main(blotter, engine_class(blotter.receive), features or FEATURES)
