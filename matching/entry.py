"""Order entry: a participant's new orders, cancels and replaces."""

from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter
from typing import cast

from matching import jobs
from matching.auctions import cola, exhaust
from matching.book import Book
from matching.cl_ord_ids import NO_ORDER, refused_use
from matching.market import Market
from matching.model.commands import Cancel, CancelOnDisconnect, Impossible, MassCancel, NewOrder, Replace, Scope
from matching.model.events import (
    Accepted,
    Cancelled,
    CancelRefused,
    MassCancelAnswered,
    QuotePurged,
    Rejected,
    Replaced,
    turned_away,
)
from matching.model.jobs import Cancellation
from matching.model.orders import CROSS_SIDES, Ending, Order, Side, Terms
from matching.model.reasons import Explanation, Reason
from matching.rules import acceptance, cascade, continuous, listing, quotes
from matching.spreads import acceptance as spread_acceptance
from matching.strategy import AnyBook
from matching.timers import TimerKind

# The terms that an order cannot change without losing its place.
_STANDING = attrgetter("type", "time_in_force", "price", "stop_price", "routable", "expire_time", "expire_date")


def judge(market: Market, owner: str, terms: Terms, decode_error: Explanation | None) -> AnyBook | Explanation:
    """The book that may take the order, or why it is refused."""
    book = market.books.get(terms.series)
    if book is None:
        if decode_error is not None and decode_error.reason is Reason.UNKNOWN_SERIES:
            return decode_error
        if terms.legs is not None:
            return spread_acceptance.judge(market, owner, terms, terms.legs, decode_error)
        found = listing.find_book(market, terms.series)
        if isinstance(found, Explanation):
            return found
        book = found
    return acceptance.judge(acceptance.Context(market, owner, book, terms), decode_error) or book


def work(market: Market, book: AnyBook, order: Order) -> None:
    """Send an accepted or replaced order to its book, by way of an auction if the rules call for one."""
    if order.terms.expire_time:
        market.timers.set(TimerKind.EXPIRY, str(order.id), order.terms.expire_time)
    if not isinstance(book, Book):
        cola.arrive(market, book, order)
        return
    last_trade = market.counters.trade_id
    (exhaust.arrive if market.rulebook.market_exhaust else continuous.work)(market, book, order)
    if book.has_had_stops or (book.standing_quote is not None and market.counters.trade_id != last_trade):
        cascade.settle(market, book)


def new_order(
    market: Market,
    command: NewOrder,
    then: Callable[[Market, AnyBook, Order], None] = work,
    judge: Callable[[Market, str, Terms, Explanation | None], AnyBook | Explanation] = judge,
) -> None:
    """`then` takes the order once it is accepted."""
    owner, terms = command.owner, command.terms
    if terms.cl_ord_id in market.participants[owner].cl_ord_ids:
        if not command.possible_resend:
            _reject_duplicate(market, command)
        return
    verdict = judge(market, owner, terms, command.decode_error)
    if isinstance(verdict, Explanation):
        market.use_cl_ord_id(owner, terms.cl_ord_id, market.create_rejected(owner, terms, verdict).id)
        return
    order = market.create(owner, terms)
    market.use_cl_ord_id(owner, terms.cl_ord_id, order.id)
    market.events.append(Accepted(order.id, owner, terms, "new", 0, 0))
    then(market, verdict, order)


def cancel(market: Market, command: Cancel) -> None:
    order = _target(market, command, command.cl_ord_id, command.side, command.series)
    if order is not None:
        previous = order.terms
        market.use_cl_ord_id(order.owner, command.cl_ord_id, order.id)
        market.finish(order, "cancelled")
        order.terms = previous.named(command.cl_ord_id)
        market.events.append(
            Cancelled(order.id, order.owner, order.terms, "cancelled", order.filled, order.notional, previous.cl_ord_id)
        )


def replace_order(market: Market, command: Replace) -> None:
    terms = command.terms
    order = _target(market, command, terms.cl_ord_id, terms.side, terms.series or None)
    if order is None:
        return
    previous = order.terms
    if terms.firm != previous.firm or terms.capacity != previous.capacity:  # a replace cannot change whose it is
        terms = replace(terms, firm=previous.firm, capacity=previous.capacity)
    if previous.elected and (terms.type, terms.stop_price) == (previous.type, previous.stop_price):
        terms = replace(terms, elected=True)
    # An elected stop is a market order, and is barred when they are.
    judged = replace(terms, type="market") if terms.elected and terms.type == "stop" else terms
    verdict = judge(market, order.owner, judged, command.decode_error)
    if not isinstance(verdict, Explanation) and terms.quantity <= order.filled:
        text = f"the new quantity {terms.quantity} must be above the {order.filled} already filled"
        verdict = Explanation(Reason.INVALID_QUANTITY, text, "below_filled")
    if isinstance(verdict, Explanation):
        _refuse(market, command, terms.cl_ord_id, order, verdict)
        return
    market.use_cl_ord_id(order.owner, terms.cl_ord_id, order.id)
    if command.may_keep_priority and _only_lowers_quantity(previous, terms):
        order.reduce(previous.quantity - terms.quantity)
        order.terms = terms
        market.events.append(Replaced(*order.state(), previous))
        return
    market.renew(order, terms)
    market.events.append(Replaced(*order.state(), previous))
    work(market, verdict, order)


