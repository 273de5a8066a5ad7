"""A FIX initiator for tests. It has no thread, and reads only when it is asked to."""

import socket
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from os import PathLike
from typing import Self

from fixgw.dialects.definition import Definition
from fixgw.dialects.translation import Lacking, Translator
from fixgw.script.composing import Field, Fields, completed, now, to_fields
from fixgw.script.messages import ClientError, Message, build, take_frame, unframed
from fixgw.script.speaking import dialect_named
from fixgw.script.translating import is_in_dialect, translated
from fixgw.script.vocabulary import vocabulary_of
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.standard import FIX44
from fixgw.wire.tags import MsgType, Tag

__all__ = ["Client", "ClientError", "Message", "NotInDialect", "SequenceNumbers", "open_socket"]

DEFAULT_SENDER = "CLIENT"
DEFAULT_TARGET = "FIXGW"
DEFAULT_TIMEOUT = 5.0

_ROUND_TRIP = "fixgw-sync-"
# A message that is sent again gets new values for these.
_RESTAMPED = frozenset(
    {Tag.BEGIN_STRING, Tag.BODY_LENGTH, Tag.CHECK_SUM, Tag.POSS_DUP_FLAG, Tag.SENDING_TIME, Tag.ORIG_SENDING_TIME}
)


class NotInDialect(ClientError):
    """The session's dialect has no way to say a message, or to meet an expectation."""


