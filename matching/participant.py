"""What the exchange holds for one owner."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from matching.cl_ord_ids import NO_ORDER, PackedIds
from matching.model.commands import Scope
from matching.model.orders import Group, GroupKey, group_key

# An empty group is kept for the owner's next order. They are all dropped when the groups have doubled in number,
# and grown by this many more.
_SPARE_GROUPS = 256


@dataclass(slots=True)
class Participant:
    """One owner's working orders, in groups, and today's ClOrdIDs."""

    working: int = 0  # how many orders and sides of quotes
    groups: dict[str, dict[GroupKey, Group]] = field(default_factory=dict)  # by series or strategy
    cl_ord_ids: dict[str, int] | PackedIds = field(default_factory=dict)  # to each one's use
    _series: dict[str, set[str]] = field(default_factory=dict)  # the keys of `groups`, by underlying
    _room: int = _SPARE_GROUPS  # how many groups may be added before the empty ones are dropped

    def add_group(self, group: Group) -> Group:
        """It takes the place of any ended group with the same key."""
        if not self._room:
            groups = [each for siblings in self.groups.values() for each in siblings.values()]
            for each in groups:
                if not each.count:
                    self.remove_group(each)
            self._room = sum(1 for each in groups if each.count) + _SPARE_GROUPS
        self._room -= 1
        terms = group.terms
        if terms.series not in self.groups:
            self.groups[terms.series] = {}
            self._series.setdefault(terms.underlying, set()).add(terms.series)
        self.groups[terms.series][group_key(terms)] = group
        return group

    def remove_group(self, group: Group) -> None:
        """Drop an empty group, unless it is gone already."""
        terms = group.terms
        siblings = self.groups.get(terms.series, {})
        if siblings.get(key := group_key(terms)) is not group:
            return
        del siblings[key]
        if not siblings:
            del self.groups[terms.series]
            series = self._series[underlying := terms.underlying]
            series.remove(terms.series)
            if not series:
                del self._series[underlying]

    def groups_of(self, underlyings: Collection[str] | None) -> list[Group]:
        """The groups with working orders in some classes or, given None, in all. Their order means nothing."""
        if underlyings is None:
            return _working(self.groups.values())
        fewer = underlyings if len(underlyings) < len(self._series) else self._series
        classes = (self._series.get(each, ()) for each in fewer if each in underlyings)
        return _working(self.groups[series] for names in classes for series in names)

    def groups_in(self, scope: Scope) -> list[Group]:
        """The groups with working orders in the scope."""
        if scope.series is not None:
            return [group for group in _working([self.groups.get(scope.series, {})]) if scope.covers(group.terms)]
        groups = self.groups_of(None if scope.underlying is None else [scope.underlying])
        return groups if scope.side is None else [group for group in groups if group.terms.side == scope.side]

    def use_of(self, cl_ord_id: str) -> tuple[int, bool]:
        """The order that the ClOrdID is about, and whether it named a cancel or replace that was refused."""
        use = self.cl_ord_ids.get(cl_ord_id, NO_ORDER)
        return abs(use), use < 0

    def order_id_of(self, cl_ord_id: str) -> int:
        return self.use_of(cl_ord_id)[0]


def _working(series: Iterable[dict[GroupKey, Group]]) -> list[Group]:
    return [group for siblings in series for group in siblings.values() if group.count and group.ending is None]
