"""How a venue's answer differs from the one in the log, field by field."""

from collections import defaultdict
from collections.abc import Collection
from itertools import zip_longest

from fixgw.logs.message import Fields, LoggedMessage, is_masked
from fixgw.reports.results import Mismatch
from fixgw.script.fields import equal
from fixgw.script.naming import described
from fixgw.wire.standard import FIX44, label

ENVELOPE = (FIX44.header_tags | FIX44.trailer.tags.keys()) - {35}
_VENUE_IDS = ("OrderID", "SecondaryOrderID", "AffectedOrderID", "ExecID", "SecondaryExecID", "ExecRefID", "TrdMatchID")
_AUCTION_IDS = ("IOIID", "IOIRefID")
_TIMES = {tag for tag, field in FIX44.fields.items() if field.type in ("UTCTIMESTAMP", "UTCTIMEONLY")} | {
    FIX44.tags["TradeDate"]
}
ALWAYS_IGNORED = frozenset(ENVELOPE | _TIMES | {FIX44.tags[name] for name in (*_VENUE_IDS, *_AUCTION_IDS, "RefSeqNum")})

_EXEC_TYPE_OF_TRANSACTION = {"1": "H", "2": "G", "3": "I"}
_LONGEST_SHOWN = 200


def as_fix44(answer: LoggedMessage) -> LoggedMessage:
    """An ExecutionReport of FIX 4.2 or before, with ExecType(150) as FIX 4.4 has it and no ExecTransType(20)."""
    if answer.get(35) != "8" or not answer.is_before_fix43:
        return answer
    exec_type = "F" if answer.get(150) in ("1", "2") else answer.get(150)
    exec_type = _EXEC_TYPE_OF_TRANSACTION.get(answer.get(20), exec_type)
    # Those versions also write a last quantity and price of 0 where nothing traded.
    dropped = (20,) if answer.get(32).strip("0.") else (20, 31, 32)
    fields = [(tag, exec_type if tag == 150 else value) for tag, value in answer.fields if tag not in dropped]
    return LoggedMessage(answer.line, fields)


def mismatches(logged: LoggedMessage, actual: LoggedMessage, ignored: Collection[int]) -> list[Mismatch]:
    if logged.get(35) != actual.get(35):  # Then every other field differs too, and only the reason is news.
        ignored = (logged.values.keys() | actual.values.keys()) - {35, 58}
    wanted, got = _by_tag(logged.fields, ignored), _by_tag(actual.fields, ignored)
    found = []
    for tag in wanted | got:
        values = list(zip_longest(wanted.get(tag, ()), got.get(tag, ())))
        for place, (expected, value) in enumerate(values, 1):
            if not _same(tag, expected, value):
                name = label(tag) if len(values) == 1 else f"{label(tag)} #{place}"
                found.append(Mismatch(name, _shown(tag, expected), _shown(tag, value)))
    return found


def _shown(tag: int, value: str | None) -> str:
    if value is None:
        return "(absent)"
    return described(tag, value if len(value) <= _LONGEST_SHOWN else f"{value[:_LONGEST_SHOWN]}...")


def _by_tag(fields: Fields, ignored: Collection[int]) -> dict[int, list[str]]:
    values = defaultdict(list)
    for tag, value in fields:
        if tag not in ignored:
            values[tag].append(value)
    return values


def _same(tag: int, expected: str | None, value: str | None) -> bool:
    if expected is None or value is None:
        return False
    return equal(tag, expected, value) or is_masked(expected)
