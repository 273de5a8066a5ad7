"""A FIX client for a venue in the same process. It is its own socket, and speaks through simplefix.

Fields are written as in a log, "11=A|38=10". "38=" leaves a field out, or expects it to be absent.
"""

from datetime import UTC, datetime

import simplefix

from fixgw.wire.standard import FIX44
from tests.support.strict import valid_messages

SERIES = "XYZ351221C00050000"
_ENVELOPE = {8, 9, 10, 34, 49, 52, 56}
_HEADER = {43, 50, 57, 97, 115, 116, 122, 128, 129, 142, 143, 144, 145}


def fields(text):
    return {int(tag): value for tag, _, value in (part.partition("=") for part in text.split("|") if part)}


def timestamp(ms):
    return f"{datetime.fromtimestamp(ms // 1000, UTC):%Y%m%d-%H:%M:%S}.{ms % 1000:03}"


def body(message):
    """A received message without the fields that every message has, but for its type."""
    return {tag: value for tag, value in message.items() if tag not in _ENVELOPE}


def expect(messages, *wanted):
    """Check that these are all the messages, in order. A value that ends in * is a prefix. Returns the last."""
    __tracebackhide__ = True
    assert len(messages) == len(wanted), f"wanted {wanted}, got {messages}"
    for message, text in zip(messages, wanted, strict=True):
        for tag, value in fields(text).items():
            actual = message.get(tag, "")
            agrees = actual.startswith(value[:-1]) if value.endswith("*") else actual == value
            assert agrees, f"wanted {tag}={value}, got {tag}={actual} in {message}"
    return messages[-1] if messages else None


class Broker:
    """Each call that sends returns all that has come since the last, as a list of {tag: value}."""

    dictionary = FIX44  # it gives the version that is spoken, and judges all that comes

    def __init__(self, harness, comp_id, target):
        self.harness = harness
        self.comp_id = comp_id
        self.target = target
        self.next_out = 1
        self.link = None
        self.connected = False
        self.unsent = 0  # a test sets this to play a client that reads slowly
        self.resumed = 0
        self._inbox = []

    def log_on(self, text=""):
        self.link, self.connected = self.harness.venue.connect(self, self.comp_id, self.harness.now), True
        return self.send("A", f"98=0|108=0|{text}")

    def hang_up(self):
        self.harness.venue.lost(self.link, self.harness.now)

    def send(self, msg_type, text=""):
        return self.send_bytes(self.encode(msg_type, text))

    def send_bytes(self, data):
        self.harness.venue.receive(self.link, data, self.harness.now)
        return self.take()

    def encode(self, msg_type, text=""):
        message = simplefix.FixMessage()
        envelope = (
            f"8={self.dictionary.begin_string}|35={msg_type}|49={self.comp_id}|56={self.target}|34={self.next_out}"
        )
        for tag, value in fields(f"{envelope}|52={timestamp(self.harness.now)}|{text}").items():
            if value:
                message.append_pair(tag, value, header=tag in _ENVELOPE or tag in _HEADER)
        self.next_out += 1
        return message.encode()

    def take(self):
        messages, self._inbox = self._inbox, []
        return messages

    def terms(self, text):
        """A Day order to buy 10 at 1.00, unless the text says otherwise."""
        return f"55={SERIES}|54=1|60={timestamp(self.harness.now)}|38=10|40=2|44=1.00|{text}"

    def order(self, text):
        return self.send("D", self.terms(text))

    def market(self, text):
        return self.order(f"40=1|44=|{text}")

    def replace(self, text):
        return self.send("G", self.terms(text))

    def cancel(self, text):
        return self.send("F", self.terms(f"40=|44=|{text}"))

    def status(self, text):
        return self.send("H", f"55={SERIES}|54=1|{text}")

    def mass_cancel(self, text):
        return self.send("q", f"60={timestamp(self.harness.now)}|{text}")

    def working(self):
        """The ClOrdIDs of its working orders, by a mass status request."""
        return [report[11] for report in self.send("AF", "584=ALL|585=7") if 11 in report]

    def resend(self, begin):
        return self.send("2", f"7={begin}|16=0")

    # The venue's side of the socket

    def write(self, data):
        """Whatever a test looks at, each message must be whole and pass the dictionary."""
        self._inbox += map(dict, valid_messages(data, self.dictionary))

    def close(self):
        self.connected = False

    def unsent_bytes(self):
        return self.unsent

    def resume(self):
        self.resumed += 1
