"""Describes an action or a query from its model, for OpenAPI, `fixgw ctl --help` and the reference page."""

import inspect
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel


@dataclass(frozen=True, slots=True)
class Argument:
    name: str
    description: str
    required: bool
    default: object
    choices: tuple[object, ...]


def summary(model: type[BaseModel]) -> str:
    return " ".join(inspect.cleandoc(model.__doc__ or "").split())


def schema(model: type[BaseModel]) -> dict[str, Any]:
    """The model's JSON schema with its definitions written in place, so that it can stand anywhere in a document."""
    document = model.model_json_schema()
    definitions = document.pop("$defs", {})

    def inline(node: Any) -> Any:
        if isinstance(node, list):
            return [inline(item) for item in node]
        if not isinstance(node, dict):
            return node
        if "$ref" in node:
            node = definitions[node["$ref"].rpartition("/")[2]] | node
        return {key: inline(value) for key, value in node.items() if key != "$ref"}

    return dict(inline(document))


def arguments(model: type[BaseModel]) -> list[Argument]:
    document = schema(model)
    return [
        Argument(
            name,
            field.get("description", ""),
            required=name in document.get("required", ()),
            default=field.get("default"),
            choices=tuple(choice for form in field.get("anyOf", [field]) for choice in form.get("enum", ())),
        )
        for name, field in document["properties"].items()
    ]
