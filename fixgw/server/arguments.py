"""Checks the arguments of a control request against its model, and says in plain sentences what is wrong."""

from collections.abc import Collection, Mapping
from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from fixgw.server.errors import ControlError
from fixgw.settings.values import NOTHING, nearest, shown
from fixgw.venue.actions import ACTIONS, Action

Model = TypeVar("Model", bound=BaseModel)

MOST_FAULTS = 5


def parse_action(name: str, arguments: Mapping[str, object]) -> Action:
    """As in a venue file, the word `none` clears an argument whose default is none."""
    if name not in ACTIONS:
        raise unknown_action(name, ACTIONS)
    optional = {key for key, field in ACTIONS[name].model_fields.items() if field.default is None}
    given = {key: value for key, value in arguments.items() if not (key in optional and value in NOTHING)}
    return parse_arguments(name, ACTIONS[name], given)


def unknown_action(name: str, names: Collection[str]) -> ControlError:
    return ControlError(404, f"There is no action {shown(name)}. {suggest(name, names, 'The actions are')}")


def parse_arguments(name: str, model: type[Model], arguments: Mapping[str, object]) -> Model:
    try:
        return model.model_validate(dict(arguments))
    except ValidationError as error:
        # A misspelt argument is the cause of the missing one, so it comes first.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        sentences = (_explain(name, model, fault) for fault in faults[:MOST_FAULTS])
        raise ControlError(422, " ".join(sentences)) from None


def suggest(word: str, choices: Collection[str], introduction: str) -> str:
    """The nearest choice as a question, or else all of them."""
    match = nearest(word, choices)
    return f"Did you mean {match!r}?" if match else f"{introduction}: {', '.join(choices) or 'none'}."


def _explain(name: str, model: type[BaseModel], fault: ErrorDetails) -> str:
    argument = ".".join(map(str, fault["loc"]))
    if fault["type"] == "extra_forbidden":
        return f"{name} has no argument {shown(argument)}. {suggest(argument, model.model_fields, 'It takes')}"
    if fault["type"] == "missing":
        return f"{name} needs the argument {argument!r}."
    if fault["type"] in ("refused", "value_error"):
        cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
    else:
        cause = f"{fault['msg'].replace('Input should', 'it should', 1)}, but it is {shown(fault['input'])}"
    ending = "" if cause.endswith("?") else "."
    return f"Bad {argument or 'arguments'} for {name}: {cause}{ending}"