class Client:
    """One FIX session, as its initiator. A wrong BodyLength(9), CheckSum(10) or MsgSeqNum(34) raises ClientError.

    with Client(host, port, series="XYZ351221C00050000") as client:
        client.log_on()
        client.send({"MsgType": "NewOrderSingle", "ClOrdID": "A", "Side": "buy", "OrdType": "market", "OrderQty": 1})
        assert client.receive()["ExecType"] == "0"

    It answers TestRequest, ResendRequest and Logout, unless it is `manual`: then it sends nothing unasked.
    `observer(sent, raw)` is called for every message except the TestRequests of `sync` and their answers.
    With a `dialect`, it takes messages in FIX 4.4's terms and sends them in the dialect's, unless `as_written`.
    What it receives is always as it was on the wire.
    """

    def __init__(
        self,
        host: str,
        port: int,
        sender_comp_id: str = DEFAULT_SENDER,
        target_comp_id: str | None = None,
        *,
        series: str | None = None,
        dictionary: Dictionary = FIX44,
        dialect: Definition | str | PathLike[str] | None = None,
        as_written: bool = False,
        manual: bool = False,
        timeout: float = DEFAULT_TIMEOUT,
        observer: Callable[[bool, bytes], None] = lambda sent, raw: None,
    ) -> None:
        self.host, self.port = host, port
        self.dialect = spoken = dialect_named(dialect)
        if target_comp_id is None:
            target_comp_id = (spoken.comp_id if spoken else None) or DEFAULT_TARGET
        self.sender_comp_id, self.target_comp_id = sender_comp_id, target_comp_id
        self.series = series
        if spoken and spoken.base:
            dictionary = spoken.dictionary if as_written else vocabulary_of(spoken)
        self.dictionary = dictionary
        self._translator = Translator(spoken) if spoken and spoken.base else None
        self._as_written = as_written
        self.manual = manual
        self.timeout = timeout
        self.sequence = SequenceNumbers()
        self.inbox: deque[Message] = deque()  # Messages that were read and not yet taken, admin ones included.
        self.logged_on = False
        self.dropped = False  # The venue closed the socket unasked.
        self.logout_text: str | None = None
        self._observer = observer
        self._transport: _Transport | None = None
        self._logout_sent = False
        self._resend_implied = False  # Our Logon had NextExpectedMsgSeqNum(789), so the venue resends unasked.
        self._round_trips = 0
        self._awaited_test_id: str | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def connected(self) -> bool:
        return self._transport is not None

    def connect(self) -> None:
        if self._transport:
            raise ClientError(f"{self.sender_comp_id} is connected already")
        self._transport = _Transport(self.host, self.port, self.timeout, self.dictionary)
        self.dropped, self.logout_text, self._logout_sent = False, None, False

    def close(self) -> None:
        """Drop the socket at once."""
        if self._transport:
            self._transport.close()
        self._transport, self.logged_on = None, False

    def hang_up(self) -> None:
        """Close with no Logout, and return once the venue has noticed. What it still sent is in the inbox."""
        if self._transport:
            self._transport.stop_writing()
            self._logout_sent = True
            if not self.wait(lambda: not self.connected):
                raise ClientError(f"the venue kept its half of the connection open for {self.timeout:g} s")
            self.dropped = False

    def log_on(self, fields: Fields = ()) -> Message:
        """Connect if need be, log on with these extra fields, and ask for what was missed. Returns the answer."""
        if not self._transport:
            self.connect()
        extra = to_fields(self.dictionary, fields)
        usual = [
            field for field in ((Tag.ENCRYPT_METHOD, "0"), (Tag.HEART_BT_INT, "30")) if field[0] not in dict(extra)
        ]
        answer = self._handshake([(Tag.MSG_TYPE, MsgType.LOGON), *extra, *usual], "Logon")
        self.sync()
        return answer

    def log_out(self) -> Message:
        """Log out and close. Returns the venue's Logout."""
        answer = self._handshake([(Tag.MSG_TYPE, MsgType.LOGOUT)], "Logout")
        self.hang_up()
        return answer

    def send(self, fields: Fields) -> Message:
        """Send a mapping of names or tags to values, `35=D|11=A`, or pairs. None leaves out what would be filled in."""
        return self.send_fields(to_fields(self.dictionary, fields), is_raw=not isinstance(fields, Mapping))

    def send_fields(self, listed: list[Field], is_raw: bool) -> Message:
        """A message that `is_raw`, as a line or pairs are, is not translated if it is in the dialect already."""
        is_ready = self._as_written or (is_raw and self.dialect is not None and is_in_dialect(self.dialect, listed))
        return self._send(listed, None if is_ready else self._translator)

    def _send(self, listed: list[Field], translator: Translator | None) -> Message:
        given = dict(listed)
        resets = given.get(Tag.MSG_TYPE) == MsgType.LOGON and given.get(Tag.RESET_SEQ_NUM_FLAG) == "Y"
        seq = 1 if resets else self.sequence.next_out
        header = {
            Tag.SENDER_COMP_ID: self.sender_comp_id,
            Tag.TARGET_COMP_ID: self.target_comp_id,
            Tag.MSG_SEQ_NUM: str(seq),
            Tag.SENDING_TIME: now(),
        }
        if translator or not self._translator:
            whole = completed(self.dictionary, listed, header, self.series)
        else:
            whole = completed(self._translator.definition.dictionary, listed, header, None)
        try:
            message = build(self.dictionary, translated(translator, whole) if translator else whole)
        except Lacking as lack:
            raise NotInDialect(str(lack)) from None
        self._write(message.raw, seen=not _is_round_trip(message))
        self.sequence.count_sent(message, intact=not given.keys() & {Tag.BODY_LENGTH, Tag.CHECK_SUM})
        if message.msg_type == MsgType.LOGON:
            self._resend_implied = Tag.NEXT_EXPECTED_MSG_SEQ_NUM in message
        self._logout_sent |= message.msg_type == MsgType.LOGOUT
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
        raise ClientError(f"no message came within {waited:g} s" if self._transport else self.why_closed())

    def peek(self, msg_type: str | None = None) -> Message | None:
        """The first message in the inbox with this MsgType(35).

        With no type, it is the first application message or Reject; for a manual client, the first of any type.
        """
        if msg_type is None:
            return next((message for message in self.inbox if self.manual or not message.is_admin), None)
        return next((message for message in self.inbox if message.msg_type == msg_type), None)

    def take(self, msg_type: str | None = None) -> Message | None:
        """Remove and return what `peek` gives. Unless the client is manual, earlier admin messages are dropped."""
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
        if not self.wait(lambda: self._awaited_test_id is None) and self._transport:
            raise ClientError(f"the venue did not answer a TestRequest within {self.timeout:g} s")

    def wait(self, done: Callable[[], bool], timeout: float | None = None) -> bool:
        """Read, a message at a time, until `done`. False if the time is up or the socket closes first."""
        seconds = self.timeout if timeout is None else timeout
        deadline = time.monotonic() + seconds
        while not done():
            # A venue that never stops sending would keep `read` from timing out, so the loop has its own limit.
            if not self._transport or time.monotonic() > deadline + self.timeout:
                return False
            try:
                message = self._transport.read(deadline)
            except EOFError:
                self.close()
                self.dropped = True
                continue
            if message is None:
                if seconds >= self.timeout:
                    self._transport.check_nothing_is_left()
                return False
            self._on_message(message)
        return True

    def why_closed(self) -> str:
        if not self.dropped:
            return f"{self.sender_comp_id} is not connected"
        return "the venue closed the connection" + (f", saying: {self.logout_text}" if self.logout_text else "")

    def _write(self, data: bytes, seen: bool) -> None:
        if not self._transport:
            raise ClientError(self.why_closed())
        if seen:
            self._observer(True, data)
        self._transport.write(data)

    def _handshake(self, fields: list[Field], name: str) -> Message:
        earlier, self.inbox = self.inbox, deque()
        try:
            # Even a client that sends as written leaves it to the dialect to fill in what a handshake requires.
            # A caller may give a header field among the extra ones, and it must go before the body.
            in_order = sorted(fields, key=lambda field: field[0] not in self.dictionary.header_tags)
            msg_type = self._send(in_order, self._translator).msg_type
            self.wait(lambda: self.peek(msg_type) is not None or self.peek(MsgType.LOGOUT) is not None)
            if answer := self.take(msg_type):
                return answer
        finally:
            self.inbox.extendleft(reversed(earlier))
        if self.logout_text:
            raise ClientError(f"the venue refused the {name}, saying: {self.logout_text}")
        if self._transport:
            raise ClientError(f"the venue did not answer the {name} within {self.timeout:g} s")
        raise ClientError(f"the venue closed the connection with no answer to the {name}")

    def _send_unasked(self, fields: list[Field]) -> None:
        self._send(fields, self._translator)

    def _start_round_trip(self) -> None:
        self._round_trips += 1
        self._awaited_test_id = f"{_ROUND_TRIP}{self._round_trips}"
        if not self._logout_sent:  # After a Logout nothing may be sent, and `sync` waits for the socket to close.
            self._send_unasked([(Tag.MSG_TYPE, MsgType.TEST_REQUEST), (Tag.TEST_REQ_ID, self._awaited_test_id)])

    def _on_message(self, message: Message) -> None:
        if not _is_round_trip(message):
            self._observer(False, message.raw)
            self.inbox.append(message)
        elif message.get(Tag.TEST_REQ_ID) == self._awaited_test_id:
            self._awaited_test_id = None
        missed = self.sequence.count_received(message, self.logged_on)
        if message.msg_type == MsgType.LOGON:
            self.logged_on = True
        elif message.msg_type == MsgType.LOGOUT:
            self.logout_text = message.get(Tag.TEXT)
        if self.logged_on and not self.manual and not self._logout_sent:
            self._answer(message, missed)

    def _answer(self, message: Message, missed: range) -> None:
        match message.msg_type:
            case MsgType.LOGON if missed and not self._resend_implied:
                self._send_unasked(
                    [
                        (Tag.MSG_TYPE, MsgType.RESEND_REQUEST),
                        (Tag.BEGIN_SEQ_NO, str(missed[0])),
                        (Tag.END_SEQ_NO, str(missed[-1])),
                    ]
                )
            case MsgType.TEST_REQUEST:
                self._send_unasked([(Tag.MSG_TYPE, MsgType.HEARTBEAT), (Tag.TEST_REQ_ID, message.get(Tag.TEST_REQ_ID))])
            case MsgType.RESEND_REQUEST:
                for fields in self.sequence.resend(message):
                    self._send(fields, self._translator if (Tag.GAP_FILL_FLAG, "Y") in fields else None)
                # The gap fill has replaced our TestRequest, so the venue will never answer it.
                if self._awaited_test_id:
                    self._start_round_trip()
            case MsgType.LOGOUT:
                self._send_unasked([(Tag.MSG_TYPE, MsgType.LOGOUT)])


