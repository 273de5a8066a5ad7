"""Validates what a person wrote against a pydantic model, and says where and why it does not fit."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Self, TypeVar, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, ValidationInfo, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from fixgw.settings.errors import InputError, Place
from fixgw.settings.reader import Node
from fixgw.settings.values import NOTHING, nearest, refusal, shown

Model = TypeVar("Model", bound=BaseModel)
KeyPath = Sequence[str | int]

_MOST_LISTED = 16
_LONGEST_CHAIN = 16
_SHAPES = {
    "tuple_type": "a list",
    "list_type": "a list",
    "dict_type": "a mapping of keys to values",
    "model_type": "a mapping of keys to values",
}


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The end of a sentence about a wrong name: the nearest right one, or all of them if they are few."""
    names = list(choices)
    if meant := nearest(word, names):
        return f"; did you mean '{meant}'?"
    return f"; the choices are {', '.join(names)}" if 0 < len(names) <= _MOST_LISTED else ""


def one_of(choices: Iterable[str]) -> BeforeValidator:
    """A validator for a word from a list or a StrEnum, in any letter case."""
    by_fold = {choice.casefold(): choice for choice in choices}

    def validate(value: object) -> str:
        word = str(value).strip()
        if value is None or word.casefold() not in by_fold:
            raise refusal(f"{shown(value)} is not known{suggestion('' if value is None else word, by_fold.values())}")
        return by_fold[word.casefold()]

    return BeforeValidator(validate)


def key_refusal(key: str | int, cause: str) -> PydanticCustomError:
    """Like `refusal`, for the validator of a mapping or a list to point at one of its keys or items."""
    return PydanticCustomError("refused_key", "{cause}", {"key": key, "cause": cause})


class Section(BaseModel):
    """A mapping with fixed keys, which match in any letter case."""

    model_config = ConfigDict(frozen=True, extra="forbid", hide_input_in_errors=True)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, Mapping):
            return given
        types = {field.alias or name: field.annotation for name, field in cls.model_fields.items()}
        matched = {}
        for key, value in given.items():
            name = str(key).strip().casefold()
            if name not in types:
                raise key_refusal(str(key), f"unknown key {shown(key)}{suggestion(name, types)}")
            if name in matched:
                raise key_refusal(str(key), f"the key {shown(key)} is given twice")
            matched[name] = _nothing(types[name]) if value in NOTHING else value
            # In a file, a value left out by mistake must not switch off a password or a list of sessions.
            if value is None and matched[name] is None and (info.context or {}).get("in_file"):
                raise key_refusal(str(key), f"{shown(key)} has no value; give it one, write none, or remove the key")
        return matched

    def overlaid(self, other: "Section") -> Self:
        """A copy in which what the other one states wins. Mappings merge deeply; lists are replaced."""
        stated = {name: _overlay(getattr(self, name), getattr(other, name)) for name in other.model_fields_set}
        return self.model_copy(update=stated)


def _nothing(annotation: Any) -> dict[str, Any] | None:
    """What an empty value means: {} for a mapping, whose lines may all be commented out, and otherwise None."""
    is_section = isinstance(annotation, type) and issubclass(annotation, Section)
    return {} if is_section or get_origin(annotation) is dict else None


def _overlay(under: object, over: object) -> object:
    if isinstance(under, Section) and isinstance(over, Section):
        return under.overlaid(over)
    if isinstance(under, dict) and isinstance(over, dict):
        return under | {key: _overlay(under.get(key), value) for key, value in over.items()}
    return over


def validated(model: type[Model], data: object, node: Node, base: Path) -> Model:
    """The data as a model, or an InputError for its first fault. Relative paths in it start from `base`."""
    try:
        return model.model_validate(data, context={"base": base, "in_file": node.place.line > 0})
    except ValidationError as error:
        place, cause = min((_fault(details, node) for details in error.errors()), key=lambda fault: fault[0])
        raise place.error(cause) from None


def error_at(node: Node, path: KeyPath, cause: str) -> InputError:
    return node.find(path).place.error(_about(path, cause))


def key_error_at(node: Node, path: KeyPath, cause: str) -> InputError:
    """Like `error_at`, for a fault in the key that the path ends with. Its value may start on a later line."""
    found = node.find(path)
    return (found.key_place or found.place).error(_about(path, cause))


def check_chain(chain: tuple[Path, ...], parent: Path) -> None:
    """`chain` is the files that have extended each other so far, and `parent` the one that the last extends."""
    if any(parent.samefile(path) for path in chain):
        raise InputError(f"the files extend each other in a cycle: {' -> '.join(map(str, (*chain, parent)))}")
    if len(chain) >= _LONGEST_CHAIN:
        raise InputError(f"the chain is longer than {_LONGEST_CHAIN} files")


def _fault(details: ErrorDetails, root: Node) -> tuple[Place, str]:
    path, kind, cause = details["loc"], details["type"], details["msg"]
    node = root.find(path)
    if kind == "refused_key":
        node = node.find([details["ctx"]["key"]])
        return node.key_place or node.place, _about(path, cause)
    if path[-1:] == ("[key]",):
        return node.key_place or node.place, _about(path[:-2], cause)
    if kind == "missing":
        path, cause = path[:-1], f"the key '{path[-1]}' is missing"
    elif kind in _SHAPES:
        cause = f"expected {_SHAPES[kind]}, but found {shown(details['input'])}"
    return node.place, _about(path, cause)


def _about(path: KeyPath, cause: str) -> str:
    dotted = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).lstrip(".")
    return f"{dotted}: {cause}" if dotted else cause
