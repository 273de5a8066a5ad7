"""Finds the reaction, if any, that a NewOrderSingle asks for."""

from collections.abc import Iterable

from fixgw.settings.reactions import ReactionSettings
from fixgw.wire.message import Message
from fixgw.wire.standard import FIX44
from matching.model.commands import NewOrder, ReactingOrder
from matching.model.prices import parse_price
from matching.model.steps import Step

_DECIMAL_TAGS = frozenset(tag for tag, field in FIX44.fields.items() if field.type in ("PRICE", "QTY"))


class Reactions:
    def __init__(self, settings: Iterable[ReactionSettings]) -> None:
        self._listed: list[tuple[dict[int, str], tuple[Step, ...]]] = [
            ({int(tag): value for tag, value in each.when.items()}, tuple(step.step() for step in each.then))
            for each in settings
        ]
        self.configured = bool(self._listed)
        # Most orders match no reaction. One field of each reaction is indexed, so that a look-up or two shows that.
        self._triggers: dict[int, set[str]] = {}
        self._always_search = False
        for when, _ in self._listed:
            tag = next((tag for tag in when if tag in FIX44.fields and tag not in _DECIMAL_TAGS), None)
            if tag is None:
                self._always_search = True
            else:
                self._triggers.setdefault(tag, set()).add(when[tag])

    def attach(self, order: NewOrder, message: Message) -> NewOrder:
        """The order with the steps of the first reaction that matches it, or else as it is."""
        for tag, values in self._triggers.items():
            if message.fields.get(tag) in values:
                return self._search(order, message)
        return self._search(order, message) if self._always_search else order

    def _search(self, order: NewOrder, message: Message) -> NewOrder:
        for when, steps in self._listed:
            if _matches(message, when):
                return ReactingOrder(order.owner, order.terms, order.decode_error, order.possible_resend, steps=steps)
        return order


def _matches(message: Message, when: dict[int, str]) -> bool:
    for tag, wanted in when.items():
        sent = message.fields.get(tag)
        if sent is None:  # the parser leaves out a user-defined tag that it ignores
            if tag in FIX44.fields or f"\x01{tag}={wanted}\x01" not in message.raw.decode("latin-1"):
                return False
        elif sent != wanted and not (tag in _DECIMAL_TAGS and _same_number(sent, wanted)):
            return False
    return True


def _same_number(one: str, other: str) -> bool:
    number = parse_price(one)
    return number is not None and number == parse_price(other)
