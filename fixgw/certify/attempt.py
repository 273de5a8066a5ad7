"""One attempt at one test: its steps in turn, and why it failed if it did."""

import time
from collections.abc import Mapping, Sequence
from itertools import dropwhile, islice

from fixgw.certify import answers, comparing
from fixgw.certify.conversation import LEAST_TIMEOUT_SECONDS, Conversation
from fixgw.certify.dialect import NotApplicable
from fixgw.certify.plan import (
    DISCONNECT,
    DROP_COPY,
    WAIT,
    Ask,
    Await,
    Expect,
    Instruct,
    PlanTest,
    Receive,
    ReceiveNo,
    Step,
    Sync,
)
from fixgw.certify.session_check import SessionCheck
from fixgw.reports.results import Direction, Failure, Mismatch, Rung
from fixgw.script.actions import ActionCall, in_words
from fixgw.script.matchers import Difference, Pattern
from fixgw.script.messages import Message
from fixgw.script.naming import NamingError
from fixgw.script.variables import render
from fixgw.server.errors import ControlError
from fixgw.session.notices import Kind
from fixgw.settings.model import Settings, listing_of
from fixgw.venue.findings.record import Finding
from fixgw.wire.decoding import summary
from fixgw.wire.tags import MsgType, Tag
from matching.model.prices import DOLLAR
from matching.model.series import parse_series


class _Failed(Exception):
    def __init__(
        self, cause: str, mismatches: Sequence[Mismatch] = (), line: int | None = None, grave: bool = False
    ) -> None:
        super().__init__(cause)
        self.mismatches = mismatches
        self.line = line
        self.grave = grave


class _Unmet(_Failed):
    """What the step waits for has not come, or what it forbids has, so `warn` beside the step makes a warning of it."""


