"""What a client does that would hurt it at a real exchange, and what to change."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto

import structlog

from fixgw.venue.clock import iso_time

MOST_FINDINGS = 1000
_LONGEST_TEXT = 500  # a finding may quote the client, whose text can be of any length

log = structlog.get_logger()


class FindingKind(StrEnum):
    REUSED_CLORDID = auto()
    STALE_ORIGCLORDID = auto()
    CANCEL_OF_FINISHED_ORDER = auto()
    LATE_HEARTBEAT = auto()
    IGNORED_RESEND_REQUEST = auto()
    REJECTED_VALID_MESSAGE = auto()
    REJECT_LOOP = auto()
    UNEXPECTED_TAG = auto()


_CHANGES = {
    FindingKind.REUSED_CLORDID: (
        "Give each order, cancel and replace a ClOrdID(11) of its own, also after a restart. "
        "Mark a message that may have been sent before with PossResend(97)=Y."
    ),
    FindingKind.STALE_ORIGCLORDID: (
        "Put the ClOrdID(11) of the order's latest replace in OrigClOrdID(41), unless that replace was refused."
    ),
    FindingKind.CANCEL_OF_FINISHED_ORDER: (
        "Close an order when a report gives it LeavesQty(151)=0, and send no cancel or replace for it after that."
    ),
    FindingKind.LATE_HEARTBEAT: (
        "Send a Heartbeat(0) whenever HeartBtInt(108) seconds pass with nothing sent, and answer each TestRequest(1). "
        "Keep slow work off the thread that does so."
    ),
    FindingKind.IGNORED_RESEND_REQUEST: (
        "Answer a ResendRequest(2) with the messages under their old numbers and PossDupFlag(43)=Y, "
        "or with a SequenceReset(4) that has GapFillFlag(123)=Y."
    ),
    FindingKind.REJECTED_VALID_MESSAGE: (
        "Accept all that the session's dialect allows in this message: compare your data dictionary with the one that "
        "`fixgw init` writes for that dialect. A report that you reject still stands at the exchange."
    ),
    FindingKind.REJECT_LOOP: (
        "Read the reject's Text(58), and do not send the order again until its cause has gone. "
        "Limit the number of retries, and wait between them."
    ),
    FindingKind.UNEXPECTED_TAG: (
        "If the real exchange takes the tag there, change the setting under `sessions` or `session_defaults` in the "
        "venue file. If it does not, have the OMS leave the tag out or move it."
    ),
}


@dataclass(frozen=True, slots=True)
class Finding:
    """One kind of fault in one FIX session. `happened` tells of the latest time. Times are the wall clock's."""

    id: int
    time: int
    last_time: int
    session: str
    kind: FindingKind
    happened: str
    count: int = 1

    @property
    def change(self) -> str:
        return _CHANGES[self.kind]

    def as_json(self) -> dict[str, object]:
        return {
            "id": self.id,
            "time": iso_time(self.time),
            "last_time": iso_time(self.last_time),
            "session": self.session,
            "kind": self.kind.value,
            "happened": self.happened,
            "change": self.change,
            "count": self.count,
        }


class Findings:
    """The findings of a venue, one for each FIX session and kind. They are not stored, and the oldest make room."""

    def __init__(self) -> None:
        self.raised = 0  # how many findings there have been, repeats included
        self._last_id = 0
        self._found: dict[tuple[str, FindingKind], tuple[int, Finding]] = {}  # with `raised` at its latest repeat

    def add(self, session: str, kind: FindingKind, happened: str, now: int) -> None:
        if len(happened) > _LONGEST_TEXT:
            happened = f"{happened[: _LONGEST_TEXT - 3]}..."
        if earlier := self._found.get((session, kind)):
            finding = replace(earlier[1], last_time=now, happened=happened, count=earlier[1].count + 1)
        else:
            self._last_id += 1
            finding = Finding(self._last_id, now, now, session, kind, happened)
        self.raised += 1
        self._found[session, kind] = self.raised, finding
        if len(self._found) > MOST_FINDINGS:
            del self._found[next(iter(self._found))]
        if str(finding.count).rstrip("0") == "1":  # log only the first, the tenth, the hundredth and so on
            details = {"kind": kind.value, "count": finding.count, "happened": happened, "change": finding.change}
            log.warning("finding", session=session, **details)

    def all(self) -> list[Finding]:
        return self.since(0)

    def since(self, mark: int) -> list[Finding]:
        """Those found or repeated since `raised` was `mark`, by id."""
        return [finding for raised, finding in self._found.values() if raised > mark]

    def keep_only(self, sessions: set[str]) -> None:
        self._found = {key: value for key, value in self._found.items() if key[0] in sessions}
