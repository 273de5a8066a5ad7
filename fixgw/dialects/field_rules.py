"""Applies what a dialect says of the fields of a report."""

from collections.abc import Iterable, Mapping

from fixgw.dialects.bodies import Pair, allows
from fixgw.dialects.definition import FieldRule
from fixgw.wire.dictionary import Dictionary


def edited(pairs: Iterable[Pair], rules: Mapping[int, FieldRule], dictionary: Dictionary) -> list[Pair]:
    """A field that the report has keeps its place, and a new one goes last."""
    given = list(pairs)
    fields = dict(reversed(given))
    values = {tag: _value(tag, rule, fields, dictionary) for tag, rule in rules.items()}
    changed = [(tag, values.pop(tag) if tag in values else value) for tag, value in given]
    return [(tag, value) for tag, value in (*changed, *values.items()) if value is not None]


def _value(tag: int, rule: FieldRule, fields: Mapping[int, str], dictionary: Dictionary) -> str | None:
    match rule.kind:
        case "constant":
            return rule.text
        case "default":
            return fields.get(tag, rule.text)
        case "copy":
            return fields[rule.source] if allows(dictionary, tag, fields.get(rule.source, "")) else None
        case "reason":
            return fields.get(tag)
    return None
