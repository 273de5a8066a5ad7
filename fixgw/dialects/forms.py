"""Reads all of an order but its ClOrdID, quantity, prices and expiry.

Orders mostly differ only in those, so the rest of one, its form, is read once and remembered.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from operator import itemgetter

from fixgw.dialects import codes, instrument, meanings, multileg
from fixgw.dialects.bodies import body_of
from fixgw.dialects.definition import Definition
from fixgw.dialects.intent import Intent, not_offered, understand
from fixgw.dialects.notes import ACCOUNT_TAGS, Notes, read_notes
from fixgw.wire.encoding import copied
from fixgw.wire.message import Message
from fixgw.wire.standard import label
from matching.model.legs import Legs, strategy_name
from matching.model.orders import Capacity, OrderType, Side, TimeInForce
from matching.model.reasons import Explanation, Reason
from matching.rules.acceptance import earliest

_LONGEST_FORM = 200


@dataclass(slots=True)
class Form:
    """Many orders share one, so it is never changed, only replaced."""

    series: str
    side: Side
    type: OrderType
    time_in_force: TimeInForce
    routable: bool | None  # None: as the session's settings say
    capacity: Capacity
    firm: str | None  # None: the session's
    echo: str
    notes: str
    decode_error: Explanation | None
    legs: Legs | None = None


class _TooLongToRemember(Exception):
    """Raised for a form with long values, so that the cache does not keep them."""


class _Picker:
    """Takes the form's values from the messages that have one set of tags."""

    __slots__ = ("tags", "values")

    def __init__(self, form_tags: tuple[int, ...], tags: frozenset[int]) -> None:
        # Every message has MsgType(35). Taking it twice makes itemgetter give a tuple even if there is nothing else.
        self.tags = (35, 35, *(tag for tag in form_tags if tag in tags))
        self.values = itemgetter(*self.tags)


class FormReader:
    """Reads the forms of one dialect."""

    def __init__(self, definition: Definition) -> None:
        self._definition = definition
        form_tags = tuple({*instrument.TAGS, *ACCOUNT_TAGS, 54, 40, 59, *definition.meanings.table})
        self._kept = tuple(dict.fromkeys((*definition.echo, *definition.inherits, *definition.inherits_if_absent)))
        # An echoed field with no meaning may be a group, or new in each order, so it is no part of the form.
        self._loose = frozenset(self._kept).difference(form_tags)
        self._picker = lru_cache(maxsize=1024)(lambda tags: _Picker(form_tags, tags))
        self._remembered = lru_cache(maxsize=65536)(self._remember)
        self.simple: Callable[[Message], Form] = self._with_loose_fields if self._loose else self._simple

    def complex(self, message: Message) -> Form:
        """An order with no Side(54) buys its legs as they are given."""
        entries = message.groups.get(555, [])
        fields = {54: "1", **message.fields}
        by_root = self._definition.spells_out_series
        form = self._form(fields, codes.STRATEGY_SIDES, multileg.echo_strategy(fields, entries, by_root))
        form = self._noted(replace(form, echo=form.echo + multileg.echo_legs(entries)), message)
        legs = multileg.read_legs(entries, by_root)
        if isinstance(legs, Explanation):
            return replace(form, decode_error=earliest(form.decode_error, legs), legs=())
        return replace(form, series=strategy_name(legs), legs=legs)

    def _simple(self, message: Message) -> Form:
        picker = self._picker(message.tags)
        try:
            return self._remembered(picker, picker.values(message.fields))
        except _TooLongToRemember:
            return self._read_simple(message.fields)

    def _with_loose_fields(self, message: Message) -> Form:
        return self._noted(self._simple(message), message)

    def _noted(self, form: Form, message: Message) -> Form:
        if self._loose.isdisjoint(message.tags):
            return form
        notes = read_notes(form.notes)
        notes.fields.update(body_of(message, (tag for tag in self._kept if tag in self._loose)))
        return replace(form, notes=notes.dump())

    def _remember(self, picker: _Picker, values: tuple[str, ...]) -> Form:
        if sum(map(len, values)) > _LONGEST_FORM:
            raise _TooLongToRemember
        return self._read_simple(dict(zip(picker.tags, values, strict=True)))

    def _read_simple(self, fields: Mapping[int, str]) -> Form:
        fields = {**self._definition.defaults, **fields}
        series = instrument.read_series(fields, self._definition.spells_out_series)
        form = self._form(fields, codes.SIDES, instrument.echo(fields))
        return replace(form, decode_error=series) if isinstance(series, Explanation) else replace(form, series=series)

    def _form(self, sent: Mapping[int, str], sides: Mapping[str, Side], instrument_echo: str) -> Form:
        """The echo has the account's fields before Symbol(55), where a leg's report finds them."""
        fields = {**self._definition.defaults, **sent}
        intent = understand(self._definition, fields)
        order_type = codes.ORDER_TYPES.get(fields.get(40, ""), "other")
        standard = {54: codes.UNDISCLOSED, **fields}
        if intent.time_in_force != "other":
            standard[59] = codes.TIME_IN_FORCE[intent.time_in_force]
        last = (54, 59, 40) if order_type == "other" else (54, 59)
        return Form(
            "",
            sides.get(fields.get(54, ""), "other"),
            order_type,
            intent.time_in_force,
            None if intent.routing is None else intent.routing == meanings.ROUTINGS[0],
            intent.capacity or "customer",
            intent.parties.get("firm"),
            copied(fields, ACCOUNT_TAGS) + instrument_echo + copied(standard, last),
            self._notes(fields, standard.get(59), intent).dump(),
            _unknown_code(fields, sides) or intent.refusal,
        )

    def _notes(self, fields: Mapping[int, str], standard_time_in_force: str | None, intent: Intent) -> Notes:
        definition = self._definition
        notes = Notes(definition.name, {tag: fields[tag] for tag in self._kept if tag in fields}, intent.parties)
        if intent.time_in_force not in definition.meanings.words(59, fields.get(59, "")):
            notes.fields.pop(59, None)  # it has been turned into another, which the echo has
        elif fields[59] != standard_time_in_force:
            notes.fields[59] = fields[59]
        if definition.base is not None and len(fields.get(205, "")) == 1:
            notes.fields[205] = fields[205]
        return notes


def _unknown_code(fields: Mapping[int, str], sides: Mapping[str, Side]) -> Explanation | None:
    offers: list[tuple[int, Mapping[str, str]]] = [(54, sides), (40, codes.ORDER_TYPES)]
    for tag, offered in offers:
        if tag not in fields:
            return Explanation(Reason.UNSUPPORTED_ORDER, f"{label(tag)} is missing")
        if fields[tag] not in offered:
            return not_offered(label(tag), fields[tag], offered)
    return None
