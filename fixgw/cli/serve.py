"""`fixgw serve`: runs a venue until it is told to stop."""

import gc
import signal
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from fixgw.cli.credentials import read_token
from fixgw.cli.exits import BAD_INPUT, FAILED, fail
from fixgw.cli.logs import LogFormat, LogLevel, configure_logging
from fixgw.server.addresses import CONTROL_PORT, FIX_PORT, LOOPBACK, TOKEN_VARIABLE

if TYPE_CHECKING:
    from fixgw.venue.venue import Venue

DEFAULT_DATA_DIR = Path(".fixgw")


def serve(
    config: Annotated[
        str | None, Option(metavar="FILE|PROFILE", help="A venue file or a bundled profile.", show_default="demo venue")
    ] = None,
    host: Annotated[str, Option(metavar="ADDRESS", help="The address for FIX clients.")] = LOOPBACK,
    port: Annotated[int, Option(min=0, max=65535, metavar="PORT", help="The FIX port; 0 picks a free one.")] = FIX_PORT,
    control_host: Annotated[
        str, Option(metavar="ADDRESS", help=f"The address of the control API. Any but loopback needs {TOKEN_VARIABLE}.")
    ] = LOOPBACK,
    control_port: Annotated[
        int, Option(min=0, max=65535, metavar="PORT", help="The control API's port; 0 picks a free one.")
    ] = CONTROL_PORT,
    data_dir: Annotated[
        Path | None, Option(metavar="DIR", help="Where the state is kept.", show_default=str(DEFAULT_DATA_DIR))
    ] = None,
    memory: Annotated[bool, Option("--memory", help="Keep nothing on disk.")] = False,
    fresh: Annotated[bool, Option("--fresh", help="Discard the stored state first.")] = False,
    record: Annotated[
        Path | None, Option(metavar="FILE", help="Write the run to a new file, as a scenario for `fixgw run`.")
    ] = None,
    log_format: Annotated[LogFormat, Option(help="The form of the log on standard error.")] = LogFormat.CONSOLE,
    log_level: Annotated[LogLevel, Option(case_sensitive=False, help="The least level to log.")] = LogLevel.INFO,
) -> None:
    """Run a venue."""
    if memory and data_dir:
        fail("--memory keeps nothing on disk, so it cannot go with --data-dir.")
    configure_logging(log_format, log_level)

    from fixgw.server.driver import Driver
    from fixgw.server.errors import ListenError
    from fixgw.server.ports import open_ports
    from fixgw.server.running import run_venue
    from fixgw.settings.errors import InputError
    from fixgw.settings.loading import load_settings
    from fixgw.store.errors import StoreError

    started = False

    def announce(driver: Driver) -> None:
        nonlocal started
        started = True
        _on_signals(driver.stop)
        gc.freeze()  # What start-up made lives for good; the collector need not walk it between orders.
        typer.echo(f"ready fix={ports.fix_address} control={ports.control_url}")

    try:
        settings = load_settings(config)
        with open_ports(host, port, control_host, control_port, read_token()) as ports, _recording(record) as attach:
            run_venue(settings, ports, None if memory else data_dir or DEFAULT_DATA_DIR, fresh, announce, attach)
    except (InputError, ListenError, StoreError) as error:
        fail(f"The venue has stopped. {error}" if started else error, FAILED if started else BAD_INPUT)


def _recording(path: Path | None) -> "AbstractContextManager[Callable[[Venue], None] | None]":
    if path is None:
        return nullcontext()
    from fixgw.script.recording import recording

    return recording(path)


def _on_signals(stop: Callable[[], None]) -> None:
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: stop())
