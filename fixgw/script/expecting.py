"""Holds an expectation in FIX 4.4's terms against a message of a dialect, and says what it could not compare."""

import re
from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from dataclasses import replace
from decimal import Decimal

from fixgw.dialects.bodies import allows
from fixgw.dialects.definition import Definition, Wording
from fixgw.dialects.translation import Translator
from fixgw.dialects.wordings import Wordings
from fixgw.script.client import NotInDialect
from fixgw.script.composing import layout_of
from fixgw.script.fields import number
from fixgw.script.matchers import Difference, Matcher, Pattern
from fixgw.script.messages import Pair
from fixgw.script.naming import described
from fixgw.script.translating import is_own
from fixgw.script.variables import render
from fixgw.wire.dictionary import all_tags
from fixgw.wire.standard import FIX44
from fixgw.wire.tags import MsgType, Tag
from fixgw.wire.timestamps import format_timestamp, parse_timestamp
from matching.model.reasons import Reason

_LEG = "2"  # MultiLegReportingType(442)
_FILLS = frozenset({"fill", "partial_fill"})
_REASON_NAME = re.compile(rf"\b(?:{'|'.join(Reason.__members__)})\b")
# In a leg's report these are the leg's. Price(44) changes its sign where the dialect has no Side(54) for a strategy.
_OF_THE_LEG = frozenset(
    {Tag.SYMBOL, Tag.SIDE, Tag.PRICE, Tag.AVG_PX, Tag.NO_LEGS, Tag.MULTI_LEG_REPORTING_TYPE, Tag.SECURITY_TYPE}
)
_QUANTITIES = frozenset({Tag.ORDER_QTY, Tag.CUM_QTY, Tag.LEAVES_QTY})
_OF_AN_EXECUTION = frozenset({Tag.MSG_TYPE, Tag.CL_ORD_ID, Tag.ORDER_ID, Tag.EXEC_TYPE, Tag.ORD_STATUS})
_NEVER_EXCUSED = frozenset({Tag.MSG_TYPE, Tag.EXEC_TYPE})


