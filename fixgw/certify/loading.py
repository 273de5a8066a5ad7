"""Loads a plan from a file or a folder. Every fault in it is found here, before anything runs."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from fixgw.bundled import bundled_directory
from fixgw.certify.dialect import SessionDialect
from fixgw.certify.plan import Plan, PlanTest
from fixgw.certify.steps import StepReader
from fixgw.script import nodes
from fixgw.script.loading import SUFFIXES, check_exists
from fixgw.script.scenario import DEFAULT_SERIES
from fixgw.script.variables import Scope
from fixgw.settings.errors import InputError, Place
from fixgw.settings.loading import bundled_profiles
from fixgw.settings.model import Settings, listing_of
from fixgw.settings.reader import MAX_BYTES, Node, parse_yaml
from fixgw.settings.schema import suggestion
from fixgw.settings.textfile import read_text
from fixgw.settings.values import shown
from fixgw.venue.findings.record import FindingKind
from fixgw.wire.dictionary import Dictionary
from matching.model.series import underlying_of

FILE_KEYS = ("name", "group", "description", "variables", "tests", "extends", "waivers", "blotter")
STANDARD_PLAN = "standard"
BLOTTER_COLUMNS = ("clordid", "status", "cum_qty", "leaves_qty", "avg_px", "price")
TEST_KEYS = (
    *("id", "name", "group", "rule", "description"),
    *("mandatory", "profiles", "series", "allow_findings", "auction_notices", "variables", "steps"),
)
FINDINGS = tuple(kind.value for kind in FindingKind)

_SET_LATER = ("session", "drop_copy", "other_series", "next_in", "next_out")
_ID = re.compile(r"[\w.-]{1,80}", re.ASCII)


class _File(NamedTuple):
    path: Path
    text: str
    given: dict[str, Node]


def load_plan(
    path: Path | None, dictionary: Dictionary, series: str = DEFAULT_SERIES, checks: Plan | None = None
) -> Plan:
    """With no path, the standard plan. `series` is for the tests that name none.

    `checks` are those of own flow or of a log, which take the place of tests. A file then gives only waivers and
    the blotter's columns.
    """
    files = [] if path is None else _read(path)
    keys = [file.given for file in files]
    if checks and (own := next((given["tests"] for given in keys if "tests" in given), None)):
        raise nodes.where(own).error("these tests cannot run here; with --own-flow or --log, a plan has no tests")
    extends = any("extends" in given for given in keys) or not any("tests" in given for given in keys)
    if is_standard := extends and not checks:
        files = _read(bundled_directory("scenarios") / "plans" / STANDARD_PLAN) + files
    tests = {test.id.casefold(): test for test in (checks.tests if checks else ())}
    for file in files:
        for node in nodes.items(file.given["tests"], "tests") if "tests" in file.given else ():
            test = _test(node, file.given, file.path, file.text.split("\n"), series, dictionary)
            if (earlier := tests.setdefault(test.id.casefold(), test)) is not test:
                raise node.place.error(f"the id {shown(test.id)} is taken, in {earlier.file}, line {earlier.line}")
    names = (given["name"] for given in (*keys, *(file.given for file in files if not checks)) if "name" in given)
    name = next((nodes.typed(node, "name", nodes.PROSE) for node in names), None)
    sources = [*(f"{test.id} {test.name}" for test in (checks.tests if checks else ())), *(file.text for file in files)]
    return Plan(
        name or (checks.name if checks else (path or Path()).resolve().stem),
        tuple(tests.values()),
        has_standard_tests=is_standard,
        digest=sha256("\0".join(sources).encode()).hexdigest()[:16],
        waivers={key: why for given in keys for key, why in _waivers(given.get("waivers"), tests.values())},
        blotter_columns={key: header for given in keys for key, header in _columns(given.get("blotter"))},
    )


def skip(plan: Plan, words: Sequence[str]) -> Plan:
    """Each word is the ID of a test, or else a group."""
    _chosen("test or group", words, _ids_and_groups(plan.tests))
    return replace(plan, skipped=frozenset(test.id for word in words for test in _named(word, plan.tests)))


def select(plan: Plan, groups: Sequence[str], ids: Sequence[str]) -> Plan:
    """The tests of these groups and the tests with these IDs, in the plan's order."""
    if not groups and not ids:
        return plan
    in_groups = _chosen("group", groups, dict.fromkeys(test.group for test in plan.tests))
    by_id = _chosen("test", ids, [test.id for test in plan.tests])
    tests = tuple(test for test in plan.tests if test.group.casefold() in in_groups or test.id.casefold() in by_id)
    return replace(plan, tests=tests, left_out=len(plan.tests) - len(tests))


def check_against(plan: Plan, settings: Settings) -> None:
    """Refuse a run that no OMS could pass."""
    tests = [test for test in plan.tests if test.applies_under(settings.profile)]
    if not tests:
        raise InputError(f"none of these tests applies under the profile {settings.profile}")
    tests = [test for test in tests if not plan.excuse(test.id)]
    if not tests:
        raise InputError("each of these tests is waived or skipped, so none is left to run")
    if dialect := SessionDialect.foreseen(settings):
        lacks = [dialect.lack(test) for test in tests]
        if all(lacks):
            raise InputError(f"none of these tests applies: {'; '.join(map(str, dict.fromkeys(lacks)))}")
    for test in tests:
        if test.steps and listing_of(test.series, settings.listings()) is None:
            cause = f"the venue does not list {test.series}; list it, or choose another with --series"
            raise Place(str(test.file), test.line, 1).error(cause)


