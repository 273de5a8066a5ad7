"""One attempt at one test: its steps in turn, and why it failed if it did."""

import time
from collections.abc import Mapping, Sequence

from fixgw.certify import answers, comparing
from fixgw.certify.conduct import Conduct
from fixgw.certify.conversation import PATIENCE_SECONDS, Conversation
from fixgw.certify.plan import DROP_COPY, WAIT, Ask, Expect, Instruct, PlanTest, Receive, Step, Sync
from fixgw.reports.results import Direction, Failure, Mismatch, Rung
from fixgw.script.actions import ActionCall, in_words
from fixgw.script.matchers import Difference, Pattern
from fixgw.script.messages import Message
from fixgw.script.naming import NamingError
from fixgw.script.variables import render
from fixgw.server.errors import ControlError
from fixgw.settings.model import Settings, listing_of
from fixgw.venue.findings.record import Finding
from fixgw.wire.decoding import summary
from matching.model.prices import DOLLAR
from matching.model.series import parse_series


class _Failed(Exception):
    def __init__(self, cause: str, mismatches: Sequence[Mismatch] = (), line: int | None = None) -> None:
        super().__init__(cause)
        self.mismatches = mismatches
        self.line = line


class Attempt:
    def __init__(self, test: PlanTest, conversation: Conversation, drop_copy: Conversation) -> None:
        self.awaited = "a Logon"
        self.step: Step | None = None
        self.unanswered = False  # A TestRequest went unanswered, so another would only cost the same wait.
        self._test = test
        self._talk = self._main = conversation  # `_talk` is that of the step under way.
        self._copy = drop_copy
        self._conduct = {talk: Conduct(test, talk) for talk in (conversation, drop_copy)[: 1 + test.has_drop_copy]}
        self._board = conversation.board
        self._values: dict[str, str] = {}
        self._mark = 0
        self._cl_ord_ids: dict[str, str] = {}
        self._order: str | None = None  # The label in the last instruction.
        self._instructed = False  # The OMS has yet to act on that instruction.

    def run(self) -> Failure | None:
        """Raises GivenUp."""
        talk = self._talk
        self._values["session"] = talk.oms.name or ""
        self._mark = talk.venue.call(lambda venue: venue.findings.raised)
        self._values["other_series"] = talk.venue.call(lambda venue: _other_series(self._test.series, venue.settings))
        for each in self._conduct:
            each.before_waiting = self._check_conduct
        try:
            for step in self._test.steps:
                self._enter(step)
                self._do(step)
            self._enter(None)
            for each in self._conduct:
                self._talk = each
                self._conclude()
        except _Failed as failed:
            return self._failure(failed)
        except NamingError as error:
            return self._failure(_Failed(f"The step cannot be done: {error}."))
        finally:
            for each in self._conduct:
                each.before_waiting, each.line = lambda: None, None
        return None

    def _enter(self, step: Step | None) -> None:
        self.step, self._talk = step, self._copy if step and step.on_drop_copy else self._main
        for each in self._conduct:
            each.line = step.line if step else None

    def _do(self, step: Step) -> None:
        talk = self._talk
        next_in, next_out = talk.venue.call(talk.oms.numbers)
        self._values |= {"next_in": str(next_in), "next_out": str(next_out), "drop_copy": self._copy.oms.name or ""}
        talk.catch_up()
        self._conduct[talk].before(step.detail)
        seconds = talk.heartbeat_seconds if step.within == "heartbeat" else step.within
        match step.detail:
            case ActionCall() as call:
                self._perform(call)
            case Instruct() as instruction:
                self._instruct(instruction)
            case Receive(pattern):
                self._receive(pattern, seconds)
            case Expect(pattern):
                self._expect(pattern, seconds)
            case Sync():
                self._sync(seconds)
            case Ask() as question:
                self._sync(seconds)
                self._ask(question, seconds)

    def _perform(self, call: ActionCall) -> None:
        talk, arguments = self._talk, call.render(self._values)
        talk.ladder.append(Rung("", Direction.ACTION, in_words(call.name, arguments), talk.line))
        try:
            talk.venue.perform(call.name, arguments)
        except ControlError as error:
            if error.status != call.refused:
                raise _Failed(f"The venue refused {call.name}: {error}") from None
        else:
            if call.refused:
                raise _Failed(f"The venue did {call.name}, and was expected to refuse it with {call.refused}.")

    def _instruct(self, instruction: Instruct) -> None:
        details = self._rendered(instruction.details)
        self._order, self._instructed = details.get("order"), instruction.do != WAIT
        self._talk.ladder.append(Rung("", Direction.ACTION, f"instruct: {details['text']}", self._talk.line))
        legs = {"legs": [_counted(self._rendered(leg)) for leg in instruction.legs]} if instruction.legs else {}
        self._board.show("instruction", **_counted(details), **legs)

    def _rendered(self, texts: Mapping[str, str]) -> dict[str, str]:
        return {key: render(value, self._values) for key, value in texts.items()}

    def _receive(self, pattern: Pattern, seconds: float | None) -> None:
        talk, name = self._talk, comparing.name_of(pattern.msg_type)
        self.awaited = f"the OMS's {name}"
        deadline = None if seconds is None else time.monotonic() + seconds
        nearest = ""
        while True:
            talk.wait(lambda: comparing.next_for(pattern, talk.from_oms), deadline and deadline - time.monotonic())
            if (message := comparing.next_for(pattern, talk.from_oms)) is None:
                raise _Failed(f"The OMS sent no {name} within {seconds:g} s{nearest}.")
            talk.from_oms.remove(message)
            found = comparing.differences(pattern, message, self._values)
            if not found or message.msg_type not in comparing.QUERIES:
                break
            # It may be a query of the OMS's own, with the one that was asked for still to come.
            nearest = f" (it sent one in which {comparing.in_words([each.mismatch for each in found])})"
            self.awaited = f"the OMS's {name}{nearest}"
        self._instructed = False
        if found:
            raise _mismatched(f"The OMS sent {_told(message)}", found)
        # A cross has a ClOrdID(11) for each side, in either order.
        if self._order and message.msg_type != "s" and (cl_ord_id := message.get(11)):
            self._cl_ord_ids.setdefault(self._order, cl_ord_id)

    def _expect(self, pattern: Pattern, seconds: float | None) -> None:
        talk = self._talk
        self.awaited = f"the venue's {comparing.name_of(pattern.msg_type)}, which depends on the OMS"
        depends_on_oms = self._instructed or comparing.waits_for_admin(pattern)
        passed_over: list[tuple[Message, list[Difference]]] = []

        def is_found() -> bool:
            while talk.to_oms:
                if comparing.is_meant(pattern, message := talk.to_oms.pop(0)):
                    if not (found := comparing.differences(pattern, message, self._values)):
                        return True
                    if not message.is_admin:
                        passed_over.append((message, found))
            if passed_over and not depends_on_oms and comparing.is_refusal(passed_over[-1][0]):
                raise _mismatched(f"The venue answered the OMS with {_told(passed_over[-1][0])}", passed_over[-1][1])
            return False

        seconds = seconds or (None if depends_on_oms else PATIENCE_SECONDS)
        if not talk.wait(is_found, seconds):
            cause = f"What the OMS did drew no such message from the venue within {seconds:g} s"
            if not passed_over:
                raise _Failed(f"{cause}.")
            nearest, found = min(reversed(passed_over), key=lambda each: len(each[1]))
            raise _mismatched(f"{cause}. The nearest was {_told(nearest)}", found)

    def _sync(self, seconds: float | None) -> None:
        while True:
            self.awaited = f"{self._who} to log on"
            if not self._talk.await_logon(seconds):
                raise _Failed(f"{self._talk.oms.title} did not log on within {seconds:g} s.")
            if self._round_trip(seconds or self._talk.patience):
                return

    def _round_trip(self, seconds: float) -> bool:
        """False if the connection ends."""
        talk = self._talk
        self.awaited = f"{self._who}'s answer to a TestRequest"
        if talk.round_trip(seconds):
            return True
        if not talk.logon:
            return False
        if talk.echoed:
            raise _Failed(f"{talk.oms.title} did not answer the venue's ResendRequest within {seconds:g} s.")
        self.unanswered = talk is self._main
        cause = f"did not answer a TestRequest within {seconds:g} s, with a Heartbeat that has its ID"
        raise _Failed(f"{talk.oms.title} {cause}.")

    @property
    def _who(self) -> str:
        return self._talk.oms.title.replace("The", "the")

    def _ask(self, question: Ask, seconds: float | None) -> None:
        talk, board, who, names = self._talk, self._board, self._who, self._rendered(question.names)
        self._check_conduct()
        subject = answers.SUBJECTS[question.about].wording.format(**names)
        self.awaited = f"an answer about {subject}"
        text = f"What does {who} show for {subject}"
        if cl_ord_id := self._cl_ord_ids.get(names.get("order", "")):
            names["cl_ord_id"], text = cl_ord_id, f"{text} (ClOrdID {cl_ord_id})"
        if talk is self._copy:
            names["session"] = DROP_COPY
        board.show("question", text=f"{text}?", about=question.about, **names, fields=list(question.expected))
        talk.wait(lambda: board.given is not None, seconds)
        if (given := board.given) is None:
            raise _Failed(f"No answer about {subject} came within {seconds:g} s.")
        shown = ", ".join(f"{field} {value or 'none'}" for field, value in given.items())
        talk.ladder.append(Rung("", Direction.ACTION, f"ask: {who} shows {subject} with {shown}", talk.line))
        expected = {
            field: [value and answers.read_value(field, render(value, self._values)) for value in choices]
            for field, choices in question.expected.items()
        }
        if wrong := answers.compare(expected, given):
            raise _Failed(f"{talk.oms.title} shows {subject} wrongly: {comparing.in_words(wrong)}.", wrong)

    def _conclude(self) -> None:
        """What the OMS does about the last step belongs to this test."""
        self._talk.catch_up()
        self._round_trip(self._talk.patience)
        self._check_conduct()
        if stray := next(filter(comparing.is_deed, self._talk.from_oms), None):
            raise _Failed(f"{self._talk.oms.title} sent a message that the test did not ask for: {_told(stray)}.")

    def _check_conduct(self) -> None:
        for conduct in self._conduct.values():
            if breach := conduct.breach():
                raise _Failed(breach)
        if self._findings():
            raise _Failed("")

    def _findings(self) -> list[Finding]:
        found = self._talk.venue.call(lambda venue: venue.findings.since(self._mark))
        allowed = self._test.allowed_findings
        names = [talk.oms.name for talk in self._conduct]
        return [each for each in found if each.session in names and each.kind not in allowed]

    def _failure(self, failed: _Failed) -> Failure:
        self._talk.catch_up()
        step = self.step
        lines = [str(failed), *(f"Finding {each.kind}: {each.happened} {each.change}" for each in self._findings())]
        if self._board.notice and not self._talk.logon:
            lines.append(f"{self._talk.oms.title} is not logged on; {self._board.notice}.")
        if step and step.hint:
            lines.append(f"Hint: {step.hint}")
        line, source = (step.line, step.source) if step else (self._test.line, ())
        return Failure("\n".join(filter(None, lines)), self._test.file, line, source, failed.mismatches, failed.line)


def _other_series(series: str, settings: Settings) -> str:
    """Another listed series of the class; where any may be listed, the strike 5 dollars up."""
    listing, parts = listing_of(series, settings.listings()), parse_series(series)
    assert parts
    listed = sorted(listing.series - {series}) if listing and listing.series else ()
    higher = parts._replace(strike=parts.strike + 5 * DOLLAR).symbol
    return next((each for each in listed if each > series), listed[-1]) if listed else higher


def _counted(details: Mapping[str, str]) -> dict[str, str | int]:
    """Prices stay text, which is exact."""
    counts = ("quantity", "bid_size", "ask_size", "ratio")
    return {key: int(value) if key in counts and value.isdecimal() else value for key, value in details.items()}


def _told(message: Message) -> str:
    told, text = summary(message.raw), message.get(58)
    return f"{told} ({text})" if text and text not in told else told


def _mismatched(lead: str, found: Sequence[Difference]) -> _Failed:
    mismatches = [each.mismatch for each in found]
    return _Failed(f"{lead}: {comparing.in_words(mismatches)}.", mismatches, found[0].line)
