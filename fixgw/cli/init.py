"""`fixgw init`: writes the files that a first connection needs."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from fixgw.cli.exits import fail

_TEMPLATES = Path(__file__).with_name("templates")


def init(
    directory: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="Where to write them.", show_default="the current directory")
    ] = Path(),
) -> None:
    """Write a starter venue file, scenario, QuickFIX initiator settings and data dictionary."""
    files = {directory / name: text for name, text in _starter_files().items()}
    if taken := [str(path) for path in files if os.path.lexists(path)]:
        fail(f"Nothing was written, because init never overwrites: {', '.join(taken)}. Name another directory.")
    try:
        directory.mkdir(parents=True, exist_ok=True)
        _write_all(files)
    except OSError as error:
        cause = "a file of that name is in the way" if isinstance(error, FileExistsError) else error.strerror
        fail(f"Nothing was written. Cannot create {error.filename or directory}: {cause}.")
    for path in files:
        typer.echo(f"wrote {path}")
    typer.echo("\nPlay the scenario, and start the venue:")
    if directory != Path():
        typer.echo(f"  cd {shlex.quote(str(directory))}")
    typer.echo("  fixgw run scenario.yaml")
    typer.echo("  fixgw serve --config venue.yaml")
    typer.echo("\nThen start your QuickFIX initiator there with initiator.cfg, and move the market:")
    typer.echo("  fixgw ctl quote series=XYZ351221C00050000 bid=1.20 ask=1.30")
    typer.echo("  fixgw ctl luld underlying=XYZ state=limit")


def _starter_files() -> dict[str, str]:
    from fixgw.wire.quickfix_xml import data_dictionary
    from fixgw.wire.standard import FIX44

    names = ("venue.yaml", "scenario.yaml", "initiator.cfg")
    templates = {name: (_TEMPLATES / name).read_text(encoding="utf-8") for name in names}
    return templates | {"FIX44.xml": data_dictionary(FIX44)}


def _write_all(files: dict[Path, str]) -> None:
    """All the files or none, so that a second try is not refused for what the first left behind."""
    written = []
    try:
        for path, text in files.items():
            with path.open("x", encoding="utf-8") as file:
                written.append(path)
                file.write(text)
    except OSError:
        for path in written:
            path.unlink()
        raise
