"""Loads a venue file, and the chain of files that it extends."""

import os.path
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from fixgw.bundled import bundled_directory
from fixgw.settings.conflicts import conflicts
from fixgw.settings.dialects import named_dialect
from fixgw.settings.errors import InputError, Place
from fixgw.settings.model import Settings
from fixgw.settings.reader import Node, read_yaml
from fixgw.settings.schema import check_chain, error_at, suggestion, validated

DEMO = "demo"


def load_settings(source: str | Path | None) -> Settings:
    """The settings of a bundled profile or a file; for None, of the demo venue."""
    found = _locate(DEMO if source is None else str(source), Path())
    return _finished(_bundled(found) if isinstance(found, str) else _from_file(found, ()))


def settings_from(mapping: Mapping[str, object] | Node, base: Path | None = None) -> Settings:
    """Settings given in Python, or as part of another YAML file. Relative paths start from `base`."""
    node, data = (mapping, mapping.plain()) if isinstance(mapping, Node) else (Node(None, Place("settings")), mapping)
    return _finished(_extended(data, node, base or Path(), ()))


def with_dialect(settings: Settings, name_or_path: str | None) -> Settings:
    """Apply `--dialect`, which stands in for that of `session_defaults`. A session that names its own keeps it."""
    if name_or_path is None:
        return settings
    defaults = settings.session_defaults.model_copy(update={"dialect": named_dialect(name_or_path)})
    return _finished(settings.model_copy(update={"session_defaults": defaults}))


@cache
def bundled_profiles() -> Mapping[str, Path]:
    return {path.stem: path for path in sorted(bundled_directory("config").glob("*.yaml"))}


def _locate(name: str, base: Path) -> str | Path:
    """A bundled profile's name, or the path of a file."""
    if name.casefold() in bundled_profiles():
        return name.casefold()
    path = base / name
    if os.path.exists(path):  # noqa: PTH110 - Path.exists raises for a name that is too long
        return path
    raise InputError(f"{path} is neither a file nor a bundled profile{suggestion(name, bundled_profiles())}")


@cache
def _bundled(name: str) -> Settings:
    path = bundled_profiles()[name]
    node = read_yaml(path)
    if "extends" in node.plain():
        return _extended(node.plain(), node, path.parent, ())
    return validated(Settings, node.plain() | {"extends": name}, node, path.parent)


def _from_file(path: Path, chain: tuple[Path, ...]) -> Settings:
    node = read_yaml(path)
    if node.value is None:
        raise node.place.error("the file holds no settings; the least that it needs is 'extends: phlx-2018'")
    return _extended(node.plain(), node, path.parent, (*chain, path))


def _extended(data: object, node: Node, base: Path, chain: tuple[Path, ...]) -> Settings:
    """Lay these settings over those that they extend. Each file is validated alone, so an error can name it."""
    stated = validated(Settings, data, node, base)
    try:
        found = _locate(stated.extends, base)
        if isinstance(found, Path):
            check_chain(chain, found)
    except InputError as error:
        raise error_at(node, ["extends"], str(error)) from None
    parent = _bundled(found) if isinstance(found, str) else _from_file(found, chain)
    merged = parent.overlaid(stated).model_copy(update={"extends": parent.profile})
    if conflict := next(conflicts(merged, stated), None):
        raise error_at(node, *conflict)
    return merged


def _finished(settings: Settings) -> Settings:
    """Apply `session_defaults`. This comes last, so that a file can change them for sessions that it inherits."""
    if settings.sessions is None:
        return settings
    sessions = tuple(session.with_defaults(settings.session_defaults) for session in settings.sessions)
    return settings.model_copy(update={"sessions": sessions})
