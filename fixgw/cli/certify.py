"""`fixgw certify`: runs a plan of tests on the OMS that connects."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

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

if TYPE_CHECKING:
    from rich.console import Console

    from fixgw.certify.dialect import SessionDialect
    from fixgw.certify.plan import Plan

_CHOICE = "Choice of tests"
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
    host: Host = LOOPBACK,
    port: Port = FIX_PORT,
    control_host: ControlHost = LOOPBACK,
    control_port: ControlPort = CONTROL_PORT,
    series: Annotated[str | None, Option(metavar="OSI", help="The series for the tests that name none.")] = None,
    timeout: Annotated[float | None, Option(metavar="SECONDS", help="End the whole run after this long.")] = None,
    review: Annotated[
        bool, Option("--review", help="After the last test, wait for retries until told to finish.")
    ] = False,
    group: Annotated[list[str] | None, in_panel(_CHOICE, "The tests of this group.", metavar="NAME")] = None,
    test: Annotated[list[str] | None, in_panel(_CHOICE, "This test.", metavar="ID")] = None,
    list_only: Annotated[bool, in_panel(_CHOICE, "Show the tests by group, and run nothing.", "--list")] = False,
    junit: JunitReport = None,
    json: JsonReport = None,
    html: HtmlReport = None,
) -> None:
    """Certify the OMS that connects."""
    from rich.console import Console

    from fixgw.certify.certification import Certification
    from fixgw.certify.dialect import SessionDialect
    from fixgw.certify.loading import check_against, load_plan, select
    from fixgw.certify.running import certifying, settings_for
    from fixgw.certify.scores import Scores
    from fixgw.certify.terminal import Terminal
    from fixgw.reports import files
    from fixgw.reports.terminal import print_summary
    from fixgw.server.errors import ListenError
    from fixgw.server.ports import open_ports
    from fixgw.settings.errors import InputError
    from fixgw.wire.standard import FIX44

    if timeout is not None and not 0 < timeout <= _LONGEST_TIMEOUT:
        fail(f"--timeout is {timeout:g}, and must be above 0 and at most {_LONGEST_TIMEOUT}.")
    console = Console(highlight=False)
    try:
        plan = select(load_plan(path, FIX44, _series(series)), listed(group), listed(test))
        if list_only and dialect is None:
            return _list(console, plan, None)
        settings = settings_for(config, path is None, dialect)
        foreseen = SessionDialect.foreseen(settings)
        if list_only:
            return _list(console, plan, foreseen)
        check_against(plan, settings)
        files.check_writable(junit, json, html)
        configure_logging(LogFormat.CONSOLE, LogLevel.ERROR)
        attended = sys.stdin is not None and sys.stdin.isatty()
        certification = Certification(Scores(plan, settings.profile, foreseen), review, attended)
        terminal = Terminal(certification, console, attended)
        on_signals(terminal.interrupt)
        with open_ports(host, port, control_host, control_port, read_token(), settings.tls) as ports:
            try:
                with certifying(certification, settings, ports, timeout):
                    typer.echo(ports.ready_line)
                    typer.echo(f"The console is at {ports.console_url}", err=True)
                    terminal.follow(_read_line)
                    print_summary(console, certification.result())
            finally:
                files.write_reports(certification.result(), junit, json, html)
    except (InputError, ListenError) as error:
        fail(error)
    raise typer.Exit(0 if certification.result().passed else FAILED)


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


def _list(console: "Console", plan: "Plan", dialect: "SessionDialect | None") -> None:
    from rich.text import Text

    from fixgw.reports.safety import visible

    width = max(len(test.id) for test in plan.tests)
    for group in dict.fromkeys(test.group for test in plan.tests):
        console.print(Text(visible(group), "bold"))
        for test in (each for each in plan.tests if each.group == group):
            marks = [*([] if test.mandatory else ["optional"]), *(f"under {each}" for each in test.profiles)]
            if dialect and (lack := dialect.lack(test)):
                marks.append(f"does not apply: {visible(lack)}")
            note = f" ({', '.join(marks)})" if marks else ""
            console.print(Text.assemble(f"  {test.id:<{width}}  {visible(test.name)}", (note, "dim")), soft_wrap=True)
    console.print(f"\n{len(plan.tests)} {'test' if len(plan.tests) == 1 else 'tests'}")