def _is_round_trip(message: Message) -> bool:
    return message.msg_type in (MsgType.HEARTBEAT, MsgType.TEST_REQUEST) and (
        message.get(Tag.TEST_REQ_ID) or ""
    ).startswith(_ROUND_TRIP)


class SequenceNumbers:
    """A client's MsgSeqNums: it counts what is sent, checks what is received, and keeps messages for a resend."""

    def __init__(self) -> None:
        self.next_out = 1
        self.next_in = 1
        self._logged_on_from_one = False
        self._sent: dict[int, Message] = {}

    def count_sent(self, message: Message, intact: bool) -> None:
        """Count a sent message. One that is not `intact` was garbled on purpose, and is gap-filled in a resend."""
        seq = message.number(Tag.MSG_SEQ_NUM)
        if seq is None or message.get(Tag.POSS_DUP_FLAG) == "Y":
            return
        self.next_out = seq + 1
        if message.msg_type == MsgType.LOGON:
            self._logged_on_from_one = seq == 1
            if self._logged_on_from_one:
                self._sent.clear()
        if message.msg_type == MsgType.SEQUENCE_RESET:
            self.next_out = max(message.number(Tag.NEW_SEQ_NO) or 0, seq + (message.get(Tag.GAP_FILL_FLAG) == "Y"))
        if intact and not message.is_admin:
            self._sent[seq] = message

    def count_received(self, message: Message, logged_on: bool) -> range:
        """Check a message's MsgSeqNum(34). For a Logon, return the numbers that were missed before it."""
        seq, msg_type = message.number(Tag.MSG_SEQ_NUM), message.msg_type
        if seq is None:
            raise ClientError(f"a message has no valid MsgSeqNum(34): {message}")
        if msg_type == MsgType.LOGOUT and not logged_on:  # The Logout that refuses a Logon belongs to no session.
            return range(0)
        if msg_type == MsgType.LOGON and (
            message.get(Tag.RESET_SEQ_NUM_FLAG) == "Y" or (seq == 1 and self._logged_on_from_one)
        ):
            self.next_in = 1
        missed = range(self.next_in, seq)
        is_reset = msg_type == MsgType.SEQUENCE_RESET and message.get(Tag.GAP_FILL_FLAG) != "Y"
        if not is_reset and (
            (missed and msg_type != MsgType.LOGON) or (seq < self.next_in and message.get(Tag.POSS_DUP_FLAG) != "Y")
        ):
            raise ClientError(f"a message has MsgSeqNum(34) {seq}, but {self.next_in} is next: {message}")
        following = (message.number(Tag.NEW_SEQ_NO) or 0) if msg_type == MsgType.SEQUENCE_RESET else seq + 1
        self.next_in = max(self.next_in, following)
        return missed if msg_type == MsgType.LOGON else range(0)

    def resend(self, request: Message) -> Iterator[list[Field]]:
        """The answer to a ResendRequest: application messages again, and gap fills for the rest."""
        seq = request.number(Tag.BEGIN_SEQ_NO) or 1
        last = min(request.number(Tag.END_SEQ_NO) or self.next_out, self.next_out - 1)
        for kept in [*sorted(number for number in self._sent if seq <= number <= last), last + 1]:
            if seq < kept:
                yield [
                    (Tag.MSG_TYPE, MsgType.SEQUENCE_RESET),
                    (Tag.MSG_SEQ_NUM, str(seq)),
                    (Tag.POSS_DUP_FLAG, "Y"),
                    (Tag.ORIG_SENDING_TIME, now()),
                    (Tag.GAP_FILL_FLAG, "Y"),
                    (Tag.NEW_SEQ_NO, str(kept)),
                ]
            if kept <= last:
                first = self._sent[kept]
                yield [
                    (Tag.POSS_DUP_FLAG, "Y"),
                    (Tag.ORIG_SENDING_TIME, first.get(Tag.SENDING_TIME)),
                    *(pair for pair in first.pairs if pair[0] not in _RESTAMPED),
                ]
            seq = kept + 1


