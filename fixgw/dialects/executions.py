"""Which ExecutionReports a dialect sends for each event of an order, and the fields that only such a report has."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from fixgw.dialects import codes, exec_ids, meanings, multileg
from fixgw.dialects.bodies import allows
from fixgw.dialects.definition import ENDINGS, Definition
from fixgw.dialects.echo import Echoes
from fixgw.dialects.reports import MassStatusPlace, OrderStatus, Pending, RequestPending
from fixgw.dialects.templates import Template, Write
from fixgw.dialects.wordings import Wordings
from fixgw.wire.encoding import encoded
from fixgw.wire.timestamps import format_timestamp
from matching.model import events
from matching.model.events import ComplexTraded, LegTraded, OrderEvent
from matching.model.legs import Leg
from matching.model.orders import Terms
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason

# All that the events below may write, but for the flag of liquidity, whose tag is the dialect's.
DETAIL_TAGS = frozenset({19, 30, 31, 32, 41, 58, 103, 378, 584, 790, 911, 912})


class Executions:
    """`by_event` has the function that writes the reports for each type of event. It may give none, or several."""

    def __init__(self, definition: Definition, wordings: Wordings, with_optional: bool) -> None:
        self.echoes = Echoes(definition)
        self.stamp = lru_cache(maxsize=16)(lambda ms: f"60={format_timestamp(ms, definition.timestamp_digits)}\x01")
        self._definition = definition
        self._wordings = wordings
        self._with_optional = with_optional
        self._last_fill = lru_cache(maxsize=8192)(self._write_last_fill)
        self.status = self._template("status", self._order_status, (), (790, 584, 911, 912, 103, 58))
        of_order: dict[type[OrderEvent], Write] = {
            events.Accepted: self._write("accepted", self._accepted, (), (58,)),
            events.Restated: self._write("restated", self._restated, (58,), (378,)),
            events.Replaced: self._write("replaced", _answered, (41,)),
            events.Cancelled: self._write("cancelled", _answered, (41,)),
            events.Ended: _by("status", {status: self._with_reason(event) for status, event in ENDINGS.items()}),
            RequestPending: _by(
                "kind", {kind: self._write(f"pending_{kind}", _answered, (41,)) for kind in ("cancel", "replace")}
            ),
            OrderStatus: self.status.write,
        }
        legs, rejected = definition.leg_reports, self._with_reason("rejected")
        self.by_event: dict[type[OrderEvent], Write] = {
            **{kind: _for_each_leg(write) if legs == "legs" else write for kind, write in of_order.items()},
            events.Rejected: _but_for_duplicates(rejected) if definition.ignores_duplicates else rejected,
            events.Traded: self._fills(self._traded),
            ComplexTraded: _unreported if legs == "legs" else self._fills(self._complex_traded),
            LegTraded: _unreported if legs == "order" else _of_leg(self._fills(self._leg_traded), legs == "legs"),
            events.Busted: self._write("busted", self._busted, (19, 31, 32, 58), (30,)),
            events.Corrected: self._write("corrected", self._corrected, (19, 31, 32, 58), (30,)),
        }

    def text(self, why: Explanation) -> str:
        return f"58={self._wordings.text(why)}\x01"

    def rejection(self, why: Explanation) -> str:
        return encoded((103, self._wordings.code(why.reason, why.detail))) + self.text(why)

    def _template(
        self, event: str, details: Callable[[Any], str], sure: Iterable[int], possible: Iterable[int] = ()
    ) -> Template:
        return Template(self._definition, event, self.echoes, self.stamp, details, sure, possible)

    def _write(
        self, event: str, details: Callable[[Any], str], sure: Iterable[int], possible: Iterable[int] = ()
    ) -> Write:
        if not self._definition.is_reported(event, self._with_optional):
            return _unreported
        return self._template(event, details, sure, possible).write

    def _with_reason(self, event: str) -> Write:
        rule = self._definition.reports[event].get(103)
        if rule is not None and rule.kind == "reason":
            return self._write(event, lambda each: self.rejection(each.why), (58,), (103,))
        return self._write(event, lambda each: self.text(each.why), (58,))

    def _fills(self, details: Callable[[Any], str]) -> Write:
        definition = self._definition
        flags = set(definition.meanings.tags(meanings.LIQUIDITIES)).intersection(self._layout_tags)
        whole, part = (self._write(event, details, (31, 32), (30, *flags)) for event in ("fill", "partial_fill"))
        if len({definition.is_reported(event, self._with_optional) for event in ("fill", "partial_fill")}) == 1 and (
            definition.reports["fill"] == definition.reports["partial_fill"]
        ):
            return whole
        return lambda event, exec_id, time, pending: (whole if event.status == "filled" else part)(
            event, exec_id, time, pending
        )

    @property
    def _layout_tags(self) -> Mapping[int, int]:
        return self._definition.published.body_layout("8").tags

    # The parts of an ExecutionReport that depend on its event

    def _accepted(self, event: events.Accepted) -> str:
        return "" if event.why is None else self.text(event.why)

    def _restated(self, event: events.Restated) -> str:
        code = str(codes.EXEC_RESTATEMENT_REASON[event.why.reason])
        return (f"378={code}\x01" if allows(self._definition.published, 378, code) else "") + self.text(event.why)

    def _traded(self, event: events.Traded) -> str:
        return self._last_fill(event.price, event.quantity, event.liquidity, event.at_opening, event.away_market)

    def _complex_traded(self, event: ComplexTraded) -> str:
        return self._last_fill(event.net_price, event.units, event.liquidity, False, "")

    def _leg_traded(self, event: LegTraded) -> str:
        return self._last_fill(event.price, event.units * abs(event.leg.ratio), event.liquidity, False, "")

    def _write_last_fill(self, price: int, quantity: int, liquidity: str, at_opening: bool, away_market: str) -> str:
        """A dialect with no flag for the opening has the side that came later remove liquidity, as at any time."""
        spelling, tags = self._definition.meanings.spelling, self._layout_tags
        flag = (spelling("opening_trade", tags) if at_opening else None) or spelling(liquidity, tags)
        flags = [flag] if flag and allows(self._definition.published, *flag) else []
        return encoded((31, format_price(price)), (32, quantity), *flags, (30, away_market or None))

    def _busted(self, event: events.Busted) -> str:
        return self._amendment(event, event.trade.corrections)

    def _corrected(self, event: events.Corrected) -> str:
        return self._amendment(event, event.trade.corrections - 1)

    def _amendment(self, event: events.Busted | events.Corrected, last_correction: int) -> str:
        """ExecRefID(19) names the trade's latest report, as FIX asks."""
        trade = event.trade
        away = f"30={trade.away_market}\x01" if trade.away_market else ""
        return (
            f"19={exec_ids.of_fill(trade.id, event.terms.side, last_correction)}\x01"
            f"31={format_price(trade.price)}\x0132={trade.quantity}\x01{away}{self.text(event.why)}"
        )

    def _order_status(self, event: OrderStatus) -> str:
        details = status_request(event.request_id, event.place)
        if event.why is not None:
            details += self.rejection(event.why) if event.status == "rejected" else self.text(event.why)
        return details


