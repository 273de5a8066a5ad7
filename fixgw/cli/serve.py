"""`fixgw serve`: runs a venue until it is told to stop."""

import gc
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from fixgw.cli.credentials import read_token
from fixgw.cli.exits import BAD_INPUT, FAILED, fail, on_signals
from fixgw.cli.logs import LogFormat, LogLevel, configure_logging
from fixgw.cli.options import ControlHost, ControlPort, Dialect, Host, Port
from fixgw.server.addresses import CONTROL_PORT, FIX_PORT, LOOPBACK
from fixgw.server.collector import Collector

if TYPE_CHECKING:
    from fixgw.venue.venue import Venue

DEFAULT_DATA_DIR = Path(".fixgw")


def serve(
    config: Annotated[
        str | None, Option(metavar="FILE|PROFILE", help="A venue file or a bundled profile.", show_default="demo venue")
    ] = None,
    dialect: Dialect = None,
    host: Host = LOOPBACK,
    port: Port = FIX_PORT,
    control_host: ControlHost = LOOPBACK,
    control_port: ControlPort = CONTROL_PORT,
    data_dir: Annotated[
        Path | None, Option(metavar="DIR", help="Where the state is kept.", show_default=str(DEFAULT_DATA_DIR))
    ] = None,
    memory: Annotated[bool, Option("--memory", help="Keep nothing on disk.")] = False,
    fresh: Annotated[bool, Option("--fresh", help="Discard the stored state first.")] = False,
    salvage: Annotated[
        bool, Option("--salvage", help="Start with what is whole, if a file of the data is lost or damaged.")
    ] = False,
    record: Annotated[
        Path | None, Option(metavar="FILE", help="Write the run to a new file, as a scenario for `fixgw run`.")
    ] = None,
    log_format: Annotated[LogFormat, Option(help="The form of the log on standard error.")] = LogFormat.CONSOLE,
    log_level: Annotated[LogLevel, Option(case_sensitive=False, help="The least level to log.")] = LogLevel.INFO,
) -> None:
    """Run a venue."""
    if memory and data_dir:
        fail("--memory keeps nothing on disk, so it cannot go with --data-dir.")
    if salvage and (memory or fresh):
        fail(f"--salvage keeps stored data, so it cannot go with {'--memory' if memory else '--fresh'}.")
    configure_logging(log_format, log_level)

    import structlog

    from fixgw.server.descriptors import raise_file_limit
    from fixgw.server.driver import Driver
    from fixgw.server.errors import ListenError
    from fixgw.server.log_quota import LogQuota
    from fixgw.server.ports import open_ports
    from fixgw.server.running import run_venue
    from fixgw.settings.errors import InputError
    from fixgw.settings.loading import load_settings, with_dialect
    from fixgw.store.errors import StoreError

    running: Driver | None = None
    gc.disable()  # Loading the stored orders makes millions of objects and no garbage, so collecting is wasted.

    def announce(driver: Driver) -> None:
        nonlocal running
        running = driver
        on_signals(driver.stop)
        structlog.get_logger().info("console", url=ports.console_url)
        Collector(lambda: driver.venue.order_entry.exchange.query.orders_in_memory).start()
        typer.echo(ports.ready_line)

    try:
        settings = with_dialect(load_settings(config), dialect)
        LogQuota(settings.limits.log_lines).install()
        raise_file_limit(settings.limits)
        # Only the port needs the TLS settings. A recording repeats the venue's settings, and must not name TLS files.
        tls, settings = settings.tls, settings.model_copy(update={"tls": None})
        with (
            open_ports(host, port, control_host, control_port, read_token(), tls) as ports,
            _recording(record) as attach,
        ):
            directory = None if memory else data_dir or DEFAULT_DATA_DIR
            run_venue(settings, ports, directory, fresh, announce, attach, salvage)
    except (InputError, ListenError, StoreError) as error:
        fail(f"The venue has stopped. {error}" if running else error, FAILED if running else BAD_INPUT)
    except typer.Exit:
        raise
    except Exception as error:
        if running is None or error is not running.failure:  # the driver has logged its own
            structlog.get_logger().error("internal_error", exc_info=error)
        # repr() escapes whatever the error quotes from a client.
        fail(
            f"The venue has stopped on an internal error: {error!r}. The log has the traceback. "
            "A restart goes on from the last whole commit.",
            FAILED,
        )


def _recording(path: Path | None) -> "AbstractContextManager[Callable[[Venue], None] | None]":
    if path is None:
        return nullcontext()
    from fixgw.script.recording import recording
    from fixgw.wire.standard import FIX44

    return recording(path, FIX44)
