"""Order entry: a participant's new orders, cancels and replaces."""

from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter

from matching.auctions import cola, exhaust
from matching.book import Book
from matching.commands import Cancel, CancelOnDisconnect, Impossible, MassCancel, NewOrder, Replace, Scope
from matching.events import Accepted, Cancelled, CancelRefused, MassCancelAnswered, Rejected, Replaced, turned_away
from matching.market import Market
from matching.orders import CROSS_SIDES, Order, Side, Terms
from matching.reasons import Reason, Why
from matching.rules import acceptance, cascade, continuous, listing, quotes
from matching.spreads import acceptance as spread_acceptance
from matching.strategy import Home
from matching.timers import TimerKind

# The terms that an order cannot change without losing its place.
_STANDING = attrgetter("type", "time_in_force", "price", "stop_price", "routable", "expire_time", "expire_date")


def judge(market: Market, terms: Terms, flaw: Why | None) -> Home | Why:
    """The book that may take the order, or why it is refused."""
    book = market.books.get(terms.series)
    if book is None:
        if flaw is not None and flaw.reason is Reason.UNKNOWN_SERIES:
            return flaw
        if terms.legs is not None:
            return spread_acceptance.judge(market, terms, terms.legs, flaw)
        found = listing.find_book(market, terms.series)
        if isinstance(found, Why):
            return found
        book = found
    return acceptance.judge(market, book.option_class, terms, flaw) or book


def work(market: Market, home: Home, order: Order) -> None:
    if order.terms.expire_time:
        market.timers.set(TimerKind.EXPIRY, str(order.id), order.terms.expire_time)
    if not isinstance(home, Book):
        cola.arrive(market, home, order)
        return
    (exhaust.arrive if market.rulebook.market_exhaust else continuous.work)(market, home, order)
    cascade.settle(market, home)


def new_order(
    market: Market,
    command: NewOrder,
    then: Callable[[Market, Home, Order], None] = work,
    judge: Callable[[Market, Terms, Why | None], Home | Why] = judge,
) -> None:
    """`then` takes the order once it is accepted."""
    owner, terms = command.owner, command.terms
    if terms.client_id in market.participants[owner].client_ids:
        if not command.possible_resend:
            _reject_duplicate(market, command)
        return
    verdict = judge(market, terms, command.flaw)
    order = market.create(owner, terms)
    market.use_client_id(owner, terms.client_id, order.id)
    if isinstance(verdict, Why):
        market.reject(None, order, verdict)
        return
    market.events.append(Accepted(*order.state()))
    then(market, verdict, order)


def cancel(market: Market, command: Cancel) -> None:
    order = _target(market, command, command.client_id, command.side, command.series)
    if order is not None:
        previous = order.terms
        market.use_client_id(order.owner, command.client_id, order.id)
        market.finish(market.home(order), order, "cancelled")
        order.terms = previous.named(command.client_id)
        market.events.append(Cancelled(*order.state(), previous.client_id))


def replace_order(market: Market, command: Replace) -> None:
    terms = command.terms
    order = _target(market, command, terms.client_id, terms.side, terms.series or None)
    if order is None:
        return
    previous = order.terms
    if previous.elected and (terms.type, terms.stop_price) == (previous.type, previous.stop_price):
        terms = replace(terms, elected=True)
    # An elected stop is a market order, and is barred when they are.
    judged = replace(terms, type="market") if terms.elected and terms.type == "stop" else terms
    verdict = judge(market, judged, command.flaw)
    if not isinstance(verdict, Why) and terms.quantity <= order.filled:
        text = f"the new quantity {terms.quantity} must be above the {order.filled} already filled"
        verdict = Why(Reason.INVALID_QUANTITY, text)
    if isinstance(verdict, Why):
        _refuse(market, command, terms.client_id, order, verdict)
        return
    home = verdict
    market.use_client_id(order.owner, terms.client_id, order.id)
    market.unsaved.orders[order.id] = order
    if _only_lowers_quantity(previous, terms):
        home.reduce(order, previous.quantity - terms.quantity)
        order.terms = terms
        market.events.append(Replaced(*order.state(), previous.client_id))
        return
    home.remove(order)
    market.timers.cancel(TimerKind.EXPIRY, str(order.id))
    order.terms, order.leaves, order.priority = terms, terms.quantity - order.filled, market.next_priority()
    market.events.append(Replaced(*order.state(), previous.client_id))
    work(market, home, order)