def status_request(request_id: str | None, place: MassStatusPlace | None) -> str:
    if place is not None:
        return f"584={place.request_id}\x01911={place.total}\x01912={'Y' if place.is_last else 'N'}\x01"
    return "" if request_id is None else f"790={request_id}\x01"


def _answered(event: events.Replaced | events.Cancelled | RequestPending) -> str:
    return f"41={event.orig_cl_ord_id}\x01"


def _unreported(event: OrderEvent, exec_id: str, time: int, pending: Pending | None) -> tuple[str, ...]:
    return ()


def _by(attribute: str, writers: Mapping[Any, Write]) -> Write:
    return lambda event, exec_id, time, pending: writers[getattr(event, attribute)](event, exec_id, time, pending)


def _but_for_duplicates(write: Write) -> Write:
    return lambda event, *rest: () if event.why.reason is Reason.DUPLICATE_CLORDID else write(event, *rest)


def _of_leg(write: Write, with_terms: bool) -> Write:
    return lambda event, *rest: write(_as_leg(event, event.leg, event.leg_notional, with_terms), *rest)


def _for_each_leg(write: Write) -> Write:
    def write_each(event: OrderEvent, exec_id: str, time: int, pending: Pending | None) -> tuple[str, ...]:
        if not event.terms.legs or event.status == "rejected":
            return write(event, exec_id, time, pending)
        return tuple(
            body
            for number, leg in enumerate(event.terms.legs, 1)
            for body in write(_as_leg(event, leg, 0, True), exec_ids.of_leg(exec_id, number), time, pending)
        )

    return write_each


def _as_leg(event: OrderEvent, leg: Leg, notional: int, with_terms: bool) -> OrderEvent:
    """A leg is reported as if it were a simple order, in contracts.

    Where the order has no reports of its own, the leg's are `with_terms`: its type, net price and time in force.
    """
    terms, size = event.terms, abs(leg.ratio)
    buys = (leg.ratio > 0) == (terms.side == "buy")
    echo = f"{multileg.echo_of_leg(terms.echo, (terms.legs or ()).index(leg))}54={1 if buys else 2}\x01"
    own = Terms(terms.cl_ord_id, leg.series, "other", "other", "other", terms.quantity * size, echo=echo)
    own.notes, own.capacity = terms.notes, terms.capacity
    if with_terms:
        own.type, own.price = terms.type, terms.price
        is_even = terms.type == "limit" and not terms.price
        own.echo += encoded((59, codes.TIME_IN_FORCE[terms.time_in_force]), (44, 0 if is_even else None))
    return replace(event, terms=own, filled=event.filled * size, notional=notional)
