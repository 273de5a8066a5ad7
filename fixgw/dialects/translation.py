"""Turns a dialect's messages into those of the standard dialect that say the same, and back.

The venue's views and its own clients are written in FIX 4.4's terms, and use this to work with any dialect.
"""

from collections.abc import Iterable, Mapping
from types import MappingProxyType

from fixgw.dialects import instrument, meanings
from fixgw.dialects.bodies import Body, Pair, flat, nested, plain
from fixgw.dialects.definition import Definition, Wording
from fixgw.dialects.report_translation import ReportTranslator
from fixgw.dialects.request_translation import Lacking, RequestTranslator
from fixgw.wire.dictionary import Dictionary
from matching.model.reasons import Reason
from matching.model.series import parse_series

__all__ = ["Lacking", "Translator"]

_REPORTS = ("8", "9")


class Translator:
    """A message is its (tag, value) pairs in order. It needs MsgType(35); the rest of the header may be left out.

    BodyLength(9) and CheckSum(10) are never brought up to date. A message that is malformed, as by a repeated tag,
    comes back as it is, and so does a field that neither dialect has: a test may have put it there on purpose.
    `overrides` are the venue file's `reasons`.
    """

    def __init__(self, definition: Definition, overrides: Mapping[Reason, Wording] = MappingProxyType({})) -> None:
        self.definition = definition
        self._reports = ReportTranslator(definition, overrides)
        self._requests = RequestTranslator(definition)

    def to_standard(self, pairs: Iterable[Pair]) -> list[Pair]:
        """Any message of the dialect as the fix44 message that says the same. BeginString(8) stays as it is."""
        given = list(pairs)
        if self.definition.base is None or (body := _nested(given, self.definition.dictionary)) is None:
            return given
        is_report = body[35] in _REPORTS
        body = self._reports.to_standard(body) if is_report else self._requests.to_standard(body)
        return _in_parts(body, self.definition.standard.dictionary)

    def from_standard(self, pairs: Iterable[Pair]) -> list[Pair]:
        """A fix44 message as a valid one of the dialect. Raises Lacking if the dialect cannot say it."""
        definition = self.definition
        given = [(tag, definition.begin_string if (tag, value) == (8, "FIX.4.4") else value) for tag, value in pairs]
        if definition.base is None or (body := _nested(given, definition.base.dictionary)) is None:
            return given
        is_report = body[35] in _REPORTS
        body = self._reports.from_standard(body) if is_report else self._requests.from_standard(body)
        return _in_parts(body, definition.dictionary)

    def event_of(self, pairs: Iterable[Pair]) -> str | None:
        """Which of definition.EVENTS one of the dialect's ExecutionReports tells of."""
        return self._reports.event_of(_first_values(pairs))

    def reasons_of(self, pairs: Iterable[Pair]) -> frozenset[Reason]:
        """All the reasons that the code and the text of one of the dialect's messages may stand for."""
        return self._reports.reasons_of(_first_values(pairs))

    def symbols_of(self, pairs: Iterable[Pair]) -> frozenset[str]:
        """All that fix44 might have in Symbol(55) for a message's instrument: its own, its OSI symbols, or its root."""
        fields = _first_values(pairs)
        symbol = instrument.read_series(fields)
        if not isinstance(symbol, str) or (series := parse_series(symbol)) is None:
            return frozenset({fields[55]} if 55 in fields else ())
        return frozenset({symbol, series.root.ljust(6) + symbol.removeprefix(series.root), series.root, fields[55]})

    def lacks(self, word: str) -> bool:
        """Whether an order type, time in force, instruction or routing is not to be had here as it is in fix44."""
        return self._requests.lacks(word)

    def lacks_field(self, event: str, tag: int) -> bool:
        """Whether `to_standard` cannot give this field of fix44's report of an event, or not with fix44's value."""
        definition = self.definition
        if tag == 851:
            return definition.meanings.spelling(meanings.LIQUIDITIES[0], _report_tags(definition)) is None
        if tag == 55 and definition.spells_out_series:  # the root stands for the series only with all its parts
            return any(self.lacks_field(event, part) for part in (200, 201, 202))
        rule = definition.reports[event].get(tag)
        if tag not in (150, 37) and rule is not None and rule.kind in ("constant", "none", "copy"):
            return rule != definition.standard.reports[event].get(tag)
        return tag not in _report_tags(definition) and tag not in (541, 654)


def _report_tags(definition: Definition) -> Mapping[int, int]:
    return definition.published.body_layout("8").tags


def _first_values(pairs: Iterable[Pair]) -> dict[int, str]:
    return dict(reversed(list(pairs)))


def _nested(pairs: list[Pair], dictionary: Dictionary) -> Body | None:
    if (msg_type := _first_values(pairs).get(35)) not in dictionary.messages:
        return None
    body = nested(pairs, dictionary.header.groups | dictionary.body_layout(msg_type).groups)
    return body if body and 35 in plain(body) else None


def _in_parts(body: Body, dictionary: Dictionary) -> list[Pair]:
    """A field that was added last goes to the header, or before the trailer."""
    header, trailer = dictionary.header_tags, dictionary.trailer.tags
    return list(flat(dict(sorted(body.items(), key=lambda field: (field[0] in trailer) - (field[0] in header)))))
