"""Reads one scenario, and makes a case of it for each profile and each row of its table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from pydantic import TypeAdapter

from fixgw.dialects.definition import Definition
from fixgw.script import nodes
from fixgw.script.case import Case, SessionSpec
from fixgw.script.client import DEFAULT_SENDER
from fixgw.script.fields import Template
from fixgw.script.needs import Need, need_named
from fixgw.script.speaking import dialect_named, dialect_of
from fixgw.script.steps import StepReader
from fixgw.script.variables import Scope
from fixgw.script.vocabulary import vocabulary_of
from fixgw.settings.errors import InputError
from fixgw.settings.fields import Name
from fixgw.settings.loading import settings_from
from fixgw.settings.model import Settings
from fixgw.settings.reader import Node
from fixgw.settings.values import NOTHING, nearest, shown
from fixgw.wire.dictionary import Dictionary
from matching.model.series import underlying_of

KEYS = (
    "name",
    "rule",
    "description",
    "tags",
    "venue",
    "series",
    "profiles",
    "variables",
    "cases",
    "sessions",
    "needs",
    "steps",
)
SESSION_KEYS = ("comp_id", "target_comp_id", "manual", "logon", "dialect", "as_written")
DEFAULT_SERIES = "XYZ351221C00050000"
START_TIME = datetime(2030, 1, 7, 10, tzinfo=ZoneInfo("America/New_York"))

_NAME: TypeAdapter[str] = TypeAdapter(Name)


@dataclass(frozen=True, slots=True)
class Source:
    """The file that a scenario comes from, the run's dialect, and the dictionary of a session that has no dialect."""

    file: Path
    group: str
    lines: Sequence[str]
    dictionary: Dictionary
    dialect: Definition | None


def read_scenario(document: Node, source: Source) -> Iterator[Case]:
    if "tests" in map(str.casefold, nodes.mapping(document, "a scenario")):
        raise document.place.error("this is a plan, for `fixgw certify`; a scenario has a list of steps")
    given = nodes.keyed(document, "a scenario", KEYS)
    for key in ("name", "steps"):
        if key not in given:
            raise document.place.error(f"the scenario has no {key}")
    rows = nodes.items(given["cases"], "cases") if "cases" in given else [None]
    profiles = nodes.items(given["profiles"], "profiles") if "profiles" in given else [None]
    for number, row in enumerate(rows, 1):
        cells = {key.casefold(): cell for key, cell in nodes.mapping(row, "a row of cases").items()} if row else {}
        title = cells.pop("case", None)
        own_profile, own_needs = cells.pop("profile", None), cells.pop("needs", None)
        for profile in [own_profile] if own_profile else profiles:
            scope = _scope(given, cells, profile)
            case = _case(given, scope, profile, source, document.place.line)
            case = replace(case, needs=(*case.needs, *_needs(own_needs, scope)))
            row_name = nodes.typed(scope.fill(title), "case", nodes.PROSE) if title else row and f"case {number}"
            _check_spelling(cells, scope)
            # A row that has a profile and no name of its own is named for the profile alone.
            labels = [None if own_profile and not title and not cells else row_name, profile and str(profile.value)]
            suffix = ", ".join(label for label in labels if isinstance(label, str))
            yield replace(case, name=f"{case.name} [{suffix}]") if suffix else case


def _scope(given: dict[str, Node], cells: dict[str, Node], profile: Node | None) -> Scope:
    scope = Scope({"profile": profile} if profile else {}, ("next_in", "next_out"))
    variables = nodes.mapping(given["variables"], "variables") if "variables" in given else {}
    for name, value in (*variables.items(), *cells.items()):
        scope.define(name, value, nodes.where(value))
    return scope


def _check_spelling(cells: dict[str, Node], scope: Scope) -> None:
    """A mistyped key in a row would leave a default in force, and the case would pass for the wrong reason."""
    meant_for_rows = {"case", "profile", "needs", *scope.used} - cells.keys()
    for name in sorted(cells.keys() - scope.used - {"series", "underlying"}):
        if meant := nearest(name, sorted(meant_for_rows)):
            raise nodes.where(cells[name]).error(f"the variable {shown(name)} is never used; did you mean '{meant}'?")


