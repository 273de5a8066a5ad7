"""Finds scenario files and loads them. Every fault in them is found here, before anything runs."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from fixgw.bundled import bundled_directory
from fixgw.dialects.definition import Definition
from fixgw.script.case import Case
from fixgw.script.scenario import KEYS, Source, read_scenario
from fixgw.settings.errors import InputError, Place
from fixgw.settings.model import Settings
from fixgw.settings.reader import MAX_BYTES, Node, parse_documents
from fixgw.settings.schema import suggestion
from fixgw.settings.textfile import read_text
from fixgw.settings.values import nearest
from fixgw.wire.dictionary import Dictionary

__all__ = ["Case", "load_cases", "load_file", "select"]

SUFFIXES = (".yaml", ".yml")
_VENUE_ONLY = Settings.model_fields.keys() - set(KEYS)


def load_cases(paths: Sequence[Path], dictionary: Dictionary, dialect: Definition | None = None) -> list[Case]:
    """The cases in these files and folders; with none, those of the bundled conformance suite."""
    by_file: dict[Path, list[Case]] = {}
    for path in paths or [bundled_directory("scenarios")]:
        is_folder = os.path.isdir(path)  # noqa: PTH112 - Path.is_dir raises for a name that is too long
        found = _load_folder(path, dictionary, dialect) if is_folder else {path: load_file(path, dictionary, dialect)}
        if not any(found.values()):
            raise InputError(f"{path} holds no scenario; a scenario is a .yaml or .yml file with a name and steps")
        for file, cases in found.items():
            by_file.setdefault(file.resolve(), cases)
    return [case for cases in by_file.values() for case in cases]


def check_exists(path: Path) -> None:
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises for a name that is too long
        siblings = [sibling.name for sibling in path.parent.glob("*")] if os.path.isdir(path.parent) else []  # noqa: PTH112
        near = nearest(path.name, siblings)
        raise InputError(f"{path} does not exist" + (f"; did you mean '{path.with_name(near)}'?" if near else ""))


def load_file(path: Path, dictionary: Dictionary, dialect: Definition | None = None) -> list[Case]:
    check_exists(path)
    if not (cases := load_group(path, path.resolve().parent.name, dictionary, dialect, skip_venue_files=False)):
        raise Place(str(path)).error("the file holds no scenario")
    return cases


def select(cases: Sequence[Case], words: Sequence[str], tags: Sequence[str]) -> list[Case]:
    """The cases that have one of the tags, and one of the words in their name, rule, tags, group or file name."""
    known = sorted({tag for case in cases for tag in case.tags})
    for tag in tags:
        if tag.casefold() not in map(str.casefold, known):
            raise InputError(f"no scenario has the tag {tag!r}{suggestion(tag, known) if known else ''}")
    wanted = {tag.casefold() for tag in tags}
    chosen = [
        case
        for case in cases
        if (not wanted or wanted & set(map(str.casefold, case.tags)))
        and (not words or any(word.casefold() in _searchable(case) for word in words))
    ]
    if not chosen:
        raise InputError(f"none of the {len(cases)} cases matches -k {', '.join(map(repr, words))}")
    return chosen


def _searchable(case: Case) -> str:
    return "\n".join([case.name, case.rule or "", *case.tags, case.group, case.file.name]).casefold()


def _load_folder(root: Path, dictionary: Dictionary, dialect: Definition | None) -> dict[Path, list[Case]]:
    return {
        file: load_group(
            file,
            "/".join(file.parent.relative_to(root).parts) or root.resolve().name,
            dictionary,
            dialect,
            skip_venue_files=True,
        )
        for file in _files(root)
    }


def _files(root: Path) -> Iterator[Path]:
    plans = (bundled_directory("scenarios") / "plans").resolve()  # Those are for `fixgw certify`.
    for file in sorted(root.rglob("*")):
        hidden = any(part.startswith(".") for part in file.relative_to(root).parts)
        if file.suffix.casefold() in SUFFIXES and not (hidden or file.is_dir() or plans in file.resolve().parents):
            yield file


def load_group(
    path: Path, group: str, dictionary: Dictionary, dialect: Definition | None, skip_venue_files: bool
) -> list[Case]:
    """One file's cases, in this group. A venue file has none, and is an error unless `skip_venue_files` is set."""
    text = read_text(path, MAX_BYTES)
    documents = parse_documents(text, str(path))
    if len(documents) == 1 and _is_a_venue_file(documents[0]):
        if skip_venue_files:
            return []
        raise Place(str(path)).error("this is a venue file, and holds no scenario")
    source = Source(path, group, text.split("\n"), dictionary, dialect)
    return _with_unique_names([case for document in documents for case in read_scenario(document, source)])


def _is_a_venue_file(document: Node) -> bool:
    keys = {key.casefold() for key in document.value} if isinstance(document.value, dict) else set()
    return bool(keys & _VENUE_ONLY) and not keys & {"name", "steps"}


def _with_unique_names(cases: list[Case]) -> list[Case]:
    """Number the cases that share a name, since a CI server would show them as one."""
    seen: Counter[str] = Counter()
    named = []
    for case in cases:
        seen[case.name] += 1
        named.append(replace(case, name=f"{case.name} ({seen[case.name]})") if seen[case.name] > 1 else case)
    return named
