"""A FIX 4.4 initiator for tests, with no thread: it reads only when it is asked to."""

import time
from collections import deque
from collections.abc import Callable
from typing import Self

from fixgw.script.composing import Field, Fields, completed, now, to_fields
from fixgw.script.line import Line
from fixgw.script.messages import ClientError, Message, build
from fixgw.script.sequence import Sequence
from fixgw.wire.standard import FIX44

__all__ = ["Client", "ClientError", "Message"]

DEFAULT_SENDER = "CLIENT"
DEFAULT_TARGET = "FIXGW"
DEFAULT_TIMEOUT = 5.0

_ROUND_TRIP = "fixgw-sync-"


class Client:
    """It checks BodyLength(9), CheckSum(10) and MsgSeqNum(34) of all that it receives, and raises ClientError.

    with Client(host, port, series="XYZ351221C00050000") as client:
        client.log_on()
        client.send({"MsgType": "NewOrderSingle", "ClOrdID": "A", "Side": "buy", "OrdType": "market", "OrderQty": 1})
        assert client.receive()["ExecType"] == "0"

    It answers TestRequest, ResendRequest and Logout, unless it is `manual`: then it sends nothing unasked.
    `observer(sent, raw)` is told of every message but those of its own round trips.
    """

    def __init__(
        self,
        host: str,
        port: int,
        sender_comp_id: str = DEFAULT_SENDER,
        target_comp_id: str = DEFAULT_TARGET,
        *,
        series: str | None = None,
        manual: bool = False,
        timeout: float = DEFAULT_TIMEOUT,
        observer: Callable[[bool, bytes], None] = lambda sent, raw: None,
    ) -> None:
        self.host, self.port = host, port
        self.sender_comp_id, self.target_comp_id = sender_comp_id, target_comp_id
        self.series = series
        self.manual = manual
        self.timeout = timeout
        self.sequence = Sequence()
        self.inbox: deque[Message] = deque()  # Read, and not yet taken. Admin messages too.
        self.logged_on = False
        self.dropped = False  # The venue closed the socket unasked.
        self.logout_text: str | None = None
        self._observer = observer
        self._line: Line | None = None
        self._logout_sent = False
        self._resend_implied = False
        self._round_trips = 0
        self._awaited: str | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def connected(self) -> bool:
        return self._line is not None

    def connect(self) -> None:
        if self._line:
            raise ClientError(f"{self.sender_comp_id} is connected already")
        self._line = Line(self.host, self.port, self.timeout)
        self.dropped, self.logout_text, self._logout_sent = False, None, False

    def close(self) -> None:
        """Drop the socket at once."""
        if self._line:
            self._line.close()
        self._line, self.logged_on = None, False

    def hang_up(self) -> None:
        """Close with no Logout, and return once the venue has noticed. What it still sent is in the inbox."""
        if self._line:
            self._line.stop_writing()
            self._logout_sent = True
            if not self.wait(lambda: not self.connected):
                raise ClientError(f"the venue kept its half of the connection open for {self.timeout:g} s")
            self.dropped = False

    def log_on(self, fields: Fields = ()) -> Message:
        """Connect if need be, log on with these extra fields, and ask for what was missed. Returns the answer."""
        if not self._line:
            self.connect()
        extra = to_fields(fields)
        usual = [field for field in ((98, "0"), (108, "30")) if field[0] not in dict(extra)]
        answer = self._handshake([(35, "A"), *extra, *usual], "Logon")
        self.sync()
        return answer

    def log_out(self) -> Message:
        """Log out and close. Returns the venue's Logout."""
        answer = self._handshake([(35, "5")], "Logout")
        self.hang_up()
        return answer

    def send(self, fields: Fields) -> Message:
        """Send a mapping of names or tags to values, `35=D|11=A`, or pairs. None leaves out what would be filled in."""
        listed = to_fields(fields)
        given = dict(listed)
        seq = 1 if (given.get(35), given.get(141)) == ("A", "Y") else self.sequence.next_out
        header = {49: self.sender_comp_id, 56: self.target_comp_id, 34: str(seq), 52: now()}
        message = build(completed(listed, header, self.series))
        self._write(message.raw, seen=not _is_round_trip(message))
        self.sequence.count_sent(message, intact=not given.keys() & {9, 10})
        if message.msg_type == "A":
            self._resend_implied = 789 in message
        self._logout_sent |= message.msg_type == "5"
        return message

    def send_raw(self, data: bytes) -> None:
        """Send exactly these bytes. They use no sequence number."""
        self._write(data, seen=True)

    def receive(self, msg_type: str | None = None, timeout: float | None = None) -> Message:
        """Wait for the message that `take` would give."""
        self.wait(lambda: self.peek(msg_type) is not None, timeout)
        if message := self.take(msg_type):
            return message
        waited = self.timeout if timeout is None else timeout
        raise ClientError(f"no message came within {waited:g} s" if self._line else self.why_closed())

    def peek(self, msg_type: str | None = None) -> Message | None:
        """The next message of a type that has been read; by default, the next but admin ones, unless it is manual."""
        if msg_type is None:
            return next((message for message in self.inbox if self.manual or not message.is_admin), None)
        return next((message for message in self.inbox if message.msg_type == msg_type), None)

    def take(self, msg_type: str | None = None) -> Message | None:
        """Remove what `peek` gives, and with it the admin messages that came before it, unless it is manual."""
        if message := self.peek(msg_type):
            earlier = list(iter(self.inbox.popleft, message))
            self.inbox.extendleft(each for each in reversed(earlier) if self.manual or not each.is_admin)
        return message

    def drain(self) -> list[Message]:
        """Make a round trip, and take all that `take` would give."""
        self.sync()
        return list(iter(self.take, None))

    def sync(self) -> None:
        """Read all that the venue has sent so far, by a TestRequest round trip. A manual client reads what is there."""
        if self.manual or not self.logged_on:
            self.wait(lambda: False, 0)
            return
        self._start_round_trip()
        if not self.wait(lambda: self._awaited is None) and self._line:
            raise ClientError(f"the venue did not answer a TestRequest within {self.timeout:g} s")

    def wait(self, done: Callable[[], bool], timeout: float | None = None) -> bool:
        """Read, a message at a time, until `done`. False if the time is up or the socket closes first."""
        seconds = self.timeout if timeout is None else timeout
        deadline = time.monotonic() + seconds
        while not done():
            # The second bound is for a venue that never stops sending.
            if not self._line or time.monotonic() > deadline + self.timeout:
                return False
            try:
                message = self._line.read(deadline)
            except EOFError:
                self.close()
                self.dropped = True
                continue
            if message is None:
                if seconds >= self.timeout:
                    self._line.check_nothing_is_left()
                return False
            self._on_message(message)
        return True

    def why_closed(self) -> str:
        if not self.dropped:
            return f"{self.sender_comp_id} is not connected"
        return "the venue closed the connection" + (f", saying: {self.logout_text}" if self.logout_text else "")

    def _write(self, data: bytes, seen: bool) -> None:
        if not self._line:
            raise ClientError(self.why_closed())
        if seen:
            self._observer(True, data)
        self._line.write(data)

    def _handshake(self, fields: list[Field], name: str) -> Message:
        earlier, self.inbox = self.inbox, deque()
        try:
            # In this order a header field among the extra ones comes before the body.
            kind = self.send(sorted(fields, key=lambda field: field[0] not in FIX44.header_tags)).msg_type
            self.wait(lambda: self.peek(kind) is not None or self.peek("5") is not None)
            if answer := self.take(kind):
                return answer
        finally:
            self.inbox.extendleft(reversed(earlier))
        if self.logout_text:
            raise ClientError(f"the venue refused the {name}, saying: {self.logout_text}")
        if self._line:
            raise ClientError(f"the venue did not answer the {name} within {self.timeout:g} s")
        raise ClientError(f"the venue closed the connection with no answer to the {name}")

    def _start_round_trip(self) -> None:
        self._round_trips += 1
        self._awaited = f"{_ROUND_TRIP}{self._round_trips}"
        if not self._logout_sent:  # After a Logout, the end of the connection is what is awaited.
            self.send([(35, "1"), (112, self._awaited)])

    def _on_message(self, message: Message) -> None:
        if not _is_round_trip(message):
            self._observer(False, message.raw)
            self.inbox.append(message)
        elif message.get(112) == self._awaited:
            self._awaited = None
        missed = self.sequence.count_received(message, self.logged_on)
        if message.msg_type == "A":
            self.logged_on = True
        elif message.msg_type == "5":
            self.logout_text = message.get(58)
        if self.logged_on and not self.manual and not self._logout_sent:
            self._answer(message, missed)

    def _answer(self, message: Message, missed: range) -> None:
        match message.msg_type:
            case "A" if missed and not self._resend_implied:
                self.send([(35, "2"), (7, str(missed[0])), (16, str(missed[-1]))])
            case "1":
                self.send([(35, "0"), (112, message.get(112))])
            case "2":
                for fields in self.sequence.resend(message):
                    self.send(fields)
                if self._awaited:  # The gap fill has passed over the TestRequest.
                    self._start_round_trip()
            case "5":
                self.send([(35, "5")])


def _is_round_trip(message: Message) -> bool:
    return message.msg_type in ("0", "1") and (message.get(112) or "").startswith(_ROUND_TRIP)
