"""Finds the OMS's FIX sessions in a log, grades them, and gives the result that the reports are made from."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from fixgw.certify.past.checks import CHECKS
from fixgw.certify.past.entries import MOST_EXAMPLES, Log
from fixgw.certify.past.marks import case_of
from fixgw.certify.past.orders import REQUEST_TYPES
from fixgw.certify.past.session import GradedSession
from fixgw.dialects.definition import PLAIN, Definition
from fixgw.logs.message import LoggedMessage
from fixgw.logs.showing import is_of_session
from fixgw.logs.source import LogSource
from fixgw.logs.translating import logged_dialect, plain_dialect
from fixgw.reports.results import RunResult
from fixgw.reports.safety import visible
from fixgw.wire.tags import MsgType, Tag

__all__ = ["CHECKS", "grade_log"]

MOST_SESSIONS = 1_000

_ORDER_TYPES = REQUEST_TYPES | {MsgType.NEW_ORDER_CROSS, MsgType.NEW_ORDER_LIST, MsgType.MASS_QUOTE}
_ANSWER_TYPES = (MsgType.EXECUTION_REPORT, MsgType.ORDER_CANCEL_REJECT)


@dataclass(slots=True)
class _Pair:
    """Two CompIDs that talk. Until a message shows which is the OMS, each is graded as if it were."""

    name: str
    begin_string: str
    candidates: list[GradedSession]

    @property
    def has_orders(self) -> bool:
        return any(each.sends_orders for each in self.candidates)

    def settle(self, message: LoggedMessage) -> None:
        msg_type = message.get(Tag.MSG_TYPE)
        if len(self.candidates) > 1 and (msg_type in _ORDER_TYPES or msg_type in _ANSWER_TYPES):
            oms = message.get(Tag.SENDER_COMP_ID if msg_type in _ORDER_TYPES else Tag.TARGET_COMP_ID)
            self.candidates = [each for each in self.candidates if each.oms == oms]


def grade_log(path: Path, dialect: Definition | None, session: str | None) -> RunResult:
    """`session` is one CompID, or two as A:B. Raises InputError if the log has nothing to grade."""
    started, source = datetime.now(UTC), LogSource(path)
    log = Log(source)
    pairs = _read(source, log, dialect, session)
    graded, left_out = [], []
    for pair in pairs:
        chosen = _choose(pair, pairs, dialect, session)
        if isinstance(chosen, str):
            left_out.append(f"{pair.name} ({chosen})")
        else:
            chosen.close()
            graded.append(chosen)
    if not graded:
        cause = f"no FIX session can be graded: {_some(left_out)}" if pairs else "no FIX message was found"
        raise source.error(visible(f"{cause}. {log.note}" if log.unread else cause))
    facts = {
        "Log": source.name,
        "Dialect": _some([each.dialect.name for each in graded]),
        "OMS's CompID": _some([each.oms for each in graded]),
        "Venue's CompID": _some([each.venue for each in graded]),
    }
    cases = [case_of(check, [each.marks for each in graded], source.name) for check in CHECKS]
    notes = list(_notes(log, graded, left_out))
    return RunResult("Certification from a log", version("fixgw"), started, facts, notes, cases, certification=True)


def _read(source: LogSource, log: Log, dialect: Definition | None, session: str | None) -> list[_Pair]:
    pairs: dict[tuple[str, ...], _Pair] = {}
    for message, frame in log:
        sender, target = message.get(Tag.SENDER_COMP_ID), message.get(Tag.TARGET_COMP_ID)
        begin_string = message.get(Tag.BEGIN_STRING).upper()
        key = (begin_string, *sorted((sender, target)))
        if (pair := pairs.get(key)) is None:
            is_chosen = session is None or is_of_session(message, [session.casefold()])
            if len(pairs) >= MOST_SESSIONS:
                if not is_chosen:
                    continue
                if session is None or len(pairs) >= 2 * MOST_SESSIONS:
                    raise source.error(f"it has more than {MOST_SESSIONS:,} FIX sessions; choose one with --session")
            spoken = logged_dialect(message, dialect) if dialect else plain_dialect(message)
            sides = [(sender, target), (target, sender)] if is_chosen else []
            pair = pairs[key] = _Pair(f"{sender}:{target}", begin_string, [GradedSession(*s, spoken) for s in sides])
        pair.settle(message)
        for candidate in pair.candidates:
            candidate.take(message, frame, log.unread)
    return list(pairs.values())


def _choose(pair: _Pair, pairs: list[_Pair], dialect: Definition | None, session: str | None) -> GradedSession | str:
    """The session as graded for its OMS, or else why it is left out."""
    if not pair.candidates:
        return f"--session is {session}"
    if pair.begin_string not in PLAIN:
        return f"it is in {pair.begin_string}, and only {' and '.join(PLAIN)} are graded"
    if dialect and pair.begin_string != dialect.begin_string:
        return f"it is in {pair.begin_string}, and the dialect {dialect.name} is {dialect.begin_string}"
    candidates = pair.candidates
    if len(candidates) > 1:
        venues = {each.candidates[0].venue for each in pairs if len(each.candidates) == 1}
        named = (session or "").partition(":")[0].casefold()
        candidates = [each for each in candidates if each.oms.casefold() == named and each.oms not in venues]
    if not candidates:
        return "neither side sends orders; name the OMS's CompID with --session"
    chosen = candidates[0]
    if not chosen.counts[True]:
        return f"the log has no message from the OMS, {chosen.oms}"
    if session is None and not chosen.sends_orders and any(each.has_orders for each in pairs):
        return f"{chosen.oms} sends no orders; --session {chosen.oms} grades it"
    return chosen


def _notes(log: Log, graded: list[GradedSession], left_out: list[str]) -> Iterator[str]:
    for each in graded:
        twice = f" {each.logged_twice:,} more were logged twice, and count once." if each.logged_twice else ""
        yield (
            f"Graded {each.marks.session}, with {each.counts[True]:,} of the OMS's messages "
            f"and {each.counts[False]:,} of the venue's.{twice}"
        )
    if len(graded) > 1:
        yield "The verdict is for all these FIX sessions together. --session chooses one."
    if left_out:
        yield f"Not graded: {_some(left_out)}."
    if log.unread:
        yield f"{log.note}."


def _some(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    more = len(names) - MOST_EXAMPLES
    return ", ".join(names[:MOST_EXAMPLES]) + (f", and {more:,} more" if more > 0 else "")
