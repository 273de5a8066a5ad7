"""What an order asks for, by its dialect's meanings, once the dialect has rejected, ignored or turned each thing."""

import re
from collections.abc import Mapping
from typing import NamedTuple, cast

from fixgw.dialects import codes, meanings
from fixgw.dialects.definition import ASKED, Definition
from fixgw.dialects.meanings import Said
from matching.model.orders import Capacity, TimeInForce
from matching.model.reasons import Explanation, Reason

# The instructions that the exchange carries out. An order that a dialect lets ask for any other is rejected.
CARRIED_OUT: frozenset[str] = frozenset()

_ONE = re.compile(r"0*1(?:\.0*)?")


class Intent(NamedTuple):
    time_in_force: TimeInForce
    routing: str | None  # "route" or "do_not_route"; None leaves it to the session's settings
    capacity: Capacity | None
    parties: dict[str, str]  # by the words of meanings.PARTIES
    instructions: dict[str, str]  # by word, with the value that asked for each
    refusal: Explanation | None


def understand(definition: Definition, fields: Mapping[int, str]) -> Intent:
    """`fields` are an order's, with the dialect's defaults."""
    said = list(definition.meanings.said(fields))
    parties = {each.word: each.code for each in reversed(said) if each.is_party}
    said = [each for each in said if not each.is_party]
    capacity = next((each.word for each in said if each.word in meanings.CAPACITIES), None)
    routing = next((each.word for each in said if each.word in meanings.ROUTINGS), None)
    asked = [Said(codes.ORDER_TYPES[fields[40]], 40, fields[40])] if fields.get(40) in codes.ORDER_TYPES else []
    # TimeInForce(59) goes before the instructions, which may change it.
    asked += sorted((each for each in said if each.word in (*ASKED, meanings.UNSUPPORTED)), key=lambda it: it.tag != 59)
    refusals = _unknown_time_in_force(definition, fields)
    time_in_force, instructions = "other" if refusals else "day", {}
    for each in asked:
        becomes, only_for = definition.policy(each.word)
        if becomes is None or each.word == meanings.UNSUPPORTED:
            refusals.append(_refusal(definition, each, "is not offered"))
        elif only_for is not None and (capacity or "customer") not in only_for:
            refusals.append(_refusal(definition, each, f"is only for an order of capacity {' or '.join(only_for)}"))
        for word in (each.word,) if becomes is None else becomes:
            if word in meanings.TIMES_IN_FORCE:
                time_in_force = word
            elif word in meanings.ROUTINGS:
                routing = word
            elif word in (*meanings.INSTRUCTIONS, *meanings.SIZED_INSTRUCTIONS) and not _is_void(word, each.code):
                instructions[word] = each.code
                if word not in CARRIED_OUT:
                    refusals.append(_refusal(definition, each, "is not offered"))
    return Intent(
        cast(TimeInForce, time_in_force),
        routing,
        cast(Capacity | None, capacity),
        parties,
        instructions,
        refusals[0] if refusals else None,
    )


def not_offered(label: str, code: str, offered: Mapping[str, str]) -> Explanation:
    choices = ", ".join(f"{code} ({word})" for code, word in offered.items())
    return Explanation(Reason.UNSUPPORTED_ORDER, f"{label} {code} is not offered; use {choices}")


def _unknown_time_in_force(definition: Definition, fields: Mapping[int, str]) -> list[Explanation]:
    if 59 not in fields or definition.meanings.words(59, fields[59]):
        return []
    listed = definition.meanings.codes(59).items()
    offered = {code: words[0] for code, words in listed if definition.policy(words[0]).becomes is not None}
    return [not_offered(definition.dictionary.label(59), fields[59], offered)]


def _is_void(word: str, value: str) -> bool:
    """Every fill is of at least one contract."""
    return word == "minimum_quantity" and _ONE.fullmatch(value) is not None


def _refusal(definition: Definition, said: Said, fault: str) -> Explanation:
    value = "" if said.word in meanings.SIZED_INSTRUCTIONS else f" {said.code}"
    return Explanation(Reason.UNSUPPORTED_ORDER, f"{definition.dictionary.label(said.tag)}{value} {fault}", said.word)
