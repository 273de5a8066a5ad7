"""Plays the steps of one case over real sockets."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from fixgw.reports.results import Direction, Rung
from fixgw.script.actions import ActionCall, in_words
from fixgw.script.case import Case, SessionSpec, Step, Verb
from fixgw.script.client import Client, ClientError, Message, NotInDialect
from fixgw.script.composing import Field
from fixgw.script.credentials import credentials_of
from fixgw.script.expecting import Interpreter
from fixgw.script.fields import Template
from fixgw.script.matchers import Difference, Pattern
from fixgw.script.messages import HOUSEKEEPING_TYPES, Pair, wire_text
from fixgw.script.naming import described
from fixgw.script.target import Target
from fixgw.script.variables import render
from fixgw.server.errors import ControlError
from fixgw.settings.model import Settings
from fixgw.wire.encoding import SOH
from fixgw.wire.tags import MsgType, Tag

_CL_ORD_ID_TAGS = (Tag.CL_ORD_ID, Tag.ORIG_CL_ORD_ID)
# These come by the wall clock, so a round trip does not prove that none will come.
_TIMED_TYPES = (MsgType.HEARTBEAT, MsgType.TEST_REQUEST)
_SUMMARY_TAGS = (Tag.CL_ORD_ID, Tag.EXEC_TYPE, Tag.ORD_STATUS, Tag.TEXT)


class StepFailed(Exception):
    def __init__(self, cause: str, differences: Sequence[Difference] = ()) -> None:
        super().__init__(cause)
        self.differences = differences


@dataclass(frozen=True, slots=True)
class Environment:
    """The venue that a case runs against, and how to wait for it."""

    target: Target
    timeout: float
    settings: Settings  # The venue's, as far as they are known.
    # Only an embedded venue has this. It returns once the venue has read all that was sent to it.
    catch_up: Callable[[], None] | None = None
    id_suffix: str = ""  # Added to each ClOrdID that is sent, and hidden in what comes back.


class Player:
    """Runs the steps of one case, with a client for each FIX session, and keeps the ladder for its report.

    A step starts only when the venue has handled what other sessions sent before it, so the outcome does not depend on
    timing. A step that does not hold raises StepFailed, and one that its session's dialect has no way to do raises
    NotInDialect.
    """

    def __init__(self, case: Case, environment: Environment) -> None:
        self.ladder: list[Rung] = []
        self.not_compared: list[str] = []
        self.line = case.line
        self._case = case
        self._environment = environment
        self._values: dict[str, str] = {}
        self._clients = {spec.name: self._client(spec) for spec in case.sessions}
        self._interpreters = {spec.name: self._interpreter(spec) for spec in case.sessions}
        self._unproved: str | None = None  # Why the last expectation was passed over, if it was.
        self._unsynced: set[str] = set()  # These have sent something that the venue may not have read.
        self._never_logged_on = set(self._clients)

    def start(self) -> None:
        for spec in self._case.sessions:
            self.line = spec.line
            try:
                if spec.manual:
                    self._connect(spec.name)
                elif spec.logon:
                    self._log_on(spec.name, spec.logon)
            except NotInDialect:
                raise
            except ClientError as error:
                raise StepFailed(f"{spec.name} could not start: {error}") from None

    def step(self, step: Step) -> None:
        self.line = step.line
        name, client = step.session, self._clients[step.session]
        self._sync_senders(but=None if isinstance(step.detail, ActionCall) else name)
        match step.verb, step.detail:
            case _, ActionCall() as call:
                self._perform(call, name)
            case _, Pattern() as pattern:
                self._expect(name, pattern)
            case Verb.SEND, Template() as template:
                sent = client.send_fields(self._fields(name, template), template.is_raw)
                if interpreter := self._interpreters[name]:
                    interpreter.note_sent(self._pairs(sent))
                self._unsynced.add(name)
            case Verb.SEND_RAW, str(text):
                client.send_raw(wire_text(render(text.replace("|", SOH), self._variables(name))).encode("latin-1"))
                self._unsynced.add(name)
            case Verb.EXPECT_DISCONNECT, _:
                self._expect_disconnect(name)
            case Verb.EXPECT_NOTHING, _:
                self._check_silence(name)
            case _:
                self._change_connection(step)

    def finish(self) -> None:
        """Check that no session has a message that no step expected.

        Manual sessions come last: they send no TestRequest, so only hanging up proves that nothing more is coming.
        """
        self._sync_senders()
        for name, client in sorted(self._clients.items(), key=lambda item: item[1].manual):
            self._check_silence(name)
            if client.manual and client.connected:
                client.hang_up()
                self._check_silence(name)
        if self._unproved:
            raise NotInDialect(f"{self._unproved}, and no later step expects what comes of it")

    def close(self) -> None:
        for client in self._clients.values():
            with client, suppress(ClientError):
                if self._environment.catch_up is None:  # A running venue serves the next case too, so leave it cleanly.
                    client.log_out() if client.logged_on else client.hang_up()

    def _client(self, spec: SessionSpec) -> Client:
        target = self._environment.target
        sender = target.sender_comp_id if spec is self._case.sessions[0] else None
        venue_comp_id = target.target_comp_id or self._environment.settings.comp_id
        return Client(
            target.host,
            target.port,
            sender or spec.comp_id,
            spec.target_comp_id or venue_comp_id,
            series=self._case.series,
            dictionary=spec.dictionary,
            dialect=spec.dialect,
            as_written=spec.as_written,
            manual=spec.manual,
            timeout=self._environment.timeout,
            observer=partial(self._observe, spec),
        )

    def _interpreter(self, spec: SessionSpec) -> Interpreter | None:
        if spec.as_written or not (spec.dialect and spec.dialect.base):
            return None
        settings = self._environment.settings
        session = settings.session(self._clients[spec.name].sender_comp_id) or settings.session_defaults
        return Interpreter(spec.dialect, settings.wordings(), session.optional_reports, self.not_compared)

    def _observe(self, spec: SessionSpec, sent: bool, raw: bytes) -> None:
        direction = Direction.TO_VENUE if sent else Direction.FROM_VENUE
        dictionary = spec.dialect.dictionary if spec.dialect else spec.dictionary
        self.ladder.append(Rung(spec.name, direction, raw.decode("latin-1"), self.line, dictionary))

    def _add_action(self, name: str, words: str) -> None:
        self.ladder.append(Rung(name, Direction.ACTION, words, self.line))

    def _variables(self, name: str) -> dict[str, str]:
        sequence = self._clients[name].sequence
        self._values.update(next_out=str(sequence.next_out), next_in=str(sequence.next_in))
        return self._values

    def _fields(self, name: str, template: Template) -> list[Field]:
        fields = template.render(self._variables(name))
        return [
            (tag, value + self._environment.id_suffix if value and tag in _CL_ORD_ID_TAGS else value)
            for tag, value in fields
        ]

    def _sync_senders(self, but: str | None = None) -> None:
        """Wait until the venue has handled all that was sent, except on the session `but`."""
        for name in sorted(self._unsynced - {but}):
            self._unsynced.remove(name)
            if self._clients[name].logged_on and not self._clients[name].manual:
                self._clients[name].sync()
            elif self._environment.catch_up:
                self._environment.catch_up()

    def _read_all(self, name: str) -> None:
        client = self._clients[name]
        if self._environment.catch_up and (client.manual or not client.logged_on):
            self._environment.catch_up()
        client.sync()
        self._unsynced.discard(name)

    def _connect(self, name: str) -> None:
        self._clients[name].connect()
        self._unsynced.add(name)

    def _log_on(self, name: str, template: Template) -> None:
        client, fields = self._clients[name], self._fields(name, template)
        first = name in self._never_logged_on and client.sequence.next_out == 1
        if (
            first
            and self._environment.catch_up is None
            and not client.manual
            and not dict(fields).keys() & {Tag.MSG_SEQ_NUM, Tag.RESET_SEQ_NUM_FLAG}
            # A reset by the control API has started the numbers again, so a dialect can do without the flag.
            and (not client.dialect or client.dialect.serves_reset_flag or not self._environment.target.perform)
        ):
            fields.append((Tag.RESET_SEQ_NUM_FLAG, "Y"))
        # A password in the case's settings is for its embedded venue, and must reach no other host.
        if self._environment.catch_up and not client.manual:
            credentials = credentials_of(client.sender_comp_id, self._case.settings)
            fields += [field for field in credentials if field[0] not in dict(fields)]
        self._never_logged_on.discard(name)
        client.log_on(fields)

    def _change_connection(self, step: Step) -> None:
        name, client = step.session, self._clients[step.session]
        self._read_all(name)
        self._check_not_dropped(name)
        if isinstance(step.detail, Template):
            self._log_on(name, step.detail)
        elif step.verb == Verb.LOG_OUT:
            client.log_out()
        elif step.verb == Verb.CONNECT:
            self._add_action(name, "connects")
            self._connect(name)
        elif client.connected:
            self._add_action(name, "hangs up")
            client.hang_up()
        else:
            raise StepFailed(client.why_closed())

    def _perform(self, call: ActionCall, name: str) -> None:
        arguments = call.render(self._variables(name))
        if client := self._clients.get(arguments.get("session", "")):
            arguments["session"] = client.sender_comp_id
        self._add_action("", in_words(call.name, arguments))
        assert self._environment.target.perform, "a case with control actions is skipped where there is no control"
        try:
            self._environment.target.perform(call.name, arguments)
        except ControlError as error:
            if error.status != call.refused:
                instead = f", not {call.refused}" if call.refused else ""
                raise StepFailed(f"the venue refused {call.name} with {error.status}{instead}: {error}") from None
        else:
            if call.refused:
                raise StepFailed(f"the venue did {call.name}, and was expected to refuse it with {call.refused}")

    def _expect(self, name: str, pattern: Pattern) -> None:
        values = self._variables(name)
        if interpreter := self._interpreters[name]:
            self._expect_in_dialect(name, pattern, interpreter, values)
        else:
            message = self._take(name, pattern)
            self._check(name, message, pattern.compare(self._pairs(message), values))
            self._unproved = None

    def _expect_in_dialect(self, name: str, pattern: Pattern, interpreter: Interpreter, values: dict[str, str]) -> None:
        self._unproved = interpreter.unreported(pattern)
        if self._unproved:
            interpreter.pass_over(pattern, self._unproved, self.line)
            return
        message = self._take(name, pattern)
        while interpreter.is_preamble(pattern, message.pairs):
            message = self._take(name, pattern)
        count = interpreter.reports_for(pattern, self._pairs(message))
        if count is None:
            self._check(name, message, interpreter.compare(pattern, self._pairs(message), values, self.line))
        elif count == 0:
            self._clients[name].inbox.appendleft(message)
            self._check(name, message, interpreter.compare_leg(pattern, self._pairs(message), None, values, self.line))
        for leg in range(count or 0):
            message = self._take(name, pattern) if leg else message
            self._check(name, message, interpreter.compare_leg(pattern, self._pairs(message), leg, values, self.line))

    def _take(self, name: str, pattern: Pattern) -> Message:
        client = self._clients[name]
        msg_type = pattern.msg_type if pattern.msg_type in HOUSEKEEPING_TYPES and not client.manual else None
        at_once = self._await(name, lambda: client.peek(msg_type) is not None, timed=msg_type in _TIMED_TYPES)
        if (message := client.take(msg_type)) is None:
            wanted = described(client.dictionary, Tag.MSG_TYPE, pattern.msg_type) if pattern.msg_type else "a message"
            silence = "the venue sent nothing more" if at_once else f"nothing came within {client.timeout:g} s"
            if msg_type and (other := client.peek()):
                silence = f"the venue sent only {_summary(other)}"
            raise StepFailed(f"{name} expected {wanted}, but {silence if client.connected else client.why_closed()}")
        return message

    def _pairs(self, message: Message) -> Sequence[Pair]:
        suffix = self._environment.id_suffix
        return [(tag, value.replace(suffix, "")) for tag, value in message.pairs] if suffix else message.pairs

    def _check(self, name: str, message: Message, differences: Sequence[Difference]) -> None:
        if differences:
            raise StepFailed(f"{name} got a message that is not as expected: {_summary(message)}", differences)

    def _await(self, name: str, done: Callable[[], bool], timed: bool = False) -> bool:
        """Wait until `done`. Returns True if a TestRequest round trip made it needless to wait for the timeout."""
        client = self._clients[name]
        round_trip = client.logged_on and not (client.manual or timed)
        if round_trip and not done():
            self._read_all(name)
        if round_trip and self._environment.catch_up:
            return True
        client.wait(done)  # An acceptor that is not ours may answer an order after it has answered a later TestRequest.
        return False

    def _expect_disconnect(self, name: str) -> None:
        client = self._clients[name]
        at_once = self._await(name, lambda: not client.connected)
        if client.connected:
            waited = "" if at_once else f" after {client.timeout:g} s"
            raise StepFailed(f"{name} expected the venue to disconnect, but the connection is still open{waited}")
        if not client.dropped:
            raise StepFailed(client.why_closed())
        self._add_action(name, "the venue closes the connection")
        client.dropped = False

    def _check_silence(self, name: str) -> None:
        self._read_all(name)
        if message := self._clients[name].peek():
            raise StepFailed(f"{name} got a message that no step expects: {_summary(message)}")
        self._check_not_dropped(name)

    def _check_not_dropped(self, name: str) -> None:
        if self._clients[name].dropped:
            raise StepFailed(f"{name} did not expect a disconnect, but {self._clients[name].why_closed()}")


def _summary(message: Message) -> str:
    dictionary = message.dictionary
    fields = [
        f"{dictionary.label(tag)} {described(dictionary, tag, value)}"
        for tag in _SUMMARY_TAGS
        if (value := message.get(tag))
    ]
    return described(dictionary, Tag.MSG_TYPE, message.msg_type) + (f" with {', '.join(fields)}" if fields else "")
