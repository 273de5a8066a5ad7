"""What a replay found, in words."""

from collections import Counter
from collections.abc import Iterator

from fixgw.logs.conversation import Conversation
from fixgw.logs.pairing import Verdict
from fixgw.logs.replay import Replay
from fixgw.reports.safety import visible
from fixgw.wire.decoding import summary

_MOST_FIELDS = 1_000
_FIELDS_SHOWN = 10
_WIDEST_COLUMN = 40


class Findings:
    """Counts the outcomes of a replay, and the fields that differ, for its closing lines."""

    def __init__(self) -> None:
        self._outcomes: Counter[str] = Counter()
        self._fields: Counter[str] = Counter()

    @property
    def differences(self) -> int:
        return self._outcomes.total() - self._outcomes["the same"]

    def add(self, verdict: Verdict) -> None:
        self._outcomes[_outcome(verdict)] += 1
        for name in dict.fromkeys(mismatch.field.partition(" #")[0] for mismatch in verdict.mismatches):
            if name in self._fields or len(self._fields) < _MOST_FIELDS:
                self._fields[name] += 1

    def closing_lines(self, sent: int, sessions: int) -> Iterator[str]:
        if self._fields:
            counts = ", ".join(f"{name} in {count:,}" for name, count in self._fields.most_common(_FIELDS_SHOWN))
            yield f"Fields that differ most: {counts}. --ignore leaves a field out."
        outcomes = ("the same", "different", "missing", "unexpected")
        answers = ", ".join(f"{self._outcomes[each]:,} {each}" for each in outcomes if self._outcomes[each])
        yield f"Sent {_counted(sent, 'message')} on {_counted(sessions, 'FIX session')}. Answers: {answers}."


def difference_text(verdict: Verdict) -> str:
    place = f"line {verdict.line}, {verdict.subject.session}, {verdict.subject.name}"
    shown = verdict.logged or verdict.actual
    assert shown
    outcome = _outcome(verdict)
    cause = {"missing": "the venue did not send", "unexpected": "the log does not have"}.get(outcome, "in the log")
    lines = [visible(f"{place}: {outcome}"), visible(f"  {cause}: {summary(shown.raw, shown.dictionary)}")]
    if verdict.mismatches:
        rows = [("field", "log", "venue")]
        rows += [(each.field, visible(each.expected), visible(each.actual)) for each in verdict.mismatches]
        first, second = (min(max(len(row[column]) for row in rows), _WIDEST_COLUMN) for column in (0, 1))
        lines += [f"    {name:{first}}  {logged:{second}}  {actual}" for name, logged, actual in rows]
    return "\n".join(lines) + "\n"


def notes(conversation: Conversation, replay: Replay) -> Iterator[str]:
    """What was changed or left out, which a reader of the result should know."""
    for logged, played in replay.changes:
        yield visible(f"The log has {logged} messages. They were sent as {played}, and their answers compared as such.")
    for cause, (count, line) in replay.unsent.items():
        yield visible(f"Could not send {_counted(count, 'message')}, the first on line {line}: {cause}.")
    for why, count in conversation.skipped.items():
        yield f"Left out {_counted(count, 'message')}, the first on line {conversation.first_skipped[why]}: {why}."


def _outcome(verdict: Verdict) -> str:
    if verdict.logged and verdict.actual:
        return "the same" if verdict.same else "different"
    return "missing" if verdict.logged else "unexpected"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
