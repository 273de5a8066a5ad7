"""Scenario files as pytest tests, one test a case."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from fixgw.dialects.definition import Definition
from fixgw.reports.results import Outcome
from fixgw.reports.safety import visible
from fixgw.reports.terminal import failure_text
from fixgw.reports.wording import dialect_properties
from fixgw.script.loading import Case, load_file, load_group
from fixgw.script.runner import run_case
from fixgw.settings.errors import InputError
from fixgw.wire.standard import FIX44


class ScenarioFile(pytest.File):
    """A file of scenarios. One that `is_named` was picked by its own name, and not found in a folder of scenarios."""

    def __init__(self, *, is_named: bool, dialect: Definition | None, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._is_named = is_named
        self._dialect = dialect

    def collect(self) -> Iterator[pytest.Item]:
        try:
            # A folder of scenarios may hold their venue files too.
            cases = (
                load_file(self.path, FIX44, self._dialect)
                if self._is_named
                else load_group(self.path, "", FIX44, self._dialect, skip_venue_files=True)
            )
        except InputError as error:
            raise self.CollectError(str(error)) from None
        for case in cases:
            yield ScenarioCase.from_parent(self, name=visible(case.name), case=case)


class ScenarioCase(pytest.Item):
    def __init__(self, *, case: Case, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._case = case
        self.add_marker("fixgw_scenario")
        self.extra_keyword_matches.update(case.tags)
        if case.rule:
            self.user_properties.append(("rule", case.rule))

    def runtest(self) -> None:
        result = run_case(self._case)
        self.user_properties += dialect_properties(result).items()
        if result.outcome == Outcome.SKIPPED:
            pytest.skip(visible(result.reason))
        if result.outcome != Outcome.PASSED:
            pytest.fail(failure_text(result), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        # pytest prints each "." of a location's last part as "::" if the test's ID ends with that part.
        return self.path, self._case.line - 1, f"scenario: {self.name}"
