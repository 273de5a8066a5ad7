"""`fixgw init`: writes the files that a first connection needs."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from fixgw.cli.exits import fail
from fixgw.cli.initiator import ENGINES, Engine, can_be_named, engine_named, initiator_settings

_TEMPLATES = Path(__file__).with_name("templates")


def init(
    directory: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="Where to write them.", show_default="the current directory")
    ] = Path(),
    engine_name: Annotated[
        str, typer.Option("--engine", metavar="NAME", help=f"Your FIX engine: {', '.join(ENGINES)}.")
    ] = "quickfix",
) -> None:
    """Write a starter venue file, scenario, QuickFIX initiator settings and data dictionary."""
    engine = engine_named(engine_name)
    if engine is None:
        fail(f"--engine is {engine_name!r}, and must be one of {', '.join(ENGINES)}.")
    # No engine looks for a path beside its settings file, so only a full path works from any directory.
    full_path = Path(os.path.realpath(directory))
    folder = full_path if can_be_named(full_path) else Path()
    files = {directory / name: text for name, text in _starter_files(engine, folder).items()}
    if taken := [str(path) for path in files if os.path.lexists(path)]:
        fail(f"Nothing was written, because init never overwrites: {', '.join(taken)}. Name another directory.")
    try:
        directory.mkdir(parents=True, exist_ok=True)
        _write_all(files)
    except OSError as error:
        cause = "a file of that name is in the way" if isinstance(error, FileExistsError) else error.strerror
        fail(f"Nothing was written. Cannot create {error.filename or directory}: {cause}.")
    for path in files:
        print(f"wrote {path}")
    print("\nPlay the scenario, and start the venue:")
    if directory != Path():
        print(f"  cd {shlex.quote(str(directory))}")
    print("  fixgw run scenario.yaml")
    print("  fixgw serve --config venue.yaml")
    where = "from any directory" if folder.is_absolute() else "in that directory, since the file's paths are relative"
    print(f"\nStart your {engine.title} initiator with initiator.cfg, {where}. Then move the market:")
    print("  fixgw ctl quote series=XYZ351221C00050000 bid=1.20 ask=1.30")
    print("  fixgw ctl luld underlying=XYZ state=limit")


def _starter_files(engine: Engine, folder: Path) -> dict[str, str]:
    from fixgw.wire.quickfix_xml import data_dictionary
    from fixgw.wire.standard import FIX44

    names = ("venue.yaml", "scenario.yaml")
    templates = {name: (_TEMPLATES / name).read_text(encoding="utf-8") for name in names}
    dictionary_file = "FIX44.xml"
    settings = initiator_settings(
        engine, folder, begin_string=FIX44.begin_string, target_comp_id="PHLX", dictionary_file=dictionary_file
    )
    return templates | {"initiator.cfg": settings, dictionary_file: data_dictionary(FIX44)}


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
