"""The JSON Schema of a scenario file. It helps an editor; loading is what decides."""

from fixgw.script.actions import REFUSALS
from fixgw.script.case import Verb
from fixgw.script.naming import FIELD_TAGS, value_names
from fixgw.script.steps import VERBS
from fixgw.settings.json_schema import DIALECT, Schema, model_schema
from fixgw.settings.loading import bundled_profiles
from fixgw.settings.model import Settings
from fixgw.venue.actions import ACTIONS
from fixgw.wire.dictionary import FIELDS, label

_VARIABLE: Schema = {"type": "string", "pattern": r"\$\{"}
_SCALAR: Schema = {"type": ["string", "number", "boolean"]}
_TEXT: Schema = {"type": ["string", "number"]}
_FLAG: Schema = {"anyOf": [{"type": "boolean"}, _VARIABLE]}
_BARE: Schema = {"enum": [None, True, {}]}
_FILLED_IN = ("series", "underlying", "session")


def scenario_schema() -> Schema:
    profile = {"type": "string", "examples": list(bundled_profiles())}
    row = {"type": "object", "properties": {"case": _TEXT, "profile": profile}}
    properties = {
        "name": _about("What the scenario shows.", _TEXT),
        "rule": _about("The rule that it tests; `fixgw run --list` groups by it.", _TEXT),
        "description": _about("Prose for its readers.", _TEXT),
        "tags": _about("Names for `fixgw run --tag`.", _any(_list(_TEXT), _TEXT)),
        "venue": _about("Settings, a profile or a venue file.", _any(model_schema(Settings, _VARIABLE), profile)),
        "series": _about("The OSI symbol that orders and actions use unless they name one; or none.", _TEXT),
        "profiles": _about("One case for each.", _list(profile)),
        "variables": _about("Values for ${name}.", {"type": "object"}),
        "cases": _about("One case a row. Keys other than case and profile are variables.", _list(row)),
        "sessions": _about("The FIX sessions. The first is each step's default.", _sessions()),
        "steps": _about("The conversation.", _any(_list(_ref("step")), _VARIABLE)),
    }
    definitions = {
        "step": _step(),
        "to_send": _message("sent"),
        "sent": _value("to_send", {"absent": _FLAG}),
        "to_expect": _message("expected"),
        "expected": _value(
            "to_expect",
            dict.fromkeys(("absent", "present"), _FLAG)
            | dict.fromkeys(("contains", "regex", "capture"), _SCALAR)
            | {"one_of": _any(_list(_SCALAR), _VARIABLE)},
        ),
    }
    heading = {"$schema": DIALECT, "title": "fixgw scenario", "required": ["name", "steps"]}
    return heading | _object(properties) | {"definitions": definitions}


def _sessions() -> Schema:
    logon = _any(_FLAG, _ref("to_send"))
    session = _object({"comp_id": _TEXT, "target_comp_id": _TEXT, "manual": _FLAG, "logon": logon})
    return _any(_list(_TEXT), {"type": "object", "additionalProperties": _any(session, {"type": "null"}, _VARIABLE)})


def _step() -> Schema:
    verbs: Schema = {verb.value: _BARE for verb in Verb}
    verbs |= {
        Verb.SEND.value: _ref("to_send"),
        Verb.SEND_RAW.value: _about("Exactly these bytes, with | for SOH.", _TEXT),
        Verb.EXPECT.value: _ref("to_expect"),
        Verb.LOG_ON.value: _any(_ref("to_send"), {"type": "null"}),
    }
    actions = {name: _action(name) for name in ACTIONS}
    beside = {"session": _TEXT, "refused": _any({"enum": [int(status) for status in REFUSALS]}, _VARIABLE)}
    one_verb = {"oneOf": [{"required": [verb]} for verb in VERBS]}
    # Arguments that are meant to be refused need not be right.
    checked = {"if": {"required": ["refused"]}, "else": {"properties": actions}}
    step = _object(verbs | {name: {} for name in ACTIONS} | beside) | one_verb | checked
    return _any(step, {"enum": list(VERBS)}, _VARIABLE, _list(_ref("step")))


def _action(name: str) -> Schema:
    schema = model_schema(ACTIONS[name], _VARIABLE)
    schema["required"] = [key for key in schema.get("required", ()) if key not in _FILLED_IN]
    return _about(schema.pop("description"), _any(schema, _VARIABLE))


def _message(value: str) -> Schema:
    fields = {name: _field(tag, value) for name, tag in FIELD_TAGS.items()}
    by_tag = {"patternProperties": {r"^(\d+|\w+\(\d+\))$|\$\{": _ref(value)}}
    return _any(_object(fields) | by_tag, {"type": "string"})


def _field(tag: int, value: str) -> Schema:
    names = {"examples": list(value_names(tag))} if tag in FIELDS and FIELDS[tag].values else {}
    return {"description": label(tag), "allOf": [_ref(value)], **names}


def _value(message: str, matchers: Schema) -> Schema:
    return _any(_SCALAR, _object(matchers), _list(_ref(message)))


def _about(description: str, schema: Schema) -> Schema:
    return {"description": description, **schema}


def _object(properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _any(*choices: Schema) -> Schema:
    return {"anyOf": list(choices)}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}
