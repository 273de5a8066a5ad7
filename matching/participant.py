"""What the exchange holds for one owner."""

from collections.abc import Collection
from dataclasses import dataclass, field

from matching.cl_ord_ids import NO_ORDER, PackedIds, Use
from matching.model.commands import Scope
from matching.model.orders import Group, GroupKey, group_key

# An empty group is kept for the owner's next order, until the groups outnumber twice the orders by this many.
_SPARE_GROUPS = 256


@dataclass(slots=True)
class Participant:
    """One owner's working orders, in groups, and today's ClOrdIDs. A group that has ended is no longer here."""

    working: int = 0  # how many orders and sides of quotes
    groups: dict[str, dict[GroupKey, Group]] = field(default_factory=dict)  # by series or strategy
    cl_ord_ids: dict[str, int] | PackedIds = field(default_factory=dict)  # to the number of each one's Use
    _series: dict[str, set[str]] = field(default_factory=dict)  # the keys of `groups`, by underlying
    _group_count: int = 0

    def add_group(self, group: Group) -> Group:
        if self._group_count > 2 * self.working + _SPARE_GROUPS:
            for each in self.groups_of(None):
                if not each.count:
                    self.remove_group(each)
        terms = group.terms
        if terms.series not in self.groups:
            self.groups[terms.series] = {}
            self._series.setdefault(terms.underlying, set()).add(terms.series)
        self.groups[terms.series][group_key(terms)] = group
        self._group_count += 1
        return group

    def remove_group(self, group: Group) -> None:
        terms = group.terms
        siblings = self.groups[terms.series]
        del siblings[group_key(terms)]
        self._group_count -= 1
        self.working -= group.count
        if not siblings:
            del self.groups[terms.series]
            series = self._series[underlying := terms.underlying]
            series.remove(terms.series)
            if not series:
                del self._series[underlying]

    def groups_of(self, underlyings: Collection[str] | None) -> list[Group]:
        """Those in some classes or, given None, in all. Their order means nothing."""
        names: Collection[str] = self.groups
        if underlyings is not None:
            fewer = underlyings if len(underlyings) < len(self._series) else self._series
            names = [name for each in fewer if each in underlyings for name in self._series.get(each, ())]
        return [group for name in names for group in self.groups[name].values()]

    def groups_in(self, scope: Scope) -> list[Group]:
        if scope.series is not None:
            groups = list(self.groups.get(scope.series, {}).values())
        else:
            groups = self.groups_of(None if scope.underlying is None else [scope.underlying])
        return [group for group in groups if scope.covers(group.terms)]

    def use_of(self, cl_ord_id: str) -> Use:
        return Use.of(self.cl_ord_ids.get(cl_ord_id, NO_ORDER))


class Participants(dict[str, Participant]):
    def __missing__(self, owner: str) -> Participant:
        participant = self[owner] = Participant()
        return participant
