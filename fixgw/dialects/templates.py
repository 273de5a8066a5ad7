"""One kind of ExecutionReport in one dialect, prepared once so that writing it is one step."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import Any

from fixgw.dialects import codes
from fixgw.dialects.bodies import allows
from fixgw.dialects.definition import Definition, FieldRule
from fixgw.dialects.echo import Echoes
from fixgw.dialects.field_rules import edited
from fixgw.dialects.reports import Pending
from fixgw.wire.decoding import split_fields
from fixgw.wire.encoding import encoded
from matching.model.events import OrderEvent
from matching.model.orders import OrderType, Status
from matching.model.prices import format_average, format_price

# The fields that say which order a report is about and how that order stands. Any report may have them.
STATE_TAGS = frozenset({37, 11, 17, 60, 39, 38, 40, 44, 99, 636, 151, 14, 6})

# Gives the bodies of the reports for an event, its ExecID(17), its market time and the request that is pending.
Write = Callable[[Any, str, int, Pending | None], tuple[str, ...]]
_Amounts = Callable[[Status, Pending | None, int, int, int, OrderType, int, int, bool], str]

_WORKING = ("new", "partially_filled")


class Template:
    """`details` writes the fields that only such a report has. It writes all of `sure`, and may write `possible`.

    The dialect's rules for a field are settled here wherever that can be done, in `head` and in the echo. Only the
    rest are applied to each report.
    """

    __slots__ = ("_dictionary", "_edits", "head", "write")

    def __init__(
        self,
        definition: Definition,
        event: str,
        echoes: Echoes,
        stamp: Callable[[int], str],
        details: Callable[[Any], str],
        sure: Iterable[int] = (),
        possible: Iterable[int] = (),
    ) -> None:
        self._dictionary = definition.published
        rules = {tag: rule for tag, rule in definition.reports[event].items() if tag not in echoes.rules}
        average = rules.pop(6).text if 6 in rules and rules[6].kind == "constant" else None
        amounts = _amounts(definition, average, event == "replaced")
        own = {*STATE_TAGS, *sure, *possible}
        written = own | echoes.tags
        constants = {tag: rule.text for tag, rule in rules.items() if rule.text and tag not in written}
        self.head = encoded(*constants.items())
        self._edits = {
            tag: rule
            for tag, rule in rules.items()
            if rule.kind == "copy"
            or (tag in written and rule.kind != "reason" and not (rule.kind == "default" and tag in sure))
        }
        lacking = own.difference(definition.published.body_layout("8").tags, (636,))
        self._edits |= dict.fromkeys(lacking, FieldRule("none"))
        write = _writer(definition.no_order_id, self.head, echoes, amounts, stamp, details)
        self.write: Write = (lambda *report: tuple(map(self.finish, write(*report)))) if self._edits else write

    def finish(self, body: str) -> str:
        """Apply the rules that depend on the whole report."""
        return encoded(*edited(split_fields(body, self._dictionary), self._edits, self._dictionary))


def _writer(
    no_order: str,
    head: str,
    echoes: Echoes,
    write_amounts: _Amounts,
    stamp: Callable[[int], str],
    details: Callable[[Any], str],
) -> Write:
    """It is a closure because CPython is slow to call a function that is kept in an attribute."""

    def write(event: OrderEvent, exec_id: str, time: int, pending: Pending | None) -> tuple[str, ...]:
        terms = event.terms
        amounts = write_amounts(
            event.status,
            pending,
            terms.quantity,
            event.filled,
            event.notional,
            terms.type,
            terms.price,
            terms.stop_price,
            terms.elected,
        )
        return (
            f"37={event.order_id or no_order}\x0111={terms.cl_ord_id}\x0117={exec_id}\x01{head}"
            f"{echoes[terms.echo, terms.notes, terms.capacity]}{amounts}{stamp(time)}{details(event)}",
        )

    # CPython tunes code to the types that it meets. With a copy of its own, each template's meets one type of event.
    write.__code__ = write.__code__.replace()
    return write


def ord_status(statuses: Mapping[str, str], status: Status, pending: Pending | None) -> str:
    """A pending request outranks New, Partially Filled and Filled. An order that ends in any other way says so."""
    if pending is not None and status in (*_WORKING, "filled"):
        return statuses.get(f"pending_{pending}", statuses[status])
    return statuses[status]


@lru_cache(maxsize=256)
def _amounts(definition: Definition, average: str | None, is_replace: bool) -> _Amounts:
    """The function that writes how an order stands. `average` is a constant for AvgPx(6)."""
    dictionary, statuses = definition.published, dict(definition.statuses)
    if is_replace:
        statuses["new"] = statuses.get("replaced", statuses["new"])
    types = {kind: f"40={code}\x01" for kind, code in codes.ORD_TYPE.items() if allows(dictionary, 40, code)}
    has_working_indicator = 636 in dictionary.body_layout("8").tags

    @lru_cache(maxsize=8192)
    def write(
        status: Status,
        pending: Pending | None,
        quantity: int,
        filled: int,
        notional: int,
        kind: OrderType,
        price: int,
        stop: int,
        elected: bool,
    ) -> str:
        """A quantity or price that the terms could not hold is left out here, since the echo has it as sent."""
        size = f"38={quantity}\x01" if 0 < quantity < codes.HUGE_QUANTITY else ""
        prices = f"44={format_price(price)}\x01" if price else ""
        if stop:
            prices += f"99={format_price(stop)}\x01"
            prices += f"636={'Y' if elected else 'N'}\x01" if has_working_indicator else ""
        leaves = quantity - filled if status in _WORKING else 0
        return (
            f"39={ord_status(statuses, status, pending)}\x01{size}{types.get(kind, '')}{prices}151={leaves}\x01"
            f"14={filled}\x016={average or format_average(notional, filled)}\x01"
        )

    return write
