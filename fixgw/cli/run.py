"""`fixgw run`: plays scenarios, and reports how they went."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fixgw.cli.exits import BAD_INPUT, FAILED, fail
from fixgw.cli.options import Dialect, HtmlReport, JsonReport, JunitReport, in_panel
from fixgw.cli.piping import piped_output
from fixgw.server.errors import ControlError
from fixgw.settings.errors import InputError

if TYPE_CHECKING:
    from rich.console import Console

    from fixgw.reports.results import CaseResult
    from fixgw.script.case import Case
    from fixgw.script.target import Target

_CHOICE, _RUNNING = "Choice of cases", "An acceptor that is already running"
_LONGEST_TIMEOUT = 3600


@piped_output(FAILED)
def run(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[PATH]...", help="Scenario files or folders; if none, the conformance suite."),
    ] = None,
    words: Annotated[
        list[str] | None,
        in_panel(_CHOICE, "Only cases with this in their name, rule, tags, folder or file name.", "-k", metavar="TEXT"),
    ] = None,
    tag: Annotated[list[str] | None, in_panel(_CHOICE, "Only cases with this tag.", metavar="NAME")] = None,
    list_only: Annotated[bool, in_panel(_CHOICE, "Show the cases by rule, and run nothing.", "--list")] = False,
    dialect: Dialect = None,
    junit: JunitReport = None,
    json: JsonReport = None,
    html: HtmlReport = None,
    connect: Annotated[str | None, in_panel(_RUNNING, "Its FIX port.", metavar="HOST:PORT")] = None,
    control: Annotated[
        str | None, in_panel(_RUNNING, "Its control API. The venue is reset before each case.", metavar="URL")
    ] = None,
    config: Annotated[str | None, in_panel(_RUNNING, "The settings that it runs with.", metavar="FILE|PROFILE")] = None,
    sender_comp_id: Annotated[
        str | None, in_panel(_RUNNING, "SenderCompID(49) of each scenario's first session.", metavar="ID")
    ] = None,
    target_comp_id: Annotated[str | None, in_panel(_RUNNING, "Its CompID.", metavar="ID")] = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="The longest wait for one message.")] = 5,
) -> None:
    """Play scenarios, each against a fresh venue."""
    from importlib.metadata import version

    from rich.console import Console

    from fixgw.cli.connecting import find_target
    from fixgw.cli.logs import LogFormat, LogLevel, configure_logging
    from fixgw.reports import files, terminal
    from fixgw.reports.results import RunResult
    from fixgw.script.loading import load_cases, select
    from fixgw.script.speaking import dialect_named
    from fixgw.settings.loading import load_settings
    from fixgw.wire.standard import FIX44

    if not 0 < timeout <= _LONGEST_TIMEOUT:
        fail(f"--timeout is {timeout:g}, and must be above 0 and at most {_LONGEST_TIMEOUT}.")
    console = Console(highlight=False)
    try:
        spoken = dialect_named(dialect)
        if dialect is None and connect and config:
            spoken = load_settings(config).session_defaults.dialect
        cases = select(load_cases(paths or [], FIX44, spoken), words or [], tag or [])
        if list_only:
            return _list(console, cases)
        files.check_writable(junit, json, html)
        target = find_target(connect, control, config, sender_comp_id, target_comp_id, timeout)
        configure_logging(LogFormat.CONSOLE, LogLevel.ERROR)
        started = datetime.now(UTC)
        results, status = _play(console, cases, target, timeout)
        title = "Scenarios" if paths else "Conformance suite"
        facts = {"Venue": connect or "embedded, fresh for each case"}
        if names := dict.fromkeys(name for result in results for name in result.dialects):
            facts["Dialect"] = ", ".join(names)
        outcome = RunResult(title, version("fixgw"), started, facts, _notes(results, facts.get("Dialect")), results)
        for result in results:
            if result.failure:
                terminal.print_failure(console, result)
        terminal.print_summary(console, outcome)
        files.write_reports(outcome, junit, json, html)
    except InputError as error:
        fail(error)
    raise typer.Exit(status or (0 if outcome.passed else FAILED))


def _notes(results: Sequence["CaseResult"], dialects: str | None) -> list[str]:
    from fixgw.reports.results import Outcome

    notes = [f"Dialect: {dialects}."] if dialects else []
    if in_part := sum(result.outcome is Outcome.PASSED and bool(result.not_compared) for result in results):
        notes.append(f"In {in_part} of the cases that passed, something was not compared, as each of them says.")
    if all(result.outcome is Outcome.SKIPPED for result in results):
        notes.append("Nothing ran: every case was skipped.")
    return notes


def _play(
    console: "Console", cases: Sequence["Case"], target: "Target | None", timeout: float
) -> tuple[list["CaseResult"], int]:
    """A result for every case, even if the run is cut short, and the exit status for that (0 if it was not)."""
    from fixgw.reports.terminal import print_case
    from fixgw.script.runner import not_done, run_case

    results = []
    try:
        for case in cases:
            results.append(run_case(case, target, timeout))
            print_case(console, results[-1])
    except KeyboardInterrupt:
        reason, status = "the run was interrupted", FAILED
    except ControlError as error:
        typer.echo(f"fixgw: The venue refused a reset. {error}", err=True)
        reason, status = "the venue refused a reset", BAD_INPUT
    except typer.Exit as stop:  # The control client has said why.
        reason, status = "the control API stopped answering", stop.exit_code
    else:
        return results, 0
    return results + [not_done(case, reason) for case in cases[len(results) :]], status


def _list(console: "Console", cases: Sequence["Case"]) -> None:
    from rich.text import Text

    from fixgw.reports.safety import visible

    by_rule: dict[str | None, list[Case]] = {}
    for case in cases:
        by_rule.setdefault(case.rule, []).append(case)
    for rule in sorted(by_rule, key=lambda rule: (rule is None, (rule or "").casefold())):
        console.print(Text(f"{visible(rule or 'No rule')} ({len(by_rule[rule])})", "bold"), soft_wrap=True)
        for case in by_rule[rule]:
            place = f"  {case.group}/{case.file.name}:{case.line}"
            console.print(Text.assemble(f"  {visible(case.name)}", (visible(place), "dim")), soft_wrap=True)
    console.print(f"\n{len(cases)} {'case' if len(cases) == 1 else 'cases'}")
