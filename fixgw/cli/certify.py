"""`fixgw certify`: runs a plan of tests on the OMS that connects."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from fixgw.cli.credentials import read_token
from fixgw.cli.exits import FAILED, fail, on_signals
from fixgw.cli.logs import LogFormat, LogLevel, configure_logging
from fixgw.cli.options import (
    ControlHost,
    ControlPort,
    Dialect,
    Host,
    HtmlReport,
    JsonReport,
    JunitReport,
    Port,
    in_panel,
)
from fixgw.cli.piping import listed, piped_output
from fixgw.server.addresses import CONTROL_PORT, FIX_PORT, LOOPBACK

_OTHER_WAYS = "With no plan of tests"
_CHOICE = "Choice of tests"
_NEEDS = {"--blotter": "--own-flow", "--session": "--log", "--fresh": "--data-dir"}
_LONGEST_TIMEOUT = 7 * 24 * 60 * 60


@piped_output(FAILED)
def certify(
    path: Annotated[
        Path | None, typer.Argument(metavar="[PLAN]", help="A plan's file or folder; if none, the standard plan.")
    ] = None,
    config: Annotated[
        str | None, Option(metavar="FILE|PROFILE", help="A venue file or a bundled profile.", show_default="phlx-2018")
    ] = None,
    dialect: Dialect = None,
    own_flow: Annotated[
        bool, in_panel(_OTHER_WAYS, "Ask for nothing: apply the checks to the OMS's own orders.", "--own-flow")
    ] = False,
    blotter: Annotated[
        Path | None, in_panel(_OTHER_WAYS, "For --own-flow: the OMS's export, read at the end.", metavar="FILE")
    ] = None,
    log: Annotated[
        Path | None, in_panel(_OTHER_WAYS, "Grade a past session from its log, with no connection.", metavar="FILE")
    ] = None,
    session: Annotated[
        str | None, in_panel(_OTHER_WAYS, "For --log: the session to grade, by a CompID.", metavar="COMPID")
    ] = None,
    host: Host = LOOPBACK,
    port: Port = FIX_PORT,
    control_host: ControlHost = LOOPBACK,
    control_port: ControlPort = CONTROL_PORT,
    series: Annotated[str | None, Option(metavar="OSI", help="The series for the tests that name none.")] = None,
    timeout: Annotated[float | None, Option(metavar="SECONDS", help="End the whole run after this long.")] = None,
    test_timeout: Annotated[
        float | None, Option(metavar="SECONDS", help="Leave a test not done after this long, and go on.")
    ] = None,
    data_dir: Annotated[
        Path | None, Option(metavar="DIR", help="Keep the run here, so that it goes on after a stop or a kill.")
    ] = None,
    fresh: Annotated[bool, Option("--fresh", help="Discard the run in --data-dir first.")] = False,
    review: Annotated[
        bool, Option("--review", help="After the last test, wait for retries until told to finish.")
    ] = False,
    group: Annotated[list[str] | None, in_panel(_CHOICE, "The tests of this group.", metavar="NAME")] = None,
    test: Annotated[list[str] | None, in_panel(_CHOICE, "This test.", metavar="ID")] = None,
    skip: Annotated[list[str] | None, in_panel(_CHOICE, "Leave out this test or group.", metavar="ID")] = None,
    list_only: Annotated[bool, in_panel(_CHOICE, "Show the tests by group, and run nothing.", "--list")] = False,
    junit: JunitReport = None,
    json: JsonReport = None,
    html: HtmlReport = None,
) -> None:
    """Certify an OMS: by a plan of tests, from its own order flow, or from its log."""
    from rich.console import Console

    from fixgw.certify import loading
    from fixgw.certify.certification import Certification
    from fixgw.certify.dialect import SessionDialect
    from fixgw.certify.flow.checks import flow_plan
    from fixgw.certify.flow.runner import flow_settings
    from fixgw.certify.listing import print_plan
    from fixgw.certify.past.plan import grade_under, log_plan
    from fixgw.certify.progress import Progress
    from fixgw.certify.running import certifying, settings_for
    from fixgw.certify.scores import Scores
    from fixgw.certify.terminal import Terminal, unless_hung_up
    from fixgw.reports import files
    from fixgw.reports.terminal import print_run, print_summary
    from fixgw.server.errors import ListenError
    from fixgw.server.ports import open_ports
    from fixgw.settings.dialects import named_dialect
    from fixgw.settings.errors import InputError
    from fixgw.store.errors import StoreError
    from fixgw.wire.standard import FIX44

    for flag, seconds in (("--timeout", timeout), ("--test-timeout", test_timeout)):
        if seconds is not None and not 0 < seconds <= _LONGEST_TIMEOUT:
            fail(f"{flag} is {seconds:g}, and must be above 0 and at most {_LONGEST_TIMEOUT}.")
    _check_together(
        {"--own-flow": own_flow, "--blotter": blotter, "--log": log, "--session": session, "--config": config}
        | {"--series": series, "--timeout": timeout, "--test-timeout": test_timeout, "--review": review}
        | {"--data-dir": data_dir, "--fresh": fresh}
    )
    console = Console(highlight=False)
    try:
        checks = flow_plan() if own_flow else log_plan() if log else None
        plan = loading.skip(loading.load_plan(path, FIX44, _series(series), checks), listed(skip))
        plan = loading.select(plan, listed(group), listed(test))
        if list_only and (dialect is None or checks):
            return print_plan(console, plan, None)
        files.check_writable(junit, json, html)
        if log:
            result = grade_under(plan, log, None if dialect is None else named_dialect(dialect), session)
            print_run(console, result)
            files.write_reports(result, junit, json, html)
            raise typer.Exit(0 if result.passed else FAILED)
        settings = settings_for(config, plan.has_standard_tests, dialect)
        if own_flow:
            settings = flow_settings(settings)
        foreseen = SessionDialect.foreseen(settings)
        if list_only:
            return print_plan(console, plan, foreseen)
        loading.check_against(plan, settings)
        attended = sys.stdin is not None and sys.stdin.isatty()
        certification = Certification(Scores(plan, settings.profile, foreseen), review, attended, own_flow, blotter)
        progress = Progress(certification, data_dir, fresh) if data_dir else None
        configure_logging(LogFormat.CONSOLE, LogLevel.ERROR)
        terminal = Terminal(certification, console, attended)
        on_signals(terminal.interrupt)
        with open_ports(host, port, control_host, control_port, read_token(), settings.tls) as ports:
            try:
                with certifying(certification, settings, ports, timeout, test_timeout, progress):
                    typer.echo(ports.ready_line)
                    typer.echo(f"The console is at {ports.console_url}#certification", err=True)
                    terminal.follow(_read_line)
                    with unless_hung_up():
                        print_summary(console, certification.result())
            finally:
                files.write_reports(certification.result(), junit, json, html)
    except (InputError, ListenError, StoreError) as error:
        fail(error)
    raise typer.Exit(0 if certification.result().passed else FAILED)


def _check_together(options: dict[str, object]) -> None:
    """Refuse an option that would have no effect."""
    given = [flag for flag, value in options.items() if value not in (None, False)]
    for flag in given:
        if flag in _NEEDS and _NEEDS[flag] not in given:
            fail(f"{flag} needs {_NEEDS[flag]}.")
        if "--log" in given and flag not in ("--log", "--session"):
            fail(f"--log grades a file and runs no venue, so it cannot go with {flag}.")
        if "--own-flow" in given and flag in ("--series", "--test-timeout", "--review"):
            fail(f"--own-flow takes whatever the OMS sends and runs no tests in turn, so it cannot go with {flag}.")


def _series(given: str | None) -> str:
    from fixgw.script.scenario import DEFAULT_SERIES
    from matching.model.series import parse_series

    series = parse_series(DEFAULT_SERIES if given is None else given)
    if series is None:
        fail(f"--series is {given!r}, and must be an OSI symbol such as {DEFAULT_SERIES}.")
    return series.symbol


def _read_line() -> str:
    # sys.stdin is avoided, since a thread blocked in it would hold its lock at exit. A terminal gives one line for each
    # read.
    try:
        return os.read(sys.stdin.fileno(), 4096).decode(errors="replace")
    except OSError:
        return ""