class Attempt:
    """Runs the steps of one test once. `awaited` says what it is waiting for, in case the test is abandoned."""

    def __init__(self, test: PlanTest, conversation: Conversation, drop_copy: Conversation) -> None:
        self.awaited = "a Logon"
        self.step: Step | None = None
        self.unanswered = False  # A TestRequest went unanswered, so another would only cost the same wait.
        self.warnings: list[str] = []
        self._test = test
        self._session = self._main = conversation  # `_session` is the session of the running step.
        self._drop_copy = drop_copy
        self._checks = {
            session: SessionCheck(test, session) for session in (conversation, drop_copy)[: 1 + test.has_drop_copy]
        }
        self._certification = conversation.certification
        self._values: dict[str, str] = {}
        self._findings_before = 0
        self._earlier_request: Message | None = None  # The session's `open_request` when the test began.
        self._cl_ord_ids: dict[str, str] = {}
        self._order: str | None = None  # The plan's label for the order in the last instruction.
        self._instructed = False  # The OMS has yet to act on that instruction.
        self._disconnects_before = 0  # How many there were before the last instruction or control action.

    def run(self) -> Failure | None:
        """The failure, or None if the test passed. Raises Abandoned and NotApplicable."""
        session = self._session
        self._test = session.oms.dialect.fitted(self._test)
        self._earlier_request = session.open_request
        self._values["session"] = session.oms.name or ""
        self._findings_before = session.venue.call(lambda venue: venue.findings.raised)
        self._values["other_series"] = session.venue.call(
            lambda venue: _other_series(self._test.series, venue.settings)
        )
        for each in self._checks:
            each.before_waiting = self._check_sessions
        try:
            self._do_steps()
            self._enter(None)
            for each in self._checks:
                self._session = each
                self._conclude()
        except _Failed as failed:
            return self._failure(failed)
        except NamingError as error:
            return self._failure(_Failed(f"The step cannot be done: {error}."))
        finally:
            for each in self._checks:
                each.before_waiting, each.line = lambda: None, None
                self.warnings += dict.fromkeys([*each.warnings, *each.resends.warnings])
        return None

    def _do_steps(self) -> None:
        for step in self._test.steps:
            self._enter(step)
            try:
                self._do(step)
            except _Unmet as unmet:
                if not step.warns:
                    raise
                self.warnings.append(" ".join(filter(None, (str(unmet), step.hint))))
                session = self._session
                session.venue.call(session.oms.clear_faults)
                # The steps that are left out may have been for a Reject. That of a valid message is still a finding.
                session.from_oms = [each for each in session.from_oms if each.msg_type != MsgType.REJECT]
                return

    def _enter(self, step: Step | None) -> None:
        self.step, self._session = step, self._drop_copy if step and step.on_drop_copy else self._main
        for each in self._checks:
            each.line = step.line if step else None

    def _do(self, step: Step) -> None:
        session = self._session
        next_in, next_out = session.venue.call(session.oms.numbers)
        self._values |= {
            "next_in": str(next_in),
            "next_out": str(next_out),
            "drop_copy": self._drop_copy.oms.name or "",
        }
        if step.on_drop_copy and (lack := session.oms.dialect.lack_for(step, self._test.series)):
            raise NotApplicable(lack)
        session.catch_up()
        self._checks[session].before(step.detail)
        seconds = self._seconds(step)
        if isinstance(step.detail, ActionCall | Instruct):
            self._disconnects_before = session.disconnects
        match step.detail:
            case ActionCall() as call:
                self._perform(call)
            case Instruct() as instruction:
                self._instruct(instruction)
            case Receive(pattern):
                self._receive(pattern, seconds)
            case ReceiveNo(pattern):
                self._sync(seconds)
                self._receive_no(pattern)
            case Await(event):
                self._await(event, seconds)
            case Expect(pattern):
                self._expect(pattern, seconds)
            case Sync():
                self._sync(seconds)
            case Ask() as question:
                self._sync(seconds)
                self._ask(question, seconds)

    def _seconds(self, step: Step) -> float | None:
        if step.within != "heartbeat":
            return step.within
        match step.detail:
            case Await() | Receive(pattern=Pattern(msg_type=MsgType.TEST_REQUEST)):
                return self._session.silence_seconds
        return self._session.heartbeat_seconds

    def _perform(self, call: ActionCall) -> None:
        session, arguments = self._session, call.render(self._values)
        session.ladder.append(Rung("", Direction.ACTION, in_words(call.name, arguments), session.line))
        try:
            session.venue.perform(call.name, arguments)
        except ControlError as error:
            if error.status != call.refused:
                raise _Failed(f"The venue refused {call.name}: {error}") from None
        else:
            if call.refused:
                raise _Failed(f"The venue did {call.name}, and was expected to refuse it with {call.refused}.")

    def _instruct(self, instruction: Instruct) -> None:
        details = self._rendered(instruction.details)
        if example := self._example(instruction):
            name = self._main.oms.dialect.definition.name
            details |= {"text": f"{details['text']} In {name}, for example: {example}", "example": example}
        self._order, self._instructed = details.get("order"), instruction.do != WAIT
        self._session.ladder.append(Rung("", Direction.ACTION, f"instruct: {details['text']}", self._session.line))
        legs = (
            {"legs": [_with_integer_counts(self._rendered(leg)) for leg in instruction.legs]}
            if instruction.legs
            else {}
        )
        self._certification.show("instruction", **_with_integer_counts(details), **legs)

    def _example(self, instruction: Instruct) -> str | None:
        """The order that the next step waits for, in the OMS's own tags and values."""
        steps = dropwhile(lambda step: step.detail is not instruction, self._test.steps)
        match [step.detail for step in islice(steps, 2)]:
            case [_, Receive(pattern)] if instruction.do != WAIT:
                details, legs = self._rendered(instruction.details), list(map(self._rendered, instruction.legs))
                return self._main.oms.dialect.example(pattern, self._values, details, legs)
        return None

    def _rendered(self, texts: Mapping[str, str]) -> dict[str, str]:
        return {key: render(value, self._values) for key, value in texts.items()}

    def _receive(self, pattern: Pattern, seconds: float | None) -> None:
        session, name = self._session, comparing.name_of(pattern)
        self.awaited = f"the OMS's {name}"
        deadline = None if seconds is None else time.monotonic() + seconds
        nearest = ""

        def is_over() -> bool:
            is_too_late = pattern.msg_type == MsgType.LOGOUT and self._has_disconnected()
            return is_too_late or comparing.next_for(pattern, session.from_oms) is not None

        while True:
            session.wait(is_over, deadline and deadline - time.monotonic())
            if (message := comparing.next_for(pattern, session.from_oms)) is None:
                if is_over():
                    raise _Unmet(f"The OMS sent no {name} before the connection ended.")
                raise _Unmet(f"The OMS sent no {name}{_which_heartbeat(pattern)} within {seconds:g} s{nearest}.")
            session.from_oms.remove(message)
            found = comparing.differences(pattern, message, self._values)
            if not found or message.msg_type not in comparing.QUERY_TYPES:
                break
            # The OMS may have sent this query of its own accord, with the one that was asked for still to come.
            nearest = f" (it sent one in which {comparing.in_words([each.mismatch for each in found])})"
            self.awaited = f"the OMS's {name}{nearest}"
        self._instructed = False
        if found:
            raise self._mismatched(f"The OMS sent {_summary(message)}", found)
        # A cross has a ClOrdID(11) for each side, in either order.
        if self._order and message.msg_type != MsgType.NEW_ORDER_CROSS and (cl_ord_id := message.get(Tag.CL_ORD_ID)):
            self._cl_ord_ids.setdefault(self._order, cl_ord_id)

    def _receive_no(self, pattern: Pattern) -> None:
        session = self._session
        if unwanted := [each for each in session.from_oms if not comparing.differences(pattern, each, self._values)]:
            session.from_oms = [each for each in session.from_oms if each not in unwanted]
            raise _Unmet(f"{session.oms.title} sent {_summary(unwanted[0])}.")

    def _await(self, event: str, seconds: float | None) -> None:
        session = self._session
        if event == DISCONNECT:
            self.awaited = f"{self._who} to end the connection"
            if not session.wait(self._has_disconnected, seconds := seconds or session.timeout):
                raise _Unmet(f"{session.oms.title} did not end the connection within {seconds:g} s.")
            return
        self.awaited = f"the message of {self._who} that is to be lost"
        seconds = seconds or (None if self._instructed else session.timeout)
        if not session.wait(lambda: any(each.kind is Kind.LOST for each in session.notices), seconds):
            raise _Unmet(f"{session.oms.title} sent no message for the fault to lose within {seconds:g} s.")

    def _has_disconnected(self) -> bool:
        return self._session.disconnects > self._disconnects_before

    def _expect(self, pattern: Pattern, seconds: float | None) -> None:
        session = self._session
        self.awaited = f"the venue's {comparing.name_of(pattern)}, which depends on the OMS"
        depends_on_oms = self._instructed or comparing.waits_for_admin(pattern)
        passed_over: list[tuple[Message, list[Difference]]] = []

        def is_found() -> bool:
            while session.to_oms:
                if comparing.is_meant(pattern, message := session.to_oms.pop(0)):
                    if not (found := comparing.differences(pattern, message, self._values)):
                        return True
                    if not message.is_admin:
                        passed_over.append((message, found))
            if passed_over and not depends_on_oms and comparing.is_refusal(passed_over[-1][0]):
                raise self._mismatched(
                    f"The venue answered the OMS with {_summary(passed_over[-1][0])}", passed_over[-1][1]
                )
            return False

        seconds = seconds or (None if depends_on_oms else LEAST_TIMEOUT_SECONDS)
        if not session.wait(is_found, seconds):
            cause = f"What the OMS did drew no such message from the venue within {seconds:g} s"
            if not passed_over:
                raise _Failed(f"{cause}.")
            nearest, found = min(reversed(passed_over), key=lambda each: len(each[1]))
            raise self._mismatched(f"{cause}. The nearest was {_summary(nearest)}", found)

    def _sync(self, seconds: float | None) -> None:
        while True:
            self.awaited = f"{self._who} to log on"
            if not self._session.await_logon(seconds):
                raise _Failed(f"{self._session.oms.title} did not log on within {seconds:g} s.")
            if self._round_trip(seconds or self._session.timeout):
                return

    def _round_trip(self, seconds: float) -> bool:
        """False if the connection ends."""
        session = self._session
        self.awaited = f"{self._who}'s answer to a TestRequest"
        if session.round_trip(seconds):
            return True
        if not session.logon:
            return False
        if session.echoed:
            raise _Failed(f"{session.oms.title} did not answer the venue's ResendRequest within {seconds:g} s.")
        self.unanswered = session is self._main
        cause = f"did not answer a TestRequest within {seconds:g} s, with a Heartbeat that has its ID"
        if request := session.open_request:
            cause += (
                f". It has answered none since it sent {_summary(request)}, so it may still be waiting for that gap "
                "to close. A gap fill closes it up to NewSeqNo(36)"
            )
        raise _Failed(f"{session.oms.title} {cause}.")

    @property
    def _who(self) -> str:
        return self._session.oms.title.replace("The", "the")

    def _ask(self, question: Ask, seconds: float | None) -> None:
        session, certification, who, names = (
            self._session,
            self._certification,
            self._who,
            self._rendered(question.names),
        )
        self._check_sessions()
        subject = answers.SUBJECTS[question.about].wording.format(**names)
        self.awaited = f"an answer about {subject}"
        text = f"What does {who} show for {subject}"
        if cl_ord_id := self._cl_ord_ids.get(names.get("order", "")):
            names["cl_ord_id"], text = cl_ord_id, f"{text} (ClOrdID {cl_ord_id})"
        if session is self._drop_copy:
            names["session"] = DROP_COPY
        certification.show("question", text=f"{text}?", about=question.about, **names, fields=list(question.expected))
        session.wait(lambda: certification.given is not None, seconds)
        if (given := certification.given) is None:
            raise _Failed(f"No answer about {subject} came within {seconds:g} s.")
        shown = ", ".join(f"{field} {value or 'none'}" for field, value in given.items())
        session.ladder.append(Rung("", Direction.ACTION, f"ask: {who} shows {subject} with {shown}", session.line))
        expected = {
            field: session.oms.dialect.acceptable(
                field, [value and answers.read_value(field, render(value, self._values)) for value in choices]
            )
            for field, choices in question.expected.items()
        }
        if wrong := answers.compare(expected, given):
            cause = f"{session.oms.title} shows {subject} wrongly: {comparing.in_words(wrong)}."
            raise _Failed(cause, wrong, grave=question.about in (answers.ORDER, answers.LEG))

    def _conclude(self) -> None:
        """Wait for the OMS to react to the last step, so that a wrong reaction fails this test and not the next."""
        self._session.catch_up()
        self._round_trip(self._session.timeout)
        self._check_sessions()
        if stray := next(filter(comparing.needs_instruction, self._session.from_oms), None):
            raise _Failed(f"{self._session.oms.title} sent a message that the test did not ask for: {_summary(stray)}.")

    def _check_sessions(self) -> None:
        if found := self._findings():
            self._session.catch_up()  # The Reject or the disconnect behind a finding may still be in the inbox.
        for session, check in self._checks.items():
            if session.resends.faults:
                raise _Failed("")
            if violation := check.rejection() or check.disconnect():
                raise _Failed(violation)
        if found:
            raise _Failed("")

    def _findings(self) -> list[Finding]:
        found = self._session.venue.call(lambda venue: venue.findings.since(self._findings_before))
        allowed = self._test.allowed_findings
        names = [session.oms.name for session in self._checks]
        return [each for each in found if each.session in names and each.kind not in allowed]

    def _mismatched(self, lead: str, found: Sequence[Difference]) -> _Failed:
        mismatches = [each.mismatch for each in found]
        terms = "" if self._session.oms.dialect.is_standard else "in FIX 4.4's terms, "
        return _Failed(f"{lead}: {terms}{comparing.in_words(mismatches)}.", mismatches, found[0].line)

    def _failure(self, failed: _Failed) -> Failure:
        self._session.catch_up()
        step, session = self.step, self._session
        # A disconnect or a bad resend is the cause of whatever the step then missed, so its hint would mislead.
        faults = [fault for each in self._checks for fault in each.resends.take_faults()]
        causes = [*dict.fromkeys(fault.text for fault in faults)]
        causes += filter(None, (check.disconnect() for check in self._checks.values()))
        is_cut_short = bool(causes) and not failed.mismatches
        lines = [*filter(None, (check.rejection() for check in self._checks.values()))] if is_cut_short else []
        lines += causes if is_cut_short else [str(failed), *causes]
        if repeat := None if self._instructed else session.resends.repeated_order(session.from_oms):
            lines.append(f"{_summary(repeat)} is a duplicate order: it has the terms of one that was just sent.")
        lines += (f"Finding {each.kind}: {each.happened} {each.change}" for each in self._findings())
        if self._certification.notice and not session.logon and not causes:
            lines.append(f"{session.oms.title} is not logged on; {self._certification.notice}.")
        earlier = self._earlier_request
        is_stuck = self.unanswered and not causes and earlier is not None and session.open_request is earlier
        # The hint of a question is about a wrong answer, and not about an order that was doubled on the way to it.
        is_doubled = repeat is not None and step is not None and isinstance(step.detail, Ask) and not failed.mismatches
        if is_stuck:
            lines.append("It sent that request before this test began, so look first at the earlier failures.")
        elif step and step.hint and not (is_cut_short or is_doubled):
            lines.append(f"Hint: {step.hint}")
        line, source = (step.line, step.source) if step else (self._test.line, ())
        grave = failed.grave or repeat is not None or any(fault.grave for fault in faults)
        cause = "\n".join(filter(None, lines))
        return Failure(cause, self._test.file, line, source, failed.mismatches, failed.line, grave=grave)


