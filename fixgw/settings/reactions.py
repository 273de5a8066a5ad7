"""Reactions, by which a client asks for an outcome through the order itself."""

import re
from decimal import Decimal
from typing import Annotated, Any, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator

from fixgw.settings.fields import ABOVE_ZERO, Line
from fixgw.settings.schema import Section, key_refusal, one_of, suggestion
from fixgw.settings.values import Milliseconds, Price, Size, from_text, refusal, shown
from fixgw.wire.standard import FIX44, label, tag_named
from fixgw.wire.tags import MsgType
from matching.model.steps import WHOLE, Step, StepKind

_MOST_STEPS = 1000
_TAG = re.compile(r"[1-9]\d{0,8}", re.ASCII)
_FRACTION = re.compile(r"\d?\.\d{1,6}|1", re.ASCII)


def _fraction(text: str) -> str | None:
    """A fraction is kept as text, so that a recording can write it back as it was typed."""
    return text if _FRACTION.fullmatch(text) and 0 < Decimal(text) <= 1 else None


def _tag(key: str) -> int:
    tag = int(key) if _TAG.fullmatch(key) else tag_named(key, FIX44)
    if tag is None:
        raise key_refusal(key, f"FIX 4.4 has no field {shown(key)}{suggestion(key, FIX44.tags)}")
    if (
        tag in FIX44.fields
        and tag not in FIX44.body_layout(MsgType.NEW_ORDER_SINGLE).tags
        and tag not in FIX44.header.tags
    ):
        raise key_refusal(key, f"a NewOrderSingle has no {label(tag)} outside its repeating groups")
    return tag


def _code(key: str, tag: int, value: str) -> str:
    values = FIX44.fields[tag].values if tag in FIX44.fields and FIX44.fields[tag].type != "MULTIPLEVALUESTRING" else {}
    if not values or value in values:
        return value
    codes = {name.lower(): code for code, name in values.items()}
    if value.lower() not in codes:
        raise key_refusal(key, f"{label(tag)} has no value {shown(value)}{suggestion(value, codes)}")
    return codes[value.lower()]


def _as_sent(when: dict[str, str]) -> dict[str, str]:
    """The fields as a client sends them: by tag number, and with codes in place of the names of values."""
    fields = {}
    for key, value in when.items():
        tag = _tag(key)
        if str(tag) in fields:
            raise key_refusal(key, f"{label(tag)} is given twice")
        fields[str(tag)] = _code(key, tag, value)
    return fields


def _not_blank(when: Any) -> Any:
    if when == {}:
        raise refusal("it needs a field to match; MsgType: D matches every order")
    return when


Fraction = Annotated[
    str,
    from_text(_fraction, "a fraction such as 0.5 (above 0, at most 1, at most 6 decimals)"),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "number", "exclusiveMinimum": 0, "maximum": 1}]}),
]


class ReactionStep(Section):
    do: Annotated[StepKind, one_of(get_args(StepKind))] = Field(description="What the venue does.")
    after: Milliseconds = Field(default=0, description="Seconds of market time since the step before, or the order.")
    quantity: Size | None = Field(default=None, description="Contracts to fill, or a correction's new quantity.")
    fraction: Fraction | None = Field(default=None, description="The same, as a part of the order or of the trade.")
    price: Annotated[Price, ABOVE_ZERO] | None = Field(default=None, description="The price of a fill or correction.")

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        given = [key for key in ("quantity", "fraction", "price") if getattr(self, key) is not None]
        if given and self.do not in ("fill", "correct"):
            raise key_refusal(given[0], f"{self.do} takes no {given[0]}; only fill and correct do")
        if self.quantity and self.fraction:
            raise key_refusal("fraction", "give a quantity or a fraction, and not both")
        return self

    def step(self) -> Step:
        millionths = None if self.fraction is None else int(Decimal(self.fraction) * WHOLE)
        return Step(self.do, self.after, self.quantity, millionths, self.price)


def _in_a_possible_order(steps: tuple[ReactionStep, ...]) -> tuple[ReactionStep, ...]:
    if not 0 < len(steps) <= _MOST_STEPS:
        raise refusal(f"it needs from 1 to {_MOST_STEPS} steps")
    filled = False
    for index, step in enumerate(steps):
        filled |= step.do == "fill"
        if step.do in ("bust", "correct") and not filled:
            raise key_refusal(index, f"{step.do} needs a fill among the steps before it")
    return steps


class ReactionSettings(Section):
    when: Annotated[dict[Line, Line], BeforeValidator(_not_blank), AfterValidator(_as_sent)] = Field(
        description="The fields, by name or tag, that a NewOrderSingle must all have."
    )
    then: Annotated[tuple[ReactionStep, ...], AfterValidator(_in_a_possible_order)] = Field(
        description="The steps, in order."
    )
