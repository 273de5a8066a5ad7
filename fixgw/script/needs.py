"""What a scenario can say that it needs of a dialect, where its steps do not show it."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from fixgw.dialects.definition import Definition
from fixgw.script.composing import layout_of
from fixgw.script.naming import NamingError, code_of, tag_of
from fixgw.settings.schema import suggestion
from fixgw.settings.values import shown
from fixgw.wire.dictionary import all_tags
from fixgw.wire.standard import FIX44
from fixgw.wire.tags import Tag


class Need(NamedTuple):
    is_met: Callable[[Definition], bool]
    lack: str  # Follows the dialect's name in the reason for a skip.


NEEDS: Mapping[str, Need] = {
    "fix44": Need(lambda dialect: dialect.begin_string == dialect.standard.begin_string, "is not FIX 4.4"),
    "size_cut_keeps_priority": Need(
        lambda dialect: dialect.size_cut_keeps_priority, "counts every replace as a new order for priority"
    ),
    "duplicates_answered": Need(
        lambda dialect: not dialect.ignores_duplicates, "does not answer a duplicate ClOrdID(11)"
    ),
}


def need_named(name: str) -> Need:
    """One of NEEDS, or a field of a message, as in `IOI.NoLegs`. Raises NamingError."""
    message, dot, field = name.partition(".")
    if message and dot:
        msg_type, tag = code_of(FIX44, Tag.MSG_TYPE, message), tag_of(FIX44, field)
        return Need(
            lambda dialect: tag in all_tags(layout_of(dialect.dictionary, msg_type)),
            f"has no {FIX44.label(tag)} in {FIX44.message_label(msg_type)}",
        )
    if name.casefold() not in NEEDS:
        hint = suggestion(name, NEEDS) or f"; it can need {', '.join(NEEDS)}, or a field such as IOI.NoLegs"
        raise NamingError(f"a scenario cannot need {shown(name)}{hint}")
    return NEEDS[name.casefold()]
