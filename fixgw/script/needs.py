"""What a scenario can say that it needs of a dialect, where its steps do not show it."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from fixgw.dialects.definition import Definition


class Need(NamedTuple):
    is_met: Callable[[Definition], bool]
    lack: str  # Follows the dialect's name in the reason for a skip.


NEEDS: Mapping[str, Need] = {
    "fix44": Need(lambda dialect: dialect.begin_string == dialect.standard.begin_string, "is not FIX 4.4"),
    "size_cut_keeps_priority": Need(
        lambda dialect: dialect.size_cut_keeps_priority, "counts every replace as a new order for priority"
    ),
    "replace_inherits_nothing": Need(
        lambda dialect: not (dialect.inherits or dialect.inherits_if_absent), "has a replace inherit fields"
    ),
    "requests_after_pending_cancel": Need(
        lambda dialect: not dialect.refuses_after_pending_cancel, "refuses a request while a cancel is pending"
    ),
    "duplicates_answered": Need(
        lambda dialect: not dialect.ignores_duplicates, "does not answer a duplicate ClOrdID(11)"
    ),
}
