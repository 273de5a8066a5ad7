"""A job, and the two kinds of scope that one can have."""

from dataclasses import dataclass, field

from matching.model.commands import Scope
from matching.model.events import QuotePurged
from matching.model.orders import CROSS_SIDES, HOUSE, Ending, Group, Terms
from matching.model.reasons import Explanation, Reason

_GTD_EXPIRED = Ending("expired", Explanation(Reason.EXPIRED, "the GTD order has reached its expiry"))
_DAY_OVER = Ending("expired", Explanation(Reason.EXPIRED, "the trading day is over"))


def expiry_of(terms: Terms) -> Ending:
    return _GTD_EXPIRED if terms.time_in_force == "gtd" else _DAY_OVER


@dataclass(frozen=True, slots=True)
class Cancellation:
    """What a mass cancel or a cancel on disconnect ends. Quotes and the sides of a cross are not among it."""

    owner: str
    scope: Scope
    outcome: Ending

    def ending(self, owner: str, terms: Terms) -> Ending | None:
        """None if such an order is not covered."""
        covered = owner == self.owner and terms.role != "quote" and terms.role not in CROSS_SIDES
        return self.outcome if covered and self.scope.covers(terms) else None


@dataclass(frozen=True, slots=True)
class Expiry:
    """What a close or a new trade date ends."""

    last_date: int  # GTD orders for this date or an earlier one, as date.toordinal()
    closed: frozenset[str] | None = None  # the classes that closed, whose day orders end too. None: a new trade date

    def ending(self, owner: str, terms: Terms) -> Ending | None:
        """None if such an order is not covered."""
        is_over = 0 < terms.expire_date <= self.last_date
        if self.closed is not None:
            is_over = (is_over or terms.time_in_force in ("day", "opening")) and terms.underlying in self.closed
        return expiry_of(terms) if is_over and owner != HOUSE else None


@dataclass(slots=True, eq=False)
class Job:
    """Orders that one command has ended, and that are still to be reported, in the order of their IDs.

    It is stored once. Each order that it reports is stored as finished, so after a restart its cursor is simply the
    first working order that `target` covers and whose priority is at most `last_priority`.
    """

    id: int
    target: Cancellation | Expiry
    last_priority: int  # a later order, or one that a replace has since brought into the scope, has a higher one
    time: int  # market time of the command
    purged: list[QuotePurged] = field(default_factory=list)  # to be reported after the last order
    # A heap of the groups with orders left, by the lowest order ID that each may have. The second number breaks ties.
    groups: list[tuple[int, int, Group]] = field(default_factory=list, repr=False)

    @property
    def owner(self) -> str | None:
        """None for an expiry, which concerns everyone."""
        return self.target.owner if isinstance(self.target, Cancellation) else None