def mass_cancel(market: Market, command: MassCancel) -> None:
    owner, cl_ord_id = command.owner, command.cl_ord_id
    if cl_ord_id in market.participants[owner].cl_ord_ids:
        if not command.possible_resend:
            market.events.append(MassCancelAnswered(owner, cl_ord_id, 0, duplicate(cl_ord_id)))
        return
    market.use_cl_ord_id(owner, cl_ord_id, NO_ORDER)
    if refusal := command.decode_error or _unlisted(market, command.scope):
        market.events.append(MassCancelAnswered(owner, cl_ord_id, 0, refusal))
        return
    why = Explanation(Reason.MASS_CANCEL, f"cancelled by the mass cancel request {cl_ord_id}")
    target = Cancellation(owner, command.scope, Ending("cancelled", why))
    groups = jobs.end_groups(market, target)
    market.events.append(MassCancelAnswered(owner, cl_ord_id, sum(group.count for group in groups)))
    jobs.start(market, target, groups)


def cancel_on_disconnect(market: Market, command: CancelOnDisconnect) -> None:
    why = Explanation(
        Reason.CANCEL_ON_DISCONNECT, "the FIX session was disconnected, and asks for its orders to be cancelled"
    )
    target = Cancellation(command.owner, Scope(), Ending("cancelled", why))
    job = jobs.start(market, target, jobs.end_groups(market, target))
    before_purges = len(market.events)
    for book in quotes.quoted_by(market, command.owner, [Scope()]):
        quotes.purge(market, book, "cancel on disconnect", command.owner)
    if job is not None:  # the quotes are gone now, but their reports follow those of the orders
        job.purged = cast(list[QuotePurged], market.events[before_purges:])
        del market.events[before_purges:]


def _unlisted(market: Market, scope: Scope) -> Explanation | None:
    try:
        if scope.series is not None:
            listing.check_series(market, scope.series)
        elif scope.underlying is not None:
            listing.listing_of(market, scope.underlying)
    except Impossible as error:
        return Explanation(Reason.UNKNOWN_SERIES, str(error))
    return None


def _only_lowers_quantity(previous: Terms, terms: Terms) -> bool:
    return terms.quantity < previous.quantity and _STANDING(terms) == _STANDING(previous)


def duplicate(cl_ord_id: str) -> Explanation:
    return Explanation(Reason.DUPLICATE_CLORDID, f"ClOrdID {cl_ord_id} has already been used today")


def _reject_duplicate(market: Market, command: NewOrder) -> None:
    cl_ord_id = command.terms.cl_ord_id
    holder = market.fetch(market.participants[command.owner].order_id_of(cl_ord_id), command.owner)
    market.events.append(Rejected(*turned_away(command.owner, command.terms, holder), duplicate(cl_ord_id)))


def _target(
    market: Market, command: Cancel | Replace, cl_ord_id: str, side: Side | None, series: str | None
) -> Order | None:
    """The working order that a cancel or replace is about. If there is none, the request is refused here."""
    participant = market.participants[command.owner]
    order_id, refused = participant.use_of(command.orig_cl_ord_id)
    order = market.fetch(order_id, command.owner)
    if cl_ord_id in participant.cl_ord_ids:
        if command.possible_resend:
            return None
        why = duplicate(cl_ord_id)
    elif order is None:
        why = Explanation(Reason.UNKNOWN_ORDER, f"this FIX session has no order with ClOrdID {command.orig_cl_ord_id}")
    elif not order.leaves:
        why = Explanation(Reason.TOO_LATE, f"the order is already {order.status}", order.status)
    # A request may follow on from one that was refused, since the client could not yet know of that.
    elif not refused and command.orig_cl_ord_id != order.terms.cl_ord_id:
        text = f"OrigClOrdID {command.orig_cl_ord_id} has been replaced; the order is now {order.terms.cl_ord_id}"
        why = Explanation(Reason.STALE_ORIGCLORDID, text)
    elif order.place == "auction" and (order.terms.role in CROSS_SIDES or isinstance(command, Replace)):
        why = Explanation(Reason.IN_AUCTION, "the order is in an auction, and stands as it is until that ends")
    elif side not in (None, order.terms.side) or _other_instrument(command, order.terms, series):
        text = f"the order is to {order.terms.side} {order.terms.series}, and its side and series cannot change"
        why = Explanation(
            Reason.ORDER_MISMATCH, text, "other_series" if side in (None, order.terms.side) else "other_side"
        )
    else:
        return order
    _refuse(market, command, cl_ord_id, order, why)
    return None


def _other_instrument(command: Cancel | Replace, terms: Terms, series: str | None) -> bool:
    """A cancel need not repeat a complex order's legs. A replace must."""
    if isinstance(command, Cancel):
        return terms.legs is None and series not in (None, terms.series)
    return series not in (None, terms.series) or command.terms.legs != terms.legs


def _refuse(market: Market, command: Cancel | Replace, cl_ord_id: str, order: Order | None, why: Explanation) -> None:
    owner, is_replace = command.owner, isinstance(command, Replace)
    if why.reason is not Reason.DUPLICATE_CLORDID:
        market.use_cl_ord_id(owner, cl_ord_id, refused_use(order.id if order else NO_ORDER))
    market.events.append(CancelRefused.of(order, owner, cl_ord_id, command.orig_cl_ord_id, is_replace, why))
