"""One attempt at one test: its steps in turn, and why it failed if it did."""

from collections.abc import Sequence

from fixgw.certify import answers, comparing
from fixgw.certify.conversation import PATIENCE_SECONDS, Conversation
from fixgw.certify.plan import WAIT, Ask, Expect, Instruct, PlanTest, Receive, Step, Sync
from fixgw.reports.decoding import summary
from fixgw.reports.results import Direction, Failure, Mismatch, Rung
from fixgw.script.actions import ActionCall, in_words
from fixgw.script.matchers import Difference, Pattern
from fixgw.script.messages import Message
from fixgw.script.naming import NamingError
from fixgw.script.variables import render
from fixgw.server.errors import ControlError
from fixgw.session.notices import Cause, Kind
from fixgw.venue.findings import Finding

# After any other end of a connection, the venue has sent the OMS away.
_BLAMELESS = (None, Cause.CLIENT_LOGOUT, Cause.VENUE_LOGOUT, Cause.VENUE_DISCONNECT, Cause.CONNECTION_LOST)


class _Failed(Exception):
    def __init__(self, cause: str, mismatches: Sequence[Mismatch] = (), line: int | None = None) -> None:
        super().__init__(cause)
        self.mismatches = mismatches
        self.line = line


class Attempt:
    def __init__(self, test: PlanTest, conversation: Conversation) -> None:
        self.awaited = "a Logon"
        self.step: Step | None = None
        self.unanswered = False  # A TestRequest went unanswered, so another would only cost the same wait.
        self._test = test
        self._talk = conversation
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
        talk.before_waiting = self._check_conduct
        try:
            for step in self._test.steps:
                self.step, talk.line = step, step.line
                self._do(step)
            self.step = talk.line = None
            self._conclude()
        except _Failed as failed:
            return self._failure(failed)
        except NamingError as error:
            return self._failure(_Failed(f"The step cannot be done: {error}."))
        finally:
            talk.before_waiting, talk.line = lambda: None, None
        return None

    def _do(self, step: Step) -> None:
        talk = self._talk
        next_in, next_out = talk.venue.call(talk.oms.numbers)
        self._values |= {"next_in": str(next_in), "next_out": str(next_out)}
        talk.catch_up()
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
        details = {key: render(value, self._values) for key, value in instruction.details.items()}
        self._order, self._instructed = details.get("order"), instruction.do != WAIT
        self._talk.ladder.append(Rung("", Direction.ACTION, f"instruct: {details['text']}", self._talk.line))
        # Prices stay text, which is exact.
        whole = {"quantity": int(details["quantity"])} if details.get("quantity", "").isdecimal() else {}
        self._board.show("instruction", **{**details, **whole})

    def _receive(self, pattern: Pattern, seconds: float | None) -> None:
        talk, name = self._talk, comparing.name_of(pattern.msg_type)
        self.awaited = f"the OMS's {name}"
        talk.wait(lambda: comparing.next_for(pattern, talk.from_oms), seconds)
        if (message := comparing.next_for(pattern, talk.from_oms)) is None:
            raise _Failed(f"The OMS sent no {name} within {seconds:g} s.")
        talk.from_oms.remove(message)
        self._instructed = False
        if found := comparing.differences(pattern, message, self._values):
            raise _mismatched(f"The OMS sent {_told(message)}", found)
        if self._order and (cl_ord_id := message.get(11)):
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
            self.awaited = "the OMS to log on again"
            if not self._talk.await_logon(seconds):
                raise _Failed(f"The OMS did not log on again within {seconds:g} s.")
            if self._round_trip(seconds or self._talk.patience):
                return

    def _round_trip(self, seconds: float) -> bool:
        """False if the connection ends."""
        talk = self._talk
        self.awaited = "the OMS's answer to a TestRequest"
        if talk.round_trip(seconds):
            return True
        if not talk.logon:
            return False
        if talk.echoed:
            raise _Failed(f"The OMS did not answer the venue's ResendRequest within {seconds:g} s.")
        self.unanswered = True
        raise _Failed(f"The OMS did not answer a TestRequest within {seconds:g} s, with a Heartbeat that has its ID.")

    def _ask(self, question: Ask, seconds: float | None) -> None:
        talk, board, order = self._talk, self._board, question.order
        self._check_conduct()
        self.awaited = f"an answer about order {order}"
        known = {"cl_ord_id": self._cl_ord_ids[order]} if order in self._cl_ord_ids else {}
        text = f"What does the OMS show for order {order}{''.join(f' (ClOrdID {each})' for each in known.values())}?"
        board.show("question", text=text, order=order, **known, fields=list(question.expected))
        talk.wait(lambda: board.given is not None, seconds)
        if (given := board.given) is None:
            raise _Failed(f"No answer about order {order} came within {seconds:g} s.")
        shown = ", ".join(f"{field} {value or 'none'}" for field, value in given.items())
        talk.ladder.append(Rung("", Direction.ACTION, f"ask: the OMS shows order {order} with {shown}", talk.line))
        expected = {
            field: value and answers.read_value(field, render(value, self._values))
            for field, value in question.expected.items()
        }
        if wrong := answers.compare(expected, given):
            raise _Failed(f"The OMS shows order {order} wrongly: {comparing.in_words(wrong)}.", wrong)

    def _conclude(self) -> None:
        """What the OMS does about the last step belongs to this test."""
        self._talk.catch_up()
        self._round_trip(self._talk.patience)
        self._check_conduct()
        if stray := next((message for message in self._talk.from_oms if not message.is_admin), None):
            raise _Failed(f"The OMS sent a message that the test did not ask for: {_told(stray)}.")

    def _check_conduct(self) -> None:
        for notice in self._talk.notices:
            if notice.kind is Kind.REJECTED:
                raise _Failed(f"The OMS sent a message that breaks FIX 4.4, and the venue rejected it: {notice.text}.")
            if notice.cause not in _BLAMELESS and not self._test.performs("set_seqnums"):
                raise _Failed(f"The venue had to end the connection: {notice.text}.")
        if self._findings():
            raise _Failed("")

    def _findings(self) -> list[Finding]:
        found = self._talk.venue.call(lambda venue: venue.findings.since(self._mark))
        allowed = self._test.allowed_findings
        return [each for each in found if each.session == self._talk.oms.name and each.kind not in allowed]

    def _failure(self, failed: _Failed) -> Failure:
        self._talk.catch_up()
        step = self.step
        lines = [str(failed), *(f"Finding {each.kind}: {each.happened} {each.change}" for each in self._findings())]
        if self._board.notice and not self._talk.logon:
            lines.append(f"The OMS is not logged on; {self._board.notice}.")
        if step and step.hint:
            lines.append(f"Hint: {step.hint}")
        line, source = (step.line, step.source) if step else (self._test.line, ())
        return Failure("\n".join(filter(None, lines)), self._test.file, line, source, failed.mismatches, failed.line)


def _told(message: Message) -> str:
    told, text = summary(message.raw), message.get(58)
    return f"{told} ({text})" if text and text not in told else told


def _mismatched(lead: str, found: Sequence[Difference]) -> _Failed:
    mismatches = [each.mismatch for each in found]
    return _Failed(f"{lead}: {comparing.in_words(mismatches)}.", mismatches, found[0].line)
