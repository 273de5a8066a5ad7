"""The steps of a reaction: the scripted outcome for an order that matches a configured pattern."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

StepKind = Literal["fill", "bust", "correct", "cancel", "reject", "done_for_day"]

WHOLE = 1_000_000  # a fraction is counted in millionths


class Step(NamedTuple):
    kind: StepKind
    after: int = 0  # milliseconds since the step before, or since the order came
    quantity: int | None = None
    fraction: int | None = None
    price: int | None = None

    def contracts(self, whole: int) -> int | None:
        """Its quantity, or its fraction of `whole`: rounded down, but at least one. None if it has neither."""
        return self.quantity if self.fraction is None else max(1, whole * self.fraction // WHOLE)


@dataclass(slots=True, eq=False)
class Reaction:
    """The steps under way for one order. They are its own copy, so a change of settings does not reach them."""

    order_id: int
    steps: list[Step]  # those still to come
    trade_id: int = 0  # of its latest fill
    acted: bool = False  # whether any step was carried out, and not skipped
