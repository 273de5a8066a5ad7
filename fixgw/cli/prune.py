"""`fixgw prune`: removes old days from the data of a venue that has stopped."""

from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from zoneinfo import ZoneInfo

import typer
from typer import Option

from fixgw.cli.exits import BAD_INPUT, FAILED, fail
from fixgw.cli.logs import LogFormat, LogLevel, configure_logging
from fixgw.cli.serve import DEFAULT_DATA_DIR

if TYPE_CHECKING:
    from fixgw.store.store import Store


def prune(
    keep_days: Annotated[
        int, Option(min=0, max=3650, metavar="N", help="Keep today and so many days before it.", show_default=False)
    ],
    data_dir: Annotated[Path, Option(metavar="DIR", help="Where the state is kept.")] = DEFAULT_DATA_DIR,
    dry_run: Annotated[bool, Option("--dry-run", help="Say what would go, and remove nothing.")] = False,
) -> None:
    """Remove a stopped venue's old messages, trades and finished orders."""
    from fixgw.store.database import FILE_NAME
    from fixgw.store.errors import Locked, StoreError
    from fixgw.store.store import Store

    path, status = data_dir / FILE_NAME, BAD_INPUT
    if not path.is_file():
        fail(f"{data_dir} holds no venue's data. Give the --data-dir that `fixgw serve` used.")
    configure_logging(LogFormat.CONSOLE, LogLevel.INFO)  # opening the store may recover or migrate it, and says so
    size = _megabytes(path)
    try:
        with closing(Store.open(data_dir)) as store:
            with store.reading():
                zone = (store.settings() or {}).get("time_zone", "UTC")
            status = FAILED
            _prune(store, keep_days, zone, dry_run)
            if not dry_run:
                store.compact()
    except Locked:
        fail(f"A venue is running on {data_dir}. Stop it first, or set pruning.keep_days in its venue file.")
    except StoreError as error:
        fail(error, status)
    if not dry_run:
        typer.echo(f"The data took {size:,.1f} MB, and now takes {_megabytes(path):,.1f} MB.")


def _prune(store: "Store", keep_days: int, zone: str, dry_run: bool) -> None:
    from fixgw.store.pruning import first_kept_moment

    now = round(datetime.now().timestamp() * 1000)
    before = first_kept_moment(now, keep_days, zone)
    pruning = store.pruning(before, dry_run)
    for _ in pruning.slices:
        pass
    tally, day = pruning.tally, datetime.fromtimestamp(before // 1000, ZoneInfo(zone)).date()
    typer.echo(
        f"{'Would remove' if dry_run else 'Removed'} {_count(tally.messages, 'message')}, "
        f"{_count(tally.trades, 'trade')} and {_count(tally.orders, 'finished order')} from before {day} ({zone})."
    )
    if tally.orders_in_use:
        typer.echo(
            f"Kept {_count(tally.orders_in_use, 'finished order')} of those days. Their ClOrdIDs are in use until "
            "the venue starts its next trade date."
        )


def _count(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"


def _megabytes(path: Path) -> float:
    """The size of the SQLite file and its write-ahead log."""
    return sum(each.stat().st_size for each in path.parent.glob(f"{path.name}*")) / 1e6
