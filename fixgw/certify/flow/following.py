"""Keeps up with the session under test, by feeding its events to the ledger, the wire's checks and the evidence."""

import time
from collections import Counter
from collections.abc import Sequence
from contextlib import closing, suppress
from itertools import takewhile
from queue import Empty
from typing import Any

from fixgw.certify.blotter import Blotter, BlotterError, Row
from fixgw.certify.conversation import Conversation
from fixgw.certify.flow.checks import LOST_REPORT
from fixgw.certify.flow.evidence import Evidence, Exercise, Reading
from fixgw.certify.flow.grading import Grader
from fixgw.certify.flow.ledger import Ledger
from fixgw.certify.flow.staging import Staged
from fixgw.certify.flow.wire import Wire
from fixgw.server.errors import ControlError
from fixgw.settings.values import shown
from fixgw.venue.events import Noticed, Received, Sent, Served, VenueEvent
from fixgw.venue.venue import Venue
from fixgw.wire.tags import Tag

_SKIPS_TOLD = 10


class Follower:
    """Only the runner's thread uses it, but for `attach`."""

    def __init__(self, conversation: Conversation) -> None:
        self._certification = conversation.certification
        self._oms = conversation.oms
        self._venue = conversation.venue
        saved = self._certification.saved
        self.ledger = Ledger()
        self.wire = Wire(self.ledger, saved.get("wire", {}))
        self.evidence = Evidence(saved.get("evidence", {}))
        self.grader = Grader(self._oms, self.ledger, self.wire, self.evidence)
        self.applied: Counter[str] = Counter()  # How often each check has been. Only the venue's thread uses it.
        self._urgent = 0  # The number of the last report that a check caused.

    def as_json(self) -> dict[str, Any]:
        return {"wire": self.wire.as_json(), "evidence": self.evidence.as_json()}

    def attach(self, venue: Venue) -> None:
        """On the venue's thread. After a restart, it reads the earlier messages from the journal."""
        inbox = self._certification.inbox

        def listen(events: Sequence[VenueEvent]) -> None:
            if staged := [each for each in events if isinstance(each, Staged)]:
                inbox.put([*staged])

        venue.events.listeners.append(listen)
        if self._certification.scores.resumed is None:
            return
        for _ in range(inbox.qsize()):  # The journal has their messages too.
            inbox.get()
        self.wire.logged_on = self._oms.is_logged_on(venue)
        self._read_journal(venue)
        self.applied.update(each.check for each in self.evidence.exercises)

    def catch_up(self, seconds: float = 0.0) -> None:
        """Take the events that have come, after waiting so long for the first. Then ask how far the OMS has read."""
        inbox = self._certification.inbox
        with suppress(Empty):
            for _ in range(max(1, inbox.qsize())):  # Only what is there now: a flood would never let it empty.
                for event in inbox.get(timeout=seconds) or ():
                    self._note(event)
        if self.wire.logged_on and (test_id := self.wire.probes.next_id(self.ledger.reports, self._urgent)):
            self.tell("test_request", id=test_id)

    def tell(self, action: str, **arguments: str) -> None:
        with suppress(ControlError):  # The connection has just ended, and that event is still in the inbox.
            self._venue.perform(action, {"session": self._oms.name, **arguments})

    def ask_for_an_order_again(self) -> bool:
        """Send a ResendRequest for the latest order, if it was accepted. A faulty OMS answers with a new order."""
        order = self.ledger.orders[-1] if self.ledger.orders and self.wire.logged_on else None
        if order is None or not any(entry.event == "accepted" for entry in order.entries):
            return False
        self.tell("resend_request", begin=self._oms.dialect.read(order.entries[0].raw)[Tag.MSG_SEQ_NUM])
        return True

    def await_reading(self, seconds: float) -> None:
        """Until the OMS has read all that has been sent to it so far, or has gone."""
        deadline = time.monotonic() + seconds
        self.catch_up()
        self._urgent = self.ledger.reports
        while self.wire.logged_on and self.wire.probes.read() < self._urgent and time.monotonic() < deadline:
            self.catch_up(0.05)

    def try_out(self, blotter: Blotter) -> Counter[str] | None:
        """The counts that `compare` would give, with how many checks would be `unconfirmed`. None if it is unusable."""
        trial = Evidence(self.evidence.as_json())
        try:
            counts, _ = self._weigh(trial, blotter)
        except BlotterError:
            return None
        confirmed = {each.check for each in trial.exercises if each.confirmed}
        counts["unconfirmed"] = len({each.check for each in trial.exercises} - confirmed)
        return counts

    def compare(self, blotter: Blotter) -> Counter[str]:
        """Gives how many orders are right, wrong, absent and so on. Raises BlotterError."""
        counts, strangers = self._weigh(self.evidence, blotter)
        self.grader.problem = None
        first = f", such as {shown(strangers[0].cl_ord_id)} in {strangers[0].place}" if strangers else ""
        remarks = {
            "absent": "Orders that the blotter lacks: {}",
            "in_flight": "Orders that it shows as they were earlier, or as pending: {}",
            "not_compared": "Complex orders, which the dialect reports only by the leg, and are not compared: {}",
            "unknown": "Rows of no order that the venue has had: {}",
        }
        self.grader.remarks = [
            f"{text.format(counts[key])}{first if key == 'unknown' else ''}."
            for key, text in remarks.items()
            if counts[key]
        ]
        if skipped := blotter.skipped:
            more = f"; and {len(skipped) - _SKIPS_TOLD} more" if len(skipped) > _SKIPS_TOLD else ""
            self.grader.remarks.append(f"Not read as orders: {'; '.join(skipped[:_SKIPS_TOLD])}{more}.")
        return counts

    def _weigh(self, evidence: Evidence, blotter: Blotter) -> tuple[Counter[str], list[Row]]:
        self.catch_up()  # The ledger must be at least as new as the blotter.
        orders = self.ledger.orders
        rows, strangers = blotter.match({order: order.chain for order in orders})
        comparable = {order: row for order, row in rows.items() if order.comparable}
        for exercise in evidence.exercises:
            exercise.doubt = "the blotter has no row for it"
        counts = evidence.weigh(comparable, Reading(self.wire.probes.read()), self._oms.dialect)
        counts.update(absent=len(orders) - len(rows), unknown=len(strangers), not_compared=len(rows) - len(comparable))
        return counts, strangers

    def _read_journal(self, venue: Venue) -> None:
        dialect = self._oms.dialect
        with closing(venue.store.journal.rows(0, session=self._oms.name)) as rows:
            for row in (each for each in rows if each.session == self._oms.name):
                for kind, raw in zip(row.kinds, row.frames(), strict=True):
                    if kind == "i":
                        self.ledger.received(dialect.read(raw), dialect.definition)
                    elif kind == "o":
                        self.ledger.sent(dialect.read(raw), dialect.definition, row.time / 1000)
        # A power cut may have cost the store its last turns.
        orders, evidence = self.ledger.by_cl_ord_id, self.evidence
        evidence.wrong = {name: each for name, each in evidence.wrong.items() if name in orders}
        evidence.exercises = [
            each for each in evidence.exercises if each.order in orders and each.last < len(orders[each.order].entries)
        ]
        self._urgent = self.ledger.reports
        if not self.wire.recovered:
            for each in evidence.of(LOST_REPORT):  # The restart has hidden the gap, so another report is lost.
                evidence.exercises.remove(each)

    def _note(self, event: VenueEvent) -> None:
        dialect = self._oms.dialect
        match event:
            case Staged():
                self._note_staged(event)
            case _ if not self._oms.takes_part_in(event):
                pass
            case Received(raw=raw):
                message = dialect.read(raw)
                self.ledger.received(message, dialect.definition)
                self.wire.received(message)
            case Served(raw=raw):
                self.wire.served(dialect.read(raw))
            case Sent(raw=raw, again=False):
                self.ledger.sent(dialect.read(raw), dialect.definition, time.time())
            case Sent(raw=raw) if self.wire.lost:
                self.wire.resent(dialect.read(raw))
            case Noticed(notice=notice):
                self.wire.noticed(notice)

    def _note_staged(self, staged: Staged) -> None:
        order = self.ledger.by_cl_ord_id.get(staged.cl_ord_id)
        caused = list(takewhile(lambda entry: entry.seq in staged.seqs, reversed(order.entries if order else [])))
        if not (order and caused):  # Its ClOrdID(11) stood in an earlier, invalid message. Another order must do.
            self._venue.call(lambda _: self.applied.subtract([staged.check]))
            return
        last, count = caused[0], len(order.entries)
        self.evidence.exercises.append(Exercise(staged.check, order.name, count - len(caused), count - 1))
        self._urgent = last.number
        if staged.check == LOST_REPORT:
            self.wire.lost = last
            self.wire.probes.send_again()  # The OMS sees the gap only when another message comes.
