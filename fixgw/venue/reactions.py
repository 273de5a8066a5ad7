"""Finds the reaction, if any, that a NewOrderSingle asks for."""

from collections.abc import Iterable

from fixgw.settings.reactions import ReactionSettings
from fixgw.wire.dictionary import FIELDS
from fixgw.wire.message import Message
from matching.commands import NewOrder, ReactingOrder
from matching.prices import parse_price
from matching.steps import Step

_DECIMAL_TAGS = frozenset(tag for tag, field in FIELDS.items() if field.type in ("PRICE", "QTY"))


class Reactions:
    def __init__(self, settings: Iterable[ReactionSettings]) -> None:
        self._listed: list[tuple[dict[int, str], tuple[Step, ...]]] = [
            ({int(tag): value for tag, value in each.when.items()}, tuple(step.step() for step in each.then))
            for each in settings
        ]
        self.configured = bool(self._listed)
        # An order with none of these is passed over at once. None: the parser may have left a tag out of `fields`.
        tags = {tag for when, _ in self._listed for tag in when}
        self._tags = tags if tags <= FIELDS.keys() else None

    def attach(self, order: NewOrder, message: Message) -> NewOrder:
        """The order with the steps of the first reaction that matches it, or else as it is."""
        if self._tags is None or not message.fields.keys().isdisjoint(self._tags):
            for when, steps in self._listed:
                if _matches(message, when):
                    return ReactingOrder(order.owner, order.terms, order.flaw, order.possible_resend, steps=steps)
        return order


def _matches(message: Message, when: dict[int, str]) -> bool:
    for tag, wanted in when.items():
        sent = message.fields.get(tag)
        if sent is None:
            if tag in FIELDS or f"\x01{tag}={wanted}\x01" not in message.raw.decode("latin-1"):
                return False
        elif sent != wanted and not (tag in _DECIMAL_TAGS and _same_number(sent, wanted)):
            return False
    return True


def _same_number(one: str, other: str) -> bool:
    number = parse_price(one)
    return number is not None and number == parse_price(other)
