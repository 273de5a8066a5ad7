"""The pytest plugin. Every project in an environment loads it, so it imports the rest of fixgw only on use."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from fixgw.dialects.definition import Definition
    from fixgw.script.client import Client
    from fixgw.testing.venue import Config, Venue

_SCENARIO_PATHS = "fixgw_scenarios"
_DIALECT = "fixgw_dialect"
_CHOSEN_DIALECT: pytest.StashKey[Definition | None] = pytest.StashKey()
_SUFFIXES = (".yaml", ".yml")


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini(_SCENARIO_PATHS, "Files and folders whose YAML files are fixgw scenarios.", type="paths")
    about = "The dialect of fixgw's scenarios and fixtures: a bundled name, or the path of a dialect file."
    parser.addini(_DIALECT, about)
    parser.getgroup("fixgw").addoption("--fixgw-dialect", dest=_DIALECT, metavar="NAME|FILE", help=about)


def pytest_configure(config: pytest.Config) -> None:
    for marker in (
        "fixgw_venue(config=None, **keys): the fixgw_venue fixture's profile or venue file, and keys to lay over it.",
        "fixgw_scenario: a case of a fixgw scenario file.",
    ):
        config.addinivalue_line("markers", marker)
    # A mistyped path would otherwise pass, with none of its scenarios run.
    for path in config.getini(_SCENARIO_PATHS):
        if not path.exists():
            raise pytest.UsageError(f"{_SCENARIO_PATHS} names {path}, which does not exist.")
        if not any(each.suffix.lower() in _SUFFIXES for each in (path.rglob("*") if path.is_dir() else [path])):
            raise pytest.UsageError(f"{_SCENARIO_PATHS} names {path}, which holds no .yaml or .yml file.")
    config.stash[_CHOSEN_DIALECT] = _chosen_dialect(config)


def pytest_report_header(config: pytest.Config) -> str | None:
    return f"fixgw dialect: {dialect.name}" if (dialect := config.stash[_CHOSEN_DIALECT]) else None


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    """A pass must not hide what a dialect kept a scenario from comparing."""
    passed = terminalreporter.stats.get("passed", [])
    if in_part := [
        (each.nodeid, text) for each in passed for key, text in each.user_properties if key == "not_compared"
    ]:
        terminalreporter.section("fixgw: not compared")
        for test, text in in_part:
            terminalreporter.line(f"{test}: {text}")


def _chosen_dialect(config: pytest.Config) -> Definition | None:
    """A path in the option starts from where pytest was run, and one in the ini file from that file's folder."""
    option = config.getoption(_DIALECT)
    if option is None and not config.getini(_DIALECT):
        return None
    from fixgw.script.speaking import dialect_named
    from fixgw.settings.errors import InputError

    try:
        if option is not None:
            return dialect_named(option, config.invocation_params.dir)
        return dialect_named(config.getini(_DIALECT), config.inipath.parent if config.inipath else config.rootpath)
    except InputError as error:
        raise pytest.UsageError(f"fixgw's dialect: {error}") from None


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix.lower() not in _SUFFIXES:
        return None
    listed = [path.resolve() for path in parent.config.getini(_SCENARIO_PATHS)]
    is_named = file_path.stem.lower().endswith(".fixgw") or file_path.resolve() in listed
    if not is_named and not any(map(file_path.resolve().is_relative_to, listed)):
        return None
    from fixgw.testing.collection import ScenarioFile

    return ScenarioFile.from_parent(
        parent, path=file_path, is_named=is_named, dialect=parent.config.stash[_CHOSEN_DIALECT]
    )


@pytest.fixture
def fixgw_settings() -> Config:
    """Override this to choose fixgw_venue's settings: a profile's name, a path or a mapping. None is the demo venue."""
    return None


@pytest.fixture
def fixgw_dialect(pytestconfig: pytest.Config) -> str | Path | None:
    """Override or parametrize this to choose the dialect of fixgw_venue's sessions: a bundled name or a path."""
    dialect = pytestconfig.stash[_CHOSEN_DIALECT]
    return dialect.source if dialect else None


@pytest.fixture
def fixgw_venue(
    request: pytest.FixtureRequest, fixgw_settings: Config, fixgw_dialect: str | Path | None
) -> Iterator[Venue]:
    """A fresh venue on free ports, with each control action and each view as a method."""
    from fixgw.settings.errors import InputError
    from fixgw.testing.venue import Venue, settings_of

    config, keys = fixgw_settings, dict[str, Any](dialect=fixgw_dialect)
    # From the module's marker to the test's own, so that the nearest wins.
    for marker in reversed(list(request.node.iter_markers("fixgw_venue"))):
        keys |= marker.kwargs
        config = marker.args[0] if marker.args else keys.pop("config", config)
    try:
        settings = settings_of(config, keys, request.path.parent)
    except InputError as error:
        raise pytest.fail.Exception(f"fixgw_venue: {error}", pytrace=False) from None
    with Venue(settings) as venue:
        yield venue


@pytest.fixture
def fixgw_client(fixgw_venue: Venue) -> Client:
    """A FIX client that is logged on to fixgw_venue."""
    return fixgw_venue.client()


@pytest.fixture
def fixgw_client_factory(fixgw_venue: Venue) -> Callable[..., Client]:
    """Logs more clients on to fixgw_venue: fixgw_client_factory("SELLER")."""
    return fixgw_venue.client