class Interpreter:
    """Reads what one FIX session of a dialect receives. Whatever it cannot compare, it adds to `not_compared`."""

    def __init__(
        self, dialect: Definition, overrides: Mapping[Reason, Wording], with_optional: bool, not_compared: list[str]
    ) -> None:
        self._dialect = dialect
        self._translator = Translator(dialect, overrides)
        self._usual_wordings = Wordings(dialect.standard, overrides)
        self._with_optional = with_optional
        self._not_compared = not_compared
        self._ratios: dict[str | None, list[Decimal]] = {}  # Of the legs of each multileg order, by ClOrdID(11).

    def note_sent(self, pairs: Sequence[Pair]) -> None:
        fields = dict(pairs)
        if ratios := _ratios_of(pairs) or self._ratios.get(fields.get(Tag.ORIG_CL_ORD_ID), []):
            self._ratios.setdefault(fields.get(Tag.CL_ORD_ID), ratios)

    def unreported(self, pattern: Pattern) -> str | None:
        """Why the expected report does not come, if a case can go on without it. Raises NotInDialect if it cannot."""
        dialect, events = self._dialect, self._events(pattern)
        msg_type = pattern.msg_type or ""
        if msg_type in FIX44.messages and self._stand_in(msg_type) not in dialect.published.messages:
            raise NotInDialect(f"{dialect.name} has no {FIX44.message_label(msg_type)}")
        if dialect.ignores_duplicates and any(Reason.DUPLICATE_CLORDID in text for text in _texts(pattern)):
            raise NotInDialect(f"{dialect.name} does not answer a duplicate ClOrdID(11)")
        if dialect.leg_reports == "order" and _asks(pattern, Tag.MULTI_LEG_REPORTING_TYPE) == (_LEG,):
            return f"{dialect.name} sends no report for a leg"
        if not events or any(dialect.is_reported(event, self._with_optional) for event in events):
            return None
        why = f"{dialect.name} sends no report when an order is {events[0].replace('_', ' ')}"
        if events != ["restated"]:
            raise NotInDialect(why + (", unless optional_reports is set" * (events[0] in dialect.optional_reports)))
        return why

    def pass_over(self, pattern: Pattern, why: str, line: int) -> None:
        self._leave_out(pattern.matchers, "the whole report", why, line)

    def is_preamble(self, pattern: Pattern, pairs: Sequence[Pair]) -> bool:
        """Whether this is the pending report that the dialect always sends, and the step expects what follows it."""
        event = self._event(pairs)
        is_usual = any(event == f"pending_{kind}" for kind in self._dialect.pending_reports)
        return is_usual and event not in self._events(pattern)

    def reports_for(self, pattern: Pattern, pairs: Sequence[Pair]) -> int | None:
        """How many legs' reports stand for the expected one of a whole order, from this one on. None if it is itself.

        It is 0 for a fill, since the steps that follow expect the legs' fills.
        """
        if self._dialect.leg_reports != "legs" or dict(pairs).get(Tag.MULTI_LEG_REPORTING_TYPE) != _LEG:
            return None
        kind, named = _asks(pattern, Tag.MULTI_LEG_REPORTING_TYPE), {matcher.tag for matcher in pattern.matchers}
        is_fill = self._event(pairs) in _FILLS
        if kind == (_LEG,) or (not kind and (Tag.LEG_REF_ID in named or (is_fill and Tag.SYMBOL in named))):
            return None
        return 0 if is_fill else len(self._ratios.get(dict(pairs).get(Tag.CL_ORD_ID), ())) or None

    def compare(
        self, pattern: Pattern, pairs: Sequence[Pair], values: MutableMapping[str, str], line: int
    ) -> list[Difference]:
        """A field holds if it is as expected in what the message means, or on the wire."""
        meaning = self._translator.to_standard(pairs)
        if pattern.msg_type and (Tag.MSG_TYPE, self._stand_in(pattern.msg_type)) in meaning:
            meaning = [(tag, pattern.msg_type if tag == Tag.MSG_TYPE else value) for tag, value in meaning]
        there = {tag for tag, _ in meaning}
        meaning += [pair for pair in pairs if pair[0] not in there and is_own(self._dialect, pair[0])]
        found = [self._compare(pattern, pairs, each, values, line) for each in self._readings(pairs, meaning)]
        differences, notes, captured = min(found, key=lambda each: len(each[0]))
        if not differences:
            values.update(captured)
            for arguments in notes:
                self._leave_out(*arguments, line)
        return differences

    def compare_leg(
        self, pattern: Pattern, pairs: Sequence[Pair], leg: int | None, values: MutableMapping[str, str], line: int
    ) -> list[Difference]:
        """Hold what is expected of a whole order against a report of its leg with this index, or of any leg's fill."""
        left_out = [
            matcher
            for matcher in pattern.matchers
            if (matcher.tag not in _OF_AN_EXECUTION if leg is None else matcher.tag in _OF_THE_LEG)
        ]
        for matcher in left_out:
            why = f"{self._dialect.name} reports each leg, and not the order"
            self._leave_out([matcher], pattern.dictionary.label(matcher.tag), why, line)
        if leg is not None and (ratios := self._ratios.get(dict(pairs).get(Tag.CL_ORD_ID))):
            pairs = [
                (tag, f"{(number(value) or Decimal(0)) / ratios[leg]:f}" if tag in _QUANTITIES else value)
                for tag, value in pairs
            ]
        rest = tuple(matcher for matcher in pattern.matchers if matcher not in left_out)
        return self.compare(replace(pattern, matchers=rest), pairs, values, line) if rest else []

    def _stand_in(self, msg_type: str) -> str:
        """FIX 4.2 has no QuoteStatusReport(AI), and answers every quote as it does a mass quote."""
        is_lacking = msg_type == MsgType.QUOTE_STATUS_REPORT and msg_type not in self._dialect.published.messages
        return MsgType.MASS_QUOTE_ACKNOWLEDGEMENT if is_lacking else msg_type

    def _readings(self, pairs: Sequence[Pair], meaning: list[Pair]) -> Iterator[tuple[list[Pair], frozenset[Reason]]]:
        """A venue's own words may stand for several reasons. Each gives a reading, with the reasons that share them."""
        wire = dict(pairs)
        text, of_cancel = wire.get(Tag.TEXT), wire.get(Tag.MSG_TYPE) == MsgType.ORDER_CANCEL_REJECT
        reasons = self._translator.reasons_of(pairs) if text and not _REASON_NAME.match(text) else frozenset()
        for reason in sorted(reasons):
            code = self._usual_wordings.code(reason, "", of_cancel) or ""
            usual = {Tag.TEXT: f"{reason}: ", Tag.CXL_REJ_REASON if of_cancel else Tag.ORD_REJ_REASON: code}
            yield [(tag, usual.get(tag, value)) for tag, value in meaning], reasons
        if not reasons:
            yield meaning, reasons

    def _compare(
        self,
        pattern: Pattern,
        pairs: Sequence[Pair],
        reading: tuple[list[Pair], frozenset[Reason]],
        values: Mapping[str, str],
        line: int,
    ) -> tuple[list[Difference], list[tuple[list[Matcher], str, str]], dict[str, str]]:
        meaning, reasons = reading
        dictionary, wire, meant = pattern.dictionary, dict(reversed(pairs)), dict(reversed(meaning))
        matchers, notes, instead = [], [], {}
        for matcher in pattern.matchers:
            tag, label = matcher.tag, dictionary.label(matcher.tag)
            choices = [meant.get(tag), *([] if matcher.absent else self._other_values(pattern, tag, pairs))]
            if tag == Tag.TEXT and reasons and matcher.capture:
                choices.reverse()
            accepted = [each for each in choices if matcher.accepts(dictionary, each, values)]
            if (matcher.absent or not accepted) and (
                why := self._why_untold(matcher, pairs, meant[Tag.MSG_TYPE], values)
            ):
                notes.append(([matcher], label, why))
                continue
            if tag == Tag.TEXT and reasons and wire[tag] not in accepted:
                matcher, note = self._by_reason(matcher, reasons, bool(accepted), values)
                notes += [([], *each) for each in note]
            elif accepted and accepted[0] is not None and accepted[0] != meant.get(tag):
                instead[tag] = accepted[0]
            matchers.append(matcher)
        if not matchers:
            raise NotInDialect(f"line {line} expects only what cannot be compared: {notes[0][2]}")
        shown = [(tag, instead.get(tag, value)) for tag, value in meaning]
        shown += [pair for pair in instead.items() if pair[0] not in meant]
        captured = dict(values)
        differences = replace(pattern, matchers=tuple(matchers)).compare(shown, captured)
        return [self._with_wire_value(each, pattern, wire, meant) for each in differences], notes, captured

    def _other_values(self, pattern: Pattern, tag: int, pairs: Sequence[Pair]) -> list[str]:
        """What else a field may be said to hold, beside what it means in FIX 4.4."""
        on_the_wire = [value for each, value in pairs if each == tag][:1]
        if tag == Tag.SYMBOL:
            return sorted(self._translator.symbols_of(pairs))
        if on_the_wire and tag in FIX44.fields and FIX44.fields[tag].type == "UTCTIMESTAMP":
            # A dialect may write the same moment with more digits, or fewer.
            moment = parse_timestamp(on_the_wire[0])
            return on_the_wire if moment is None else [*on_the_wire, format_timestamp(moment)]
        if tag == Tag.EXEC_TYPE:
            # In FIX 4.2 a bust or a status has the order's state here, and that must not pass for an event.
            is_amendment = self._translator.event_of(pairs) in ("busted", "corrected", "status")
            return [] if is_amendment and not _asks(pattern, Tag.EXEC_TRANS_TYPE) else on_the_wire
        return on_the_wire

    def _why_untold(
        self, matcher: Matcher, pairs: Sequence[Pair], meant_type: str, values: Mapping[str, str]
    ) -> str | None:
        """Why the dialect's message cannot show what fix44's has in this field."""
        dialect, tag, wire = self._dialect, matcher.tag, dict(pairs)
        if tag in _NEVER_EXCUSED or is_own(dialect, tag) or tag not in _tags(dialect.standard, meant_type):
            return None
        event = None if tag in FIX44.header_tags else self._event(pairs)
        if self._translator.lacks_field(event, tag) if event else tag not in _tags(dialect, wire[Tag.MSG_TYPE]):
            return f"{dialect.name} {'has a value of its own there' if tag in wire else 'does not send it'}"
        if tag not in dialect.published.fields:  # The dialect says the same in a field of its own.
            return None
        codes = [render(code, values) for code in matcher.one_of]
        if tag == Tag.ORD_STATUS:
            unused = [code for status, code in dialect.standard.statuses.items() if status not in dialect.statuses]
            is_lacking = all(code in unused for code in codes)
        else:
            is_lacking = all(allows(FIX44, tag, code) and not allows(dialect.published, tag, code) for code in codes)
        if codes and is_lacking and tag not in (Tag.ORD_REJ_REASON, Tag.CXL_REJ_REASON):
            return f"{dialect.name} has no code for {described(FIX44, tag, codes[0])}"
        return None

    def _by_reason(
        self, matcher: Matcher, reasons: frozenset[Reason], is_accepted: bool, values: Mapping[str, str]
    ) -> tuple[Matcher, list[tuple[str, str]]]:
        """Where the venue has words of its own, only the name of the reason is left of fix44's text."""
        name, notes = self._dialect.name, []
        asked = " ".join(render(text, values) for text in _texts_of(matcher))
        if not is_accepted and (named := _REASON_NAME.search(asked)):
            matcher = Matcher(matcher.tag, matcher.line, regex=f"^{named[0]}: ")
            notes.append((f"Text(58) after {named[0]}", f"{name} has words of its own"))
        if len(reasons) > 1:
            notes.append((f"which of {', '.join(sorted(reasons))} it is", f"{name} has the same words for each"))
        return matcher, notes

    def _with_wire_value(
        self, difference: Difference, pattern: Pattern, wire: Mapping[int, str], meant: Mapping[int, str]
    ) -> Difference:
        mismatch, dictionary = difference.mismatch, pattern.dictionary
        tag = next((each.tag for each in pattern.matchers if dictionary.label(each.tag) == mismatch.field), 0)
        if tag not in wire or wire[tag] == meant.get(tag):
            return difference
        means = meant.get(tag, "").removesuffix(": ") if tag == Tag.TEXT else mismatch.actual
        actual = f"{described(self._dialect.dictionary, tag, wire[tag])}, which means {means}"
        return difference._replace(mismatch=replace(mismatch, actual=actual))

    def _leave_out(self, matchers: Sequence[Matcher], what: str, why: str, line: int) -> None:
        if captured := next(_captures(matchers), None):
            raise NotInDialect(f"line {line} captures ${{{captured}}}, and {why}")
        if (note := f"line {line}: {what}, as {why}") not in self._not_compared:
            self._not_compared.append(note)

    def _event(self, pairs: Sequence[Pair]) -> str | None:
        return self._translator.event_of(pairs) if (Tag.MSG_TYPE, MsgType.EXECUTION_REPORT) in pairs else None

    def _events(self, pattern: Pattern) -> list[str]:
        """Those that the expected ExecType(150) stands for."""
        codes = _asks(pattern, Tag.EXEC_TYPE)
        return [event for event, rules in self._dialect.standard.reports.items() if rules[Tag.EXEC_TYPE].text in codes]


