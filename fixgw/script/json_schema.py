"""The JSON Schema of a scenario file, for editors. The loader does not use it, and checks more than it does."""

from fixgw.script.actions import REFUSALS
from fixgw.script.case import Verb
from fixgw.script.naming import field_tags, value_names
from fixgw.script.needs import NEEDS
from fixgw.settings.json_schema import DIALECT, Schema, model_schema
from fixgw.settings.loading import bundled_profiles
from fixgw.settings.model import Settings
from fixgw.venue.actions import ACTIONS
from fixgw.wire.dictionary import Dictionary

VARIABLE: Schema = {"type": "string", "pattern": r"\$\{"}
_SCALAR: Schema = {"type": ["string", "number", "boolean"]}
TEXT: Schema = {"type": ["string", "number"]}
FLAG: Schema = {"anyOf": [{"type": "boolean"}, VARIABLE]}
BARE: Schema = {"enum": [None, True, {}]}
_FILLED_IN = ("series", "underlying", "session")


def scenario_schema(dictionary: Dictionary) -> Schema:
    profile = {"type": "string", "examples": list(bundled_profiles())}
    need = {"type": "string", "examples": list(NEEDS)}
    row = {"type": "object", "properties": {"case": TEXT, "profile": profile}}
    properties = {
        "name": about("What the scenario shows.", TEXT),
        "rule": about("The rule that it tests; `fixgw run --list` groups by it.", TEXT),
        "description": about("Prose for its readers.", TEXT),
        "tags": about("Names for `fixgw run --tag`.", any_of(list_of(TEXT), TEXT)),
        "venue": about("Settings, a profile or a venue file.", any_of(model_schema(Settings, VARIABLE), profile)),
        "series": about("The OSI symbol that orders and actions use unless they name one; or none.", TEXT),
        "profiles": about("One case for each.", list_of(profile)),
        "variables": about("Values for ${name}.", {"type": "object"}),
        "cases": about("One case a row. Keys other than case, profile and needs are variables.", list_of(row)),
        "sessions": about("The FIX sessions. The first is each step's default.", _sessions()),
        "needs": about("What a dialect must do, or the case is skipped.", any_of(list_of(need), need)),
        "steps": about("The conversation.", any_of(list_of(ref("step")), VARIABLE)),
    }
    definitions = {
        "step": _step(),
        "to_send": _message(dictionary, "sent"),
        "sent": _value("to_send", {"absent": FLAG}),
        **pattern_definitions(dictionary),
    }
    heading = {"$schema": DIALECT, "title": "fixgw scenario", "required": ["name", "steps"]}
    return heading | object_of(properties) | {"definitions": definitions}


def pattern_definitions(dictionary: Dictionary) -> Schema:
    matchers = (
        dict.fromkeys(("absent", "present"), FLAG)
        | dict.fromkeys(("contains", "regex", "capture"), _SCALAR)
        | {"one_of": any_of(list_of(_SCALAR), VARIABLE)}
    )
    return {"to_expect": _message(dictionary, "expected"), "expected": _value("to_expect", matchers)}


def step_schema(verbs: Schema, beside: Schema) -> Schema:
    """One of these verbs or a control action, and what may stand beside it."""
    actions = {name: _action(name) for name in ACTIONS}
    refused = {"refused": any_of({"enum": [int(status) for status in REFUSALS]}, VARIABLE)}
    one_verb = {"oneOf": [{"required": [verb]} for verb in (*verbs, *ACTIONS)]}
    # A step that expects a refusal may have wrong arguments on purpose.
    checked = {"if": {"required": ["refused"]}, "else": {"properties": actions}}
    step = object_of(verbs | {name: {} for name in ACTIONS} | beside | refused) | one_verb | checked
    return any_of(step, {"enum": [*verbs, *ACTIONS]}, VARIABLE, list_of(ref("step")))


def _sessions() -> Schema:
    logon = any_of(FLAG, ref("to_send"))
    session = object_of(
        {"comp_id": TEXT, "target_comp_id": TEXT, "manual": FLAG, "logon": logon, "dialect": TEXT, "as_written": FLAG}
    )
    return any_of(
        list_of(TEXT), {"type": "object", "additionalProperties": any_of(session, {"type": "null"}, VARIABLE)}
    )


def _step() -> Schema:
    verbs: Schema = {verb.value: BARE for verb in Verb}
    verbs |= {
        Verb.SEND.value: ref("to_send"),
        Verb.SEND_RAW.value: about("Exactly these bytes, with | for SOH.", TEXT),
        Verb.EXPECT.value: ref("to_expect"),
        Verb.LOG_ON.value: any_of(ref("to_send"), {"type": "null"}),
    }
    return step_schema(verbs, {"session": TEXT})


def _action(name: str) -> Schema:
    schema = model_schema(ACTIONS[name], VARIABLE)
    schema["required"] = [key for key in schema.get("required", ()) if key not in _FILLED_IN]
    return about(schema.pop("description"), any_of(schema, VARIABLE))


def _message(dictionary: Dictionary, value: str) -> Schema:
    fields = {name: _field(dictionary, tag, value) for name, tag in field_tags(dictionary).items()}
    by_tag = {"patternProperties": {r"^(\d+|\w+\(\d+\))$|\$\{": ref(value)}}
    return any_of(object_of(fields) | by_tag, {"type": "string"})


def _field(dictionary: Dictionary, tag: int, value: str) -> Schema:
    names = (
        {"examples": list(value_names(dictionary, tag))}
        if tag in dictionary.fields and dictionary.fields[tag].values
        else {}
    )
    return {"description": dictionary.label(tag), "allOf": [ref(value)], **names}


def _value(message: str, matchers: Schema) -> Schema:
    return any_of(_SCALAR, object_of(matchers), list_of(ref(message)))


def about(description: str, schema: Schema) -> Schema:
    return {"description": description, **schema}


def object_of(properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "additionalProperties": False}


def list_of(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def any_of(*choices: Schema) -> Schema:
    return {"anyOf": list(choices)}


def ref(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}
