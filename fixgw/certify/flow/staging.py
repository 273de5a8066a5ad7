"""Applies the next unmet check to a request that suits it. It runs on the venue's thread.

All that a check does happens in the turn that brings the request. So no cancel of the OMS's can come between its steps,
and a halt or a Limit State is over before the next order is read.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

from fixgw.certify.flow.checks import CANCEL_PART_FILLED, LIMIT_STATE, LOST_REPORT, REPLACE_PART_FILLED, REPLACE_REFUSED
from fixgw.dialects.requests import Request
from fixgw.venue.events import VenueEvent
from fixgw.venue.faults.active import Fault, FaultKind
from fixgw.venue.order_entry import Execute
from fixgw.venue.sessions import SessionContext
from fixgw.venue.venue import Venue
from fixgw.wire.message import Message
from fixgw.wire.tags import MsgType
from matching.model import commands
from matching.model.commands import Cancel, Command, Forbidden, Impossible, NewOrder, ReactingOrder, Replace
from matching.model.orders import Order, Terms
from matching.model.prices import CENT, DOLLAR, Increments
from matching.model.reasons import Explanation, Reason
from matching.model.states import LuldState, Phase
from matching.model.steps import Step

_PRICE_STEP = 10 * CENT  # Wide enough for a wrong average to show in two decimals.
_MOST_BIDS_TAKEN = 1000
_REFUSED = Explanation(Reason.REJECTED_BY_EXCHANGE, "the certification refuses this request, to see what the OMS does")


@dataclass(slots=True)
class Staged(VenueEvent):
    """A check has been applied. Its reports came before this event, with MsgSeqNums(34) in `seqs`."""

    check: str
    cl_ord_id: str
    seqs: range


class _Arrival:
    """One request that the exchange has yet to see, and what may be done around it."""

    def __init__(
        self, venue: Venue, execute: Execute, context: SessionContext, request: Any, message: Message, terms: Terms
    ) -> None:
        self.request = request
        self.terms = terms  # The new order's, or those of the order that is to be cancelled or replaced.
        self.served = False
        self._venue = venue
        self._execute = execute
        self._context = context
        self._message = message

    @property
    def order(self) -> Order | None:
        return self._venue.order_entry.find_order(self.request.owner, self.terms.cl_ord_id)

    @property
    def filled(self) -> int:
        return order.filled if (order := self.order) else 0

    @property
    def status(self) -> str:
        return order.status if (order := self.order) else "rejected"

    def serve(self, *steps: Step, **changes: Any) -> None:
        """With steps, the order stays off the book, where no other order can change its outcome."""
        request = replace(self.request, **changes)
        if steps:
            request = ReactingOrder(request.owner, request.terms, None, request.possible_resend, steps=steps)
        self.served = True
        self._execute(self._context, request, self._message)

    def apply(self, command: Command) -> bool:
        with suppress(Forbidden, Impossible):  # Both leave the exchange as it was.
            self._venue.order_entry.apply(command)
            return True
        return False

    def fill(self, quantity: int | None = None) -> bool:
        return (order := self.order) is not None and self.apply(commands.FillOrder(order.id, quantity, self.price(0)))

    def price(self, steps: int) -> int:
        """So many steps better than the order's limit or, for a market order, than the price that faces it."""
        buying, book = self.terms.side == "buy", self._venue.order_entry.exchange.query.books.get(self.terms.series)
        price = self.terms.price or (book and (book.national_ask if buying else book.national_bid)) or DOLLAR
        if not steps:
            return price
        if buying:
            return price - steps * _PRICE_STEP if price > steps * _PRICE_STEP else min(price, 5 * CENT)
        return Increments.STANDARD.round_up(price + steps * _PRICE_STEP)

    def take_bids(self) -> bool:
        """The house sells to every bid in the series, which can only be the OMS's own or another client's."""
        if (book := self._venue.order_entry.exchange.query.books.get(self.terms.series)) is None:
            return True
        if len(bids := list(islice(book.bids.orders(), _MOST_BIDS_TAKEN + 1))) > _MOST_BIDS_TAKEN:
            return False
        for bid in bids:
            self.apply(commands.FillOrder(bid.id))
        return not book.national_bid

    @contextmanager
    def fault(self, kind: FaultKind) -> Iterator[None]:
        """The fault meets the block's first report, and none of those that this turn has queued before it."""
        venue, context, fault = self._venue, self._context, Fault(1, MsgType.EXECUTION_REPORT, 0, 0, "")

        def pass_output() -> None:
            venue.links.apply_faults(venue.events.market_time, venue.order_entry.now)

        venue.add_fault(context, kind, fault)
        del context.faults[kind]
        pass_output()
        context.faults[kind] = fault
        yield
        pass_output()
        context.faults.pop(kind, None)


def _rests(terms: Terms) -> bool:
    return terms.type == "limit" and terms.time_in_force in ("day", "gtc", "gtd")


def _can_fill_in_parts(terms: Terms) -> bool:
    return _rests(terms) and terms.quantity > 1


