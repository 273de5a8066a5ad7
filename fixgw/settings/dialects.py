"""Loads a dialect: a bundled one or a file, and the chain of files that it extends."""

import json
import os.path
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from hashlib import sha256
from pathlib import Path

from fixgw.bundled import bundled_directory
from fixgw.dialects.definition import PLAIN, STANDARD, Definition
from fixgw.dialects.fitting import Unfit, fit
from fixgw.dialects.meanings import Meanings
from fixgw.settings.dialect_file import DialectFile
from fixgw.settings.dialect_layer import Layer
from fixgw.settings.errors import InputError
from fixgw.settings.reader import Node, read_yaml
from fixgw.settings.schema import check_chain, error_at, suggestion, validated
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.quickfix_xml import MAX_BYTES, DictionaryError, read_dictionary
from fixgw.wire.standard import FIX44, STANDARDS, pure_standard

AUTO = "auto"

# What the standard dialect's own file is laid over.
_BLANK = Definition(
    name="",
    source="",
    key="",
    description="",
    base=None,
    dictionary=FIX44,
    published=FIX44,
    comp_id=None,
    validation=None,
    timestamp_digits=3,
    allow_empty_values=False,
    serves_reset_flag=True,
    not_served=frozenset(),
    requirements={},
    lengths={},
    allowed={},
    defaults={},
    examples={},
    meanings=Meanings({}, FIX44),
    instructions={},
    spells_out_series=False,
    inherits=(),
    inherits_if_absent=(),
    size_cut_keeps_priority=True,
    ignores_duplicates=False,
    refuses_after_pending_cancel=False,
    echo=(),
    added={},
    reports={},
    unreported=frozenset(),
    optional_reports=frozenset(),
    pending_reports=frozenset(),
    leg_reports="order_and_legs",
    no_order_id="NONE",
    statuses={},
    reasons={},
    cancel_reasons={},
    warnings=(),
)


def load_dialect(name_or_path: str | Path, base: Path | None = None) -> Definition:
    """A bundled dialect, which is read only once, or a file, whose path starts from `base`. Raises InputError."""
    return _loaded(name_or_path, base or Path(), ())[1]


def named_dialect(text: str, base: Path | None = None) -> Definition | None:
    """What `--dialect` names. None stands for `auto`. Raises InputError."""
    if not text.strip():
        raise InputError(f"--dialect is empty; give {AUTO}, {', '.join(bundled_dialects())} or the path of a file")
    return None if text.casefold() == AUTO else load_dialect(text, base)


def load_dictionary(path: Path) -> Dictionary:
    """A QuickFIX XML dictionary. Raises InputError."""
    return _read_xml(path)[0]


def dialect_of_version(begin_string: str) -> Definition:
    """What `auto` gives a session that logs on with this BeginString(8)."""
    return load_dialect(PLAIN[begin_string])


@cache
def bundled_dialects() -> Mapping[str, Path]:
    return {path.stem: path for path in sorted((bundled_directory("config") / "dialects").glob("*.yaml"))}


def _loaded(name_or_path: str | Path, base: Path, chain: tuple[Path, ...]) -> tuple[Definition, Definition]:
    """A dialect as its files state it, which is what another one extends; and as it fits its dictionary."""
    if isinstance(name_or_path, str) and name_or_path.casefold() in bundled_dialects():
        return _bundled(name_or_path.casefold())
    path = base / name_or_path
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises for a name that is too long
        advice = suggestion(str(name_or_path), bundled_dialects())
        raise _NotFound(f"{path} is neither a file nor a bundled dialect{advice}")
    try:
        check_chain(chain, path)
    except InputError as error:
        raise _NotFound(str(error)) from None
    return _from_file(path, chain, None)


class _NotFound(InputError):
    """The fault is in the file that names this one."""


@cache
def _bundled(name: str) -> tuple[Definition, Definition]:
    return _from_file(bundled_dialects()[name], (), name)


def _from_file(path: Path, chain: tuple[Path, ...], bundled_name: str | None) -> tuple[Definition, Definition]:
    node = read_yaml(path)
    if node.value is None:
        raise node.place.error(f"the file holds no dialect; the least that it needs is 'extends: {STANDARD}'")
    file = validated(DialectFile, node.plain(), node, path.parent)
    try:
        parent = _BLANK if bundled_name == STANDARD else _loaded(file.extends, path.parent, (*chain, path))[0]
    except _NotFound as error:
        raise error_at(node, ["extends"], str(error)) from None
    parent, xml = _with_dictionary(parent, file, node, path.parent)
    digest = sha256(json.dumps([parent.key, node.plain()]).encode() + xml).hexdigest()[:16]
    stated = replace(
        Layer(parent, file, node).definition(),
        name=bundled_name or path.name,
        source=bundled_name or str(path.absolute()),
        key=bundled_name or f"{PLAIN[parent.begin_string]}+{digest}",
        description=file.description,
        base=None if bundled_name == STANDARD else load_dialect(STANDARD),
    )
    try:
        return stated, fit(stated)
    except Unfit as error:
        raise error_at(node, ["dictionary"] if file.dictionary else [], str(error)) from None


def _with_dictionary(parent: Definition, file: DialectFile, node: Node, base: Path) -> tuple[Definition, bytes]:
    """The parent with the dictionary that the file starts from, and the bytes of that dictionary's file."""
    version = file.begin_string or parent.begin_string
    if file.dictionary is None:
        if file.begin_string is None:
            return parent, b""
        # What FIX44 tolerates is only in orders, so it can be published as it is, which spares each start a table.
        published = FIX44 if version == FIX44.begin_string else pure_standard(version)
        return replace(parent, dictionary=STANDARDS[version], published=published), b""
    path = base / file.dictionary
    try:
        dictionary, xml = _read_xml(path)
    except _NotFound as error:
        raise error_at(node, ["dictionary"], str(error)) from None
    if dictionary.begin_string != version:
        plain = PLAIN.get(dictionary.begin_string)
        advice = f"write 'extends: {plain}'" if plain else f"the venue speaks {' and '.join(PLAIN)}"
        cause = f"{path} is for {dictionary.begin_string}, and the file extends a dialect of {version}; {advice}"
        raise error_at(node, ["dictionary"], cause)
    return replace(parent, dictionary=dictionary, published=dictionary), xml


def _read_xml(path: Path) -> tuple[Dictionary, bytes]:
    try:
        with path.open("rb") as opened:
            xml = opened.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise _NotFound(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    try:
        return read_dictionary(xml), xml
    except DictionaryError as error:
        raise InputError(f"{path}, line {error.line}: {error}" if error.line else f"{path}: {error}") from None
