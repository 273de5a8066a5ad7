"""The JSON Schemas of venue and dialect files. An editor reads `none` as text and 1.05 as a number."""

from typing import Any

from pydantic import BaseModel

from fixgw.settings.dialect_file import DialectFile
from fixgw.settings.dialects import AUTO, bundled_dialects
from fixgw.settings.loading import bundled_profiles
from fixgw.settings.model import Settings

Schema = dict[str, Any]

DIALECT = "http://json-schema.org/draft-07/schema#"  # the newest that the usual editors all read
NONE: Schema = {"enum": [None, "none", "null"]}

# A model's defaults are in its own units, such as milliseconds, and its formats are stricter than the loader.
_MISLEADING = ("default", "format", "writeOnly", "title")


def venue_schema() -> Schema:
    schema = model_schema(Settings)
    schema["properties"]["extends"]["examples"] = list(bundled_profiles())
    schema["properties"]["session_defaults"]["properties"]["dialect"]["examples"] = [AUTO, *bundled_dialects()]
    return {"$schema": DIALECT, "title": "fixgw venue file", **schema}


def dialect_schema() -> Schema:
    schema = model_schema(DialectFile)
    schema["properties"]["extends"]["examples"] = list(bundled_dialects())
    return {"$schema": DIALECT, "title": "fixgw dialect file", **schema}


def model_schema(model: type[BaseModel], alternative: Schema | None = None) -> Schema:
    """A model's schema with its references written out. `alternative` is allowed in place of any value."""
    schema = model.model_json_schema()
    return _as_written(schema, schema.pop("$defs", {}), alternative)


def _as_written(schema: Schema, definitions: Schema, alternative: Schema | None) -> Schema:
    def inner(part: Schema) -> Schema:
        return _as_written(part, definitions, alternative)

    def value(part: Schema) -> Schema:
        written = inner(part)
        if alternative is None:
            return written
        described = {"description": written.pop("description")} if "description" in written else {}
        return {**described, "anyOf": [written, alternative]}

    if "$ref" in schema:
        own = {key: part for key, part in schema.items() if key != "$ref"}
        return inner(definitions[schema["$ref"].rpartition("/")[2]] | own)
    if schema == {"type": "null"}:
        return NONE
    written = {key: part for key, part in schema.items() if key not in _MISLEADING}
    if written.get("type") == "string" and "enum" not in written:
        written["type"] = ["string", "number"]  # A CompID may be all digits.
    if written.get("type") == "object":
        written["type"] = ["object", "null"]  # A heading may have nothing under it.
    if "anyOf" in written:
        written["anyOf"] = [inner(part) for part in written["anyOf"]]
    if "properties" in written:
        written["properties"] = {name: value(part) for name, part in written["properties"].items()}
    for key in ("items", "additionalProperties", "propertyNames"):
        if isinstance(written.get(key), dict):
            written[key] = value(written[key])
    return written
