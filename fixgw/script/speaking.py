"""Which dialect a test's sessions speak."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TypeVar

from fixgw.dialects.definition import Definition
from fixgw.settings.dialects import load_dialect, named_dialect
from fixgw.settings.errors import InputError
from fixgw.settings.model import Settings
from fixgw.settings.sessions import SessionSettings

_Session = TypeVar("_Session", bound=SessionSettings)


def dialect_named(named: object, base: Path | None = None) -> Definition | None:
    """A bundled dialect or a file, whose path starts from `base`. None stands for `auto`."""
    if named is None or isinstance(named, Definition):
        return named
    if isinstance(named, str):
        return named_dialect(named, base)
    if not isinstance(named, PathLike):
        raise InputError(f"a dialect is a bundled name or the path of a file, not {named!r}")
    return load_dialect(Path(named), base)


def dialect_of(comp_id: str, settings: Settings) -> Definition | None:
    return (settings.session(comp_id) or settings.session_defaults).dialect


def with_fallback_dialect(
    settings: Settings, dialect: Definition | None, unless_stated: Mapping[str, object]
) -> Settings:
    """Give the dialect to each session that has none, and with it these settings where the session is silent."""

    def speaking(session: _Session) -> _Session:
        unstated = {key: value for key, value in unless_stated.items() if key not in session.model_fields_set}
        return session if session.dialect else session.model_copy(update={"dialect": dialect, **unstated})

    if dialect is None:
        return settings
    sessions = settings.sessions and tuple(map(speaking, settings.sessions))
    return settings.model_copy(update={"session_defaults": speaking(settings.session_defaults), "sessions": sessions})
