"""`fixgw init`: writes the files that a first connection needs."""

import json
import os
import shlex
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING, Annotated

import typer

from fixgw.cli.exits import fail
from fixgw.cli.initiator import CLIENT_COMP_ID, ENGINES, Engine, can_be_named, engine_named, initiator_settings
from fixgw.cli.options import Dialect

if TYPE_CHECKING:
    from fixgw.dialects.definition import Definition

_TEMPLATES = Path(__file__).with_name("templates")
_VENUE_COMP_ID = "PHLX"  # for a dialect that has none; it goes with the default profile
_RULES_FILE = "rules-of-engagement.md"


def init(
    directory: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="Where to write them.", show_default="the current directory")
    ] = Path(),
    engine_name: Annotated[
        str, typer.Option("--engine", metavar="NAME", help=f"Your FIX engine: {', '.join(ENGINES)}.")
    ] = "quickfix",
    dialect: Dialect = None,
) -> None:
    """Write a starter venue file, scenario, QuickFIX initiator settings and data dictionary."""
    from fixgw.settings.dialects import named_dialect
    from fixgw.settings.errors import InputError

    engine = engine_named(engine_name)
    if engine is None:
        fail(f"--engine is {engine_name!r}, and must be one of {', '.join(ENGINES)}.")
    try:
        definition = None if dialect is None else named_dialect(dialect)
    except InputError as error:
        fail(error)
    # No engine looks for a path beside its settings file, so only a full path works from any directory.
    full_path = Path(os.path.realpath(directory))
    folder = full_path if can_be_named(full_path) else Path()
    texts = _starter_files(engine, folder, definition, full_path)
    files = {directory / name: text for name, text in texts.items()}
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


def _starter_files(engine: Engine, folder: Path, chosen: "Definition | None", full_path: Path) -> dict[str, str]:
    """With no dialect chosen, the venue takes either version, and the initiator speaks the standard dialect."""
    from fixgw.dialects.definition import STANDARD
    from fixgw.dialects.engagement import rules_of_engagement
    from fixgw.settings.dialects import bundled_dialects, load_dialect
    from fixgw.wire.quickfix_xml import data_dictionary
    from fixgw.wire.tags import Tag

    definition = chosen or load_dialect(STANDARD)
    comp_id = definition.comp_id or _VENUE_COMP_ID
    is_bundled = definition.source in bundled_dialects()
    dictionary_file = f"{definition.name.upper()}.xml" if is_bundled else "dictionary.xml"
    needs_sub_id = Tag.SENDER_SUB_ID in definition.required_header
    settings = initiator_settings(
        engine,
        folder,
        begin_string=definition.begin_string,
        target_comp_id=comp_id,
        dictionary_file=dictionary_file,
        sender_sub_id=_sub_id(definition) if needs_sub_id else None,
        may_reset=definition.serves_reset_flag,
    )
    source = definition.source if is_bundled else _path_from(full_path, definition.source)
    files = {
        "venue.yaml": _venue_file(definition, comp_id, source if chosen else None),
        "scenario.yaml": _template("scenario.yaml"),
        "initiator.cfg": settings,
        dictionary_file: data_dictionary(definition.dictionary),
    }
    return files | ({_RULES_FILE: rules_of_engagement(definition, comp_id, CLIENT_COMP_ID)} if chosen else {})


def _sub_id(definition: "Definition") -> str:
    """The one that fixgw's own clients would send."""
    from fixgw.dialects.request_translation import RequestTranslator
    from fixgw.wire.tags import MsgType, Tag

    header = {Tag.SENDER_COMP_ID: CLIENT_COMP_ID}
    return RequestTranslator(definition).made_up(Tag.SENDER_SUB_ID, MsgType.NEW_ORDER_SINGLE, header)


def _venue_file(definition: "Definition", comp_id: str, source: str | None) -> str:
    from fixgw.settings.loading import bundled_profiles
    from fixgw.settings.model import DEFAULT_PROFILE

    # A bundled dialect goes with the latest profile of the exchange of its name, if there is one.
    profiles = [name for name in bundled_profiles() if name.startswith(f"{definition.source}-")]
    defaults = f"session_defaults:\n  dialect: {_scalar(source)}\n\n" if source else ""
    return Template(_template("venue.yaml")).substitute(
        profile=max(profiles, default=DEFAULT_PROFILE).ljust(22),
        comp_id=_scalar(comp_id).ljust(22),
        unnamed="the dialect's" if definition.comp_id else "any",
        session_defaults=defaults,
        # A session's own level would go before the dialect's.
        validation="# validation: standard      " if source else "validation: standard        ",
    )


def _path_from(folder: Path, path: str) -> str:
    """A dialect file's path as a venue file in that folder names it, so that the two can move together."""
    from fixgw.settings.textfile import name_as_text

    real = Path(os.path.realpath(Path(path).parent), Path(path).name)
    if real.anchor != folder.anchor:  # on another drive
        return name_as_text(real.as_posix())
    relative = name_as_text(Path(os.path.relpath(real, folder)).as_posix())
    return relative if relative.startswith("../") else f"./{relative}"


def _scalar(text: str) -> str:
    """As YAML, in quotes unless it is a plain word."""
    is_plain = text.isascii() and text.isalnum() and text[0].isalpha() and text.casefold() not in ("none", "null")
    return text if is_plain else json.dumps(text, ensure_ascii=False)


def _template(name: str) -> str:
    return (_TEMPLATES / name).read_text(encoding="utf-8")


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