def _case(given: dict[str, Node], scope: Scope, profile: Node | None, source: Source, line: int) -> Case:
    place = given["name"].place
    defaults = _instrument(given, scope)
    scope.known = {key: Node(value, place) for key, value in defaults.items()} | scope.known
    settings = _settings(given, scope, profile, defaults.get("underlying", "XYZ"), source.file.parent)
    scope.known.setdefault("profile", Node(settings.profile, place))
    sessions = tuple(_session_specs(source, settings, scope.fill(given["sessions"]))) if "sessions" in given else ()
    sessions = sessions or (replace(_session_spec(source, settings, DEFAULT_SENDER, Node(None, place)), line=line),)
    name = nodes.typed(scope.fill(given["name"]), "name", nodes.PROSE)
    rule = nodes.typed(scope.fill(given["rule"]), "rule", nodes.PROSE) if "rule" in given else None
    tags = (
        tuple(nodes.typed(tag, "a tag", nodes.PROSE) for tag in _listed(scope.fill(given["tags"])))
        if "tags" in given
        else ()
    )
    steps = tuple(StepReader(source.lines, scope, sessions, defaults).read(given["steps"]))
    if not any(step.is_a_check for step in steps):
        raise nodes.where(given["steps"]).error(
            "the scenario expects nothing, so it proves nothing; add an expect step"
        )
    return Case(
        name,
        rule,
        tags,
        source.file,
        line,
        source.group,
        settings,
        defaults.get("series"),
        sessions,
        steps,
        tuple(_needs(given.get("needs"), scope)),
        source.dialect,
    )


def _needs(written: Node | None, scope: Scope) -> Iterator[Need]:
    for node in _listed(scope.fill(written)) if written else ():
        with nodes.named_at(node.place):
            yield need_named(nodes.text(node, "needs"))


def _listed(node: Node) -> list[Node]:
    return node.value if isinstance(node.value, list) else [node]


def _instrument(given: dict[str, Node], scope: Scope) -> dict[str, str]:
    """The default series and its underlying. A variable named `series` overrides the scenario's own key."""
    written = scope.known.get("series") or given.get("series")
    node = scope.fill(written) if written else None
    if node and node.value is not None and node.value in NOTHING:
        return {}
    series = nodes.typed(node, "series", nodes.SERIES) if node else DEFAULT_SERIES
    return {"series": series, "underlying": underlying_of(series)}


def _settings(given: dict[str, Node], scope: Scope, profile: Node | None, underlying: str, base: Path) -> Settings:
    if "venue" in given:
        venue = scope.fill(given["venue"])
    else:
        place = given["name"].place
        venue = Node({"classes": Node([Node({"underlying": Node(underlying, place)}, place)], place)}, place)
    stated = {"extends": venue} if isinstance(venue.value, str) else nodes.mapping(venue, "venue")
    if profile:
        stated = {key: value for key, value in stated.items() if key.casefold() != "extends"} | {"extends": profile}
    settings = settings_from(Node(stated, venue.place), base)
    clock = settings.clock if "clock" in map(str.casefold, stated) else "manual"
    return settings.model_copy(update={"clock": clock, "start_time": settings.start_time or START_TIME})


def _session_specs(source: Source, settings: Settings, node: Node) -> Iterator[SessionSpec]:
    if isinstance(node.value, list):
        named = [(nodes.text(item, "a session's name"), Node(None, item.place)) for item in node.value]
    else:
        named = list(nodes.mapping(node, "sessions").items())
    seen = set()
    for name, details in named:
        place = nodes.where(details)
        if name.casefold() in seen:
            raise place.error(f"the session {shown(name)} is listed twice")
        seen.add(name.casefold())
        yield _session_spec(source, settings, name, details)


def _session_spec(source: Source, settings: Settings, name: str, details: Node) -> SessionSpec:
    place = nodes.where(details)
    given = nodes.keyed(details, f"the session {name}", SESSION_KEYS)
    comp_id = nodes.typed(given.get("comp_id", Node(name, place)), "comp_id", _NAME)
    target = nodes.typed(given["target_comp_id"], "target_comp_id", _NAME) if "target_comp_id" in given else None
    manual, as_written = (key in given and nodes.typed(given[key], key, nodes.FLAG) for key in ("manual", "as_written"))
    dialect = dialect_of(comp_id, settings)
    if "dialect" in given:
        dialect = _own_dialect(given["dialect"], dialect, source.file.parent)
    dialect = dialect or source.dialect
    dictionary = source.dictionary
    if dialect:
        dictionary = dialect.dictionary if as_written else vocabulary_of(dialect)
    logon = _logon(dictionary, given["logon"]) if "logon" in given else Template()
    if manual and logon and logon.fields:
        raise nodes.where(given["logon"]).error("a manual session does not log on by itself; use a log_on step")
    return SessionSpec(
        name, comp_id, place.line, target, manual, None if manual else logon, dictionary, dialect, as_written
    )


def _own_dialect(node: Node, of_venue: Definition | None, base: Path) -> Definition | None:
    name = nodes.text(node, "dialect")
    try:
        dialect = dialect_named(name, base)
    except InputError as error:
        raise node.place.error(str(error)) from None
    if dialect and of_venue and dialect.key != of_venue.key:
        raise node.place.error(f"the scenario's venue gives this session the dialect {of_venue.name}")
    return of_venue or dialect


def _logon(dictionary: Dictionary, node: Node) -> Template | None:
    if isinstance(node.value, str) and "=" not in node.value:
        return Template() if nodes.typed(node, "logon", nodes.FLAG) else None
    return Template.read(dictionary, node)
