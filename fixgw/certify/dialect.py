"""A plan is written in FIX 4.4's terms. This fits it to the dialect of the session under test."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Self

from fixgw.certify import answers
from fixgw.certify.plan import Ask, Detail, Expect, PlanTest, Receive, Step
from fixgw.dialects.definition import PLAIN, STANDARD, Definition
from fixgw.dialects.translation import Lacking, Translator
from fixgw.script.actions import ActionCall
from fixgw.script.matchers import Pattern
from fixgw.script.messages import Message
from fixgw.script.variables import is_pending, render
from fixgw.settings.dialects import load_dialect
from fixgw.settings.model import Settings
from fixgw.venue.faults.active import FaultKind
from fixgw.wire.decoding import decode
from fixgw.wire.tags import MsgType, Tag

# The event whose report a test counts on, if it has this control action, or asks for this status.
_EVENT_OF_ACTION = {
    "bust": "busted",
    "correct": "corrected",
    "done_for_day": "done_for_day",
    "cancel_order": "cancelled_by_venue",
    "reduce_order": "restated",
}
# FIX allows these, but a dialect that follows one venue's rules may promise otherwise.
_ONLY_IN_PLAIN_FIX: dict[object, str] = {
    FaultKind.PENDING_NEW: "send Pending New",
    FaultKind.LATE_FILL: "report a fill after a cancel",
    FaultKind.LONG_IDS: "send long IDs",
    FaultKind.OMIT_OPTIONAL: "leave out the optional fields of a report",
}
_EVENTS_OF_STATUS = {
    "partially_filled": ("partial_fill",),
    "filled": ("fill",),
    "cancelled": ("cancelled", "cancelled_by_venue"),
    **{word: (word,) for word in ("rejected", "expired", "done_for_day", "pending_cancel", "pending_replace")},
}
_EVENT_IN_WORDS = {
    "accepted": "an accepted order",
    "rejected": "a rejected order",
    "replaced": "a replace",
    "cancelled": "a cancel",
    "cancelled_by_venue": "a cancel by the venue",
    "expired": "an order that expires",
    "done_for_day": "an order that is done for the day",
    "restated": "a restatement",
    "busted": "a bust",
    "corrected": "a correction",
    "status": "an order's status",
}
# Completes a pattern, which names only the fields that it judges, to an order that can be translated.
_ANY_ORDER: dict[int, str] = {Tag.CL_ORD_ID: "1", Tag.SIDE: "1", Tag.ORDER_QTY: "1", Tag.ORD_TYPE: "2"}
_SIMPLE_ORDERS = (MsgType.NEW_ORDER_SINGLE, MsgType.ORDER_CANCEL_REPLACE_REQUEST)
_SIDE_CODES = {"buy": "1", "sell": "2"}
_EXEC_TYPE = re.compile(rf"\b{Tag.EXEC_TYPE}=(\w)\b")
_LABEL = re.compile(r"\b[A-Z]\w+\((\d{1,9})\)")


class NotApplicable(Exception):
    """A test has turned out not to apply, which only a Logon could show. str() is the reason."""

    def __init__(self, lack: str) -> None:
        super().__init__(not_applicable(lack))


def not_applicable(lack: str) -> str:
    return f"it does not apply, since {lack}"


class SessionDialect:
    """`with_optional` says whether the session gets the reports that its dialect sends only on request."""

    def __init__(self, translator: Translator, with_optional: bool = False) -> None:
        self.definition = translator.definition
        self.dictionary = self.definition.dictionary
        self.is_standard = self.definition.base is None
        self._translator = translator
        self._with_optional = with_optional

    @classmethod
    def standard(cls) -> Self:
        return cls(Translator(load_dialect(STANDARD)))

    @classmethod
    def foreseen(cls, settings: Settings) -> Self | None:
        """The OMS's dialect, unless that depends on who logs on, or with which BeginString(8)."""
        sessions = [each for each in settings.sessions or [settings.session_defaults] if each.role == "order_entry"]
        match list({(each.dialect, each.optional_reports) for each in sessions}):
            case [(Definition() as definition, with_optional)]:
                return cls(Translator(definition, settings.wordings()), with_optional)
        return None

    def read(self, raw: bytes) -> Message:
        """Any bytes, however malformed, as a message whose fields say in FIX 4.4 what the bytes say in the dialect."""
        pairs = ((field.tag, field.value) for field in decode(raw, self.dictionary))
        return Message(raw, tuple(self._translator.to_standard(pairs)), self.dictionary)

    def fitted(self, test: PlanTest) -> PlanTest:
        """The test with the steps that are for this dialect, and with hints in its tags and values."""
        steps = (
            replace(step, hint=step.hint and self._reworded(step.hint))
            for step in test.steps
            if all(self._reports(event) == wanted for event, wanted in step.conditions)
        )
        return replace(test, steps=tuple(steps))

    def lack(self, test: PlanTest) -> str | None:
        """The first thing that the test needs of the OMS's own session and the dialect lacks, as a clause."""
        lacks = (self.lack_for(step, test.series) for step in self.fitted(test).steps if not step.on_drop_copy)
        return next(filter(None, lacks), None)

    def lack_for(self, step: Step, series: str) -> str | None:
        return None if self.is_standard else next(self._lacks(step.detail, series), None)

    def lack_of_report(self, event: str) -> str | None:
        return next(self._unreported([event]), None)

    def example(
        self, pattern: Pattern, values: Mapping[str, str], details: Mapping[str, str], legs: Sequence[Mapping[str, str]]
    ) -> str | None:
        """The order or replace that a `receive` waits for, as it could be in this dialect, less its header and its ID.

        `details` and `legs` are the instruction's, which may say more than the pattern judges.
        """
        if self.is_standard or pattern.msg_type not in (*_SIMPLE_ORDERS, MsgType.NEW_ORDER_MULTILEG):
            return None
        told = {
            Tag.SYMBOL: "[N/A]" if legs else details["series"],
            Tag.SIDE: _SIDE_CODES.get(details.get("side", "")),
            Tag.EXPIRE_DATE: details.get("expire_date"),
        }
        fields = {tag: render(value, values) for tag, value in _stated(pattern).items()}
        pairs = [*fields.items(), *((tag, value) for tag, value in told.items() if value and tag not in fields)]
        pairs += [(Tag.NO_LEGS, str(len(legs)))] if legs else []
        for leg in legs:
            side = _SIDE_CODES.get(leg["side"], leg["side"])
            pairs += [(Tag.LEG_SYMBOL, leg["series"]), (Tag.LEG_RATIO_QTY, leg["ratio"]), (Tag.LEG_SIDE, side)]
        try:
            pairs = self._translator.from_standard(pairs)
        except Lacking:  # The step leaves open something that the dialect requires.
            return None
        hidden = self.dictionary.header_tags - {Tag.MSG_TYPE} | {Tag.CL_ORD_ID}
        return " ".join(f"{tag}={value}" for tag, value in pairs if tag not in hidden)

    def acceptable(self, field: str, choices: list[str | None]) -> list[str | None]:
        """The right answers, with those that an OMS may have taken from this dialect's reports."""
        statuses = self.definition.statuses
        if field == "avg_px" and not self.definition.has_avg_px and None not in choices:
            return [*choices, None]
        if field != "status":
            return choices
        codes = {statuses[each] for each in choices if each and each in statuses}
        return [
            *choices,
            *(each for each in answers.WORDS[field] if each not in choices and statuses.get(each) in codes),
        ]

    def _reports(self, event: str) -> bool:
        return self.definition.is_reported(event, self._with_optional)

    def _lacks(self, detail: Detail, series: str) -> Iterator[str]:
        match detail:
            case ActionCall(name=name) if name in _EVENT_OF_ACTION:
                yield from self._unreported([_EVENT_OF_ACTION[name]])
            case ActionCall(name="report_status") if not self.definition.serves(MsgType.ORDER_STATUS_REQUEST):
                yield f"{self.definition.name} sends no report of {_EVENT_IN_WORDS['status']}"
            case ActionCall(name="fault", arguments={"kind": kind}) if kind in _ONLY_IN_PLAIN_FIX:
                if self.definition.key not in PLAIN.values():
                    yield f"{self.definition.name} does not say that its venue may {_ONLY_IN_PLAIN_FIX[kind]}"
            case Receive(pattern):
                yield from self._unserved(pattern)
                yield from self._unsayable(pattern, series)
            case Expect(pattern):
                yield from self._unserved(pattern)
                yield from self._unreported(
                    [each for code in _choices(pattern, Tag.EXEC_TYPE) for each in self._events(code)]
                )
            case Ask(about=answers.LEG) if self.definition.leg_reports == "order":
                yield f"{self.definition.name} sends no report for a leg"
            case Ask(expected={"status": choices}) if all(each in _EVENTS_OF_STATUS for each in choices):
                yield from self._unreported([each for word in choices for each in _EVENTS_OF_STATUS[str(word)]])

    def _unreported(self, events: list[str]) -> Iterator[str]:
        """Any one of the events would do."""
        if events and not any(map(self._reports, events)):
            what = _EVENT_IN_WORDS.get(events[0]) or f"a {events[0].replace('_', ' ')}"
            on_request = self.definition.is_reported(events[0], with_optional=True)
            unless = ", unless the session has `optional_reports: true`" if on_request else ""
            yield f"{self.definition.name} sends no report of {what}{unless}"

    def _unserved(self, pattern: Pattern) -> Iterator[str]:
        known = [each for each in _choices(pattern, Tag.MSG_TYPE) if each in pattern.dictionary.messages]
        if known and not any(map(self.definition.serves, known)):
            yield f"{self.definition.name} has no {' or '.join(map(pattern.dictionary.message_label, known))}"

    def _unsayable(self, pattern: Pattern, series: str) -> Iterator[str]:
        fields = {tag: "1" if is_pending(value) else value for tag, value in _stated(pattern).items()}
        if pattern.msg_type in _SIMPLE_ORDERS:
            fields = _ANY_ORDER | fields | {Tag.SYMBOL: series}
        elif pattern.msg_type != MsgType.LOGON:
            return
        try:
            self._translator.from_standard(fields.items())
        except Lacking as lacking:
            yield str(lacking)

    def _events(self, exec_type: str) -> list[str]:
        """Those that FIX 4.4 reports with this ExecType(150)."""
        reports = self.definition.standard.reports
        return [event for event, rules in reports.items() if rules[Tag.EXEC_TYPE].text == exec_type]

    def _reworded(self, hint: str) -> str:
        if self.is_standard:
            return hint
        return _LABEL.sub(self._own_label, _EXEC_TYPE.sub(self._own_exec_type, hint))

    def _own_exec_type(self, written: re.Match[str]) -> str:
        """Where ExecType(150) only repeats the order's state, ExecTransType(20) tells what has happened."""
        marks = []
        for event in self._events(written[1]):
            rules = self.definition.reports[event]
            for tag in (Tag.EXEC_TYPE, Tag.EXEC_TRANS_TYPE):
                if tag in rules and rules[tag].kind == "constant":
                    marks.append(f"{tag}={rules[tag].text}")
                    break
        return " or ".join(dict.fromkeys(marks)) or written[0]

    def _own_label(self, written: re.Match[str]) -> str:
        tag = int(written[1])
        is_field = tag in self.dictionary.fields and written[0] == self.definition.standard.dictionary.label(tag)
        return self.dictionary.label(tag) if is_field else written[0]


def _choices(pattern: Pattern, tag: int) -> tuple[str, ...]:
    return next((each.one_of for each in pattern.matchers if each.tag == tag), ())


def _stated(pattern: Pattern) -> dict[int, str]:
    """The fields for which the pattern takes just one value, but for repeating groups."""
    counts = pattern.dictionary.count_tags
    return {each.tag: each.one_of[0] for each in pattern.matchers if len(each.one_of) == 1 and each.tag not in counts}
