"""Results for a terminal. All is built as rich Text, which no value can add markup to."""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from fixgw.reports import wording
from fixgw.reports.results import CaseResult, Direction, Failure, Mismatch, Outcome, Rung, RunResult
from fixgw.reports.safety import visible, without_secrets

LAST_RUNGS = 8

_WIDEST_COLUMN = 40
_COLORS = {Outcome.PASSED: "green", Outcome.FAILED: "red", Outcome.SKIPPED: "yellow", Outcome.NOT_DONE: "yellow"}
_ARROWS = {Direction.TO_VENUE: "->", Direction.FROM_VENUE: "<-", Direction.ACTION: "**"}
_FRAME = "blue"


def failure_text(case: CaseResult) -> str:
    """Why a case did not pass, as plain text."""
    return "\n".join(line.plain.rstrip() for line in _failure(without_secrets(case)))


def ladder_text(ladder: Sequence[Rung]) -> str:
    """One line a message or action, as plain text."""
    return "\n".join(line.plain.rstrip() for line in _rungs(ladder))


def print_case(console: Console, case: CaseResult) -> None:
    """The outcome, the name, and the reason for a case that did not run; then warnings, and what was not compared."""
    word = wording.outcome_word(case.outcome)
    line = Text.assemble((f"{word:<9}", _COLORS[case.outcome]), visible(case.name))
    if not case.mandatory:
        line.append(" (optional)", "dim")
    case = without_secrets(case)
    if case.reason:
        line.append(f" ({visible(case.reason)})", "dim")
    for warning in case.warnings:
        line.append(f"\n{'':<11}warning: {visible(warning)}", "yellow")
    for note in case.not_compared:
        line.append(f"\n{'':<11}not compared, {visible(note)}", "dim")
    console.print(line, soft_wrap=True)


def print_failure(console: Console, case: CaseResult) -> None:
    console.print()
    console.print(Text("\n").join(_failure(without_secrets(case))), soft_wrap=True)


def print_run(console: Console, run: RunResult) -> None:
    """A run that is over: each case, then each failure in full, then the summary."""
    for case in run.cases:
        print_case(console, case)
    for case in run.cases:
        if case.failure:
            print_failure(console, case)
    print_summary(console, run)


def print_summary(console: Console, run: RunResult) -> None:
    """The findings and the notes, then the verdict and the counts."""
    for finding in run.findings:
        console.print()
        heading = Text.assemble(("finding: ", "bold yellow"), (visible(wording.finding_heading(finding)), "bold"))
        console.print(
            Text("\n  ").join([heading, Text(visible(finding.happened)), Text(finding.change)]), soft_wrap=True
        )
    console.print()
    for note in wording.notes(run):
        console.print(Text(visible(note), "dim"), soft_wrap=True)
    verdict = (run.verdict.upper(), "bold green" if run.passed else "bold red")
    console.print(Text.assemble(verdict, f"  {wording.tally(run)} in {run.seconds:.2f} s"), soft_wrap=True)


def _failure(case: CaseResult) -> Iterator[Text]:
    failure = case.failure or Failure(wording.explanation(case))
    margin = " " * len(str((failure.line or 0) + len(failure.source)))
    bar = Text.assemble((f"{margin} | ", _FRAME))
    heading = (f"{wording.outcome_word(case.outcome)}: ", f"bold {_COLORS[case.outcome]}")
    about = (f" [{case.rule}]" if case.rule else "") + (f" in {', '.join(case.dialects)}" if case.dialects else "")
    yield Text.assemble(heading, (visible(case.name), "bold"), (visible(about), "dim"))
    if place := wording.place(case):
        yield Text.assemble((f"{margin}--> ", _FRAME), visible(place))
    yield bar
    for source in wording.source_lines(failure):
        yield Text.assemble((f"{source.number or '':>{len(margin)}} | ", _FRAME), visible(source.text))
        if source.is_at_fault:
            carets = "^" * cell_len(visible(source.text[source.indent :]))
            yield Text.assemble(bar, " " * source.indent, (carets, "bold red"))
    for line in failure.cause.split("\n"):
        yield Text.assemble(bar, (visible(line), "bold red"))
    if failure.mismatches:
        yield bar
        yield from (bar + row for row in _mismatches(failure.mismatches))
    if case.ladder:
        yield bar
        earlier = f" ({len(case.ladder) - LAST_RUNGS} more before them)" if len(case.ladder) > LAST_RUNGS else ""
        yield Text.assemble((f"{margin} = ", _FRAME), f"last messages{earlier}:")
        yield from (Text(f"{margin}   ") + line for line in _rungs(case.ladder[-LAST_RUNGS:]))


def _mismatches(mismatches: Sequence[Mismatch]) -> Iterator[Text]:
    rows = [("field", "expected", "actual")]
    rows += [(visible(each.field), visible(each.expected), visible(each.actual)) for each in mismatches]
    widths = [min(max(cell_len(row[column]) for row in rows), _WIDEST_COLUMN) for column in (0, 1)]
    for index, (field, expected, actual) in enumerate(rows):
        styles = ("", "green", "red") if index else ("dim",) * 3
        cells = (_padded(field, widths[0]), _padded(expected, widths[1]), actual)
        yield Text("   ").join(Text(cell, style) for cell, style in zip(cells, styles, strict=True))


def _rungs(ladder: Sequence[Rung]) -> Iterator[Text]:
    width = max((cell_len(visible(rung.session)) for rung in ladder), default=0)
    for rung in ladder:
        seq_num, name, details, *_ = wording.read_rung(rung)
        lead = f"{_padded(visible(rung.session), width)} {_ARROWS[rung.direction]} {visible(seq_num):>3} "
        yield Text.assemble((lead, "dim"), (visible(name), "bold"), " " if name else "", visible(details))


def _padded(text: str, width: int) -> str:
    return set_cell_size(text, max(width, cell_len(text)))