def mass_cancel(market: Market, command: MassCancel) -> None:
    owner, client_id = command.owner, command.client_id
    if client_id in market.participants[owner].client_ids:
        if not command.possible_resend:
            market.events.append(MassCancelAnswered(owner, client_id, 0, duplicate(client_id)))
        return
    market.use_client_id(owner, client_id, 0)
    refusal = command.flaw or _unlisted(market, command.scope)
    orders = [] if refusal else _cancellable(market, owner, command.scope)
    market.events.append(MassCancelAnswered(owner, client_id, len(orders), refusal))
    _end_all(market, orders, Why(Reason.MASS_CANCEL, f"cancelled by the mass cancel request {client_id}"))


def cancel_on_disconnect(market: Market, command: CancelOnDisconnect) -> None:
    why = Why(Reason.CANCEL_ON_DISCONNECT, "the FIX session was disconnected, and asks for its orders to be cancelled")
    _end_all(market, _cancellable(market, command.owner, Scope()), why)
    for book in quotes.quoted_by(market, command.owner, [Scope()]):
        quotes.purge(market, book, "cancel on disconnect", command.owner)


def working_orders(market: Market, owner: str, scope: Scope) -> list[Order]:
    orders = market.participants[owner].orders.values()
    return [order for order in orders if order.terms.role != "quote" and scope.covers(order.terms)]


def _cancellable(market: Market, owner: str, scope: Scope) -> list[Order]:
    return [order for order in working_orders(market, owner, scope) if order.terms.role not in CROSS_SIDES]


def find_by_client_id(market: Market, owner: str, client_id: str) -> Order | None:
    return market.find(abs(market.participants[owner].client_ids.get(client_id, 0)), owner)


def _unlisted(market: Market, scope: Scope) -> Why | None:
    try:
        if scope.series is not None:
            listing.check_series(market, scope.series)
        elif scope.underlying is not None:
            listing.listing_of(market, scope.underlying)
    except Impossible as error:
        return Why(Reason.UNKNOWN_SERIES, str(error))
    return None


def _end_all(market: Market, orders: list[Order], why: Why) -> None:
    for order in orders:
        market.end(market.home(order), order, why)


def _only_lowers_quantity(previous: Terms, terms: Terms) -> bool:
    return terms.quantity < previous.quantity and _STANDING(terms) == _STANDING(previous)


def duplicate(client_id: str) -> Why:
    return Why(Reason.DUPLICATE_CLORDID, f"ClOrdID {client_id} has already been used today")


def _reject_duplicate(market: Market, command: NewOrder) -> None:
    client_id = command.terms.client_id
    holder = find_by_client_id(market, command.owner, client_id)
    market.events.append(Rejected(*turned_away(command.owner, command.terms, holder), duplicate(client_id)))


def _target(
    market: Market, command: Cancel | Replace, client_id: str, side: Side | None, series: str | None
) -> Order | None:
    """The working order that a cancel or replace is about. If there is none, the request is refused here."""
    client_ids = market.participants[command.owner].client_ids
    named = client_ids.get(command.original_id, 0)
    order = market.find(abs(named), command.owner)
    if client_id in client_ids:
        if command.possible_resend:
            return None
        why = duplicate(client_id)
    elif order is None:
        why = Why(Reason.UNKNOWN_ORDER, f"this FIX session has no order with ClOrdID {command.original_id}")
    elif not order.leaves:
        why = Why(Reason.TOO_LATE, f"the order is already {order.status}")
    # A request may follow on from one that was refused, since the client could not yet know of that.
    elif named > 0 and command.original_id != order.terms.client_id:
        text = f"OrigClOrdID {command.original_id} has been replaced; the order is now {order.terms.client_id}"
        why = Why(Reason.STALE_ORIGCLORDID, text)
    elif order.place == "auction" and (order.terms.role in CROSS_SIDES or isinstance(command, Replace)):
        why = Why(Reason.IN_AUCTION, "the order is in an auction, and stands as it is until that ends")
    elif side not in (None, order.terms.side) or _other_instrument(command, order.terms, series):
        text = f"the order is to {order.terms.side} {order.terms.series}, and its side and series cannot change"
        why = Why(Reason.ORDER_MISMATCH, text)
    else:
        return order
    _refuse(market, command, client_id, order, why)
    return None


def _other_instrument(command: Cancel | Replace, terms: Terms, series: str | None) -> bool:
    """A cancel need not repeat a complex order's legs. A replace must."""
    if isinstance(command, Cancel):
        return terms.legs is None and series not in (None, terms.series)
    return series not in (None, terms.series) or command.terms.legs != terms.legs


def _refuse(market: Market, command: Cancel | Replace, client_id: str, order: Order | None, why: Why) -> None:
    owner, is_replace = command.owner, isinstance(command, Replace)
    if why.reason is not Reason.DUPLICATE_CLORDID:
        market.use_client_id(owner, client_id, -order.id if order else 0)
    market.events.append(CancelRefused.of(order, owner, client_id, command.original_id, is_replace, why))