def _chosen(what: str, wanted: Sequence[str], known: Collection[str]) -> set[str]:
    for word in wanted:
        if word.casefold() not in map(str.casefold, known):
            raise InputError(f"the plan has no {what} {shown(word)}{suggestion(word, known) or '; see --list'}")
    return set(map(str.casefold, wanted))


def _ids_and_groups(tests: Collection[PlanTest]) -> Collection[str]:
    return dict.fromkeys([*(test.id for test in tests), *(test.group for test in tests)])


def _named(word: str, tests: Collection[PlanTest]) -> list[PlanTest]:
    by_id = [test for test in tests if test.id.casefold() == word.casefold()]
    return by_id or [test for test in tests if test.group.casefold() == word.casefold()]


def _waivers(node: Node | None, tests: Collection[PlanTest]) -> Iterator[tuple[str, str]]:
    """Each waived test's ID, and the reason. They are written as a mapping, or as a list with `test` and `reason`."""
    entries: list[tuple[str, Place, Node | None]] = []
    if node and isinstance(node.value, list):
        for item in node.value:
            given = nodes.keyed(item, "a waiver", ("test", "reason"))
            if "test" not in given:
                raise item.place.error("the waiver names no test")
            entries.append((nodes.text(given["test"], "test"), given["test"].place, given.get("reason")))
    elif node:
        entries = [(word, nodes.where(why), why) for word, why in nodes.mapping(node, "waivers").items()]
    for word, place, why in entries:
        if not (waived := _named(word, tests)):
            hint = suggestion(word, _ids_and_groups(tests)) or "; see --list"
            raise place.error(f"there is no test or group {shown(word)} to waive{hint}")
        if why is None or not (why.value and nodes.text(why, "a waiver's reason").strip()):
            raise place.error(f"the waiver of {shown(word)} needs a reason, which the report shows")
        yield from ((test.id, nodes.typed(why, "reason", nodes.PROSE)) for test in waived)


def _columns(node: Node | None) -> Iterator[tuple[str, str]]:
    if node and (columns := nodes.keyed(node, "blotter", ("columns",)).get("columns")):
        for key, header in nodes.keyed(columns, "columns", BLOTTER_COLUMNS).items():
            yield "ClOrdID" if key == "clordid" else key, nodes.typed(header, key, nodes.PROSE)


def _read(path: Path) -> list[_File]:
    check_exists(path)
    files = []
    for file in _files(path):
        text = read_text(file, MAX_BYTES)
        document = parse_yaml(text, str(file))
        if isinstance(document.value, dict) and "steps" in document.value:
            raise Place(str(file)).error("this is a scenario, for `fixgw run`; a plan has a list of tests")
        given = nodes.keyed(document, "a plan", FILE_KEYS)
        if given.keys().isdisjoint(("tests", "extends", "waivers", "blotter")):
            raise document.place.error("the plan has no tests")
        if "extends" in given and nodes.text(given["extends"], "extends").casefold() != STANDARD_PLAN:
            raise given["extends"].place.error(f"a plan can extend only {STANDARD_PLAN!r}")
        files.append(_File(file, text, given))
    return files


def _files(path: Path) -> list[Path]:
    if not os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises for a name that is too long
        return [path]
    files = [file for file in sorted(path.glob("[!.]*")) if file.suffix.casefold() in SUFFIXES]
    if not files:
        raise InputError(f"{path} holds no plan; a plan is a .yaml or .yml file with a list of tests")
    return files


def _test(
    node: Node, shared: dict[str, Node], file: Path, lines: Sequence[str], series: str, dictionary: Dictionary
) -> PlanTest:
    given = nodes.keyed(node, "a test", TEST_KEYS)
    for key in ("id", "name", "steps"):
        if key not in given:
            raise node.place.error(f"the test has no {key}")
    if not _ID.fullmatch(test_id := nodes.text(given["id"], "id")):
        raise given["id"].place.error(f"{shown(test_id)} cannot be an id; use letters, digits, '-', '_' and '.'")
    if "series" in given:
        series = nodes.typed(given["series"], "series", nodes.SERIES)
    defaults = {"series": series, "underlying": underlying_of(series)}
    scope = Scope({key: Node(value, node.place) for key, value in defaults.items()}, _SET_LATER)
    for owner in (shared, given):
        for name, value in nodes.mapping(owner["variables"], "variables").items() if "variables" in owner else ():
            scope.define(name, value, nodes.where(value))
    group = given.get("group") or shared.get("group")
    return PlanTest(
        id=test_id,
        name=nodes.typed(scope.fill(given["name"]), "name", nodes.PROSE),
        group=nodes.typed(group, "group", nodes.PROSE) if group else file.stem,
        rule=nodes.typed(given["rule"], "rule", nodes.PROSE) if "rule" in given else None,
        mandatory="mandatory" not in given or nodes.typed(given["mandatory"], "mandatory", nodes.FLAG),
        profiles=_words(given.get("profiles"), "profile", bundled_profiles()),
        allowed_findings=frozenset(_words(given.get("allow_findings"), "kind of finding", FINDINGS)),
        auction_notices="auction_notices" in given
        and nodes.typed(given["auction_notices"], "auction_notices", nodes.FLAG),
        series=series,
        file=file,
        line=node.place.line,
        steps=StepReader(lines, scope, defaults, dictionary).read(given["steps"]),
    )


def _words(node: Node | None, what: str, known: Collection[str]) -> tuple[str, ...]:
    words = []
    for item in [] if node is None else node.value if isinstance(node.value, list) else [node]:
        words.append(word := nodes.text(item, f"a {what}").casefold())
        if word not in known:
            raise item.place.error(f"there is no {what} {shown(word)}{suggestion(word, known)}")
    return tuple(words)
