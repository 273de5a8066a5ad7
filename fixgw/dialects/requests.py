"""Order messages to commands."""

from collections.abc import Callable, Mapping
from functools import partial

from fixgw.dialects import auctions, codes, instrument, quoting
from fixgw.dialects.terms import TermsReader, complex_form, simple_form
from fixgw.session.session import reverse_route
from fixgw.wire.message import Message
from fixgw.wire.standard import label
from matching.model.commands import Cancel, Command, MassCancel, NewOrder, Replace, Scope
from matching.model.orders import Terms
from matching.model.reasons import Explanation, Reason

NEW_ORDERS = frozenset({"D", "AB", "s"})
REPLACES = frozenset({"G", "AC"})
AMENDMENTS = REPLACES | {"F"}


class Requests:
    """Reads the order messages of one FIX session."""

    def __init__(self, owner: str, terms: TermsReader) -> None:
        self._owner = owner
        self._terms = terms
        self.readers: dict[str, Callable[[Message], Command]] = {
            "D": self.new_order,
            "AB": self.new_order,
            "F": self.cancel,
            "G": self.replace,
            "AC": self.replace,
            "q": self.mass_cancel,
            "s": partial(auctions.read_cross, owner, terms),
            "S": partial(quoting.read_quote, owner),
            "i": partial(quoting.read_mass_quote, owner),
            "Z": partial(quoting.read_cancel, owner),
        }

    def new_order(self, message: Message) -> NewOrder:
        fields = message.fields
        form = simple_form(fields) if message.msg_type == "D" else complex_form(message)
        terms, decode_error = self._terms.read(fields, form, reverse_route(message))
        order = NewOrder(self._owner, terms, decode_error, fields.get(97) == "Y")
        return auctions.as_response(order, fields[23]) if 23 in fields else order

    def orders_in(self, message: Message) -> tuple[Terms, ...]:
        """Of any of NEW_ORDERS. A cross has two."""
        if message.msg_type == "s":
            return auctions.read_cross(self._owner, self._terms, message).sides
        return (self.new_order(message).terms,)

    def replace(self, message: Message) -> Replace:
        fields = message.fields
        form = simple_form(fields) if message.msg_type == "G" else complex_form(message)
        terms, decode_error = self._terms.read(fields, form, reverse_route(message))
        return Replace(self._owner, fields[41], terms, decode_error, fields.get(97) == "Y")

    def cancel(self, message: Message) -> Cancel:
        fields = message.fields
        # Many an OMS names only the root in a cancel, so a series that cannot be read is not held against it.
        series = simple_form(fields).series or None
        side = codes.STRATEGY_SIDES.get(fields[54], "other")
        return Cancel(self._owner, fields[41], fields[11], side, series, fields.get(97) == "Y")

    def mass_cancel(self, message: Message) -> MassCancel:
        fields = message.fields
        scope = read_scope(fields, 530)
        if isinstance(scope, Explanation):
            return MassCancel(self._owner, fields[11], Scope(), scope, fields.get(97) == "Y")
        return MassCancel(self._owner, fields[11], scope, None, fields.get(97) == "Y")


def read_scope(fields: Mapping[int, str], type_tag: int) -> Scope | Explanation:
    """The orders that a mass cancel or a mass status request is about."""
    side = codes.SIDES.get(fields[54], "other") if 54 in fields else None
    match fields[type_tag]:
        case "1":
            series = instrument.read_series(fields)
            return series if isinstance(series, Explanation) else Scope(series=series, side=side)
        case "2":
            underlying = instrument.read_underlying(fields)
            return underlying if isinstance(underlying, Explanation) else Scope(underlying=underlying, side=side)
        case "7":
            return Scope(side=side)
    text = f"{label(type_tag)} {fields[type_tag]} is not offered; use 1 (a series), 2 (an underlying) or 7 (all)"
    return Explanation(Reason.UNSUPPORTED_ORDER, text)
