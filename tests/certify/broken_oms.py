"""The example OMS, with one fault each: `python -m tests.certify.broken_oms FAULT [ARGUMENTS]`.

It runs only as a child process, because the QuickFIX binding can crash the process that imports it.
"""

import sys

from examples.oms.__main__ import FEATURES, main
from examples.oms.basics import Basics
from examples.oms.engine import Engine
from examples.oms.market_data import DELETE, MarketData
from examples.oms.orders import Blotter


def ignoring(exec_type, only_unsolicited=False):
    class Ignoring(Blotter):
        def apply(self, order, report):
            if report[150] != exec_type or (only_unsolicited and 41 in report):
                super().apply(order, report)

    return Ignoring


def mistaking(exec_type, other):
    class Mistaking(Blotter):
        def apply(self, order, report):
            super().apply(order, report | {150: other} if report[150] == exec_type else report)

    return Mistaking


class BlindToExecIds(Blotter):
    def receive(self, message):
        super().receive(message | {17: self.next_id()})


class KeepsFirstId(Blotter):
    def cancel(self, order):
        first = next(cl_ord_id for cl_ord_id, each in self._orders.items() if each is order)
        return super().cancel(order) | {41: first}


class ReusesId(Blotter):
    def chain(self, order):
        return {11: order.cl_ord_id, 41: order.cl_ord_id}


class ReplacesEarly(Blotter):
    def replace(self, order, changes):
        order.terms |= changes
        return super().replace(order, changes)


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


class RetriesRejects(Engine):
    def send(self, fields):
        self.last = fields
        super().send(fields)

    def fromApp(self, message, session_id):
        super().fromApp(message, session_id)
        if message.getField(150) == "8":
            self.send(self.last | {11: str(int(self.last[11]) + 1)})


FAULTS = {
    "books_poss_dup_twice": (BlindToExecIds, PassesOnPossDups),
    "books_poss_resend_twice": (BlindToExecIds, Engine),
    "drops_resent_fills": (Blotter, DropsPossDups),
    "never_resends": (Blotter, NeverResends),
    "answers_no_test_request": (Blotter, AnswersNoTestRequest),
    "ignores_restatement": (ignoring("D"), Engine),
    "ignores_bust": (ignoring("H"), Engine),
    "ignores_correction": (ignoring("G"), Engine),
    "ignores_unsolicited_cancel": (ignoring("4", only_unsolicited=True), Engine),
    "ignores_reject": (ignoring("8"), Engine),
    "takes_pending_for_cancelled": (mistaking("6", "4"), Engine),
    "cancels_with_stale_id": (KeepsFirstId, Engine),
    "reuses_cl_ord_id": (ReusesId, Engine),
    "replaces_early": (ReplacesEarly, Engine),
    "retries_rejects": (Blotter, RetriesRejects),
    "adds_leg_fills": (AddsLegFills, Engine),
    "ignores_deletes": (Blotter, Engine, IgnoresDeletes),
    "has_only_the_basics": (Blotter, Engine, Basics),
}

if __name__ == "__main__":
    blotter_class, engine_class, *features = FAULTS[sys.argv.pop(1)]
    blotter = blotter_class()
    main(blotter, engine_class(blotter.receive), features or FEATURES)
