"""How a venue's answer differs from the one in the log, field by field."""

from collections import defaultdict
from collections.abc import Collection
from itertools import zip_longest

from fixgw.logs.message import Fields, LoggedMessage, is_masked
from fixgw.logs.translating import TranslatedAnswer
from fixgw.reports.results import Mismatch
from fixgw.script.fields import equal
from fixgw.script.naming import described
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.standard import FIX42
from fixgw.wire.tags import MsgType, Tag

# Each venue, and each run, has its own values for these.
_VOLATILE = frozenset(
    {
        Tag.ORDER_ID,
        Tag.SECONDARY_ORDER_ID,
        Tag.AFFECTED_ORDER_ID,
        Tag.EXEC_ID,
        Tag.SECONDARY_EXEC_ID,
        Tag.EXEC_REF_ID,
        Tag.TRD_MATCH_ID,
        Tag.IOI_ID,
        Tag.IOI_REF_ID,
        Tag.REF_SEQ_NUM,
        Tag.TRADE_DATE,
    }
)
# In a report of FIX 4.2, some venues write these values and some leave the fields out.
_IMPLIED = {Tag.EXEC_TRANS_TYPE: "0", Tag.LAST_QTY: "0", Tag.LAST_PX: "0"}
_LONGEST_SHOWN = 200


def always_ignored(dictionary: Dictionary) -> frozenset[int]:
    """The fields that a replay never compares: the header, the trailer, times, and the IDs that a venue gives."""
    times = (tag for tag, field in dictionary.fields.items() if field.type in ("UTCTIMESTAMP", "UTCTIMEONLY"))
    return _VOLATILE.union(dictionary.header_tags, dictionary.trailer.tags, times) - {Tag.MSG_TYPE}


def without_implied(answer: LoggedMessage) -> LoggedMessage:
    """The answer without the fields whose absence would say the same."""
    dictionary = answer.dictionary
    if answer.get(Tag.MSG_TYPE) != MsgType.EXECUTION_REPORT or dictionary.begin_string != FIX42.begin_string:
        return answer
    fields = [
        (tag, value)
        for tag, value in answer.fields
        if not (tag in _IMPLIED and equal(dictionary, tag, _IMPLIED[tag], value))
    ]
    return LoggedMessage(answer.line, fields, dictionary)


def mismatches(logged: LoggedMessage, actual: LoggedMessage, ignored: Collection[int]) -> list[Mismatch]:
    dictionary = actual.dictionary
    if logged.get(Tag.MSG_TYPE) != actual.get(Tag.MSG_TYPE):
        # Nearly every other field differs too. Only Text(58) helps, since it may say why.
        ignored = (logged.values.keys() | actual.values.keys()) - {Tag.MSG_TYPE, Tag.TEXT}
    elif isinstance(logged, TranslatedAnswer) and isinstance(actual, TranslatedAnswer):
        ignored = logged.matters_of_dialect(actual).union(ignored)
    elif actual.optional:
        ignored = {*ignored, *(tag for tag in actual.optional if tag not in logged.values)}
    wanted, got = _by_tag(logged.fields, ignored), _by_tag(actual.fields, ignored)
    found = []
    for tag in wanted | got:
        values = list(zip_longest(wanted.get(tag, ()), got.get(tag, ())))
        for place, (expected, value) in enumerate(values, 1):
            if not _same(dictionary, tag, expected, value):
                name = dictionary.label(tag) if len(values) == 1 else f"{dictionary.label(tag)} #{place}"
                found.append(Mismatch(name, _shown(dictionary, tag, expected), _shown(dictionary, tag, value)))
    return found


def _shown(dictionary: Dictionary, tag: int, value: str | None) -> str:
    if value is None:
        return "(absent)"
    return described(dictionary, tag, value if len(value) <= _LONGEST_SHOWN else f"{value[:_LONGEST_SHOWN]}...")


def _by_tag(fields: Fields, ignored: Collection[int]) -> dict[int, list[str]]:
    values = defaultdict(list)
    for tag, value in fields:
        if tag not in ignored:
            values[tag].append(value)
    return values


def _same(dictionary: Dictionary, tag: int, expected: str | None, value: str | None) -> bool:
    if expected is None or value is None:
        return False
    return equal(dictionary, tag, expected, value) or is_masked(expected)