def _tags(dialect: Definition, msg_type: str | None) -> frozenset[int]:
    return all_tags(layout_of(dialect.published, msg_type)) | dialect.published.header_tags


def _asks(pattern: Pattern, tag: int) -> tuple[str, ...]:
    return next((matcher.one_of for matcher in pattern.matchers if matcher.tag == tag), ())


def _texts_of(matcher: Matcher) -> list[str]:
    return [text for text in (*matcher.one_of, matcher.contains, matcher.regex) if text]


def _texts(pattern: Pattern) -> list[str]:
    return [text for matcher in pattern.matchers if matcher.tag == Tag.TEXT for text in _texts_of(matcher)]


def _captures(matchers: Sequence[Matcher]) -> Iterator[str]:
    for matcher in matchers:
        if matcher.capture:
            yield matcher.capture
        for entry in matcher.entries or ():
            yield from _captures(entry.matchers)


def _ratios_of(pairs: Sequence[Pair]) -> list[Decimal]:
    """A leg that states no LegRatioQty(623) has 1."""
    tags = [tag for tag, _ in pairs]
    legs = pairs[tags.index(Tag.NO_LEGS) + 1 :] if Tag.NO_LEGS in tags else ()
    ratios: list[Decimal] = []
    for tag, value in legs:
        if tag == legs[0][0]:
            ratios.append(Decimal(1))
        elif tag == Tag.LEG_RATIO_QTY:
            ratios[-1] = number(value) or Decimal(1)
    return ratios