def _is_market(terms: Terms) -> bool:
    return terms.type == "market"


def _in_parts(arrival: _Arrival) -> list[Step]:
    """Two fills of different sizes and prices, which leave some of a larger order working."""
    sizes = (max(1, arrival.terms.quantity // 4), max(1, arrival.terms.quantity // 2))
    return [Step("fill", quantity=size, price=arrival.price(steps)) for size, steps in zip(sizes, (2, 0), strict=True)]


def _acknowledge(arrival: _Arrival) -> bool:
    arrival.serve()
    return arrival.status == "new"


def _fill_in_parts(arrival: _Arrival) -> bool:
    arrival.serve(*_in_parts(arrival))
    return arrival.filled > 0


def _fill_whole(arrival: _Arrival) -> bool:
    arrival.serve(Step("fill", price=arrival.price(1 if arrival.terms.price else 0)))
    return arrival.status == "filled"


def _reject(arrival: _Arrival) -> bool:
    arrival.serve(decode_error=_REFUSED)
    return True


def _cancel_unasked(arrival: _Arrival) -> bool:
    arrival.serve(Step("cancel"))
    return arrival.status == "cancelled"


def _bust(arrival: _Arrival) -> bool:
    arrival.serve(*_in_parts(arrival)[arrival.terms.quantity == 2 :], Step("bust"))
    return _was_told(arrival, Reason.TRADE_BUSTED)


def _correct(arrival: _Arrival) -> bool:
    fill = _in_parts(arrival)[0]
    arrival.serve(fill, Step("correct", quantity=(fill.quantity or 0) + 1, price=arrival.price(1)))
    return _was_told(arrival, Reason.TRADE_CORRECTED)


def _fill_with(kind: FaultKind) -> Callable[[_Arrival], bool]:
    def stage(arrival: _Arrival) -> bool:
        arrival.serve()
        if not (order := arrival.order) or not order.leaves:
            return False
        with arrival.fault(kind):
            return arrival.fill(max(1, order.leaves // 3))  # Twice a half would look like a later, whole fill.

    return stage


def _zero_bid(arrival: _Arrival) -> bool:
    if arrival.take_bids():
        arrival.serve()
    return arrival.served and arrival.status != "rejected"


def _limit_state(arrival: _Arrival) -> bool:
    if arrival.apply(commands.ForceLuld(arrival.terms.underlying, LuldState.LIMIT)):
        arrival.serve()
        arrival.apply(commands.ForceLuld(arrival.terms.underlying, LuldState.NORMAL))
    return _was_told(arrival, Reason.LULD_LIMIT_STATE)


def _halt(arrival: _Arrival) -> bool:
    if not arrival.apply(commands.HaltClass(arrival.terms.underlying)):
        return False
    arrival.serve()
    met_it = arrival.status != "rejected" or _was_told(arrival, Reason.TRADING_HALTED)  # Some profiles queue it.
    arrival.apply(commands.ResumeClass(arrival.terms.underlying))
    return met_it


def _was_told(arrival: _Arrival, reason: Reason) -> bool:
    order = arrival.order
    return order is not None and order.why is not None and order.why.reason is reason


def _cancel(arrival: _Arrival) -> bool:
    arrival.serve()
    return arrival.status == "cancelled"


def _cancel_too_late(arrival: _Arrival) -> bool:
    if filled := arrival.fill():
        arrival.serve()
    return filled


def _replace(arrival: _Arrival) -> bool:
    arrival.serve()
    return (order := arrival.order) is not None and order.terms.cl_ord_id == arrival.request.terms.cl_ord_id


def _part_filled(stage: Callable[[_Arrival], bool]) -> Callable[[_Arrival], bool]:
    return lambda arrival: arrival.filled > 0 and stage(arrival)


class _Stage(NamedTuple):
    request: type[Command]
    suits: Callable[[Terms], bool]
    run: Callable[[_Arrival], bool]  # Whether the check was applied. If it has not served the request, another may.


def _any(terms: Terms) -> bool:
    return True


# The first that suits is taken, so those that want a rarer request come before the others that it would suit.
_STAGES = {
    "zero-bid": _Stage(NewOrder, lambda terms: _is_market(terms) and terms.side == "sell", _zero_bid),
    "market-order": _Stage(NewOrder, _is_market, _fill_whole),
    LIMIT_STATE: _Stage(NewOrder, _is_market, _limit_state),
    "halt": _Stage(NewOrder, _is_market, _halt),
    "acknowledgement": _Stage(NewOrder, _rests, _acknowledge),
    "partial-fills": _Stage(NewOrder, _can_fill_in_parts, _fill_in_parts),
    "fill": _Stage(NewOrder, _any, _fill_whole),
    "reject": _Stage(NewOrder, _any, _reject),
    "unasked-cancel": _Stage(NewOrder, _rests, _cancel_unasked),
    LOST_REPORT: _Stage(NewOrder, _rests, _fill_with(FaultKind.DROP)),
    "poss-dup": _Stage(NewOrder, _rests, _fill_with(FaultKind.DUPLICATE)),
    "poss-resend": _Stage(NewOrder, _rests, _fill_with(FaultKind.POSS_RESEND)),
    "bust": _Stage(NewOrder, _can_fill_in_parts, _bust),
    "correction": _Stage(NewOrder, _can_fill_in_parts, _correct),
    CANCEL_PART_FILLED: _Stage(Cancel, _any, _part_filled(_cancel)),
    "cancel": _Stage(Cancel, _any, _cancel),
    "cancel-too-late": _Stage(Cancel, _any, _cancel_too_late),
    REPLACE_PART_FILLED: _Stage(Replace, _any, _part_filled(_replace)),
    "replace": _Stage(Replace, _any, _replace),
    REPLACE_REFUSED: _Stage(Replace, _any, _reject),
}


class Stager:
    """`due` gives the IDs of the checks that apply to a session, if it is the one under test.

    A request that suits no unmet check gets one that has been applied fewer than `times`. A blotter then has more
    than one order by which to confirm it.
    """

    def __init__(
        self, venue: Venue, due: Callable[[SessionContext], set[str]], applied: Counter[str], times: int
    ) -> None:
        self.acting = True  # Any thread may turn it off.
        self._venue = venue
        self._due = due
        self._applied = applied
        self._times = times
        self._spare_orders = 0
        self._unreplaceable: set[int] = set()  # The IDs of the orders whose replace a check has refused.
        self._execute = venue.order_entry.intercept(self._on_request)

    def _on_request(self, context: SessionContext, request: Request | None, message: Message) -> None:
        if isinstance(request, Replace) and self._is_unreplaceable(request):
            request = replace(request, decode_error=_REFUSED)
        if context.is_drop_copy or (terms := self._terms(request)) is None:
            self._execute(context, request, message)
            return
        arrival = _Arrival(self._venue, self._execute, context, request, message, terms)
        due = self._due(context) if self.acting and context.link else set()
        for check in self._candidates(due, arrival):
            first = context.session.next_out
            if _STAGES[check].run(arrival):
                self._applied[check] += 1
                if check == REPLACE_REFUSED and (order := arrival.order):
                    self._unreplaceable.add(order.id)
                seqs = range(first, context.session.next_out)
                self._venue.events.note(Staged(self._venue.events.market_time, check, terms.cl_ord_id, seqs))
            if arrival.served:
                return
        self._serve_spare(arrival, due)

    def _is_unreplaceable(self, request: Replace) -> bool:
        """A later replace would overwrite the terms that show whether the OMS took the refused one as done."""
        order = self._venue.order_entry.find_order(request.owner, request.orig_cl_ord_id)
        return order is not None and order.id in self._unreplaceable and order.leaves > 0 and not request.decode_error

    def _terms(self, request: Request | None) -> Terms | None:
        """Those of the simple order that a request is about, unless the request is already known to be faulty."""
        order_entry = self._venue.order_entry
        query = order_entry.exchange.query
        if type(request) is NewOrder and request.decode_error is None:
            terms, cl_ord_id = request.terms, request.terms.cl_ord_id
        elif isinstance(request, Cancel) or (isinstance(request, Replace) and request.decode_error is None):
            order = order_entry.find_order(request.owner, request.orig_cl_ord_id)
            if order is None or not order.leaves or order.terms.cl_ord_id != request.orig_cl_ord_id:
                return None
            terms = order.terms
            cl_ord_id = request.cl_ord_id if isinstance(request, Cancel) else request.terms.cl_ord_id
        else:
            return None
        is_simple = terms.legs is None and terms.role == "order" and terms.type in ("limit", "market")
        if not is_simple or cl_ord_id in query.cl_ord_ids(request.owner):
            return None
        return terms if query.trading_state(terms.underlying).phase is Phase.OPEN else None

    def _candidates(self, due: set[str], arrival: _Arrival) -> list[str]:
        suited = (
            check
            for check, stage in _STAGES.items()
            if check in due
            and self._applied[check] < (1 if check == LOST_REPORT else self._times)
            and stage.request is type(arrival.request)
            and stage.suits(arrival.terms)
        )
        return sorted(suited, key=self._applied.__getitem__)

    def _serve_spare(self, arrival: _Arrival, due: set[str]) -> None:
        """The house fills a market order. It part-fills every second limit order, while a check wants such a one."""
        is_new, terms = isinstance(arrival.request, NewOrder), arrival.terms
        if is_new and _is_market(terms):
            _fill_whole(arrival)
            return
        arrival.serve()
        is_wanted = any(not self._applied[check] for check in due & {CANCEL_PART_FILLED, REPLACE_PART_FILLED})
        if is_wanted and is_new and _can_fill_in_parts(terms) and arrival.status == "new":
            self._spare_orders += 1
            if self._spare_orders % 2:
                arrival.fill(max(1, terms.quantity // 4))