def _which_heartbeat(pattern: Pattern) -> str:
    """Other Heartbeats than the one that a step waits for may well have come."""
    test_id = next((each for each in pattern.matchers if each.tag == Tag.TEST_REQ_ID), None)
    if test_id is None or pattern.msg_type != MsgType.HEARTBEAT:
        return ""
    return " of its own accord" if test_id.absent else " with the TestRequest's ID"


def _other_series(series: str, settings: Settings) -> str:
    """Another listed series of the class; where any may be listed, the strike 5 dollars up."""
    listing, parts = listing_of(series, settings.listings()), parse_series(series)
    assert parts
    listed = sorted(listing.series - {series}) if listing and listing.series else ()
    higher = parts._replace(strike=parts.strike + 5 * DOLLAR).symbol
    return next((each for each in listed if each > series), listed[-1]) if listed else higher


def _with_integer_counts(details: Mapping[str, str]) -> dict[str, str | int]:
    """Make counts JSON numbers. Prices stay text, which is exact."""
    counts = ("quantity", "bid_size", "ask_size", "ratio")
    return {key: int(value) if key in counts and value.isdecimal() else value for key, value in details.items()}


def _summary(message: Message) -> str:
    told, text = summary(message.raw, message.dictionary), message.get(Tag.TEXT)
    return f"{told} ({text})" if text and text not in told else told
