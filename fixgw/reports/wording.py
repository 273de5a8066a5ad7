"""Wording that all the reports share."""

from pathlib import Path
from typing import NamedTuple

from fixgw.reports.results import CaseResult, Failure, Outcome, Rung, RunResult
from fixgw.venue.findings.record import Finding
from fixgw.wire.decoding import DecodedField, decode, headline
from fixgw.wire.tags import Tag

DISCLAIMER = "This result is the fixgw simulator's. It is not a certification by Nasdaq or by any other exchange."


class SourceLine(NamedTuple):
    number: int | None
    text: str
    is_at_fault: bool

    @property
    def indent(self) -> int:
        """Where an underline starts."""
        return len(self.text) - len(self.text.lstrip(" -"))


class DecodedRung(NamedTuple):
    """A rung as a person reads it. An action has only `details`."""

    seq_num: str
    name: str
    details: str
    fields: list[DecodedField]
    envelope: frozenset[int] = frozenset()  # The tags of the header and the trailer that a reader can skip.


def outcome_word(outcome: Outcome) -> str:
    return outcome.replace("_", " ")


def tally(run: RunResult) -> str:
    """`12 passed, 1 failed`."""
    counts = [f"{run.count(outcome)} {outcome_word(outcome)}" for outcome in Outcome if run.count(outcome)]
    return ", ".join(counts) or "no cases"


def notes(run: RunResult) -> list[str]:
    if not run.certification:
        return list(run.notes)
    grave = ", ".join(case.id for case in run.cases if case.fails_run and not case.mandatory)
    why = f"A duplicate order or a wrong book fails the verdict, also in an optional test: {grave}."
    return [*run.notes, *([why] if grave else []), DISCLAIMER]


def dialect_properties(case: CaseResult) -> dict[str, str]:
    properties = {"dialect": " ".join(case.dialects), "not_compared": "; ".join(case.not_compared)}
    return {name: value for name, value in properties.items() if value}


def finding_heading(finding: Finding) -> str:
    """`reused_clordid in BROKER1, 3 times`."""
    return f"{finding.kind} in {finding.session}" + (f", {finding.count} times" if finding.count > 1 else "")


def explanation(case: CaseResult) -> str:
    """Why a case did not pass."""
    return case.failure.cause if case.failure else case.reason or outcome_word(case.outcome)


def short_path(file: Path | str) -> str:
    """From the current directory, if the file is under it."""
    path = Path(file)
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else file)


def place(case: CaseResult) -> str:
    """`file:line` of the failure, or else of the case. Editors and terminals turn it into a link."""
    failure = case.failure or Failure("")
    file, line = failure.file or case.file, failure.mismatch_line or failure.line or case.line
    return f"{short_path(file)}:{line}" if file and line else short_path(file)


def source_lines(failure: Failure) -> list[SourceLine]:
    """The step as written. The line of the mismatch is at fault, or else the first."""
    first = failure.line or 0
    at_fault = (failure.mismatch_line or first) - first
    if not 0 <= at_fault < len(failure.source):
        at_fault = 0
    return [
        SourceLine(first + index if first else None, text.expandtabs().rstrip(), index == at_fault)
        for index, text in enumerate(failure.source)
    ]


def read_rung(rung: Rung) -> DecodedRung:
    if (dictionary := rung.dictionary) is None:
        return DecodedRung("", "", rung.text, [])
    fields = decode(rung.text, dictionary)
    seq_num = next((field.value for field in fields if field.tag == Tag.MSG_SEQ_NUM), "")
    envelope = dictionary.header_tags.union(dictionary.trailer.tags) - {
        Tag.MSG_TYPE,
        Tag.POSS_DUP_FLAG,
        Tag.POSS_RESEND,
    }
    return DecodedRung(seq_num, *headline(fields), fields, envelope)
