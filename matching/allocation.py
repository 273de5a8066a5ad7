"""Who gets what, among the orders at one price. Every kind of execution asks here."""

from collections.abc import Iterable, Iterator

from matching.book import Level
from matching.model.orders import Order

Allocation = list[tuple[Order, int]]  # each order and its quantity, in the order in which they execute


def allocate(interest: Iterable[Order], quantity: int) -> Allocation:
    """Share out up to `quantity`, by time priority.

    `interest` is all that may trade at one price, in time order. It is read only as far as is needed, and nothing
    changes until the caller executes the result.
    """
    if not quantity:
        return []
    if type(interest) is Level and (first := interest.first()).leaves >= quantity:  # the usual case, made quick
        return [(first, quantity)]
    shares: Allocation = []
    for order in interest:
        if order.leaves >= quantity:
            shares.append((order, quantity))
            break
        shares.append((order, order.leaves))
        quantity -= order.leaves
    return shares


def pair_off(buys: Allocation, sells: Allocation) -> Iterator[tuple[Order, Order, int]]:
    """The trades between the two sides of an opening: the earlier order, the later one and the quantity.

    The two allocations are for the same total.
    """
    sellers, unsold = iter(sells), 0
    for buy, unbought in buys:
        while unbought:
            if not unsold:
                sell, unsold = next(sellers)
            quantity = min(unbought, unsold)
            unbought -= quantity
            unsold -= quantity
            yield (buy, sell, quantity) if buy.priority < sell.priority else (sell, buy, quantity)