def open_socket(host: str, port: int, timeout: float) -> socket.socket:
    try:
        return socket.create_connection((host, port), timeout)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ClientError(f"cannot connect to {host}:{port}: {cause}") from None


class _Transport:
    """One TCP connection: bytes go out, and whole messages with a right BodyLength(9) and CheckSum(10) come in."""

    def __init__(self, host: str, port: int, timeout: float, dictionary: Dictionary) -> None:
        self._socket = open_socket(host, port, timeout)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._dictionary = dictionary
        self._timeout = timeout
        self._buffer = bytearray()

    def write(self, data: bytes) -> None:
        """A closed socket is no error here: `read` reports it, after the messages that say why it closed."""
        self._socket.settimeout(self._timeout)
        try:
            self._socket.sendall(data)
        except TimeoutError:
            raise ClientError(f"the venue took no bytes for {self._timeout:g} s") from None
        except OSError:
            return

    def read(self, deadline: float) -> Message | None:
        """The next message, or None once time.monotonic() reaches the deadline. Raises EOFError if it is closed."""
        while (frame := take_frame(self._dictionary, self._buffer)) is None:
            self._socket.settimeout(max(deadline - time.monotonic(), 0))
            try:
                data = self._socket.recv(65536)
            except (TimeoutError, BlockingIOError):
                return None
            except OSError:
                data = b""
            if not data:
                self.check_nothing_is_left()
                raise EOFError
            self._buffer += data
        return Message.parse(self._dictionary, frame)

    def check_nothing_is_left(self) -> None:
        if self._buffer:
            raise unframed(self._dictionary, self._buffer)

    def stop_writing(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)

    def close(self) -> None:
        self._socket.close()
