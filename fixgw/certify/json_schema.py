"""The JSON Schema of a plan's file, for editors. The loader does not use it, and checks more than it does."""

from fixgw.certify import answers
from fixgw.certify.loading import BLOTTER_COLUMNS, FINDINGS, STANDARD_PLAN
from fixgw.certify.plan import AWAITED, DROP_COPY
from fixgw.certify.steps import CONDITIONS, INSTRUCTION_WORDS, LEG_KEYS
from fixgw.dialects.definition import EVENTS
from fixgw.script.json_schema import (
    BARE,
    FLAG,
    TEXT,
    VARIABLE,
    about,
    any_of,
    list_of,
    object_of,
    pattern_definitions,
    ref,
    step_schema,
)
from fixgw.settings.json_schema import DIALECT, Schema
from fixgw.settings.loading import bundled_profiles
from fixgw.wire.dictionary import Dictionary


def plan_schema(dictionary: Dictionary) -> Schema:
    shared = {
        "group": about("A name for `fixgw certify --group`.", TEXT),
        "description": about("Prose for its readers.", TEXT),
        "variables": about("Values for ${name}.", {"type": "object"}),
    }
    test = shared | {
        "id": about("A name for `fixgw certify --test`, and for retries.", TEXT),
        "name": about("What the test shows.", TEXT),
        "rule": about("The rule that it tests.", TEXT),
        "mandatory": about("Whether the verdict depends on it, as it does by default.", FLAG),
        "profiles": about("Under other profiles the test does not apply.", _some_of(*bundled_profiles())),
        "series": about("An OSI symbol; if none, that of --series.", TEXT),
        "allow_findings": about("Findings that do not fail the test.", _some_of(*FINDINGS)),
        "auction_notices": about("Whether the OMS is told of auctions during the test.", FLAG),
        "steps": any_of(list_of(ref("step")), VARIABLE),
    }
    tests = list_of(object_of(test) | {"required": ["id", "name", "steps"]})
    waiver = object_of({"test": TEXT, "reason": TEXT}) | {"required": ["test", "reason"]}
    waivers = any_of({"type": "object", "additionalProperties": TEXT}, list_of(waiver))
    columns = object_of(dict.fromkeys(("ClOrdID", *BLOTTER_COLUMNS), TEXT))
    properties = shared | {
        "name": about("The plan's name.", TEXT),
        "tests": tests,
        "extends": about("Run the standard plan's tests first.", {"const": STANDARD_PLAN}),
        "waivers": about("Tests or groups that are not run, each with its reason.", waivers),
        "blotter": object_of({"columns": about("The export's header for each of our columns.", columns)}),
    }
    some = [{"required": [key]} for key in ("tests", "extends", "waivers", "blotter")]
    heading = {"$schema": DIALECT, "title": "fixgw plan", "anyOf": some}
    return heading | object_of(properties) | {"definitions": {"step": _step(), **pattern_definitions(dictionary)}}


def _step() -> Schema:
    words = {key: TEXT | {"examples": list(values)} for key, values in INSTRUCTION_WORDS.items()}
    words["legs"] = any_of(list_of(object_of(dict.fromkeys(LEG_KEYS, TEXT))), VARIABLE)
    question = {"about": {"enum": list(answers.SUBJECTS)}, "order": TEXT, "series": TEXT}
    for field in answers.FIELDS:
        value = any_of({"enum": list(answers.WORDS[field])}, VARIABLE) if field in answers.WORDS else TEXT
        question[field] = any_of(value, object_of({"one_of": list_of(value)}))
    verbs = {
        "instruct": {"type": "object", "properties": words, "required": ["text"]},
        "receive": ref("to_expect"),
        "receive_no": ref("to_expect"),
        "await": {"enum": list(AWAITED)},
        "expect": ref("to_expect"),
        "sync": BARE,
        "ask": object_of(question),
    }
    within = any_of({"type": "number", "exclusiveMinimum": 0}, {"const": "heartbeat"}, VARIABLE)
    hint = about("The OMS's likely fault if this step fails.", TEXT)
    conditions = {key: {"enum": list(EVENTS)} for key in CONDITIONS}
    warn = about("If this step fails, the test ends there, and passes with a warning.", FLAG)
    beside = {"hint": hint, "within": within, "warn": warn, "session": {"const": DROP_COPY}}
    return step_schema(verbs, beside | conditions)


def _some_of(*words: str) -> Schema:
    return any_of(list_of({"enum": list(words)}), {"enum": list(words)})
