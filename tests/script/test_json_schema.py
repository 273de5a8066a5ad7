import json

import pytest
import yaml
from jsonschema import Draft7Validator

from fixgw.bundled import bundled_directory
from fixgw.script.json_schema import scenario_schema
from fixgw.script.loading import load_cases
from fixgw.script.matchers import MATCHERS
from fixgw.script.scenario import KEYS
from fixgw.settings.json_schema import venue_schema
from fixgw.wire.standard import FIX44
from tests.script.playing import steps

SCENARIO, VENUE = Draft7Validator(scenario_schema(FIX44)), Draft7Validator(venue_schema())


class EditorLoader(yaml.SafeLoader):
    """Nearer to the YAML 1.2 of editors: it has no dates, and `yes` and `NO` are text."""


EditorLoader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)
EditorLoader.add_constructor(
    "tag:yaml.org,2002:bool", lambda _, node: {"true": True, "false": False}.get(node.value.lower(), node.value)
)


def faults(validator, text):
    documents = json.loads(json.dumps(list(yaml.load_all(text, EditorLoader))))
    return [f"{error.json_path}: {error.message}" for each in documents for error in validator.iter_errors(each)]


def test_the_schemas_are_valid_and_name_every_key():
    for validator in (SCENARIO, VENUE):
        Draft7Validator.check_schema(validator.schema)
    assert tuple(SCENARIO.schema["properties"]) == KEYS
    assert set(SCENARIO.schema["definitions"]["expected"]["anyOf"][1]["properties"]) == set(MATCHERS)


def test_the_bundled_scenarios_fit():
    found = {
        file.name: faults(SCENARIO, file.read_text("utf-8")) for file in {case.file for case in load_cases([], FIX44)}
    }
    assert {name: errors for name, errors in found.items() if errors} == {}


@pytest.mark.parametrize("path", sorted(bundled_directory("config").glob("*.yaml")), ids=lambda path: path.stem)
def test_the_bundled_venue_files_fit(path):
    assert faults(VENUE, path.read_text("utf-8")) == []


@pytest.mark.parametrize(
    "step",
    ["expcet: {}", "opne", "send: {ClOrdId2: A}", "expect: {Text: {has: x}}", "luld: {state: x}", "{open: , close: }"],
)
def test_a_mistyped_step_does_not_fit(step):
    assert faults(SCENARIO, steps(step))


@pytest.mark.parametrize("text", ["strat: open", "start: shut", "rules: {luld: 3}", "classes: [{increments: penny}]"])
def test_a_mistyped_setting_does_not_fit(text):
    assert faults(VENUE, text)
