"""A control action as a step of a script."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from pydantic import ValidationError

from fixgw.script import nodes
from fixgw.script.variables import is_pending, render
from fixgw.server.arguments import parse_action
from fixgw.server.errors import ControlError
from fixgw.settings.reader import Node
from fixgw.settings.schema import suggestion
from fixgw.settings.values import NOTHING, shown
from fixgw.venue.actions import ACTIONS

REFUSALS = ("404", "409", "422")


@dataclass(frozen=True, slots=True)
class ActionCall:
    """A control action and its arguments, which may still hold run-time variables."""

    name: str
    arguments: Mapping[str, str]
    refused: int | None = None  # The HTTP status with which the venue is expected to refuse it.

    @classmethod
    def read(cls, name: str, node: Node, defaults: Mapping[str, str], refused: Node | None = None) -> Self:
        """`defaults` stand in for required arguments that are not given."""
        model = ACTIONS[name]
        given = {key.strip().casefold(): child for key, child in nodes.mapping(node, f"what follows {name}").items()}
        for key, child in given.items():
            if key not in model.model_fields:
                hint = suggestion(key, model.model_fields) if model.model_fields else "; it takes none"
                raise nodes.where(child).error(f"{name} has no argument {shown(key)}{hint}")
        required = [key for key, field in model.model_fields.items() if field.is_required()]
        arguments = {key: defaults[key] for key in required if key in defaults}
        arguments |= {key: nodes.text(child, key) for key, child in given.items() if child.value not in NOTHING}
        call = cls(name, arguments, _status(refused) if refused else None)
        if call.refused != 422:
            call._check(node, given)
        return call

    def render(self, values: Mapping[str, str]) -> dict[str, str]:
        return {key: render(value, values) for key, value in self.arguments.items()}

    def _check(self, node: Node, given: Mapping[str, Node]) -> None:
        """Validate the arguments. One that holds a run-time variable is left until the step runs."""
        pending = {key for key, value in self.arguments.items() if is_pending(value)}
        try:
            ACTIONS[self.name].model_validate(self.arguments)
        except ValidationError as error:
            keys = [str(fault["loc"][0]) if fault["loc"] else "" for fault in error.errors()]
            if (key := next((key for key in keys if key not in pending), None)) is not None:
                place = given[key].place if key in given else nodes.where(node)
                raise place.error(self._explained(pending)) from None

    def _explained(self, pending: set[str]) -> str:
        # "1" stands in for what is not known yet: it will do as an ID, a size, a price or a time.
        try:
            parse_action(self.name, {**self.arguments, **dict.fromkeys(pending, "1")})
        except ControlError as error:
            return str(error)
        return f"the arguments of {self.name} are wrong"


def in_words(name: str, arguments: Mapping[str, str]) -> str:
    """The action as one would type it after `fixgw ctl`."""
    return " ".join([name, *(f"{key}={value}" for key, value in arguments.items())])


def _status(node: Node) -> int:
    if node.value not in REFUSALS:
        raise node.place.error(f"refused is {shown(node.value)}, and must be one of {', '.join(REFUSALS)}")
    return int(str(node.value))
