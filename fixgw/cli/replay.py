"""`fixgw replay`: plays the client's side of a FIX log, and compares the answers."""

import os
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from fixgw.cli.exits import BAD_INPUT, FAILED, fail
from fixgw.cli.options import Dialect
from fixgw.cli.piping import listed, piped_output

if TYPE_CHECKING:
    from fixgw.dialects.definition import Definition
    from fixgw.logs.replay import Replay
    from fixgw.logs.saving import Saver
    from fixgw.logs.targets import Target

PASSWORD_VARIABLE = "FIXGW_PASSWORD"


def replay(
    log: Annotated[Path, Argument(metavar="LOG", help="A FIX log, which may be gzipped; - is standard input.")],
    config: Annotated[
        str | None, Option(metavar="FILE|PROFILE", help="A venue file or a bundled profile.", show_default="demo venue")
    ] = None,
    connect: Annotated[
        str | None, Option(metavar="HOST:PORT", help=f"Use a running acceptor. A password is in {PASSWORD_VARIABLE}.")
    ] = None,
    clients: Annotated[
        list[str] | None,
        Option("--client", metavar="COMPID", help="Play only these clients.", show_default="all, inferred"),
    ] = None,
    rename: Annotated[list[str] | None, Option(metavar="OLD=NEW", help="Use another CompID than the log's.")] = None,
    ignore: Annotated[list[str] | None, Option(metavar="FIELD", help="More fields not to compare.")] = None,
    speed: Annotated[
        float | None, Option(metavar="FACTOR", help="Keep the log's pace: 1 as recorded, 10 ten times as fast.")
    ] = None,
    timeout: Annotated[float, Option(metavar="SECONDS", help="How long to wait for an answer.")] = 5,
    save: Annotated[Path | None, Option(metavar="FILE", help="Write the log as a scenario too.")] = None,
    dialect: Dialect = None,
    log_dialect: Annotated[
        str | None, Option(metavar="NAME|FILE", help="The log's own dialect, to translate it to --dialect.")
    ] = None,
) -> None:
    """Replay the client's side of a FIX log, and compare the answers."""
    if config and connect:
        fail("--config sets up a fresh venue, so it cannot go with --connect.")
    if log_dialect is not None and dialect is None:
        fail(
            "--log-dialect needs a --dialect to translate to. To replay a log in its own dialect, use --dialect alone."
        )
    if speed is not None and not speed > 0:
        fail("--speed must be above 0; leave it out to replay with no pauses.")
    if not 0 < timeout <= 86_400:
        fail("--timeout must be above 0, and a day at most.")
    if save and os.path.realpath(save) == os.path.realpath(log):
        fail(f"--save would overwrite the log, {log}.")

    from fixgw.cli.logs import LogFormat, LogLevel, configure_logging
    from fixgw.cli.progress import Progress
    from fixgw.logs.conversation import Conversation
    from fixgw.logs.findings import Findings, difference_text, notes
    from fixgw.logs.pairing import Verdict
    from fixgw.logs.reader import read_log
    from fixgw.logs.replay import Options, Replay, ReplayError
    from fixgw.logs.saving import Saver
    from fixgw.logs.source import LogSource
    from fixgw.reports.files import check_writable
    from fixgw.reports.safety import visible
    from fixgw.script.naming import NamingError
    from fixgw.settings.dialects import named_dialect
    from fixgw.settings.errors import InputError

    configure_logging(LogFormat.CONSOLE, LogLevel.ERROR)
    source = LogSource(log)
    findings = Findings()

    def status() -> str:
        share = f" ({min(source.position / source.size, 1):.0%} read)" if source.size else ""
        return f"line {player.line:,}{share}, {player.sent:,} sent, {findings.differences:,} differences"

    def report(verdict: Verdict) -> None:
        findings.add(verdict)
        if not verdict.same:
            progress.clear()
            print(difference_text(verdict), flush=True)

    with piped_output(status_if_closed=FAILED), ExitStack() as stack:
        try:
            played, logged = (None if name is None else named_dialect(name) for name in (dialect, log_dialect))
            target = _target(config, connect, dialect, played)
            ignored = _ignored(listed(ignore), [*filter(None, [logged]), *target.dialects()])
            options = Options(ignored, speed, timeout, _renamed(rename), logged)
            reading = logged or played
            conversation = Conversation(read_log(source, reading.dictionary if reading else None), listed(clients))
            check_writable(save)
            saver = None
            if save:
                spool = stack.enter_context(tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n"))
                name = f"Replay of {Path(source.name).name}"
                saver = Saver(spool, name, config, dialect, save, ignored, timed=not connect)
            player = Replay(conversation, target, options, report, saver)
            with Progress(status) as progress:
                player.run(progress.update)
        except NamingError as error:
            fail(f"--ignore: {error}")
        except InputError as error:
            fail(error)
        except ReplayError as error:
            fail(visible(f"{source.name}, line {player.line}: {error}"), FAILED if player.sent else BAD_INPUT)

        sys.stdout.writelines(f"{note}\n" for note in notes(conversation, player))
        sys.stdout.flush()
        _check_something_was_compared(player, source.name, listed(clients))
        if saver and save:
            _save(saver, save)
        print("\n".join(findings.closing_lines(player.sent, len(player.clients))))
    raise typer.Exit(FAILED if findings.differences or player.unsent else 0)


def _check_something_was_compared(player: "Replay", log: str, clients: list[str]) -> None:
    if player.unsent and not player.sent:
        fail(f"{log}: nothing to replay, as none of its requests can be translated.")
    if not player.sent:
        fail(
            f"{log}: nothing to replay, as it has no order or other request from {' or '.join(clients) or 'a client'}."
        )
    if not player.logged_answers:
        fail(f"{log}: nothing to compare, as it has no answer to the requests ({player.sent:,} were sent).")


def _ignored(names: list[str], dialects: "list[Definition]") -> frozenset[int]:
    """A field may have its name in any of the dialects, or in any standard. Raises NamingError."""
    from fixgw.logs.comparison import always_ignored
    from fixgw.script.naming import NamingError, tag_of
    from fixgw.wire.standard import STANDARDS

    dictionaries = [*(each.dictionary for each in dialects), *STANDARDS.values()]

    def tag_named(name: str) -> int:
        for dictionary in dictionaries:
            with suppress(NamingError):
                return tag_of(dictionary, name)
        return tag_of(dictionaries[0], name)

    return frozenset(map(tag_named, names)).union(*map(always_ignored, dictionaries))


def _target(config: str | None, connect: str | None, option: str | None, dialect: "Definition | None") -> "Target":
    from fixgw.cli.connecting import read_address
    from fixgw.logs.targets import Acceptor, FreshVenue
    from fixgw.settings.loading import load_settings, with_dialect

    if connect is None:
        return FreshVenue(with_dialect(load_settings(config), option))
    return Acceptor(*read_address(connect), os.environ.get(PASSWORD_VARIABLE), dialect)


def _renamed(options: list[str] | None) -> dict[str, str]:
    pairs = [option.partition("=")[::2] for option in listed(options)]
    if not all(old and new for old, new in pairs):
        fail("--rename takes two CompIDs as OLD=NEW, such as PRODBROKER=TESTBROKER.")
    return dict(pairs)


def _save(saver: "Saver", path: Path) -> None:
    from fixgw.settings.reader import MAX_BYTES

    try:
        saver.write()
    except OSError as error:
        fail(f"Cannot write the scenario {path}: {error.strerror}.")
    print(f"Saved the scenario {path}.")
    if path.stat().st_size > MAX_BYTES:
        print(f"It is over the {MAX_BYTES:,} bytes that `fixgw run` reads. Save a part of the log instead.")
