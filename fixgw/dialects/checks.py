"""What a dialect demands of a message beyond its dictionary. A message that fails gets a Reject(3)."""

from collections.abc import Callable, Container
from functools import lru_cache
from typing import NamedTuple

from fixgw.dialects.bodies import body_of, text_of
from fixgw.dialects.definition import Definition, Requirement
from fixgw.wire.message import Message, Problem, RejectReason
from fixgw.wire.values import quoted

MOST_ECHOED_BYTES = 16 * 1024  # an order keeps its echoed groups for as long as it works


class _Plan(NamedTuple):
    """What is left to check in the messages of one type that have one set of tags."""

    missing: Problem | None
    conditional: list[tuple[tuple[tuple[int, tuple[str, ...]], ...], Problem]]
    lengths: list[tuple[int, int, int]]
    allowed: list[tuple[int, tuple[str, ...]]]
    echoed_groups: list[int]


def message_check(definition: Definition) -> Callable[[Message], Problem | None] | None:
    """None if the dialect demands nothing, so that its messages pay nothing."""
    echoes_a_group = not definition.dictionary.count_tags.isdisjoint(definition.echo)
    if any(definition.requirements.values()) or definition.lengths or definition.allowed or echoes_a_group:
        return _Check(definition).problem
    return None


def first_missing(requirement: Requirement, tags: Container[int]) -> int | None:
    """A tag that would help to meet the requirement, from the choice that is nearest to whole. None if it is met."""
    if any(all(tag in tags for tag in choice) for choice in requirement.choices):
        return None
    nearest = max(requirement.choices, key=lambda choice: sum(tag in tags for tag in choice))
    return next(tag for tag in nearest if tag not in tags)


class _Check:
    def __init__(self, definition: Definition) -> None:
        self._definition = definition
        self._label = definition.dictionary.label
        self._plan = lru_cache(maxsize=1024)(self._make_plan)

    def problem(self, message: Message) -> Problem | None:
        missing, conditional, lengths, allowed, echoed_groups = self._plan(message.msg_type, message.tags)
        if missing is not None:
            return missing
        fields = message.fields
        for when, problem in conditional:
            for tag, values in when:
                if fields[tag] not in values:
                    break
            else:
                return problem
        for tag, least, most in lengths:
            if not least <= len(fields[tag]) <= most:
                bound = f"at most {most}" if len(fields[tag]) > most else f"at least {least}"
                return self._incorrect(tag, f"has {len(fields[tag])} characters; send {bound}")
        for tag, values in allowed:
            if fields[tag] not in values:
                return self._incorrect(tag, f"is {quoted(fields[tag])}; send {' or '.join(values)}")
        if echoed_groups and len(text_of(body_of(message, echoed_groups))) > MOST_ECHOED_BYTES:
            return self._incorrect(echoed_groups[0], f"is too long to echo; send at most {MOST_ECHOED_BYTES} bytes")
        return None

    def _incorrect(self, tag: int, fault: str) -> Problem:
        return Problem(RejectReason.VALUE_IS_INCORRECT, tag, f"{self._label(tag)} {fault}")

    def _make_plan(self, msg_type: str, tags: frozenset[int]) -> _Plan:
        definition = self._definition
        unmet = []
        for requirement in definition.requirements.get(msg_type, ()):
            # A condition on a field that is absent holds, or fails, by that field's default.
            absent = [(tag, values) for tag, values in requirement.when if tag not in tags]
            tag = first_missing(requirement, tags)
            if tag is not None and all(definition.defaults.get(each) in values for each, values in absent):
                when = tuple(condition for condition in requirement.when if condition not in absent)
                unmet.append((when, self._missing(msg_type, requirement, tag)))
        return _Plan(
            next((problem for when, problem in unmet if not when), None),
            unmet,
            [(tag, *bounds) for tag, bounds in definition.lengths.items() if tag in tags],
            [(tag, values) for tag, values in definition.allowed.items() if tag in tags],
            [tag for tag in definition.echo if tag in tags and tag in definition.dictionary.count_tags],
        )

    def _missing(self, msg_type: str, requirement: Requirement, tag: int) -> Problem:
        label = self._label
        wanted = "it"
        if len(requirement.choices) > 1:
            wanted = ", or ".join(" with ".join(map(label, choice)) for choice in requirement.choices) + ","
        when = " and ".join(f"{label(each)} is {' or '.join(values)}" for each, values in requirement.when)
        text = f"{label(tag)} is missing; add {wanted} to {self._definition.dictionary.message_label(msg_type)}"
        return Problem(RejectReason.REQUIRED_TAG_MISSING, tag, f"{text} when {when}" if when else text)
