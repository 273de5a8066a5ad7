"""A real QuickFIX initiator that validates all it receives with a dictionary, whose version it speaks."""

import json
import subprocess
import sys
from datetime import UTC, datetime
from decimal import Decimal
from itertools import count
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from xml.etree import ElementTree

from tests.support.quickfix import FIX44_XML

VENUE_COMP_ID = "PHLX"

_TIMEOUT_SECONDS = 20
_NUMERIC_TAGS = {6, 14, 31, 32, 38, 44, 151, 202}
_TEST_REQUEST_IDS = count(1)


class Fields(dict):
    """A message as QuickFIX gives it back. A tag that a group repeats has its last value, and `every` has them all."""

    def __init__(self, text):
        self._pairs = [(int(tag), value) for tag, _, value in (pair.partition("=") for pair in text.split("\x01")[:-1])]
        super().__init__(self._pairs)

    def every(self, tag):
        return [value for each, value in self._pairs if each == tag]


class Engine:
    """A process that runs any number of initiators. Leaving its `with` block kills it, with no Logout."""

    def __init__(self):
        command = [sys.executable, "-P", str(Path(__file__).with_name("engine.py"))]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")
        self._queues = {}
        self._reader = Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._process.kill()
        self._process.wait()
        self._reader.join()
        self._process.stdin.close()
        self._process.stdout.close()

    def start(self, comp_id, settings_path):
        self._queues[comp_id] = SimpleQueue()
        self.command(comp_id, "start", str(settings_path))
        return self._queues[comp_id]

    def command(self, *words):
        if not self._process.stdin.closed:
            print(json.dumps(words), file=self._process.stdin, flush=True)

    def _read(self):
        for line in self._process.stdout:
            if line.endswith("\n"):
                comp_id, kind, text = json.loads(line)
                self._queues[comp_id].put((kind, text))
        for queue in list(self._queues.values()):
            queue.put(("exit", ""))


class Initiator:
    """One FIX session. Its sequence numbers are kept in `folder`, so another Initiator there carries on from them.

    `settings_path` is a settings file to use as it is.
    """

    def __init__(
        self, engine, comp_id, port, folder, dictionary=FIX44_XML, *, settings_path=None, target=VENUE_COMP_ID
    ):
        self.comp_id = comp_id
        self._target = target
        self.sent = []
        self.admin = []
        self._engine = engine
        self._folder = folder
        self._unread = []
        self._transcript = []
        self._events = engine.start(comp_id, settings_path or self._write_settings(port, dictionary))

    def _write_settings(self, port, dictionary):
        comp_id, folder = self.comp_id, self._folder
        settings = {
            "ConnectionType": "initiator",
            "SocketConnectHost": "127.0.0.1",
            "SocketConnectPort": port,
            "SocketNodelay": "Y",
            "ReconnectInterval": 1,
            "HeartBtInt": 30,
            "StartTime": "00:00:00",
            "EndTime": "00:00:00",
            "FileStorePath": folder / "store",
            "FileLogPath": folder / "log",
            "UseDataDictionary": "Y",
            "DataDictionary": dictionary,
        }
        version = ElementTree.parse(dictionary).getroot()
        begin_string = f"FIX.{version.get('major')}.{version.get('minor')}"
        session = f"[SESSION]\nBeginString={begin_string}\nSenderCompID={comp_id}\nTargetCompID={self._target}\n"
        path = folder / f"{comp_id}.cfg"
        path.write_text(
            "[DEFAULT]\n" + "".join(f"{key}={value}\n" for key, value in settings.items()) + session, encoding="utf-8"
        )
        return path

    @property
    def rejects(self):
        """Each Reject and BusinessMessageReject that QuickFIX has sent."""
        while not self._events.empty():
            self._record(*self._events.get())
        return [message for message in self.sent if message[35] in ("3", "j")]

    def send(self, msg_type, fields):
        """A list as a value is a repeating group. TransactTime(60) is added where FIX requires it."""
        if msg_type in ("D", "F", "G", "q", "s", "AB", "AC"):
            fields = {60: f"{datetime.now(UTC):%Y%m%d-%H:%M:%S}", **fields}
        self._engine.command(self.comp_id, "send", msg_type, fields)

    def read(self):
        """All application messages since the last call. A TestRequest proves that no more are on their way."""
        self._catch_up()
        messages, self._unread = self._unread, []
        return messages

    def expect(self, *patterns):
        """Assert that exactly these messages came, in this order, and give them."""
        messages = self.read()
        assert not self.rejects, f"QuickFIX rejected a message\n{self._story()}"
        assert_match(messages, patterns)
        return messages

    def log_out(self):
        self._engine.command(self.comp_id, "log_out")

    def log_on(self, wait=True):
        self._engine.command(self.comp_id, "log_on")
        if wait:
            self.wait_for_logon()

    def wait_for_logon(self):
        while self._next("the logon")[0] != "logon":
            pass
        self._catch_up()

    def wait_for_logout(self):
        while self._next("the end of the connection")[0] != "logout":
            pass

    def _catch_up(self):
        request = {112: str(next(_TEST_REQUEST_IDS))}
        self.send("1", request)
        while True:
            kind, message = self._next("a Heartbeat")
            assert kind != "logout", f"the connection ended\n{self._story()}"
            if kind == "admin" and message.get(112) == request[112]:
                return
            if kind in ("sent", "admin") and message[35] == "4":
                # The gap fill may have covered the TestRequest, or its answer.
                self._catch_up()
                return

    def _next(self, awaited):
        try:
            kind, text = self._events.get(timeout=_TIMEOUT_SECONDS)
        except Empty:
            raise AssertionError(f"{self.comp_id} waited in vain for {awaited}\n{self._story()}") from None
        assert kind != "exit", f"the QuickFIX process ended\n{self._story()}"
        return kind, self._record(kind, text)

    def _record(self, kind, text):
        self._transcript.append(f"{kind:12}{text}".replace("\x01", "|"))
        message = Fields(text)
        {"sent": self.sent, "admin": self.admin, "application": self._unread}.get(kind, []).append(message)
        return message

    def _story(self):
        logs = (self._folder / "log").glob(f"*-{self.comp_id}-*.event.current.log")
        return "\n".join([*self._transcript, *(log.read_text(errors="replace", encoding="utf-8") for log in logs)])


def assert_match(messages, patterns):
    """A pattern gives some of a message's fields. None means absent, and for Text(58) it gives the reason code."""
    wanted = [{tag: _comparable(tag, value) for tag, value in pattern.items()} for pattern in patterns]
    got = [
        {tag: _comparable(tag, message.get(tag)) for tag in pattern}
        for message, pattern in zip(messages, patterns, strict=False)
    ]
    assert got + messages[len(patterns) :] == wanted, f"wanted {wanted}\ngot {got}\nin {messages}"


def _comparable(tag, value):
    if value is None:
        return None
    if tag == 58:
        return value.partition(": ")[0]
    return Decimal(str(value)) if tag in _NUMERIC_TAGS else str(value)
